//! Hands a state of the channel to its plain equations.

use super::balanced::equations::{Balance, BalancedFlow};
use super::model::Core;
use super::primitive::equations::PrimitiveFlow;
use super::{Channel, State};
use crate::ModelError;
use crate::c_grid::plain::budget::TermsByVariable;
use crate::c_grid::plain::cells::Cells;
use crate::c_grid::plain::forcing::Forcings;
use crate::integration::Budget;

impl Channel {
    pub(super) fn plain_terms(
        &mut self,
        time: f64,
        state: &State,
    ) -> Result<TermsByVariable, ModelError> {
        state.check_values()?;
        self.set_state(time, state, true)?;
        let Self { mesh, basic, forcing, core, strain: [strain_rate, _], .. } = self;
        let cells = Cells::new(mesh)?;
        let forcings = Forcings { cells: &cells, forcing };
        match core {
            Core::Primitive(core) => {
                PrimitiveFlow::new(&forcings, basic, *strain_rate, core.top.response_time, state)
                    .terms(state)
            }
            Core::Balanced(core) => {
                let balance = match &core.inverse_stability {
                    Some(matrix) => Balance::SemiGeostrophic { margin: matrix.margin },
                    None => Balance::QuasiGeostrophic,
                };
                BalancedFlow::new(&forcings, basic, balance, *strain_rate, state)
                    .terms(state, |source| core.invert(mesh, source))
            }
        }
    }

    pub(crate) fn budgets(&mut self, time: f64, state: &State) -> Result<Vec<Budget>, ModelError> {
        let tendency = self.diagnose(time, state)?;
        Ok(self.plain_terms(time, state)?.budgets(&self.mesh, &tendency))
    }
}
