#![doc = include_str!("../README.md")]

mod coefficient;
mod conjugate_gradients;
mod direct;
mod discretization;
mod driver;
mod equation;
mod fourth_order;
mod interface;
mod kernels;
mod layout;
mod lines;
mod mesh;
mod multigrid;
mod network;
mod null_space;
mod options;
mod relaxation;
mod sides;
mod stencil;

pub use coefficient::Coefficient;
pub use direct::{Direct, DirectScratch};
pub use eady_grid as grid;
pub use eady_grid::{Axis, LinearOperator, SolveError, SolveReport, Solver};
pub use equation::Equation;
pub use fourth_order::{FourthOrder, FourthOrderScratch};
pub use multigrid::{Multigrid, MultigridScratch};
pub use ndarray;
pub use options::{Acceleration, Cycle, Options, Smoother};
pub use relaxation::{Relaxation, RelaxationScratch};
pub use sides::{End, Side, SideValues};

/// What the eady models share with the solvers. Not a public interface: it may change in any release.
#[doc(hidden)]
pub mod internal {
    pub use crate::conjugate_gradients::{DefiniteSystem, Step, conjugate_gradients};
    pub use crate::multigrid::plain_and_streamed_cycles;
}
