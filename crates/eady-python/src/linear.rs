//! The formulas of linear theory, on arrays.

use eady_workflow::dynamics::Complex64;
use eady_workflow::dynamics::linear::{self, Eady, Gill, MountainWave, NormalModes};
use eady_workflow::ndarray::Array2;
use eady_workflow::{Result, WorkflowError};
use numpy::{IntoPyArray, PyArray1, PyArray2, PyReadonlyArray2};
use pyo3::prelude::*;

use crate::worker;

fn parts(numbers: &[Complex64]) -> Vec<f64> {
    numbers.iter().flat_map(|number| [number.re, number.im]).collect()
}

/// The arguments are in the order of the function of the same name in `eady.linear`.
fn formula(name: &str, arguments: &[f64]) -> Result<Vec<f64>> {
    Ok(match (name, arguments) {
        ("eady_phase_speed", &[k, l, f, frequency, depth, shear]) => {
            parts(&Eady::new(f, frequency, depth, shear)?.phase_speeds([k, l])[..1])
        }
        ("two_level_phase_speed", &[k, l, upper, lower, beta, lambda_squared]) => parts(
            &linear::two_level_phase_speeds([k, l], [upper, lower], beta, lambda_squared)[..1],
        ),
        ("two_level_neutral_shear", &[k, l, beta, lambda_squared]) => {
            vec![linear::two_level_neutral_shear([k, l], beta, lambda_squared)]
        }
        ("rossby_phase_speed", &[k, l, wind, beta, kappa]) => {
            vec![linear::rossby_phase_speed([k, l], wind, beta, kappa)]
        }
        ("rossby_group_velocity", &[k, l, wind, beta, kappa]) => {
            linear::rossby_group_velocity([k, l], wind, beta, kappa).into()
        }
        ("stationary_wavenumber", &[wind, beta]) => {
            vec![linear::stationary_wavenumber(wind, beta).unwrap_or(f64::NAN)]
        }
        ("mountain_wave", &[k, l, z, f, beta, frequency, depth, wind, damping]) => {
            parts(&[MountainWave::new(f, beta, frequency, depth, wind)?
                .with_damping(damping)?
                .geopotential([k, l], z)])
        }
        ("gill_response", &[x, y, speed, beta, damping, half_length, period]) => {
            Gill::new(speed, beta, damping, half_length, period)?.response(x, y).into()
        }
        _ => {
            return Err(WorkflowError::Unknown(format!(
                "there is no formula {name} with these arguments"
            )));
        }
    })
}

/// Evaluates a formula for each row of arguments, and returns the results one row after another. A row with a missing argument
/// gives `count` missing results.
#[pyfunction]
pub fn evaluate<'py>(
    py: Python<'py>,
    name: String,
    rows: PyReadonlyArray2<'py, f64>,
    count: usize,
) -> PyResult<Bound<'py, PyArray1<f64>>> {
    let rows = rows.as_array().to_owned();
    let results = worker::run(py, Some(1), move |call| {
        let mut results = Vec::new();
        for row in rows.outer_iter() {
            call.check()?;
            let is_missing = row.iter().any(|argument| argument.is_nan());
            results.extend(if is_missing {
                vec![f64::NAN; count]
            } else {
                formula(&name, &row.to_vec())?
            });
        }
        Ok(results)
    })?;
    Ok(results.into_pyarray(py))
}

/// Interpolates between values at even heights from the ground to the lid.
fn profile(values: Vec<f64>, depth: f64) -> impl Fn(f64) -> f64 + Send + Sync {
    move |z| {
        let place = (z / depth).clamp(0.0, 1.0) * (values.len() - 1) as f64;
        let below = values[place as usize];
        below + place.fract() * (values[place.ceil() as usize] - below)
    }
}

/// Returns the phase speed of each mode, and its streamfunction on the layers. The numbers are `k`, `l`, `f`, `β` and the depth,
/// and the profiles are the wind, the buoyancy frequency and the density.
#[pyfunction]
pub fn normal_modes(
    py: Python<'_>,
    numbers: [f64; 5],
    layers: usize,
    profiles: [Vec<f64>; 3],
) -> PyResult<(Vec<Complex64>, Bound<'_, PyArray2<Complex64>>)> {
    let (speeds, structures) = worker::run(py, None, move |_| {
        let [k, l, f, beta, depth] = numbers;
        let [wind, frequency, density] = profiles.map(|values| profile(values, depth));
        let problem = NormalModes::new(f, beta, depth, layers, move |_, z| wind(z));
        let modes = problem
            .with_buoyancy_frequency(frequency)
            .with_density(density)
            .with_meridional_wavenumber(l)
            .solve(k)?;
        let structures = modes.iter().flat_map(|mode| mode.streamfunction(0.0)).collect();
        let speeds: Vec<Complex64> = modes.iter().map(|mode| mode.phase_speed).collect();
        Ok((speeds, Array2::from_shape_vec([modes.len(), layers], structures)?))
    })?;
    Ok((speeds, structures.into_pyarray(py)))
}
