//! The polar stereographic view of a map, on a disc of radius 1 with Greenwich below the north pole
//! or above the south pole.

use std::borrow::Cow;

use ndarray::{Array2, Zip};

use crate::arrows::Arrows;
use crate::canvas::{Canvas, INK, Pen, Point, Rect, Text};
use crate::coastlines;
use crate::frame::{Frame, LABEL_SIZE, Scale};
use crate::labels::degree_ticks;
use crate::scales::Scales;
use crate::shading::Shading;
use crate::surface::{Surface, bracket};
use crate::view::View;

/// Points across the disc: one for every two pixels of the layout.
const POINTS: usize = 391;

#[derive(Debug, Clone, Copy)]
pub(crate) struct Polar {
    /// 1 in the north and −1 in the south.
    side: f64,
    edge: f64,
}

/// `tan` of half the angle from the pole.
fn distance(latitude: f64) -> f64 {
    (0.5 * (90.0 - latitude)).to_radians().tan()
}

impl Polar {
    pub fn new(edge: f64) -> Self {
        Self { side: 1f64.copysign(edge), edge: edge.abs() }
    }

    fn project(&self, [longitude, latitude]: Point) -> Point {
        let (radius, (sin, cos)) = (
            distance(self.side * latitude) / distance(self.edge),
            longitude.to_radians().sin_cos(),
        );
        [radius * sin, -self.side * radius * cos]
    }

    /// NaN off the disc.
    fn shown(&self, at: Point) -> Point {
        if self.side * at[1] >= self.edge { self.project(at) } else { [f64::NAN; 2] }
    }

    pub fn disc(&self) -> Disc {
        let axis: Vec<f64> =
            (0..POINTS).map(|n| 2.0 * n as f64 / (POINTS - 1) as f64 - 1.0).collect();
        let edge = distance(self.edge);
        let place = |(j, i): (usize, usize)| {
            let [x, y] = [axis[i], axis[j]];
            let radius = (x * x + y * y).sqrt();
            (radius < 1.004).then(|| {
                let from_pole = 2.0 * (radius * edge).atan().to_degrees();
                [x.atan2(-self.side * y).to_degrees(), self.side * (90.0 - from_pole)]
            })
        };
        Disc { side: self.side, places: Array2::from_shape_fn([POINTS; 2], place), axis }
    }

