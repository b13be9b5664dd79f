//! The one picture that the model shows, and that any number of pages read.

use std::sync::{Arc, Condvar, Mutex, MutexGuard, PoisonError};
use std::time::{Duration, Instant};

use eady_workflow::dynamics::OutputField;
use serde_json::Value;

/// The longest wait for a new picture. A page then gets the old one again, and knows that the command is still there.
const PATIENCE: Duration = Duration::from_secs(2);

#[derive(Debug, Clone, Default)]
pub struct Picture {
    pub status: Value,
    pub description: Arc<Value>,
    pub series: Arc<Value>,
    pub fields: Arc<Vec<OutputField>>,
}

#[derive(Debug, Default)]
pub struct Board {
    shown: Mutex<Shown>,
    changed: Condvar,
}

#[derive(Debug, Default)]
struct Shown {
    picture: Arc<Picture>,
    number: u64,
    /// When a page last asked for a picture.
    asked: Option<Instant>,
}

impl Board {
    fn shown(&self) -> MutexGuard<'_, Shown> {
        self.shown.lock().unwrap_or_else(PoisonError::into_inner)
    }

    pub fn show(&self, picture: Picture) {
        let mut shown = self.shown();
        shown.picture = Arc::new(picture);
        shown.number += 1;
        self.changed.notify_all();
    }

    pub fn latest(&self) -> Arc<Picture> {
        self.shown().picture.clone()
    }

    /// Waits a little for a picture other than the one with the number `seen`, and returns the newest with its number.
    pub fn after(&self, seen: u64) -> (u64, Arc<Picture>) {
        let mut shown = self.shown();
        shown.asked = Some(Instant::now());
        let waited = self.changed.wait_timeout_while(shown, PATIENCE, |shown| shown.number == seen);
        let (shown, _) = waited.unwrap_or_else(PoisonError::into_inner);
        (shown.number, shown.picture.clone())
    }

    /// Whether any page is looking. If none is, the model need not diagnose its fields.
    pub fn is_watched(&self) -> bool {
        self.shown().asked.is_some_and(|asked| asked.elapsed() < 2 * PATIENCE)
    }
}
