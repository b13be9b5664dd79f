//! Damping and steady heating as a separate forward step after the dynamics: `x ← x + h (q − r x)`.

use std::sync::Arc;

use eady_compute::vectorized;
use eady_grid::GridError;
use eady_spectral::Coefficients;
use eady_spectral::internal::Layout;

use super::implicit::DAMPED;
use crate::ModelError;
use crate::sphere::primitive::setting::Setting;
use crate::sphere::{State, Variable};

#[derive(Debug, Clone)]
pub(in crate::sphere::primitive) struct SplitDamping {
    /// For each variable and level, the damping rate of each stored coefficient. Levels with equal
    /// rates use the same table.
    rates: [Vec<Arc<Vec<f64>>>; 3],
    heating: Coefficients,
}

impl SplitDamping {
    pub fn new(
        setting: &Setting,
        heating: Coefficients,
        rate: impl Fn(Variable, f64, usize) -> Result<f64, GridError>,
    ) -> Result<Self, ModelError> {
        let top = setting.harmonics.truncation();
        let state = setting.zeros()?;
        let mut known = Vec::new();
        let mut rates: [Vec<_>; 3] = Default::default();
        for ((rates, variable), part) in rates.iter_mut().zip(DAMPED).zip(state.parts()) {
            for sigma in setting.layers.sigmas() {
                let by_degree = (0..=top)
                    .map(|degree| rate(variable, sigma, degree))
                    .collect::<Result<Vec<_>, _>>()?;
                let plane = |parity| {
                    Layout::new(top).plane_of(parity, top, |degree, _| by_degree[degree]).repeat(2)
                };
                let layer: Arc<Vec<f64>> =
                    Arc::new(part.symmetry().parities().flat_map(plane).collect());
                let index = known.iter().position(|other| *other == layer).unwrap_or(known.len());
                known.push(layer);
                rates.push(known[index].clone());
            }
        }
        Ok(Self { rates, heating })
    }

    pub fn apply(&self, interval: f64, state: &mut State) {
        vectorized(
            #[inline(always)]
            || {
                for (part, rates) in state.parts_mut().into_iter().zip(&self.rates) {
                    for (layer, rates) in part.raw_mut().chunks_exact_mut(rates[0].len()).zip(rates)
                    {
                        layer
                            .iter_mut()
                            .zip(rates.iter())
                            .for_each(|(value, rate)| *value *= 1.0 - interval * rate);
                    }
                }
                state
                    .temperature
                    .raw_mut()
                    .iter_mut()
                    .zip(self.heating.raw())
                    .for_each(|(t, heating)| *t += interval * heating);
            },
        );
    }
}
