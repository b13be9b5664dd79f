//! The barotropic vorticity equation.

use eady_grid::internal::{non_negative, require};
use eady_grid::{Calculus, Grid, OwnedField, Planet, VectorField};
use eady_spectral::internal::Layout;
use eady_spectral::{Coefficients, Harmonics, Scratch, Symmetry, gaussian_grid};
use ndarray::{Array2, Ix3};

use super::{Process, Variable};
use crate::terms::Terms;
use crate::{Implicit, Model, ModelError, StateVector};

/// `∂ζ/∂t = −∇·(v (ζ + f))` for a wind without divergence. Its state is one layer of vorticity, in s⁻¹.
///
/// It is the [`PrimitiveEquations`](super::PrimitiveEquations) with one level and nothing but vorticity. Products are
/// free of aliasing, so it conserves energy, enstrophy and angular momentum but for the time step. Holton and Hakim
/// (2013), *An Introduction to Dynamic Meteorology*, chapter 13.
///
/// ```
/// # use eady_dynamics::{Model, sphere::Barotropic}; use eady_grid::Planet;
/// let mut model = Barotropic::new(10, Planet::EARTH)?;
/// // Any zonal flow is steady.
/// let jet = model.harmonics().analyse(&model.grid().sample(|_, lat| 1e-5 * (3.0 * lat).sin()))?;
/// assert!(model.budget(0.0, &jet)?[0].1.power_spectrum().sum() < 1e-45);
/// # Ok::<(), eady_dynamics::ModelError>(())
/// ```
#[derive(Debug, Clone)]
pub struct Barotropic {
    harmonics: Harmonics,
    /// By degree, and by parity and slot.
    damping: (Vec<f64>, [Vec<f64>; 2]),
    coriolis: Array2<f64>,
    /// `u`, `v` and `ζ`.
    on_grid: [Array2<f64>; 3],
    zeros: Coefficients,
    /// The curl and the divergence of the flux.
    of_flux: [Coefficients; 2],
    scratch: Scratch,
    fastest_wind: f64,
}

impl Barotropic {
    /// Without damping, at a truncation from 1 to 1023.
    pub fn new(truncation: usize, planet: Planet) -> Result<Self, ModelError> {
        require(
            (1..1024).contains(&truncation),
            "the truncation",
            "from 1 to 1023",
            truncation as f64,
        )?;
        let (grid, zeros) = (
            gaussian_grid(truncation)?.with_planet(planet),
            Coefficients::zeros(truncation, 1, Symmetry::None)?,
        );
        Ok(Self {
            harmonics: Harmonics::with_truncation(&grid, truncation)?,
            damping: (
                vec![0.0; truncation + 1],
                [0, 1].map(|_| vec![0.0; Layout::new(truncation).plane()]),
            ),
            coriolis: grid.coriolis(),
            on_grid: [(); 3].map(|()| Array2::zeros(grid.shape())),
            of_flux: [zeros.clone(), zeros.clone()],
            zeros,
            scratch: Scratch::default(),
            fastest_wind: 0.0,
        })
    }

    /// With one more damping: that which a process has for the vorticity at `σ = 1`.
    pub fn with_damping(mut self, process: &dyn Process) -> Result<Self, ModelError> {
        let (top, rates) = (self.harmonics.truncation(), &mut self.damping.0);
        for (degree, rate) in rates.iter_mut().enumerate() {
            *rate += non_negative(
                "a rate of damping",
                process.damping_rate(Variable::Vorticity, 1.0, degree, top),
            )?;
        }
        self.damping.1 =
            [0, 1].map(|parity| Layout::new(top).plane_of(parity, top, |degree, _| rates[degree]));
        Ok(self)
    }

    /// Its Gaussian grid.
    pub fn grid(&self) -> &Grid {
        self.harmonics.grid()
    }

    /// The transform between that grid and its state.
    pub fn harmonics(&self) -> &Harmonics {
        &self.harmonics
    }

    /// The wind of a state, in m s⁻¹.
    pub fn wind(&self, vorticity: &Coefficients) -> Result<VectorField<f64, Ix3>, ModelError> {
        Ok(self.harmonics.synthesize_vector(vorticity, &self.zeros)?)
    }

    /// Its streamfunction `∇⁻²ζ`, in m² s⁻¹.
    pub fn streamfunction(
        &self,
        vorticity: &Coefficients,
    ) -> Result<OwnedField<f64, Ix3>, ModelError> {
        Ok(self.harmonics.synthesize(&self.harmonics.inverse_laplacian(vorticity))?)
    }

