//! The cases of the spectral models.

pub mod baroclinic_wave;
pub mod climate;
pub mod held_suarez;
mod keys;
mod primitive;
pub mod rossby_haurwitz;
mod stored;
pub mod storm_track;

use eady_grid::{Field, OwnedField};
use ndarray::{Ix2, Ix3};

use super::schedule::Schedule;
use super::{DAY, Settings};

type Volume = OwnedField<f64, Ix3>;
type Layer = OwnedField<f64, Ix2>;

/// With a sample every 12 hours. `usual_step` is the longest safe step in s, times the truncation.
fn schedule(settings: &Settings, usual_step: f64, record_bytes: f64) -> anyhow::Result<Schedule> {
    // Below T21 the Coriolis force would set the limit.
    Schedule::new(
        settings,
        usual_step / settings.number("truncation").max(21.0),
        0.5 * DAY,
        record_bytes,
    )
}

/// The largest value of a field on the sphere, with its latitude and its longitude from −180° to 180°.
fn peak(field: &impl Field<f64, Ix2>) -> [f64; 3] {
    let (grid, values) = (field.grid(), field.values());
    let found = values
        .indexed_iter()
        .filter(|(_, value)| !value.is_nan())
        .reduce(|best, next| if next.1 > best.1 { next } else { best });
    let place = found.zip(grid.latitudes().zip(grid.longitudes()));
    place.map_or([f64::NAN; 3], |(((row, column), &value), (lat, lon))| {
        [value, lat[row], (lon[column] + 180.0).rem_euclid(360.0) - 180.0]
    })
}

/// Such as `47°N 51°E`.
fn compass(latitude: f64, longitude: f64) -> String {
    format!(
        "{:.0}°{} {:.0}°{}",
        latitude.abs(),
        if latitude < 0.0 { 'S' } else { 'N' },
        longitude.abs(),
        if longitude < 0.0 { 'W' } else { 'E' }
    )
}
