//! Finite differences on any [`Grid`].

mod along_row;
mod conformal;
mod fused;
mod pole;
pub(crate) mod stencil;

use std::ops::Range;

use eady_compute::vectorized;
use ndarray::{ArrayRef, ArrayView2, Dimension};

use self::along_row::AlongRow;
use self::conformal::Conformal;
use self::pole::Pole;
use self::stencil::{Basis, Derivative, Stencil};
use crate::calculus::fill_layers;
use crate::field::Packed;
use crate::{Axis, Calculus, Field, Grid, GridError, Real, Surface, VelocityGradient, Visit};

/// Points in a run: four derivatives and their inputs fit the first-level cache.
const RUN: usize = 256;

/// The order of accuracy of a difference formula.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Default)]
#[non_exhaustive]
pub enum Order {
    /// Second order, with a stencil of three points.
    #[default]
    Second,
    /// Fourth order, with a stencil of five points.
    Fourth,
}

impl Order {
    /// The points in a formula for the first derivative.
    pub(crate) fn width(self) -> usize {
        match self {
            Self::Second => 3,
            Self::Fourth => 5,
        }
    }
}

/// Centred finite differences. They wrap round a periodic axis, and near a wall they become one-sided at the same
/// order.
///
/// On the sphere the metric terms are exact, and the order of accuracy holds up to and on the poles. On a pole row, a
/// scalar result has a single value. A vector result is a single vector, whose components vary with longitude. See
/// `docs/theory/differences.md`.
///
/// ```
/// # use eady_grid::{Calculus, FiniteDifference, Grid};
/// let grid = Grid::bounded([7, 5], [6.0, 2.0])?;
/// let bowl = grid.sample(|x, y| x * x + 3.0 * y * y);
/// let laplacian = FiniteDifference::second_order(&grid)?.laplacian(&bowl)?;
/// assert!(laplacian.values().iter().all(|value| (value - 8.0).abs() < 1e-12));
/// # Ok::<(), eady_grid::GridError>(())
/// ```
#[doc(alias("centered differences", "finite differences"))]
#[derive(Debug, Clone)]
pub struct FiniteDifference {
    grid: Grid,
    order: Order,
    scalar_derivative: AlongRow,
    vector_derivative: AlongRow,
    second_derivative: AlongRow,
    rows: Vec<Row>,
    poles: Vec<Pole>,
    map: Option<Conformal>,
}

#[derive(Debug, Clone)]
struct Row {
    /// Units of `x` per metre.
    x_per_metre: f64,
    /// The metric coefficient `tan φ / a`.
    metric: f64,
    /// The stencil of `∂/∂y`.
    first_derivative: Stencil,
    /// The stencil of the meridional part of the Laplacian, `∂²/∂y² − metric ∂/∂y`.
    laplacian: Stencil,
}

impl FiniteDifference {
    /// Plans second-order differences on `grid`.
    ///
    /// # Errors
    ///
    /// Fails if an axis has fewer than 3 points, or if the grid has a pole row and fewer than 5 longitudes.
    pub fn second_order(grid: &Grid) -> Result<Self, GridError> {
        Self::new(grid, Order::Second)
    }

    /// Plans fourth-order differences on `grid`.
    ///
    /// # Errors
    ///
    /// Fails if an axis has fewer than 5 points.
    pub fn fourth_order(grid: &Grid) -> Result<Self, GridError> {
        Self::new(grid, Order::Fourth)
    }

    /// Plans differences of the given order on `grid`.
    ///
    /// # Errors
    ///
    /// Fails if an axis has fewer points than the stencil: 3 for second order and 5 for fourth. A grid with a pole row
    /// needs 5 longitudes.
    pub fn new(grid: &Grid, order: Order) -> Result<Self, GridError> {
        let x = grid.x();
        let width = order.width();
        let reach = width / 2;
        grid.require_points("this difference scheme", width)?;
        let pole_rows: Vec<usize> = (0..grid.y().len()).filter(|&row| grid.is_pole(row)).collect();
        if !pole_rows.is_empty() && x.len() < pole::LEAST_COLUMNS {
            let needed = pole::LEAST_COLUMNS;
            let found = x.len();
            return Err(GridError::TooFewPoints {
                operation: "a pole row",
                axis: "longitude",
                needed,
                found,
            });
        }
        // Near a pole, a uniform vector or gradient is a wave of wavenumber 1 whose derivative
        // cancels a metric term of size 1/cos φ. Only a formula exact for it keeps its order.
        let basis =
            if grid.surface() == Surface::Sphere { Basis::Waves } else { Basis::Polynomial };
        let first_derivative = |basis| {
            AlongRow::new(x, reach, |column| {
                Stencil::on(x, column, width, Derivative::First, basis)
            })
        };
        Ok(Self {
            grid: grid.clone(),
            order,
            scalar_derivative: first_derivative(Basis::Polynomial),
            vector_derivative: first_derivative(basis),
            second_derivative: AlongRow::new(x, reach, |column| {
                second_derivative(x, column, width, basis)
            }),
            rows: (0..grid.y().len()).map(|row| Row::new(grid, row, width)).collect(),
            map: Conformal::of(grid),
            poles: pole_rows.into_iter().map(|row| Pole::new(grid, row, reach)).collect(),
        })
    }

