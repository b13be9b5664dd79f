//! The two-level model as steppers see it.

use eady_grid::{Grid, GridError};
use ndarray::{Array2, Array3};

use super::TwoLevelBuilder;
use super::channel::Channel;
use super::discretization::{Coefficients, Discretization, add_stretching};
use super::periodic::Periodic;
use crate::quasi_geostrophic::{Process, Rates, check_shape};
use crate::{Model, ModelError};

/// The two-level quasi-geostrophic model, whose equations are in [the module's documentation](super).
///
/// The model holds working memory, so even its diagnostics take `&mut self`.
#[doc(alias = "Phillips model", alias = "two-layer model")]
#[derive(Debug, Clone)]
pub struct TwoLevel {
    pub(super) grid: Grid,
    /// The grid of the middle level, which lies between the two.
    pub(super) middle: Grid,
    pub(super) coefficients: Coefficients,
    /// The thickness `ψ₁ − ψ₃` of a temperature perturbation of 1 K.
    pub(super) thickness_per_kelvin: f64,
    /// `ω` for a unit adiabatic rate of change of `ψ₁ − ψ₃`.
    pub(super) omega_per_thickness_rate: f64,
    pub(super) processes: Vec<Process>,
    /// The heating, as a rate of change of `ψ₁ − ψ₃`.
    pub(super) thickness_source: Option<Array2<f64>>,
    pub(super) scheme: Scheme,
}

#[derive(Debug, Clone)]
pub(super) enum Scheme {
    Periodic(Box<Periodic>),
    Channel(Box<Channel>),
}

impl Scheme {
    pub(super) fn get(&mut self) -> &mut dyn Discretization {
        match self {
            Self::Periodic(scheme) => scheme.as_mut(),
            Self::Channel(scheme) => scheme.as_mut(),
        }
    }
}

impl TwoLevel {
    /// Starts building a model on a periodic or channel f-plane or beta-plane.
    pub fn builder(grid: &Grid) -> TwoLevelBuilder {
        TwoLevelBuilder::new(grid)
    }

    /// Returns the grid, whose levels are the pressures of the model's two levels.
    pub fn grid(&self) -> &Grid {
        &self.grid
    }

    /// Returns the basic state, with no perturbation.
    pub fn undisturbed(&self) -> Array3<f64> {
        Array3::zeros(self.shape())
    }

    pub(super) fn shape(&self) -> [usize; 3] {
        [2, self.grid.y().len(), self.grid.x().len()]
    }

    pub(super) fn check(&self, state: &Array3<f64>) -> Result<(), GridError> {
        check_shape(&self.shape(), state.shape())
    }

    pub(super) fn evaluate(
        &mut self,
        rates: Rates,
        q: &Array3<f64>,
        tendency: &mut Array3<f64>,
    ) -> Result<(), ModelError> {
        self.check(q)?;
        self.check(tendency)?;
        if !tendency.is_standard_layout() {
            *tendency = self.undisturbed();
        }
        self.scheme.get().tendency(rates, q, tendency)?;
        if let Some(source) = self.thickness_source.as_ref().filter(|_| rates.heating) {
            add_stretching(&self.coefficients, &source.view(), tendency);
        }
        Ok(())
    }
}

/// The terms are `advection`, followed by `drag`, `hyperdiffusion` and `heating` if they are set.
impl Model for TwoLevel {
    type State = Array3<f64>;

    fn term_count(&self) -> usize {
        self.processes.len()
    }

    fn term_name(&self, index: usize) -> Option<&str> {
        self.processes.get(index).copied().map(Process::name)
    }

    fn add_term(
        &mut self,
        index: usize,
        _time: f64,
        q: &Array3<f64>,
        tendency: &mut Array3<f64>,
    ) -> Result<(), ModelError> {
        self.check(tendency)?;
        let mut term = self.undisturbed();
        self.evaluate(Rates::of(self.processes.get(index).copied().as_slice()), q, &mut term)?;
        *tendency += &term;
        Ok(())
    }

    fn tendency(
        &mut self,
        _time: f64,
        q: &Array3<f64>,
        tendency: &mut Array3<f64>,
    ) -> Result<(), ModelError> {
        self.evaluate(Rates::of(&self.processes), q, tendency)
    }
}
