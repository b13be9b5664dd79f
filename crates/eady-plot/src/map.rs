//! A shaded horizontal field, with contours, arrows and coastlines.

use eady_grid::{Field, Grid, Real};
use ndarray::Ix2;

use crate::canvas::{Canvas, INK, Pen, Point, Rect, Text, pixel_counts};
use crate::colours::Bands;
use crate::frame::{Frame, Scale};
use crate::labels::{Notation, degree_ticks, multiples, round_step, widened};
use crate::surface::{Surface, bracket};
use crate::{Colours, PlotError, coastlines, contours};

/// Pixels between arrows, which is also the length of the longest.
const ARROW_SPACING: f64 = 28.0;

/// One horizontal field in colour. On the sphere it is drawn in longitude and latitude, with
/// coastlines; on a plane, in km.
#[derive(Debug, Clone)]
pub struct Map {
    grid: Grid,
    shading: Surface,
    units: String,
    title: String,
    colours: Colours,
    interpolated: bool,
    contours: Option<Overlay<Surface>>,
    arrows: Option<Overlay<[Surface; 2]>>,
}

#[derive(Debug, Clone)]
struct Overlay<F> {
    field: F,
    name: String,
    units: String,
}

impl Map {
    /// Shades `field`, whose `units` label the colour bar. It needs two rows, two columns and a
    /// value that is not missing.
    pub fn new<T: Real>(field: &impl Field<T, Ix2>, units: &str) -> Result<Self, PlotError> {
        let (grid, shading) = (field.grid().clone(), Surface::new(field)?);
        if grid.shape().contains(&1) {
            return Err(PlotError::Content("a map of a single row or column".to_owned()));
        }
        if shading.values.iter().all(|value| value.is_nan()) {
            return Err(PlotError::Content("a field whose values are all missing".to_owned()));
        }
        Ok(Self {
            grid,
            shading,
            units: units.to_owned(),
            title: String::new(),
            colours: Colours::Automatic,
            interpolated: true,
            contours: None,
            arrows: None,
        })
    }

    /// With a title.
    #[must_use]
    pub fn with_title(self, title: &str) -> Self {
        Self { title: title.to_owned(), ..self }
    }

    /// With a choice of colours.
    #[must_use]
    pub fn with_colours(self, colours: Colours) -> Self {
        Self { colours, ..self }
    }

    /// With each point's colour over its whole cell, for angles and classes.
    #[must_use]
    pub fn without_interpolation(self) -> Self {
        Self { interpolated: false, ..self }
    }

    /// With labelled contours of a field on the same grid, dashed where it is negative.
    pub fn with_contours<T: Real>(
        self,
        field: &impl Field<T, Ix2>,
        name: &str,
        units: &str,
    ) -> Result<Self, PlotError> {
        Ok(Self {
            contours: Some(Overlay {
                field: self.overlay(field)?,
                name: name.to_owned(),
                units: units.to_owned(),
            }),
            ..self
        })
    }

    /// With arrows of a vector on the same grid. They point as on a compass, north up, however the
    /// map is stretched.
    pub fn with_arrows<T: Real>(
        self,
        x: &impl Field<T, Ix2>,
        y: &impl Field<T, Ix2>,
        name: &str,
        units: &str,
    ) -> Result<Self, PlotError> {
        let field = [self.overlay(x)?, self.overlay(y)?];
        Ok(Self {
            arrows: Some(Overlay { field, name: name.to_owned(), units: units.to_owned() }),
            ..self
        })
    }

    fn overlay<T: Real>(&self, field: &impl Field<T, Ix2>) -> Result<Surface, PlotError> {
        self.grid.check_same_horizontally(field.grid())?;
        Ok(Surface::new(field)?)
    }

    fn ranges(&self) -> [[f64; 2]; 2] {
        [&self.shading.x, &self.shading.y].map(|axis| [axis[0], axis[axis.len() - 1]])
    }

    /// Height over width: true to scale in the middle, unless that would be unreadably thin.
    pub(crate) fn aspect(&self) -> f64 {
        let [x, y] = self.ranges();
        let shrinking = if self.grid.latitudes().is_some() {
            (0.5 * (y[0] + y[1])).to_radians().cos()
        } else {
            1.0
        };
        ((y[1] - y[0]) / ((x[1] - x[0]) * shrinking)).clamp(0.33, 1.1)
    }

    pub(crate) fn draw(&self, canvas: &mut Canvas, area: Rect) {
        let ([x, y], on_sphere) = (self.ranges(), self.grid.latitudes().is_some());
        let degrees = |range, most, sides, label: &str| Scale {
            range,
            ticks: degree_ticks(range, most, sides),
            label: label.to_owned(),
        };
        let frame = match on_sphere {
            true => Frame {
                area,
                x: degrees(x, 8.0, ['E', 'W'], "Longitude"),
                y: degrees(y, 6.5, ['N', 'S'], "Latitude"),
            },
            false => Frame { area, x: Scale::linear(x, "x", "km"), y: Scale::linear(y, "y", "km") },
        };
        let bands = Bands::new(&self.shading.sorted(), self.colours);
        let [columns, rows] = pixel_counts(area);
        let share = |index: usize, count: usize| (index as f64 + 0.5) / count as f64;
        let across: Vec<_> = (0..columns)
            .map(|i| bracket(&self.shading.x, frame.x.value_at(share(i, columns))))
            .collect();
        let down: Vec<_> = (0..rows)
            .map(|j| bracket(&self.shading.y, frame.y.value_at(1.0 - share(j, rows))))
            .collect();
        let snap = |(index, share): (usize, f64)| {
            (index, if self.interpolated { share } else { share.round() })
        };
        canvas
            .image(area, |i, j| bands.colour(self.shading.between(snap(down[j]), snap(across[i]))));
        bands.draw_bar(canvas, area, &self.units);

        if on_sphere {
            canvas.lines(coastlines::within(&frame), Pen::solid([112, 104, 92], 0.7));
        }
        let arrows = self.arrows.as_ref().and_then(|arrows| draw_arrows(canvas, &frame, arrows));
        let contours =
            self.contours.as_ref().and_then(|contours| draw_contours(canvas, &frame, contours));
        let caption_room =
            area.width - arrows.as_ref().map_or(0.0, |(_, key_width)| key_width + 12.0);
        let caption: Vec<String> =
            contours.into_iter().chain(arrows.map(|(caption, _)| caption)).collect();
        frame.draw(canvas, &self.title, &caption.join(" "), caption_room);
    }
}

