//! Lets Ctrl-C stop a long call.

use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::mpsc::{self, RecvTimeoutError};
use std::time::Duration;
use std::{panic, thread};

use pyo3::prelude::*;

/// The time between two looks for a signal.
const POLL: Duration = Duration::from_millis(20);

/// Runs `work` without the GIL. If it `is_long` it gets a thread, while this one handles Python's
/// signals, and sets the flag that `work` is given if a handler raises.
pub(crate) fn interruptible<R: Send>(
    py: Python<'_>,
    is_long: bool,
    work: impl FnOnce(&AtomicBool) -> PyResult<R> + Send,
) -> PyResult<R> {
    let cancelled = AtomicBool::new(false);
    if !is_long {
        return py.detach(|| work(&cancelled));
    }
    py.detach(|| {
        thread::scope(|scope| {
            let (running, finished) = mpsc::channel::<()>();
            let worker = thread::Builder::new().spawn_scoped(scope, || {
                let _dropped_at_the_end = running;
                work(&cancelled)
            })?;
            while finished.recv_timeout(POLL) == Err(RecvTimeoutError::Timeout) {
                if let Err(raised) = Python::attach(|py| py.check_signals()) {
                    cancelled.store(true, Ordering::Relaxed);
                    return Err(raised);
                }
            }
            worker.join().unwrap_or_else(|cause| panic::resume_unwind(cause))
        })
    })
}
