//! Sending a long file to the disk while it is still being written, so that little is left to wait for at its end.

use std::fs::File;
use std::io;
use std::panic::AssertUnwindSafe;
use std::thread::{self, JoinHandle};

/// A flush starts once this many bytes are waiting.
const LEAST_BYTES: usize = 1 << 25;

/// Its thread does nothing but wait for the disk.
#[derive(Debug, Default)]
pub(super) struct Flusher {
    waiting: usize,
    /// A panic cannot spoil the handle, and a writer must stay safe to unwind.
    running: AssertUnwindSafe<Option<JoinHandle<io::Result<()>>>>,
}

impl Flusher {
    /// Counts bytes that have been written to `file`.
    pub fn count(&mut self, file: &File, bytes: usize) -> io::Result<()> {
        self.waiting += bytes;
        if self.waiting >= LEAST_BYTES && self.running.as_ref().is_none_or(JoinHandle::is_finished)
        {
            self.wait()?;
            // Without a thread, all is flushed at the end.
            let start = |file: File| thread::Builder::new().spawn(move || file.sync_data());
            *self.running = file.try_clone().and_then(start).ok();
        }
        Ok(())
    }

    /// Waits for the last flush. The system reports a failure only once, so it must be passed on.
    pub fn wait(&mut self) -> io::Result<()> {
        self.waiting = 0;
        let Some(running) = self.running.take() else { return Ok(()) };
        running.join().unwrap_or_else(|_| Err(io::ErrorKind::Other.into()))
    }
}
