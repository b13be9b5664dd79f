//! The public face that all solvers share.

use eady_grid::GridError;
use ndarray::{ArrayBase, ArrayRef, Axis, Dimension, Ix3, RawData};

use crate::driver::Driver;

impl Driver {
    pub fn shape<D: Dimension>(&self) -> D {
        let mut shape = D::zeros(self.rank);
        shape.slice_mut().copy_from_slice(&self.layout().mesh.shape[3 - self.rank..]);
        shape
    }

    pub fn check_shape<D: Dimension>(&self, array: &ArrayRef<f64, D>) -> Result<(), GridError> {
        let expected = &self.layout().mesh.shape[3 - self.rank..];
        let misfit =
            || GridError::Shape { expected: expected.to_vec(), found: array.shape().to_vec() };
        (array.shape() == expected).then_some(()).ok_or_else(misfit)
    }
}

pub(crate) fn on_three_axes<S: RawData, D: Dimension>(array: ArrayBase<S, D>) -> ArrayBase<S, Ix3> {
    let padded = (array.ndim()..3).fold(array.into_dyn(), |array, _| array.insert_axis(Axis(0)));
    padded.into_dimensionality().expect("an equation has at most three axes")
}

/// Implements the traits for a solver whose only field has the methods `driver`, `apply` and `solve`.
macro_rules! solver_interface {
    ($solver:ident, $scratch:ident) => {
        const _: () = {
            use ndarray::{ArrayRef, Dim, Dimension};
            use $crate::interface::on_three_axes;
            use $crate::{LinearOperator, SideValues, SolveError, SolveReport, Solver};

            impl<const N: usize> $solver<N>
            where
                Dim<[usize; N]>: Dimension,
            {
                /// Solves as [`solve_into`](Solver::solve_into) does, with the boundary values `g` of some sides given
                /// by `sides`.
                ///
                /// # Errors
                ///
                /// Fails as [`solve_into`](Solver::solve_into) does. It also fails if values are given for a periodic
                /// axis, do not fit their side, or are not finite.
                pub fn solve_with_sides(
                    &self,
                    rhs: &ArrayRef<f64, Dim<[usize; N]>>,
                    sides: &SideValues<'_, N>,
                    solution: &mut ArrayRef<f64, Dim<[usize; N]>>,
                    scratch: &mut $scratch,
                ) -> Result<SolveReport, SolveError> {
                    self.0.driver().check_shape(rhs).and(self.0.driver().check_shape(solution))?;
                    let rhs = on_three_axes(rhs.view());
                    let solution = on_three_axes(solution.view_mut());
                    self.0
                        .solve($crate::driver::Request { rhs, sides: &sides.0, solution }, scratch)
                }
            }

            impl<const N: usize> LinearOperator<Dim<[usize; N]>> for $solver<N>
            where
                Dim<[usize; N]>: Dimension,
            {
                fn shape(&self) -> Dim<[usize; N]> {
                    self.0.driver().shape()
                }

                /// Evaluates the left side of the equation, with zero boundary values on the walls. The result is zero
                /// at fixed and blocked points.
                fn apply_into(
                    &self,
                    input: &ArrayRef<f64, Dim<[usize; N]>>,
                    output: &mut ArrayRef<f64, Dim<[usize; N]>>,
                ) -> Result<(), SolveError> {
                    self.0.driver().check_shape(input).and(self.0.driver().check_shape(output))?;
                    self.0.apply(on_three_axes(input.view()), on_three_axes(output.view_mut()));
                    Ok(())
                }
            }

            impl<const N: usize> Solver<Dim<[usize; N]>> for $solver<N>
            where
                Dim<[usize; N]>: Dimension,
            {
                type Scratch = $scratch;

                fn scratch(&self) -> $scratch {
                    $scratch::default()
                }

                fn solve_into(
                    &self,
                    rhs: &ArrayRef<f64, Dim<[usize; N]>>,
                    solution: &mut ArrayRef<f64, Dim<[usize; N]>>,
                    scratch: &mut $scratch,
                ) -> Result<SolveReport, SolveError> {
                    self.solve_with_sides(rhs, &SideValues::new(), solution, scratch)
                }
            }
        };
    };
}
pub(crate) use solver_interface;
