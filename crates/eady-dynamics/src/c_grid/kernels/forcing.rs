//! Adds the forcing to one row of a tendency.

use std::ops::Range;

use crate::c_grid::block::{Block, Point, each};
use crate::c_grid::forcing::Forcing;
use crate::c_grid::mesh::Mesh;
use crate::c_grid::process::{Forced, HEAT, Process};

impl Forcing {
    pub fn diffuses(&self, terms: Range<usize>) -> bool {
        self.processes[terms]
            .iter()
            .any(|process| matches!(process, Process::Viscosity | Process::Hyperdiffusion))
    }

    /// Computes the surface heat flux and the Laplacians that [`add`](Self::add) needs.
    pub fn prepare(
        &mut self,
        mesh: &Mesh,
        terms: Range<usize>,
        forced: Forced<'_>,
        sea: Option<&Block>,
    ) {
        if let Some((ocean, sea)) = self.ocean.as_mut().zip(sea) {
            ocean.exchange(mesh, forced, sea);
        }
        if self.diffuses(terms) {
            self.diffusion.prepare(mesh, forced);
        }
    }

    /// Adds the tendency that `processes` give to one row of one field.
    pub fn add(
        &self,
        mesh: &Mesh,
        processes: &[Process],
        forced: Forced<'_>,
        field: usize,
        p: Point,
        tendency: &mut [f64],
    ) {
        for ((process, rates), supports) in self.rates.iter().zip(&self.supports) {
            let damping = rates[field].as_ref().zip(supports[field].as_ref());
            let Some((rate, support)) = damping.filter(|_| processes.contains(process)) else {
                continue;
            };
            let basic = forced.basic[field].get(p);
            for run in support.runs(p) {
                each!(
                    sum = tendency[run.clone()]; rate = rate.at(p)[run.clone()], value = forced.fields[field].at(p)[run]
                    => *sum -= rate * (value - basic)
                );
            }
        }
        for process in processes {
            match (process, &self.heating, &self.ocean) {
                (Process::Viscosity, ..) if field != HEAT => {
                    self.diffusion.add_viscous(field, p, tendency)
                }
                (Process::Hyperdiffusion, ..) => {
                    self.diffusion.add_hyperviscous(mesh, forced, field, p, tendency)
                }
                (Process::Heating, Some(heating), _) if field == HEAT => {
                    each!(sum = tendency; heating = heating.at(p) => *sum += heating);
                }
                (Process::SurfaceFlux, _, Some(ocean)) if field == HEAT => {
                    ocean.add_heating(p, tendency)
                }
                _ => {}
            }
        }
    }
}
