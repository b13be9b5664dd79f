//! Between coefficients and the zonal waves of each row: for each order, a product of small matrices.

use std::ops::Range;

use eady_compute::{Aligned, Isa, LANES, Lanes, Simd, Vector, with_simd};

use super::layout::Layout;
use super::table::{Band, Recurrence};
use super::waves::{Cell, GROUP, Strides, fetch};
use crate::Symmetry;

/// Larger tables are slower to fetch from memory than to compute again.
const MAX_STORED_BYTES: usize = 1 << 20;
/// Bands where no function of an order exceeds this are skipped.
const NEGLIGIBLE: f64 = 1e-22;
/// The cells of an order are fetched this many orders before they are needed.
const FETCHED_AHEAD: usize = 2;

/// The Legendre stage of a transform on Gaussian rows, which it takes in *bands* of two blocks.
#[derive(Debug, Clone)]
pub struct Legendre {
    isa: Isa,
    layout: Layout,
    is_global: bool,
    recurrence: Recurrence,
    /// For each order, the first band that counts.
    first_bands: Vec<usize>,
    /// For each order, the tables for synthesis and for analysis, if they are small.
    stored: Option<Vec<[Aligned<f64>; 2]>>,
}

/// What one call works on.
#[derive(Debug, Clone)]
pub struct Part {
    /// The symmetry of the fields.
    pub symmetry: Symmetry,
    /// The bands of rows. The Fourier array starts with the first of them.
    pub bands: Range<usize>,
    /// The strides of the Fourier array.
    pub strides: Strides,
    /// Whether that array is too large for the second-level cache.
    pub is_far: bool,
}

/// One parity of some orders of a [`Part`].
#[derive(Clone)]
struct Task<'a> {
    orders: Range<usize>,
    parity: usize,
    part: &'a Part,
    /// The table of the only order, unless they are stored.
    table: &'a [Lanes],
}

/// Calls a kernel with the index and the number of fields that it takes together, as the registers allow. It keeps `$sums` vectors for
/// each field.
macro_rules! in_registers {
    ($simd:ty, $count:expr, $sums:literal, |$first:ident, $size:ident| $body:expr) => {
        let mut $first = 0;
        while $first < $count {
            $first += match $count - $first {
                GROUP if <$simd>::IS_ROOMY => in_registers!(@ $size = GROUP, $body),
                2.. if <$simd>::IS_ROOMY || $sums == 2 => in_registers!(@ $size = 2, $body),
                _ => in_registers!(@ $size = 1, $body),
            };
        }
    };
    (@ $size:ident = $value:expr, $body:expr) => {{
        const $size: usize = $value;
        $body;
        $size
    }};
}

impl Legendre {
    /// Plans the stage for the northern latitudes, given in radians from the pole to the equator. Unless `is_global` is
    /// true, every field must be even or odd.
    pub fn new(isa: Isa, layout: Layout, latitudes: &[f64], is_global: bool) -> Self {
        let recurrence = Recurrence::new(layout, latitudes);
        let mut legendre = Self {
            isa,
            layout,
            is_global,
            recurrence,
            first_bands: vec![0; layout.truncation() + 1],
            stored: None,
        };
        let mut table = Aligned::default();
        let orders = 0..=layout.truncation();
        let bands = 0..legendre.bands();
        for order in orders.clone() {
            let values = legendre.compute(order, &bands, false, &mut table);
            let first = values
                .chunks(values.len() / bands.len())
                .position(|band| band.as_flattened().iter().any(|value| value.abs() > NEGLIGIBLE));
            legendre.first_bands[order] = first.unwrap_or(0);
        }
        if size_of::<Lanes>()
            * orders.clone().map(|order| legendre.recurrence.synthesis_len(order)).sum::<usize>()
            <= MAX_STORED_BYTES
        {
            let both = |order| {
                [false, true].map(|for_analysis| {
                    let mut table = Aligned::default();
                    legendre.compute(order, &bands, for_analysis, &mut table);
                    table
                })
            };
            legendre.stored = Some(orders.map(both).collect());
        }
        legendre
    }

    /// The number of bands. The last may reach beyond the equator.
    pub fn bands(&self) -> usize {
        self.recurrence.bands()
    }

    /// The strips in a band.
    pub fn strips_per_band(&self) -> usize {
        if self.is_global { 2 } else { 1 }
    }

    /// The cells in a strip of one group.
    pub fn strip_len(&self) -> usize {
        2 * self.half_len()
    }

    fn half_len(&self) -> usize {
        self.layout.truncation() + 1
    }

