//! Between the user's arrays and the layout of the solvers.

use std::ops::Range;

use eady_grid::SolveError;
use ndarray::{ArrayView1, ArrayView3, ArrayViewMut1, ArrayViewMut3, Axis};

use super::Driver;
use crate::coefficient::{AT_POINT, Mean, Place, moved};
use crate::kernels::{dot, update};
use crate::layout::{Buffer, MARGIN};
use crate::mesh::Index;
use crate::network::Role;
use crate::sides::SideSources;
use crate::{End, Side};

impl Driver {
    pub(super) fn start_of(&self, j: usize, run: &Range<usize>) -> Index {
        [run.start / self.layout().stride, j, run.start % self.layout().stride - MARGIN]
    }

    /// Copies a slab, with zeros in the margins.
    fn copy_slab(&self, source: ArrayView3<'_, f64>, j: usize, slab: &mut [f64]) {
        let layout = self.layout();
        let rows = source.index_axis_move(Axis(1), j);
        for (row, source) in slab.chunks_exact_mut(layout.stride).zip(rows.outer_iter()) {
            row[..MARGIN].fill(0.0);
            row[layout.columns().end..].fill(0.0);
            ArrayViewMut1::from(&mut row[layout.columns()]).assign(&source);
        }
    }

    fn refuse_gaps(
        &self,
        what: &'static str,
        source: ArrayView3<'_, f64>,
        packed: &[f64],
    ) -> Result<(), SolveError> {
        let is_faulty = |index: &Index| {
            !packed[self.layout().slot(*index)].is_finite() && !source[*index].is_finite()
        };
        match self.layout().mesh.points().map(|(_, index)| index).find(is_faulty) {
            Some(index) => Err(SolveError::NotFinite {
                what,
                index: index[3 - self.rank..].to_vec(),
                value: source[index],
            }),
            None => Ok(()),
        }
    }

    /// Calls `visit(axis, end, g)` for each side that has values.
    pub fn visit_sides(
        &self,
        sides: &SideSources<'_>,
        mut visit: impl FnMut(
            usize,
            End,
            Side,
            &dyn Fn(Index) -> Result<f64, SolveError>,
        ) -> Result<(), SolveError>,
    ) -> Result<(), SolveError> {
        for (d, end) in (0..3).flat_map(|d| End::BOTH.map(|end| (d, end))) {
            let Some(source) = &sides[d][end as usize] else { continue };
            let periodic = || {
                SolveError::Equation(format!(
                    "axis {} is periodic and has no sides",
                    d + self.rank - 3
                ))
            };
            let side = self.sides[d].ok_or_else(periodic)?[end as usize];
            let sampler = source.sampler(&self.axes, self.rank, Mean::First)?;
            let place = if side == Side::Dirichlet {
                AT_POINT
            } else {
                moved(AT_POINT, d, Place::Wall(end))
            };
            visit(d, end, side, &|index| match sampler.at(index, place) {
                value if value.is_finite() => Ok(value),
                value => Err(SolveError::NotFinite {
                    what: "the value of a side",
                    index: index[3 - self.rank..].to_vec(),
                    value,
                }),
            })?;
        }
        Ok(())
    }

    /// `b = −f × volume`, and what comes in through the walls.
    pub(super) fn pack_rhs(
        &self,
        rhs: ArrayView3<'_, f64>,
        sides: &SideSources<'_>,
        b: &mut [f64],
    ) -> Result<(), SolveError> {
        let layout = self.layout();
        let squares = layout.sum_over(b, |j, slab| {
            self.copy_slab(rhs, j, slab);
            for (k, row) in slab.chunks_exact_mut(layout.stride).enumerate() {
                let (factor, widths) = self.volumes.row(k, j);
                update(&mut row[layout.columns()], widths, |f, width| -factor * width * f);
            }
            self.stencil.held.clear(j, slab);
            dot(slab, slab)
        });
        if !squares.is_finite() {
            self.refuse_gaps("the right side", rhs, b)?;
        }
        self.visit_sides(sides, |d, end, _, g| {
            self.side_terms[d][end as usize]
                .iter()
                .try_for_each(|term| g(term.source).map(|g| b[term.slot] += term.weight * g))
        })
    }

