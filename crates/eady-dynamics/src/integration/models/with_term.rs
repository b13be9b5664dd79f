//! A gridded model with an added term.

use eady_grid::Grid;

use crate::error::ModelError;
use crate::integration::{GriddedModel, OutputField};
use crate::model::{Term, WithTerm};
use crate::steppers::Stepper;

/// The grid, the time scheme and the fields are those of the model without the term, so a diagnosed vertical motion does not
/// include the term's own circulation. There is no [`term_budget`](GriddedModel::term_budget); use
/// [`physical_terms`](crate::Model::physical_terms), which includes the term.
impl<M: GriddedModel, T: Term<M::State>> GriddedModel for WithTerm<M, T> {
    fn grid(&self) -> &Grid {
        self.model.grid()
    }

    fn safe_time_step(&self) -> f64 {
        self.model.safe_time_step()
    }

    fn stepper_for(&self, time_step: f64) -> Result<Box<dyn Stepper<M::State> + Send>, ModelError> {
        self.model.stepper_for(time_step)
    }

    fn output_fields(
        &mut self,
        time: f64,
        state: &M::State,
    ) -> Result<Vec<OutputField>, ModelError> {
        self.model.output_fields(time, state)
    }
}
