//! The named terms of the plain equations: their sum against the fused kernels, and each alone against an exact solution.

mod balanced;
mod primitive;
mod sphere;
mod sums;

use ndarray::{ArrayRef, Dimension};

use crate::largest;

fn named<'a, S>(terms: &'a [(String, S)], name: &str) -> &'a S {
    let found = terms.iter().find(|(own, _)| own == name);
    &found.unwrap_or_else(|| panic!("there is no term {name:?}")).1
}

/// The largest difference, over the largest exact value.
fn relative_error<D: Dimension>(found: &ArrayRef<f64, D>, exact: &ArrayRef<f64, D>) -> f64 {
    assert!(found.iter().all(|value| value.is_finite()));
    largest(&(found - exact)) / largest(exact)
}
