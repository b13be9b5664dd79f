//! The barotropic vorticity equation.

use eady_grid::internal::{non_negative, require};
use eady_grid::{Calculus, Grid, OwnedField, Planet, VectorField};
use eady_spectral::internal::Layout;
use eady_spectral::{Coefficients, Harmonics, Scratch, Symmetry, gaussian_grid};
use ndarray::{Array2, Ix3};

use super::{Process, Variable};
use crate::terms::Terms;
use crate::{Implicit, Model, ModelError, StateVector};

/// The barotropic vorticity equation on the sphere, for a non-divergent wind.
///
/// ```math
/// \frac{∂ζ}{∂t} = −∇ \cdot \left( (ζ + f) \, \mathbf{v} \right)
/// ```
///
/// The state is one layer of relative vorticity, in s⁻¹. The model is the
/// [`PrimitiveEquations`](super::PrimitiveEquations) reduced to one level and to vorticity alone. Products are free of
/// aliasing, so energy, enstrophy and angular momentum are conserved apart from the error of the time scheme. See
/// Holton and Hakim (2013), *An Introduction to Dynamic Meteorology*, chapter 13.
///
/// ```
/// # use eady_dynamics::{Model, sphere::Barotropic}; use eady_grid::Planet;
/// let mut model = Barotropic::new(10, Planet::EARTH)?;
/// // Any zonal flow is steady.
/// let jet = model.harmonics().analyse(&model.grid().sample(|_, lat| 1e-5 * (3.0 * lat).sin()))?;
/// assert!(model.budget(0.0, &jet)?[0].1.power_spectrum().sum() < 1e-45);
/// # Ok::<(), eady_dynamics::ModelError>(())
/// ```
#[doc(alias = "barotropic vorticity equation", alias = "BVE")]
#[derive(Debug, Clone)]
pub struct Barotropic {
    harmonics: Harmonics,
    /// The damping rates by degree, and the same rates laid out by parity and slot like the coefficients.
    damping: (Vec<f64>, [Vec<f64>; 2]),
    coriolis: Array2<f64>,
    /// Working memory for `u`, `v` and `ζ` on the grid.
    on_grid: [Array2<f64>; 3],
    zeros: Coefficients,
    /// The curl and the divergence of the flux of absolute vorticity.
    of_flux: [Coefficients; 2],
    scratch: Scratch,
    fastest_wind: f64,
}

impl Barotropic {
    /// Creates the model at a triangular truncation, without damping.
    ///
    /// # Errors
    ///
    /// Fails unless the truncation is from 1 to 1023.
    pub fn new(truncation: usize, planet: Planet) -> Result<Self, ModelError> {
        require(
            (1..1024).contains(&truncation),
            "the truncation",
            "from 1 to 1023",
            truncation as f64,
        )?;
        let grid = gaussian_grid(truncation)?.with_planet(planet);
        let zeros = Coefficients::zeros(truncation, 1, Symmetry::None)?;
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

    /// Adds the damping that `process` applies to the vorticity at `σ = 1`.
    ///
    /// # Errors
    ///
    /// Fails if a damping rate of the process is negative or not finite.
    pub fn with_damping(mut self, process: &dyn Process) -> Result<Self, ModelError> {
        let top = self.harmonics.truncation();
        let rates = &mut self.damping.0;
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

    /// Returns the model's Gaussian grid.
    pub fn grid(&self) -> &Grid {
        self.harmonics.grid()
    }

    /// Returns the spectral transform between the grid and the state.
    pub fn harmonics(&self) -> &Harmonics {
        &self.harmonics
    }

    /// Computes the wind of a state, in m s⁻¹.
    ///
    /// # Errors
    ///
    /// Fails if the coefficients do not fit the model's transform.
    pub fn wind(&self, vorticity: &Coefficients) -> Result<VectorField<f64, Ix3>, ModelError> {
        Ok(self.harmonics.synthesize_vector(vorticity, &self.zeros)?)
    }

    /// Computes the streamfunction `ψ = ∇⁻²ζ` of a state, in m² s⁻¹.
    ///
    /// # Errors
    ///
    /// Fails if the coefficients do not fit the model's transform.
    pub fn streamfunction(
        &self,
        vorticity: &Coefficients,
    ) -> Result<OwnedField<f64, Ix3>, ModelError> {
        Ok(self.harmonics.synthesize(&self.harmonics.inverse_laplacian(vorticity))?)
    }

    /// Computes the global means of the kinetic energy `(u² + v²)/2`, in m² s⁻², and of the enstrophy `ζ²/2`, in s⁻².
    ///
    /// # Errors
    ///
    /// Fails if the state belongs to a model of another shape.
    pub fn energy_and_enstrophy(&self, vorticity: &Coefficients) -> Result<[f64; 2], ModelError> {
        self.check(vorticity)?;
        let power = vorticity.power_spectrum();
        let area = self.grid().planet().radius().powi(2);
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

    /// Iterates over the damping rate of each stored coefficient.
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
        // A vorticity of 1 s⁻¹ is ten thousand times the Earth's rotation rate.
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
