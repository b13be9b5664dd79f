//! What the periodic domain and the channel have in common.

use ndarray::{Array2, Array3, Axis};

use crate::ModelError;
use crate::quasi_geostrophic::Rates;

/// The coupling coefficients `F_n`, the basic winds `U_n` and the basic PV gradients `Q_n`, each with the upper level
/// first.
#[derive(Debug, Clone, Copy)]
pub(super) struct Coefficients {
    pub coupling: [f64; 2],
    pub winds: [f64; 2],
    pub pv_gradients: [f64; 2],
}

impl Coefficients {
    /// Returns the fraction of the total mass in each layer.
    pub(super) fn mass_fractions(&self) -> [f64; 2] {
        let [upper, lower] = self.coupling;
        [lower / (upper + lower), upper / (upper + lower)]
    }
}

/// What the model asks of a discretization. All arrays have the shape of the state.
pub(super) trait Discretization {
    /// Overwrites `tendency` with advection, drag and hyperdiffusion.
    fn tendency(
        &mut self,
        rates: Rates,
        q: &Array3<f64>,
        tendency: &mut Array3<f64>,
    ) -> Result<(), ModelError>;

    fn streamfunction(&mut self, q: &Array3<f64>) -> Result<Array3<f64>, ModelError>;

    fn laplacian(&mut self, psi: &Array3<f64>) -> Result<Array3<f64>, ModelError>;

    /// Computes the wind `(−∂ψ/∂y, ∂ψ/∂x)`.
    fn wind(&mut self, psi: &Array3<f64>) -> Result<[Array3<f64>; 2], ModelError>;

    /// Computes `J(ψ₃ − U₃ y, ψ₁ − U₁ y)`, which is also the advection of the thickness by the mean wind of the two
    /// levels.
    fn cross_advection(&mut self, psi: &Array3<f64>) -> Result<Array2<f64>, ModelError>;

    /// Returns the part of a field that the scheme resolves.
    fn resolved_part(&mut self, field: Array3<f64>) -> Array3<f64>;

    fn resolved_layer(&mut self, layer: &Array2<f64>) -> Array2<f64> {
        let twice =
            Array3::from_shape_fn([2, layer.nrows(), layer.ncols()], |(_, j, i)| layer[[j, i]]);
        self.resolved_part(twice).index_axis_move(Axis(0), 0)
    }
}

/// Adds the potential vorticity `(−F₁, F₃) × thickness` of a thickness `ψ₁ − ψ₃`.
pub(super) fn add_stretching(
    coefficients: &Coefficients,
    thickness: &ndarray::ArrayView2<'_, f64>,
    q: &mut Array3<f64>,
) {
    q.index_axis_mut(Axis(0), 0).scaled_add(-coefficients.coupling[0], thickness);
    q.index_axis_mut(Axis(0), 1).scaled_add(coefficients.coupling[1], thickness);
}

/// Adds `gradient × (y − y_c)` to each level.
pub(super) fn add_meridional_gradients(
    y: &eady_grid::Axis,
    gradients: [f64; 2],
    field: &mut Array3<f64>,
) {
    let centre = 0.5 * (y.points()[0] + y.points()[y.len() - 1]);
    for (mut level, gradient) in field.outer_iter_mut().zip(gradients) {
        level
            .outer_iter_mut()
            .zip(y.points())
            .for_each(|(mut row, y)| row += gradient * (y - centre));
    }
}

pub(super) fn levels(field: &Array3<f64>) -> [ndarray::ArrayView2<'_, f64>; 2] {
    [0, 1].map(|level| field.index_axis(Axis(0), level))
}
