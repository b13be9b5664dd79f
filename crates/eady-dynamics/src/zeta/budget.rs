//! Hands a state of the terrain-following model to its plain equations.

use super::equations::TerrainFollowingFlow;
use super::kernels::barotropic::{Accuracy, divergence_relaxation_rate};
use super::kernels::tendency::Kernel;
use super::{State, Zeta};
use crate::c_grid::plain::budget::TermsByVariable;
use crate::c_grid::plain::cells::Cells;
use crate::c_grid::plain::forcing::Forcings;
use crate::integration::Budget;
use crate::{Model, ModelError};

impl Zeta {
    pub(super) fn plain_terms(
        &self,
        time: f64,
        state: &State,
    ) -> Result<TermsByVariable, ModelError> {
        self.check(state)?;
        state.check_values()?;
        let Kernel { mesh, basic, forcing, inflow, diffusivity, .. } = &self.kernel;
        let cells = Cells::new(mesh)?;
        let forcings = Forcings { cells: &cells, forcing };
        let flow = TerrainFollowingFlow::new(&forcings, basic, *diffusivity, state);
        flow.terms(inflow.as_ref(), time, divergence_relaxation_rate(self.time_step))
    }

    pub(crate) fn budgets(&mut self, time: f64, state: &State) -> Result<Vec<Budget>, ModelError> {
        let terms = self.plain_terms(time, state)?;
        let mut tendency = self.undisturbed();
        self.evaluate(0..self.term_count(), time, [state; 2], Accuracy::Diagnosis, &mut tendency)?;
        Ok(terms.budgets(&self.kernel.mesh, &tendency))
    }
}
