//! The budget of eddy kinetic energy.

use eady_cf::Role::{
    self, EastwardWind as U, Height as Z, KinematicPressure as PHI, NorthwardWind as V, Omega,
    SigmaVelocity, SurfacePressure, Temperature as T, UpwardWind as W,
};
use eady_diagnostics::{Accumulator, EnergyBudget};
use eady_grid::VerticalCoordinate;
use eady_stats::Resumable;

use crate::catalogue::climate::snapshot;
use crate::catalogue::maps::drawn;
use crate::catalogue::stream::{Stream, merge};
use crate::catalogue::{
    AnyCalculus, Declaration, Diagnostic, Holds, Horizontal, Output, Scope, Step, Task,
};
use crate::error::{Result, ensure};
use crate::settings::{Key, Kind};
use crate::simulation::schedule::DAY;

const DRAG_DAYS: Key = Key::optional(
    "drag_days",
    Kind::Any,
    "E-folding time of Rayleigh friction on the lowest level, in days. Without it, term E is \
     zero and all friction is part of the residual.",
)
.shown_as("DAYS");

pub(super) fn entries() -> Vec<Diagnostic> {
    let inputs: &[&[Role]] = &[&[U, V, Omega, Z], &[U, V, SigmaVelocity, Z, T, SurfacePressure]];
    vec![
        Declaration::new("eke-budget", "Eddy kinetic energy budget", "m2 s-3", inputs)
            .with_equation(
                "The time-mean budget is 0 = A + B + C + D + E + F. Its terms are advection by \
                 the mean flow, advection by the eddies, shear production, pressure work, drag \
                 and a residual.",
            )
            .with_endings(&["_a", "_b", "_c", "_d", "_e", "_f"])
            .with_options(&[DRAG_DAYS])
            .with_scope(Scope::Column)
            .holding(Holds::ISOBARIC_OR_SIGMA)
            .needing(Horizontal::Waves)
            .of_eddies(start)
            .or_on_heights(&[&[U, V, W, PHI]], |form| {
                form.with_options(&[DRAG_DAYS]).of_eddies(start)
            }),
    ]
}

fn start<'a>(&task: &Task<'a>) -> Result<Box<dyn Stream + 'a>> {
    Ok(Box::new(Budget { sums: budget(&task)?, blank: Box::new(move || budget(&task)) }))
}

struct Budget<'a> {
    sums: EnergyBudget<'a, AnyCalculus>,
    /// An empty budget for the sums of each other rank.
    blank: Box<dyn Fn() -> Result<EnergyBudget<'a, AnyCalculus>> + 'a>,
}

fn budget<'a>(task: &Task<'a>) -> Result<EnergyBudget<'a, AnyCalculus>> {
    let budget = EnergyBudget::new(task.calculus()?);
    let Some((days, levels)) =
        task.settings().optional_number("drag_days").zip(task.grid().levels())
    else {
        return Ok(budget);
    };
    ensure!(days > 0.0, Setting, "--drag-days must be positive, but is {days}");
    let lowest = levels.values()[levels.lowest()];
    let is_near_ground = match levels.coordinate() {
        VerticalCoordinate::Sigma => lowest >= 0.8,
        VerticalCoordinate::Height => lowest <= 2000.0,
        _ => lowest / 1e5 >= 0.8,
    };
    ensure!(
        is_near_ground,
        Setting,
        "--drag-days is for a level near the ground, and none of those used is"
    );
    let mut rates = vec![0.0; levels.len()];
    rates[levels.lowest()] = 1.0 / (DAY * days);
    Ok(budget.with_drag(&rates)?)
}

impl Stream for Budget<'_> {
    fn push(&mut self, step: &Step<'_>) -> Result<()> {
        Ok(self.sums.push(snapshot(step))?)
    }

    fn finish(self: Box<Self>, task: &Task<'_>) -> Result<Vec<Output>> {
        let terms = self.sums.finish()?;
        if !task.settings().is_given("drag_days") {
            task.note("without --drag-days, term E of eke-budget is zero and all friction is in the residual");
        }
        let outputs = vec![
            task.named("_a", "A: advection of K by the mean flow", terms.mean_advection),
            task.named("_b", "B: advection of K by the eddies", terms.eddy_advection),
            task.named("_c", "C: shear production of K", terms.shear_production),
            task.named("_d", "D: pressure work", terms.pressure_work),
            task.named("_e", "E: loss of K to drag", terms.dissipation),
            task.named("_f", "F: residual", terms.residual),
        ];
        task.draw(|| {
            let drag = &outputs[4];
            let has_drag = drawn(&task.cut(drag)?)?.values().iter().any(|loss| *loss < 0.0);
            task.shaded_panels(
                outputs.iter().filter(|output| has_drag || output.name != drag.name),
                &task.period(),
            )
        })?;
        Ok(outputs)
    }

    fn save(&self, numbers: &mut Vec<f64>) {
        self.sums.save(numbers);
    }

    fn absorb(&mut self, numbers: &mut &[f64], example: &Step<'_>) -> Result<()> {
        let mut alike = (self.blank)()?;
        alike.push(snapshot(example))?;
        merge(&mut self.sums, alike, numbers)
    }
}
