//! The nonlinear two-level quasi-geostrophic model.
//!
//! Levels 1 (upper) and 3 (lower) carry uniform winds `U_n` and departures `ψ_n` from them. The
//! state is the potential vorticity of the departures, in s⁻¹, as an array `[level, y, x]`:
//!
//! ```text
//! q₁ = ∇²ψ₁ − F₁ (ψ₁ − ψ₃)        ∂q_n/∂t = −J(ψ_n − U_n y, q_n + Q_n y) + forcing
//! q₃ = ∇²ψ₃ + F₃ (ψ₁ − ψ₃)        Q₁ = β + F₁ (U₁ − U₃),   Q₃ = β − F₃ (U₁ − U₃)
//! ```
//!
//! A doubly periodic grid is solved with Fourier series, free of aliasing. A channel is solved with
//! Arakawa's Jacobian, at second order; nothing flows through its walls, and the zonal-mean wind
//! along them keeps its value.
//!
//! Phillips (1954), Tellus 6, 273–286; van Delden (2016), *Atmospheric Dynamics*, section 9.6.
//! See `docs/theory/two-level.md`.

mod builder;
mod channel;
mod fields;
mod fourier;
mod growth;
mod periodic;
mod time_step;

use eady_grid::{Grid, GridError};
use ndarray::{Array2, Array3, Axis};

pub use self::builder::{Stratification, TwoLevelBuilder};
use self::channel::Channel;
pub use self::fields::Energy;
pub use self::growth::{GrowthSample, Wave};
use self::periodic::Periodic;
use crate::{Model, ModelError};

/// The model of [this module](self). It holds working memory, so even its diagnostics take `&mut`.
#[derive(Debug, Clone)]
pub struct TwoLevel {
    grid: Grid,
    /// The grid of the level between the two.
    middle: Grid,
    coefficients: Coefficients,
    /// `ψ₁ − ψ₃` of a temperature departure of 1 K.
    thickness_per_kelvin: f64,
    /// `ω` for a unit adiabatic rate of change of `ψ₁ − ψ₃`.
    omega_per_thickness_rate: f64,
    processes: Vec<Process>,
    /// The heating, as a rate of change of `ψ₁ − ψ₃`.
    thickness_source: Option<Array2<f64>>,
    scheme: Scheme,
}

/// `F_n`, `U_n` and `Q_n`, upper level first.
#[derive(Debug, Clone, Copy)]
struct Coefficients {
    coupling: [f64; 2],
    winds: [f64; 2],
    pv_gradients: [f64; 2],
}

impl Coefficients {
    /// Each layer's share of the mass.
    fn shares(&self) -> [f64; 2] {
        let [upper, lower] = self.coupling;
        [lower / (upper + lower), upper / (upper + lower)]
    }
}

#[derive(Debug, Clone, Copy, PartialEq)]
enum Process {
    Advection,
    Drag(f64),
    Hyperdiffusion(f64),
    Heating,
}

/// The terms that a scheme sums in one pass.
#[derive(Debug, Clone, Copy, Default)]
struct Rates {
    advection: bool,
    drag: f64,
    hyperviscosity: f64,
    heating: bool,
}

impl Rates {
    fn of(processes: &[Process]) -> Self {
        processes.iter().fold(Self::default(), |rates, process| match *process {
            Process::Advection => Self { advection: true, ..rates },
            Process::Drag(drag) => Self { drag, ..rates },
            Process::Hyperdiffusion(hyperviscosity) => Self { hyperviscosity, ..rates },
            Process::Heating => Self { heating: true, ..rates },
        })
    }
}

#[derive(Debug, Clone)]
enum Scheme {
    Periodic(Box<Periodic>),
    Channel(Box<Channel>),
}

/// What the model asks of a discretization. All arrays have the shape of the state.
trait Discretization {
    /// Overwrites `tendency` with advection, drag and hyperdiffusion.
    fn tendency(
        &mut self,
        rates: Rates,
        q: &Array3<f64>,
        tendency: &mut Array3<f64>,
    ) -> Result<(), ModelError>;

