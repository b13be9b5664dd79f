//! Running work without the GIL, so that Ctrl-C can stop it and a panic cannot reach Python.

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::atomic::Ordering::Relaxed;
use std::sync::atomic::{AtomicBool, AtomicUsize};
use std::sync::mpsc::{RecvTimeoutError, channel};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::time::Duration;

use eady_workflow::{Result, WorkflowError};
use pyo3::exceptions::PyRuntimeError;
use pyo3::prelude::*;
use rayon::{ThreadPool, ThreadPoolBuilder};

use crate::errors::to_python;

const SIGNAL_INTERVAL: Duration = Duration::from_millis(30);

/// With 0, there is one thread for each core.
static THREADS: AtomicUsize = AtomicUsize::new(0);

/// Every call has a pool to itself. In a shared one, calls that wait for Dask could leave no thread for the calls that Dask makes.
static IDLE: Mutex<Vec<Pool>> = Mutex::new(Vec::new());

struct Pool {
    threads: ThreadPool,
    asked: usize,
    /// A process that was forked has the pool, but not its threads.
    process: u32,
}

pub fn locked<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

#[pyfunction]
pub fn set_threads(count: usize) {
    THREADS.store(count, Relaxed);
}

fn pool(asked: usize) -> PyResult<Pool> {
    let process = std::process::id();
    let mut idle = locked(&IDLE);
    idle.extract_if(.., |pool| pool.process != process).for_each(std::mem::forget);
    if let Some(index) = idle.iter().rposition(|pool| pool.asked == asked) {
        return Ok(idle.swap_remove(index));
    }
    let threads = ThreadPoolBuilder::new().num_threads(asked).stack_size(8 << 20).build();
    Ok(Pool {
        threads: threads.map_err(|error| PyRuntimeError::new_err(error.to_string()))?,
        asked,
        process,
    })
}

/// What the work shares with the Python thread that waits for it.
#[derive(Debug, Clone, Default)]
pub struct Call(Arc<Shared>);

#[derive(Debug, Default)]
struct Shared {
    is_stopped: AtomicBool,
    /// An exception that Python raised when the work called it. It is raised again in place of any outcome.
    raised: Mutex<Option<PyErr>>,
}

impl Call {
    pub fn check(&self) -> Result<()> {
        match self.0.is_stopped.load(Relaxed) {
            true => Err(WorkflowError::caller("the call was stopped")),
            false => Ok(()),
        }
    }

    pub fn raise(&self, error: PyErr) {
        locked(&self.0.raised).get_or_insert(error);
        self.0.is_stopped.store(true, Relaxed);
    }
}

/// Runs `work` on other threads, and waits for it. After Ctrl-C it returns at once, and the work ends at its next
/// [`check`](Call::check).
pub fn run<T: Send + 'static>(
    py: Python<'_>,
    threads: Option<usize>,
    work: impl FnOnce(&Call) -> Result<T> + Send + 'static,
) -> PyResult<T> {
    let pool = pool(threads.unwrap_or(THREADS.load(Relaxed)))?;
    let call = Call::default();
    let (sender, mut receiver) = channel();
    let own = call.clone();
    pool.threads.spawn(move || {
        // Nobody listens after Ctrl-C.
        let _ = sender.send(catch_unwind(AssertUnwindSafe(|| work(&own))));
    });
    let outcome = loop {
        let received;
        (received, receiver) =
            py.detach(move || (receiver.recv_timeout(SIGNAL_INTERVAL), receiver));
        match received {
            Err(RecvTimeoutError::Timeout) => {
                py.check_signals().inspect_err(|_| call.0.is_stopped.store(true, Relaxed))?;
            }
            other => break other,
        }
    };
    locked(&IDLE).push(pool);
    if let Some(raised) = locked(&call.0.raised).take() {
        return Err(raised);
    }
    match outcome {
        Ok(Ok(result)) => result.map_err(|error| to_python(&error)),
        _ => Err(PyRuntimeError::new_err(
            "eady has met an internal error, which is described on standard error",
        )),
    }
}
