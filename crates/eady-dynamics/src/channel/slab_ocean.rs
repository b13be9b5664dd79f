//! The heat budget of the slab ocean, in plain form. [`SlabOcean`](super::SlabOcean) states its equations.

use crate::c_grid::block::{Block, Point};
use crate::c_grid::ocean::Ocean;
use crate::c_grid::plain::cells::Cells;
use crate::c_grid::plain::forcing::Forcings;
use crate::c_grid::plain::operators::{Scalar, on_lowest_level};
use crate::c_grid::state::{State, Variable};
use crate::terms::Terms;

pub(crate) struct SeaSurface<'a> {
    cells: &'a Cells<'a>,
    ocean: &'a Ocean,
    temperature: &'a Block,
    /// `Q = ρ₀ c_p C (T_s − T_air)`, in W m⁻².
    heat_flux: Scalar,
}

impl<'a> SeaSurface<'a> {
    /// Returns the sea under air with this buoyancy perturbation, or `None` if the model has no
    /// ocean.
    pub fn of(forcings: &Forcings<'a>, state: &'a State, buoyancy: &Scalar) -> Option<Self> {
        let cells = forcings.cells;
        let ocean = forcings.forcing.ocean.as_ref()?;
        let temperature = state.block(Variable::SeaTemperature)?;
        let sea: Scalar = cells.read(temperature);
        let air = on_lowest_level(buoyancy) / ocean.buoyancy_per_kelvin;
        let heat_flux = ocean.air_heat_capacity * cells.read(&ocean.exchange) * (sea - air);
        Some(Self { cells, ocean, temperature, heat_flux })
    }

    /// The tendency of the air's buoyancy, in m s⁻³.
    pub fn heating_of_air(&self) -> Scalar {
        &self.heat_flux * self.cells.sample(|p| self.ocean.uptake[p.k as usize])
    }

    /// `ρ_w c_w h ∂T_s/∂t = −Q + transport`, under a wind `[u, v]` at the centres.
    pub fn heat_equation(&self, wind: [Scalar; 2]) -> Terms<Scalar> {
        let Self { cells, ocean, temperature, heat_flux } = self;
        let mesh = cells.mesh;
        let wind = wind.map(|component| cells.values(&component));
        let wind_at = |p: Point| {
            let [j, i] = mesh.column(p);
            wind.each_ref().map(|component| component[[0, j, i]])
        };
        let transport = ocean.has_transport().then(|| {
            cells.sample_within(|p| ocean.transport(mesh, &wind_at, temperature, p.on_level(0)))
        });
        Terms::new()
            .with("surface heat flux", -heat_flux / ocean.capacity)
            .with_optional("ocean heat transport", transport.map(|gain| gain / ocean.capacity))
    }
}
