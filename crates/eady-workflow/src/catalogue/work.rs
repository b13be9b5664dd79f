//! What all the diagnostics of one analysis share.

use std::cell::RefCell;

use eady_cf::Records;
use eady_grid::Grid;
use eady_netcdf::Extent;
use eady_plot::Map;

use super::diagnostic::{Compute, Diagnostic};
use super::fields::Layer;
use super::form::Forms;
use super::job::Job;
use super::matching::common_levels;
use super::output::Output;
use super::shapes::ShapeFiles;
use super::task::Task;
use super::{crop, ground, shared_keys};
use crate::data::Data;
use crate::error::{Context, Result, bail, ensure};
use crate::figures::panel::is_map;
use crate::statistics::averaging::Averaging;

pub(super) struct Work<'a> {
    pub data: &'a Data<'a>,
    pub parts: Vec<Part<'a>>,
    /// The grid and the steps of the output.
    pub grid: Grid,
    pub records: Records,
    /// The chosen region and levels, which `grid` is unless the results are averaged over some of their axes.
    region: Grid,
    pub averaging: Option<Averaging>,
    /// Whether all the diagnostics are averaged over chosen times.
    pub is_composite: bool,
    orography: Option<Layer>,
}

/// One diagnostic of the work.
pub(super) struct Part<'a> {
    pub job: Job<'a>,
    pub compute: &'a Compute,
    shapes: Option<RefCell<ShapeFiles>>,
}

impl<'a> Part<'a> {
    pub fn new(job: Job<'a>, compute: &'a Compute) -> Self {
        Self { job, compute, shapes: None }
    }
}

impl<'a> Work<'a> {
    pub fn plan(diagnostics: &'a [Diagnostic], data: &'a Data<'a>) -> Result<Self> {
        let mut parts: Vec<Part<'a>> = Vec::new();
        let Forms { chosen, terrain } = Forms::choose(diagnostics, data)?;
        for Diagnostic { declaration, compute, .. } in chosen {
            let grid = parts.first().map(|first| first.job.whole.grid()).transpose()?;
            let job = Job::plan(declaration, data, &data.selection, grid, terrain.as_ref())
                .context(declaration.name)?;
            job.record_use(data);
            parts.push(Part::new(job, compute));
        }
        let (grid, records) = common_axes(&parts, data)?;
        let is_composite = shared_keys::is_composite(data.settings);
        let averaging = Averaging::of(data, &grid, true)?;
        let has_lines = data.team().is_first() && data.host.destination().is_some();
        if has_lines
            && is_composite
            && parts.iter().any(|part| part.job.declaration.shapes.is_some())
        {
            data.note("a composite writes no lines or tracks");
        }
        let needs_ground = diagnostics.iter().any(|diagnostic| diagnostic.declaration.needs_ground);
        let orography = ground::of(data, needs_ground, &grid)?;
        for part in parts.iter_mut().filter(|_| has_lines && !is_composite) {
            let declaration = part.job.declaration;
            let create = |header| {
                ShapeFiles::create(data, declaration.name, header, &grid).map(RefCell::new)
            };
            part.shapes = declaration.shapes.map(create).transpose()?;
        }
        let region = grid;
        let grid = averaging.as_ref().map_or(Ok(region.clone()), |own| own.grid_of(&region))?;
        Ok(Self { data, parts, grid, records, region, averaging, is_composite, orography })
    }

    /// Whether its results are written as they are computed, and need no orography.
    pub fn is_plain(&self) -> bool {
        self.averaging.is_none() && !self.is_composite && self.orography.is_none()
    }

    /// A [plain](Self::is_plain) work at the same times.
    pub fn with_parts(&self, parts: Vec<Part<'a>>, grid: Grid) -> Self {
        let records = self.records.clone();
        let region = grid.clone();
        Self {
            data: self.data,
            parts,
            grid,
            records,
            region,
            averaging: None,
            is_composite: false,
            orography: None,
        }
    }

