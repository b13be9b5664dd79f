//! A borrowed model with a steady tendency added.

use crate::error::ModelError;
use crate::model::{Implicit, Model, Split, StateVector};

/// It serves only for stepping, so its terms leave the forcing out.
pub(super) struct Forced<'a, S> {
    pub model: &'a mut dyn Model<State = S>,
    pub forcing: &'a S,
}

impl<S: StateVector> Model for Forced<'_, S> {
    type State = S;

    fn term_count(&self) -> usize {
        self.model.term_count()
    }

    fn term_name(&self, index: usize) -> Option<&str> {
        self.model.term_name(index)
    }

    fn add_term(
        &mut self,
        index: usize,
        time: f64,
        state: &S,
        tendency: &mut S,
    ) -> Result<(), ModelError> {
        self.model.add_term(index, time, state, tendency)
    }

    fn tendency(&mut self, time: f64, state: &S, tendency: &mut S) -> Result<(), ModelError> {
        self.model.tendency(time, state, tendency)?;
        tendency.add_scaled(1.0, self.forcing);
        Ok(())
    }

    fn lagged_tendency(
        &mut self,
        time: f64,
        state: &S,
        earlier: &S,
        tendency: &mut S,
    ) -> Result<(), ModelError> {
        self.model.lagged_tendency(time, state, earlier, tendency)?;
        tendency.add_scaled(1.0, self.forcing);
        Ok(())
    }

    fn implicit(&mut self) -> Option<&mut dyn Implicit<S>> {
        self.model.implicit()
    }

    fn split(&mut self) -> Option<&mut dyn Split<S>> {
        self.model.split()
    }

    fn blown_up_field(&self, state: &S) -> Option<&'static str> {
        self.model.blown_up_field(state)
    }

    fn advective_frequency(&self) -> Option<f64> {
        self.model.advective_frequency()
    }
}
