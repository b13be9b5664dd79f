//! A variable through time, as a GIF.

use std::fs::File;
use std::io::BufWriter;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, ensure};
use eady_netcdf::{Dataset, Variable};
use eady_plot::{Animation, Colours, Coordinate, Figure, Map, Section};
use ndarray::Axis;

use crate::output::Staging;
use crate::plot::title;
use crate::terminal::progress;

/// The most frames. A longer record is thinned.
const MAX_FRAMES: usize = 240;
const FRAMES_PER_SECOND: f64 = 6.0;
/// What shows the weather, in order of preference.
const USUAL: [&str; 4] = ["vorticity", "potential_vorticity", "t", "v"];

pub fn is_named(path: &Path) -> bool {
    path.extension().is_some_and(|extension| extension.eq_ignore_ascii_case("gif"))
}

/// The steps that are drawn, of so many.
pub fn frames(count: usize) -> impl ExactSizeIterator<Item = usize> + Clone {
    (0..count).step_by(count.div_ceil(MAX_FRAMES).max(1))
}

/// The least and the largest value of the frames, on the first level.
pub fn range(variable: &Variable) -> Result<[f64; 2]> {
    frames(variable.records()?.len()).try_fold([f64::INFINITY, f64::NEG_INFINITY], |range, step| {
        Ok(variable
            .read(step)?
            .values()
            .iter()
            .filter(|value| value.is_finite())
            .fold(range, |[low, high], value| [value.min(low), value.max(high)]))
    })
}

pub fn write(path: &Path, steps: usize, frame: impl Fn(usize) -> Result<Figure>) -> Result<()> {
    ensure!(steps > 1, "an animation needs several times, but there is one");
    let mut animation = Animation::new(BufWriter::new(File::create(path)?), FRAMES_PER_SECOND)?;
    for step in progress(frames(steps).len() as u64, "frames").wrap_iter(frames(steps)) {
        animation.push(&frame(step)?)?;
    }
    Ok(animation.finish().map(drop)?)
}

/// The histories of runs side by side: the lowest level, or the section of a slice. An empty `name` takes a usual variable.
pub fn runs(histories: &[PathBuf], name: &str, target: &Path) -> Result<()> {
    let open = |path: &PathBuf| {
        let data = Dataset::open([path])?;
        let is_field = |variable: &&Variable| variable.grid().is_ok();
        let usual = || {
            USUAL
                .iter()
                .filter_map(|name| data.variable(name).ok())
                .chain(data.variables())
                .find(is_field)
                .context("the history has no field")
        };
        let variable = if name.is_empty() { usual()? } else { data.variable(name)? };
        let lowest = variable
            .grid()?
            .levels()
            .filter(|_| !is_slice(variable))
            .map(|levels| levels.values()[levels.lowest()]);
        anyhow::Ok(
            lowest
                .map_or_else(|| Ok(variable.clone()), |level| variable.select_levels(&[level]))?,
        )
    };
    let variables = histories.iter().map(open).collect::<Result<Vec<_>>>()?;
    let span = variables
        .iter()
        .try_fold([f64::INFINITY, f64::NEG_INFINITY], |[low, high], variable| {
            range(variable).map(|own| [own[0].min(low), own[1].max(high)])
        })?;
    let colours =
        if span[0] < 0.0 && span[1] > 0.0 { Colours::Diverging } else { Colours::Sequential };

    let panel = |figure: Figure, (variable, path): (&Variable, &PathBuf), step: usize| {
        let (field, records, units) =
            (variable.read(step)?, variable.records()?, variable.units().unwrap_or_default());
        let days = (records.values()[step] - records.values()[0])
            * records.time_units()?.seconds_per_unit()
            / 86_400.0;
        let variant = path
            .parent()
            .and_then(Path::file_name)
            .filter(|_| histories.len() > 1)
            .map(|name| format!("{}: ", name.display()));
        let (what, when) = (
            variant.unwrap_or_default()
                + variable.attribute("long_name").unwrap_or(variable.name()),
            format!("day {days:.2}"),
        );
        anyhow::Ok(match field.grid().levels().filter(|_| is_slice(variable)) {
            Some(levels) => {
                let section = Section::new(
                    &field.values().index_axis(Axis(1), 0),
                    [Coordinate::levels(levels), Coordinate::columns(field.grid())],
                    units,
                )?;
                figure.with_section(
                    section
                        .with_title(&format!("{what}, {when}"))
                        .with_colours(colours)
                        .with_range(span)?,
                )
            }
            None => figure.with_map(
                Map::new(&field.layer(0)?, units)?
                    .without_coastlines()
                    .with_title(&title(&what, field.grid(), &when))
                    .with_colours(colours)
                    .with_range(span)?,
            ),
        })
    };
    let (mut staging, steps) = (
        Staging::protecting([]),
        variables
            .iter()
            .filter_map(|variable| Some(variable.records().ok()?.len()))
            .min()
            .unwrap_or(0),
    );
    write(&staging.stage(target)?, steps, |step| {
        variables
            .iter()
            .zip(histories)
            .try_fold(Figure::new(1), |figure, run| panel(figure, run, step))
    })?;
    staging.commit()
}

/// The cases without any change along `y` have four periodic rows.
fn is_slice(variable: &Variable) -> bool {
    variable.grid().is_ok_and(|grid| grid.y().len() == 4 && grid.y().is_periodic())
}
