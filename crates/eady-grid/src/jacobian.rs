//! Arakawa's Jacobian.

use eady_compute::for_each_row;
use ndarray::{ArrayRef, Dimension};

use crate::field::{Packed, write_packed, zeros_like};
use crate::{Axis, Field, Grid, GridError, OwnedField, Real, Surface};

/// Arakawa's Jacobian of two fields, accurate to second order, in the units of `a b` per m².
///
/// ```math
/// J(a, b) = \frac{∂a}{∂x} \frac{∂b}{∂y} − \frac{∂a}{∂y} \frac{∂b}{∂x}
/// ```
///
/// `J(ψ, q)` is the advection `v·∇q` by the wind `k×∇ψ`. On a plane that is periodic, or on whose
/// walls `a` is constant, the area integrals of `J`, `a J` and `b J` vanish to rounding, so that
/// advection conserves energy and enstrophy. The order falls to one on a wall, which uses the
/// cells inside it, and next to a pole. A pole row has one value.
///
/// Arakawa (1966), J. Comput. Phys. 1, 119–143, in the finite-element form of Salmon and Talley
/// (1989), J. Comput. Phys. 83, 247–259.
///
/// ```
/// # use eady_grid::{Grid, arakawa_jacobian};
/// let grid = Grid::bounded([6, 4], [10.0, 9.0])?;
/// let jacobian = arakawa_jacobian(&grid.sample(|x, _| 2.0 * x), &grid.sample(|_, y| 3.0 * y))?;
/// assert!(jacobian.values().iter().all(|value| (value - 6.0).abs() < 1e-14));
/// # Ok::<(), eady_grid::GridError>(())
/// ```
///
/// # Errors
///
/// Fails if the fields differ in grid or shape, or if an axis has fewer than 3 points.
pub fn arakawa_jacobian<T: Real, D: Dimension>(
    a: &impl Field<T, D>,
    b: &impl Field<T, D>,
) -> Result<OwnedField<T, D>, GridError> {
    let [mut jacobian] = zeros_like(a);
    arakawa_jacobian_into(a, b, jacobian.array_mut())?;
    Ok(jacobian)
}

/// Writes [`arakawa_jacobian`] into an existing array.
///
/// # Errors
///
/// Fails as [`arakawa_jacobian`] does, or if the output does not have the shape of `a`.
pub fn arakawa_jacobian_into<T: Real, D: Dimension>(
    a: &impl Field<T, D>,
    b: &impl Field<T, D>,
    output: &mut ArrayRef<T, D>,
) -> Result<(), GridError> {
    let grid = a.grid();
    grid.require_points("the Jacobian", 3)?;
    let packed_a = Packed::of(a)?;
    let packed_b = Packed::matching(b, a)?;
    let inputs = [packed_a.slice(), packed_b.slice()];
    let [rows, columns] = grid.shape();
    let factors = (grid.surface() == Surface::Map).then(|| grid.map_factors());
    write_packed([output], a.values().shape(), &|[output]| {
        for_each_row(
            output,
            columns,
            #[inline(always)]
            |index, out| {
                let origin = index / rows * rows;
                let row = index % rows;
                let [south, north] = neighbours(grid.y(), row);
                let [a, b] = inputs.map(|values| {
                    [south, row, north].map(|j| &values[(origin + j) * columns..][..columns])
                });
                jacobian_row(grid, row, a, b, out);
                if let Some(factors) = &factors {
                    out.iter_mut()
                        .zip(factors.row(row))
                        .for_each(|(value, m)| *value *= T::of(m * m));
                }
            },
        );
        Ok(())
    })
}

/// The points before and after `index`. At a wall the point stands in for its missing neighbour.
fn neighbours(axis: &Axis, index: usize) -> [usize; 2] {
    let count = axis.len();
    match axis.is_periodic() {
        true => [(index + count - 1) % count, (index + 1) % count],
        false => [index.saturating_sub(1), (index + 1).min(count - 1)],
    }
}

/// The signed distance between the neighbours of `index`.
fn span(axis: &Axis, index: usize) -> f64 {
    let [before, after] = neighbours(axis, index);
    if axis.is_periodic() {
        2.0 * axis.step(0)
    } else {
        axis.points()[after] - axis.points()[before]
    }
}

#[inline(always)]
fn jacobian_row<T: Real>(grid: &Grid, row: usize, a: [&[T]; 3], b: [&[T]; 3], out: &mut [T]) {
    let x = grid.x();
    let columns = out.len();
    let [mut x_scale, y_scale] = grid.scale_factors(row);
    let y_span = span(grid.y(), row);
    if grid.is_pole(row) {
        // Each cell collapses to a triangle, a third of which belongs to the pole.
        x_scale = y_scale * y_span.abs().sin() / 3.0;
    }
    let per_area = 1.0 / (3.0 * x_scale * y_scale * y_span);
    let at = |i: usize| {
        let [west, east] = neighbours(x, i);
        nine_point_sum(a, b, [west, i, east])
    };
    if grid.is_pole(row) {
        let sum: f64 = (0..columns).map(|i| at(i).widen()).sum();
        let length: f64 = (0..columns).map(|i| span(x, i)).sum();
        return out.fill(T::of(sum * per_area / length));
    }
    let inner = if x.spacing().is_some() { 1..columns - 1 } else { 0..0 };
    let scale = T::of(per_area / span(x, 1));
    for i in inner.clone() {
        out[i] = scale * nine_point_sum(a, b, [i - 1, i, i + 1]);
    }
    for i in (0..inner.start).chain(inner.end..columns) {
        out[i] = T::of(per_area / span(x, i)) * at(i);
    }
}

/// Twelve times the integral of `J` over the cell of the middle point.
#[inline(always)]
fn nine_point_sum<T: Real>(a: [&[T]; 3], b: [&[T]; 3], [w, i, e]: [usize; 3]) -> T {
    let [a_s, a_c, a_n] = a;
    let [b_s, b_c, b_n] = b;
    // Each neighbour's b, relative to the centre, is weighted by the flow towards it.
    let flux = |b_there: T, flow: T| (b_there - b_c[i]) * flow;
    flux(b_c[e], (a_s[i] - a_n[i]) + (a_s[e] - a_n[e]))
        + flux(b_c[w], (a_n[i] - a_s[i]) + (a_n[w] - a_s[w]))
        + flux(b_n[i], (a_c[e] - a_c[w]) + (a_n[e] - a_n[w]))
        + flux(b_s[i], (a_c[w] - a_c[e]) + (a_s[w] - a_s[e]))
        + flux(b_n[e], a_c[e] - a_n[i])
        + flux(b_n[w], a_n[i] - a_c[w])
        + flux(b_s[w], a_c[w] - a_s[i])
        + flux(b_s[e], a_s[i] - a_c[e])
}
