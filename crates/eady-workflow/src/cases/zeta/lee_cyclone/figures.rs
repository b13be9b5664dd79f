//! The counterparts of the paper's figures 3 to 8 and 16.

use eady_cf::Dataset;
use eady_grid::{Axis, Grid};
use eady_plot::{Chart, Colours, Coordinate, Figure, LineStyle, Map, Section};
use ndarray::s;

use super::passage::Passage;
use super::site::Site;
use crate::cases::common::{Layer, Required};
use crate::cases::zeta::maps::with_terrain;
use crate::cases::zeta::series::Series;
use crate::error::Result;
use crate::rounding::rounded;
use crate::simulation::schedule::DAY;

/// The maps of a run around its ridge.
pub struct View<'a> {
    pub series: &'a Series,
    pub site: &'a Site,
    pub terrain: &'a Layer,
}

/// The points of an axis between two places, and at least two.
fn between(axis: &Axis, [first, last]: [f64; 2]) -> std::ops::Range<usize> {
    let start = axis.points().partition_point(|point| *point < first).min(axis.len() - 2);
    start..axis.points().partition_point(|point| *point <= last).max(start + 2)
}

impl View<'_> {
    fn columns(&self) -> std::ops::Range<usize> {
        between(self.series.grid.x(), [self.site.west - 2000e3, self.site.control_east + 2500e3])
    }

    fn crop(&self, field: &Layer) -> Result<Layer> {
        let grid = field.grid();
        let columns = self.columns();
        let rows = between(grid.y(), [self.site.crest - 1700e3, self.site.crest + 2300e3]);
        let part = Grid::plane(
            Axis::from_points(&grid.x().points()[columns.clone()])?,
            Axis::from_points(&grid.y().points()[rows.clone()])?,
        );
        Ok(part.field(field.values().slice(s![rows, columns]).to_owned())?)
    }

    fn read(&self, name: &str, day: f64, scale: f64) -> Result<Layer> {
        self.crop(&self.series.map(name, self.series.nearest(day))?.map(|value| scale * value))
    }

    fn map(&self, field: &Layer, units: &str, title: &str, day: f64) -> Result<Map> {
        let day = rounded(self.series.days[self.series.nearest(day)]);
        with_terrain(
            Map::new(field, units)?.with_title(&format!("{title} on day {day}")),
            &self.crop(self.terrain)?,
        )
    }

    fn pressure(&self, title: &str, day: f64) -> Result<Map> {
        Ok(self
            .map(&self.read("ps", day, 0.01)?, "hPa", title, day)?
            .with_colours(Colours::Diverging))
    }

    fn vorticity(&self, name: &str, title: &str, day: f64) -> Result<Map> {
        Ok(self
            .map(&self.read(name, day, 1.0)?, "s-1", title, day)?
            .with_colours(Colours::Diverging))
    }

    fn potential_temperature(&self, title: &str, day: f64) -> Result<Map> {
        let [theta, u, v] =
            ["theta_lowest", "u_lowest", "v_lowest"].map(|name| self.read(name, day, 1.0));
        Ok(self
            .map(&theta?, "K", title, day)?
            .with_colours(Colours::Thermal)
            .with_arrows(&u?, &v?, "wind", "m s-1")?)
    }

    pub fn main(&self, name: &str, passage: &Passage) -> Result<Figure> {
        let day = passage.shown_day;
        let pressure = self
            .pressure(&format!("{name}: surface pressure anomaly"), day)?
            .with_range([-12.0, 12.0])?;
        let figure = Figure::new(2)
            .with_map(pressure.with_contours(
                &self.read("theta_lowest", day, 1.0)?,
                "potential temperature",
                "K",
            )?)
            .with_map(self.vorticity(
                "vorticity_lowest",
                &format!("{name}: lowest-level vorticity"),
                day,
            )?);
        if passage.tracks.dipole().len() < 2 {
            return Ok(figure);
        }
        let mut chart = Chart::new(["Time", "days"], ["Pressure", "hPa"])
            .with_title(&format!("{name}: the passage of the first wave"))
            .with_curve(
                "pressure rise across the crest",
                passage.tracks.dipole().iter().map(|&[time, rise]| [time / DAY, rise]),
                LineStyle::Dashed,
            );
        if !passage.tracks.low().is_empty() {
            chart = chart.with_curve(
                "depth of the low",
                passage.tracks.low().iter().map(|low| [low.time / DAY, -low.value]),
                LineStyle::Solid,
            );
        }
        let vorticity = passage
            .tracks
            .vorticity()
            .centres()
            .iter()
            .map(|centre| [centre.time / DAY, centre.value]);
        let growth = Chart::new(["Time", "days"], ["Lowest-level vorticity / f", ""])
            .with_title(&format!("{name}: the growth of the low"))
            .with_logarithmic_y();
        Ok(match passage.tracks.vorticity().growth_rate() {
            Some(_) => figure.with_chart(chart).with_chart(growth.with_curve(
                "",
                vorticity,
                LineStyle::Solid,
            )),
            None => figure.with_chart(chart),
        })
    }

    pub fn development(&self, day: f64) -> Result<Figure> {
        let mut records = [-1.0, 0.0, 1.0].map(|lag| self.series.nearest(day + lag)).to_vec();
        records.dedup();
        records.into_iter().map(|record| self.series.days[record]).try_fold(
            Figure::new(2),
            |figure, day| {
                Ok(figure
                    .with_map(self.vorticity("vorticity_middle", "Vorticity at mid-height", day)?)
                    .with_map(
                        self.potential_temperature("Lowest-level potential temperature", day)?,
                    ))
            },
        )
    }

    /// Sections along the southern slope, from the nearest record of the history. They need at least two levels.
    pub fn sections(&self, data: &Dataset, passage: &Passage) -> Result<Option<Figure>> {
        let days = data.variable("u")?.records()?.values();
        let distance = |record: &usize| (days[*record] - passage.shown_day).abs();
        let record = (0..days.len())
            .min_by(|a, b| distance(a).total_cmp(&distance(b)))
            .required("the history is empty")?;
        let grid = &self.series.grid;
        let columns = self.columns();
        let y = self.site.crest - 1.5 * self.site.half_width;
        let row = between(grid.y(), [y, y]).start;
        let theta = data.variable("theta")?.read(record)?;
        let Some(levels) = theta.grid().levels().filter(|levels| levels.len() > 1) else {
            return Ok(None);
        };
        let kilometres =
            |metres: &[f64]| metres.iter().map(|metres| metres / 1e3).collect::<Vec<_>>();
        let axes = [
            Coordinate::new(&kilometres(levels.values()), "Height", "km")?,
            Coordinate::new(&kilometres(&grid.x().points()[columns.clone()]), "x", "km")?,
        ];
        let cut = s![.., row, columns];
        let mut figure = Figure::new(1);
        for (name, units, title) in [
            ("vorticity", "s-1", "Vorticity"),
            ("v", "m s-1", "Northward wind"),
            ("w", "m s-1", "Vertical velocity"),
        ] {
            let values = data.variable(name)?.read(record)?.into_values().slice_move(cut);
            if values.iter().all(|value| value.is_nan()) {
                return Ok(None);
            }
            let title = format!(
                "{title} along y = {:.0} km on day {}",
                grid.y().points()[row] / 1e3,
                rounded(days[record])
            );
            let section = Section::new(&values, axes.clone(), units)?
                .with_title(&title)
                .with_colours(Colours::Diverging);
            figure = figure.with_section(section.with_contours(
                &theta.values().slice(cut),
                "potential temperature",
                "K",
            )?);
        }
        Ok(Some(figure))
    }

    /// The figure for a series that holds the differences between two runs.
    pub fn difference(&self, day: f64) -> Result<Figure> {
        let column = |day: f64| {
            Result::<_>::Ok(
                Figure::new(1)
                    .with_map(self.pressure("Control minus no ridge: pressure", day)?)
                    .with_map(
                        self.potential_temperature("Lowest-level potential temperature", day)?
                            .with_colours(Colours::Diverging),
                    )
                    .with_map(self.vorticity("vorticity_lowest", "Lowest-level vorticity", day)?),
            )
        };
        Ok(Figure::side_by_side(&[column(day - 0.5)?, column(day)?]))
    }
}
