//! The budgets and the mean of deformation, and strain in three dimensions.

use anyhow::{Result, ensure};
use eady_diagnostics::{
    Accumulator, Deformation, DeformationBudget, DeformationStatistics, DeformationTerm,
    PressureForce, StrainTensor,
};
use eady_grid::{Field, VerticalCoordinate};
use eady_netcdf::Role::{
    EastwardWind as U, Height as Z, KinematicPressure as PHI, NorthwardWind as V, Omega as OMEGA,
    Pressure as P, Temperature as T, UpwardWind as W,
};
use eady_plot::{Colours, Map};
use eady_stats::Resumable;
use ndarray::Ix3;

use super::figure::shaded;
use super::inversions::reference_coriolis;
use super::step::{Step, Stream, absorb};
use super::{Output, Volume};
use crate::plot::{title, usual_level};

const AXIS: &str = "axis of dilatation";

/// The size in colour, under the axis of dilatation.
fn axes_map(
    deformation: &Deformation<f64, Ix3>,
    size: &Volume,
    [what, when, strokes]: [&str; 3],
) -> Result<Map> {
    let (level, own_size, axis) =
        (usual_level(size.grid()), deformation.size()?, deformation.axis()?);
    let layer = size.layer(level)?;
    let map = Map::new(&layer, "s-1")?.with_title(&title(what, layer.grid(), when));
    Ok(map.with_axes(&own_size.layer(level)?, &axis.layer(level)?, strokes, "s-1")?)
}

/// `total-deformation` and `dilatation-axis`.
pub fn size_or_axis<const IS_AXIS: bool>(step: &Step<'_>) -> Result<Vec<Output>> {
    let deformation = Deformation::of(step.calculus()?, step.field(U)?, step.field(V)?)?;
    step.draw(|| {
        let cropped = Deformation::from([
            step.cropped(&deformation.stretching)?,
            step.cropped(&deformation.shearing)?,
        ]);
        Ok(vec![axes_map(&cropped, &cropped.size()?, ["Total deformation", &step.when(), AXIS])?])
    })?;
    step.scalar(if IS_AXIS {
        deformation.axis()?.map(f64::to_degrees)
    } else {
        deformation.size()?
    })
}

/// `Φ` in m² s⁻², on levels where its gradient is the pressure force.
fn potential(step: &Step<'_>) -> Result<Volume> {
    let (grid, height) = (step.fields.grid(), step.field(Z));
    let suits = |wanted| grid.levels().is_none_or(|levels| levels.coordinate() == wanted);
    ensure!(
        suits(VerticalCoordinate::Pressure) || height.is_err() && suits(VerticalCoordinate::Height),
        "it needs pressure levels with z, or height levels with phi; --pressure takes hybrid and sigma levels to the first, and a run's output_heights_m gives the second"
    );
    height
        .map(|height| height.map(|height| grid.planet().gravity() * height))
        .or_else(|_| step.field(PHI).cloned())
}

pub fn budget(step: &Step<'_>) -> Result<Vec<Output>> {
    let grid = step.fields.grid();
    let is_isobaric = grid.pressure_levels("").is_ok();
    let motion = step
        .field(if is_isobaric { OMEGA } else { W })
        .ok()
        .filter(|motion| motion.values().dim().0 > 2);
    if motion.is_none() {
        step.data.note("without vertical motion on three levels, the deformation budget has no tilting and no vertical advection");
    }
    let held;
    let force = match step.field(P).ok().zip(step.field(T).ok()).filter(|_| !is_isobaric) {
        Some((pressure, temperature)) => {
            ensure!(
                grid.levels()
                    .is_some_and(|levels| levels.coordinate() == VerticalCoordinate::Height),
                "with a field of pressure it needs height levels; --pressure takes other levels to isobaric ones"
            );
            held = eady_diagnostics::density(temperature, pressure)?;
            PressureForce::Compressible { pressure: pressure.view(), density: held.view() }
        }
        None => {
            held = potential(step)?;
            PressureForce::Potential(held.view())
        }
    };
    terms(
        step,
        &DeformationBudget::primitive(
            step.calculus()?,
            step.field(U)?,
            step.field(V)?,
            motion.map(Field::view),
            force,
        )?,
    )
}

pub fn qg_budget(step: &Step<'_>) -> Result<Vec<Output>> {
    let (calculus, u, v) = (step.calculus()?, step.field(U)?, step.field(V)?);
    let (f0, potential) = (reference_coriolis(step)?, potential(step)?);
    terms(step, &DeformationBudget::quasi_geostrophic_of_potential(calculus, u, v, &potential, f0)?)
}

