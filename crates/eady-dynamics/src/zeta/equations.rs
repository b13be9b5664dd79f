//! The primitive equations on levels that follow the terrain: Orlanski and Gross (1994), equations A1 to A15.
//!
//! ```math
//! \begin{aligned}
//! \frac{∂(m \dot Z)}{∂Z} &= −∇ \cdot (m \mathbf{v}) && \text{continuity, A2} \\
//! \frac{∂\mathbf{v}}{∂t} &= −\mathbf{v} \cdot ∇\mathbf{v} − \dot Z \frac{∂\mathbf{v}}{∂Z} − f \mathbf{k} × \mathbf{v} − ∇φ + b ∇z + μ ∇^2 \mathbf{v}' && \text{momentum, A3} \\
//! \frac{∂φ}{∂Z} &= \frac{∂z}{∂Z} b && \text{hydrostatic balance, A6} \\
//! \frac{∂b}{∂t} &= −\mathbf{v} \cdot ∇b − \dot Z \frac{∂b}{∂Z} + μ ∇^2 b' && \text{thermodynamic equation, A7}
//! \end{aligned}
//! ```
//!
//! The paper's symbols are `m = ρ₀ δ_Z`, `φ = c_p Θ₀ π` and `b = g θ/Θ₀`, and it writes A3 and A7 times `m`, in flux form.
//! Gradients are taken along the levels. A prime marks the perturbation from a steady zonal flow, which is what a state holds.
//! `docs/theory/zeta.md` derives the equations, and [`kernels`](super::kernels) is their fast form.

use super::basic::Basic;
use super::inflow::Inflow;
use crate::ModelError;
use crate::c_grid::mesh::{X, Y};
use crate::c_grid::plain::budget::TermsByVariable;
use crate::c_grid::plain::cells::Cells;
use crate::c_grid::plain::forcing::Forcings;
use crate::c_grid::plain::operators::{Scalar, mean_on_interfaces, sum_from_ground, sum_from_lid};
use crate::c_grid::plain::transport::MassFlux;
use crate::c_grid::plain::vector::{Vector, divergence};
use crate::c_grid::process::HEAT;
use crate::c_grid::state::{State, Variable};
use crate::terms::Terms;

/// A state with the model's settings, as fields.
pub(super) struct TerrainFollowingFlow<'a> {
    cells: &'a Cells<'a>,
    forcings: &'a Forcings<'a>,
    /// `U` at the height of each face, and the perturbation `v′`.
    basic_wind: Vector,
    wind_perturbation: Vector,
    /// The buoyancy of the stratification and of the thermal wind of `U`, and the perturbation `b′`.
    basic_buoyancy: Scalar,
    buoyancy_perturbation: Scalar,
    /// `μ`, in m² s⁻¹, unless it is zero.
    diffusivity: Option<f64>,
}

