//! The floating-point types a field may hold.

use std::fmt::{Debug, Display};
use std::ops::{AddAssign, MulAssign, SubAssign};

/// The type of a field's values, which is `f32` or `f64`. The trait is sealed, so other crates cannot implement it.
pub trait Real:
    num_traits::Float
    + AddAssign
    + SubAssign
    + MulAssign
    + Debug
    + Display
    + Send
    + Sync
    + 'static
    + Sealed
{
    /// Rounds `value` to this type.
    fn of(value: f64) -> Self;
    /// Converts the value to double precision.
    fn widen(self) -> f64;
}

pub trait Sealed {}

impl Sealed for f32 {}
impl Sealed for f64 {}

impl Real for f32 {
    #[inline(always)]
    fn of(value: f64) -> Self {
        value as f32
    }

    #[inline(always)]
    fn widen(self) -> f64 {
        f64::from(self)
    }
}

impl Real for f64 {
    #[inline(always)]
    fn of(value: f64) -> Self {
        value
    }

    #[inline(always)]
    fn widen(self) -> f64 {
        self
    }
}
