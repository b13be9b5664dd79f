//! Coefficients as users give them, and their values at the places where the scheme needs them.

use std::fmt;
use std::sync::Arc;

use eady_grid::{Axis, GridError};
use ndarray::{Array, ArrayBase, ArrayRef, ArrayView, ArrayView3, CowRepr, Dimension, IxDyn};

use crate::End;
use crate::mesh::Index;

/// A coefficient of an [`Equation`](crate::Equation) on `N` axes. It may be a number, an array of values at the points,
/// or a function of position. An array is broadcast to the shape of the points, and may be borrowed.
///
/// ```
/// # use eady_elliptic::*;
/// let equation = Equation::new([Axis::bounded(3, 1.0)?, Axis::bounded(4, 1.0)?])?;
/// let by_row = ndarray::arr2(&[[1.0], [2.0], [3.0]]);
/// let equation = equation
///     .with_helmholtz(0.5)?
///     .with_coefficient_along(0, &by_row)?
///     .with_coefficient_along(1, Coefficient::of(|[y, x]| 1.0 + x * y))?;
/// # Ok::<(), SolveError>(())
/// ```
#[derive(Debug, Clone)]
pub struct Coefficient<'a, const N: usize>(pub(crate) Source<'a>);

impl<'a, const N: usize> Coefficient<'a, N> {
    /// Makes a coefficient from a function of the coordinates, which it receives in the order of the axes. The function
    /// is evaluated wherever a term needs it: at a point, on a face, at a corner or on a wall.
    pub fn of(function: impl Fn([f64; N]) -> f64 + Send + Sync + 'a) -> Self {
        Self(Source::Function(Arc::new(move |at: [f64; 3]| {
            function(std::array::from_fn(|n| at[n + 3 - N]))
        })))
    }
}

impl<const N: usize> From<f64> for Coefficient<'_, N> {
    fn from(value: f64) -> Self {
        Self(Source::Constant(value))
    }
}

impl<const N: usize, D: Dimension> From<Array<f64, D>> for Coefficient<'_, N> {
    fn from(values: Array<f64, D>) -> Self {
        Self(Source::Values(values.into_dyn().into()))
    }
}

impl<'a, const N: usize, D: Dimension> From<ArrayView<'a, f64, D>> for Coefficient<'a, N> {
    fn from(values: ArrayView<'a, f64, D>) -> Self {
        Self(Source::Values(values.into_dyn().into()))
    }
}

impl<'a, const N: usize, D: Dimension> From<&'a Array<f64, D>> for Coefficient<'a, N> {
    fn from(values: &'a Array<f64, D>) -> Self {
        values.view().into()
    }
}

impl<'a, const N: usize, D: Dimension> From<&'a ArrayRef<f64, D>> for Coefficient<'a, N> {
    fn from(values: &'a ArrayRef<f64, D>) -> Self {
        values.view().into()
    }
}

#[derive(Clone)]
pub(crate) enum Source<'a> {
    Constant(f64),
    /// Unlike `CowArray`, this spelling is covariant in the lifetime.
    Values(ArrayBase<CowRepr<'a, f64>, IxDyn, f64>),
    Function(Arc<dyn Fn([f64; 3]) -> f64 + Send + Sync + 'a>),
}

impl fmt::Debug for Source<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Constant(value) => write!(f, "{value}"),
            Self::Values(values) => write!(f, "values of shape {:?}", values.shape()),
            Self::Function(_) => f.write_str("a function"),
        }
    }
}

/// Where a value is wanted, along one axis.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) enum Place {
    Point,
    /// Between the point and the next.
    Face,
    Wall(End),
}

pub(crate) const AT_POINT: [Place; 3] = [Place::Point; 3];

/// `place`, moved along one axis.
pub(crate) fn moved(mut place: [Place; 3], axis: usize, to: Place) -> [Place; 3] {
    place[axis] = to;
    place
}

impl Place {
    #[inline]
    pub fn on(self, axis: &Axis, index: usize) -> f64 {
        match self {
            Self::Point => axis.points()[index],
            Self::Face => axis.edges()[index + 1],
            Self::Wall(End::First) => axis.edges()[0],
            Self::Wall(End::Last) => axis.edges()[axis.len()],
        }
    }
}

/// How the value on a face is formed from the values at its two points.
#[derive(Clone, Copy)]
pub(crate) enum Mean {
    Arithmetic,
    /// The harmonic mean is right for a conductivity that jumps halfway between the points.
    Harmonic,
    /// The array already holds the face after each point.
    First,
}

impl Source<'_> {
    /// Refuses an array that does not fit the last `rank` axes.
    pub fn sampler<'s>(
        &'s self,
        axes: &'s [Axis; 3],
        rank: usize,
        mean: Mean,
    ) -> Result<Sampler<'s>, GridError> {
        let shape = axes.each_ref().map(Axis::len);
        let kind = match self {
            Self::Constant(value) => Kind::Constant(*value),
            Self::Function(function) => Kind::Function(&**function),
            Self::Values(values) => {
                Kind::Values(values.broadcast(shape).ok_or_else(|| GridError::Shape {
                    expected: shape[3 - rank..].to_vec(),
                    found: values.shape().to_vec(),
                })?)
            }
        };
        Ok(Sampler { axes, kind, mean })
    }
}

pub(crate) struct Sampler<'s> {
    axes: &'s [Axis; 3],
    kind: Kind<'s>,
    mean: Mean,
}

enum Kind<'s> {
    Constant(f64),
    Values(ArrayView3<'s, f64>),
    Function(&'s (dyn Fn([f64; 3]) -> f64 + Send + Sync)),
}

impl Sampler<'_> {
    /// An array gives a wall the value of the point next to it.
    #[inline(always)]
    pub fn at(&self, index: Index, place: [Place; 3]) -> f64 {
        match &self.kind {
            Kind::Constant(value) => *value,
            Kind::Function(function) => function([
                place[0].on(&self.axes[0], index[0]),
                place[1].on(&self.axes[1], index[1]),
                place[2].on(&self.axes[2], index[2]),
            ]),
            Kind::Values(values) => self.between(values, index, place),
        }
    }

    fn between(&self, values: &ArrayView3<'_, f64>, index: Index, place: [Place; 3]) -> f64 {
        let Some(d) = place.iter().position(|place| *place == Place::Face) else {
            return values[index];
        };
        let mut next = index;
        let place = moved(place, d, Place::Point);
        next[d] = if index[d] + 1 < self.axes[d].len() { index[d] + 1 } else { 0 };
        let (a, b) = (self.between(values, index, place), self.between(values, next, place));
        match self.mean {
            Mean::First => a,
            // A value that is negative or not finite must survive to be refused.
            Mean::Harmonic if (a + b).is_finite() => {
                if a > 0.0 && b > 0.0 {
                    a * (2.0 * b / (a + b))
                } else {
                    a.min(b)
                }
            }
            _ => 0.5 * (a + b),
        }
    }
}
