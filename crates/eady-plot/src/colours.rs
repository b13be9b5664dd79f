//! Bands of colour, and the bar that explains them.

use crate::canvas::{Canvas, INK, Pen, Rect, Rgb, Text};
use crate::frame::LABEL_SIZE;
use crate::labels::{Notation, round_step, widened};

const MISSING: Rgb = [190; 3];
const BANDS: f64 = 20.0;
/// The fraction of the values at each end that may fall off the scale, so that one spike does not bleach the map. A
/// pointed end of the bar shows that some do.
const TAIL: f64 = 0.002;

/// The colour scale of a [`Map`](crate::Map) or a [`Section`](crate::Section). Missing values are grey.
#[doc(alias("colormap", "cmap", "Colors"))]
#[derive(Debug, Clone, Copy, PartialEq, Eq, Default)]
#[non_exhaustive]
pub enum Colours {
    /// The scale is diverging if the field has both signs, and sequential otherwise.
    #[default]
    Automatic,
    /// The scale runs from blue through white at zero to red.
    Diverging,
    /// The scale runs from pale yellow to blue.
    Sequential,
    /// The scale runs from blue through yellow to red, over the field's own range.
    Thermal,
}

#[derive(Debug, Clone)]
pub(crate) struct Bands {
    step: f64,
    /// The lowest edge, in steps.
    first: f64,
    /// The colours for values below the scale, in each band, and above the scale.
    colours: Vec<Rgb>,
    exceeded: [bool; 2],
}

impl Bands {
    /// `sorted` holds at least one value.
    pub fn new(sorted: &[f64], range: Option<[f64; 2]>, colours: Colours) -> Self {
        let (least, most, tail) =
            (sorted[0], sorted[sorted.len() - 1], (TAIL * sorted.len() as f64) as usize);
        let (low, high) = (sorted[tail], sorted[sorted.len() - 1 - tail]);
        let (low, high) = if low < high { (low, high) } else { (least, most) };
        let (low, high) = range.map_or((low, high), Into::into);
        let diverging = colours == Colours::Diverging
            || (colours == Colours::Automatic && least.min(low) < 0.0 && most.max(high) > 0.0);
        let size = low.abs().max(high.abs());
        let [low, high] = widened(if diverging { [-size, size] } else { [low, high] });
        let step = round_step((high - low) / BANDS);
        let (first, last) = ((low / step + 1e-6).floor(), (high / step - 1e-6).ceil());
        let count = (last - first) as usize;
        let colour = |band: usize| {
            let share = (band as f64 + 0.5) / (count + 2) as f64;
            // The darkest ends are left out, so that black lines show on every band.
            let colour = match diverging {
                true => colorous::RED_BLUE.eval_continuous(0.94 - 0.88 * share),
                false if colours == Colours::Thermal => {
                    colorous::RED_YELLOW_BLUE.eval_continuous(0.94 - 0.88 * share)
                }
                false => colorous::YELLOW_GREEN_BLUE.eval_continuous(0.78 * share),
            };
            colour.into_array()
        };
        Self {
            step,
            first,
            colours: (0..count + 2).map(colour).collect(),
            exceeded: [least < first * step, most > last * step],
        }
    }

    fn count(&self) -> usize {
        self.colours.len() - 2
    }

    pub fn colour(&self, value: f64) -> Rgb {
        let [lowest, highest] =
            [usize::from(!self.exceeded[0]), self.count() + usize::from(self.exceeded[1])];
        if value.is_finite() {
            self.colours[((value / self.step - self.first + 1.0) as usize).clamp(lowest, highest)]
        } else {
            MISSING
        }
    }

    /// Draws the bar to the right of `map`.
    pub fn draw_bar(&self, canvas: &mut Canvas, map: Rect, units: &str) {
        let bar = Rect {
            left: map.right() + 16.0,
            top: map.top + 14.0,
            width: 17.0,
            height: map.height - 28.0,
        };
        let band_height = bar.height / self.count() as f64;
        let edge = |index: usize| bar.bottom() - band_height * index as f64;
        for band in 0..self.count() {
            // Each band reaches under the next, which leaves no seam.
            canvas.polygon(
                Rect { height: edge(band) - bar.top, ..bar }.outline(),
                self.colours[band + 1],
            );
        }
        let mut lines = vec![bar.outline()];
        let ends = [(bar.bottom(), map.bottom(), 0), (bar.top, map.top, self.count() + 1)];
        for ((base, tip, band), _) in
            ends.into_iter().zip(self.exceeded).filter(|(_, exceeded)| *exceeded)
        {
            let point =
                vec![[bar.left, base], [bar.left + bar.width / 2.0, tip], [bar.right(), base]];
            canvas.polygon(point.clone(), self.colours[band]);
            lines.push(point);
        }
        let every =
            [1.0, 2.0, 4.0].into_iter().find(|every| every * band_height >= 24.0).unwrap_or(8.0);
        let largest = self.first.abs().max((self.first + self.count() as f64).abs()) * self.step;
        let (notation, mut widest) = (Notation::new(every * self.step, largest), 0f64);
        for index in (0..=self.count()).filter(|&index| (self.first + index as f64) % every == 0.0)
        {
            lines.push(vec![[bar.right(), edge(index)], [bar.right() + 4.0, edge(index)]]);
            let number = notation.number((self.first + index as f64) * self.step);
            let label =
                Text::new(&number, [bar.right() + 8.0, edge(index)], 0.0, LABEL_SIZE).fitted(62.0);
            widest = widest.max(label.width());
            canvas.text(label);
        }
        canvas.lines(lines, Pen::solid(INK, 1.0));
        let label = Text::new(
            &notation.units(units),
            [bar.right() + widest + 24.0, bar.top + bar.height / 2.0],
            0.5,
            LABEL_SIZE,
        );
        canvas.text(Text { upright: true, ..label.fitted(map.height) });
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn diverging_colours_turn_at_zero_however_lopsided_the_values() {
        let bands = Bands::new(&[-1.0, 0.3, 47.0], None, Colours::Automatic);
        assert_eq!(-2.0 * bands.first, bands.count() as f64);
        let ([red, _, blue], [warm, _, cold]) = (bands.colour(-0.01), bands.colour(0.01));
        assert!(blue > red && warm > cold);
        assert_eq!(bands.colour(f64::NAN), MISSING);
    }
}
