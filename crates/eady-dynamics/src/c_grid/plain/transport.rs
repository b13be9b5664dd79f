//! Advection and the Coriolis force of the primitive equations, in the differences that conserve energy.
//!
//! Advection is `m v·∇q`, with each product taken on a face of the cell round `q` and then averaged. By continuity this equals the
//! flux form `∇·(m v q)` of Orlanski and Gross (1994), equations A21 to A23.

use eady_grid::staggered::{Corner, XFace};

use super::cells::Cells;
use super::operators::{
    Neighbours, Scalar, Staggered, d_dx, d_dy, difference_on_interfaces, mean_on_levels, mean_x,
    mean_y, per,
};
use super::vector::Vector;

/// The mass that crosses the faces of the cells.
pub(crate) struct MassFlux {
    /// `m v`, in kg m⁻¹ s⁻¹.
    pub horizontal: Vector,
    /// `ρ₀ w` through the interfaces, in kg m⁻² s⁻¹.
    pub vertical: Scalar,
}

/// `m v·∇q`, from the mass fluxes half a cell away from `q`.
fn along_levels<P: Neighbours>(
    eastward: &Staggered<P::AlongX>,
    northward: &Staggered<P::AlongY>,
    q: &Staggered<P>,
) -> Staggered<P> {
    mean_x(&(eastward * d_dx(q))) + mean_y(&(northward * d_dy(q)))
}

/// `m w ∂q/∂z`.
fn through_levels<P: Neighbours>(upward: &Staggered<P>, q: &Staggered<P>) -> Staggered<P> {
    mean_on_levels(&(upward * difference_on_interfaces(q)))
}

impl Cells<'_> {
    // ANCHOR: momentum_operators
    /// `(v·∇)v`.
    pub fn horizontal_momentum_advection(&self, flux: &MassFlux, wind: &Vector) -> Vector {
        let Vector { x: eastward, y: northward } = &flux.horizontal;
        let x = along_levels(&mean_x(eastward), &mean_x(northward), &wind.x);
        let y = along_levels(&mean_y(eastward), &mean_y(northward), &wind.y);
        Vector { x, y }.per(&self.face_mass)
    }

    /// `w ∂v/∂z`.
    pub fn vertical_momentum_advection(&self, flux: &MassFlux, wind: &Vector) -> Vector {
        let x = through_levels(&mean_x(&flux.vertical), &wind.x);
        let y = through_levels(&mean_y(&flux.vertical), &wind.y);
        Vector { x, y }.per(&self.face_mass)
    }

    /// `f k×v = (−f v, f u)`. Both components meet at the corners, so that the force does no work.
    pub fn f_k_cross(&self, wind: &Vector) -> Vector {
        let f_m = self.coriolis_parameter::<Corner>() * &self.corner_mass;
        let width = self.row_width::<XFace>();
        let x = -&width * mean_y(&(&f_m * mean_x(&wind.y)));
        let y = mean_x(&(&f_m * mean_y(&(&width * &wind.x))));
        Vector { x, y }.per(&self.face_mass)
    }
    // ANCHOR_END: momentum_operators

    /// `v·∇q`.
    pub fn horizontal_advection(&self, flux: &MassFlux, q: &Scalar) -> Scalar {
        per(along_levels(&flux.horizontal.x, &flux.horizontal.y, q), &self.mass)
    }

    /// `w ∂q/∂z`.
    pub fn vertical_advection(&self, flux: &MassFlux, q: &Scalar) -> Scalar {
        per(through_levels(&flux.vertical, q), &self.mass)
    }
}
