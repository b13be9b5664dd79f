//! The terms of the global model's equations, as states and as fields for output.

use eady_spectral::Coefficients;
use ndarray::Axis;

use super::PrimitiveEquations;
use super::forcing::mass_relaxation;
use super::snapshot::Snapshot;
use crate::integration::{Budget, Placement};
use crate::sphere::State;
use crate::terms::Terms;
use crate::{ModelError, StateVector};

/// For each part of a state: its name in files, the units of its tendency, its description, and where it lies.
const VARIABLES: [([&str; 3], Placement); 4] = [
    (["vorticity", "s-2", "relative vorticity"], Placement::Levels),
    (["divergence", "s-2", "divergence"], Placement::Levels),
    (["t", "K s-1", "temperature"], Placement::Levels),
    (["log_ps", "s-1", "logarithm of surface pressure"], Placement::Surface),
];

impl PrimitiveEquations {
    /// Returns the terms in the tendency of each part of a state.
    fn plain_terms(
        &self,
        time: f64,
        state: &State,
    ) -> Result<[Terms<Coefficients>; 4], ModelError> {
        self.check(state)?;
        let steady = &self.explicit.steady;
        let snapshot = Snapshot::new(&self.setting, &steady.geopotential, state)?;
        let mut equations = [
            snapshot.vorticity_equation()?,
            snapshot.divergence_equation()?,
            snapshot.thermodynamic_equation()?,
            snapshot.surface_pressure_equation()?,
        ];
        for process in &self.processes {
            let tendencies = snapshot.forcing(&**process, time, state)?;
            for (equation, tendency) in equations.iter_mut().zip(tendencies) {
                if let Some(tendency) = tendency {
                    equation.push(process.name(), tendency);
                }
            }
        }
        if let Some(target) = steady.mean_log_pressure {
            equations[3]
                .push("mass relaxation", mass_relaxation(&state.log_surface_pressure, target)?);
        }
        Ok(equations)
    }

    pub(super) fn terms_as_states(
        &self,
        time: f64,
        state: &State,
    ) -> Result<Vec<(String, State)>, ModelError> {
        let zeros = self.setting.zeros()?;
        let mut states = Terms::new();
        for (part, equation) in self.plain_terms(time, state)?.iter().enumerate() {
            for (name, term) in equation.iter() {
                states.entry(name, || zeros.clone()).parts_mut()[part].add_scaled(1.0, term);
            }
        }
        Ok(states.into_vec())
    }

    pub(crate) fn budgets(&mut self, time: f64, state: &State) -> Result<Vec<Budget>, ModelError> {
        let equations = self.plain_terms(time, state)?;
        let tendency = self.whole_tendency(time, state)?;
        let mut budgets = Vec::new();
        for (((names, placement), equation), whole) in
            VARIABLES.into_iter().zip(equations).zip(tendency.iter())
        {
            let on_grid = |term: &Coefficients| {
                let values = self.harmonics().synthesize(term)?.into_values().into_dyn();
                let is_surface = placement == Placement::Surface;
                Ok::<_, ModelError>(if is_surface {
                    values.index_axis_move(Axis(0), 0)
                } else {
                    values
                })
            };
            let terms = equation.try_map(on_grid)?.into_vec();
            budgets.push(Budget::new(names, placement, on_grid(whole)?, terms));
        }
        Ok(budgets)
    }
}
