//! The detection of jet axes, which are the lines on which the wind is faster than on either side.

use eady_grid::internal::{Isoline, coordinate_at, isolines, non_negative, positive};
use eady_grid::{Calculus, Field, FiniteDifference, Grid, Order, OwnedField, Real, combine};
use ndarray::{ArrayView2, Ix2};

use super::refinement::{Refinement, longest_steps};
use crate::DiagnosticError;
use crate::geometry::{direction, distance, wrapped_index};

/// Up to this step, in m, second-order differences miss about 1% of the curvature of a jet whose half-width is 600 km.
const FINE_STEP: f64 = 30e3;

/// The axis of one jet, from its entrance to its exit.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct JetAxis {
    /// The positions `[x, y]` in the grid's coordinates. They continue across a seam without a jump.
    pub positions: Vec<[f64; 2]>,
    /// The wind speed at each position, in m s⁻¹.
    pub speeds: Vec<f64>,
    /// The length of the axis, in m.
    pub length: f64,
    /// Whether the axis ends where it starts, because it forms a ring or goes round the globe.
    pub is_closed: bool,
}

/// Finds jet axes, which are the lines on which the wind speed has a sharp maximum across the flow.
///
/// ```math
/// \frac{∂U}{∂n} = 0, \qquad \frac{∂}{∂n} \left( U \frac{∂U}{∂n} \right) < −K
/// ```
///
/// `U` is the wind speed, and `n` is the direction to the left of the wind. The threshold `K`, in s⁻², selects jets
/// that are fast or narrow: the profile `U₀ exp(−y²/L²)` passes if `2U₀²/L² > K`. See Spensberger, Spengler and Li
/// (2017), Mon. Weather Rev. 145, 2199–2216.
///
/// ```
/// # use eady_diagnostics::*; use eady_grid::*;
/// let grid = Grid::channel([40, 61], [8000e3, 6000e3])?;
/// let u = grid.sample(|_, y| 40.0 * (-((y - 2730e3) / 600e3).powi(2)).exp());
/// let axes = JetDetector::new().detect(&u, &grid.sample(|_, _| 0.0))?;
/// assert!(axes.len() == 1 && axes[0].is_closed && (axes[0].length - 8000e3).abs() < 1.0);
/// assert!((axes[0].positions[0][1] - 2730e3).abs() < 2e3 && (axes[0].speeds[0] - 40.0).abs() < 0.02);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[doc(alias = "jet axis", alias = "jet stream")]
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct JetDetector {
    threshold: f64,
    least_length: f64,
}

impl Default for JetDetector {
    fn default() -> Self {
        Self::new()
    }
}

/// A point of a line on which the shear vanishes.
#[derive(Clone, Copy)]
struct Point {
    /// Fractional `[column, row]`.
    index: [f64; 2],
    /// `−∂(U ∂U/∂n)/∂n − K`.
    excess: f64,
    speed: f64,
}

/// How a value between two points is interpolated. Linear interpolation underestimates a maximum.
#[derive(Clone, Copy, PartialEq)]
enum Interpolation {
    Linear,
    Cubic,
}

impl JetDetector {
    /// Creates a detector with `K = 5.5 × 10⁻⁹ s⁻²` that keeps axes of 2000 km or more.
    ///
    /// This threshold suits instantaneous winds near the tropopause at T84.
    pub fn new() -> Self {
        Self { threshold: 5.5e-9, least_length: 2000e3 }
    }

    /// Creates a detector with `K = 1.24 × 10⁻⁹ s⁻²`, which suits the mean wind from 925 to 700 hPa, and monthly means.
    pub fn for_means() -> Self {
        Self { threshold: 1.24e-9, ..Self::new() }
    }

    /// Sets the threshold `K`, in s⁻².
    ///
    /// # Errors
    ///
    /// Fails unless the threshold is positive and finite.
    pub fn with_threshold(self, threshold: f64) -> Result<Self, DiagnosticError> {
        Ok(Self { threshold: positive("the threshold of a jet", threshold)?, ..self })
    }

    /// Sets the length of the shortest axis to keep, in m.
    ///
    /// # Errors
    ///
    /// Fails if the length is negative or not finite.
    pub fn with_least_length(self, length: f64) -> Result<Self, DiagnosticError> {
        Ok(Self { least_length: non_negative("the least length of a jet", length)?, ..self })
    }

