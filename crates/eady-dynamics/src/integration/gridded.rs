//! The grid, the time scheme, the fields and the budgets that every model provides.

use eady_grid::Grid;

use super::budget::Budget;
use super::output::OutputField;
use super::steering::Steering;
use super::storable::Storable;
use crate::error::ModelError;
use crate::model::Model;
use crate::steppers::Stepper;

/// A [`Model`] that has a grid, named fields and a time scheme of its own. Every model of this crate is one.
///
/// An [`Integrator`](crate::Integrator) turns the model into an
/// [`Integration`](crate::Integration), which hides the type of its state.
pub trait GriddedModel: Model<State: Storable> {
    /// Returns the grid on which the model's fields lie.
    fn grid(&self) -> &Grid;

    /// Returns a time step, in s, with which the model's [own scheme](Self::stepper_for) can follow
    /// ordinary weather. The channel and the terrain-following model return the step for which they
    /// were built.
    fn safe_time_step(&self) -> f64;

    /// Returns the model's own time scheme, with the given step in s.
    ///
    /// # Errors
    ///
    /// Fails if the step is not positive, or if the model was built for a different step.
    fn stepper_for(
        &self,
        time_step: f64,
    ) -> Result<Box<dyn Stepper<Self::State> + Send>, ModelError>;

    /// Diagnoses the fields of a state at `time`, in s. Every state gives the same fields, in the
    /// same order.
    ///
    /// # Errors
    ///
    /// Fails if the state belongs to another model or cannot be diagnosed, for example because an
    /// elliptic solve fails.
    fn output_fields(
        &mut self,
        time: f64,
        state: &Self::State,
    ) -> Result<Vec<OutputField>, ModelError>;

    /// Returns the budget of each prognostic variable at `time`, in s. A budget holds the
    /// variable's [physical terms](Model::physical_terms) as fields on the grid.
    ///
    /// Every state gives the same variables and terms, in the same order. On the C grid, a term of the wind is the mean over the
    /// two faces of a cell, and the outer rows stand for the half cells along the walls.
    ///
    /// ```
    /// use eady_dynamics::GriddedModel;
    /// use eady_dynamics::channel::{Channel, Equations};
    ///
    /// // A westerly of 10 m/s in geostrophic balance.
    /// let grid = eady_grid::Grid::channel([8, 5], [2e6, 1e6])?.with_f_plane(1e-4)?;
    /// let mut model = Channel::builder(&grid, Equations::Primitive).with_wind(|_, _| 10.0).build()?;
    /// let budgets = model.term_budget(0.0, &model.undisturbed())?;
    /// let v = budgets.iter().find(|budget| budget.variable == "v").unwrap();
    /// assert!((v.term("Coriolis").unwrap()[[3, 2, 0]] + 1e-3).abs() < 1e-15); // −f u
    /// assert!((v.term("basic-state pressure gradient").unwrap()[[3, 2, 0]] - 1e-3).abs() < 1e-15);
    /// # Ok::<(), eady_dynamics::ModelError>(())
    /// ```
    ///
    /// # Errors
    ///
    /// Fails as [`output_fields`](Self::output_fields) does. For a model of your own it always
    /// fails, unless you implement it.
    #[doc(alias = "momentum budget", alias = "heat budget", alias = "vorticity budget")]
    fn term_budget(&mut self, _time: f64, _state: &Self::State) -> Result<Vec<Budget>, ModelError> {
        Err(ModelError::Setting("this model does not give a term-by-term budget".to_owned()))
    }

    /// Returns the means to change and to force the fields, if the model has them.
    #[doc(hidden)]
    fn steering(&mut self) -> Option<&mut dyn Steering<Self::State>> {
        None
    }
}
