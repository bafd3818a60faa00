//! Starts the threads, in a way that suits the limits of the process.

use crate::engine::Threads;
use crate::error::{Error, Result};
use crate::platform::memory;
use rayon::ThreadPoolBuilder;

/// Starts rayon's global pool, which would otherwise panic if the system refused it a thread.
/// It has one thread for each core, but no more than `most`.
pub fn start(most: Option<usize>) -> Result<()> {
    memory::share_one_heap_if_limited();
    let cores = std::thread::available_parallelism().map_or(1, usize::from);
    let builder = ThreadPoolBuilder::new().num_threads(most.map_or(0, |most| most.min(cores)));
    builder.spawn_handler(Threads::spawn).build_global().map_err(|error| {
        Error::bad_options(format!(
            "cannot start the threads: {error}; lower <<threads>>, or raise the limits that \
             `ulimit -a` shows"
        ))
    })
}
