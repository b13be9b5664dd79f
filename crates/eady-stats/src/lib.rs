#![cfg_attr(feature = "eof", doc = include_str!("../README.md"))]
#![cfg_attr(
    not(feature = "eof"),
    doc = "Filters, spectra, composites and running moments on plain arrays."
)]

mod climatology;
mod composite;
mod contrast;
#[cfg(feature = "eof")]
mod eof;
mod error;
mod filter;
mod hilbert;
mod jackknife;
mod mean;
mod moments;
mod red_noise;
mod regression;
mod resumable;
mod sampling;
mod significance;
mod spectrum;
mod trend;

pub use climatology::{Climatology, LeapDay, detrend};
pub use composite::{Composite, find_events, lag_composite};
pub use contrast::{Contrast, RunningComposite};
#[cfg(feature = "eof")]
pub use eady_linalg::{LinalgError, Scalar};
#[cfg(feature = "eof")]
pub use eof::{
    CoupledModes, EofAnalysis, Eofs, Gaps, MaximumCovariance, Oscillation, Rotated, Scaling, Stack,
    project,
};
pub use error::StatsError;
pub use filter::{Band, Filter, FilterStream};
pub use hilbert::{Hilbert, Padding};
pub use jackknife::Jackknife;
pub use mean::RunningMean;
pub use moments::{Accumulator, Covariances, RunningMoments};
pub use ndarray;
pub use num_complex::Complex64;
pub use regression::{Regression, RunningRegression};
pub use resumable::Resumable;
pub use sampling::Sampling;
pub use significance::significant;
pub use spectrum::{Spectrum, lag_one_correlation};
pub use trend::{RunningTrend, Trend};

/// What the other eady crates use. It is not a public interface.
#[doc(hidden)]
pub mod internal {
    pub use crate::filter::samples::weighted_sums;
}
