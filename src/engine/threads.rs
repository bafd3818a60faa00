//! The threads that a run may use.

use crate::error::{Error, Result};
use rayon::{Scope, ThreadPool, ThreadPoolBuilder};

/// More threads than any machine has cores.
const MOST_THREADS: usize = 4096;

/// A pool of the run's own, or by default the current rayon pool.
#[derive(Default)]
pub struct Threads(Option<ThreadPool>);

impl Threads {
    pub fn new(count: Option<usize>) -> Result<Self> {
        let Some(count) = count else { return Ok(Self(None)) };
        if !(1..=MOST_THREADS).contains(&count) {
            return Err(Error::bad_options(format!(
                "<<threads>> must be from 1 to {MOST_THREADS}"
            )));
        }
        let pool = ThreadPoolBuilder::new().num_threads(count).build();
        let pool =
            pool.map_err(|error| Error::bad_options(format!("{error}; lower <<threads>>")))?;
        Ok(Self(Some(pool)))
    }

    pub fn count(&self) -> usize {
        self.0.as_ref().map_or_else(rayon::current_num_threads, ThreadPool::current_num_threads)
    }

    /// Does `work` on the calling thread, which lets it use a source that is not `Send`.
    /// What it spawns runs on these threads.
    pub fn scope<'s, T>(&self, work: impl FnOnce(&Scope<'s>) -> T) -> T {
        match &self.0 {
            Some(pool) => pool.in_place_scope(work),
            None => rayon::in_place_scope(work),
        }
    }

    /// Does `work`, whose parallel iterators then run on these threads.
    pub fn install<T: Send>(&self, work: impl FnOnce() -> T + Send) -> T {
        match &self.0 {
            Some(pool) => pool.install(work),
            None => work(),
        }
    }
}