    /// Finds the jet axes of a wind in m s⁻¹, and returns the longest first. An axis ends where it meets a missing
    /// value.
    ///
    /// This method chooses derivatives that suit the grid, which may be global, regional or projected. If the grid has
    /// steps of over 100 km, the wind is first interpolated to a finer grid, so the axes then have several points in
    /// each cell.
    ///
    /// ```
    /// # use eady_diagnostics::*; use eady_grid::*;
    /// // This jet passes the threshold by a fifth, but differences over steps of 300 km miss a third of its curvature.
    /// let grid = Grid::channel([20, 21], [6000e3, 6000e3])?;
    /// let (u, v) = (grid.sample(|_, y| 40.0 * (-((y - 3100e3) / 690e3).powi(2)).exp()), grid.sample(|_, _| 0.0));
    /// assert_eq!(JetDetector::new().detect(&u, &v)?.len(), 1);
    /// assert_eq!(JetDetector::new().axes(&FiniteDifference::second_order(&grid)?, &u, &v)?.len(), 0);
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    ///
    /// # Errors
    ///
    /// Fails if `u` and `v` are on different grids, or if the grid has too few points for finite differences.
    // ANCHOR: detect
    pub fn detect<T: Real>(
        &self,
        u: &impl Field<T, Ix2>,
        v: &impl Field<T, Ix2>,
    ) -> Result<Vec<JetAxis>, DiagnosticError> {
        let grid = u.grid();
        let is_fine = longest_steps(grid).iter().all(|step| *step <= FINE_STEP);
        // Fewer than three points cannot resolve a curvature, and the finite differences report
        // that error.
        if is_fine || grid.shape().iter().any(|len| *len < 3) {
            return self.axes(&FiniteDifference::second_order(grid)?, u, v);
        }
        grid.check_same(v.grid())?;
        let fine = Refinement::of(grid)?;
        let has_room = fine.grid.shape().iter().all(|len| *len >= 5);
        let calculus = FiniteDifference::new(
            &fine.grid,
            if has_room { Order::Fourth } else { Order::Second },
        )?;
        self.search(&calculus, &fine.interpolate(u)?, &fine.interpolate(v)?, Interpolation::Cubic)
    }
    // ANCHOR_END: detect

    /// Finds jet axes like [`detect`](Self::detect), but on the wind's own grid and with the derivatives of `calculus`.
    ///
    /// Use it, for example, with spherical harmonics whose truncation smooths the wind. On a coarse grid it
    /// underestimates the curvature of a jet, and with finite differences it then misses many jets.
    ///
    /// # Errors
    ///
    /// Fails if `u` and `v` differ in grid or shape, or if `calculus` was made for another grid.
    pub fn axes<T: Real>(
        &self,
        calculus: &impl Calculus,
        u: &impl Field<T, Ix2>,
        v: &impl Field<T, Ix2>,
    ) -> Result<Vec<JetAxis>, DiagnosticError> {
        self.search(calculus, u, v, Interpolation::Linear)
    }

    /// `interpolation` applies to the curvature; the speed is always interpolated with a cubic.
    fn search<T: Real>(
        &self,
        calculus: &impl Calculus,
        u: &impl Field<T, Ix2>,
        v: &impl Field<T, Ix2>,
        interpolation: Interpolation,
    ) -> Result<Vec<JetAxis>, DiagnosticError> {
        let [speed] = combine([u.view(), v.view()], |_, [u, v]| [(u * u + v * v).sqrt()])?;
        let shear = {
            let gradient = calculus.gradient(&speed)?;
            let [shear] = combine(
                [u.view(), v.view(), gradient.x.view(), gradient.y.view()],
                |_, [u, v, x, y]| [u * y - v * x],
            )?;
            shear
        };
        let gradient = calculus.gradient(&shear)?;
        let threshold = T::of(self.threshold);
        let fields = [u.view(), v.view(), speed.view(), gradient.x.view(), gradient.y.view()];
        let [excess] =
            combine(fields, |_, [u, v, speed, x, y]| [(v * x - u * y) / speed - threshold])?;
        let widened = |field: OwnedField<T, Ix2>| field.into_values().mapv_into_any(T::widen);
        Ok(self.trace(
            u.grid(),
            widened(shear).view(),
            widened(excess).view(),
            widened(speed).view(),
            interpolation,
        ))
    }

