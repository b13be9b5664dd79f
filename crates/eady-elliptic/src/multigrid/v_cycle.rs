//! The V-cycle as a textbook writes it, with one pass over a whole grid for each stage.
//!
//! The solver runs the streamed form in [`level`](super::level), which moves all stages through the grid together. A property test
//! holds the two equal. Briggs, Henson and McCormick (2000), *A Multigrid Tutorial*, chapter 3.

use ndarray::Array3;

use super::dense::Dense;
use super::level::Level;
use super::smoother::PlaneSolver;
use super::transfer::Step;
use crate::layout::{Buffer, Layout, Scalar};
use crate::mesh::Index;

/// The values on one grid, as `[z, y, x]`.
type Values = Array3<f64>;

// ANCHOR: v_cycle
/// An approximate solution of `A u = f` on the first of `levels`, starting from `u = 0`.
pub(super) fn v_cycle<T: Scalar, P: PlaneSolver<T>>(
    levels: &[Level<T, P>],
    coarsest: Option<&Dense<T>>,
    f: &Values,
) -> Values {
    let zero = Values::zeros(f.dim());
    let (level, coarser) = match (levels, coarsest) {
        ([], Some(matrix)) => return solve_by_elimination(matrix, f),
        // The blocks of this grid hold all that is coupled, so one relaxation solves it.
        ([last], None) => return smooth(last, f, zero),
        _ => (&levels[0], &levels[1..]),
    };
    let u = smooth(level, f, zero);
    let coarse_residual = restrict(level, residual(level, f, &u));
    let coarse_error = v_cycle(coarser, coarsest, &coarse_residual);
    let u = u + interpolate(level, coarse_error);
    smooth(level, f, u)
}

/// Block Jacobi relaxation, `u ← u + ω B⁻¹ (f − A u)`, once for each of Chebyshev's weights `ω`.
fn smooth<T: Scalar, P: PlaneSolver<T>>(level: &Level<T, P>, f: &Values, mut u: Values) -> Values {
    for omega in &level.weights {
        u = &u + omega.widen() * solve_blocks(level, &residual(level, f, &u));
    }
    u
}
// ANCHOR_END: v_cycle

/// `f − A u`, where `(A u)ᵢ = cᵢ uᵢ + Σ aᵢⱼ (uᵢ − uⱼ)` over the neighbours `j`.
fn residual<T: Scalar, P>(level: &Level<T, P>, f: &Values, u: &Values) -> Values {
    let stencil = &level.stencil;
    let by_slot = pack::<f64>(&stencil.layout, u);
    let residual = tabulate(stencil.layout.mesh.shape, |i| {
        let fluxes = stencil.neighbours(i).map(|(j, a)| a * (u[i] - by_slot[j]));
        f[i] - stencil.sink(i) * u[i] - fluxes.sum::<f64>()
    });
    at_unknowns(level, &residual)
}

/// Interpolation along one axis after another. A point that the coarser grid drops gets a weighted mean of its two neighbours.
fn interpolate<T: Scalar, P>(level: &Level<T, P>, mut values: Values) -> Values {
    for (axis, step) in halved_axes(level).rev() {
        let mut shape: Index = values.dim().into();
        shape[axis] = level.stencil.layout.mesh.shape[axis];
        values = tabulate(shape, |fine| {
            parents(step, axis, fine).iter().map(|&(coarse, weight)| weight * values[coarse]).sum()
        });
    }
    at_unknowns(level, &values)
}

/// The transpose of [`interpolate`], which keeps the cycle symmetric.
fn restrict<T: Scalar, P>(level: &Level<T, P>, mut values: Values) -> Values {
    for (axis, step) in halved_axes(level) {
        let mut sums = Values::zeros(step.layout.mesh.shape);
        for (fine, value) in values.indexed_iter() {
            for (coarse, weight) in parents(step, axis, fine.into()) {
                sums[coarse] += weight * value;
            }
        }
        values = sums;
    }
    values
}

/// The axes that the next grid halves, in the order in which it does so.
fn halved_axes<T: Scalar, P>(
    level: &Level<T, P>,
) -> impl DoubleEndedIterator<Item = (usize, &Step<T>)> {
    [1, 0, 2].into_iter().filter_map(|axis| Some((axis, level.transfer.steps[axis].as_ref()?)))
}

/// The coarse points before and after a fine one, with their weights in it.
fn parents<T: Scalar>(step: &Step<T>, axis: usize, fine: Index) -> [(Index, f64); 2] {
    let [mut before, mut after] = [fine; 2];
    before[axis] = step.halving.owner(fine[axis]);
    after[axis] = step.halving.next(before[axis]);
    let weight = match step.halving.is_kept(fine[axis]) {
        true => 1.0,
        false => step.weights[step.layout.slot(before)].widen(),
    };
    [(before, weight), (after, 1.0 - weight)]
}

/// `B⁻¹ r`, where the blocks of `B` are points, lines or planes of `A`.
fn solve_blocks<T: Scalar, P: PlaneSolver<T>>(level: &Level<T, P>, r: &Values) -> Values {
    let layout = &level.stencil.layout;
    let mut packed = pack(layout, r);
    for (j, slab) in packed.chunks_exact_mut(layout.slab_len).enumerate() {
        level.blocks.solve(layout, j, slab, &mut None);
    }
    at_unknowns(level, &unpack(layout, &packed))
}

fn solve_by_elimination<T: Scalar>(matrix: &Dense<T>, f: &Values) -> Values {
    let [mut spare, mut solution] = [(); 2].map(|()| Buffer::zeros(matrix.layout.len()));
    matrix.solve(&pack(&matrix.layout, f), &mut spare, &mut solution);
    unpack(&matrix.layout, &solution)
}

/// The same values, with zeros at the points that are fixed or blocked.
fn at_unknowns<T: Scalar, P>(level: &Level<T, P>, values: &Values) -> Values {
    let layout = &level.stencil.layout;
    let mut packed = pack::<f64>(layout, values);
    for (j, slab) in packed.chunks_exact_mut(layout.slab_len).enumerate() {
        level.stencil.held.clear(j, slab);
    }
    unpack(layout, &packed)
}

fn tabulate(shape: Index, value: impl Fn(Index) -> f64) -> Values {
    Values::from_shape_fn(shape, |index| value(index.into()))
}

/// The values in the padded layout of the streamed cycle.
pub(super) fn pack<T: Scalar>(layout: &Layout, values: &Values) -> Buffer<T> {
    let mut packed = Buffer::zeros(layout.len());
    for (index, value) in values.indexed_iter() {
        packed[layout.slot(index.into())] = T::of(*value);
    }
    packed
}

pub(super) fn unpack<T: Scalar>(layout: &Layout, packed: &[T]) -> Values {
    tabulate(layout.mesh.shape, |index| packed[layout.slot(index)].widen())
}
