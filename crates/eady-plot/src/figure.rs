//! Panels in rows and columns.

use crate::canvas::{Canvas, Rect};
use crate::{Chart, Map, PlotError, Section};

const MAX_PANELS: usize = 64;
const PANEL_WIDTH: f64 = 780.0;
/// Left, top, right and bottom of each panel's box.
const MARGINS: [f64; 4] = [92.0, 62.0, 134.0, 60.0];
const CHART_ASPECT: f64 = 0.4;

/// A figure of up to 64 panels, which are maps, sections or charts. The panels fill each row from the left.
#[derive(Debug, Clone)]
pub struct Figure {
    columns: usize,
    panels: Vec<Panel>,
    pub(crate) description: String,
}

#[derive(Debug, Clone)]
enum Panel {
    Map(Box<Map>),
    Section(Box<Section>),
    Chart(Box<Chart>),
}

impl Figure {
    /// Makes an empty figure that is at most `columns` panels wide.
    pub fn new(columns: usize) -> Self {
        Self { columns: columns.max(1), panels: Vec::new(), description: String::new() }
    }

    /// Sets a line of text that is stored in the file but not drawn, for example to say which data the figure shows.
    #[must_use]
    pub fn with_description(self, text: &str) -> Self {
        // XML allows neither control characters nor these two.
        let is_barred =
            |letter: char| letter.is_control() || matches!(letter, '\u{fffe}' | '\u{ffff}');
        Self { description: text.replace(is_barred, " "), ..self }
    }

    /// Adds a map as the next panel.
    #[must_use]
    pub fn with_map(mut self, map: Map) -> Self {
        self.panels.push(Panel::Map(Box::new(map)));
        self
    }

    /// Adds a section as the next panel.
    #[must_use]
    pub fn with_section(mut self, section: Section) -> Self {
        self.panels.push(Panel::Section(Box::new(section)));
        self
    }

    /// Adds a chart as the next panel.
    #[must_use]
    pub fn with_chart(mut self, chart: Chart) -> Self {
        self.panels.push(Panel::Chart(Box::new(chart)));
        self
    }

    /// Joins figures for comparison, with the panels of each figure running down one column. There are as many rows as
    /// the shortest figure has panels. The maps and sections of a row share one colour scale, unless they were given
    /// their own range.
    pub fn side_by_side(figures: &[Self]) -> Self {
        let mut joined = Self::new(figures.len());
        for row in 0..figures.iter().map(|figure| figure.panels.len()).min().unwrap_or(0) {
            let mut panels: Vec<Panel> =
                figures.iter().map(|figure| figure.panels[row].clone()).collect();
            let shadings = panels.iter_mut().filter_map(|panel| match panel {
                Panel::Map(map) => Some(&mut map.shading),
                Panel::Section(section) => Some(&mut section.shading),
                Panel::Chart(_) => None,
            });
            let shadings: Vec<_> = shadings.filter(|shading| shading.range.is_none()).collect();
            let values = shadings.iter().flat_map(|shading| &shading.surface.values);
            let range = values.fold([f64::INFINITY, f64::NEG_INFINITY], |[low, high], value| {
                [value.min(low), value.max(high)]
            });
            shadings.into_iter().for_each(|shading| shading.range = Some(range));
            joined.panels.extend(panels);
        }
        joined
    }

    /// Draws the figure and returns the bytes of a PNG file. The image is about 2000 pixels wide for each column.
    ///
    /// # Errors
    ///
    /// Fails if the figure has no panels or more than 64, or if a chart has no point that can be drawn.
    pub fn to_png(&self) -> Result<Vec<u8>, PlotError> {
        self.draw()?.to_png(&self.description)
    }

    /// Draws the figure and returns the text of an SVG file.
    ///
    /// # Errors
    ///
    /// Fails if the figure has no panels or more than 64, or if a chart has no point that can be drawn.
    pub fn to_svg(&self) -> Result<String, PlotError> {
        self.draw()?.to_svg(&self.description)
    }

    pub(crate) fn draw(&self) -> Result<Canvas, PlotError> {
        if !(1..=MAX_PANELS).contains(&self.panels.len()) {
            return Err(PlotError::Content(format!(
                "{} panels: a figure has 1 to {MAX_PANELS}",
                self.panels.len()
            )));
        }
        let [left, top, right, bottom] = MARGINS;
        let (cell_width, rows) = (left + PANEL_WIDTH + right, || self.panels.chunks(self.columns));
        let own_aspect = |panel: &Panel| match panel {
            Panel::Map(map) => Some(map.aspect()),
            Panel::Section(section) => Some(section.aspect()),
            Panel::Chart(_) => None,
        };
        let row_height = |row: &[Panel]| {
            (PANEL_WIDTH
                * row.iter().filter_map(own_aspect).reduce(f64::max).unwrap_or(CHART_ASPECT))
            .round()
        };
        let height = rows().map(|row| top + row_height(row) + bottom).sum();
        let mut canvas =
            Canvas::new([cell_width * self.columns.min(self.panels.len()) as f64, height]);
        let mut y = top;
        for row in rows() {
            for (column, panel) in row.iter().enumerate() {
                let height = own_aspect(panel)
                    .map_or(row_height(row), |aspect| (PANEL_WIDTH * aspect).round());
                let area = Rect {
                    left: left + cell_width * column as f64,
                    top: y,
                    width: PANEL_WIDTH,
                    height,
                };
                match panel {
                    Panel::Map(map) => map.draw(&mut canvas, area),
                    Panel::Section(section) => section.draw(&mut canvas, area),
                    Panel::Chart(chart) => chart.draw(&mut canvas, area)?,
                }
            }
            y += row_height(row) + bottom + top;
        }
        Ok(canvas)
    }
}
