//! The files that a variable keeps open.

use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use crate::Reader;

/// The most files that one variable keeps open.
const MAX_OPEN: usize = 32;

/// A reader, after the index of its part.
type Open = (usize, Box<dyn Reader>);

/// The open readers. A clone starts with none.
#[derive(Default)]
pub(super) struct Readers(Arc<Mutex<Vec<Open>>>);

/// A reader is taken out while it is used, and the lock is not held. A reader that works on rayon's threads may otherwise be
/// handed another read of the same variable, and wait for itself.
impl Readers {
    fn idle(&self) -> MutexGuard<'_, Vec<Open>> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// The same readers, for another selection of the same variable.
    pub fn shared(&self) -> Self {
        Self(self.0.clone())
    }

    pub fn keep_only(&self, is_needed: impl Fn(usize) -> bool) {
        self.idle().retain(|(part, _)| is_needed(*part));
    }

    pub fn take(&self, part: usize) -> Option<Box<dyn Reader>> {
        let mut idle = self.idle();
        let position = idle.iter().position(|(open, _)| *open == part)?;
        Some(idle.swap_remove(position).1)
    }

    pub fn give_back(&self, part: usize, reader: Box<dyn Reader>) {
        let mut idle = self.idle();
        if idle.len() < MAX_OPEN {
            idle.push((part, reader));
        }
    }
}

impl Clone for Readers {
    fn clone(&self) -> Self {
        Self::default()
    }
}

impl std::fmt::Debug for Readers {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.write_str("Readers")
    }
}
