//! Values that nature does not have, which betray wrong units.

use eady_compute::vectorized;
use eady_grid::{OwnedField, Planet};
use ndarray::{ArrayView2, Ix3};

use super::{NamedLevel, Role};
use crate::{Conversion, Variable};

/// The mean scale height of the atmosphere, in m.
const SCALE_HEIGHT: f64 = 7400.0;

impl Variable {
    /// Checks a field of this variable, as [`read_role`](Self::read_role) gives it, for implausible values. Returns the
    /// reason why it cannot be in the units that the file states, if there is one.
    ///
    /// The limits are several times wider than the range of the Earth's weather. Nothing is checked if the user stated
    /// the units, or on another planet. The mean of an anomaly is not checked.
    pub fn doubt(&self, role: Role, field: &OwnedField<f64, Ix3>) -> Option<String> {
        let (planet, earth) = (field.grid().planet(), Planet::EARTH);
        let is_earth = [planet.gravity() / earth.gravity(), planet.radius() / earth.radius()]
            .iter()
            .all(|ratio| (ratio - 1.0).abs() < 0.05);
        if self.has_stated_units() || !is_earth {
            return None;
        }
        let words =
            [Some(self.name()), self.attribute("long_name"), self.attribute("standard_name")];
        let words = words.into_iter().flatten().collect::<String>().to_lowercase();
        let is_anomaly = ["anom", "filtered", "perturb", "departure", "deviation", "difference"]
            .iter()
            .any(|word| words.contains(word));
        let values = field.values();
        values.outer_iter().enumerate().find_map(|(index, layer)| {
            let pressure = match (field.grid().pressure_levels(""), self.named_level()) {
                (Ok(levels), _) => Some(levels.values()[index]),
                (_, Some(&NamedLevel::Pressure(pressure))) => Some(pressure),
                _ => None,
            };
            let means = role
                .usual_means(
                    pressure,
                    values.len_of(ndarray::Axis(0)) > 1 || self.banded_levels.is_some(),
                )
                .filter(|_| !is_anomaly);
            if is_plainly_within(layer, means, role.greatest_size(pressure)) {
                return None;
            }
            let (mean, extreme) = mean_and_extreme(layer)?;
            let (verb, value) = match means {
                Some([least, most]) if !(least..=most).contains(&mean) => ("averages", mean),
                _ if extreme.abs() > role.greatest_size(pressure) => ("reaches", extreme),
                _ => return None,
            };
            let place = pressure
                .map(|pressure| format!(" {}", NamedLevel::Pressure(pressure)))
                .unwrap_or_default();
            let stated = self.units().unwrap_or_default();
            let is_as_stated = Conversion::between(stated, role.units())
                .is_ok_and(|conversion| conversion.is_identity());
            let if_so =
                if is_as_stated { String::new() } else { format!("if it is in {stated}, ") };
            let shown: f64 = format!("{value:.2e}").parse().unwrap_or(value);
            let shown = if shown.abs() < 1e7 { shown.to_string() } else { format!("{shown:e}") };
            Some(format!(
                "{if_so}{} {verb} {shown} {}{place}, which is far from nature's {role}",
                self.name(),
                role.units()
            ))
        })
    }
}

/// A quick test for the usual layer, which has no missing value. It runs on every step.
fn is_plainly_within(layer: ArrayView2<'_, f64>, means: Option<[f64; 2]>, size: f64) -> bool {
    const LANES: usize = 16;
    let Some(values) = layer.as_slice() else { return false };
    // Sizes order as their leading bits do, with NaN above all, and the maximum of integers vectorizes.
    let leading_bits = |value: f64| (value.abs().to_bits() >> 32) as u32;
    vectorized(
        #[inline(always)]
        || {
            let largest = values.iter().fold(0, |largest, &value| leading_bits(value).max(largest));
            let Some([least, most]) = means else { return largest < leading_bits(size) };
            let (whole, rest) = values.as_chunks::<LANES>();
            let mut sums = [0.0; LANES];
            for values in whole {
                for lane in 0..LANES {
                    sums[lane] += values[lane];
                }
            }
            let mean = sums.iter().chain(rest).sum::<f64>() / values.len() as f64;
            largest < leading_bits(size) && (least..=most).contains(&mean)
        },
    )
}

/// The mean and the value of greatest size, of those that are not missing.
fn mean_and_extreme(layer: ArrayView2<'_, f64>) -> Option<(f64, f64)> {
    // Independent sums let the compiler use vector instructions.
    const LANES: usize = 8;
    let layer = layer.as_standard_layout();
    let (whole, rest) = layer.as_slice()?.as_chunks::<LANES>();
    let last = std::array::from_fn(|lane| rest.get(lane).copied().unwrap_or(f64::NAN));
    let [mut sums, mut counts, mut lows, mut highs] = [[0.0_f64; LANES]; 4];
    for values in whole.iter().chain([&last]) {
        for (lane, &value) in values.iter().enumerate() {
            sums[lane] += if value.is_nan() { 0.0 } else { value };
            counts[lane] += if value.is_nan() { 0.0 } else { 1.0 };
            lows[lane] = if value < lows[lane] { value } else { lows[lane] };
            highs[lane] = if value > highs[lane] { value } else { highs[lane] };
        }
    }
    let count: f64 = counts.iter().sum();
    let extreme =
        highs.into_iter().chain(lows).reduce(|a, b| if b.abs() > a.abs() { b } else { a })?;
    (count > 0.0).then_some((sums.iter().sum::<f64>() / count, extreme))
}

impl Role {
    /// The range of the mean of one level, in SI units.
    fn usual_means(self, pressure: Option<f64>, has_other_levels: bool) -> Option<[f64; 2]> {
        Some(match (self, pressure) {
            (Self::Temperature, Some(10.0..)) => [120.0, 380.0],
            (Self::Temperature, None) if !has_other_levels => [120.0, 380.0],
            (Self::Temperature, _) => [80.0, 2500.0],
            (Self::PotentialTemperature, _) => [150.0, f64::INFINITY],
            (Self::Height, Some(pressure @ 1.0..)) => {
                let usual = SCALE_HEIGHT * (101_325.0 / pressure).ln();
                [0.6 * usual - 500.0, 1.6 * usual + 500.0]
            }
            (Self::Height, None) if !has_other_levels => [f64::NEG_INFINITY, 4e4],
            (Self::SurfacePressure, _) => [3e4, 12e4],
            (Self::SeaLevelPressure, _) => [8e4, 12e4],
            _ => return None,
        })
    }

    /// The largest plausible value, in SI units. This limit also catches fill values that a file does not declare.
    fn greatest_size(self, pressure: Option<f64>) -> f64 {
        let is_low = pressure.is_some_and(|pressure| pressure >= 1e4);
        match self {
            Self::EastwardWind | Self::NorthwardWind | Self::UpwardWind => 400.0,
            Self::Temperature => 2500.0,
            Self::Height => 1e6,
            Self::Orography => 9500.0,
            Self::Omega => 200.0,
            Self::Heating => 0.1,
            Self::SpecificHumidity => 0.1,
            Self::SurfacePressure | Self::SeaLevelPressure | Self::Pressure => 15e4,
            Self::PotentialVorticity if is_low => 1e-2,
            Self::PotentialVorticity if pressure.is_none_or(|pressure| pressure >= 1e3) => 0.5,
            _ => 1e18,
        }
    }
}
