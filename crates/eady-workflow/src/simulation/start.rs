//! What a case is given to set up its model.

use super::schedule;
use crate::error::Result;
use crate::settings::Settings;

/// A [`Case`](super::Case) receives this when it sets up its model. A resumed run is set up in the same way, and then
/// takes over its stored state.
#[derive(Debug, Clone, Copy)]
pub struct Start<'a> {
    pub(crate) case: &'static str,
    pub(crate) settings: &'a Settings,
    pub(crate) resumed: Option<Resumed>,
}

/// What a case may need to know of the restart that it will take up.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Resumed {
    pub time_step: f64,
    pub has_statistics: bool,
}

impl<'a> Start<'a> {
    /// Returns the settings of the run.
    pub fn settings(&self) -> &'a Settings {
        self.settings
    }

    /// Returns the time step that the run will take, given the longest stable step `safe_step`. Both are in s. Use it
    /// for a model that must know its time step when it is built.
    ///
    /// # Errors
    ///
    /// Fails if the step that is set does not divide both 12 hours and `output_hours`, or if no reasonable step does.
    pub fn time_step(&self, safe_step: f64) -> Result<f64> {
        schedule::time_step(self.settings, safe_step)
    }
}
