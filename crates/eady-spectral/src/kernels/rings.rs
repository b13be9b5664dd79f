//! Between the points of a strip and its zonal waves. The two halves are the real and the imaginary part
//! of one complex transform.

use eady_compute::{Isa, LANES, Simd, Vector, with_simd};

use super::Point;
use super::fft::Fft;
use super::waves::{Cell, GROUP, fetch};

/// What a field is, which decides how it behaves at a pole.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Kind {
    /// A scalar.
    Scalar,
    /// A component of a vector. It is divided by `cos φ` in both directions.
    Component,
}

/// The Fourier stage of a transform.
#[derive(Debug, Clone)]
pub struct Rings {
    isa: Isa,
    fft: Fft,
    columns: usize,
    is_global: bool,
    /// The positions of each wavenumber and of its negative.
    positions: Vec<[usize; 2]>,
    unused: Vec<usize>,
    /// `exp(i m λ₀)`, unless the first column is at Greenwich.
    phases: Option<Vec<[f64; 2]>>,
    /// `[kind][strip]`: what each row is multiplied by.
    synthesis_scales: [Vec<Point>; 2],
    analysis_scales: [Vec<Point>; 2],
}

impl Rings {
    /// Plans the stage for rows of `columns` points, from the longitude `first` in steps of `step`. `rows` holds the
    /// quadrature weight and `1/cos φ` of each northern row.
    pub fn new(
        isa: Isa,
        truncation: usize,
        columns: usize,
        [first, step]: [f64; 2],
        rows: &[[f64; 2]],
        is_global: bool,
    ) -> Self {
        let fft = Fft::new(isa, columns);
        let signed = |m: usize| {
            if step > 0.0 { [m, (columns - m) % columns] } else { [(columns - m) % columns, m] }
        };
        let strips = rows.len().div_ceil(if is_global { LANES } else { 2 * LANES });
        let by_strip = |scale: &dyn Fn([f64; 2]) -> f64| -> Vec<Point> {
            let row = |strip: usize, half: usize, lane: usize| {
                if is_global { LANES * strip + lane } else { LANES * (2 * strip + half) + lane }
            };
            let half = |strip, half| {
                std::array::from_fn(|lane| {
                    rows.get(row(strip, half, lane)).map_or(0.0, |&row| scale(row))
                })
            };
            (0..strips).map(|strip| [half(strip, 0), half(strip, 1)]).collect()
        };
        // Separating the halves doubles them, and so does separating even from odd.
        let norm = 1.0 / (columns as f64 * if is_global { 4.0 } else { 2.0 });
        Self {
            isa,
            columns,
            is_global,
            positions: (0..=truncation).map(|m| signed(m).map(|m| fft.position(m))).collect(),
            unused: (truncation + 1..columns - truncation).map(|m| fft.position(m)).collect(),
            phases: (first != 0.0).then(|| {
                (0..=truncation)
                    .map(|m| [(m as f64 * first).cos(), (m as f64 * first).sin()])
                    .collect()
            }),
            synthesis_scales: [by_strip(&|_| 1.0), by_strip(&|[_, secant]| secant)],
            analysis_scales: [
                by_strip(&|[weight, _]| norm * weight),
                by_strip(&|[weight, secant]| norm * weight * secant),
            ],
            fft,
        }
    }

    /// The number of strips.
    pub fn strips(&self) -> usize {
        self.analysis_scales[0].len()
    }

    /// The number of points in a strip.
    pub fn columns(&self) -> usize {
        self.columns
    }

    /// Transforms the zonal waves of one field in the cells of a strip into points.
    pub fn synthesize(
        &self,
        kind: Kind,
        strip: usize,
        cells: &[Cell],
        field: usize,
        points: &mut [Point],
    ) {
        let scales = &self.synthesis_scales[kind as usize][strip];
        with_simd!(self.isa, |s| self.scatter(s, scales, cells, field % GROUP, points));
        self.fft.synthesize(points);
    }

