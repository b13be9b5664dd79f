//! The tendency of one process, in plain form: the last terms of equations 1 to 3 of Frisius et al. (1998).

use eady_grid::VectorField;
use eady_spectral::Coefficients;
use ndarray::{Array2, Axis, Ix3};

use super::snapshot::{Snapshot, Volume};
use crate::sphere::{Air, LocalProcess, Process, State, Tendencies, Variable};
use crate::{ModelError, StateVector};

/// The e-folding time with which the mean surface pressure returns to its target, in s.
pub(super) const MASS_RELAXATION_TIME: f64 = 864_000.0;

impl Snapshot<'_> {
    /// The tendencies of vorticity, divergence and temperature that a process gives, each unless the process leaves that
    /// variable alone. `state` is the state of this snapshot.
    pub fn forcing(
        &self,
        process: &dyn Process,
        time: f64,
        state: &State,
    ) -> Result<[Option<Coefficients>; 3], ModelError> {
        let mut vorticity = self.damping(process, Variable::Vorticity, &state.vorticity)?;
        let mut divergence = self.damping(process, Variable::Divergence, &state.divergence)?;
        let mut temperature = self.damping(process, Variable::Temperature, &state.temperature)?;
        let grid = self.setting.grid();
        let heating =
            grid.sample_levels(|lon, lat, sigma| process.steady_heating(lon, lat, sigma))?;
        if heating.values().iter().any(|rate| *rate != 0.0) {
            add(&mut temperature, self.project(&heating)?);
        }
        if let Some(local) = process.local() {
            let (acceleration, heating) = self.on_grid(local, time);
            add(&mut vorticity, self.curl(&acceleration)?);
            add(&mut divergence, self.divergence_of(&acceleration)?);
            add(&mut temperature, self.project(&heating)?);
        }
        Ok([vorticity, divergence, temperature])
    }

    /// `−r q`, with a rate `r` for each level and degree. This is Rayleigh friction, Newtonian cooling or hyperdiffusion.
    fn damping(
        &self,
        process: &dyn Process,
        variable: Variable,
        q: &Coefficients,
    ) -> Result<Option<Coefficients>, ModelError> {
        let mut tendency = q.clone();
        let mut is_damped = false;
        for (level, sigma) in self.setting.layers.sigmas().into_iter().enumerate() {
            for [degree, order] in q.harmonics() {
                let rate = process.damping_rate(variable, sigma, degree, q.truncation());
                is_damped |= rate != 0.0;
                tendency.set(level, degree, order, -rate * q.get(level, degree, order)?)?;
            }
        }
        Ok(is_damped.then_some(tendency))
    }

    /// The acceleration and the heating that depend on the air at each point.
    fn on_grid(&self, process: &dyn LocalProcess, time: f64) -> (VectorField<f64, Ix3>, Volume) {
        let grid = self.setting.grid();
        let flat = |values: Array2<f64>| values.into_iter().collect::<Vec<f64>>();
        let level_of =
            |field: &Volume, level| flat(field.values().index_axis(Axis(0), level).to_owned());
        let longitude = flat(grid.sample(|lon, _| lon).into_values());
        let sin_latitude = flat(grid.sample(|_, lat| lat.sin()).into_values());
        let log_pressure = level_of(&self.log_pressure, 0);
        let exner = level_of(&self.log_pressure.map(|pi| (self.planet().kappa() * pi).exp()), 0);

        let mut results = [(); 3].map(|()| self.zeros());
        for (level, sigma) in self.setting.layers.sigmas().into_iter().enumerate() {
            let air = Air {
                time,
                sigma,
                longitude: &longitude,
                sin_latitude: &sin_latitude,
                log_surface_pressure: &log_pressure,
                surface_exner: &exner,
                u: &level_of(&self.wind.x, level),
                v: &level_of(&self.wind.y, level),
                temperature: &level_of(&self.temperature, level),
            };
            let mut rates = [(); 3].map(|()| vec![0.0; longitude.len()]);
            let [u, v, temperature] = &mut rates;
            process.add_tendencies(&air, &mut Tendencies { u, v, temperature });
            for (result, rates) in results.iter_mut().zip(rates) {
                let mut values = result.values_mut();
                values
                    .index_axis_mut(Axis(0), level)
                    .iter_mut()
                    .zip(rates)
                    .for_each(|(value, rate)| *value = rate);
            }
        }
        let [u, v, temperature] = results;
        ([u, v].into(), temperature)
    }
}

/// The uniform tendency of `ln p_s` that relaxes the logarithm of the mean surface pressure to a `target`.
///
/// To second order, that logarithm is the mean of `ln p_s` plus half its variance.
pub(super) fn mass_relaxation(
    log_pressure: &Coefficients,
    target: f64,
) -> Result<Coefficients, ModelError> {
    let mean = log_pressure.get(0, 0, 0)?.re;
    let variance = log_pressure.power_spectrum().sum() - mean * mean;
    let mut tendency = log_pressure.clone();
    tendency.set_zero();
    tendency.set(0, 0, 0, ((target - (mean + 0.5 * variance)) / MASS_RELAXATION_TIME).into())?;
    Ok(tendency)
}

fn add(sum: &mut Option<Coefficients>, mut term: Coefficients) {
    sum.iter().for_each(|earlier| term.add_scaled(1.0, earlier));
    *sum = Some(term);
}
