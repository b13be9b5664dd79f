//! Friction, diffusion and heating.
//!
//! They act on three fields. In the primitive equations these are `u`, `v` and `b`. In QG and SG
//! they are the components of the gradient of the geopotential, `(f₀ v_g, −f₀ u_g, b)`.

use eady_grid::GridError;
use eady_grid::internal::{finite, non_negative};

use super::block::{Block, Point};
use super::kernels::diffusion::Diffusion;
use super::kernels::support::Support;
use super::mesh::{ACROSS, Layer, Mesh, X, Y, Z};
use super::ocean::{Ocean, SlabOcean};
use super::process::{HEAT, Process};
use super::settings::Settings;
use crate::ModelError;

#[derive(Debug, Clone)]
pub(crate) struct Forcing {
    pub processes: Vec<Process>,
    pub ocean: Option<Ocean>,
    /// The place of the buoyancy: the centres in the primitive equations, and the interfaces in QG
    /// and SG.
    pub heat_place: usize,
    /// An upper bound on the sum of all linear damping rates, in s⁻¹.
    fastest_rate: f64,
    /// The rates at which processes damp each field.
    pub rates: Vec<(Process, [Option<Block>; 3])>,
    /// Where each of those rates is not zero.
    pub supports: Vec<[Option<Support>; 3]>,
    /// The prescribed heating as a tendency of buoyancy, in m s⁻³.
    pub heating: Option<Block>,
    /// The part of it with which the model was built.
    pub built_heating: Option<Block>,
    pub diffusion: Diffusion,
}

impl Forcing {
    /// Checks and tabulates the forcing of a model whose buoyancy lies at the `heat_place` of each
    /// cell.
    pub fn new(
        settings: &Settings<'_>,
        ocean: Option<&SlabOcean<'_>>,
        mesh: &Mesh,
        heat_place: usize,
    ) -> Result<Self, ModelError> {
        let places = [X, Y, heat_place];
        let table = |field: usize,
                     name,
                     check: fn(&'static str, f64) -> Result<f64, GridError>,
                     value: &dyn Fn(usize, Point) -> f64| {
            let place = places[field];
            let block = Block::table(mesh.shape, |p| {
                if mesh.is_open(place, p) { value(place, p) } else { 0.0 }
            });
            block.data.iter().try_for_each(|&value| check(name, value).map(drop))?;
            Ok::<_, GridError>(block)
        };
        let damping = |process, name, fields: &[usize], rate: &dyn Fn(usize, Point) -> f64| {
            let mut rates = [None, None, None];
            for &field in fields {
                rates[field] = Some(table(field, name, non_negative, rate)?);
            }
            Ok::<_, GridError>((process, rates))
        };

        let mut rates = Vec::new();
        let [friction, depth] = settings.friction;
        if non_negative("the rate of friction", friction)? > 0.0 {
            non_negative("the depth of friction", depth.clamp(f64::MIN, f64::MAX))?;
            // The rate is scaled by the fraction of a face's open height that lies within the
            // friction layer.
            let rate = |place: usize, p: Point| {
                let ground = 0.5
                    * (mesh.ground[mesh.column(p)] + mesh.ground[mesh.column(p + ACROSS[place])]);
                let Layer { thickness, centre, .. } = *mesh.layer(p.k);
                let open = match settings.follows_terrain {
                    true => {
                        mesh.lifted(place, p, centre + thickness) - mesh.lifted(place, p, centre)
                    }
                    false => mesh.open_fraction[place].get(p) * thickness,
                };
                let bottom = mesh.lifted(place, p, mesh.layer(p.k).top()) - open;
                friction * ((ground + depth - bottom) / open).clamp(0.0, 1.0)
            };
            rates.push(damping(Process::Friction, "the rate of friction", &[X, Y], &rate)?);
        }
        if non_negative("the rate of relaxation", settings.relaxation)? > 0.0 {
            rates.push(damping(
                Process::Relaxation,
                "the rate of relaxation",
                &[HEAT],
                &|_, _| settings.relaxation,
            )?);
        }
        if let Some(sponge) = &settings.sponge {
            let rate = |place, p| sponge(mesh.position(place, p));
            rates.push(damping(Process::Sponge, "the rate of the sponge", &[X, Y, HEAT], &rate)?);
        }
        let per_kelvin = settings.buoyancy_per_kelvin()?;
        let heating = settings.heating.as_ref().map(|heating| {
            table(HEAT, "the heating", finite, &|place, p| {
                per_kelvin * heating(mesh.position(place, p))
            })
        });
        let ocean =
            ocean.map(|ocean| Ocean::new(ocean, mesh, places[HEAT], per_kelvin)).transpose()?;
        if places[HEAT] == Z
            && mesh.shape.nz == 1
            && (heating.is_some() || settings.relaxation > 0.0)
        {
            return Err(ModelError::Setting(
                "one balanced layer has no temperature to heat or to relax".to_owned(),
            ));
        }
        let diffusion = Diffusion::new(settings, mesh, places)?;

        let mut processes = vec![Process::Dynamics];
        processes.extend(rates.iter().map(|(process, _)| *process));
        let others = [
            (Process::Viscosity, diffusion.has_viscosity()),
            (Process::Hyperdiffusion, diffusion.has_hyperviscosity()),
            (Process::Heating, heating.is_some()),
            (Process::SurfaceFlux, ocean.is_some()),
            (Process::OceanTransport, ocean.as_ref().is_some_and(Ocean::has_transport)),
        ];
        processes
            .extend(others.into_iter().filter(|(_, is_set)| *is_set).map(|(process, _)| process));
        let largest = |block: &Block| block.data.iter().copied().fold(0.0, f64::max);
        let rate_of = |field: usize| {
            rates.iter().filter_map(|(_, rates)| rates[field].as_ref()).map(largest).sum::<f64>()
        };
        let heating = heating.transpose()?;
        Ok(Self {
            processes,
            fastest_rate: rate_of(X)
                .max(rate_of(HEAT) + ocean.as_ref().map_or(0.0, Ocean::exchange_rate)),
            ocean,
            heat_place,
            supports: rates
                .iter()
                .map(|(_, rates)| rates.each_ref().map(|rate| rate.as_ref().map(Support::of)))
                .collect(),
            rates,
            built_heating: heating.clone(),
            heating,
            diffusion,
        })
    }

    /// Returns the damping rate of the shortest wave, in s⁻¹. `eigenvalue` is that wave's
    /// eigenvalue of `−∇²`.
    pub fn fastest_damping(&self, steps: [f64; 2], eigenvalue: f64) -> f64 {
        self.fastest_rate + self.diffusion.rate(steps, eigenvalue)
    }
}
