//! The hydrostatic, anelastic primitive equations of the channel: Spensberger (2014), equations B.15 to B.22.
//!
//! ```math
//! \begin{aligned}
//! \frac{∂\mathbf{v}}{∂t} &= −\mathbf{v} \cdot ∇\mathbf{v} − w \frac{∂\mathbf{v}}{∂z} − f \mathbf{k} × \mathbf{v} − ∇φ + \mathbf{F} && \text{momentum, B.15} \\
//! \frac{∂φ}{∂z} &= b && \text{hydrostatic balance, B.16} \\
//! \frac{∂(ρ_0 w)}{∂z} &= −∇ \cdot (ρ_0 \mathbf{v}) && \text{continuity, B.17} \\
//! \frac{∂b}{∂t} &= −\mathbf{v} \cdot ∇b − w \frac{∂b}{∂z} − N^2 w + J && \text{thermodynamic equation, B.18} \\
//! \frac{∂p_s}{∂t} &= g (ρ_0 w)_\text{top} && \text{surface pressure under a free lid, B.22}
//! \end{aligned}
//! ```
//!
//! Here `φ = p′/ρ₀`, and the buoyancy is `b = g T′/T₀`. A state holds the perturbation from a steady zonal flow `U(y, z)`.
//! `docs/theory/channel.md` derives the equations, and [`kernels::primitive`](crate::channel::kernels::primitive) is their fast form.

use crate::ModelError;
use crate::c_grid::mesh::{CELL, X, Y};
use crate::c_grid::plain::budget::TermsByVariable;
use crate::c_grid::plain::cells::Cells;
use crate::c_grid::plain::forcing::Forcings;
use crate::c_grid::plain::operators::{
    Scalar, column_sum, mean_on_interfaces, mean_on_levels, mean_x, mean_y, on_lid, per,
    sum_from_ground, sum_from_lid,
};
use crate::c_grid::plain::transport::MassFlux;
use crate::c_grid::plain::vector::{Vector, divergence};
use crate::c_grid::process::HEAT;
use crate::c_grid::state::{State, Variable};
use crate::channel::basic::Basic;
use crate::channel::slab_ocean::SeaSurface;
use crate::terms::Terms;

/// A state with the model's settings, as fields.
pub(crate) struct PrimitiveFlow<'a> {
    cells: &'a Cells<'a>,
    forcings: &'a Forcings<'a>,
    /// `U`, and the perturbation `v′`.
    basic_wind: Vector,
    wind_perturbation: Vector,
    /// The buoyancy in thermal-wind balance with `U`, and the perturbation `b′`.
    basic_buoyancy: Scalar,
    buoyancy_perturbation: Scalar,
    /// `p_s/ρ₀`, which only a free lid has.
    surface_geopotential: Option<Scalar>,
    /// `α` of the deformation `(−αx, αy)` with which the cells move, in s⁻¹.
    strain_rate: f64,
    /// `τ` of the lid, in s.
    lid_response_time: f64,
}