    fn streamfunction(&mut self, q: &Array3<f64>) -> Result<Array3<f64>, ModelError>;

    fn laplacian(&mut self, psi: &Array3<f64>) -> Result<Array3<f64>, ModelError>;

    /// `(−∂ψ/∂y, ∂ψ/∂x)`.
    fn wind(&mut self, psi: &Array3<f64>) -> Result<[Array3<f64>; 2], ModelError>;

    /// `J(ψ₃ − U₃ y, ψ₁ − U₁ y)`, which is also the advection of their difference by their mean.
    fn cross_advection(&mut self, psi: &Array3<f64>) -> Result<Array2<f64>, ModelError>;

    /// The part of a field that the scheme can carry.
    fn resolved_part(&mut self, field: Array3<f64>) -> Array3<f64>;

    fn resolved_layer(&mut self, layer: &Array2<f64>) -> Array2<f64> {
        let twice =
            Array3::from_shape_fn([2, layer.nrows(), layer.ncols()], |(_, j, i)| layer[[j, i]]);
        self.resolved_part(twice).index_axis_move(Axis(0), 0)
    }
}

impl Scheme {
    fn get(&mut self) -> &mut dyn Discretization {
        match self {
            Self::Periodic(scheme) => scheme.as_mut(),
            Self::Channel(scheme) => scheme.as_mut(),
        }
    }
}

impl TwoLevel {
    /// Starts the settings of a model on a periodic or channel f- or beta-plane.
    pub fn builder(grid: &Grid) -> TwoLevelBuilder {
        TwoLevelBuilder::new(grid)
    }

    /// The grid, with the pressures of the two levels.
    pub fn grid(&self) -> &Grid {
        &self.grid
    }

    /// The basic state, with no departure.
    pub fn undisturbed(&self) -> Array3<f64> {
        Array3::zeros(self.shape())
    }

    fn shape(&self) -> [usize; 3] {
        [2, self.grid.y().len(), self.grid.x().len()]
    }

    fn check(&self, state: &Array3<f64>) -> Result<(), GridError> {
        if state.shape() == self.shape() {
            return Ok(());
        }
        Err(GridError::Shape { expected: self.shape().to_vec(), found: state.shape().to_vec() })
    }

    fn evaluate(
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

/// Adds the potential vorticity `(−F₁, F₃) × thickness` of a thickness `ψ₁ − ψ₃`.
fn add_stretching(
    coefficients: &Coefficients,
    thickness: &ndarray::ArrayView2<'_, f64>,
    q: &mut Array3<f64>,
) {
    q.index_axis_mut(Axis(0), 0).scaled_add(-coefficients.coupling[0], thickness);
    q.index_axis_mut(Axis(0), 1).scaled_add(coefficients.coupling[1], thickness);
}

/// Adds `slope × (y − y_c)` to each level.
fn add_slopes(y: &eady_grid::Axis, slopes: [f64; 2], field: &mut Array3<f64>) {
    let centre = 0.5 * (y.points()[0] + y.points()[y.len() - 1]);
    for (mut level, slope) in field.outer_iter_mut().zip(slopes) {
        level.outer_iter_mut().zip(y.points()).for_each(|(mut row, y)| row += slope * (y - centre));
    }
}

fn levels(field: &Array3<f64>) -> [ndarray::ArrayView2<'_, f64>; 2] {
    [0, 1].map(|level| field.index_axis(Axis(0), level))
}

/// The terms are `advection`, then those of `drag`, `hyperdiffusion` and `heating` that are set.
impl Model for TwoLevel {
    type State = Array3<f64>;

    fn term_count(&self) -> usize {
        self.processes.len()
    }

    fn term_name(&self, index: usize) -> Option<&str> {
        self.processes.get(index).map(|process| match process {
            Process::Advection => "advection",
            Process::Drag(_) => "drag",
            Process::Hyperdiffusion(_) => "hyperdiffusion",
            Process::Heating => "heating",
        })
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
