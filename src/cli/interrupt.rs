//! Ctrl-C ends the program at once, but never while a report is being written.

use super::console::tell;
use crate::Status;
use crate::platform::process::Processes;
use crate::platform::{Instant, signals};
use std::sync::atomic::{AtomicBool, Ordering::SeqCst};
use std::sync::{Mutex, MutexGuard, PoisonError};
use std::time::Duration;

static WRITING: Mutex<()> = Mutex::new(());
static ASKS_FIRST: AtomicBool = AtomicBool::new(false);
static REQUESTED: AtomicBool = AtomicBool::new(false);

/// `timeout` and a closing terminal send their signal twice, and within this time that is one request.
const ECHO: Duration = Duration::from_millis(250);

pub fn install() {
    let mut asked: Option<Instant> = None;
    let on_signal = move || match asked {
        None if ASKS_FIRST.load(SeqCst) => {
            REQUESTED.store(true, SeqCst);
            // The run may be waiting for a program's next output.
            drop(Processes::end_all());
            tell("stopping; press Ctrl-C again to leave without a report");
            asked = Some(Instant::now());
        }
        Some(asked) if asked.elapsed() < ECHO => {}
        _ => leave(),
    };
    // Without the handler a signal may leave a hidden staging folder, and still no half report.
    signals::catch(on_signal);
}

fn leave() -> ! {
    let _not_writing = WRITING.lock();
    let _ended = Processes::end_all();
    tell("interrupted");
    std::process::exit(Status::Interrupted.exit_code().into());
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
    ASKS_FIRST.store(true, SeqCst);
}

pub fn is_requested() -> bool {
    REQUESTED.load(SeqCst)
}