/// Returns the caption.
fn draw_contours(canvas: &mut Canvas, frame: &Frame, overlay: &Overlay<Surface>) -> Option<String> {
    let sorted = overlay.field.sorted();
    let range = widened([*sorted.first()?, *sorted.last()?]);
    let step = round_step((range[1] - range[0]) / 15.0);
    let notation = Notation::new(step, range[0].abs().max(range[1].abs()));
    let mut labels: Vec<Text> = Vec::new();
    for (index, level) in multiples(step, range).into_iter().enumerate() {
        let lines: Vec<_> = contours::trace(&overlay.field, level)
            .into_iter()
            .flat_map(|line| frame.clip(line))
            .collect();
        if let Some(longest) = lines.iter().max_by_key(|line| line.len()) {
            // Starting each search elsewhere spreads the labels over the map.
            let start = ((0.3 + 0.382 * index as f64).fract() * longest.len() as f64) as usize;
            let place = longest[start..]
                .iter()
                .chain(&longest[..start])
                .find(|point| has_room(frame.area, &labels, **point));
            labels.extend(place.map(|&at| Text {
                halo: true,
                ..Text::new(&notation.number(level), at, 0.5, 11.0)
            }));
        }
        canvas.lines(lines, Pen { colour: INK, width: 0.9, dashed: level < 0.0 });
    }
    labels.into_iter().for_each(|label| canvas.text(label));
    Some(format!("Contours: {}, every {}.", overlay.name, notation.quantity(step, &overlay.units)))
}

fn has_room(area: Rect, labels: &[Text], [x, y]: Point) -> bool {
    let inside = (area.left + 24.0..area.right() - 24.0).contains(&x)
        && (area.top + 9.0..area.bottom() - 9.0).contains(&y);
    inside
        && labels
            .iter()
            .all(|label| (label.at[0] - x).abs() > 45.0 || (label.at[1] - y).abs() > 18.0)
}

/// Returns the caption and the width of the key.
fn draw_arrows(
    canvas: &mut Canvas,
    frame: &Frame,
    overlay: &Overlay<[Surface; 2]>,
) -> Option<(String, f64)> {
    let area = frame.area;
    let [columns, rows] = [area.width, area.height].map(|length| (length / ARROW_SPACING) as usize);
    let place = |(j, i): (usize, usize)| {
        [
            frame.x.value_at((i as f64 + 0.5) / columns as f64),
            frame.y.value_at((j as f64 + 0.5) / rows as f64),
        ]
    };
    let samples = ndarray::indices([rows, columns])
        .into_iter()
        .map(place)
        .map(|at| (at, overlay.field.each_ref().map(|part| part.at(at))));
    let samples: Vec<(Point, Point)> = samples.filter(|(_, [u, v])| !(u + v).is_nan()).collect();
    let largest = samples
        .iter()
        .map(|(_, [u, v])| u.hypot(*v))
        .reduce(f64::max)
        .filter(|largest| largest.is_normal())?;
    let scale = ARROW_SPACING / largest;
    let mut lines: Vec<_> = samples
        .iter()
        .flat_map(|&(at, [u, v])| arrow(frame.pixel(at), [u * scale, -v * scale]))
        .collect();

    let reference = round_step(0.5 * largest);
    let key = Text::new(
        &Notation::new(reference, reference).quantity(reference, &overlay.units),
        [area.right(), area.top - 14.0],
        1.0,
        14.0,
    )
    .fitted(200.0);
    let key_width = key.width() + 6.0 + reference * scale;
    lines.extend(arrow(
        [area.right() - key_width + 0.5 * reference * scale, key.at[1]],
        [reference * scale, 0.0],
    ));
    canvas.text(key);
    canvas.lines(lines, Pen::solid(INK, 1.0));
    Some((format!("Arrows: {}.", overlay.name), key_width))
}

/// The shaft and the head of an arrow centred on a pixel.
fn arrow([x, y]: Point, [dx, dy]: Point) -> [Vec<Point>; 2] {
    let (tip, head) = ([x + dx / 2.0, y + dy / 2.0], (5.5 / dx.hypot(dy)).min(0.4));
    let barb = |side: f64| [tip[0] - head * (dx + side * dy), tip[1] - head * (dy - side * dx)];
    [vec![[x - dx / 2.0, y - dy / 2.0], tip], vec![barb(0.45), tip, barb(-0.45)]]
}