impl PrimitiveFlow<'_> {
    // ANCHOR: momentum
    /// The momentum equation, B.15.
    fn momentum_equation(&self) -> Result<Terms<Vector>, ModelError> {
        let cells = self.cells;
        let wind = self.wind();
        let flux = self.continuity_equation();
        let terms = Terms::new()
            .with("horizontal advection", -cells.horizontal_momentum_advection(&flux, &wind))
            .with("vertical advection", -cells.vertical_momentum_advection(&flux, &wind))
            .with("Coriolis", -cells.f_k_cross(&wind))
            .with("pressure gradient", -cells.gradient(&self.hydrostatic_equation()))
            .with("basic-state pressure gradient", self.basic_pressure_gradient_force())
            .with_optional("strain", (self.strain_rate != 0.0).then(|| self.advection_of_strain()))
            .and(self.forcings.of_momentum(&self.wind_perturbation));
        let lid_pressure = self.lid_pressure(&terms)?;
        Ok(terms.with("lid pressure", -cells.gradient(&lid_pressure)))
    }
    // ANCHOR_END: momentum

    // ANCHOR: diagnostic
    /// Hydrostatic balance, B.16: `φ′ = φ′_top − ∫ b′ dz`, from each level up to the lid.
    fn hydrostatic_equation(&self) -> Scalar {
        let b = &self.buoyancy_perturbation;
        let baroclinic = -sum_from_lid(mean_on_interfaces(b) * self.cells.distance_to_next_level());
        match &self.surface_geopotential {
            // Under a free lid, the pressure at the top follows from that at the ground.
            Some(surface) => baroclinic + surface + column_sum(&(b * self.open_thickness())),
            None => baroclinic,
        }
    }

    /// Continuity, B.17: `ρ₀ w = −∫ ∇·(ρ₀ v) dz`, from the ground up. Closed faces give the
    /// condition B.23 there.
    fn continuity_equation(&self) -> MassFlux {
        let horizontal = self.cells.mass_flux(&self.wind());
        let vertical = -sum_from_ground(divergence(&horizontal));
        MassFlux { horizontal, vertical }
    }
    // ANCHOR_END: diagnostic

    // ANCHOR: thermodynamic
    /// The thermodynamic equation, B.18, times `g/T₀`.
    fn thermodynamic_equation(&self, sea: Option<&SeaSurface<'_>>) -> Terms<Scalar> {
        let cells = self.cells;
        let b = &self.basic_buoyancy + &self.buoyancy_perturbation;
        let flux = self.continuity_equation();
        let n2_dz = cells.by_layer(|layer| layer.face_stability * layer.gap);
        let n2_w = per(mean_on_levels(&(&flux.vertical * n2_dz)), &cells.mass);
        Terms::new()
            .with("horizontal advection", -cells.horizontal_advection(&flux, &b))
            .with("vertical advection", -cells.vertical_advection(&flux, &b))
            .with("adiabatic warming", -n2_w)
            .and(self.forcings.of_buoyancy(&self.buoyancy_perturbation))
            .with_optional("surface heat flux", sea.map(SeaSurface::heating_of_air))
    }
    // ANCHOR_END: thermodynamic

    // ANCHOR: lid
    /// The surface pressure equation of a free lid, B.22, over `ρ₀` at the ground.
    fn surface_pressure_equation(&self) -> Terms<Scalar> {
        let through_lid = on_lid(&self.continuity_equation().vertical);
        Terms::new().with("mass convergence", self.gravity_over_density() * through_lid)
    }

    /// The pressure `π(x, y)` that the lid adds to the other `accelerations`. `D` is the mass that
    /// leaves a column.
    fn lid_pressure(&self, accelerations: &Terms<Vector>) -> Result<Scalar, ModelError> {
        let cells = self.cells;
        let tau = self.lid_response_time;
        let divergence_tendency = cells.column_divergence_of(accelerations);
        if self.surface_geopotential.is_some() {
            // A free lid has π = τ² ∂²φ_s/∂t² = −τ² (g/ρ₀) ∂D/∂t, which slows the external wave.
            let c = 1.0 / (tau * tau * self.gravity_over_density());
            return cells.solve_for_lid_pressure(&c, &divergence_tendency);
        }
        // A rigid lid has ∂D/∂t = −D/τ, so D stays zero. A strain changes D once more, by moving
        // the cells.
        let relaxation = cells.column_divergence(&self.wind()) / tau;
        let moving_cells = cells.column_divergence(&self.advection_of_strain());
        cells.solve_for_lid_pressure(
            &cells.zeros(),
            &(divergence_tendency + relaxation + moving_cells),
        )
    }
    // ANCHOR_END: lid

    /// `v = U + v′`.
    fn wind(&self) -> Vector {
        &self.basic_wind * &self.cells.is_open + &self.wind_perturbation
    }

    /// `−∂φ/∂y = f U` of the basic flow. It balances the Coriolis force on `U` wherever no terrain blocks that wind.
    fn basic_pressure_gradient_force(&self) -> Vector {
        let cells = self.cells;
        let u = cells.between_rows(&self.basic_wind.x);
        Vector { x: 0.0 * &self.basic_wind.x, y: cells.coriolis_parameter() * u } * &cells.is_open
    }

    /// `−(v·∇)(−αx, αy) = (αu, −αv)`.
    fn advection_of_strain(&self) -> Vector {
        let Vector { x: u, y: v } = self.wind();
        Vector { x: self.strain_rate * u, y: -self.strain_rate * v }
    }

    /// The part of each layer's thickness that lies above the ground.
    fn open_thickness(&self) -> Scalar {
        let open_fraction: Scalar = self.cells.read(&self.cells.mesh.open_fraction[CELL]);
        open_fraction * self.cells.by_layer(|layer| layer.thickness)
    }

    /// `g/ρ₀` at the ground, for a flux that is weighted by the width of its row.
    fn gravity_over_density(&self) -> Scalar {
        let mesh = self.cells.mesh;
        let density: Scalar = self.cells.sample(|p| mesh.ground_density[mesh.column(p)]);
        mesh.grid.planet().gravity() / (density * self.cells.row_width())
    }
}

impl<'a> PrimitiveFlow<'a> {
    pub fn new(
        forcings: &'a Forcings<'a>,
        basic: &Basic,
        strain_rate: f64,
        lid_response_time: f64,
        state: &State,
    ) -> Self {
        let cells = forcings.cells;
        let [u, v, b] = &basic.primitive;
        Self {
            cells,
            forcings,
            basic_wind: Vector { x: cells.read_profile(u), y: cells.read_profile(v) },
            wind_perturbation: cells.read_wind(&state.blocks[X], &state.blocks[Y]),
            basic_buoyancy: cells.read_profile(b),
            buoyancy_perturbation: cells.read(&state.blocks[HEAT]),
            surface_geopotential: state
                .block(Variable::SurfaceGeopotential)
                .map(|phi| cells.read(phi)),
            strain_rate,
            lid_response_time,
        }
    }

    /// The terms of all prognostic equations. `state` supplies the temperature of a slab ocean.
    pub fn terms(&self, state: &State) -> Result<TermsByVariable, ModelError> {
        let cells = self.cells;
        let sea = SeaSurface::of(self.forcings, state, &self.buoyancy_perturbation);
        let mut terms = TermsByVariable::default()
            .with_momentum(cells, &self.momentum_equation()?)
            .with_scalar(cells, Variable::Buoyancy, &self.thermodynamic_equation(sea.as_ref()));
        if self.surface_geopotential.is_some() {
            let equation = self.surface_pressure_equation();
            terms = terms.with_scalar(cells, Variable::SurfaceGeopotential, &equation);
        }
        if let Some(sea) = sea {
            let wind = self.wind();
            let off_walls: Scalar = cells.sample(|p| f64::from(!cells.mesh.is_wall(p.j)));
            let equation = sea.heat_equation([mean_x(&wind.x), mean_y(&wind.y) * off_walls]);
            terms = terms.with_scalar(cells, Variable::SeaTemperature, &equation);
        }
        Ok(terms)
    }
}