    /// The order of accuracy.
    pub fn order(&self) -> Order {
        self.order
    }

    /// Visits `rows` in runs, filled by `on_pole` for a pole row and `fill(row, first column,
    /// runs)` for any other.
    fn visit_rows<'a, T: Real, const N: usize, P: Fn(usize) -> [f64; N]>(
        &'a self,
        rows: Range<usize>,
        visit: Visit<'_, T, N>,
        on_pole: impl Fn(&'a Pole) -> P,
        fill: impl Fn(usize, usize, [&mut [T]; N]),
    ) {
        let columns = self.grid.x().len();
        let mut buffers = Aligned([[T::zero(); RUN]; N]);
        for row in rows.start..rows.end.min(self.rows.len()) {
            let polar = self.poles.iter().find(|pole| pole.row == row).map(&on_pole);
            for first in (0..columns).step_by(RUN) {
                let len = RUN.min(columns - first);
                let mut runs = buffers.0.each_mut().map(|buffer| &mut buffer[..len]);
                match &polar {
                    Some(at) => (0..len).for_each(|i| {
                        runs.iter_mut()
                            .zip(at(first + i))
                            .for_each(|(run, value)| run[i] = T::of(value));
                    }),
                    None => vectorized(
                        #[inline(always)]
                        || fill(row, first, runs),
                    ),
                }
                visit(row * columns + first, buffers.0.each_ref().map(|buffer| &buffer[..len]));
            }
        }
    }

    fn pack<'a, T: Real>(
        &self,
        layer: ArrayView2<'a, T>,
    ) -> Result<std::borrow::Cow<'a, [T]>, GridError> {
        if layer.shape() != self.grid.shape() {
            return Err(GridError::shape(&self.grid.shape(), layer.shape()));
        }
        Ok(layer.to_slice().map_or_else(|| layer.iter().copied().collect(), Into::into))
    }
}

#[repr(align(64))]
struct Aligned<T>(T);

/// The second derivative. Off centre it needs one more point to keep its order.
fn second_derivative(axis: &Axis, point: usize, width: usize, basis: Basis) -> Stencil {
    let centred = axis.is_periodic() || (width / 2..axis.len() - width / 2).contains(&point);
    // Waves come in pairs, and so do the points that fix them.
    let wider = width + if basis == Basis::Waves { 2 } else { 1 };
    let width = if centred || wider > axis.len() { width } else { wider };
    Stencil::on(axis, point, width, Derivative::Second, basis)
}

impl Row {
    fn new(grid: &Grid, row: usize, width: usize) -> Self {
        let y = grid.y();
        let [x_scale, y_scale] = grid.scale_factors(row);
        let first_derivative = |width| {
            Stencil::on(y, row, width, Derivative::First, Basis::Polynomial).scaled(y_scale.recip())
        };
        let mut laplacian =
            second_derivative(y, row, width, Basis::Polynomial).scaled(y_scale.powi(-2));
        let mut metric = 0.0;
        if grid.surface() == Surface::Sphere {
            let tangent = y.points()[row].tan();
            metric = tangent / y_scale;
            // Towards a pole the tangent grows as one over the step, which costs an order.
            let width = if tangent.abs() > 2.0 { (width + 2).min(y.len()) } else { width };
            laplacian = laplacian.plus(-metric, &first_derivative(width));
        }
        Self {
            x_per_metre: x_scale.recip(),
            metric,
            first_derivative: first_derivative(width),
            laplacian,
        }
    }
}

impl Calculus for FiniteDifference {
    fn grid(&self) -> &Grid {
        &self.grid
    }