impl TerrainFollowingFlow<'_> {
    // ANCHOR: momentum
    /// The momentum equation, A3, without the pressure on the lid. This is `G/m` of A10, A21 and
    /// A22.
    fn momentum_equation(&self) -> Terms<Vector> {
        let cells = self.cells;
        let wind = &self.basic_wind + &self.wind_perturbation;
        let flux = self.continuity_equation();
        let b = Vector::on_faces(&self.buoyancy_perturbation);
        let laplacian = || self.forcings.vector_laplacian(&self.wind_perturbation);
        Terms::new()
            .with("horizontal advection", -cells.horizontal_momentum_advection(&flux, &wind))
            .with("vertical advection", -cells.vertical_momentum_advection(&flux, &wind))
            .with("Coriolis", -cells.f_k_cross(&wind))
            .with("pressure gradient", -cells.gradient(&self.hydrostatic_equation()))
            .with("slope of the levels", b * cells.gradient(&self.height()))
            // The basic flow is geostrophic, so its pressure gradient is known without differencing
            // over the slopes.
            .with("basic-state pressure gradient", cells.f_k_cross(&self.basic_wind))
            .with_optional("diffusion", self.diffusivity.map(|mu| mu * laplacian()))
            .and(self.forcings.of_momentum(&self.wind_perturbation))
    }
    // ANCHOR_END: momentum

    // ANCHOR: diagnostic
    /// Continuity, A2 and A20: the mass that crosses the levels, summed from the ground, where it
    /// is zero.
    fn continuity_equation(&self) -> MassFlux {
        let horizontal = self.cells.mass_flux(&(&self.basic_wind + &self.wind_perturbation));
        let vertical = -sum_from_ground(divergence(&horizontal));
        MassFlux { horizontal, vertical }
    }

    /// Hydrostatic balance, A6, A9 and A19: `φ′ = −∫ b′ dz`, from each level up to the lid. A9 has
    /// the wrong sign.
    fn hydrostatic_equation(&self) -> Scalar {
        let dz = self.jacobian() * self.cells.distance_to_next_level();
        -sum_from_lid(mean_on_interfaces(&self.buoyancy_perturbation) * dz)
    }

    /// The height of the levels, A4. Each stays at a fixed fraction of the distance from the ground
    /// `h` to the lid `H`.
    fn height(&self) -> Scalar {
        self.terrain() + self.jacobian() * self.cells.by_layer(|layer| layer.centre)
    }

    /// `(H − h)/H`: the Jacobian `δ_Z = ∂z/∂Z` of A5, over its value above flat ground.
    fn jacobian(&self) -> Scalar {
        1.0 - self.terrain() / self.cells.mesh.depth()
    }
    // ANCHOR_END: diagnostic

    // ANCHOR: thermodynamic
    /// The thermodynamic equation, A7 and A23, times `g/Θ₀`. The buoyancy includes the
    /// stratification.
    fn thermodynamic_equation(&self) -> Terms<Scalar> {
        let cells = self.cells;
        let b = &self.basic_buoyancy + &self.buoyancy_perturbation;
        let flux = self.continuity_equation();
        let laplacian = || self.forcings.laplacian(&self.buoyancy_perturbation);
        Terms::new()
            .with("horizontal advection", -cells.horizontal_advection(&flux, &b))
            .with("vertical advection", -cells.vertical_advection(&flux, &b))
            .with_optional("diffusion", self.diffusivity.map(|mu| mu * laplacian()))
            .and(self.forcings.of_buoyancy(&self.buoyancy_perturbation))
    }
    // ANCHOR_END: thermodynamic

    // ANCHOR: lid
    /// The pressure on the lid, A15: `∇·(M ∇φ_L) = ∇·∫ G dZ`. The kernels reach the same force
    /// through the streamfunction, A14.
    ///
    /// No mass may leave a column (A8). Any divergence that rounding or a user's change creates
    /// decays at `relaxation_rate`.
    fn lid_pressure(&self, g: &Terms<Vector>, relaxation_rate: f64) -> Result<Scalar, ModelError> {
        let cells = self.cells;
        let error = cells.column_divergence(&(&self.basic_wind + &self.wind_perturbation));
        let source = cells.column_divergence_of(g) + relaxation_rate * error;
        cells.solve_for_lid_pressure(&cells.zeros(), &source)
    }
    // ANCHOR_END: lid

    fn terrain(&self) -> Scalar {
        let mesh = self.cells.mesh;
        self.cells.sample(|p| mesh.ground[mesh.column(p)])
    }
}

impl<'a> TerrainFollowingFlow<'a> {
    pub fn new(forcings: &'a Forcings<'a>, basic: &Basic, diffusivity: f64, state: &State) -> Self {
        let cells = forcings.cells;
        let u = cells.sample_within(|p| basic.get(X, p));
        Self {
            cells,
            forcings,
            basic_wind: Vector { x: u, y: cells.sample(|_| 0.0) },
            wind_perturbation: cells.read_wind(&state.blocks[X], &state.blocks[Y]),
            basic_buoyancy: cells.sample_within(|p| basic.get(HEAT, p)),
            buoyancy_perturbation: cells.read(&state.blocks[HEAT]),
            diffusivity: (diffusivity > 0.0).then_some(diffusivity),
        }
    }

    /// The terms of both prognostic equations at `time`, in s, which matters only to a wave in the sponge.
    pub fn terms(
        &self,
        inflow: Option<&Inflow>,
        time: f64,
        relaxation_rate: f64,
    ) -> Result<TermsByVariable, ModelError> {
        let cells = self.cells;
        // The sponge is −r (q′ − wave). Its first part is among the forcing terms, and this is the second.
        let wind_of = |inflow: &Inflow| Vector {
            x: cells.sample_within(|p| inflow.forcing(time, X, p)),
            y: cells.sample_within(|p| inflow.forcing(time, Y, p)),
        };
        let buoyancy_of = |inflow: &Inflow| cells.sample_within(|p| inflow.forcing(time, HEAT, p));
        let g = self.momentum_equation().with_optional("inflow", inflow.map(wind_of));
        let lid_pressure = self.lid_pressure(&g, relaxation_rate)?;
        let momentum = g.with("lid pressure", -cells.gradient(&lid_pressure));
        let heat = self.thermodynamic_equation().with_optional("inflow", inflow.map(buoyancy_of));
        Ok(TermsByVariable::default().with_momentum(cells, &momentum).with_scalar(
            cells,
            Variable::Buoyancy,
            &heat,
        ))
    }
}