    /// The global means of `(u² + v²)/2` in m² s⁻², and of `ζ²/2` in s⁻².
    pub fn energy_and_enstrophy(&self, vorticity: &Coefficients) -> Result<[f64; 2], ModelError> {
        self.check(vorticity)?;
        let (power, area) = (vorticity.power_spectrum(), self.grid().planet().radius().powi(2));
        let energy = power
            .indexed_iter()
            .filter(|((_, n), _)| *n > 0)
            .map(|((_, n), power)| power * area / (n * (n + 1)) as f64);
        Ok([0.5 * energy.sum::<f64>(), 0.5 * power.sum()])
    }

    fn check(&self, state: &Coefficients) -> Result<(), ModelError> {
        let misfit = || ModelError::Setting("the state belongs to another model".to_owned());
        state.has_shape_of(&self.zeros).then_some(()).ok_or_else(misfit)
    }

    /// The rate of damping of each stored number.
    fn rates(&self) -> impl Iterator<Item = &f64> {
        self.damping.1.iter().flat_map(|plane| plane.iter().chain(plane))
    }
}

impl Model for Barotropic {
    type State = Coefficients;

    fn term_count(&self) -> usize {
        1
    }

    fn term_name(&self, index: usize) -> Option<&str> {
        (index == 0).then_some("advection")
    }

    fn add_term(
        &mut self,
        index: usize,
        _time: f64,
        vorticity: &Coefficients,
        tendency: &mut Coefficients,
    ) -> Result<(), ModelError> {
        if index > 0 {
            return Ok(());
        }
        let [u, v, eta] = &mut self.on_grid;
        self.harmonics.synthesize_vector_into(
            [vorticity, &self.zeros],
            [u, v],
            &mut self.scratch,
        )?;
        self.harmonics.synthesize_into(vorticity, eta, &mut self.scratch)?;
        self.fastest_wind =
            u.iter().zip(&*v).fold(0.0, |most, (u, v)| (u * u + v * v).max(most)).sqrt();
        *eta += &self.coriolis;
        *u *= &*eta;
        *v *= &*eta;
        self.harmonics.analyse_vector_into([u, v], self.of_flux.each_mut(), &mut self.scratch)?;
        Ok(tendency.combine(1.0, -1.0, &self.of_flux[1])?)
    }

    fn physical_terms(
        &mut self,
        _time: f64,
        vorticity: &Coefficients,
    ) -> Result<Vec<(String, Coefficients)>, ModelError> {
        self.check(vorticity)?;
        let wind = self.wind(vorticity)?;
        // The wind has no divergence, so −v·∇q = −∇·(v q).
        let advection = |q: &Array2<f64>| {
            let flux = [&wind.x, &wind.y].map(|v| wind.x.grid().field(-&v.values() * q));
            let [eastward, northward] = flux;
            let [_, convergence] = self.harmonics.analyse_vector(&eastward?, &northward?)?;
            Ok::<_, ModelError>(convergence)
        };
        let zeta = self
            .harmonics
            .synthesize(vorticity)?
            .into_values()
            .index_axis_move(ndarray::Axis(0), 0);
        let rates = &self.damping.0;
        let mut damping = vorticity.clone();
        damping.scale_by_degree(|degree| -rates[degree]);
        let terms = Terms::new()
            .with("relative vorticity advection", advection(&zeta)?)
            .with("planetary vorticity advection", advection(&self.coriolis)?)
            .with_optional("damping", rates.iter().any(|rate| *rate > 0.0).then_some(damping));
        Ok(terms.into_vec())
    }

    fn implicit(&mut self) -> Option<&mut dyn Implicit<Coefficients>> {
        if self.damping.0.iter().any(|rate| *rate > 0.0) { Some(self) } else { None }
    }

    fn blown_up_field(&self, vorticity: &Coefficients) -> Option<&'static str> {
        // Ten thousand times the Earth's rotation.
        (!vorticity.is_within(1.0)).then_some("vorticity")
    }

    fn advective_frequency(&self) -> Option<f64> {
        Some(self.fastest_wind * self.harmonics.truncation() as f64 / self.grid().planet().radius())
    }
}

impl Implicit<Coefficients> for Barotropic {
    fn add_applied(
        &mut self,
        factor: f64,
        state: &Coefficients,
        sum: &mut Coefficients,
    ) -> Result<(), ModelError> {
        self.check(state).and(self.check(sum))?;
        sum.raw_mut()
            .iter_mut()
            .zip(state.raw())
            .zip(self.rates())
            .for_each(|((sum, value), rate)| *sum -= factor * rate * value);
        Ok(())
    }

    fn solve(&mut self, factor: f64, state: &mut Coefficients) -> Result<(), ModelError> {
        self.check(state)?;
        state
            .raw_mut()
            .iter_mut()
            .zip(self.rates())
            .for_each(|(value, rate)| *value /= 1.0 + factor * rate);
        Ok(())
    }
}
