//! Shapes to SVG. Lines and text stay editable; shading is an embedded image.

use base64::Engine;
use base64::engine::general_purpose::STANDARD;

use super::png::encode;
use super::{Canvas, INK, Pen, Point, Rect, Rgb, Shape, Text};
use crate::PlotError;

impl Canvas {
    /// The figure is shown at `zoom` times the size of its layout.
    pub fn to_svg(&self, description: &str, zoom: f64) -> Result<String, PlotError> {
        let [width, height] = self.size;
        let [shown_width, shown_height] = self.size.map(|length| (length * zoom).round());
        let mut svg = format!(
            "<svg xmlns=\"http://www.w3.org/2000/svg\" xmlns:xlink=\"http://www.w3.org/1999/xlink\" width=\"{shown_width}\" \
             height=\"{shown_height}\" viewBox=\"0 0 {width} {height}\" font-family=\"DejaVu Sans, Verdana, sans-serif\" \
             stroke-linejoin=\"round\">\n<rect width=\"100%\" height=\"100%\" fill=\"white\"/>\n"
        );
        if !description.is_empty() {
            svg += &format!("<desc>{}</desc>\n", escaped(description));
        }
        for shape in &self.shapes {
            svg += &element(shape)?;
            svg.push('\n');
        }
        Ok(svg + "</svg>\n")
    }
}

fn element(shape: &Shape) -> Result<String, PlotError> {
    Ok(match shape {
        Shape::Lines(lines, pen) => {
            let [on, off] = Pen::DASHES;
            let dashes = if pen.dashed {
                format!(" stroke-dasharray=\"{on} {off}\"")
            } else {
                String::new()
            };
            let data: String = lines.iter().map(|line| path_data(line)).collect();
            format!(
                "<path d=\"{data}\" fill=\"none\" stroke=\"{}\" stroke-width=\"{}\"{dashes}/>",
                hex(pen.colour),
                pen.width
            )
        }
        Shape::Polygon(corners, colour) => {
            format!("<path d=\"{}Z\" fill=\"{}\"/>", path_data(corners), hex(*colour))
        }
        Shape::Text(text) => text_element(text),
        Shape::Image(Rect { left, top, width, height }, image) => format!(
            "<image x=\"{left}\" y=\"{top}\" width=\"{width}\" height=\"{height}\" preserveAspectRatio=\"none\" \
             xlink:href=\"data:image/png;base64,{}\"/>",
            STANDARD.encode(encode(image)?)
        ),
    })
}

fn text_element(text: &Text) -> String {
    let ([x, y], size) = (text.at, text.size);
    let anchor = ["start", "middle", "end"][(2.0 * text.anchor) as usize];
    let turn = if text.upright { " rotate(-90)" } else { "" };
    let halo =
        if text.halo { " stroke=\"white\" stroke-width=\"3\" paint-order=\"stroke\"" } else { "" };
    let content = escaped(&text.content);
    format!(
        "<text transform=\"translate({x:.1} {y:.1}){turn}\" y=\"{:.1}\" font-size=\"{size:.1}\" text-anchor=\"{anchor}\" \
         fill=\"{}\"{halo}>{content}</text>",
        Text::BASELINE * size,
        hex(INK)
    )
}

fn escaped(text: &str) -> String {
    text.replace('&', "&amp;").replace('<', "&lt;").replace('>', "&gt;")
}

fn path_data(line: &[Point]) -> String {
    line.iter()
        .enumerate()
        .map(|(index, [x, y])| format!("{}{x:.1} {y:.1}", if index == 0 { 'M' } else { ' ' }))
        .collect()
}

fn hex([red, green, blue]: Rgb) -> String {
    format!("#{red:02x}{green:02x}{blue:02x}")
}