    fn trace(
        &self,
        grid: &Grid,
        shear: ArrayView2<'_, f64>,
        excess: ArrayView2<'_, f64>,
        speed: ArrayView2<'_, f64>,
        interpolation: Interpolation,
    ) -> Vec<JetAxis> {
        let periodic = [grid.x().is_periodic(), grid.y().is_periodic()];
        let mut axes = Vec::new();
        // A cubic can pass the threshold between corners that fall a little short of it.
        let least_excess =
            if interpolation == Interpolation::Cubic { -0.25 * self.threshold } else { 0.0 };
        for Isoline { points, turns } in isolines(shear, 0.0, periodic, |corners| {
            corners.iter().any(|&corner| excess[corner] > least_excess)
        }) {
            let point = |index| Point {
                index,
                excess: on_side(grid, excess, index, interpolation),
                speed: on_side(grid, speed, index, Interpolation::Cubic),
            };
            let mut points: Vec<Point> = points.into_iter().map(point).collect();
            let weak = points.iter().position(|point| !point.is_jet());
            if let Some((turns, weak)) = turns.zip(weak) {
                // A ring starts at a weak point, so that no jet is cut at its start.
                let lap = [
                    turns[0] as f64 * grid.x().len() as f64,
                    turns[1] as f64 * grid.y().len() as f64,
                ];
                let again: Vec<Point> = points[1..=weak]
                    .iter()
                    .map(|point| Point { index: [0, 1].map(|d| point.index[d] + lap[d]), ..*point })
                    .collect();
                points.splice(..weak, []);
                points.extend(again);
            }
            // The shear is positive on the right of the wind.
            if direction(grid.x()) == direction(grid.y()) {
                points.reverse();
            }
            axes.extend(
                strong_runs(&points)
                    .iter()
                    .map(|run| axis_of(grid, run, turns.is_some() && weak.is_none())),
            );
        }
        axes.retain(|axis| axis.positions.len() > 1 && axis.length >= self.least_length);
        axes.sort_by(|a, b| b.length.total_cmp(&a.length));
        axes
    }
}

impl Point {
    fn is_jet(&self) -> bool {
        self.excess > 0.0 && self.speed.is_finite()
    }
}

/// Returns the parts of a line that pass the threshold. Each part extends to where the threshold is just met.
fn strong_runs(points: &[Point]) -> Vec<Vec<Point>> {
    let end = |strong: Point, weak: Point| {
        let fraction = strong.excess / (strong.excess - weak.excess);
        let between = |from: f64, to: f64| from + fraction * (to - from);
        let point = Point {
            index: [0, 1].map(|d| between(strong.index[d], weak.index[d])),
            excess: 0.0,
            speed: between(strong.speed, weak.speed),
        };
        point.speed.is_finite().then_some(point)
    };
    let mut runs: Vec<Vec<Point>> = Vec::new();
    for (n, &point) in points.iter().enumerate().filter(|(_, point)| point.is_jet()) {
        let [before, after] = [n.wrapping_sub(1), n + 1].map(|other| points.get(other).copied());
        if !before.is_some_and(|before| before.is_jet()) {
            runs.push(before.and_then(|weak| end(point, weak)).into_iter().collect());
        }
        let last = after.filter(|after| !after.is_jet()).and_then(|weak| end(point, weak));
        runs.last_mut().into_iter().for_each(|run| run.extend([point].into_iter().chain(last)));
    }
    runs
}

fn axis_of(grid: &Grid, run: &[Point], is_closed: bool) -> JetAxis {
    let mut run = run.to_vec();
    // A line through a point of the grid meets two of its sides there.
    run.dedup_by(|a, b| (a.index[0] - b.index[0]).hypot(a.index[1] - b.index[1]) < 1e-9);
    let positions: Vec<[f64; 2]> = run
        .iter()
        .map(|point| {
            [coordinate_at(grid.x(), point.index[0]), coordinate_at(grid.y(), point.index[1])]
        })
        .collect();
    let length = positions.windows(2).map(|pair| distance(grid, pair[0], pair[1])).sum();
    JetAxis { positions, speeds: run.iter().map(|point| point.speed).collect(), length, is_closed }
}

/// Interpolates to a position on the side of a cell.
fn on_side(
    grid: &Grid,
    values: ArrayView2<'_, f64>,
    index: [f64; 2],
    interpolation: Interpolation,
) -> f64 {
    let first = index.map(|part| part.floor() as i64);
    let along = usize::from(index[1].fract() != 0.0);
    let axis = [grid.x(), grid.y()][along];
    let fraction = index[along] - index[along].floor();
    let sample = |offset: i64| {
        let mut point = first;
        point[along] += offset;
        let value =
            values[[wrapped_index(grid.y(), point[1])?, wrapped_index(grid.x(), point[0])?]];
        value.is_finite().then_some((coordinate_at(axis, point[along] as f64), value))
    };
    if fraction == 0.0 {
        return sample(0).map_or(f64::NAN, |(_, value)| value);
    }
    let nodes = match [-1, 0, 1, 2].map(sample) {
        [Some(a), Some(b), Some(c), Some(d)] if interpolation == Interpolation::Cubic => {
            &[a, b, c, d][..]
        }
        [_, Some(b), Some(c), _] => &[b, c],
        _ => return f64::NAN,
    };
    let at = coordinate_at(axis, index[along]);
    let weight = |own: f64| {
        nodes
            .iter()
            .filter(|(other, _)| *other != own)
            .map(|(other, _)| (at - other) / (own - other))
            .product::<f64>()
    };
    nodes.iter().map(|&(own, value)| value * weight(own)).sum()
}
