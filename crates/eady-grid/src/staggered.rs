//! Arakawa's C grid on a plane.
//!
//! The grid's points are the cell centres, and its [`edges`](crate::Axis::edges) carry the faces
//! and corners. Face `i` comes before centre `i`, so an axis with walls has one more face than
//! centres, and a periodic axis as many. [`Axis::cells`](crate::Axis::cells) makes the usual
//! walled axis.
//!
//! ```
//! use eady_grid::staggered::{self, Corner};
//! use eady_grid::{Axis, Grid};
//!
//! let grid = Grid::plane(Axis::periodic(8, 8e5)?, Axis::cells(5, 4e5)?);
//! let psi = staggered::sample::<f64, Corner>(&grid, |x, y| 1e6 * (x * y * 1e-10).sin());
//! let (u, v) = staggered::rotational_wind(&psi)?;
//! assert!(staggered::divergence(&u, &v)?.values().iter().all(|d| d.abs() < 1e-18));
//! # Ok::<(), eady_grid::GridError>(())
//! ```
//!
//! Positions are types, so components cannot be swapped:
//!
//! ```compile_fail,E0277
//! # use eady_grid::staggered::{self, Corner};
//! # let grid = eady_grid::Grid::periodic([8, 5], [8e5, 4e5]).unwrap();
//! # let psi = staggered::sample::<f64, Corner>(&grid, |x, y| x * y);
//! let (u, v) = staggered::rotational_wind(&psi).unwrap();
//! staggered::divergence(&v, &u);
//! ```

use eady_compute::for_each_row;
use ndarray::{Array2, Dimension, Ix2};

use crate::field::{Packed, filled};
use crate::position::places;
pub use crate::position::{Centre, Corner, Position, XFace, YFace};
use crate::{Axis, Field, FieldBase, Grid, GridError, OwnedField, Real};

/// The components of a vector on the faces that they cross.
pub type FaceVector<T, D> = (OwnedField<T, D, XFace>, OwnedField<T, D, YFace>);

const Y: usize = 0;
const X: usize = 1;

/// Makes a horizontal field by evaluating `formula(x, y)` at the position `P` of each cell.
pub fn sample<T: Real, P: Position>(
    grid: &Grid,
    formula: impl Fn(f64, f64) -> T,
) -> OwnedField<T, Ix2, P> {
    let (y, x) = (places(grid.y(), P::ON_EDGES[Y]), places(grid.x(), P::ON_EDGES[X]));
    FieldBase::unchecked(
        &grid.clone().without_levels(),
        Array2::from_shape_fn(P::shape(grid), |(j, i)| formula(x[i], y[j])),
    )
}

/// The gradient `∇s` of a scalar, on the faces. It is zero on a wall, which makes it minus the adjoint of
/// [`divergence`].
///
/// # Errors
///
/// Fails unless the grid is a plane with at least 2 points along each axis.
pub fn gradient<T: Real, D: Dimension>(
    scalar: &impl Field<T, D>,
) -> Result<FaceVector<T, D>, GridError> {
    Ok((shift(scalar, X, Rule::Difference)?, shift(scalar, Y, Rule::Difference)?))
}

/// The divergence at the centres, which is the net flux out of each cell divided by its area.
///
/// ```math
/// D = \frac{∂u}{∂x} + \frac{∂v}{∂y}
/// ```
///
/// # Errors
///
/// Fails unless the grid is a plane with at least 2 points along each axis. The two components must have the same grid
/// and the same leading axes.
pub fn divergence<T: Real, D: Dimension>(
    u: &impl Field<T, D, XFace>,
    v: &impl Field<T, D, YFace>,
) -> Result<OwnedField<T, D>, GridError> {
    add(shift(u, X, Rule::Difference)?, T::one(), &shift(v, Y, Rule::Difference)?)
}

/// The vertical component of the curl, at the corners. Walls are free-slip, so the wind has no shear across them.
///
/// ```math
/// ζ = \frac{∂v}{∂x} − \frac{∂u}{∂y}
/// ```
///
/// # Errors
///
/// Fails unless the grid is a plane with at least 2 points along each axis. The two components must have the same grid
/// and the same leading axes.
#[doc(alias = "vorticity")]
pub fn curl<T: Real, D: Dimension>(
    u: &impl Field<T, D, XFace>,
    v: &impl Field<T, D, YFace>,
) -> Result<OwnedField<T, D, Corner>, GridError> {
    add(shift(v, X, Rule::Difference)?, -T::one(), &shift(u, Y, Rule::Difference)?)
}

/// The non-divergent wind of a streamfunction `ψ`. Its [`divergence`] is zero to rounding.
///
/// ```math
/// u = −\frac{∂ψ}{∂y}, \qquad v = \frac{∂ψ}{∂x}
/// ```
///
/// # Errors
///
/// Fails unless the grid is a plane with at least 2 points along each axis.
pub fn rotational_wind<T: Real, D: Dimension>(
    psi: &impl Field<T, D, Corner>,
) -> Result<FaceVector<T, D>, GridError> {
    let mut u: OwnedField<T, D, XFace> = shift(psi, Y, Rule::Difference)?;
    u.values_mut().mapv_inplace(T::neg);
    Ok((u, shift(psi, X, Rule::Difference)?))
}

