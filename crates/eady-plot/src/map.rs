//! A shaded horizontal field, with contours, arrows and coastlines.

use std::borrow::Cow;

use eady_grid::{Field, Grid, Real};
use ndarray::Ix2;

use crate::arrows::Arrows;
use crate::canvas::{Canvas, Point, Rect};
use crate::frame::{Frame, Scale};
use crate::overlays::{Lines, Overlay, stipple};
use crate::polar::Polar;
use crate::scales::Scales;
use crate::shading::Shading;
use crate::surface::{Surface, drawn_unit};
use crate::view::View;
use crate::{Colours, PlotError, coastlines};

/// A map of one horizontal field in colour.
///
/// A field on the sphere is drawn in longitude and latitude, or around a pole. A field on a projection is drawn in the
/// projection's own axes. Both have coastlines. A field on a plane is drawn with axes in km.
#[doc(alias("contourf", "pcolormesh"))]
#[derive(Debug, Clone)]
pub struct Map {
    grid: Grid,
    pub(crate) shading: Shading,
    polar: Option<Polar>,
    pub(crate) has_coastlines: bool,
}

impl Map {
    /// Makes a map that shades `field`. The `units` label the colour bar.
    ///
    /// # Errors
    ///
    /// Fails if the grid has a single row or column, if the values do not fit the grid, or if they are all missing.
    pub fn new<T: Real>(field: &impl Field<T, Ix2>, units: &str) -> Result<Self, PlotError> {
        let grid = field.grid().clone();
        if grid.shape().contains(&1) {
            return Err(PlotError::Content("a map of a single row or column".to_owned()));
        }
        let has_coastlines = grid.beta_plane().is_none();
        Ok(Self {
            grid,
            shading: Shading::new(Surface::new(field)?, units)?,
            polar: None,
            has_coastlines,
        })
    }

    /// Sets the title.
    #[must_use]
    pub fn with_title(mut self, title: &str) -> Self {
        self.shading.title = title.to_owned();
        self
    }

    /// Sets the colour scale.
    #[must_use]
    pub fn with_colours(mut self, colours: Colours) -> Self {
        self.shading.colours = colours;
        self
    }

    /// Makes the colours span `[low, high]`, so that maps can be compared.
    ///
    /// # Errors
    ///
    /// Fails if `low` exceeds `high`, or if either is NaN or reaches 10³⁰⁰ in size.
    #[doc(alias("vmin", "vmax", "clim"))]
    pub fn with_range(mut self, range: [f64; 2]) -> Result<Self, PlotError> {
        self.shading.set_range(range)?;
        Ok(self)
    }

    /// Fills each cell with the colour of its point, which suits angles and categories.
    #[must_use]
    pub fn without_interpolation(mut self) -> Self {
        self.shading.interpolated = false;
        self
    }

    /// Leaves out the Earth's coastlines, for example on an aquaplanet.
    #[must_use]
    pub fn without_coastlines(self) -> Self {
        Self { has_coastlines: false, ..self }
    }

    /// Draws the map in polar stereographic projection, from the pole out to the latitude `edge` in degrees. A negative
    /// `edge` chooses the south pole.
    ///
    /// # Errors
    ///
    /// Fails if the grid is not an unprojected latitude-longitude grid, if `edge` is more than 89° from the equator, or
    /// if the field has no values within the circle.
    #[doc(alias = "polar stereographic")]
    pub fn around_pole(self, edge: f64) -> Result<Self, PlotError> {
        if self.grid.latitudes().is_none() || !(0.0..=89.0).contains(&edge.abs()) {
            return Err(PlotError::Content(format!(
                "a polar map of a {} out to {edge}°",
                self.grid
            )));
        }
        let polar = Polar::new(edge);
        Shading::new(polar.disc().surface(&self.shading.surface, true), "")?;
        Ok(Self { polar: Some(polar), ..self })
    }

    /// Adds labelled contours of a field. Negative contours are dashed.
    ///
    /// # Errors
    ///
    /// Fails if the field is not on the map's horizontal grid.
    pub fn with_contours<T: Real>(
        mut self,
        field: &impl Field<T, Ix2>,
        name: &str,
        units: &str,
    ) -> Result<Self, PlotError> {
        self.shading.contours = Some(Overlay::new(self.overlay(field)?, name, units));
        Ok(self)
    }

    /// Adds stippling where a field is above zero.
    ///
    /// # Errors
    ///
    /// Fails if the field is not on the map's horizontal grid.
    #[doc(alias("stippling", "hatching"))]
    pub fn with_dots<T: Real>(
        mut self,
        field: &impl Field<T, Ix2>,
        name: &str,
    ) -> Result<Self, PlotError> {
        self.shading.dots = Some(Overlay::new(self.overlay(field)?, name, ""));
        Ok(self)
    }

    /// Adds stippling where a mask of zeros and ones is above 0.5, in place of any other dots. Missing values get none.
    /// The `words` say in the subtitle what the dots mean, as in "significant at 5%".
    ///
    /// # Errors
    ///
    /// Fails if the mask is not on the map's horizontal grid.
    #[doc(alias = "significance")]
    pub fn with_stipple<T: Real>(
        mut self,
        mask: &impl Field<T, Ix2>,
        words: &str,
    ) -> Result<Self, PlotError> {
        self.shading.dots = Some(stipple(self.overlay(mask)?, words));
        Ok(self)
    }