    /// Copies the fixed values, and the guess too if it is wanted. Says of each whether it is other than zero.
    pub(super) fn pack_solution(
        &self,
        solution: ArrayView3<'_, f64>,
        sides: &SideSources<'_>,
        with_guess: bool,
        x: &mut [f64],
    ) -> Result<[bool; 2], SolveError> {
        let layout = self.layout();
        let [free, fixed, blocked] = &self.roles;
        let guess = layout.sum_over(x, |j, slab| {
            self.copy_slab(solution, j, slab);
            let squares =
                free.in_slab(j).iter().map(|run| dot(&slab[run.clone()], &slab[run.clone()])).sum();
            if with_guess {
                self.merge_poles(j, slab, true)
            } else {
                free.clear(j, slab)
            }
            squares
        });
        self.visit_sides(sides, |d, end, side, g| {
            let points = layout
                .mesh
                .plane(d, end.index(layout.mesh.shape[d]))
                .filter(|_| side == Side::Dirichlet);
            for index in points {
                let runs = blocked.in_slab(index[1]);
                let slot = layout.slot([index[0], 0, index[2]]);
                if !runs
                    .get(runs.partition_point(|run| run.end <= slot))
                    .is_some_and(|run| run.contains(&slot))
                {
                    x[layout.slot(index)] = g(index)?;
                }
            }
            Ok(())
        })?;
        let given = layout.sum_over(x, |j, slab| {
            blocked.clear(j, slab);
            layout.close_rows(slab, true);
            fixed
                .in_slab(j)
                .iter()
                .flat_map(|run| &slab[run.clone()])
                .map(|value| value.abs())
                .sum()
        });
        if !(given + guess).is_finite() {
            self.refuse_gaps("the first guess", solution, x)?;
        }
        Ok([given != 0.0, guess != 0.0])
    }

    /// Leaves the blocked points alone.
    pub(super) fn unpack(&self, x: &[f64], solution: &mut ArrayViewMut3<'_, f64>) {
        for (j, mut rows) in solution.axis_iter_mut(Axis(1)).enumerate() {
            for run in self.roles[..Role::Blocked as usize].iter().flat_map(|runs| runs.in_slab(j))
            {
                let [k, _, i] = self.start_of(j, run);
                let values = &self.layout().slab(x, j)[run.clone()];
                rows.row_mut(k)
                    .slice_axis_mut(Axis(0), (i..i + run.len()).into())
                    .assign(&ArrayView1::from(values));
            }
        }
    }

    /// The left side of the equation at the unknowns, and zero elsewhere. It works row by row, in a few slabs of memory.
    pub fn apply(&self, input: ArrayView3<'_, f64>, mut output: ArrayViewMut3<'_, f64>) {
        thread_local! {
            static SLABS: std::cell::RefCell<[Buffer<f64>; 4]> = Default::default();
        }
        let layout = self.layout();
        let load = |j: usize, slab: &mut Buffer<f64>| {
            self.copy_slab(input, j, slab.resize(layout.slab_len));
            self.roles[Role::Blocked as usize].clear(j, slab);
            layout.close_rows(slab, true);
        };
        SLABS.with_borrow_mut(|[before, this, after, out]| {
            load(layout.slabs() - 1, this);
            load(0, after);
            for (j, mut rows) in output.axis_iter_mut(Axis(1)).enumerate() {
                std::mem::swap(before, this);
                std::mem::swap(this, after);
                load((j + 1) % layout.slabs(), after);
                self.stencil.residual(j, None, [before, this, after], out.resize(layout.slab_len));
                self.merge_poles(j, out, false);
                for (k, (mut row, out)) in
                    rows.outer_iter_mut().zip(out.chunks_exact_mut(layout.stride)).enumerate()
                {
                    let (factor, widths) = self.volumes.row(k, j);
                    let out = &mut out[layout.columns()];
                    update(out, widths, |imbalance, width| {
                        if width > 0.0 { imbalance / (factor * width) } else { 0.0 }
                    });
                    row.assign(&ArrayView1::from(&*out));
                }
            }
        });
    }
}
