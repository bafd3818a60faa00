//! Reads a stream once, cuts it into blocks and runs every test on them in parallel.

mod batch;
mod fingerprint;
mod measured;
pub mod memory;
mod queue;
mod scheduler;
mod segment;
mod segmenter;
mod threads;
pub mod tie_breaker;

pub use fingerprint::STRETCH;
pub use measured::{BlockScore, Measured, Scores};
pub use threads::Threads;

use crate::battery::Plan;
use crate::error::Result;
use crate::source::Stream;
use crate::spec::human;
use crate::stream::OnProgress;
use segmenter::Segmenter;

/// Runs `plan`. The calling thread reads the stream and counts as one of the `threads`.
/// `ends_run` says whether the finished test in a slot makes those that need more data needless.
pub fn measure(
    plan: &Plan,
    stream: &mut dyn Stream,
    threads: &Threads,
    progress: OnProgress,
    ends_run: &dyn Fn(usize, &Scores) -> bool,
) -> Result<Measured> {
    memory::check(plan, threads)?;
    let mut segmenter = Segmenter::new(plan, stream);
    let progress = &mut |outputs| progress(plan.bytes(outputs));
    let (scores, stop_after) = scheduler::run(plan, &mut segmenter, threads, progress, ends_run)?;
    let (mut scores, outputs_read) = (scores.into_iter(), segmenter.position());
    let tests = plan.slots.iter().map(|slot| {
        let planned = slot.planned.as_ref().map_err(String::clone)?;
        let scores = scores.next().filter(|_| planned.outputs() <= outputs_read.min(stop_after));
        scores.ok_or_else(|| match stop_after {
            u64::MAX => planned.shortage(outputs_read),
            _ => {
                format!(
                    "not run, since a test had failed at {}",
                    human::bytes(plan.bytes(stop_after))
                )
            }
        })
    });
    Ok(Measured {
        tests: tests.collect(),
        outputs_read,
        fingerprint: segmenter.fingerprint,
        source_time: segmenter.source_time(),
        sample: segmenter.sample,
    })
}

#[cfg(test)]
mod tests;
