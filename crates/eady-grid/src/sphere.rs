//! Latitude and longitude axes, recognized from coordinates as files store them.

use std::f64::consts::{FRAC_PI_2, PI, TAU};

use crate::axis::{check_count, check_monotonic, regular_step};
use crate::checks::require;
use crate::{Axis, GridError};

/// How far, in degrees, a coordinate may lie from its exact place: two decimals, rounded twice.
const ROUNDING: f64 = 0.011;
/// Newton's method for the nodes costs the square of this.
const MAX_GAUSSIAN_ROWS: usize = 1 << 15;

/// The latitudes of a Gaussian grid in degrees, south to north, and their weights, which sum to 2.
///
/// The sines of the latitudes are the zeros of the Legendre polynomial of degree `count`.
///
/// ```
/// let (latitudes, weights) = eady_grid::gaussian_latitudes(2)?;
/// assert!((latitudes[1].to_radians().sin() - 3f64.sqrt().recip()).abs() < 1e-15);
/// assert!((weights[1] - 1.0).abs() < 1e-15);
/// # Ok::<(), eady_grid::GridError>(())
/// ```
///
/// # Errors
///
/// Fails unless `count` is between 1 and 32 768.
#[doc(alias("Gauss-Legendre", "Gaussian quadrature", "leggauss", "gaussian_lats_wts"))]
pub fn gaussian_latitudes(count: usize) -> Result<(Vec<f64>, Vec<f64>), GridError> {
    let in_range = (1..=MAX_GAUSSIAN_ROWS).contains(&count);
    require(in_range, "the number of Gaussian latitudes", "from 1 to 32768", count as f64)?;
    let mut latitudes = vec![0.0; count];
    let mut weights = vec![0.0; count];
    for row in 0..count.div_ceil(2) {
        let (latitude, weight) = gaussian_node(count, row);
        let mirror = count - 1 - row;
        if mirror != row {
            (latitudes[row], latitudes[mirror]) = (-latitude, latitude);
        }
        (weights[row], weights[mirror]) = (weight, weight);
    }
    Ok((latitudes, weights))
}

/// Latitude in degrees and weight of the node `row` rows from the north pole.
fn gaussian_node(count: usize, row: usize) -> (f64, f64) {
    let n = count as f64;
    let mut colatitude = PI * (row as f64 + 0.75) / (n + 0.5);
    let mut derivative = 1.0;
    // The first guess is good to 2% of a step, and Newton's method doubles the digits.
    for _ in 0..6 {
        let (sin, cos) = colatitude.sin_cos();
        let mut previous = 1.0;
        let mut legendre = cos;
        for degree in 2..=count {
            let k = degree as f64;
            (previous, legendre) =
                (legendre, ((2.0 * k - 1.0) * cos * legendre - (k - 1.0) * previous) / k);
        }
        derivative = n * (cos * legendre - previous) / sin;
        colatitude -= legendre / derivative;
    }
    ((FRAC_PI_2 - colatitude).to_degrees(), 2.0 / (derivative * derivative))
}

/// A latitude axis in radians.
#[derive(Debug)]
pub(crate) struct Latitudes {
    pub axis: Axis,
    /// `∫ cos φ dφ` over each row's cell, or its Gaussian weight.
    pub weights: Vec<f64>,
    pub gaussian: bool,
}

