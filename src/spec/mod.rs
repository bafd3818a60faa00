//! What users type: numbers such as `2^31-1`, calls such as `lcg(m=13,a=1,c=5)`, and names.

mod args;
mod bounds;
mod call;
pub mod human;
pub mod number;
mod setters;
mod spelling;
mod typed;
mod value;

pub use args::{ArgError, Args, FromValue, Param};
pub use bounds::Bounds;
pub use call::Call;
pub(crate) use setters::setters;
pub use spelling::{quoted, unknown_name};
pub(crate) use typed::{keywords, parse_as_value};
pub use value::{Value, split_at_commas};
