//! The differences for `(k×∇φ)·∇(∇φ)`, the advection of the geostrophic wind and the buoyancy.
//!
//! Each component is Arakawa's Jacobian `J(φ, ∂φ)` on its own faces. The divergence of that vector is exactly his Jacobian of `φ`
//! and the potential vorticity, so QG conserves energy and enstrophy. Where the nine points of the Jacobian would reach into the
//! ground, upwind differences take its place.

use eady_grid::arakawa_jacobian;
use eady_grid::staggered::{Centre, Position};

use super::gradient::{Vector3, open_interfaces};
use crate::ModelError;
use crate::c_grid::plain::cells::Cells;
use crate::c_grid::plain::operators::{
    Neighbours, Scalar, Staggered, across_x, across_y, d_dx, d_dy, difference_on_interfaces,
    mean_on_interfaces, mean_to, mean_x, mean_y, on_grid, per, pointwise, where_positive,
};
use crate::c_grid::plain::vector::Vector;

/// `(k×∇φ)·∇(∇φ)`, where `phi` is extrapolated linearly beyond a wall.
pub(super) fn advection_of_gradient(
    cells: &Cells<'_>,
    phi: &Scalar,
) -> Result<Vector3, ModelError> {
    let phi_z = difference_on_interfaces(phi) / cells.by_layer(|layer| layer.gap);
    let centred_x = jacobian(cells, &mean_x(phi), &d_dx(phi))?;
    let centred_y = jacobian(cells, &mean_y(phi), &d_dy(phi))?;
    let centred_z = jacobian(cells, &mean_on_interfaces(phi), &phi_z)?;

    let Vector3 { horizontal: gradient, vertical: b } = Vector3::gradient(cells, phi);
    let open = &cells.is_open;
    let phi_y_at_x = per(mean_to(&gradient.y), &mean_to(&open.y));
    let phi_x_at_y = per(mean_to(&gradient.x), &mean_to(&open.x));
    let at_interfaces =
        |q: Scalar, open: Scalar| per(mean_on_interfaces(&q), &mean_on_interfaces(&open));
    let phi_x_at_z = at_interfaces(mean_x(&gradient.x), mean_x(&open.x));
    let phi_y_at_z = at_interfaces(mean_y(&gradient.y), mean_y(&open.y));
    let upwind_x = upwind(cells, [&-phi_y_at_x, &gradient.x], &gradient.x, &open.x);
    let upwind_y = upwind(cells, [&-&gradient.y, &phi_x_at_y], &gradient.y, &open.y);
    let upwind_z = upwind(cells, [&-phi_y_at_z, &phi_x_at_z], &b, &open_interfaces(cells));

    let is_ground: Scalar = cells.sample_within(|p| f64::from(cells.mesh.is_in_ground(p)));
    let near_ground = mean_y(&mean_y(&mean_x(&mean_x(&is_ground))));
    Ok(Vector3 {
        horizontal: Vector {
            x: choose(&mean_x(&near_ground), upwind_x, centred_x),
            y: choose(&mean_y(&near_ground), upwind_y, centred_y),
        },
        vertical: choose(&mean_on_interfaces(&near_ground), upwind_z, centred_z),
    })
}

/// `J(a, b) = a_x b_y − a_y b_x`. A half cell on a wall sums only the two quadrants within it.
fn jacobian<P: Position>(
    cells: &Cells<'_>,
    a: &Staggered<P>,
    b: &Staggered<P>,
) -> Result<Staggered<P>, ModelError> {
    let is_between_rows = P::ON_EDGES[0];
    let unstaggered = |q: &Staggered<P>| {
        let q = if is_between_rows { q.clone() } else { cells.continued(q, |wall, _| wall) };
        on_grid::<Centre>(a.grid(), q.into_values())
    };
    let jacobian =
        on_grid(a.grid(), arakawa_jacobian(&unstaggered(a), &unstaggered(b))?.into_values());
    Ok(if is_between_rows { jacobian } else { jacobian / cells.row_width() })
}

/// `(f₀ v)·∇q`, from the difference on the side that the wind `v` comes from. Nothing comes through a closed face.
fn upwind<P: Neighbours>(
    cells: &Cells<'_>,
    [f_u, f_v]: [&Staggered<P>; 2],
    q: &Staggered<P>,
    is_open: &Staggered<P>,
) -> Staggered<P> {
    let q_x = d_dx(q) * across_x(is_open, f64::min);
    let q_y = d_dy(q) * across_y(is_open, f64::min);
    let is_forward = |f_v: &Staggered<P>| where_positive(&(f_v * cells.mesh.f0));
    let from_west = across_x(&q_x, |west, _| west);
    let from_east = across_x(&q_x, |_, east| east);
    let from_south = across_y(&q_y, |south, _| south);
    let from_north = across_y(&q_y, |_, north| north);
    f_u * choose(&is_forward(f_u), from_west, from_east)
        + f_v * choose(&is_forward(f_v), from_south, from_north)
}

/// `first` where `condition` is above zero, and `second` elsewhere.
fn choose<P: Position>(
    condition: &Staggered<P>,
    first: Staggered<P>,
    second: Staggered<P>,
) -> Staggered<P> {
    let if_positive = |condition: f64, value: f64| if condition > 0.0 { value } else { 0.0 };
    let otherwise = |condition: f64, value: f64| if condition > 0.0 { 0.0 } else { value };
    pointwise(condition, &first, if_positive) + pointwise(condition, &second, otherwise)
}
