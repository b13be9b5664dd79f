//! The quasi-geostrophic (QG) and the semi-geostrophic (SG) equations of the channel: Spensberger (2014), equations B.24 to B.46.
//!
//! The geostrophic wind (B.24) and the buoyancy (B.16) are the components of one vector, `∇φ = (f₀ v_g, −f₀ u_g, b)`. The
//! geostrophic momentum equation (B.42) and the thermodynamic equation (B.27, B.40) are then one equation, B.46:
//!
//! ```math
//! ∇\frac{∂φ}{∂t} + \mathsf{L} \mathbf{u}_a = \mathbf{R}, \qquad \mathbf{R} = −\mathbf{v}^* \cdot ∇(∇φ) + (f_0 F_y, −f_0 F_x, J)
//! ```
//!
//! The whole wind is `v* + u_a`. The part `v* = γ k×∇φ` balances the pressure gradient with the local `f`, which takes the β effect
//! out of the paper's vector `B`. Continuity (B.17) removes the unknown `u_a`, and leaves an elliptic equation for the tendency:
//!
//! ```math
//! ∇ \cdot \left(ρ_0 \mathsf{L}^{-1} ∇\frac{∂φ}{∂t}\right) = ∇ \cdot (ρ_0 \mathsf{L}^{-1} \mathbf{R}) + ∇ \cdot (ρ_0 \mathbf{v}^*)
//! ```
//!
//! It replaces B.31, B.39, B.41 and B.53. In QG it is the height tendency equation, a form of the conservation of potential
//! vorticity. `docs/theory/channel.md` derives it, and [`kernels::balanced`](crate::channel::kernels::balanced) is its fast form.

use eady_grid::staggered::{Corner, Position};
use ndarray::Array3;

use super::advection::advection_of_gradient;
use super::gradient::Vector3;
use super::stability_matrix::{Matrix, hessian};
use crate::ModelError;
use crate::c_grid::plain::budget::TermsByVariable;
use crate::c_grid::plain::cells::Cells;
use crate::c_grid::plain::forcing::Forcings;
use crate::c_grid::plain::operators::{Scalar, Staggered, mean_x, mean_y, per};
use crate::c_grid::plain::vector::{Vector, divergence};
use crate::c_grid::state::{State, Variable};
use crate::channel::basic::Basic;
use crate::channel::slab_ocean::SeaSurface;
use crate::terms::Terms;

#[derive(Clone, Copy)]
pub(crate) enum Balance {
    QuasiGeostrophic,
    /// With the margin by which regularization keeps `L` positive definite, if it is on.
    SemiGeostrophic {
        margin: Option<f64>,
    },
}

/// A state with the model's settings, as fields.
pub(crate) struct BalancedFlow<'a> {
    cells: &'a Cells<'a>,
    forcings: &'a Forcings<'a>,
    balance: Balance,
    /// The geopotential `φ = p′/ρ₀` of the basic flow, and the perturbation from it.
    basic: Scalar,
    perturbation: Scalar,
    /// `α` of the deformation `(−αx, αy)` with which the cells move, in s⁻¹.
    strain_rate: f64,
}

