//! Preconditioned conjugate gradients for `A x = b`. Hestenes and Stiefel (1952).
//!
//! The recurrence is here. The vectors stay with the system, which lays them out and fuses its passes over them as it
//! likes.

use std::ops::ControlFlow;

/// The scalars of one step along the direction `p`.
#[derive(Debug, Clone, Copy)]
pub struct Step {
    /// The product `r·z` of the residual `r` and its preconditioned form `z`.
    pub product: f64,
    /// The step length `α = r·z / p·Ap`.
    pub length: f64,
}

/// A symmetric, definite system with its preconditioner, its vectors and its rule for stopping.
pub trait DefiniteSystem {
    /// Why the iteration stopped.
    type Outcome;

    /// Finds `z` from `r`, and gives `r·z`.
    fn precondition(&mut self) -> ControlFlow<Self::Outcome, f64>;

    /// Updates the direction, `p = z + β p`. The first direction has no `β`.
    fn conjugate(&mut self, beta: Option<f64>);

    /// Finds `A p`, and gives `p·Ap`.
    fn apply(&mut self) -> f64;

    /// Takes the step, `x += α p` and `r −= α A p`.
    fn advance(&mut self, step: Step) -> ControlFlow<Self::Outcome>;
}

/// Iterates until the system says to stop.
pub fn conjugate_gradients<S: DefiniteSystem>(system: &mut S) -> S::Outcome {
    let mut last_product = None;
    loop {
        let product = match system.precondition() {
            ControlFlow::Continue(product) => product,
            ControlFlow::Break(outcome) => return outcome,
        };
        system.conjugate(last_product.map(|last| product / last));
        let length = product / system.apply();
        if let ControlFlow::Break(outcome) = system.advance(Step { product, length }) {
            return outcome;
        }
        last_product = Some(product);
    }
}
