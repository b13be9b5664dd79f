//! Shapes to pixels.

use ab_glyph::{Font, OutlineCurve};
use tiny_skia::{
    Color, FillRule, LineJoin, Paint, Path, PathBuilder, Pixmap, PixmapPaint, Stroke, StrokeDash,
    Transform,
};

use super::{Canvas, FONT, INK, Pen, Point, Rgb, Shape, Text, WHITE};
use crate::PlotError;

/// Below the usual level of 6, since the command waits for it.
const DEFLATE_LEVEL: u8 = 4;

impl Canvas {
    pub fn to_png(&self, description: &str) -> Result<Vec<u8>, PlotError> {
        /// The length of the signature and of the first chunk, which must stay first.
        const HEADER: usize = 33;
        let mut png = encode(&self.to_pixmap()?)?;
        let mut insert = |chunk: Vec<u8>| {
            let [length, check] =
                [chunk.len() as u32 - 4, crc32fast::hash(&chunk)].map(u32::to_be_bytes);
            png.splice(HEADER..HEADER, [&length[..], &chunk, &check].concat());
        };
        // The resolution gives the image the size of the layout at 96 pixels to the inch.
        let per_metre = ((self.density * 96.0 / 0.0254).round() as u32).to_be_bytes();
        insert([&b"pHYs"[..], &per_metre, &per_metre, &[1]].concat());
        if !description.is_empty() {
            insert([b"iTXtDescription\0\0\0\0\0", description.as_bytes()].concat());
        }
        Ok(png)
    }

    pub fn to_pixmap(&self) -> Result<Pixmap, PlotError> {
        let [width, height] = self.size.map(|length| (length * self.density).round() as u32);
        let mut pixmap = Pixmap::new(width, height)
            .ok_or_else(|| PlotError::Content(format!("{width}×{height} pixels")))?;
        pixmap.fill(Color::WHITE);
        for shape in &self.shapes {
            match shape {
                Shape::Lines(lines, pen) => self.stroke(&mut pixmap, polylines(lines), *pen),
                Shape::Polygon(corners, colour) => {
                    self.fill(&mut pixmap, polylines(std::slice::from_ref(corners)), *colour)
                }
                Shape::Text(text) => {
                    let outline = glyphs(text);
                    self.stroke(
                        &mut pixmap,
                        outline.clone().filter(|_| text.halo),
                        Pen::solid(WHITE, 3.0),
                    );
                    self.fill(&mut pixmap, outline, INK);
                }
                Shape::Image(area, image) => {
                    let [x, y] =
                        [area.left, area.top].map(|edge| (edge * self.density).round() as i32);
                    pixmap.draw_pixmap(
                        x,
                        y,
                        image.as_ref(),
                        &PixmapPaint::default(),
                        Transform::identity(),
                        None,
                    );
                }
            }
        }
        Ok(pixmap)
    }

    fn to_device(&self) -> Transform {
        Transform::from_scale(self.density as f32, self.density as f32)
    }

    fn stroke(&self, pixmap: &mut Pixmap, path: Option<Path>, pen: Pen) {
        let dash = StrokeDash::new(Pen::DASHES.to_vec(), 0.0).filter(|_| pen.dashed);
        let stroke = Stroke {
            width: pen.width as f32,
            line_join: LineJoin::Round,
            dash,
            ..Stroke::default()
        };
        if let Some(path) = path {
            pixmap.stroke_path(&path, &paint(pen.colour), &stroke, self.to_device(), None);
        }
    }

    fn fill(&self, pixmap: &mut Pixmap, path: Option<Path>, colour: Rgb) {
        if let Some(path) = path {
            pixmap.fill_path(&path, &paint(colour), FillRule::Winding, self.to_device(), None);
        }
    }
}

fn paint([red, green, blue]: Rgb) -> Paint<'static> {
    let mut paint = Paint::default();
    paint.set_color_rgba8(red, green, blue, 255);
    paint
}

fn polylines(lines: &[Vec<Point>]) -> Option<Path> {
    let mut path = PathBuilder::new();
    for (index, &[x, y]) in lines.iter().flat_map(|line| line.iter().enumerate()) {
        if index == 0 { path.move_to(x as f32, y as f32) } else { path.line_to(x as f32, y as f32) }
    }
    path.finish()
}

fn glyphs(text: &Text) -> Option<Path> {
    let (mut path, mut pen) = (PathBuilder::new(), 0.0);
    for glyph in text.content.chars().map(|letter| FONT.glyph_id(letter)) {
        let mut end = None;
        for curve in FONT.outline(glyph).into_iter().flat_map(|outline| outline.curves) {
            let (OutlineCurve::Line(from, to)
            | OutlineCurve::Quad(from, _, to)
            | OutlineCurve::Cubic(from, _, _, to)) = curve;
            if end.replace(to) != Some(from) {
                path.move_to(pen + from.x, from.y);
            }
            match curve {
                OutlineCurve::Line(..) => path.line_to(pen + to.x, to.y),
                OutlineCurve::Quad(_, a, _) => path.quad_to(pen + a.x, a.y, pen + to.x, to.y),
                OutlineCurve::Cubic(_, a, b, _) => {
                    path.cubic_to(pen + a.x, a.y, pen + b.x, b.y, pen + to.x, to.y)
                }
            }
        }
        pen += FONT.h_advance_unscaled(glyph);
    }
    let scale = text.scale() as f32;
    let placed = Transform::from_scale(scale, -scale)
        .post_translate((-text.anchor * text.width()) as f32, (Text::BASELINE * text.size) as f32)
        .post_rotate(if text.upright { -90.0 } else { 0.0 })
        .post_translate(text.at[0] as f32, text.at[1] as f32);
    path.finish()?.transform(placed)
}

/// Encodes opaque pixels. Most rows of a figure are like the one above, so no other filter is tried.
pub(super) fn encode(pixmap: &Pixmap) -> Result<Vec<u8>, PlotError> {
    let pixels: Vec<[u8; 3]> = pixmap
        .data()
        .as_chunks()
        .0
        .iter()
        .map(|&[red, green, blue, _]| [red, green, blue])
        .collect();
    let mut bytes = Vec::new();
    let mut encoder = png::Encoder::new(&mut bytes, pixmap.width(), pixmap.height());
    encoder.set_color(png::ColorType::Rgb);
    encoder.set_filter(png::Filter::Up);
    encoder.set_deflate_compression(png::DeflateCompression::Level(DEFLATE_LEVEL));
    let written = encoder.write_header().and_then(|mut writer| {
        writer.write_image_data(pixels.as_flattened())?;
        writer.finish()
    });
    written.map(|()| bytes).map_err(|error| PlotError::Content(format!("a PNG: {error}")))
}
