//! Derivatives by spherical harmonics.

use std::ops::Range;

use eady_compute::{LANES, Lanes};
use eady_grid::internal::visit_layers;
use eady_grid::{Calculus, Field, Grid, GridError, OwnedField, Real, VectorField, Visit};
use ndarray::{Array2, Array3, ArrayView2, Axis, Dimension};

use super::plan::Stages;
use super::{Harmonics, Scratch};
use crate::Coefficients;
use crate::kernels::rings::Kind;
use crate::kernels::waves::Cell;

impl Harmonics {
    fn analyse_layer<T: Real>(
        &self,
        layer: ArrayView2<'_, T>,
        scratch: &mut Scratch,
    ) -> Result<Coefficients, GridError> {
        let mut coefficients = self.zeros(1)?;
        self.analyse_into(&layer.mapv(T::widen), &mut coefficients, scratch)?;
        Ok(coefficients)
    }

    fn layer_of(
        &self,
        kind: Kind,
        coefficients: &Coefficients,
        scratch: &mut Scratch,
    ) -> Result<Array2<f64>, GridError> {
        let mut layer = Array2::zeros(self.grid.shape());
        self.synthesize_as(kind, coefficients, &mut layer, &mut scratch.tasks)?;
        Ok(layer)
    }

    /// `[u_x, v_x]` of a vector. They are formed on the Gaussian rows, none of which is a pole, and are as smooth
    /// along a meridian as a scalar.
    fn zonal_derivatives(
        &self,
        vorticity: &Coefficients,
        divergence: &Coefficients,
    ) -> Result<[Array2<f64>; 2], GridError> {
        let plan = &self.plan;
        let mut stages = Stages::default();
        let mut component = self.zeros(1)?;
        let mut both = Vec::new();
        for (a, b) in
            [((1.0, divergence), (-1.0, vorticity)), ((1.0, vorticity), (1.0, divergence))]
        {
            plan.recurrences.wind.apply(a, b, &mut component);
            both.extend(component.raw());
        }
        let (parts, len) = plan.parts(true);
        let mut cells = vec![Cell::default(); len];
        let orders = self.truncation() + 1;
        parts
            .for_each(|part| plan.legendre.synthesize(&both, &part, &mut cells, &mut stages.table));
        for (cells, block) in cells.chunks_mut(2 * orders).zip(&plan.blocks) {
            let (even, odd) = cells.split_at_mut(orders);
            for (order, (even, odd)) in even.iter_mut().zip(odd).enumerate() {
                along_row(order as f64, [even, odd], block, self.grid.planet().radius());
            }
        }
        let mut layers = Array3::zeros([2, self.grid.y().len(), self.grid.x().len()]);
        plan.to_layers(
            Kind::Scalar,
            0,
            &mut cells,
            layers.as_slice_mut().expect("it is new"),
            &mut stages,
        );
        Ok([0, 1].map(|layer| layers.index_axis(Axis(0), layer).to_owned()))
    }
}

/// Turns `[U, V]` into `[i m U − μ V, i m V + μ U]/(a cos² φ)`. The factor `μ` swaps even and odd.
fn along_row(order: f64, cells: [&mut Cell; 2], [sines, secants]: &[Lanes; 2], radius: f64) {
    let given = [0, 1].map(|parity| [cells[parity][0], cells[parity][1]]);
    for (parity, cell) in cells.into_iter().enumerate() {
        for (field, part, lane) in ndarray::indices([2, 2, LANES]) {
            let wavenumber = [-order, order][part];
            let sign = [-1.0, 1.0][field];
            let derivative = wavenumber * given[parity][field][1 - part][lane]
                + sign * sines[lane] * given[1 - parity][1 - field][part][lane];
            cell[field][part][lane] = derivative * secants[lane] * secants[lane] / radius;
        }
    }
}

impl Calculus for Harmonics {
    fn grid(&self) -> &Grid {
        &self.grid
    }

    fn gradient<T: Real, D: Dimension>(
        &self,
        scalar: &impl Field<T, D>,
    ) -> Result<VectorField<T, D>, GridError> {
        self.shaped_vector(self.synthesize_gradient(&self.analyse(scalar)?)?, scalar)
    }

    fn divergence<T: Real, D: Dimension>(
        &self,
        u: &impl Field<T, D>,
        v: &impl Field<T, D>,
    ) -> Result<OwnedField<T, D>, GridError> {
        self.shaped(self.synthesize(&self.analyse_vector(u, v)?[1])?, u)
    }

    fn curl<T: Real, D: Dimension>(
        &self,
        u: &impl Field<T, D>,
        v: &impl Field<T, D>,
    ) -> Result<OwnedField<T, D>, GridError> {
        self.shaped(self.synthesize(&self.analyse_vector(u, v)?[0])?, u)
    }

    fn visit_gradient<T: Real>(
        &self,
        scalar: ArrayView2<'_, T>,
        rows: Range<usize>,
        visit: Visit<'_, T, 2>,
    ) -> Result<(), GridError> {
        let mut scratch = Scratch::default();
        let mut component = self.zeros(1)?;
        let coefficients = self.analyse_layer(scalar, &mut scratch)?;
        let [x, y] = [[1.0, 0.0], [0.0, 1.0]].map(|[east, north]| {
            self.plan.recurrences.gradient.apply(
                (east, &coefficients),
                (north, &coefficients),
                &mut component,
            );
            self.layer_of(Kind::Component, &component, &mut scratch)
        });
        visit_layers([x?, y?], rows, visit);
        Ok(())
    }

    fn visit_velocity_gradient<T: Real>(
        &self,
        vector: [ArrayView2<'_, T>; 2],
        rows: Range<usize>,
        visit: Visit<'_, T, 4>,
    ) -> Result<(), GridError> {
        let [u, v] = vector.map(|component| component.mapv(T::widen));
        let mut scratch = Scratch::default();
        let mut vorticity = self.zeros(1)?;
        let mut divergence = self.zeros(1)?;
        self.analyse_vector_into([&u, &v], [&mut vorticity, &mut divergence], &mut scratch)?;
        let [u_x, v_x] = self.zonal_derivatives(&vorticity, &divergence)?;
        let u_y = &v_x - self.layer_of(Kind::Scalar, &vorticity, &mut scratch)?;
        let v_y = self.layer_of(Kind::Scalar, &divergence, &mut scratch)? - &u_x;
        visit_layers([u_x, u_y, v_x, v_y], rows, visit);
        Ok(())
    }

    fn visit_laplacian<T: Real>(
        &self,
        scalar: ArrayView2<'_, T>,
        rows: Range<usize>,
        visit: Visit<'_, T, 1>,
    ) -> Result<(), GridError> {
        let mut scratch = Scratch::default();
        let mut coefficients = self.analyse_layer(scalar, &mut scratch)?;
        coefficients.scale_by_degree(|degree| self.eigenvalue(degree));
        visit_layers([self.layer_of(Kind::Scalar, &coefficients, &mut scratch)?], rows, visit);
        Ok(())
    }
}
