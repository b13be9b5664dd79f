//! Feeding a record to the statistics of the eddies.

use std::ops::Range;
use std::sync::Arc;

use eady_cf::Role;
use eady_diagnostics::{Accumulator, Climate, EddyStatistics, Quantity, Snapshot};
use eady_stats::Resumable;
use ndarray::Ix3;

use super::fields::Volume;
use super::output::Output;
use super::step::Step;
use super::stream::{Stream, merge};
use super::task::Task;
use crate::data::record;
use crate::data::roles::short_name;
use crate::error::{Result, ensure};

type Conclude = dyn Fn(&Task<'_>, &Climate) -> Result<Vec<Output>> + Send + Sync;
type Derive = fn(&Step<'_>) -> Result<Volume>;

/// Returns the quantity under which an input appears in the [`Climate`] that a diagnostic receives.
pub fn quantity_of(role: Role) -> Quantity {
    quantity(Some(role))
}

/// What a role is called in a snapshot. `None` is the variable of the setting `var`.
pub(crate) fn quantity(role: Option<Role>) -> Quantity {
    match role {
        Some(Role::EastwardWind) => Quantity::U,
        Some(Role::NorthwardWind) => Quantity::V,
        Some(Role::Omega | Role::SigmaVelocity | Role::UpwardWind) => Quantity::VerticalMotion,
        Some(Role::Temperature) => Quantity::Temperature,
        Some(Role::Height) => Quantity::Height,
        Some(Role::SpecificHumidity) => Quantity::Humidity,
        Some(Role::SurfacePressure) => Quantity::SurfacePressure,
        Some(Role::Buoyancy) => Quantity::Buoyancy,
        Some(Role::KinematicPressure) => Quantity::KinematicPressure,
        Some(role) => Quantity::Other(short_name(role)),
        None => Quantity::Other("variable"),
    }
}

/// The inputs of one time, without those that interpolation adds and without one that may be shallow.
pub(crate) fn snapshot<'a>(step: &Step<'a>) -> Snapshot<'a> {
    let is_input = |(role, _): &(Option<Role>, _)| {
        let is_declared = |role| step.declaration().inputs.iter().any(|set| set.contains(&role));
        let may_be_added = matches!(role, Some(Role::Pressure | Role::PotentialTemperature));
        (!may_be_added || role.is_some_and(is_declared))
            && role.is_none_or(|role| Some(role) != step.declaration().shallow_input)
    };
    let inputs = step.fields.iter().filter(is_input);
    inputs.fold(Snapshot::new(), |snapshot, (role, field)| snapshot.with(quantity(role), field))
}

/// The means and the covariances of the inputs, through the job's filter if it has one.
pub(crate) struct ClimateStream {
    statistics: EddyStatistics,
    steps: Range<usize>,
    derived: Option<(Quantity, Derive)>,
    conclude: Arc<Conclude>,
}

impl ClimateStream {
    pub fn new(task: &Task<'_>, conclude: Arc<Conclude>) -> Result<Self> {
        let (statistics, steps) = statistics_of(task, task.data.team().share(task.records.len()))?;
        Ok(Self { statistics, steps, derived: None, conclude })
    }

    /// With one more quantity, which is worked out from the inputs of each time.
    pub fn with_derived(self, quantity: Quantity, derive: Derive) -> Self {
        Self { derived: Some((quantity, derive)), ..self }
    }
}

/// The statistics for a share of the times, and the steps that they must see.
fn statistics_of(task: &Task<'_>, share: Range<usize>) -> Result<(EddyStatistics, Range<usize>)> {
    let Some(design) = task.job.filter else { return Ok((EddyStatistics::new(), share)) };
    let sampling = record::sampling(task.records)?;
    let filter = design.filter(sampling.interval())?;
    let window = 2 * filter.stream::<Ix3>(&sampling)?.delay() + 1;
    record::check_fits_memory(
        task.job.first_input().1,
        window * task.declaration().inputs[0].len(),
    )?;
    Ok(EddyStatistics::filtered(&filter, &sampling)?.for_part(share)?)
}

fn push(
    statistics: &mut EddyStatistics,
    derived: Option<(Quantity, Derive)>,
    step: &Step<'_>,
) -> Result<()> {
    let Some((quantity, derive)) = derived else { return Ok(statistics.push(snapshot(step))?) };
    Ok(statistics.push(snapshot(step).with(quantity, &derive(step)?))?)
}

impl Stream for ClimateStream {
    fn steps(&self) -> Option<Range<usize>> {
        Some(self.steps.clone())
    }

    fn push(&mut self, step: &Step<'_>) -> Result<()> {
        push(&mut self.statistics, self.derived, step)
    }

    fn finish(self: Box<Self>, task: &Task<'_>) -> Result<Vec<Output>> {
        let climate = self.statistics.finish()?;
        if task.job.filter.is_some() {
            let valid = climate.count();
            let all = task.records.len();
            ensure!(
                5 * valid >= all,
                Unsuitable,
                "the series is too short: the ends of the filter leave only {valid} of {all} times"
            );
            task.note(&format!(
                "the eddy statistics use {valid} of {all} times; the filter loses the others at \
                 the ends of the record"
            ));
        }
        (self.conclude)(task, &climate)
    }

    fn save(&self, numbers: &mut Vec<f64>) {
        self.statistics.save(numbers);
    }

    fn absorb(&mut self, numbers: &mut &[f64], example: &Step<'_>) -> Result<()> {
        let (mut alike, _) = statistics_of(example, 0..1)?;
        push(&mut alike, self.derived, example)?;
        merge(&mut self.statistics, alike, numbers)
    }
}