    /// Transforms points into weighted zonal waves. It overwrites the points.
    pub fn analyse(
        &self,
        kind: Kind,
        strip: usize,
        points: &mut [Point],
        cells: &mut [Cell],
        field: usize,
    ) {
        self.fft.analyse(points);
        let scales = &self.analysis_scales[kind as usize][strip];
        with_simd!(self.isa, |s| self.gather(s, scales, points, cells, field % GROUP));
    }

    /// Multiplies by `exp(± i m λ₀)`.
    #[inline(always)]
    fn phase_shifted<S: Simd>(
        &self,
        s: S,
        order: usize,
        sign: f64,
        [re, im]: [S::V; 2],
    ) -> [S::V; 2] {
        let Some(phases) = &self.phases else { return [re, im] };
        let (cos, sin) = (s.splat(phases[order][0]), s.splat(sign * phases[order][1]));
        [im.mul_taken_from(sin, re * cos), re.mul_add(sin, im * cos)]
    }

    /// Converts two hemispheres into their even and odd parts, or back.
    #[inline(always)]
    fn mirrored<V: Vector>(&self, [a, b]: [[V; 2]; 2]) -> [[V; 2]; 2] {
        if self.is_global {
            [[a[0] + b[0], a[1] + b[1]], [a[0] - b[0], a[1] - b[1]]]
        } else {
            [a, b]
        }
    }

    #[inline(always)]
    fn scatter<S: Simd>(
        &self,
        s: S,
        scales: &Point,
        cells: &[Cell],
        field: usize,
        points: &mut [Point],
    ) {
        let scales = [s.load(&scales[0]), s.load(&scales[1])];
        let (first, second) = cells.split_at(self.positions.len());
        for (order, ((first, second), &[positive, negative])) in
            first.iter().zip(second).zip(&self.positions).enumerate()
        {
            fetch_next(first, field);
            fetch_next(second, field);
            let wave = [&first[field], &second[field]];
            let mut halves = [[scales[0]; 2]; 2];
            for half in 0..2 {
                let scaled =
                    [s.load(&wave[half][0]) * scales[half], s.load(&wave[half][1]) * scales[half]];
                halves[half] = self.phase_shifted(s, order, 1.0, scaled);
            }
            let [[x_re, x_im], [y_re, y_im]] = self.mirrored(halves);
            points[negative] = [(x_re + y_im).lanes(), (y_re - x_im).lanes()];
            points[positive] = [(x_re - y_im).lanes(), (y_re + x_im).lanes()];
        }
        for &position in &self.unused {
            points[position] = [s.splat(0.0).lanes(); 2];
        }
    }

    #[inline(always)]
    fn gather<S: Simd>(
        &self,
        s: S,
        scales: &Point,
        points: &[Point],
        cells: &mut [Cell],
        field: usize,
    ) {
        let scales = [s.load(&scales[0]), s.load(&scales[1])];
        let (first, second) = cells.split_at_mut(self.positions.len());
        for (order, ((first, second), &[positive, negative])) in
            first.iter_mut().zip(second).zip(&self.positions).enumerate()
        {
            fetch_next(first, field);
            fetch_next(second, field);
            let wave = [&mut first[field], &mut second[field]];
            let plus_re = s.load(&points[positive][0]);
            let plus_im = s.load(&points[positive][1]);
            let minus_re = s.load(&points[negative][0]);
            let minus_im = s.load(&points[negative][1]);
            let halves = self.mirrored([
                [plus_re + minus_re, plus_im - minus_im],
                [plus_im + minus_im, minus_re - plus_re],
            ]);
            for half in 0..2 {
                let [re, im] = self.phase_shifted(s, order, -1.0, halves[half]);
                *wave[half] = [(re * scales[half]).lanes(), (im * scales[half]).lanes()];
            }
        }
    }
}

/// The fields of a cell are transformed one after another.
#[inline(always)]
fn fetch_next(cell: &Cell, field: usize) {
    if let Some(next) = cell.get(field + 1) {
        fetch(next);
    }
}
