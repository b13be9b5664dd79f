//! The map and the section that one page shows, cut from a picture.
//!
//! A frame is the length of its header as four bytes, the header in JSON, and then the values of the map and of the section in
//! single precision. All numbers are little-endian.

use eady_workflow::ndarray::{ArrayViewD, Axis};
use serde_json::json;

use super::board::Picture;

/// What a page asks for, as in `after=7&field=u&level=0&row=32`.
#[derive(Debug, Clone, Copy)]
pub struct Query<'a>(pub &'a str);

impl<'a> Query<'a> {
    fn text(self, name: &str) -> Option<&'a str> {
        self.0.split('&').find_map(|pair| pair.strip_prefix(name)?.strip_prefix('='))
    }

    pub fn number(self, name: &str) -> Option<usize> {
        self.text(name)?.parse().ok()
    }
}

/// The entry along an axis that is nearest to `index`. The page may not know yet that the grid has changed.
fn slice<'a>(
    values: &ArrayViewD<'a, f64>,
    axis: usize,
    index: Option<usize>,
) -> ArrayViewD<'a, f64> {
    let last = values.len_of(Axis(axis)) - 1;
    values.clone().index_axis_move(Axis(axis), index.unwrap_or(0).min(last))
}

pub fn encode(number: u64, picture: &Picture, query: Query<'_>) -> Vec<u8> {
    let named = picture.fields.iter().find(|field| Some(field.name) == query.text("field"));
    let Some(field) = named.or(picture.fields.first()) else { return Vec::new() };
    let mut values = field.values.view();
    if values.ndim() == 2 {
        values.insert_axis_inplace(Axis(0));
    }
    let map = slice(&values, 0, query.number("level"));
    let section = match query.number("column") {
        Some(column) => slice(&values, 2, Some(column)),
        None => slice(&values, 1, query.number("row")),
    };
    let header = json!({
        "number": number,
        "status": picture.status,
        "field": field.name,
        "map": map.shape(),
        "section": section.shape(),
    });
    let mut header = header.to_string().into_bytes();
    // A typed array must start at a multiple of four bytes.
    header.resize(header.len().next_multiple_of(4), b' ');
    let mut bytes = [&(header.len() as u32).to_le_bytes()[..], &header].concat();
    bytes.extend(map.iter().chain(&section).flat_map(|&value| (value as f32).to_le_bytes()));
    bytes
}
