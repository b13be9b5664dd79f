//! A fault of our own as an error.

use anyhow::Result;

/// So that a fault of ours neither takes other runs with it nor leaves a rank waiting.
pub fn catching_panics<T>(work: impl FnOnce() -> Result<T>) -> Result<T> {
    std::panic::catch_unwind(std::panic::AssertUnwindSafe(work)).unwrap_or_else(|_| {
        anyhow::bail!("eady has met an internal error, which is described above")
    })
}
