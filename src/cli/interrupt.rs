//! Ctrl-C ends the program at once, but never while a report is being written.

use std::sync::{Mutex, PoisonError};

/// The status that shells give a program ended by Ctrl-C.
const INTERRUPTED: i32 = 130;

static WRITING: Mutex<()> = Mutex::new(());

pub fn install() {
    // Without the handler a signal may leave a hidden staging folder, and still no half report.
    let _ = ctrlc::set_handler(|| {
        let _not_writing = WRITING.lock();
        super::tell("interrupted");
        std::process::exit(INTERRUPTED);
    });
}

/// Runs `write` with signals held back.
pub fn uninterrupted<T>(write: impl FnOnce() -> T) -> T {
    let _writing = WRITING.lock().unwrap_or_else(PoisonError::into_inner);
    write()
}
