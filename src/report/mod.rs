//! What a run found, as plain data. Nothing here runs a test or writes a file.

mod amount_read;
mod cause;
mod comparison;
mod flaw;
mod needs;
mod released;
mod run_report;
pub mod sample;
mod series;
mod source_report;
mod spectral;

pub use amount_read::AmountRead;
pub use cause::Cause;
pub use comparison::{Comparison, StreamChange};
pub use flaw::{Flaw, Harm, Look};
pub use needs::{Needs, TestNeeds};
#[cfg(feature = "html")]
pub use run_report::MOST_SAMPLES;
pub use run_report::{BatteryRecord, Criteria, Rerun, RunReport, Status};
pub use series::{Block, Series};
pub use source_report::{Report, Timings};
pub use spectral::{LatticeFigures, SpectralReport};
