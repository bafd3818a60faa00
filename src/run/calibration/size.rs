//! How many runs a calibration makes: a given number, or as many as fit in some seconds.

use super::Calibration;
use crate::battery::Plan;
use crate::engine::Threads;
use crate::error::Result;
use crate::platform::Instant;
use std::time::Duration;

const USUAL_TIME: Duration = Duration::from_secs(20);
const LEAST_RUNS: u64 = 20;
const MOST_RUNS: u64 = 100_000;

#[derive(Clone, Copy)]
pub enum CalibrationSize {
    Exactly(u64),
    /// As many as fit in [`USUAL_TIME`].
    Timed,
}

impl CalibrationSize {
    /// Runs `plan` with seeds from `first`. `progress` hears how many runs are done, of how many.
    pub fn calibrate(
        self,
        plan: &Plan,
        first: u64,
        threads: &Threads,
        progress: &mut dyn FnMut(u64, u64),
    ) -> Result<Calibration> {
        let (mut calibration, started) = (Calibration::new(plan), Instant::now());
        let mut runs = if let Self::Exactly(runs) = self { runs.min(1 << 62) } else { LEAST_RUNS };
        while calibration.runs < runs {
            calibration.extend(
                plan,
                first + calibration.runs..first + runs,
                threads,
                &mut |done| {
                    progress(done, runs);
                    Ok(())
                },
            )?;
            if matches!(self, Self::Timed) && started.elapsed() < USUAL_TIME / 2 {
                let growth = USUAL_TIME.div_duration_f64(started.elapsed());
                runs = ((runs as f64 * growth) as u64).min(MOST_RUNS);
            }
        }
        Ok(calibration)
    }
}
