//! The climate, the storm track and its energetics, from what was gathered.

use eady_diagnostics::Quantity::{Height, Temperature, U, V};
use eady_diagnostics::{self as lib, Accumulator, Climate, EnergyTerms};
use eady_dynamics::sphere::PrimitiveEquations;
use eady_grid::Field;
use eady_netcdf::Extent;
use ndarray::{Axis, Ix3};

use super::canvas::Canvas;
use super::gatherer::Gatherer;
use super::low_frequency::{LAGS, LowFrequency};
use crate::cases::common::{Layer, Volume, level};
use crate::cases::sphere::climate;
use crate::error::Result;
use crate::simulation::driver::Remains;
use crate::simulation::schedule::DAY;

const FILE: &str = "analysis.nc";

pub struct Results {
    pub canvas: Canvas,
    /// The time means and covariances on the model's levels.
    pub climate: Climate,
    pub budget: EnergyTerms,
    /// The weights of a mean over the troposphere, which lies below σ = 0.2.
    troposphere: Vec<f64>,
    /// The Eady growth rate at 700 hPa, per day.
    pub growth_rate: Layer,
    /// The standard deviation of the band-passed height at 500 hPa.
    pub track: Layer,
    /// The mean wind at 300 hPa, the level of the horizontal E-vector too.
    pub wind: [Layer; 2],
    pub e_vector: [Layer; 2],
    /// The vertical component of the E-vector at 700 hPa.
    pub e_vertical: Layer,
    pub low_temperature: Layer,
}

impl Results {
    pub fn new(gatherer: Gatherer, model: &PrimitiveEquations) -> Result<Self> {
        let climate = gatherer.climate.finish()?;
        let eddies = gatherer.band_passed.finish()?;
        let u = eddies.mean(U)?;
        let v = eddies.mean(V)?;
        let theta = lib::potential_temperature(&eddies.mean(Temperature)?)?;
        let e = lib::e_vector(&eddies)?;
        let layers = model.layers().sigmas().into_iter().zip(model.layers().thicknesses());
        let weights: Vec<f64> =
            layers.map(|(sigma, thickness)| if sigma > 0.2 { thickness } else { 0.0 }).collect();
        Ok(Self {
            canvas: Canvas::new(model.grid())?,
            budget: gatherer.budget.with_calculus(&gatherer.calculus).finish()?,
            troposphere: weights
                .iter()
                .map(|weight| weight / weights.iter().sum::<f64>())
                .collect(),
            growth_rate: level(&lib::eady_growth_rate(&u, &v, &theta)?, 1)?.map(|rate| rate * DAY),
            track: level(&lib::storm_track(&eddies, Height)?, 2)?,
            wind: [level(&u, 3)?, level(&v, 3)?],
            e_vector: [level(&e.x, 3)?, level(&e.y, 3)?],
            e_vertical: level(&lib::e_vector_vertical(&eddies)?, 1)?,
            low_temperature: level(&climate.mean(Temperature)?, weights.len() - 1)?,
            climate,
        })
    }

    /// The terms A to F.
    pub fn terms(&self) -> [&Volume; 6] {
        let budget = &self.budget;
        [
            &budget.mean_advection,
            &budget.eddy_advection,
            &budget.shear_production,
            &budget.pressure_work,
            &budget.dissipation,
            &budget.residual,
        ]
    }

    /// The mean of a term over the troposphere, in J kg⁻¹ day⁻¹.
    pub fn tropospheric(&self, term: &impl Field<f64, Ix3>) -> Result<Layer> {
        let mut mean = level(term, 0)?.map(|_| 0.0);
        for (layer, weight) in term.values().axis_iter(Axis(0)).zip(&self.troposphere) {
            mean.values_mut().scaled_add(weight * DAY, &layer);
        }
        Ok(mean)
    }

