//! Ctrl-C, and the other requests to stop.

/// Calls `on_signal` on a thread of its own for Ctrl-C, SIGTERM and SIGHUP, except those that are
/// ignored, as SIGHUP is under `nohup`. If that cannot be arranged, they end the process.
#[cfg(any(unix, windows))]
pub fn catch(on_signal: impl FnMut() + Send + 'static) {
    keeping_ignored_signals(|| drop(ctrlc::set_handler(on_signal)));
}

#[cfg(not(any(unix, windows)))]
pub fn catch(_: impl FnMut() + Send + 'static) {}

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

#[cfg(windows)]
fn keeping_ignored_signals(catch: impl FnOnce()) {
    catch();
}
