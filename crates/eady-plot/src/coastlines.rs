//! Natural Earth's coastlines. `data/make_coastlines.py` describes the format.

use crate::canvas::Point;
use crate::frame::Frame;

const DATA: &[u8] = include_bytes!("../data/coastlines.bin");

/// The coastlines in a frame of longitude and latitude, in pixels.
pub(crate) fn within(frame: &Frame) -> Vec<Vec<Point>> {
    let [first, last] = frame.x.range.map(|longitude| (longitude / 360.0).round() as i64);
    let mut lines = Vec::new();
    for turn in first..=last {
        let point = |&[a, b, c, d]: &[u8; 4]| match [[a, b], [c, d]].map(i16::from_le_bytes) {
            [i16::MIN, _] => [f64::NAN; 2],
            [lon, lat] => [f64::from(lon) / 100.0 + 360.0 * turn as f64, f64::from(lat) / 100.0],
        };
        lines.extend(frame.clip(DATA.as_chunks().0.iter().map(point)));
    }
    // Detail within a pixel only smudges the line.
    for line in &mut lines {
        let end = line.pop();
        line.dedup_by(|next, kept| (next[0] - kept[0]).hypot(next[1] - kept[1]) < 1.2);
        line.extend(end);
    }
    lines.retain(|line| line.len() > 4);
    lines
}