    /// The name and the bytes of `analysis.nc`.
    pub fn file(
        &self,
        run: &Remains,
        slow: Option<&LowFrequency>,
    ) -> Result<(&'static str, Vec<u8>)> {
        let at = |hectopascals: f64, names, field: &Layer| {
            (
                (names, Extent::AtPressure(100.0 * hectopascals)),
                field.values().to_owned().into_dyn(),
            )
        };
        let mut variables = vec![
            at(
                500.0,
                ["storm_track", "m", "Standard deviation of the band-passed height", ""],
                &self.track,
            ),
            at(
                700.0,
                ["eady_growth_rate", "day-1", "Eady growth rate of the mean flow", ""],
                &self.growth_rate,
            ),
            at(
                300.0,
                ["e_vector_x", "m2 s-2", "Band-passed E-vector, eastward", ""],
                &self.e_vector[0],
            ),
            at(
                300.0,
                ["e_vector_y", "m2 s-2", "Band-passed E-vector, northward", ""],
                &self.e_vector[1],
            ),
            at(
                700.0,
                ["e_vector_p", "Pa m s-2", "Band-passed E-vector, downward", ""],
                &self.e_vertical,
            ),
        ];
        let names = [
            "eke_budget_a",
            "eke_budget_b",
            "eke_budget_c",
            "eke_budget_d",
            "eke_budget_e",
            "eke_budget_f",
        ];
        let terms = names
            .into_iter()
            .zip(TERMS)
            .zip(self.terms())
            .map(|((name, long_name), term)| ([name, "m2 s-3", long_name, ""], term));
        for (names, field) in terms.chain([(
            ["eddy_kinetic_energy", "m2 s-2", "Eddy kinetic energy", ""],
            &self.budget.energy,
        )]) {
            variables.push(((names, Extent::Levels), field.values().to_owned().into_dyn()));
        }
        if let Some(slow) = slow {
            let pattern = self.canvas.coarse().synthesize(&slow.pattern)?.into_values();
            let names = [
                ["ceof_real", "m2 s-1", "Complex EOF 1, real part", ""],
                ["ceof_imag", "m2 s-1", "Complex EOF 1, imaginary part", ""],
            ];
            variables.extend(
                names
                    .into_iter()
                    .zip(pattern.outer_iter())
                    .map(|(names, part)| ((names, Extent::Surface), part.to_owned().into_dyn())),
            );
            for (names, [composite, _]) in LIFE_CYCLE.into_iter().zip(&slow.composites) {
                let names = [
                    names,
                    "m2 s-1",
                    "Composite streamfunction anomaly, at a lag in days from the maxima of the \
                     amplitude",
                    "",
                ];
                variables.push((
                    (names, Extent::Surface),
                    composite.mean.values().to_owned().into_dyn(),
                ));
            }
            let lists = [
                (["spectrum_frequency", "day-1", "Frequency", ""], slow.spectrum.frequencies()),
                (
                    ["amplitude_spectrum", "day", "Spectrum of the amplitude of complex EOF 1", ""],
                    slow.spectrum.density().clone(),
                ),
            ];
            variables.extend(
                lists.map(|(names, list)| ((names, Extent::List(list.len())), list.into_dyn())),
            );
        }
        let variables = variables.into_iter().map(|entry| {
            let (([name, ..], _), _) = entry;
            (entry, cell_methods(name))
        });
        Ok((FILE, climate::summary_file(run, FILE, &self.climate, variables.collect())?))
    }
}

/// The growth rate, the EOF, the composites and the spectrum are no statistics that CF has a word for.
fn cell_methods(name: &str) -> &'static str {
    let means = ["e_vector_", "eke_budget_", "eddy_kinetic_energy"];
    match name {
        "storm_track" => "time: standard_deviation",
        _ if means.iter().any(|start| name.starts_with(start)) => climate::TIME_MEAN,
        _ => "",
    }
}

const LIFE_CYCLE: [&str; LAGS.len()] = [
    "life_cycle_before_10",
    "life_cycle_before_5",
    "life_cycle_at_0",
    "life_cycle_after_5",
    "life_cycle_after_10",
];

pub const TERMS: [&str; 6] = [
    "A: advection by the mean flow",
    "B: advection by the eddies",
    "C: shear production",
    "D: pressure work",
    "E: friction",
    "F: residual",
];
