#![doc = include_str!("../README.md")]

mod direct;
mod driver;
mod equation;
mod lines;
mod multigrid;
mod network;
mod vectors;

pub use direct::{Direct, DirectScratch};
pub use driver::Options;
pub use eady_grid::{Axis, LinearOperator, SolveError, SolveReport, Solver};
pub use equation::{Equation, Side};
pub use multigrid::{Multigrid, MultigridScratch};
