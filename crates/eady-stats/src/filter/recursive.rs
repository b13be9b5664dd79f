//! Recursive filters, run forwards and then backwards.

use eady_compute::vectorized_by_level;
use num_complex::Complex64;

/// `y[n] = b₀ x[n] + b₁ x[n−1] + b₂ x[n−2] − a₁ y[n−1] − a₂ y[n−2]`.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(super) struct Section {
    b: [f64; 3],
    a: [f64; 2],
}

impl Section {
    /// The poles are real, or conjugates.
    pub fn new([z0, z1]: [f64; 2], [p0, p1]: [Complex64; 2]) -> Self {
        Self { b: [1.0, -z0 - z1, z0 * z1], a: [-(p0 + p1).re, (p0 * p1).re] }
    }

    pub fn with_unit_gain_at(self, angle: f64) -> Self {
        Self { b: self.b.map(|b| b / self.gain(angle).norm()), ..self }
    }

    /// The complex gain at a frequency in radians per sample.
    pub fn gain(&self, angle: f64) -> Complex64 {
        let Self { b, a } = self;
        let delay = Complex64::cis(-angle);
        (b[0] + delay * (b[1] + delay * b[2])) / (1.0 + delay * (a[0] + delay * a[1]))
    }

    /// The size of its slower pole, by which a disturbance shrinks at each step.
    pub fn decay(&self) -> f64 {
        let root = Complex64::from(0.25 * self.a[0] * self.a[0] - self.a[1]).sqrt();
        (root - 0.5 * self.a[0]).norm().max((root + 0.5 * self.a[0]).norm())
    }

    /// Filters rows in place, as if the first had always been there.
    #[inline(always)]
    fn run<'a>(&self, rows: impl Iterator<Item = &'a mut Row>) {
        let Self { b, a } = *self;
        let steady = self.gain(0.0).re;
        let mut rows = rows.peekable();
        let Some(first) = rows.peek() else { return };
        let mut far = first.map(|x| (b[2] - a[1] * steady) * x);
        let mut near = first.map(|x| (steady - b[0]) * x);
        for row in rows {
            for lane in 0..LANES {
                let (x, y) = (row[lane], b[0] * row[lane] + near[lane]);
                (near[lane], far[lane], row[lane]) =
                    (b[1] * x - a[0] * y + far[lane], b[2] * x - a[1] * y, y);
            }
        }
    }
}

/// Series filtered side by side.
pub(super) const LANES: usize = 16;
pub(super) type Row = [f64; LANES];

/// The samples by which each end is continued: three for each coefficient, as SciPy does.
pub(super) fn extension(sections: &[Section]) -> usize {
    3 * (1 + sections.iter().map(|section| 1 + usize::from(section.a[1] != 0.0)).sum::<usize>())
}

/// `rows` holds the series between two margins of [`extension`] rows, which are filled here by odd reflection about the
/// end points.
pub(super) fn filter_both_ways(sections: &[Section], rows: &mut [Row]) {
    let first = extension(sections);
    let last = rows.len() - 1 - extension(sections);
    for distance in 1..=first {
        for (end, inside, outside) in
            [(first, first + distance, first - distance), (last, last - distance, last + distance)]
        {
            rows[outside] = std::array::from_fn(|lane| 2.0 * rows[end][lane] - rows[inside][lane]);
        }
    }
    vectorized_by_level(
        #[inline(always)]
        || {
            for section in sections {
                section.run(rows.iter_mut());
            }
            for section in sections {
                section.run(rows.iter_mut().rev());
            }
        },
    );
}