    fn compute<'a>(
        &self,
        order: usize,
        bands: &Range<usize>,
        for_analysis: bool,
        scratch: &'a mut Aligned<f64>,
    ) -> &'a [Lanes] {
        let recurrence = &self.recurrence;
        let bands = self.first_bands[order].max(bands.start)..bands.end;
        let len = if for_analysis {
            recurrence.analysis_len(order)
        } else {
            recurrence.synthesis_len(order)
        };
        let table = scratch.at_least(LANES * len).as_chunks_mut().0;
        match for_analysis {
            false => with_simd!(self.isa, |s| recurrence.fill_synthesis(s, order, bands, table)),
            true => with_simd!(self.isa, |s| recurrence.fill_analysis(s, order, bands, table)),
        }
        table
    }

    /// With stored tables a task has all orders. Otherwise it has one, whose table is computed first.
    fn for_each_task(
        &self,
        part: &Part,
        for_analysis: bool,
        scratch: &mut Aligned<f64>,
        mut work: impl FnMut(&Task<'_>),
    ) {
        let step = if self.stored.is_some() { self.half_len() } else { 1 };
        for order in (0..self.half_len()).step_by(step) {
            let table = if self.stored.is_some() {
                &[]
            } else {
                self.compute(order, &part.bands, for_analysis, scratch)
            };
            part.symmetry.parities().for_each(|parity| {
                work(&Task { orders: order..order + step, parity, part, table })
            });
        }
    }

    #[inline(always)]
    fn table<'a>(&'a self, task: &Task<'a>, order: usize, for_analysis: bool) -> &'a [Lanes] {
        match &self.stored {
            Some(stored) => stored[order][usize::from(for_analysis)].as_chunks().0,
            None => task.table,
        }
    }

    /// The cell of order 0 in the first block, and the steps to the other block and to the next band.
    #[inline(always)]
    fn steps(&self, task: &Task<'_>) -> [usize; 3] {
        let strip = task.part.strides.strip;
        if self.is_global {
            [task.parity * self.half_len(), strip, 2 * strip]
        } else {
            [0, self.half_len(), strip]
        }
    }

    /// The length of a field, and where a parity starts in it.
    fn extent(&self, task: &Task<'_>) -> [usize; 2] {
        let planes = 2 * self.layout.plane();
        let parities = task.part.symmetry.parities();
        [planes * parities.len(), planes * (task.parity - parities.start)]
    }

    /// Sums the coefficients of some whole fields over their degrees.
    pub fn synthesize(
        &self,
        fields: &[f64],
        part: &Part,
        cells: &mut [Cell],
        scratch: &mut Aligned<f64>,
    ) {
        self.for_each_task(part, false, scratch, |task| {
            let [len, offset] = self.extent(task);
            for (group, fields) in fields.chunks(GROUP * len).enumerate() {
                let cells = &mut cells[group * part.strides.group..];
                with_simd!(self.isa, |s| self.synthesize_group(
                    s,
                    task,
                    &fields[offset..],
                    len,
                    cells
                ));
            }
        });
    }

    /// Sums weighted waves over the rows, into the coefficients of some whole fields. Unless the part starts with the
    /// first band, it adds to them. Degrees beyond the truncation are left in: a scalar must drop them.
    pub fn analyse(
        &self,
        cells: &[Cell],
        part: &Part,
        fields: &mut [f64],
        scratch: &mut Aligned<f64>,
    ) {
        self.for_each_task(part, true, scratch, |task| {
            let [len, offset] = self.extent(task);
            for (group, fields) in fields.chunks_mut(GROUP * len).enumerate() {
                let cells = &cells[group * part.strides.group..];
                with_simd!(self.isa, |s| self.analyse_group(
                    s,
                    task,
                    cells,
                    &mut fields[offset..],
                    len
                ));
            }
        });
    }

    /// Starts to fetch the cells of a later order.
    #[inline(always)]
    fn fetch_ahead(&self, task: &Task<'_>, order: usize, cells: &[Cell]) {
        let [origin, next_block, next_band] = self.steps(task);
        for band in 0..task.part.bands.len() {
            for block in 0..2 {
                let index = origin + band * next_band + block * next_block + order;
                if let Some(cell) = cells.get(index + FETCHED_AHEAD) {
                    fetch(cell.as_flattened());
                }
            }
        }
    }

    #[inline(always)]
    fn synthesize_group<S: Simd>(
        &self,
        s: S,
        task: &Task<'_>,
        fields: &[f64],
        len: usize,
        cells: &mut [Cell],
    ) {
        let count = fields.len().div_ceil(len);
        for order in task.orders.clone() {
            if task.part.is_far {
                self.fetch_ahead(task, order, cells);
            }
            in_registers!(S, count, 4, |first, F| {
                self.synthesize_fields::<S, F>(s, task, [order, first], (fields, len), cells)
            });
        }
    }

    /// One order of `F` fields from `first` on. The fields lie `len` numbers apart.
    #[inline(always)]
    fn synthesize_fields<S: Simd, const F: usize>(
        &self,
        s: S,
        task: &Task<'_>,
        [order, first]: [usize; 2],
        (fields, len): (&[f64], usize),
        cells: &mut [Cell],
    ) {
        let [origin, next_block, next_band] = self.steps(task);
        let bands = task.part.bands.clone();
        let run = self.layout.run(order);
        let table: &[Band] = self.table(task, order, false).as_chunks().0;
        let slots = run.len();
        let mut runs = [[&fields[..0]; 2]; F];
        for field in 0..F {
            for part in 0..2 {
                let start = (first + field) * len + part * self.layout.plane() + run.start;
                runs[field][part] = &fields[start..][..slots];
            }
        }
        for band in bands.clone() {
            // [block][field][part]
            let mut sums = [[[s.splat(0.0); 2]; F]; 2];
            if band >= self.first_bands[order] {
                let functions = &table[(2 * band + task.parity) * slots..][..slots];
                for slot in 0..slots {
                    let functions = [s.load(&functions[slot][0]), s.load(&functions[slot][1])];
                    for field in 0..F {
                        for part in 0..2 {
                            let coefficient = s.splat(runs[field][part][slot]);
                            for block in 0..2 {
                                sums[block][field][part] =
                                    functions[block].mul_add(coefficient, sums[block][field][part]);
                            }
                        }
                    }
                }
            }
            for block in 0..2 {
                let cell = &mut cells
                    [origin + (band - bands.start) * next_band + block * next_block + order];
                for field in 0..F {
                    cell[first + field] =
                        [sums[block][field][0].lanes(), sums[block][field][1].lanes()];
                }
            }
        }
    }

    #[inline(always)]
    fn analyse_group<S: Simd>(
        &self,
        s: S,
        task: &Task<'_>,
        cells: &[Cell],
        fields: &mut [f64],
        len: usize,
    ) {
        let count = fields.len().div_ceil(len);
        // Each order writes zeros beyond its run, which the next one replaces.
        for order in task.orders.clone() {
            if task.part.is_far {
                self.fetch_ahead(task, order, cells);
            }
            let vectors = self.layout.run(order).len().div_ceil(LANES);
            for pair in 0..vectors / 2 {
                in_registers!(S, count, 4, |first, F| {
                    let place = [order, 2 * pair, first];
                    self.analyse_fields::<S, F, 2>(s, task, place, cells, (fields, len))
                });
            }
            if vectors % 2 == 1 {
                in_registers!(S, count, 2, |first, F| {
                    let place = [order, vectors - 1, first];
                    self.analyse_fields::<S, F, 1>(s, task, place, cells, (fields, len))
                });
            }
        }
    }

    /// `W` vectors of the slots of one order, from the vector `from` on, for `F` fields from `first` on.
    #[inline(always)]
    fn analyse_fields<S: Simd, const F: usize, const W: usize>(
        &self,
        s: S,
        task: &Task<'_>,
        [order, from, first]: [usize; 3],
        cells: &[Cell],
        (fields, len): (&mut [f64], usize),
    ) {
        let [origin, next_block, next_band] = self.steps(task);
        let bands = &task.part.bands;
        let run = self.layout.run(order);
        let table: &[[[Lanes; LANES]; 2]] =
            self.table(task, order, true).as_chunks().0.as_chunks().0;
        let vectors = run.len().div_ceil(LANES);
        let start = run.start + from * LANES;
        // [field][part][vector]
        let mut sums = [[[s.splat(0.0); W]; 2]; F];
        for band in self.first_bands[order].max(bands.start)..bands.end {
            let functions = &table[(2 * band + task.parity) * vectors + from..][..W];
            for block in 0..2 {
                let cell =
                    &cells[origin + (band - bands.start) * next_band + block * next_block + order];
                for row in 0..LANES {
                    let mut on_row = [s.splat(0.0); W];
                    for vector in 0..W {
                        on_row[vector] = s.load(&functions[vector][block][row]);
                    }
                    for field in 0..F {
                        for part in 0..2 {
                            let amplitude = s.splat(cell[first + field][part][row]);
                            for vector in 0..W {
                                sums[field][part][vector] =
                                    on_row[vector].mul_add(amplitude, sums[field][part][vector]);
                            }
                        }
                    }
                }
            }
        }
        for field in 0..F {
            for part in 0..2 {
                let plane = (first + field) * len + part * self.layout.plane();
                let values = &mut fields[plane + start..][..W * LANES];
                for vector in 0..W {
                    let sum = sums[field][part][vector];
                    (if bands.start == 0 { sum } else { sum + s.read(values, vector * LANES) })
                        .write(values, vector * LANES);
                }
            }
        }
    }
}
