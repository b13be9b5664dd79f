//! The prognostic variables of the spectral models.

use eady_spectral::Coefficients;

use crate::{StateVector, state_loops};

impl StateVector for Coefficients {
    fn set_zero(&mut self) {
        self.raw_mut().fill(0.0);
    }

    fn copy_from(&mut self, other: &Self) {
        self.raw_mut().copy_from_slice(other.raw());
    }

    fn combine(&mut self, own: f64, factor: f64, other: &Self) {
        Coefficients::combine(self, own, factor, other).expect("a stepper checks the shapes");
    }

    fn inner_product(&self, other: &Self) -> f64 {
        self.raw().iter().zip(other.raw()).map(|(own, other)| own * other).sum()
    }

    fn is_within(&self, limit: f64) -> bool {
        state_loops::is_within(self.raw(), limit)
    }

    fn has_shape_of(&self, other: &Self) -> bool {
        Coefficients::has_shape_of(self, other)
    }
}

/// The variables of the [`PrimitiveEquations`](super::PrimitiveEquations), with layers from the top down.
///
/// In a hemispheric model the vorticity is odd about the equator, and the others are even.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct State {
    /// Relative vorticity `ζ`, in s⁻¹.
    pub vorticity: Coefficients,
    /// Divergence `δ`, in s⁻¹.
    pub divergence: Coefficients,
    /// Temperature `T`, in K.
    pub temperature: Coefficients,
    /// The logarithm of the surface pressure, `ln(p_s/p₀)`, as one layer. `p₀` is the planet's reference pressure.
    pub log_surface_pressure: Coefficients,
}

impl State {
    /// Iterates over the vorticity, the divergence, the temperature and the logarithm of the surface pressure, in that
    /// order.
    pub fn iter(&self) -> impl Iterator<Item = &Coefficients> {
        self.parts().into_iter()
    }

    /// Iterates mutably over the variables, in the order of [`iter`](Self::iter).
    pub fn iter_mut(&mut self) -> impl Iterator<Item = &mut Coefficients> {
        self.parts_mut().into_iter()
    }

    pub(crate) fn parts(&self) -> [&Coefficients; 4] {
        [&self.vorticity, &self.divergence, &self.temperature, &self.log_surface_pressure]
    }

    pub(crate) fn parts_mut(&mut self) -> [&mut Coefficients; 4] {
        [
            &mut self.vorticity,
            &mut self.divergence,
            &mut self.temperature,
            &mut self.log_surface_pressure,
        ]
    }
}

impl StateVector for State {
    fn set_zero(&mut self) {
        self.parts_mut().into_iter().for_each(StateVector::set_zero);
    }

    fn copy_from(&mut self, other: &Self) {
        self.parts_mut()
            .into_iter()
            .zip(other.parts())
            .for_each(|(own, other)| own.copy_from(other));
    }

    fn combine(&mut self, own: f64, factor: f64, other: &Self) {
        self.parts_mut()
            .into_iter()
            .zip(other.parts())
            .for_each(|(part, other)| StateVector::combine(part, own, factor, other));
    }

    fn inner_product(&self, other: &Self) -> f64 {
        self.parts()
            .into_iter()
            .zip(other.parts())
            .map(|(own, other)| own.inner_product(other))
            .sum()
    }

    fn is_within(&self, limit: f64) -> bool {
        self.parts().iter().all(|part| part.is_within(limit))
    }

    fn has_shape_of(&self, other: &Self) -> bool {
        self.parts().iter().zip(other.parts()).all(|(own, other)| own.has_shape_of(other))
    }

    fn leap(&mut self, earlier: &mut Self, mean: &Self, filter: f64) {
        for ((own, earlier), mean) in self.iter_mut().zip(earlier.iter_mut()).zip(mean.iter()) {
            state_loops::leap([own.raw_mut(), earlier.raw_mut()], mean.raw(), filter);
        }
    }

    fn exceeds(&self, factor: f64, other: &Self) -> bool {
        self.parts().iter().zip(other.parts()).any(|(own, other)| own.exceeds(factor, other))
    }
}