/// The total and then each term, of the size and of the angle.
fn terms(step: &Step<'_>, budget: &DeformationBudget<f64, Ix3>) -> Result<Vec<Output>> {
    let (total, mut sizes, mut angles) = (budget.total(), Vec::new(), Vec::new());
    for (term, tendency) in [(None, &total)]
        .into_iter()
        .chain(budget.terms().map(|(term, tendency)| (Some(term), tendency)))
    {
        let [size, angle] = budget.deformation().change_by(tendency)?;
        let suffix = term.map_or(String::new(), |term| format!("_{}", term.abbreviation()));
        let name = term.map_or("all terms".to_owned(), |term| term.abbreviation().to_uppercase());
        if term != Some(DeformationTerm::Coriolis) {
            sizes.push(step.output(&suffix, &format!(", size: {name}"), size));
        }
        if term != Some(DeformationTerm::Divergence) {
            angles.push(step.output_in(
                "rad s-1",
                &format!("_angle{suffix}"),
                &format!(", angle: {name}"),
                angle,
            ));
        }
    }
    step.draw(|| {
        let panel = |(index, output): (usize, &Output)| {
            let when = if index == 0 { step.when() } else { String::new() };
            Ok(shaded(&Output { field: step.cropped(&output.field)?, ..output.clone() }, &when)?
                .with_colours(Colours::Diverging))
        };
        sizes.iter().enumerate().map(panel).collect()
    })?;
    Ok([sizes, angles].concat())
}

fn strain(step: &Step<'_>) -> Result<StrainTensor<f64, Ix3>> {
    let (calculus, u, v) = (step.calculus()?, step.field(U)?, step.field(V)?);
    let Ok(omega) = step.field(OMEGA) else {
        return Ok(StrainTensor::of(calculus, u, v, step.field(W)?, None)?);
    };
    step.data.note("the upward wind is taken as -omega/(rho g)");
    let w = eady_diagnostics::upward_wind(omega, step.field(T)?)?;
    Ok(StrainTensor::of(calculus, u, v, &w, Some(step.field(Z)?.view()))?)
}

pub fn strain_tensor(step: &Step<'_>) -> Result<Vec<Output>> {
    let tensor = strain(step)?;
    let parts =
        tensor.diagonal.into_iter().chain(tensor.cross).zip(["xx", "yy", "zz", "yz", "xz", "xy"]);
    Ok(parts
        .map(|(part, name)| step.output(&format!("_{name}"), &format!(", {name}"), part))
        .collect())
}

pub fn principal_strain(step: &Step<'_>) -> Result<Vec<Output>> {
    let (principal, mut outputs) = (strain(step)?.principal()?, Vec::new());
    for (n, (rate, axis)) in (1..).zip(principal.rates.into_iter().zip(principal.axes)) {
        outputs.push(step.output(&format!("_{n}"), &format!(" {n}"), rate));
        outputs.extend(axis.into_iter().zip(["x", "y", "z"]).map(|(part, name)| {
            step.output_in(
                "1",
                &format!("_{n}_axis_{name}"),
                &format!(" {n}: {name} of its axis"),
                part,
            )
        }));
    }
    Ok(outputs)
}

struct Mean(DeformationStatistics);

pub fn mean(_: &Step<'_>) -> Result<Box<dyn Stream>> {
    Ok(Box::new(Mean(DeformationStatistics::new())))
}

impl Stream for Mean {
    fn numbers(&self) -> Vec<f64> {
        let mut numbers = Vec::new();
        self.0.save(&mut numbers);
        numbers
    }

    fn absorb(&mut self, mut numbers: &[f64]) -> Result<()> {
        absorb(&mut self.0, &mut numbers)
    }

    fn push(&mut self, step: &Step<'_>) -> Result<()> {
        let (u, v) = (step.field(U)?, step.field(V)?);
        let deformation = Deformation::of(step.calculus()?, u, v)?;
        let deformation =
            if step.options.along_wind { deformation.relative_to(u, v)? } else { deformation };
        Ok(self.0.push(
            &[step.cropped(&deformation.stretching)?, step.cropped(&deformation.shearing)?].into(),
        )?)
    }

    fn finish(self: Box<Self>, last: &Step<'_>) -> Result<Vec<Output>> {
        let (mean, zero) =
            (self.0.finish()?, if last.options.along_wind { "the wind" } else { "x" });
        last.draw(|| {
            Ok(vec![axes_map(
                &mean.tensor,
                &mean.size,
                [
                    last.diagnostic.long_name,
                    &last.period(),
                    if last.options.along_wind {
                        "axis of dilatation, drawn as if the wind blew to the right"
                    } else {
                        AXIS
                    },
                ],
            )?])
        })?;
        Ok(vec![
            last.output("", "", mean.size),
            last.output_in(
                "degree",
                "_axis",
                &format!(": mean axis of dilatation, anticlockwise from {zero}"),
                mean.tensor.axis()?.map(f64::to_degrees),
            ),
            last.output_in("1", "_steadiness", ": steadiness of the axis", mean.steadiness),
            last.output("_stretching", ": stretching", mean.tensor.stretching),
            last.output("_shearing", ": shearing", mean.tensor.shearing),
        ])
    }
}