    /// Adds arrows that show a vector, with a key. They keep their angle to north, however the map is stretched.
    ///
    /// # Errors
    ///
    /// Fails if either field is not on the map's horizontal grid.
    #[doc(alias = "quiver")]
    pub fn with_arrows<T: Real>(
        mut self,
        x: &impl Field<T, Ix2>,
        y: &impl Field<T, Ix2>,
        name: &str,
        units: &str,
    ) -> Result<Self, PlotError> {
        let vector = Overlay::new([self.overlay(x)?, self.overlay(y)?], name, units);
        self.shading.arrows = Some(Arrows { vector, stretch: None });
        Ok(self)
    }

    /// Adds strokes along an axis that has no direction, such as the axis of dilatation. `angle` is in radians
    /// anticlockwise from `x`, and `size` sets the length of the strokes.
    ///
    /// # Errors
    ///
    /// Fails if either field is not on the map's horizontal grid.
    pub fn with_axes<T: Real>(
        mut self,
        size: &impl Field<T, Ix2>,
        angle: &impl Field<T, Ix2>,
        name: &str,
        units: &str,
    ) -> Result<Self, PlotError> {
        // Twice the angle makes a vector, which can be interpolated.
        let (size, angle) = (self.overlay(size)?, self.overlay(angle)?);
        let doubled = [f64::cos, f64::sin].map(|part| Surface {
            values: &size.values * angle.values.mapv(|angle| part(2.0 * angle)),
            ..size.clone()
        });
        self.shading.axes = Some(Overlay::new(doubled, name, units));
        Ok(self)
    }

    /// Adds lines through positions in the grid's coordinates. A line may run on across a periodic boundary. Successive
    /// calls cycle through three colours.
    #[must_use]
    pub fn with_lines(
        mut self,
        lines: impl IntoIterator<Item: IntoIterator<Item = [f64; 2]>>,
        name: &str,
    ) -> Self {
        let unit = drawn_unit(&self.grid);
        let period = match self.grid.surface() {
            eady_grid::Surface::Sphere => 360.0,
            _ => f64::from(self.grid.x().is_periodic()) * unit * self.grid.x().length(),
        };
        let turns = if period > 0.0 { -2..=2 } else { 0..=0 };
        let mut drawn = Lines::new();
        for line in lines {
            let line: Vec<Point> = line.into_iter().collect();
            drawn.extend(turns.clone().map(|turn| {
                line.iter().map(|[x, y]| [unit * x + f64::from(turn) * period, unit * y]).collect()
            }));
        }
        self.shading.lines.push(Overlay::new(drawn, name, ""));
        self
    }

    fn overlay<T: Real>(&self, field: &impl Field<T, Ix2>) -> Result<Surface, PlotError> {
        self.grid.check_same_horizontally(field.grid())?;
        Ok(Surface::new(field)?)
    }

    /// Height over width: true to scale in the middle, unless that would be unreadably thin.
    pub(crate) fn aspect(&self) -> f64 {
        let [x, y] = self.shading.surface.ranges();
        let shrinking = match self.grid.surface() {
            _ if self.polar.is_some() => return 1.0,
            eady_grid::Surface::Sphere => (0.5 * (y[0] + y[1])).to_radians().cos(),
            _ => 1.0,
        };
        ((y[1] - y[0]) / ((x[1] - x[0]) * shrinking)).clamp(0.33, 1.1)
    }

    pub(crate) fn view(&self, area: Rect) -> View<'_> {
        if let Some(polar) = &self.polar {
            return polar.view(area, &self.shading);
        }
        let [x, y] = self.shading.surface.ranges();
        let is_angular = self.grid.surface() == eady_grid::Surface::Sphere;
        let [x_scale, y_scale] = match self.grid.latitudes() {
            Some(_) => [Scale::longitude(x), Scale::latitude(y)],
            None if is_angular => [
                Scale::linear(x, "Rotated longitude", "°"),
                Scale::linear(y, "Rotated latitude", "°"),
            ],
            None => [Scale::linear(x, "x", "km"), Scale::linear(y, "y", "km")],
        };
        View {
            shading: Cow::Borrowed(&self.shading),
            frame: Frame { area, x: x_scale, y: y_scale },
        }
    }

    pub(crate) fn draw(&self, canvas: &mut Canvas, view: &View<'_>, scales: &Scales) {
        if let Some(polar) = &self.polar {
            return polar.draw(canvas, view, scales, self.has_coastlines);
        }
        let frame = &view.frame;
        view.draw_colours(canvas, scales, |_| true);
        if self.has_coastlines {
            let is_angular = self.grid.surface() == eady_grid::Surface::Sphere;
            let place = |at: Point| self.grid.projection().map_or(at, |map| map.to_map(at));
            let [first, last] = frame
                .x
                .range
                .map(|longitude| if is_angular { (longitude / 360.0).round() as i64 } else { 0 });
            for turn in first..=last {
                coastlines::draw(canvas, frame, |at| {
                    let [x, y] = place(at);
                    if is_angular { [x + 360.0 * turn as f64, y] } else { [1e-3 * x, 1e-3 * y] }
                });
            }
        }
        view.draw_overlays(canvas, scales);
        frame.draw_box(canvas);
    }
}
