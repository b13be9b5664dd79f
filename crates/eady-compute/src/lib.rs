#![doc = include_str!("../README.md")]

mod aligned;
mod dispatch;
#[cfg(feature = "pulp")]
mod lanes;
#[cfg(feature = "pulp")]
#[doc(hidden)]
pub mod native;
mod parts;
mod threads;

#[doc(hidden)]
pub use aligned::Aligned;
#[cfg(feature = "pulp")]
#[doc(hidden)]
pub use dispatch::vectorized_by_level;
#[doc(hidden)]
pub use dispatch::{MulAdd, vectorized, vectorized_with_mul_add};
#[cfg(feature = "pulp")]
#[doc(hidden)]
pub use lanes::{Isa, LANES, Lanes, Simd, Vector, once};
#[doc(hidden)]
pub use multiversion::multiversion;
#[doc(hidden)]
pub use parts::{Divisible, Runs, Slices, for_each_part};
#[doc(hidden)]
pub use threads::{for_each_band, for_each_row, share, task_count, worth_threads};