pub(crate) fn latitude_axis(degrees: &[f64]) -> Result<Latitudes, GridError> {
    check_monotonic("latitude", degrees)?;
    if let Some(value) = degrees.iter().find(|value| value.abs() > 90.0 + 1e-4) {
        let reason = format!("must lie between -90 and 90 degrees, but reaches {value}");
        return Err(GridError::Coordinates { axis: "latitude", reason });
    }
    let to_radians = |value: &f64| match value.abs() {
        polar if polar > 90.0 - 1e-4 => FRAC_PI_2.copysign(*value),
        equatorial if equatorial < 1e-9 => 0.0,
        _ => value.to_radians(),
    };
    if let Some((exact, weights)) = as_gaussian(degrees) {
        let pole = FRAC_PI_2.copysign(exact[0]);
        let points: Vec<f64> = exact.iter().map(to_radians).collect();
        let axis = Axis::named("latitude", &points)?.with_walls(pole, -pole);
        return Ok(Latitudes { axis, weights, gaussian: true });
    }
    let step = regular_step(degrees, ROUNDING);
    let exact = |(j, given): (usize, &f64)| match step {
        // A row on the equator stays on it, however the rest is rounded.
        Some(step) if given.abs() > 1e-3 * step.abs() => {
            to_radians(&(degrees[0] + step * j as f64))
        }
        Some(_) => 0.0,
        None => to_radians(given),
    };
    let mut axis =
        Axis::named("latitude", &degrees.iter().enumerate().map(exact).collect::<Vec<_>>())?
            .with_full_end_cells();
    if let Some(step) = step {
        axis = axis.with_spacing(step.to_radians());
    }
    // An end cell reaches the pole if there is no room for another row, as in any Gaussian grid.
    let [start, end] = [(0, 0), (axis.len() - 1, axis.len())].map(|(row, edge)| {
        let latitude = axis.points()[row];
        let edge = axis.edges()[edge];
        let faces_pole = (edge - latitude) * latitude > 0.0;
        if faces_pole && FRAC_PI_2 - latitude.abs() < 1.8 * (edge - latitude).abs() {
            FRAC_PI_2.copysign(edge)
        } else {
            edge.clamp(-FRAC_PI_2, FRAC_PI_2)
        }
    });
    let axis = axis.with_walls(start, end);
    let weights =
        axis.edges().windows(2).map(|edge| (edge[1].sin() - edge[0].sin()).abs()).collect();
    Ok(Latitudes { axis, weights, gaussian: false })
}

fn as_gaussian(degrees: &[f64]) -> Option<(Vec<f64>, Vec<f64>)> {
    let count = degrees.len();
    let slack = ROUNDING.min(0.02 * 180.0 / count as f64);
    if !(2..=MAX_GAUSSIAN_ROWS).contains(&count)
        || (degrees[0].abs() - gaussian_node(count, 0).0).abs() > slack
    {
        return None;
    }
    let (mut exact, weights) = gaussian_latitudes(count).ok()?;
    if degrees[0] > 0.0 {
        exact.reverse();
    }
    exact.iter().zip(degrees).all(|(a, b)| (a - b).abs() <= slack).then_some((exact, weights))
}

/// A longitude axis in radians, and the given degrees without jumps of 360.
pub(crate) fn longitude_axis(degrees: &[f64]) -> Result<(Axis, Vec<f64>), GridError> {
    let count = degrees.len();
    check_count("longitude", count, 1)?;
    let mut unwrapped = degrees.to_vec();
    for i in 1..count {
        let turns = ((unwrapped[i] - unwrapped[i - 1]) / 360.0).round_ties_even();
        if turns.is_finite() {
            unwrapped[i] -= 360.0 * turns;
        }
    }
    check_monotonic("longitude", &unwrapped)?;
    let span = (unwrapped[count - 1] - unwrapped[0]).abs();
    if span > 360.0 - 1e-4 {
        let reason =
            format!("spans {span} degrees and so repeats a meridian; drop the repeated columns");
        return Err(GridError::Coordinates { axis: "longitude", reason });
    }
    let first = unwrapped[0].to_radians();
    let axis = match regular_step(&unwrapped, ROUNDING) {
        Some(step) if (step.abs() * count as f64 - 360.0).abs() < 0.05 * step.abs() => {
            Axis::regular(count, first, (TAU / count as f64).copysign(step)).joined()
        }
        Some(step) => Axis::regular(count, first, step.to_radians()),
        None => Axis::named(
            "longitude",
            &unwrapped.iter().map(|value| value.to_radians()).collect::<Vec<_>>(),
        )?,
    };
    Ok((axis.with_full_end_cells(), unwrapped))
}
