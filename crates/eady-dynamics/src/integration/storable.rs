//! States as plain arrays. Restarts hold these, so the order of their numbers never changes.

use eady_grid::GridError;
use eady_spectral::Coefficients;
use ndarray::{Array, Array1, ArrayD, Dimension};
use num_complex::Complex64;

use crate::error::ModelError;
use crate::model::StateVector;
use crate::{channel, sphere};

/// A state that can be saved as plain numbers, and restored from them bit for bit.
pub trait Storable: StateVector + Send + Sync {
    /// Returns all the numbers of the state. Later releases read them in the same order.
    fn to_array(&self) -> ArrayD<f64>;

    /// Returns a state of the same shape that holds `numbers`, given in the order of
    /// [`to_array`](Self::to_array).
    ///
    /// # Errors
    ///
    /// Fails unless there are exactly as many numbers as this state has.
    fn with_numbers(&self, numbers: &[f64]) -> Result<Self, ModelError>;
}

fn check_count(expected: usize, numbers: &[f64]) -> Result<(), GridError> {
    if numbers.len() == expected {
        return Ok(());
    }
    Err(GridError::Shape { expected: vec![expected], found: vec![numbers.len()] })
}

/// An array is stored as it is.
impl<D: Dimension> Storable for Array<f64, D> {
    fn to_array(&self) -> ArrayD<f64> {
        self.clone().into_dyn()
    }

    fn with_numbers(&self, numbers: &[f64]) -> Result<Self, ModelError> {
        check_count(self.len(), numbers)?;
        let mut state = self.clone();
        state.iter_mut().zip(numbers).for_each(|(value, number)| *value = *number);
        Ok(state)
    }
}

/// The variables are stored one after another, each by level, row and column.
impl Storable for channel::State {
    fn to_array(&self) -> ArrayD<f64> {
        let values = self.variables().iter().filter_map(|&variable| self.get(variable)).flatten();
        Array1::from_iter(values.copied()).into_dyn()
    }

    fn with_numbers(&self, numbers: &[f64]) -> Result<Self, ModelError> {
        check_count(self.to_array().len(), numbers)?;
        let mut state = self.clone();
        state.set_zero();
        let mut numbers = numbers.iter();
        for &variable in self.variables() {
            let values = state.get_mut(variable).into_iter().flatten();
            values.zip(&mut numbers).for_each(|(value, number)| *value = *number);
        }
        Ok(state)
    }
}

/// Coefficients are stored by layer, order and degree, each as its real and then its imaginary
/// part.
impl Storable for Coefficients {
    fn to_array(&self) -> ArrayD<f64> {
        let values = indices(self).flat_map(|(layer, [degree, order])| {
            let value = self.get(layer, degree, order).expect("the indices are its own");
            [value.re, value.im]
        });
        Array1::from_iter(values).into_dyn()
    }

    fn with_numbers(&self, numbers: &[f64]) -> Result<Self, ModelError> {
        check_count(2 * indices(self).count(), numbers)?;
        let mut state = self.clone();
        for ((layer, [degree, order]), &[re, im]) in indices(self).zip(numbers.as_chunks().0) {
            state.set(layer, degree, order, Complex64::new(re, im))?;
        }
        Ok(state)
    }
}

fn indices(part: &Coefficients) -> impl Iterator<Item = (usize, [usize; 2])> {
    (0..part.layers()).flat_map(|layer| part.harmonics().map(move |harmonic| (layer, harmonic)))
}

/// The coefficients of the variables are stored one variable after another.
impl Storable for sphere::State {
    fn to_array(&self) -> ArrayD<f64> {
        Array1::from_iter(self.iter().flat_map(Storable::to_array)).into_dyn()
    }

    fn with_numbers(&self, mut numbers: &[f64]) -> Result<Self, ModelError> {
        check_count(self.to_array().len(), numbers)?;
        let mut state = self.clone();
        for part in state.iter_mut() {
            let (own, rest) = numbers.split_at(2 * indices(part).count());
            *part = part.with_numbers(own)?;
            numbers = rest;
        }
        Ok(state)
    }
}
