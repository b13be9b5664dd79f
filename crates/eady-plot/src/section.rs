//! Shaded values between any two coordinates: vertical sections and Hovmöller diagrams.

use eady_grid::{Axis, Grid, GridError, Levels, VerticalCoordinate};
use ndarray::ArrayRef2;

use crate::canvas::{Canvas, Rect};
use crate::frame::{Frame, Scale};
use crate::overlays::Overlay;
use crate::shading::Shading;
use crate::surface::{Places, Surface};
use crate::{Colours, PlotError};

/// One axis of a [`Section`].
#[derive(Debug, Clone)]
pub struct Coordinate {
    places: Places,
    len: usize,
    /// Drawn units to one SI unit of length or pressure along the axis.
    unit: f64,
    scale: Scale,
    is_time: bool,
}

impl Coordinate {
    /// Makes an axis from any values, with their name and units.
    ///
    /// # Errors
    ///
    /// Fails if the values are empty, not finite or not strictly monotonic.
    pub fn new(values: &[f64], name: &str, units: &str) -> Result<Self, PlotError> {
        Axis::from_points(values)?;
        Ok(Self::on(Places::new(values, 1.0), values.len(), 1.0, |range| {
            Scale::linear(range, name, units)
        }))
    }

    /// Makes an axis of times, which run down the page as in a Hovmöller diagram.
    ///
    /// # Errors
    ///
    /// Fails if the values are empty, not finite or not strictly monotonic.
    pub fn time(values: &[f64], name: &str, units: &str) -> Result<Self, PlotError> {
        let mut time = Self::new(values, name, units)?;
        time.scale.range.reverse();
        Ok(Self { is_time: true, ..time })
    }

    /// Makes an axis from the rows of a grid, which shows latitude, or `y` in km.
    pub fn rows(grid: &Grid) -> Self {
        let (places, len) = (Places::along_y(grid), grid.y().len());
        match grid.latitudes() {
            Some(_) => {
                Self::on(places, len, grid.planet().radius().recip().to_degrees(), Scale::latitude)
            }
            None => Self::on(places, len, 1e-3, |range| Scale::linear(range, "y", "km")),
        }
    }

    /// Makes an axis from the columns of a grid, which shows longitude, or `x` in km.
    pub fn columns(grid: &Grid) -> Self {
        let (places, len) = (Places::along_x(grid), grid.x().len());
        match grid.latitudes() {
            Some(_) => {
                Self::on(places, len, grid.planet().radius().recip().to_degrees(), Scale::longitude)
            }
            None => Self::on(places, len, 1e-3, |range| Scale::linear(range, "x", "km")),
        }
    }

    /// Makes an axis from levels, with the ground at the bottom.
    pub fn levels(levels: &Levels) -> Self {
        let (name, units, unit, falls) = match levels.coordinate() {
            VerticalCoordinate::Pressure => ("Pressure", "hPa", 1e-2, true),
            VerticalCoordinate::Height => ("Height", "km", 1e-3, false),
            VerticalCoordinate::Sigma => ("Sigma", "", 1.0, true),
            VerticalCoordinate::PotentialTemperature => ("Potential temperature", "K", 1.0, false),
            VerticalCoordinate::PotentialVorticity => ("Potential vorticity", "PVU", 1e6, false),
            _ => ("Level", "", 1.0, false),
        };
        let scale = |[low, high]: [f64; 2]| {
            Scale::linear(if falls { [high, low] } else { [low, high] }, name, units)
        };
        Self::on(Places::new(levels.values(), unit), levels.len(), unit, scale)
    }

    /// Reverses the direction in which the axis is drawn.
    #[must_use]
    pub fn reversed(mut self) -> Self {
        self.scale.range.reverse();
        self
    }

    fn on(places: Places, len: usize, unit: f64, scale: impl Fn([f64; 2]) -> Scale) -> Self {
        let scale = scale(crate::labels::widened([
            places.points[0],
            places.points[places.points.len() - 1],
        ]));
        Self { places, len, unit, scale, is_time: false }
    }
}

