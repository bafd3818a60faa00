//! The threads that a run may use.

use crate::error::{Error, Result};
use crate::platform::pages::Pages;
use rayon::{Scope, ThreadBuilder, ThreadPool, ThreadPoolBuilder};
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};
use std::{io, sync::mpsc};

/// More threads than any machine has cores.
pub const MOST_THREADS: usize = 4096;

/// Several times what a thread needs to start.
const ROOM_FOR_A_THREAD: usize = 8 << 20;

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
        let pool = ThreadPoolBuilder::new().num_threads(count).spawn_handler(Self::spawn).build();
        let pool =
            pool.map_err(|error| Error::bad_options(format!("{error}; lower <<threads>>")))?;
        Ok(Self(Some(pool)))
    }

    /// Starts a pool's thread and waits until it runs. A thread that finds the memory used up while
    /// it starts would abort the process, so the room is checked first.
    pub fn spawn(thread: ThreadBuilder) -> io::Result<()> {
        drop(Pages::new(ROOM_FOR_A_THREAD)?);
        let (starting, started) = mpsc::channel::<()>();
        std::thread::Builder::new().spawn(move || {
            drop(starting);
            thread.run();
        })?;
        let _ = started.recv();
        Ok(())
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

    /// The results of all `jobs`, in any order. The calling thread takes its share, and after each
    /// job asks `may_go_on`, whose error keeps the others from starting.
    pub fn share<J: Sync, T: Send>(
        &self,
        jobs: &[J],
        work: impl Fn(&J) -> T + Sync,
        mut may_go_on: impl FnMut() -> Result<()>,
    ) -> Result<Vec<T>> {
        let (taken, (results, gathered)) = (AtomicUsize::new(0), mpsc::channel());
        // A job's parallel iterators must not reach rayon's global pool, which a fork leaves dead.
        let work = |job: &J| self.install(|| work(job));
        let do_one =
            || jobs.get(taken.fetch_add(1, Relaxed)).map(|job| drop(results.send(work(job))));
        self.scope(|scope| {
            (1..self.count()).for_each(|_| scope.spawn(|_| while do_one().is_some() {}));
            while do_one().is_some() {
                may_go_on().inspect_err(|_| taken.store(jobs.len(), Relaxed))?;
            }
            Ok(())
        })?;
        Ok(gathered.try_iter().collect())
    }

    /// Does `work`, whose parallel iterators then run on these threads.
    pub fn install<T: Send>(&self, work: impl FnOnce() -> T + Send) -> T {
        match &self.0 {
            Some(pool) => pool.install(work),
            None => work(),
        }
    }
}
