//! Ctrl-C ends the runs and lets the command unwind, so that temporary files are removed.

use std::sync::Arc;
use std::sync::atomic::{AtomicI32, Ordering};
use std::thread;
use std::time::Duration;

use signal_hook::consts::{SIGHUP, SIGINT, SIGTERM, SIGXFSZ};
use signal_hook::iterator::Signals;
use signal_hook::low_level::emulate_default_handler;

use crate::{cluster, sandbox};

/// Unwinding takes milliseconds; this covers a command that is blocked on something else.
const GRACE: Duration = Duration::from_millis(1500);

pub(super) struct Interruption(Arc<AtomicI32>);

impl Interruption {
    /// If the handlers cannot be set, a signal ends jury at once, which leaves no program running either.
    /// With `drains`, the first SIGTERM only tells the worker to finish its jobs.
    pub(super) fn watch(drains: bool) -> Self {
        let caught = Arc::new(AtomicI32::new(0));
        let shared = Arc::clone(&caught);
        // A signal that the caller ignores, as `nohup` does, stays ignored.
        let wanted = [SIGINT, SIGTERM, SIGHUP]
            .into_iter()
            .filter(|signal| !sandbox::is_signal_ignored(*signal));
        // With a handler, a write past `ulimit -f` is an ordinary error.
        if let Ok(mut signals) = Signals::new(wanted.chain([SIGXFSZ])) {
            let _ = thread::Builder::new().spawn(move || {
                let ends = |signal: &i32| {
                    *signal != SIGXFSZ && !(drains && *signal == SIGTERM && cluster::drain())
                };
                if let Some(signal) = signals.forever().find(ends) {
                    shared.store(signal, Ordering::SeqCst);
                    sandbox::interrupt();
                    thread::sleep(GRACE);
                    let _ = emulate_default_handler(signal);
                }
            });
        }
        Self(caught)
    }

    /// Dies of the signal itself, so that a shell's loop stops too.
    pub(super) fn exit_if_signalled(&self) {
        if let signal @ 1.. = self.0.load(Ordering::SeqCst) {
            let _ = emulate_default_handler(signal);
        }
    }
}
