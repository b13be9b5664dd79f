//! A list of shapes, in pixels from the top left, that both formats are made from.

mod png;
mod svg;

use std::sync::LazyLock;

use ab_glyph::{Font, FontRef};

use crate::PlotError;

pub(crate) type Point = [f64; 2];
pub(crate) type Rgb = [u8; 3];

pub(crate) const INK: Rgb = [30, 30, 30];
pub(crate) const WHITE: Rgb = [255; 3];

/// The usual device pixels in a PNG, and in the shading of an SVG, to one pixel of the layout.
pub(crate) const DENSITY: f64 = 2.0;
/// An image of so many pixels takes 1 GiB.
const MAX_PIXELS: f64 = (1u32 << 28) as f64;

static FONT: LazyLock<FontRef<'static>> = LazyLock::new(|| {
    FontRef::try_from_slice(dejavu::sans::regular()).expect("the embedded font is valid")
});

#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) struct Rect {
    pub left: f64,
    pub top: f64,
    pub width: f64,
    pub height: f64,
}

impl Rect {
    pub fn right(&self) -> f64 {
        self.left + self.width
    }

    pub fn bottom(&self) -> f64 {
        self.top + self.height
    }

    /// The corners, the first one twice.
    pub fn outline(&self) -> Vec<Point> {
        let (left, top, right, bottom) = (self.left, self.top, self.right(), self.bottom());
        vec![[left, top], [right, top], [right, bottom], [left, bottom], [left, top]]
    }
}

#[derive(Debug, Clone, Copy)]
pub(crate) struct Pen {
    pub colour: Rgb,
    pub width: f64,
    pub dashed: bool,
}

impl Pen {
    pub const DASHES: [f32; 2] = [5.0, 3.5];

    pub fn solid(colour: Rgb, width: f64) -> Self {
        Self { colour, width, dashed: false }
    }
}

#[derive(Debug, Clone)]
pub(crate) struct Text {
    pub content: String,
    /// A point at half the height of the digits.
    pub at: Point,
    /// The fraction of the text that lies before that point.
    pub anchor: f64,
    pub size: f64,
    /// Whether the text reads upwards.
    pub upright: bool,
    /// Whether the text has a white rim, so that it can be read over shading.
    pub halo: bool,
}

impl Text {
    /// The baseline lies this fraction of the size below the point.
    const BASELINE: f64 = 0.36;

    pub fn new(content: &str, at: Point, anchor: f64, size: f64) -> Self {
        let printable = |letter: char| {
            if letter.is_control() || matches!(letter, '\u{fffe}' | '\u{ffff}') {
                ' '
            } else {
                letter
            }
        };
        Self {
            content: content.chars().map(printable).collect(),
            at,
            anchor,
            size,
            upright: false,
            halo: false,
        }
    }

    pub fn width(&self) -> f64 {
        let units: f32 =
            self.content.chars().map(|letter| FONT.h_advance_unscaled(FONT.glyph_id(letter))).sum();
        f64::from(units) * self.scale()
    }

    /// Smaller, and if need be shorter, so that it is at most `room` wide.
    pub fn fitted(mut self, room: f64) -> Self {
        self.size *= (room / self.width()).clamp(0.7, 1.0);
        let excess = self.width() / room;
        if excess > 1.001 {
            let kept = (self.content.chars().count() as f64 / excess) as usize;
            self.content = self.content.chars().take(kept.saturating_sub(2)).chain(['…']).collect();
        }
        self
    }

    /// Pixels to a unit of the font.
    fn scale(&self) -> f64 {
        self.size / f64::from(FONT.units_per_em().unwrap_or(2048.0))
    }
}

#[derive(Debug, Clone)]
enum Shape {
    Lines(Vec<Vec<Point>>, Pen),
    Polygon(Vec<Point>, Rgb),
    Text(Text),
    Image(Rect, tiny_skia::Pixmap),
}

#[derive(Debug, Clone)]
pub(crate) struct Canvas {
    size: Point,
    /// Device pixels to one pixel of the layout.
    density: f64,
    shapes: Vec<Shape>,
}

impl Canvas {
    pub fn new(size: Point, density: f64) -> Result<Self, PlotError> {
        let [width, height] = size.map(|length| (length * density).round());
        if width * height > MAX_PIXELS {
            return Err(PlotError::Content(format!(
                "{width}×{height} pixels; choose a smaller width"
            )));
        }
        Ok(Self { size, density, shapes: Vec::new() })
    }

    /// The columns and rows of an image that covers `area`.
    pub fn pixel_counts(&self, area: Rect) -> [usize; 2] {
        let device = |edge: f64| (edge * self.density).round();
        [[area.left, area.right()], [area.top, area.bottom()]]
            .map(|[from, to]| (device(to) - device(from)) as usize)
    }

    pub fn lines(&mut self, lines: Vec<Vec<Point>>, pen: Pen) {
        self.shapes.push(Shape::Lines(lines, pen));
    }

    pub fn polygon(&mut self, corners: Vec<Point>, colour: Rgb) {
        self.shapes.push(Shape::Polygon(corners, colour));
    }

    pub fn text(&mut self, text: Text) {
        self.shapes.push(Shape::Text(text));
    }

    /// Fills `area` with `colour_at(column, row)` of its [`Self::pixel_counts`].
    pub fn image(&mut self, area: Rect, colour_at: impl Fn(usize, usize) -> Rgb) {
        let [columns, rows] = self.pixel_counts(area);
        let Some(mut pixmap) = tiny_skia::Pixmap::new(columns as u32, rows as u32) else { return };
        for (index, pixel) in pixmap.data_mut().as_chunks_mut().0.iter_mut().enumerate() {
            let [red, green, blue] = colour_at(index % columns, index / columns);
            *pixel = [red, green, blue, 255];
        }
        self.shapes.push(Shape::Image(area, pixmap));
    }
}
