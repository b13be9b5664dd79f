//! A formula of the velocity gradient in one loop, where the differences have three points.
//!
//! Reading the wind then overlaps with writing the results, which doubles the speed on large grids. The operations are those
//! of `visit_velocity_gradient` in the same order, so the bits are too.

use std::ops::Range;

use ndarray::ArrayView2;

use super::FiniteDifference;
use crate::pointwise::map_run;
use crate::{Calculus, GridError, Real, VelocityGradient};

/// The loops that are compiled for each formula.
pub(super) trait Formula<T, const M: usize> {
    fn of_gradients(&self, gradients: [&[T]; 4], outputs: [&mut [T]; M]);

    /// `wind` has each component at the centre, to the west and east, and in the two other rows.
    fn of_wind(&self, centred: Centred<T>, wind: [&[T]; 10], outputs: [&mut [T]; M]);
}

impl<T: Real, const M: usize, F: Fn(VelocityGradient<T>) -> [T; M]> Formula<T, M> for F {
    fn of_gradients(&self, gradients: [&[T]; 4], outputs: [&mut [T]; M]) {
        map_run(
            gradients,
            outputs,
            #[inline(always)]
            |_, [u_x, u_y, v_x, v_y]| self(VelocityGradient { u_x, u_y, v_x, v_y }),
        );
    }

    fn of_wind(&self, centred: Centred<T>, wind: [&[T]; 10], outputs: [&mut [T]; M]) {
        map_run(
            wind,
            outputs,
            #[inline(always)]
            move |_, [u, u_w, u_e, u_s, u_n, v, v_w, v_e, v_s, v_n]| {
                let derivatives = [
                    centred.derivatives(u, [u_w, u_e, u_s, u_n]),
                    centred.derivatives(v, [v_w, v_e, v_s, v_n]),
                ];
                self(centred.gradient([u, v], derivatives))
            },
        );
    }
}

impl FiniteDifference {
    /// Evaluates `formula` on `rows`. The `outputs` hold only those rows.
    pub(super) fn map_rows<T: Real, const M: usize>(
        &self,
        wind: [ArrayView2<'_, T>; 2],
        rows: Range<usize>,
        mut outputs: [&mut [T]; M],
        formula: &dyn Formula<T, M>,
    ) -> Result<(), GridError> {
        let packed = [&*self.pack(wind[0])?, &*self.pack(wind[1])?];
        let columns = self.grid.x().len();
        let mut j = rows.start;
        while j < rows.end {
            let mut outputs =
                outputs.each_mut().map(|output| &mut output[(j - rows.start) * columns..]);
            if let Some(centred) = self.centred(j) {
                self.map_centred_row(packed, j, centred, outputs, formula);
                j += 1;
                continue;
            }
            let end = (j..rows.end).find(|&j| self.centred::<T>(j).is_some()).unwrap_or(rows.end);
            self.visit_velocity_gradient(wind, j..end, &mut |index, run| {
                let outputs = outputs.each_mut().map(|output| &mut output[index - j * columns..]);
                formula.of_gradients(run, outputs);
            })?;
            j = end;
        }
        Ok(())
    }

    fn map_centred_row<T: Real, const M: usize>(
        &self,
        wind: [&[T]; 2],
        j: usize,
        centred: Centred<T>,
        mut outputs: [&mut [T]; M],
        formula: &dyn Formula<T, M>,
    ) {
        let columns = self.grid.x().len();
        for i in [0, columns - 1] {
            let derivatives = wind.map(|field| {
                let mut along = [T::zero()];
                self.vector_derivative.apply(&field[j * columns..], i, &mut along);
                [along[0], self.rows[j].first_derivative.apply(j, |row| field[row * columns + i])]
            });
            let VelocityGradient { u_x, u_y, v_x, v_y } =
                centred.gradient(wind.map(|field| field[j * columns + i]), derivatives);
            let outputs = outputs.each_mut().map(|output| &mut output[i..]);
            formula.of_gradients([&[u_x], &[u_y], &[v_x], &[v_y]], outputs);
        }
        let [south, north] = centred.rows.map(|row| row * columns + 1);
        let starts = [j * columns + 1, j * columns, j * columns + 2, south, north];
        let runs = std::array::from_fn(|n| &wind[n / 5][starts[n % 5]..][..columns - 2]);
        formula.of_wind(centred, runs, outputs.map(|output| &mut output[1..]));
    }

    fn centred<T: Real>(&self, j: usize) -> Option<Centred<T>> {
        let row = &self.rows[j];
        let [west, east] = self.vector_derivative.three_point_weights()?;
        let [south, north] = row.first_derivative.taps[..].try_into().ok()?;
        (self.map.is_none() && !self.grid.is_pole(j)).then(|| Centred {
            rows: [south.0, north.0],
            weights: [west, east, south.1, north.1].map(T::of),
            x_per_metre: T::of(row.x_per_metre),
            metric: T::of(row.metric),
        })
    }
}

/// The differences of one row.
#[derive(Clone, Copy)]
pub(super) struct Centred<T> {
    /// The two neighbouring rows that the stencil reads.
    rows: [usize; 2],
    /// The weights of the western and eastern neighbours, and then of the two rows.
    weights: [T; 4],
    x_per_metre: T,
    metric: T,
}

impl<T: Real> Centred<T> {
    /// The derivatives per unit of `x` and per metre of `y`.
    #[inline(always)]
    fn derivatives(&self, centre: T, neighbours: [T; 4]) -> [T; 2] {
        let term = |n: usize| self.weights[n] * (neighbours[n] - centre);
        [term(0) + term(1), term(2) + term(3)]
    }

    #[inline(always)]
    fn gradient(
        &self,
        [u, v]: [T; 2],
        [[u_x, u_y], [v_x, v_y]]: [[T; 2]; 2],
    ) -> VelocityGradient<T> {
        let (u_x, v_x) = (self.x_per_metre * u_x, self.x_per_metre * v_x);
        VelocityGradient { u_x: u_x - self.metric * v, u_y, v_x: v_x + self.metric * u, v_y }
    }
}
