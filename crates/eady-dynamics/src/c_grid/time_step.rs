//! The choice of a time step within its limits.

use eady_grid::internal::positive;

use crate::ModelError;

/// The limits on the time step, in s.
pub(crate) struct Limits {
    pub safe: f64,
    /// The step beyond which even the basic flow is unstable, and the cause of that limit.
    longest: (f64, &'static str),
}

impl Limits {
    /// Combines a safe step with the longest step that each of three causes allows. The safe step
    /// is capped at an hour.
    pub fn of(safe: f64, causes: [(f64, &'static str); 3]) -> Self {
        let longest = causes.into_iter().fold(causes[0], |a, b| if b.0 < a.0 { b } else { a });
        Self { safe: safe.min(3600.0), longest }
    }

    pub fn choose(&self, given: Option<f64>) -> Result<f64, ModelError> {
        let time_step = positive("the time step", given.unwrap_or(self.safe))?;
        let (longest, cause) = self.longest;
        if time_step > longest {
            return Err(ModelError::Setting(format!(
                "a time step of {time_step} s is unstable: {cause} allows {longest:.0} s, and {:.0} s is safe",
                self.safe
            )));
        }
        Ok(time_step)
    }
}
