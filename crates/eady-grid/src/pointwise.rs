//! Formulas evaluated point by point.

use eady_compute::{for_each_band, vectorized};
use ndarray::Dimension;

use crate::field::{Packed, write_packed, zeros_like};
use crate::{FieldView, Grid, GridError, OwnedField, Real};

/// Points that are evaluated together.
const RUN: usize = 256;

/// What the grid knows about the point at which [`combine`] evaluates a formula.
#[derive(Debug, Clone, Copy)]
#[non_exhaustive]
pub struct Place<T> {
    /// The Coriolis parameter `f`, in s⁻¹.
    pub coriolis: T,
    /// The derivative `β = ∂f/∂y` of the Coriolis parameter, in m⁻¹ s⁻¹.
    pub beta: T,
    /// The derivative `∂f/∂x` of the Coriolis parameter, in m⁻¹ s⁻¹. It is zero without a projection.
    pub beta_x: T,
    /// The vertical coordinate in SI units, or NaN on a grid without levels.
    pub level: T,
    /// The index of the level.
    pub level_index: usize,
    /// The index of the layer, counting through all leading axes.
    pub layer: usize,
}

/// Evaluates `formula` at every point of `N` fields on one grid, giving `M` fields.
///
/// The loop is vectorized and threaded.
///
/// ```
/// # use eady_grid::{Field, Grid, combine};
/// let grid = Grid::periodic([6, 4], [6e5, 8e5])?.with_f_plane(-1e-4)?;
/// let (u, v) = (grid.sample(|_, _| 3.0), grid.sample(|_, _| 4.0f64));
/// let [inertial_radius] = combine([u.view(), v.view()], |at, [u, v]| [u.hypot(v) / at.coriolis.abs()])?;
/// assert_eq!(inertial_radius[[2, 1]], 50e3);
/// # Ok::<(), eady_grid::GridError>(())
/// ```
///
/// # Errors
///
/// Fails if the fields differ in grid or shape.
pub fn combine<T: Real, D: Dimension, const N: usize, const M: usize>(
    fields: [FieldView<'_, T, D>; N],
    formula: impl Fn(Place<T>, [T; N]) -> [T; M] + Sync,
) -> Result<[OwnedField<T, D>; M], GridError> {
    const { assert!(N > 0 && M > 0, "combine needs an input and an output") };
    combine_runs(fields, &|first, [f, f_x, f_y], inputs, outputs| {
        let [f, f_x, f_y] = [f, f_x, f_y].map(|run| &run[..inputs[0].len()]);
        map_run(
            inputs,
            outputs,
            #[inline(always)]
            |i, values| {
                formula(Place { coriolis: f[i], beta: f_y[i], beta_x: f_x[i], ..first }, values)
            },
        );
    })
}

/// Takes the first place of a run, `[f, ∂f/∂x, ∂f/∂y]` along it, its inputs and its outputs.
type Kernel<'a, T, const N: usize, const M: usize> =
    dyn Fn(Place<T>, [&[T]; 3], [&[T]; N], [&mut [T]; M]) + Sync + 'a;

fn combine_runs<T: Real, D: Dimension, const N: usize, const M: usize>(
    fields: [FieldView<'_, T, D>; N],
    kernel: &Kernel<'_, T, N, M>,
) -> Result<[OwnedField<T, D>; M], GridError> {
    let first = &fields[0];
    let packed =
        fields.iter().map(|field| Packed::matching(field, first)).collect::<Result<Vec<_>, _>>()?;
    let inputs: [&[T]; N] = std::array::from_fn(|n| packed[n].slice());
    let grid = first.grid();
    let [rows, columns] = grid.shape();
    let levels = grid.levels().map_or(&[f64::NAN][..], |levels| levels.values());

    let band = |first_row: usize, mut outputs: [&mut [T]; M]| {
        let mut rotation = [[T::zero(); RUN]; 3];
        for offset in 0..outputs[0].len() / columns {
            let row = first_row + offset;
            let layer = row / rows;
            let level_index = layer % levels.len();
            let level = T::of(levels[level_index]);
            for first in (0..columns).step_by(RUN) {
                let len = RUN.min(columns - first);
                if first == 0 || grid.projection().is_some() {
                    fill_rotation(
                        grid,
                        [row % rows, first],
                        rotation.each_mut().map(|run| &mut run[..len]),
                    );
                }
                let [f, f_x, f_y] = rotation.each_ref().map(|run| &run[..len]);
                let inputs = inputs.map(|input| &input[row * columns + first..][..len]);
                let outputs =
                    outputs.each_mut().map(|output| &mut output[offset * columns + first..]);
                let place = Place {
                    coriolis: f[0],
                    beta: f_y[0],
                    beta_x: f_x[0],
                    level,
                    level_index,
                    layer,
                };
                kernel(place, [f, f_x, f_y], inputs, outputs);
            }
        }
        Ok(())
    };
    let mut results = zeros_like(first);
    let outputs = results.each_mut().map(OwnedField::array_mut);
    write_packed(outputs, first.values().shape(), &|outputs| {
        for_each_band(outputs, columns, 0, &band)
    })?;
    Ok(results)
}

/// `[f, ∂f/∂x, ∂f/∂y]` along a run of points.
fn fill_rotation<T: Real>(grid: &Grid, [row, first]: [usize; 2], mut runs: [&mut [T]; 3]) {
    for (i, values) in grid.rotation_along(row, first).take(runs[0].len()).enumerate() {
        if grid.projection().is_none() {
            return runs.into_iter().zip(values).for_each(|(run, value)| run.fill(T::of(value)));
        }
        runs.iter_mut().zip(values).for_each(|(run, value)| run[i] = T::of(value));
    }
}

/// `outputs[m][i] = formula(i, inputs[..][i])[m]` along a run of points.
pub(crate) fn map_run<T: Real, const N: usize, const M: usize>(
    inputs: [&[T]; N],
    outputs: [&mut [T]; M],
    formula: impl Fn(usize, [T; N]) -> [T; M],
) {
    vectorized(
        #[inline(always)]
        move || {
            let len = inputs[0].len();
            let inputs: [&[T]; N] = std::array::from_fn(|n| &inputs[n][..len]);
            let mut outputs = outputs;
            for output in &mut outputs {
                *output = &mut std::mem::take(output)[..len];
            }
            for i in 0..len {
                let results = formula(i, std::array::from_fn(|n| inputs[n][i]));
                for m in 0..M {
                    outputs[m][i] = results[m];
                }
            }
        },
    );
}