impl BalancedFlow<'_> {
    // ANCHOR: tendency
    /// The right side of the tendency equation, term by term: `∇·(ρ₀ L⁻¹ R) + ∇·(ρ₀ v*)`.
    fn tendency_equation(&self, sea: Option<&SeaSurface<'_>>) -> Result<Terms<Scalar>, ModelError> {
        let cells = self.cells;
        let l_inverse = self.stability_matrix().inverse(cells);
        let divergence_driven_by = |r: &Vector3| l_inverse.mass_flux(cells, r).divergence(cells);
        let geostrophic =
            self.geostrophic_mass_flux(&cells.sample(|_| 1.0 / cells.mesh.f0), &self.phi());
        let beta_effect = (cells.mesh.beta != 0.0).then(|| divergence(&self.beta_mass_flux()));
        Ok(self
            .forcing_vector(sea)?
            .map(divergence_driven_by)
            .with_optional("planetary vorticity advection", beta_effect)
            // The geostrophic wind has no divergence, except where the ground or a wall stops it.
            // This gives B.23.
            .with("flow against terrain and walls", divergence(&geostrophic)))
    }

    /// `R`: the right side of B.46, with the geostrophic advection moved there.
    fn forcing_vector(&self, sea: Option<&SeaSurface<'_>>) -> Result<Terms<Vector3>, ModelError> {
        let cells = self.cells;
        let advection = advection_of_gradient(cells, &self.phi())?;
        let gamma = Vector { x: 1.0 / self.balancing_f(), y: 1.0 / self.balancing_f() };
        let perturbation = Vector3::gradient(cells, &self.perturbation);

        // B.42, for (f₀ v_g, −f₀ u_g). Its divergence is f₀ times the vorticity equation, B.28.
        let momentum = Terms::new()
            .with("vorticity advection", -gamma * advection.horizontal)
            .with_optional("strain", (self.strain_rate != 0.0).then(|| self.strain(&perturbation)))
            .and(self.forcings.of_momentum(&perturbation.horizontal));
        // B.27 and B.40, for b.
        let heat = Terms::new()
            .with("temperature advection", -advection.vertical / self.balancing_f())
            .and(self.forcings.of_buoyancy(&perturbation.vertical))
            .with_optional("surface heat flux", sea.map(SeaSurface::heating_of_air));
        Ok(Vector3::join(cells, &momentum, &heat))
    }
    // ANCHOR_END: tendency

    // ANCHOR: matrix
    /// `L` of B.46. It is `diag(f₀², f₀², N²)` in QG, and the Hessian of `φ` plus
    /// `diag(f₀ f, f₀ f, N²)` in SG.
    fn stability_matrix(&self) -> Matrix {
        let cells = self.cells;
        let inertial_stability = cells.mesh.f0 * self.balancing_f();
        let static_stability = cells.by_layer(|layer| layer.stability);
        let at_rest = Matrix::diagonal(inertial_stability, static_stability);
        let Balance::SemiGeostrophic { margin } = self.balance else { return at_rest };

        // The paper leaves ∂b/∂z out of L₃₃. Without it, potential vorticity is not conserved.
        let l = hessian(cells, &Vector3::gradient(cells, &self.phi())).plus_diagonal(&at_rest);
        match margin {
            Some(margin) => l.regularized(&at_rest, margin),
            None => l,
        }
    }
    // ANCHOR_END: matrix

    /// `ρ₀ (v* − v_g)`. In SG `γ = 1/f`. QG expands that to `1/f₀ − βy/f₀²`, and takes the basic flow to be geostrophic.
    fn beta_mass_flux(&self) -> Vector {
        let f0 = self.cells.mesh.f0;
        match self.balance {
            Balance::QuasiGeostrophic => {
                let beta_y = self.cells.coriolis_parameter() - f0;
                self.geostrophic_mass_flux(&(-beta_y / (f0 * f0)), &self.perturbation)
            }
            Balance::SemiGeostrophic { .. } => {
                self.geostrophic_mass_flux(&(1.0 / self.balancing_f() - 1.0 / f0), &self.phi())
            }
        }
    }

    /// `ρ₀ γ k×∇φ`, which is B.24 if `γ = 1/f₀`. It is formed at the corners, so none of it enters the ground.
    fn geostrophic_mass_flux(&self, gamma: &Staggered<Corner>, phi: &Scalar) -> Vector {
        let weight = gamma * &self.cells.corner_mass;
        let gradient = self.cells.gradient(phi);
        Vector {
            x: -mean_y(&(&weight * mean_x(&gradient.y))),
            y: mean_x(&(&weight * mean_y(&gradient.x))),
        }
    }

    /// The deformation changes `∇φ` twice: it strains the wind, and it moves the cells.
    fn strain(&self, gradient: &Vector3) -> Vector {
        let Vector { x: phi_x, y: phi_y } = &gradient.horizontal;
        Vector { x: -2.0 * self.strain_rate * phi_x, y: 2.0 * self.strain_rate * phi_y }
    }

    /// The Coriolis parameter with which the advecting wind balances `∇φ`: `f₀` in QG, and the local `f` in SG.
    fn balancing_f<P: Position>(&self) -> Staggered<P> {
        match self.balance {
            Balance::QuasiGeostrophic => self.cells.sample(|_| self.cells.mesh.f0),
            Balance::SemiGeostrophic { .. } => self.cells.coriolis_parameter_within(),
        }
    }

    /// The whole geopotential.
    fn phi(&self) -> Scalar {
        &self.basic + &self.perturbation
    }
}

impl<'a> BalancedFlow<'a> {
    pub fn new(
        forcings: &'a Forcings<'a>,
        basic: &Basic,
        balance: Balance,
        strain_rate: f64,
        state: &State,
    ) -> Self {
        let cells = forcings.cells;
        // Like the basic flow, the perturbation is extrapolated linearly beyond a wall.
        let perturbation =
            cells.continued(&cells.read(&state.blocks[0]), |wall, inner| 2.0 * wall - inner);
        let basic = cells.read_profile(&basic.geopotential);
        Self { cells, forcings, balance, basic, perturbation, strain_rate }
    }

    /// The terms of `∂φ/∂t`, and those of a slab ocean. `invert` solves `∇·(ρ₀ L⁻¹ ∇χ) = source` for `χ`.
    pub fn terms(
        &self,
        state: &State,
        mut invert: impl FnMut(&Array3<f64>) -> Result<Array3<f64>, ModelError>,
    ) -> Result<TermsByVariable, ModelError> {
        let cells = self.cells;
        let buoyancy = Vector3::gradient(cells, &self.perturbation).vertical;
        let sea = SeaSurface::of(self.forcings, state, &buoyancy);
        let sources = self.tendency_equation(sea.as_ref())?;
        let tendencies = sources.try_map(|source| invert(&cells.values(source)))?;
        let terms = TermsByVariable::default().with_values(Variable::Geopotential, tendencies);
        let Some(sea) = sea else { return Ok(terms) };

        let gradient = cells.gradient(&self.phi());
        let u_g = -per(mean_y(&gradient.y), &mean_y(&cells.is_open.y)) / cells.mesh.f0;
        let v_g = per(mean_x(&gradient.x), &mean_x(&cells.is_open.x)) / cells.mesh.f0;
        Ok(terms.with_scalar(cells, Variable::SeaTemperature, &sea.heat_equation([u_g, v_g])))
    }
}
