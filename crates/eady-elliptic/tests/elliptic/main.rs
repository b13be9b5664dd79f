//! The solvers from the outside.

mod exact;
mod failures;
mod properties;
mod robustness;

use ndarray::{Array, ArrayRef, Dimension, ShapeBuilder};

fn largest<D: Dimension>(values: &ArrayRef<f64, D>) -> f64 {
    values.fold(0.0, |max, value| if value.is_nan() { f64::INFINITY } else { value.abs().max(max) })
}

fn noise<S: ShapeBuilder>(shape: S, seed: u32) -> Array<f64, S::Dim> {
    let mut count = f64::from(seed % 1000);
    Array::from_shape_simple_fn(shape, || {
        count += 1.0;
        (1e4 * count.sin()).sin()
    })
}

fn steps(first: f64, step: f64, count: usize) -> Vec<f64> {
    (0..count).map(|i| first + step * i as f64).collect()
}