/// A shaded plot of values against two [`Coordinate`]s, such as a vertical cross-section or a Hovmöller diagram.
///
/// ```
/// # use eady_grid::{Grid, Levels}; use eady_plot::*;
/// let (grid, levels) = (Grid::lat_lon(&[20.0, 45.0, 70.0], &[0.0])?, Levels::pressure(&[85e3, 3e4])?);
/// let wind = ndarray::arr2(&[[-2.0, 6.0, 1.0], [20.0, 28.0, 8.0]]);
/// let section = Section::new(&wind, [Coordinate::levels(&levels), Coordinate::rows(&grid)], "m s-1")?;
/// assert!(Figure::new(1).with_section(section).to_svg()?.contains("Pressure (hPa)"));
/// # Ok::<(), PlotError>(())
/// ```
#[doc(alias("Hovmoller", "Hovmöller", "cross section"))]
#[derive(Debug, Clone)]
pub struct Section {
    axes: [Coordinate; 2],
    pub(crate) shading: Shading,
}

impl Section {
    /// Makes a section that shades `values`. The `axes` are in the order of the array's axes: the first is drawn
    /// vertically, and the second horizontally.
    ///
    /// # Errors
    ///
    /// Fails if an axis has fewer than two points, if the shape of `values` does not match the axes, or if all the
    /// values are missing.
    pub fn new(
        values: &ArrayRef2<f64>,
        axes: [Coordinate; 2],
        units: &str,
    ) -> Result<Self, PlotError> {
        if axes.iter().any(|axis| axis.len < 2) {
            return Err(PlotError::Content(
                "a section with a single point along one axis".to_owned(),
            ));
        }
        Ok(Self { shading: Shading::new(surface(&axes, values, 1.0)?, units)?, axes })
    }

    /// Sets the title.
    #[must_use]
    pub fn with_title(mut self, title: &str) -> Self {
        self.shading.title = title.to_owned();
        self
    }

    /// Makes the colours span `[low, high]`, so that sections can be compared.
    ///
    /// # Errors
    ///
    /// Fails if `low` exceeds `high`, or if either is NaN or reaches 10³⁰⁰ in size.
    #[doc(alias("vmin", "vmax", "clim"))]
    pub fn with_range(mut self, range: [f64; 2]) -> Result<Self, PlotError> {
        self.shading.set_range(range)?;
        Ok(self)
    }

    /// Sets the colour scale.
    #[must_use]
    pub fn with_colours(mut self, colours: Colours) -> Self {
        self.shading.colours = colours;
        self
    }

    /// Adds labelled contours of an array. Negative contours are dashed.
    ///
    /// # Errors
    ///
    /// Fails if the array does not have the shape of the section.
    pub fn with_contours(
        mut self,
        values: &ArrayRef2<f64>,
        name: &str,
        units: &str,
    ) -> Result<Self, PlotError> {
        self.shading.contours = Some(Overlay::new(surface(&self.axes, values, 1.0)?, name, units));
        Ok(self)
    }

    /// Adds arrows that show a vector such as `(v, ω)`, whose components are in proportion to the SI units of the axes.
    /// The arrows are stretched with the axes, so that they follow the streamlines. They have no key.
    ///
    /// # Errors
    ///
    /// Fails if either array does not have the shape of the section.
    #[doc(alias = "quiver")]
    pub fn with_arrows(
        mut self,
        across: &ArrayRef2<f64>,
        upright: &ArrayRef2<f64>,
        name: &str,
    ) -> Result<Self, PlotError> {
        let field = [
            surface(&self.axes, across, self.axes[1].unit)?,
            surface(&self.axes, upright, self.axes[0].unit)?,
        ];
        self.shading.arrows = Some(Overlay::new(field, name, ""));
        Ok(self)
    }

    pub(crate) fn aspect(&self) -> f64 {
        if self.axes[0].is_time { 1.0 } else { 0.5 }
    }

    pub(crate) fn draw(&self, canvas: &mut Canvas, area: Rect) {
        let frame = Frame { area, x: self.axes[1].scale.clone(), y: self.axes[0].scale.clone() };
        self.shading.draw_colours(canvas, &frame, |_| true);
        self.shading.draw_overlays(canvas, &frame, true);
        frame.draw_box(canvas);
    }
}

fn surface(
    [y, x]: &[Coordinate; 2],
    values: &ArrayRef2<f64>,
    factor: f64,
) -> Result<Surface, GridError> {
    if values.shape() != [y.len, x.len] {
        return Err(GridError::Shape {
            expected: vec![y.len, x.len],
            found: values.shape().to_vec(),
        });
    }
    Ok(Surface::on(&y.places, &x.places, |index| factor * values[index]))
}