/// Interpolates a field linearly to another position in the cell. A point on a wall takes the value next to it.
///
/// # Errors
///
/// Fails if the position changes and the grid is not a plane with at least 2 points along each axis.
#[doc(alias("destagger", "stagger"))]
pub fn interpolate<To: Position, From: Position, T: Real, D: Dimension>(
    field: &impl Field<T, D, From>,
) -> Result<OwnedField<T, D, To>, GridError> {
    match [Y, X].map(|axis| From::ON_EDGES[axis] != To::ON_EDGES[axis]) {
        [false, false] => FieldBase::new(field.grid(), field.values().to_owned()),
        [true, false] => shift(field, Y, Rule::Mean),
        [false, true] => shift(field, X, Rule::Mean),
        [true, true] => match From::ON_EDGES {
            [false, false] => {
                shift(&shift::<From, XFace, T, D>(field, X, Rule::Mean)?, Y, Rule::Mean)
            }
            [false, true] => {
                shift(&shift::<From, Centre, T, D>(field, X, Rule::Mean)?, Y, Rule::Mean)
            }
            [true, false] => {
                shift(&shift::<From, Corner, T, D>(field, X, Rule::Mean)?, Y, Rule::Mean)
            }
            [true, true] => {
                shift(&shift::<From, YFace, T, D>(field, X, Rule::Mean)?, Y, Rule::Mean)
            }
        },
    }
}

fn add<T: Real, D: Dimension, P: Position>(
    mut sum: OwnedField<T, D, P>,
    factor: T,
    other: &OwnedField<T, D, P>,
) -> Result<OwnedField<T, D, P>, GridError> {
    sum.grid().check_same(other.grid())?;
    if sum.values().shape() != other.values().shape() {
        return Err(GridError::shape(sum.values().shape(), other.values().shape()));
    }
    sum.values_mut().scaled_add(factor, &other.values());
    Ok(sum)
}

#[derive(Clone, Copy)]
enum Rule {
    Difference,
    Mean,
}

/// A new value from the old ones on either side of it.
struct Pair<T> {
    indices: [usize; 2],
    /// The weights of the first value and of the difference.
    weights: [T; 2],
}

impl<T: Real> Pair<T> {
    fn new(axis: &Axis, from_edges: bool, index: usize, rule: Rule) -> Self {
        let count = axis.len();
        let points = axis.points();
        let edges = axis.edges();
        let (indices, distance, offset) = if from_edges {
            let after = if axis.is_periodic() { (index + 1) % count } else { index + 1 };
            ([index, after], edges[index + 1] - edges[index], points[index] - edges[index])
        } else if axis.is_periodic() || (1..count).contains(&index) {
            let before = (index + count - 1) % count;
            ([before, index], axis.step(before), 0.5 * axis.step(before))
        } else {
            ([index.min(count - 1); 2], 1.0, 0.0)
        };
        let weights = match rule {
            Rule::Difference => [0.0, distance.recip()],
            Rule::Mean => [1.0, offset / distance],
        };
        Self { indices, weights: weights.map(T::of) }
    }

    #[inline(always)]
    fn apply(&self, before: T, after: T) -> T {
        self.weights[0] * before + self.weights[1] * (after - before)
    }
}

/// Moves a field by half a cell along one axis.
fn shift<From: Position, To: Position, T: Real, D: Dimension>(
    field: &impl Field<T, D, From>,
    along: usize,
    rule: Rule,
) -> Result<OwnedField<T, D, To>, GridError> {
    let grid = field.grid();
    grid.require_plane("the C grid")?;
    grid.require_points("the C grid", 2)?;
    let packed = Packed::of(field)?;
    let values = packed.slice();
    let [old_rows, old_columns] = From::shape(grid);
    let [rows, columns] = To::shape(grid);
    let pair = |index| Pair::new([grid.y(), grid.x()][along], From::ON_EDGES[along], index, rule);
    let pairs: Vec<Pair<T>> = (0..[rows, columns][along]).map(pair).collect();
    let mut shape = field.values().raw_dim();
    let last = shape.ndim() - 1;
    (shape[last - 1], shape[last]) = (rows, columns);
    filled(grid, shape, |output| {
        for_each_row(
            output,
            columns,
            #[inline(always)]
            |index, out| {
                let old_row = |row: usize| {
                    &values[(index / rows * old_rows + row) * old_columns..][..old_columns]
                };
                if along == X {
                    let row = old_row(index % rows);
                    for (out, pair) in out.iter_mut().zip(&pairs) {
                        *out = pair.apply(row[pair.indices[0]], row[pair.indices[1]]);
                    }
                } else {
                    let pair = &pairs[index % rows];
                    let [before, after] = pair.indices.map(old_row);
                    for ((out, &before), &after) in out.iter_mut().zip(before).zip(after) {
                        *out = pair.apply(before, after);
                    }
                }
            },
        );
    })
}
