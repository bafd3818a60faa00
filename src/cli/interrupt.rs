//! Ctrl-C ends the program at once, but never while a report is being written.

use super::console::tell;
use crate::Status;
#[cfg(unix)]
use crate::source::end_all_programs;
use std::sync::atomic::{AtomicBool, Ordering::SeqCst};
use std::sync::{Mutex, MutexGuard, PoisonError};
use std::time::{Duration, Instant};

static WRITING: Mutex<()> = Mutex::new(());
static ASKS_FIRST: AtomicBool = AtomicBool::new(false);
static REQUESTED: AtomicBool = AtomicBool::new(false);

/// `timeout` and a closing terminal send their signal twice, and within this time that is one request.
const ECHO: Duration = Duration::from_millis(250);

/// Catches Ctrl-C, SIGTERM and SIGHUP, except those that are ignored, as SIGHUP is under `nohup`.
pub fn install() {
    let mut asked: Option<Instant> = None;
    let on_signal = move || match asked {
        None if ASKS_FIRST.load(SeqCst) => {
            REQUESTED.store(true, SeqCst);
            // The run may be waiting for a program's next output.
            #[cfg(unix)]
            drop(end_all_programs());
            tell("stopping; press Ctrl-C again to leave without a report");
            asked = Some(Instant::now());
        }
        Some(asked) if asked.elapsed() < ECHO => {}
        _ => leave(),
    };
    // Without the handler a signal may leave a hidden staging folder, and still no half report.
    keeping_ignored_signals(|| drop(ctrlc::set_handler(on_signal)));
}

fn leave() -> ! {
    let _not_writing = WRITING.lock();
    #[cfg(unix)]
    let _ended = end_all_programs();
    tell("interrupted");
    std::process::exit(Status::Interrupted.exit_code().into());
}

/// Runs `catch`, and then ignores again each signal that was ignored before it.
#[cfg(unix)]
#[allow(unsafe_code, reason = "no safe interface tells whether a signal is ignored")]
fn keeping_ignored_signals(catch: impl FnOnce()) {
    let is_ignored = |signal| {
        // SAFETY: zeros are a valid `sigaction`, and with no new action the call only fills it in.
        unsafe {
            let mut action: libc::sigaction = std::mem::zeroed();
            libc::sigaction(signal, std::ptr::null(), &mut action) == 0
                && action.sa_sigaction == libc::SIG_IGN
        }
    };
    let signals = [libc::SIGINT, libc::SIGTERM, libc::SIGHUP];
    let ignored = signals.map(|signal| is_ignored(signal).then_some(signal));
    catch();
    for signal in ignored.into_iter().flatten() {
        // SAFETY: an ignored signal runs no code.
        unsafe { libc::signal(signal, libc::SIG_IGN) };
    }
}

#[cfg(not(unix))]
fn keeping_ignored_signals(catch: impl FnOnce()) {
    catch();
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
