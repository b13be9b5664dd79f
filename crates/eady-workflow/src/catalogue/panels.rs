//! The figure of some diagnostics: each in colour, over the fields it came from.

use eady_cf::{Records, Role};
use eady_netcdf::Extent;
use eady_plot::{Chart, Colours, Coordinate, Figure, LineStyle, Map, Section};
use ndarray::{Axis, s};

use super::crop;
use super::declaration::Declaration;
use super::fields::Fields;
use super::maps::{drawn, shaded, vector_map};
use super::output::Output;
use crate::error::{Result, ensure, fault};
use crate::figures::against_time::{against_time, elapsed};
use crate::figures::panel::{Panel, is_map};
use crate::figures::title::title;
use crate::levels::usual_level;

#[derive(Default)]
pub(crate) struct Panels {
    maps: Vec<Map>,
    sections: Vec<Section>,
    charts: Vec<Chart>,
    /// What is drawn against time: its first value or line, and the values of all times so far.
    series: Vec<(Output, Vec<f64>)>,
}

impl Panels {
    pub fn add_step(
        &mut self,
        declaration: &Declaration,
        outputs: &[Output],
        own: Vec<Map>,
        inputs: &Fields,
        step: usize,
        records: &Records,
    ) -> Result<()> {
        let main = &outputs[0];
        if main.is_series() {
            // The strength of a block shows more than its index.
            let main = if main.extent == Extent::Columns { &outputs[1] } else { main };
            if step == 0 {
                self.series.push((main.clone(), Vec::new()));
            }
            let columns =
                if main.extent == Extent::Scalar { 1 } else { main.field.grid().x().len() };
            for (_, values) in self.series.iter_mut().filter(|(first, _)| first.name == main.name) {
                values.extend(main.field.values().slice(s![
                    usual_level(main.field.grid()),
                    0,
                    ..columns
                ]));
            }
        } else if is_slice(main) {
            if step == 0 {
                self.add_slices(
                    &outputs[..if main.name.ends_with("_x") { 2 } else { 1 }],
                    &records.label(0),
                )?;
            }
        } else if !own.is_empty() {
            self.maps.extend(own);
        } else if step == 0 && main.extent == Extent::LevelsAndRows {
            self.sections.push(section(&outputs[..3], &records.label(0), declaration.arrows)?);
        } else if step == 0 {
            self.maps.push(map_of_step(outputs, inputs, &records.label(0))?);
        }
        Ok(())
    }

    /// The results over all times, unless the diagnostic has maps of its `own`.
    pub fn add_summary(
        &mut self,
        declaration: &Declaration,
        outputs: &[Output],
        own: Vec<Map>,
        when: &str,
    ) -> Result<()> {
        if outputs[0].is_zonal() {
            self.sections.push(section(outputs, when, declaration.arrows)?);
            return Ok(());
        }
        for (index, output) in outputs.iter().enumerate().filter(|_| own.is_empty()) {
            // The period would crowd the titles of many panels.
            let is_dated = index == 0 || !declaration.is_of_eddies;
            match output.extent {
                Extent::Columns => self.charts.push(along_row(output, when)),
                _ if is_slice(output) => self.add_slices(std::slice::from_ref(output), when)?,
                _ => self.maps.push(shaded(output, if is_dated { when } else { "" })?),
            }
        }
        self.maps.extend(own);
        Ok(())
    }

    fn add_slices(&mut self, outputs: &[Output], when: &str) -> Result<()> {
        for output in outputs {
            match Panel::of(&output.field, &output.units, &output.long_name, when)? {
                Panel::Map(map) => self.maps.push(*map),
                Panel::Section(section) => self.sections.push(*section),
                Panel::Chart(chart) => self.charts.push(chart),
            }
        }
        Ok(())
    }

