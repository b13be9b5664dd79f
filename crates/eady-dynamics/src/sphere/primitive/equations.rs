//! The primitive equations on the sphere, on levels of `σ = p/p_s`: Frisius et al. (1998), equations 1 to 8.
//!
//! ```math
//! \begin{aligned}
//! \frac{∂\mathbf{v}}{∂t} &= −η \mathbf{k} × \mathbf{v} − \dot σ \frac{∂\mathbf{v}}{∂σ} − R T ∇\ln p_s − ∇\left(\frac{\mathbf{v} \cdot \mathbf{v}}{2} + Φ\right) && \text{momentum; its curl is 1, its divergence 2} \\
//! \frac{∂T}{∂t} &= −\mathbf{v} \cdot ∇T − \dot σ \frac{∂T}{∂σ} + \frac{R T}{c_p} \frac{ω}{p} && \text{thermodynamic equation, 3} \\
//! \frac{∂ \ln p_s}{∂t} &= −\hat{\mathbf{v}} \cdot ∇\ln p_s − \hat D && \text{continuity, 4}
//! \end{aligned}
//! ```
//!
//! Here `η = ζ + f` is the absolute vorticity, `D` the divergence, and a hat the mean over a column. Products are formed on the
//! Gaussian grid, and each term is then projected onto the harmonics. [`forcing`](super::forcing) adds friction, cooling and
//! diffusion. `docs/theory/primitive-equations.md` derives the equations, and [`kernels`](super::kernels) is their fast form.

use eady_grid::VectorField;
use eady_spectral::Coefficients;

use super::snapshot::{Snapshot, Volume};
use crate::ModelError;
use crate::terms::Terms;

type Vector = VectorField<f64, ndarray::Ix3>;

impl Snapshot<'_> {
    // ANCHOR: momentum
    /// The accelerations that stand in the bracket of equations 1 and 2, with the minus sign before
    /// it.
    fn momentum_equation(&self) -> Terms<Vector> {
        let Self { wind, vorticity, temperature, log_pressure_gradient, .. } = self;
        let f = self.coriolis_parameter();
        let r_t = self.planet().gas_constant() * temperature;
        let sigma_dot = self.sigma_dot();
        let minus_k_cross_v = |eta: &Volume| Vector::from([eta * &wind.y, -(eta * &wind.x)]);
        let advection = |q: &Volume| -self.vertical_advection(&sigma_dot, q);
        let pressure_force = |gradient: &Volume| -(&r_t * gradient);
        Terms::new()
            .with("relative vorticity flux", minus_k_cross_v(vorticity))
            .with("Coriolis", minus_k_cross_v(&f))
            .with("vertical advection", [&wind.x, &wind.y].map(advection).into())
            .with(
                "surface pressure gradient",
                [&log_pressure_gradient.x, &log_pressure_gradient.y].map(pressure_force).into(),
            )
    }

    /// The vorticity equation, 1: the curl of the momentum equation. The two fluxes of vorticity
    /// hold its advection and stretching, vertical advection includes the tilting term, and the
    /// surface pressure gradient gives the solenoidal term.
    pub fn vorticity_equation(&self) -> Result<Terms<Coefficients>, ModelError> {
        self.momentum_equation().try_map(|acceleration| self.curl(acceleration))
    }

    /// The divergence equation, 2. It has two more terms, which are gradients and so have no curl.
    pub fn divergence_equation(&self) -> Result<Terms<Coefficients>, ModelError> {
        let kinetic_energy = 0.5 * dot(&self.wind, &self.wind);
        Ok(self
            .momentum_equation()
            .try_map(|acceleration| self.divergence_of(acceleration))?
            .with("kinetic energy gradient", self.laplacian(&-kinetic_energy)?)
            .with("geopotential gradient", self.laplacian(&-self.geopotential())?))
    }
    // ANCHOR_END: momentum

    // ANCHOR: thermodynamic
    /// The thermodynamic equation, 3.
    pub fn thermodynamic_equation(&self) -> Result<Terms<Coefficients>, ModelError> {
        let Self { wind, temperature, temperature_gradient, .. } = self;
        let kappa = self.planet().kappa();
        Terms::new()
            .with("horizontal advection", -dot(wind, temperature_gradient))
            .with("vertical advection", -self.vertical_advection(&self.sigma_dot(), temperature))
            .with("adiabatic warming", kappa * temperature * self.omega_over_pressure())
            .try_map(|term| self.project(term))
    }

    /// The surface pressure equation, 4: continuity, summed over a column.
    pub fn surface_pressure_equation(&self) -> Result<Terms<Coefficients>, ModelError> {
        Terms::new()
            .with("horizontal advection", -dot(&self.wind, &self.log_pressure_gradient))
            .with("mass convergence", -&self.divergence)
            .try_map(|term| self.project_column_mean(term))
    }
    // ANCHOR_END: thermodynamic

    // ANCHOR: diagnostic
    /// `C = D + v·∇ln p_s = ∇·(p_s v)/p_s`, the divergence of the mass in a layer.
    fn mass_divergence(&self) -> Volume {
        &self.divergence + dot(&self.wind, &self.log_pressure_gradient)
    }

    /// `σ̇ = −∫ (C − Ĉ) dσ`, from the top down to the lower edge of each layer: equation 6.
    fn sigma_dot(&self) -> Volume {
        let c = self.mass_divergence();
        -self.integral_to_lower_edge(&(&c - self.column_mean(&c)))
    }

    /// `ω/p = v·∇ln p_s − (1/σ) ∫ C dσ`, from the top down to each level: equation 7, with `σ̇`
    /// from equation 6.
    fn omega_over_pressure(&self) -> Volume {
        dot(&self.wind, &self.log_pressure_gradient) - self.mean_above(&self.mass_divergence())
    }

    /// `Φ = Φ_s + ∫ R T d ln σ`, from each level down to the ground: hydrostatic balance, equation
    /// 8.
    fn geopotential(&self) -> Volume {
        let r_t = self.planet().gas_constant() * &self.temperature;
        &self.surface_geopotential + self.log_sigma_integral_to_ground(&r_t)
    }
    // ANCHOR_END: diagnostic
}

fn dot(a: &Vector, b: &Vector) -> Volume {
    &a.x * &b.x + &a.y * &b.y
}
