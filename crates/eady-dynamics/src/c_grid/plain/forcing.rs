//! Friction, diffusion and heating. They act on the perturbation from the basic flow.

use eady_grid::staggered::{Centre, Position, XFace, YFace};

use super::cells::Cells;
use super::operators::{Neighbours, Scalar, Staggered, across_x, across_y, d_dx, d_dy, per};
use super::vector::Vector;
use crate::c_grid::block::Block;
use crate::c_grid::forcing::Forcing;
use crate::c_grid::mesh::{CELL, X, Y};
use crate::c_grid::process::{HEAT, Process};
use crate::terms::Terms;

/// The forcing of a model, on its cells.
pub(crate) struct Forcings<'a> {
    pub cells: &'a Cells<'a>,
    pub forcing: &'a Forcing,
}

impl Forcings<'_> {
    /// `F = −r v′ + D ∇²v′ − K ∇⁴v′`. Spensberger (2014), the last two terms of equation B.15, and
    /// a hyperdiffusion.
    pub fn of_momentum(&self, perturbation: &Vector) -> Terms<Vector> {
        let laplacian = |wind: &Vector| self.vector_laplacian(wind);
        let damping = |process| self.momentum_damping_rate(process).map(|r| -r * perturbation);
        Terms::new()
            .with_optional("friction", damping(Process::Friction))
            .with_optional("sponge", damping(Process::Sponge))
            .with_optional("viscosity", self.viscosity().map(|d| d * laplacian(perturbation)))
            .with_optional(
                "hyperdiffusion",
                self.hyperviscosity().map(|k| -k * laplacian(&laplacian(perturbation))),
            )
    }

    /// `J − r b′ − K ∇⁴b′`. The heating `J` is that of equation B.18, times `g/(c_p T₀)`.
    pub fn of_buoyancy(&self, perturbation: &Scalar) -> Terms<Scalar> {
        let laplacian = |b: &Scalar| self.laplacian(b);
        let damping =
            |process| self.damping_rate::<Centre>(process, HEAT).map(|r| -r * perturbation);
        Terms::new()
            .with_optional("relaxation", damping(Process::Relaxation))
            .with_optional("sponge", damping(Process::Sponge))
            .with_optional(
                "hyperdiffusion",
                self.hyperviscosity().map(|k| -k * laplacian(&laplacian(perturbation))),
            )
            .with_optional("heating", self.forcing.heating.as_ref().map(|j| self.cells.read(j)))
    }

    /// `∇²b` along the levels.
    pub fn laplacian(&self, b: &Scalar) -> Scalar {
        self.diffuse(b, self.forcing.heat_place, &self.cells.row_width())
    }

    /// `∇²v` along the levels.
    pub fn vector_laplacian(&self, wind: &Vector) -> Vector {
        let cells = self.cells;
        let x = self.diffuse::<XFace>(&wind.x, X, &cells.row_width());
        let mut y = self.diffuse::<YFace>(&wind.y, Y, &cells.row_spacing);
        if self.forcing.heat_place == CELL {
            // In the primitive equations v vanishes on a wall, half a step from the nearest face.
            let mesh = cells.mesh;
            let walls =
                cells.sample(|p| f64::from(mesh.is_wall(p.j)) + f64::from(mesh.is_wall(p.j + 1)));
            let flux_into_walls = walls * &wind.y * &cells.is_open.y / (0.5 * mesh.steps[Y]);
            y -= flux_into_walls / (mesh.steps[Y] * &cells.row_spacing);
        }
        Vector { x, y }
    }

    /// `∇·(s ∇q)/s`, where `s` is the open fraction. The smaller one of two neighbours limits the flux between them.
    fn diffuse<P: Neighbours>(
        &self,
        q: &Staggered<P>,
        place: usize,
        width: &Staggered<P>,
    ) -> Staggered<P> {
        let open = self.cells.read::<P>(&self.cells.mesh.open_fraction[place]);
        let eastward = across_x(&open, f64::min) * d_dx(q);
        let northward = across_y(&open, f64::min) * d_dy(q);
        per(d_dx(&eastward) + d_dy(&northward) / width, &open)
    }

    fn viscosity(&self) -> Option<f64> {
        let diffusion = &self.forcing.diffusion;
        diffusion.has_viscosity().then_some(diffusion.viscosity)
    }

    fn hyperviscosity(&self) -> Option<f64> {
        let diffusion = &self.forcing.diffusion;
        diffusion.has_hyperviscosity().then(|| diffusion.hyperviscosity(self.cells.mesh.steps))
    }

    fn damping_rate<P: Position>(&self, process: Process, field: usize) -> Option<Staggered<P>> {
        let (_, rates) = self.forcing.rates.iter().find(|(own, _)| *own == process)?;
        rates[field].as_ref().map(|rate: &Block| self.cells.read(rate))
    }

    fn momentum_damping_rate(&self, process: Process) -> Option<Vector> {
        Some(Vector { x: self.damping_rate(process, X)?, y: self.damping_rate(process, Y)? })
    }
}