    pub fn arrange(mut self, records: &Records) -> Result<Figure> {
        for (first, values) in self.series {
            match first.extent {
                Extent::Scalar => {
                    ensure!(
                        records.len() > 1,
                        Unsuitable,
                        "a figure of {} needs several times",
                        first.name.replace('_', "-")
                    );
                    let (times, name, units) = elapsed(records);
                    let chart =
                        Chart::new([&name, units], ["", &first.units]).with_title(&first.long_name);
                    self.charts.push(chart.with_curve(
                        "",
                        times.into_iter().zip(values).map(Into::into),
                        LineStyle::Solid,
                    ));
                }
                _ if records.len() == 1 => self.charts.push(along_row(&first, &records.label(0))),
                _ => self.sections.push(hovmoller(&first, values, records)?),
            }
        }
        let columns =
            if self.maps.len() + self.sections.len() + self.charts.len() > 2 { 2 } else { 1 };
        let figure = self.maps.into_iter().fold(Figure::new(columns), Figure::with_map);
        Ok(self
            .charts
            .into_iter()
            .fold(self.sections.into_iter().fold(figure, Figure::with_section), Figure::with_chart))
    }
}

/// A field with one row or one column, which cannot be a map.
fn is_slice(output: &Output) -> bool {
    output.extent != Extent::LevelsAndRows && !is_map(output.field.grid())
}

/// The last output in colour, under the vector that the first two are, if there are three.
fn section(outputs: &[Output], when: &str, arrows: &str) -> Result<Section> {
    let last = &outputs[outputs.len() - 1];
    let grid = last.field.grid();
    let axes = [
        Coordinate::levels(
            grid.levels().ok_or_else(|| fault!(Unsuitable, "a section needs levels"))?,
        ),
        Coordinate::rows(grid),
    ];
    let values = |output: &Output| output.field.values().index_axis(Axis(2), 0).to_owned();
    let section = Section::new(&values(last), axes, &last.units)?
        .with_colours(Colours::Diverging)
        .with_title(&format!("{}, {when}", last.long_name));
    Ok(match outputs {
        [across, upright, _] => section.with_arrows(&values(across), &values(upright), arrows)?,
        _ => section.with_contours(&values(last), "the same field", &last.units)?,
    })
}

/// A result that depends on the column alone.
fn along_row(output: &Output, when: &str) -> Chart {
    let grid = output.field.grid();
    let values = output.field.values();
    let (places, axis) = match grid.longitudes() {
        Some(longitudes) => (longitudes.to_vec(), ["Longitude", "°E"]),
        None => (grid.x().points().iter().map(|x| 1e-3 * x).collect(), ["x", "km"]),
    };
    let points = places
        .into_iter()
        .zip(values.slice_move(s![usual_level(grid), 0, ..]))
        .map(|(place, value)| [place, *value]);
    Chart::new(axis, ["", &output.units])
        .with_title(&format!("{}, {when}", output.long_name))
        .with_curve("", points, LineStyle::Solid)
}

fn hovmoller(first: &Output, values: Vec<f64>, records: &Records) -> Result<Section> {
    let grid = drawn(first)?.grid().clone();
    let section = against_time(records, &values, Coordinate::columns(&grid), &first.units)?;
    Ok(section.with_title(&title(&first.long_name, &grid, "")))
}

fn map_of_step(outputs: &[Output], inputs: &Fields, when: &str) -> Result<Map> {
    if let [x, y] = outputs
        && x.name.ends_with("_x")
    {
        return Ok(vector_map(x, y, when)?.with_arrows(
            &drawn(x)?,
            &drawn(y)?,
            "the same vector",
            &x.units,
        )?);
    }
    let mut map = shaded(&outputs[0], when)?;
    let grid = &drawn(&outputs[0])?.grid().clone();

    // A layer's result has no one level on which to show its inputs.
    let input = |role| {
        inputs
            .get(Some(role))
            .filter(|input| input.grid().levels().is_some() == grid.levels().is_some())
    };
    let overlay = |role| input(role).map(|input| crop::onto(grid, input)).transpose();
    if let Some(height) = overlay(Role::Height)? {
        map = map.with_contours(&height.layer(0)?, "geopotential height", "m")?;
    }
    if let Some((u, v)) = overlay(Role::EastwardWind)?.zip(overlay(Role::NorthwardWind)?) {
        map = map.with_arrows(&u.layer(0)?, &v.layer(0)?, "wind", "m s-1")?;
    }
    Ok(map)
}