    /// `maps` is where the diagnostic's own maps go, if a figure is wanted now.
    pub fn task<'b>(&'b self, part: &'b Part<'b>, maps: Option<&'b RefCell<Vec<Map>>>) -> Task<'b> {
        Task {
            job: &part.job,
            data: self.data,
            records: &self.records,
            orography: self.orography.as_ref(),
            shapes: part.shapes.as_ref(),
            maps: maps.filter(|_| is_map(&self.grid) && self.averaging.is_none()),
            is_quiet: false,
        }
    }

    /// A diagnostic at one time, for a message.
    pub fn describe(&self, part: &Part<'_>, step: usize) -> String {
        match self.records.len() {
            1 => part.job.declaration.name.to_owned(),
            _ => format!("{} at {}", part.job.declaration.name, self.records.label(step)),
        }
    }

    /// The results on the grid of the output.
    pub fn cropped(&self, mut outputs: Vec<Output>) -> Result<Vec<Output>> {
        ensure!(!outputs.is_empty(), Unsuitable, "it gives no variable");
        if (self.is_composite || self.averaging.is_some())
            && outputs.iter().any(|output| output.is_direction)
        {
            outputs.retain(|output| !output.is_direction);
            let reason = "the direction of an axis cannot be averaged";
            ensure!(
                !outputs.is_empty(),
                Unsuitable,
                "{reason}; mean-deformation gives the mean axis of dilatation"
            );
            self.data.note(&format!("{reason}, and is left out"));
        }
        let is_deep =
            |output: &Output| output.extent == Extent::Levels && output.field.values().dim().0 > 1;
        ensure!(
            self.region.levels().is_some() || !outputs.iter().any(is_deep),
            Unsuitable,
            "it gives several levels, but its scope says that it has none"
        );
        let crop = |output: Output| {
            Ok(Output { field: crop::moved_onto(&self.region, output.field)?, ..output })
        };
        outputs.into_iter().map(crop).map(|output: Result<Output>| self.averaged(output?)).collect()
    }

    fn averaged(&self, output: Output) -> Result<Output> {
        let Some(averaging) = &self.averaging else { return Ok(output) };
        let field = averaging.field(&output.field)?;
        Ok(Output {
            long_name: format!("{}, {}", output.long_name, averaging.describe(output.field.grid())),
            extent: if field.values().len() == 1 { Extent::Scalar } else { output.extent },
            field,
            ..output
        })
    }

    /// Completes the files of lines and events, and gives those that lie in memory.
    pub fn finish_shapes(self) -> Result<Vec<(String, Vec<u8>)>> {
        let files = self.parts.into_iter().filter_map(|part| part.shapes);
        Ok(files.map(|files| files.into_inner().finish()).collect::<Result<Vec<_>>>()?.concat())
    }
}

/// The grid and the steps of the output, which all jobs must agree on.
fn common_axes(parts: &[Part<'_>], data: &Data<'_>) -> Result<(Grid, Records)> {
    let first = &parts[0].job;
    let records = first.first_input().1.records()?;
    for Part { job, .. } in parts {
        let pair = || {
            format!("{} and {} cannot share a file", first.declaration.name, job.declaration.name)
        };
        first.target.check_same_horizontally(&job.target).with_context(pair)?;
        if let Some(difference) = records.difference(job.first_input().1.records()?) {
            bail!(Unsuitable, "{}: times differ: {difference}", pair());
        }
    }
    let layered: Vec<&Grid> =
        parts.iter().map(|part| &part.job.target).filter(|grid| grid.levels().is_some()).collect();
    let levels = common_levels(&layered).context("the diagnostics cannot share a file")?;
    let count = levels.as_ref().map_or(0, |common| common.len());
    if layered.iter().any(|grid| grid.levels().is_some_and(|own| own.len() > count)) {
        data.note(&format!(
            "the diagnostics have only {count} level(s) in common, and those are written"
        ));
    }
    Ok((levels.into_iter().fold(first.target.clone(), Grid::with_levels), records.clone()))
}
