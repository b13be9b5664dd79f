//! The working memory of the cycles.

use super::transfer::{Expanded, Spare};
use crate::layout::{Buffer, Scalar};

#[derive(Debug, Clone, Default)]
pub(super) struct Work<T: Scalar> {
    pub fields: Vec<Fields<T>>,
    pub tasks: Vec<Task<T>>,
}

impl<T: Scalar> Work<T> {
    pub fn rhs(&self) -> &[T] {
        &self.fields[0].rhs
    }

    pub fn rhs_mut(&mut self) -> &mut [T] {
        &mut self.fields[0].rhs
    }

    pub fn solution(&self) -> &[T] {
        &self.fields[0].solution
    }
}

#[derive(Debug, Clone, Default)]
pub(super) struct Fields<T: Scalar> {
    pub rhs: Buffer<T>,
    pub smoothed: Buffer<T>,
    pub solution: Buffer<T>,
    /// The solution of an earlier visit.
    pub earlier: Buffer<T>,
}

/// The working memory of one thread.
#[derive(Debug, Clone, Default)]
pub(super) struct Task<T: Scalar> {
    pub rings: Buffer<T>,
    pub between: Buffer<T>,
    pub spare: Spare<T>,
    pub expanded: Expanded<T>,
    pub plane: PlaneWork<T>,
}

/// The workspace of the cycles within a slab, which is needed only if planes are relaxed.
pub(super) type PlaneWork<T> = Option<Box<Work<T>>>;