    pub fn view(&self, area: Rect, shading: &Shading) -> View<'static> {
        let disc = self.disc();
        let resampled = |field: &Surface| disc.surface(field, true);
        let on_disc = Shading {
            surface: disc.surface(&shading.surface, shading.interpolated),
            contours: shading.contours.as_ref().map(|overlay| overlay.map(resampled)),
            dots: shading.dots.as_ref().map(|overlay| overlay.map(resampled)),
            arrows: shading.arrows.as_ref().map(|arrows| Arrows {
                vector: arrows.vector.map(|vector| disc.vector(vector, 1.0)),
                stretch: None,
            }),
            axes: shading.axes.as_ref().map(|overlay| overlay.map(|axes| disc.vector(axes, 2.0))),
            lines: shading
                .lines
                .iter()
                .map(|set| {
                    set.map(|lines| {
                        lines
                            .iter()
                            .map(|line| line.iter().map(|&at| self.shown(at)).collect())
                            .collect()
                    })
                })
                .collect(),
            ..shading.clone()
        };
        let scale = || Scale::linear([-1.0, 1.0], "", "");
        View { shading: Cow::Owned(on_disc), frame: Frame { area, x: scale(), y: scale() } }
    }

    pub fn draw(
        &self,
        canvas: &mut Canvas,
        view: &View<'_>,
        scales: &Scales,
        has_coastlines: bool,
    ) {
        view.draw_colours(canvas, scales, |[x, y]| x * x + y * y <= 1.0);
        if has_coastlines {
            coastlines::draw(canvas, &view.frame, |at| self.shown(at));
        }
        self.draw_graticule(canvas, &view.frame);
        view.draw_overlays(canvas, scales);
    }

    fn draw_graticule(&self, canvas: &mut Canvas, frame: &Frame) {
        let pixel = |longitude: f64, latitude: f64| {
            frame.pixel(self.project([longitude, self.side * latitude]))
        };
        let circle =
            |latitude: f64| (0..=360).map(|longitude| pixel(longitude.into(), latitude)).collect();
        let parallels =
            [20.0, 40.0, 60.0, 80.0].into_iter().filter(|latitude| *latitude > self.edge);
        let meridians = (0..8).map(|n| {
            [self.edge, self.edge.max(80.0)]
                .map(|latitude| pixel(45.0 * f64::from(n), latitude))
                .to_vec()
        });
        canvas.lines(
            parallels.clone().map(circle).chain(meridians).collect(),
            Pen::solid([135; 3], 0.5),
        );
        canvas.lines(vec![circle(self.edge)], Pen::solid(INK, 1.2));
        let label = |degrees: f64, sides| {
            degree_ticks([degrees - 2.0, degrees + 2.0], 0.9, sides).remove(0).1
        };
        for latitude in parallels {
            let text = Text::new(
                &label(self.side * latitude, ['N', 'S']),
                pixel(202.5, latitude),
                0.5,
                11.0,
            );
            canvas.text(Text { halo: true, ..text });
        }
        // The corners have room for labels, 31 pixels beyond the circle.
        let radius = 1.0 + 31.0 / (0.5 * frame.area.width);
        for longitude in [45.0, 135.0, 225.0, 315.0] {
            let at = frame
                .pixel(self.project([longitude, self.side * self.edge]).map(|part| radius * part));
            canvas.text(Text::new(&label(longitude, ['E', 'W']), at, 0.5, LABEL_SIZE));
        }
    }
}

/// The points on which fields are resampled, each with its longitude and latitude unless it is off the disc.
pub(crate) struct Disc {
    side: f64,
    axis: Vec<f64>,
    places: Array2<Option<Point>>,
}

impl Disc {
    fn holding(&self, values: Array2<f64>) -> Surface {
        Surface { x: self.axis.clone(), y: self.axis.clone(), values }
    }

    /// A field in longitude and latitude on the disc. It reaches one step beyond its outer rows, which
    /// closes the hole of a Gaussian grid.
    pub fn surface(&self, field: &Surface, interpolated: bool) -> Surface {
        let [[west, east], [south, north]] = field.ranges();
        let reach = [field.y[1] - south, north - field.y[field.y.len() - 2]];
        let snap = |(index, share): (usize, f64)| {
            (index, if interpolated { share } else { share.round() })
        };
        let value = |[longitude, latitude]: Point| {
            let longitude = west + (longitude - west).rem_euclid(360.0);
            match longitude <= east + 1e-6
                && (south - reach[0]..=north + reach[1]).contains(&latitude)
            {
                true => field
                    .between(snap(bracket(&field.y, latitude)), snap(bracket(&field.x, longitude))),
                false => f64::NAN,
            }
        };
        self.holding(self.places.map(|place| place.map_or(f64::NAN, value)))
    }

    /// A vector turns once with the longitude, and the doubled angle of an axis twice.
    fn vector(&self, components: &[Surface; 2], turns: f64) -> [Surface; 2] {
        let [mut u, mut v] = components.each_ref().map(|part| self.surface(part, true).values);
        Zip::from(&mut u).and(&mut v).and(&self.places).for_each(|u, v, place| {
            let Some([longitude, _]) = place else { return };
            let (sin, cos) = (turns * longitude).to_radians().sin_cos();
            [*u, *v] = [*u * cos - self.side * *v * sin, self.side * *u * sin + *v * cos];
        });
        [u, v].map(|values| self.holding(values))
    }
}
