//! Means and differences over one grid step: equations A17 and A18 of Orlanski and Gross (1994).
//!
//! A horizontal operator moves a field by half a cell, and the type of its result says where to. In the vertical, a field lies on
//! the levels or on the interfaces. Interface `k` is the top of layer `k`, so the last one is the lid. The bottom of the domain is
//! not stored, because nothing crosses it.

use eady_grid::staggered::{self, Centre, Corner, Position, XFace, YFace};
use eady_grid::{FieldBase, Grid, OwnedField};
use ndarray::{Array3, Axis, Ix3, Zip};

/// A field at the position `P` of the [cells](super::cells::Cells), as `[level, y, x]`.
pub(crate) type Staggered<P> = OwnedField<f64, Ix3, P>;

/// A field at the centres of the columns.
pub(crate) type Scalar = Staggered<Centre>;

/// The positions that lie half a cell away from this one.
pub(crate) trait Neighbours: Position + Sized {
    type AlongX: Neighbours<AlongX = Self>;
    type AlongY: Neighbours<AlongY = Self>;
}

impl Neighbours for Centre {
    type AlongX = XFace;
    type AlongY = YFace;
}

impl Neighbours for XFace {
    type AlongX = Centre;
    type AlongY = Corner;
}

impl Neighbours for YFace {
    type AlongX = Corner;
    type AlongY = Centre;
}

impl Neighbours for Corner {
    type AlongX = YFace;
    type AlongY = XFace;
}

pub(crate) fn on_grid<P: Position>(grid: &Grid, values: Array3<f64>) -> Staggered<P> {
    FieldBase::new(grid, values).expect("all positions of a periodic grid have its shape")
}

/// A field of the same shape as `like`, from its values at `[level, row, column]`.
fn tabulate<P: Position>(
    like: &Staggered<impl Position>,
    value: impl Fn([usize; 3]) -> f64,
) -> Staggered<P> {
    on_grid(like.grid(), Array3::from_shape_fn(like.values().dim(), |index| value(index.into())))
}

/// `rule(a, b)` at each point.
pub(crate) fn pointwise<P: Position>(
    a: &Staggered<P>,
    b: &Staggered<P>,
    rule: impl Fn(f64, f64) -> f64,
) -> Staggered<P> {
    on_grid(a.grid(), Zip::from(a.values()).and(b.values()).map_collect(|&a, &b| rule(a, b)))
}

/// The indices on the two sides of a point. Face `i` comes before centre `i`.
fn sides(index: usize, count: usize, are_faces: bool) -> [usize; 2] {
    if are_faces { [index, (index + 1) % count] } else { [(index + count - 1) % count, index] }
}

/// `rule(west, east)` between each pair of neighbours.
pub(crate) fn across_x<P: Neighbours>(
    q: &Staggered<P>,
    rule: impl Fn(f64, f64) -> f64,
) -> Staggered<P::AlongX> {
    let columns = q.grid().x().len();
    tabulate(q, |[k, j, i]| {
        let [west, east] = sides(i, columns, P::ON_EDGES[1]);
        rule(q[[k, j, west]], q[[k, j, east]])
    })
}

/// `rule(south, north)` between each pair of neighbours.
pub(crate) fn across_y<P: Neighbours>(
    q: &Staggered<P>,
    rule: impl Fn(f64, f64) -> f64,
) -> Staggered<P::AlongY> {
    let rows = q.grid().y().len();
    tabulate(q, |[k, j, i]| {
        let [south, north] = sides(j, rows, P::ON_EDGES[0]);
        rule(q[[k, south, i]], q[[k, north, i]])
    })
}

/// `rule(below, above)` on each interface. Above the lid, the highest level repeats.
pub(crate) fn across_interfaces<P: Position>(
    q: &Staggered<P>,
    rule: impl Fn(f64, f64) -> f64,
) -> Staggered<P> {
    let top = q.values().dim().0 - 1;
    tabulate(q, |[k, j, i]| rule(q[[k, j, i]], q[[top.min(k + 1), j, i]]))
}

/// `rule(bottom, top)` on each level, of a field on the interfaces.
pub(crate) fn across_layers<P: Position>(
    q: &Staggered<P>,
    rule: impl Fn(f64, f64) -> f64,
) -> Staggered<P> {
    tabulate(q, |[k, j, i]| rule(if k == 0 { 0.0 } else { q[[k - 1, j, i]] }, q[[k, j, i]]))
}