    fn is_local(&self) -> bool {
        true
    }

    fn visit_gradient<T: Real>(
        &self,
        scalar: ArrayView2<'_, T>,
        rows: Range<usize>,
        visit: Visit<'_, T, 2>,
    ) -> Result<(), GridError> {
        let scalar = &*self.pack(scalar)?;
        let columns = self.grid.x().len();
        self.visit_rows(
            rows,
            visit,
            |pole| pole.gradient(scalar),
            #[inline(always)]
            |j, first, [s_x, s_y]| {
                let row = &self.rows[j];
                self.scalar_derivative.apply(&scalar[j * columns..], first, s_x);
                row.first_derivative.apply_across(j, |j| &scalar[j * columns + first..], s_y);
                s_x.iter_mut().for_each(|s_x| *s_x *= T::of(row.x_per_metre));
                if let Some(map) = &self.map {
                    map.scale(j * columns + first, s_x);
                    map.scale(j * columns + first, s_y);
                }
            },
        );
        Ok(())
    }

    fn visit_velocity_gradient<T: Real>(
        &self,
        [u, v]: [ArrayView2<'_, T>; 2],
        rows: Range<usize>,
        visit: Visit<'_, T, 4>,
    ) -> Result<(), GridError> {
        let u = &*self.pack(u)?;
        let v = &*self.pack(v)?;
        let columns = self.grid.x().len();
        self.visit_rows(
            rows,
            visit,
            |pole| pole.velocity_gradient(u, v),
            #[inline(always)]
            |j, first, [u_x, u_y, v_x, v_y]| {
                let row = &self.rows[j];
                row.first_derivative.apply_across(j, |j| &u[j * columns + first..], u_y);
                row.first_derivative.apply_across(j, |j| &v[j * columns + first..], v_y);
                self.vector_derivative.apply(&u[j * columns..], first, u_x);
                self.vector_derivative.apply(&v[j * columns..], first, v_x);
                if let Some(map) = &self.map {
                    map.add_metric_terms(0, j * columns + first, [u, v], [u_x, v_x]);
                    return map.add_metric_terms(1, j * columns + first, [u, v], [u_y, v_y]);
                }
                scale_and_add(u_x, row.x_per_metre, -row.metric, &v[j * columns + first..]);
                scale_and_add(v_x, row.x_per_metre, row.metric, &u[j * columns + first..]);
            },
        );
        Ok(())
    }

    fn map_velocity_gradient_into<T: Real, D: Dimension, const M: usize>(
        &self,
        u: &impl Field<T, D>,
        v: &impl Field<T, D>,
        outputs: [&mut ArrayRef<T, D>; M],
        formula: impl Fn(VelocityGradient<T>) -> [T; M] + Sync,
    ) -> Result<(), GridError> {
        let inputs = [Packed::of(u)?, Packed::matching(v, u)?];
        fill_layers(self, u, inputs, outputs, &|wind, rows, outputs| {
            self.map_rows(wind, rows, outputs, &formula)
        })
    }

    fn visit_laplacian<T: Real>(
        &self,
        scalar: ArrayView2<'_, T>,
        rows: Range<usize>,
        visit: Visit<'_, T, 1>,
    ) -> Result<(), GridError> {
        let scalar = &*self.pack(scalar)?;
        let columns = self.grid.x().len();
        self.visit_rows(
            rows,
            visit,
            |pole| pole.laplacian(scalar),
            #[inline(always)]
            |j, first, [laplacian]| {
                let row = &self.rows[j];
                let across = &mut [T::zero(); RUN][..laplacian.len()];
                row.laplacian.apply_across(j, |j| &scalar[j * columns + first..], across);
                self.second_derivative.apply(&scalar[j * columns..], first, laplacian);
                scale_and_add(laplacian, row.x_per_metre.powi(2), 1.0, across);
                if let Some(map) = &self.map {
                    (0..2).for_each(|_| map.scale(j * columns + first, laplacian));
                }
            },
        );
        Ok(())
    }
}

/// `values = scale × values + factor × other`.
#[inline(always)]
fn scale_and_add<T: Real>(values: &mut [T], scale: f64, factor: f64, other: &[T]) {
    let scale = T::of(scale);
    let factor = T::of(factor);
    values
        .iter_mut()
        .zip(other)
        .for_each(|(value, &other)| *value = scale * *value + factor * other);
}
