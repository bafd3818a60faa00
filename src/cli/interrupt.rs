//! Ctrl-C ends the program at once, but never while a report is being written.

use super::console::tell;
use crate::Status;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::sync::{Mutex, MutexGuard, PoisonError};

static WRITING: Mutex<()> = Mutex::new(());
static ASKS_FIRST: AtomicBool = AtomicBool::new(false);
static REQUESTED: AtomicBool = AtomicBool::new(false);

pub fn install() {
    // Without the handler a signal may leave a hidden staging folder, and still no half report.
    let _ = ctrlc::set_handler(|| {
        if ASKS_FIRST.load(Relaxed) && !REQUESTED.swap(true, Relaxed) {
            return tell("stopping; press Ctrl-C again to leave without a report");
        }
        let _not_writing = WRITING.lock();
        tell("interrupted");
        std::process::exit(Status::Interrupted.exit_code().into());
    });
}

/// Signals wait until this is dropped.
pub type HeldSignals = MutexGuard<'static, ()>;

pub fn hold_signals() -> HeldSignals {
    WRITING.lock().unwrap_or_else(PoisonError::into_inner)
}

/// Runs `write` with signals held back.
pub fn uninterrupted<T>(write: impl FnOnce() -> T) -> T {
    let _held = hold_signals();
    write()
}

/// Makes the next Ctrl-C a request, for a run that can save what it has finished.
pub fn ask_first() {
    ASKS_FIRST.store(true, Relaxed);
}

pub fn is_requested() -> bool {
    REQUESTED.load(Relaxed)
}
