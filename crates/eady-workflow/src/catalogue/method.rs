//! The calculus that the setting `method` chooses.

use std::ops::Range;
use std::sync::Arc;

use eady_grid::{
    Calculus, Field, FiniteDifference, Grid, GridError, Order, Real, Surface, VelocityGradient,
    Visit,
};
use eady_spectral::{FourierSeries, Harmonics};
use ndarray::{ArrayRef, ArrayView2, Dimension};

use super::declaration::Declaration;
use crate::settings::Settings;

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Method {
    Centred,
    FourthOrder,
    Spectral,
}

impl Method {
    pub fn of(declaration: &Declaration, settings: &Settings, region: &Grid) -> Self {
        let suits_harmonics =
            || settings.is_given("truncation") || Harmonics::with_truncation(region, 1).is_ok();
        match settings.text("method") {
            Some("fourth-order") => Self::FourthOrder,
            Some("spectral") => Self::Spectral,
            None if declaration.prefers_harmonics && suits_harmonics() => Self::Spectral,
            _ => Self::Centred,
        }
    }
}

/// This [`Calculus`] uses finite differences, spherical harmonics or Fourier series, as the setting `method` selects.
/// Any function of `eady-diagnostics` accepts it.
#[derive(Debug, Clone)]
pub struct AnyCalculus(Any);

#[derive(Debug, Clone)]
enum Any {
    Differences(Arc<FiniteDifference>),
    Harmonics(Harmonics),
    Fourier(FourierSeries),
}

impl AnyCalculus {
    pub(super) fn new(
        grid: &Grid,
        method: Method,
        truncation: Option<usize>,
    ) -> Result<Self, GridError> {
        if method == Method::Spectral {
            grid.check_unprojected("the spectral method")?;
        }
        let any = match (method, truncation) {
            (Method::Centred, _) => {
                FiniteDifference::new(grid, Order::Second).map(Arc::new).map(Any::Differences)
            }
            (Method::FourthOrder, _) => {
                FiniteDifference::new(grid, Order::Fourth).map(Arc::new).map(Any::Differences)
            }
            (Method::Spectral, Some(truncation)) => {
                Harmonics::with_truncation(grid, truncation).map(Any::Harmonics)
            }
            (Method::Spectral, None) if grid.surface() == Surface::Plane => {
                FourierSeries::new(grid).map(Any::Fourier)
            }
            (Method::Spectral, None) => Harmonics::new(grid).map(Any::Harmonics),
        };
        any.map(Self)
    }

    pub(crate) fn harmonics(&self) -> Option<&Harmonics> {
        match &self.0 {
            Any::Harmonics(harmonics) => Some(harmonics),
            _ => None,
        }
    }
}

macro_rules! on_each {
    ($any:expr, |$calculus:ident| $body:expr) => {
        match &$any.0 {
            Any::Differences($calculus) => $body,
            Any::Harmonics($calculus) => $body,
            Any::Fourier($calculus) => $body,
        }
    };
}

impl Calculus for AnyCalculus {
    fn grid(&self) -> &Grid {
        on_each!(self, |calculus| calculus.grid())
    }

    fn is_local(&self) -> bool {
        on_each!(self, |calculus| calculus.is_local())
    }

    fn visit_gradient<T: Real>(
        &self,
        scalar: ArrayView2<'_, T>,
        rows: Range<usize>,
        visit: Visit<'_, T, 2>,
    ) -> Result<(), GridError> {
        on_each!(self, |calculus| calculus.visit_gradient(scalar, rows, visit))
    }

    fn visit_velocity_gradient<T: Real>(
        &self,
        vector: [ArrayView2<'_, T>; 2],
        rows: Range<usize>,
        visit: Visit<'_, T, 4>,
    ) -> Result<(), GridError> {
        on_each!(self, |calculus| calculus.visit_velocity_gradient(vector, rows, visit))
    }

    fn map_velocity_gradient_into<T: Real, D: Dimension, const M: usize>(
        &self,
        u: &impl Field<T, D>,
        v: &impl Field<T, D>,
        outputs: [&mut ArrayRef<T, D>; M],
        formula: impl Fn(VelocityGradient<T>) -> [T; M] + Sync,
    ) -> Result<(), GridError> {
        on_each!(self, |calculus| calculus.map_velocity_gradient_into(u, v, outputs, formula))
    }

    fn visit_laplacian<T: Real>(
        &self,
        scalar: ArrayView2<'_, T>,
        rows: Range<usize>,
        visit: Visit<'_, T, 1>,
    ) -> Result<(), GridError> {
        on_each!(self, |calculus| calculus.visit_laplacian(scalar, rows, visit))
    }
}