fn mean(before: f64, after: f64) -> f64 {
    0.5 * (before + after)
}

fn difference(before: f64, after: f64) -> f64 {
    after - before
}

pub(crate) fn mean_x<P: Neighbours>(q: &Staggered<P>) -> Staggered<P::AlongX> {
    across_x(q, mean)
}

pub(crate) fn mean_y<P: Neighbours>(q: &Staggered<P>) -> Staggered<P::AlongY> {
    across_y(q, mean)
}

/// The mean along whichever axes lead to the position `To`.
pub(crate) fn mean_to<To: Position>(q: &Staggered<impl Position>) -> Staggered<To> {
    staggered::interpolate(q).expect("the grid is a plane of several rows and columns")
}

/// `∂q/∂x`.
pub(crate) fn d_dx<P: Neighbours>(q: &Staggered<P>) -> Staggered<P::AlongX> {
    across_x(q, difference) / step(q.grid().x())
}

/// `∂q/∂y`, as if all rows were equally far apart. [`Cells`](super::cells::Cells) has the metric of the half cells on a wall.
pub(crate) fn d_dy<P: Neighbours>(q: &Staggered<P>) -> Staggered<P::AlongY> {
    across_y(q, difference) / step(q.grid().y())
}

pub(crate) fn step(axis: &eady_grid::Axis) -> f64 {
    axis.spacing().expect("a periodic axis has equal steps")
}

/// The mean of the levels below and above each interface.
pub(crate) fn mean_on_interfaces<P: Position>(q: &Staggered<P>) -> Staggered<P> {
    across_interfaces(q, mean)
}

/// The level above each interface less the level below it.
pub(crate) fn difference_on_interfaces<P: Position>(q: &Staggered<P>) -> Staggered<P> {
    across_interfaces(q, difference)
}

/// The mean of the bottom and the top of each layer.
pub(crate) fn mean_on_levels<P: Position>(q: &Staggered<P>) -> Staggered<P> {
    across_layers(q, mean)
}

/// The top of each layer less its bottom.
pub(crate) fn difference_on_levels<P: Position>(q: &Staggered<P>) -> Staggered<P> {
    across_layers(q, difference)
}

/// On each interface, the sum over the layers below it.
pub(crate) fn sum_from_ground<P: Position>(mut q: Staggered<P>) -> Staggered<P> {
    q.values_mut().accumulate_axis_inplace(Axis(0), |below, own| *own += below);
    q
}

/// On each level, the sum over the interfaces above it.
pub(crate) fn sum_from_lid<P: Position>(mut q: Staggered<P>) -> Staggered<P> {
    let mut values = q.values_mut();
    values.invert_axis(Axis(0));
    values.accumulate_axis_inplace(Axis(0), |above, own| *own += above);
    q
}

/// The sum over each column. Like every field of one surface, it is repeated on all levels.
pub(crate) fn column_sum<P: Position>(q: &Staggered<P>) -> Staggered<P> {
    let sums = q.values().sum_axis(Axis(0));
    tabulate(q, |[_, j, i]| sums[[j, i]])
}

/// The values on the level that `source(k)` names for level `k`.
pub(crate) fn from_level<P: Position>(
    q: &Staggered<P>,
    source: impl Fn(usize) -> usize,
) -> Staggered<P> {
    tabulate(q, |[k, j, i]| q[[source(k), j, i]])
}

pub(crate) fn on_lowest_level<P: Position>(q: &Staggered<P>) -> Staggered<P> {
    from_level(q, |_| 0)
}

pub(crate) fn on_lid<P: Position>(q: &Staggered<P>) -> Staggered<P> {
    from_level(q, |_| q.values().dim().0 - 1)
}

/// `amount / mass`, or zero in the ground and beyond a wall, where there is no mass.
pub(crate) fn per<P: Position>(amount: Staggered<P>, mass: &Staggered<P>) -> Staggered<P> {
    pointwise(&amount, mass, |amount, mass| if mass > 0.0 { amount / mass } else { 0.0 })
}

/// 1 where `q` is above zero, and 0 elsewhere.
pub(crate) fn where_positive<P: Position>(q: &Staggered<P>) -> Staggered<P> {
    q.map(|value| f64::from(value > 0.0))
}
