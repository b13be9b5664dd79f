//! The types that diagnostics return.

use eady_grid::{OwnedField, VectorField};
use ndarray::Ix3;

use crate::DiagnosticError;

/// The field that a diagnostic returns, or the reason why it cannot be computed.
pub type FieldResult<T, D> = Result<OwnedField<T, D>, DiagnosticError>;

/// The vector field that a diagnostic returns, or the reason why it cannot be computed.
pub type VectorResult<T, D> = Result<VectorField<T, D>, DiagnosticError>;

/// A field on levels, in double precision.
pub(crate) type Volume = OwnedField<f64, Ix3>;
