//! An equation on three axes, whatever its own number, and the geometry of its cells.

use eady_grid::{Axis, SolveError};

use super::Metric;
use crate::coefficient::{Mean, Place, Sampler, Source};
use crate::mesh::{Index, Mesh};
use crate::network::Role;
use crate::{End, Side};

#[derive(Debug, Clone)]
pub(crate) struct Problem<'a> {
    /// The user's axes are the last `rank`.
    pub rank: usize,
    pub axes: [Axis; 3],
    pub mesh: Mesh,
    pub metric: Metric,
    /// The boundary conditions. A periodic axis has none.
    pub sides: [Option<[Side; 2]>; 3],
    pub robin_factor: Source<'a>,
    pub diagonal: [Source<'a>; 3],
    /// Each cross coefficient, indexed by the axis that it leaves out.
    pub cross: [Option<Source<'a>>; 3],
    pub first: [Option<Source<'a>>; 3],
    pub helmholtz: Option<Source<'a>>,
    /// The role of each point, or empty if there is no mask.
    pub masks: Vec<Role>,
    pub open_volumes: Option<Source<'a>>,
    pub open_faces: [Option<Source<'a>>; 3],
}

impl Problem<'_> {
    pub fn new(axes: [Axis; 3], rank: usize) -> Self {
        Self {
            rank,
            mesh: Mesh::new(axes.each_ref().map(Axis::len), axes.each_ref().map(Axis::is_periodic)),
            metric: Metric::Flat,
            sides: axes
                .each_ref()
                .map(|axis| (!axis.is_periodic()).then_some([Side::Dirichlet; 2])),
            axes,
            robin_factor: Source::Constant(1.0),
            diagonal: [const { Source::Constant(1.0) }; 3],
            cross: Default::default(),
            first: Default::default(),
            helmholtz: None,
            masks: Vec::new(),
            open_volumes: None,
            open_faces: Default::default(),
        }
    }

    pub fn sampler<'s>(&'s self, source: &'s Source<'_>, mean: Mean) -> Sampler<'s> {
        source.sampler(&self.axes, self.rank, mean).expect("the shape was checked when it was set")
    }

    pub fn optional<'s>(
        &'s self,
        source: &'s Option<Source<'_>>,
        mean: Mean,
    ) -> Option<Sampler<'s>> {
        source.as_ref().map(|source| self.sampler(source, mean))
    }

    /// Each end of each axis that has ends.
    pub fn each_side(&self) -> impl Iterator<Item = (usize, End, Side)> {
        (0..3).flat_map(|d| {
            self.sides[d]
                .into_iter()
                .flatten()
                .zip(End::BOTH)
                .map(move |(side, end)| (d, end, side))
        })
    }

    pub fn has_obstacles(&self) -> bool {
        !self.masks.is_empty()
            || self.open_volumes.is_some()
            || self.open_faces.iter().any(Option::is_some)
    }

    /// The distance from the outermost point to the wall.
    pub fn gap(&self, d: usize, end: End) -> f64 {
        let axis = &self.axes[d];
        (Place::Wall(end).on(axis, 0) - axis.points()[end.index(axis.len())]).abs()
    }

    pub fn ends_in_pole(&self, d: usize, end: End) -> bool {
        d == 1 && self.metric.is_pole(Place::Wall(end).on(&self.axes[1], 0))
    }

    /// 1 if the coordinate rises with the index, or else −1.
    pub fn direction(&self, d: usize) -> f64 {
        (self.axes[d].edges()[self.axes[d].len()] - self.axes[d].edges()[0]).signum()
    }

    /// 1 if the coordinate rises out of the domain, or else −1.
    pub fn outward(&self, d: usize, end: End) -> f64 {
        if end == End::First { -self.direction(d) } else { self.direction(d) }
    }

    /// The [factor](Metric::factor) for a row, or for a face or a wall beside it. A row's own is that of the middle of
    /// its cell, which is not zero on a pole.
    pub fn metric_at(&self, row: usize, place: Place, axes: &[usize]) -> f64 {
        let edges = self.axes[1].edges();
        let y = if place == Place::Point {
            0.5 * (edges[row] + edges[row + 1])
        } else {
            place.on(&self.axes[1], row)
        };
        self.metric.factor(y, axes)
    }

    /// The [map's part](Metric::map_factor) of the metric, at a place beside a point.
    #[inline]
    pub fn map_at(&self, index: Index, place: [Place; 3], axes: &[usize]) -> f64 {
        self.metric.map_factor(|| [2, 1].map(|d| place[d].on(&self.axes[d], index[d])), axes)
    }

    /// The user's number of an axis.
    pub fn number(&self, d: usize) -> usize {
        d + self.rank - 3
    }

    /// `value`, if it is finite and within `range`.
    #[inline]
    pub fn checked(
        &self,
        value: f64,
        range: Range,
        index: Index,
        name: impl Fn() -> String,
    ) -> Result<f64, SolveError> {
        let (fits, verdict) = match range {
            Range::Finite => (value.is_finite(), ""),
            Range::Elliptic => {
                (value >= 0.0 && value.is_finite(), "the equation is not elliptic: ")
            }
            Range::Fraction => {
                ((0.0..=1.0 + 1e-9).contains(&value), "an open fraction must be from 0 to 1, but ")
            }
        };
        if fits {
            Ok(value)
        } else {
            Err(self.refusal(format!("{verdict}{} is {value}", name()), index))
        }
    }

    pub fn refusal(&self, what: String, index: Index) -> SolveError {
        SolveError::Equation(format!("{what} at index {:?}", &index[3 - self.rank..]))
    }
}

/// What a coefficient may be.
#[derive(Clone, Copy)]
pub(crate) enum Range {
    Finite,
    Elliptic,
    Fraction,
}
