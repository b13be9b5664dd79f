//! Two-dimensional Fourier transforms of two real levels.
//!
//! Only waves longer than three grid steps are kept, so that products do not alias (Orszag's two-thirds rule). Along `x` a
//! vector holds eight rows, and the levels are the real and the imaginary part. Along `y` it holds eight zonal waves of one
//! level. Both passes work on one array of zonal waves, in place.

use std::f64::consts::TAU;

use eady_compute::{Aligned, Isa, LANES, Lanes, Simd, Vector, share, task_count, with_simd};
use eady_grid::{Axis, Grid};
use eady_spectral::internal::{Fft, Point, from_half, points_of, to_strip};
use ndarray::{Array3, ArrayRef3, ArrayViewMut2, ArrayViewMut3, s};
use rayon::prelude::*;

/// How many fields the workspace holds.
pub(super) const FIELDS: usize = 3;

/// Eight zonal waves on eight rows.
type Tile = [Point; LANES];

/// Eight zonal waves of both levels, on all rows or at all meridional waves.
pub(super) type Column<'a> = [&'a mut [Point]; 2];

/// The transform along one axis.
#[derive(Debug, Clone)]
pub(super) struct Direction {
    pub fft: Fft,
    /// The wavenumber at each position of a transform, or `None` if that wave is dropped.
    pub wavenumbers: Vec<Option<f64>>,
    /// The wavenumber of the longest wave.
    fundamental: f64,
    /// The positions in a transform of each kept wavenumber and of its negative.
    places: Vec<[usize; 2]>,
    dropped: Vec<usize>,
}

impl Direction {
    fn new(isa: Isa, axis: &Axis) -> Self {
        let len = axis.len();
        let fundamental = TAU / axis.length();
        let fft = Fft::new(isa, len);
        let mut wavenumbers = vec![None; len];
        let places: Vec<_> =
            (0..=(len - 1) / 3).map(|n| [n, (len - n) % len].map(|n| fft.position(n))).collect();
        for (n, &[own, opposite]) in places.iter().enumerate() {
            wavenumbers[opposite] = Some(-fundamental * n as f64);
            wavenumbers[own] = Some(fundamental * n as f64);
        }
        let dropped = (0..len).filter(|&place| wavenumbers[place].is_none()).collect();
        Self { fft, wavenumbers, fundamental, places, dropped }
    }

    pub fn len(&self) -> usize {
        self.wavenumbers.len()
    }

    pub fn highest_wavenumber(&self) -> f64 {
        self.fundamental * (self.places.len() - 1) as f64
    }
}

#[derive(Debug, Clone)]
pub(super) struct Workspace {
    /// The tiles, indexed by `[group of zonal waves, field and level, strip of rows]`.
    waves: Aligned<f64>,
    /// For each thread, two strips of points.
    lines: Vec<Aligned<f64>>,
}

/// Eight rows, as a pass along `x` sees them.
pub(super) struct Strip<'a> {
    fourier: &'a Fourier,
    first_row: usize,
    /// The tiles of these rows, indexed by `[group of zonal waves, field and level]`.
    tiles: ArrayViewMut2<'a, Tile>,
}

#[derive(Debug, Clone)]
pub(super) struct Fourier {
    pub isa: Isa,
    pub x: Direction,
    pub y: Direction,
}

impl Fourier {
    pub fn new(grid: &Grid) -> Self {
        let isa = Isa::best();
        Self { isa, x: Direction::new(isa, grid.x()), y: Direction::new(isa, grid.y()) }
    }

    /// Returns the shape of the tiles. It has a spare strip, because columns a power of two apart would compete for the
    /// same few sets of the cache.
    fn shape(&self) -> [usize; 3] {
        [self.x.places.len().div_ceil(LANES), 2 * FIELDS, self.y.len().div_ceil(LANES) + 1]
    }

    pub fn workspace(&self) -> Workspace {
        let len = self.shape().iter().product::<usize>() * size_of::<Tile>() / size_of::<f64>();
        Workspace { waves: Aligned::zeros(len), lines: Vec::new() }
    }

    fn parts<'a>(
        &self,
        work: &'a mut Workspace,
    ) -> (ArrayViewMut3<'a, Tile>, &'a mut [Aligned<f64>]) {
        let threads = task_count(2 * self.x.len() * self.y.len());
        work.lines.resize_with(threads, || Aligned::zeros(4 * LANES * self.x.len()));
        let tiles = points_of(&mut work.waves).as_chunks_mut().0;
        (
            ArrayViewMut3::from_shape(self.shape(), tiles).expect("the workspace fits"),
            &mut work.lines,
        )
    }

    /// Returns where each row of a strip starts within a level. Lanes beyond the last row repeat that row.
    fn starts(&self, first_row: usize) -> [usize; LANES] {
        std::array::from_fn(|lane| (first_row + lane).min(self.y.len() - 1) * self.x.len())
    }

    /// Calls `visit` for each strip, with two lines of points to work in.
    pub fn for_each_strip(
        &self,
        work: &mut Workspace,
        visit: &(dyn Fn(&mut Strip<'_>, [&mut [Point]; 2]) + Sync),
    ) {
        let (tiles, lines) = self.parts(work);
        share(
            tiles.slice_move(s![.., .., ..-1]),
            ndarray::Axis(2),
            lines,
            &|first, mut part, lines| {
                for (strip, tiles) in (first..).zip(part.axis_iter_mut(ndarray::Axis(2))) {
                    let mut strip = Strip { fourier: self, first_row: LANES * strip, tiles };
                    visit(&mut strip, points_of(lines).split_at_mut(self.x.len()).into());
                }
            },
        );
    }

    /// Calls `visit` with each group of eight zonal wavenumbers, and with that group's column of every field.
    pub fn for_each_column(
        &self,
        work: &mut Workspace,
        visit: &(dyn Fn(Lanes, [Column<'_>; FIELDS]) + Sync),
    ) {
        let (tiles, lines) = self.parts(work);
        share(tiles, ndarray::Axis(0), lines, &|first, part, _| {
            for (group, tiles) in (first..).zip(part.into_outer_iter_mut()) {
                let mut levels = tiles.into_outer_iter_mut().map(|tiles| {
                    &mut tiles.into_slice().expect("the layout is standard").as_flattened_mut()
                        [..self.y.len()]
                });
                let k =
                    std::array::from_fn(|lane| self.x.fundamental * (LANES * group + lane) as f64);
                visit(
                    k,
                    std::array::from_fn(|_| {
                        [(); 2].map(|()| levels.next().expect("each field has two"))
                    }),
                );
            }
        });
    }

    /// Makes the first pass. It stores the zonal waves of a field in standard layout as field 0, divided by the number
    /// of points.
    pub fn analyse_rows(&self, field: &ArrayRef3<f64>, work: &mut Workspace) {
        self.for_each_strip(work, &|strip, [line, _]| {
            strip.read(field, line);
            strip.analyse(line, 0);
        });
    }

    /// Makes the last pass. It transforms field 1 to the grid, and adds `factor × extra`.
    pub fn synthesize_rows(
        &self,
        work: &mut Workspace,
        (factor, extra): (f64, &ArrayRef3<f64>),
        field: &mut Array3<f64>,
    ) {
        const STANDARD: &str = "the layout is standard";
        let (tiles, lines) = self.parts(work);
        let [nx, ny] = [self.x.len(), self.y.len()];
        let (upper, lower) = field.as_slice_mut().expect(STANDARD).split_at_mut(nx * ny);
        let extra = extra.as_slice().expect(STANDARD);
        let strips = ny.div_ceil(LANES * lines.len());
        let [upper, lower] = [upper, lower].map(|level| level.par_chunks_mut(strips * LANES * nx));
        upper.zip(lower).zip(lines).enumerate().for_each(|(task, (levels, line))| {
            let [upper, lower] = [levels.0, levels.1].map(|level| level.chunks_mut(LANES * nx));
            for (strip, levels) in (task * strips..).zip(upper.zip(lower)) {
                let line = &mut points_of(line)[..nx];
                self.synthesize(|group, level| &tiles[[group, 2 + level, strip]], line);
                let starts = self.starts(LANES * strip).map(|start| start - LANES * strip * nx);
                for (level, rows) in [levels.0, levels.1].into_iter().enumerate() {
                    let extra = &extra[(level * ny + LANES * strip) * nx..];
                    with_simd!(self.isa, |s| {
                        from_half(s, line, level, &starts, rows);
                        if factor != 0.0 {
                            rows.iter_mut()
                                .zip(extra)
                                .for_each(|(value, extra)| *value += factor * extra);
                        }
                    });
                }
            }
        });
    }

    /// Transforms the tiles of each group and level to a line of grid points.
    fn synthesize<'a>(&self, tile: impl Fn(usize, usize) -> &'a Tile, line: &mut [Point]) {
        with_simd!(self.isa, |s| {
            for (group, places) in self.x.places.chunks(LANES).enumerate() {
                let (upper, lower) = (tile(group, 0), tile(group, 1));
                let [a, b] = [across(s, upper, 0), across(s, upper, 1)];
                let [c, d] = [across(s, lower, 0), across(s, lower, 1)];
                for (n, &[own, opposite]) in (0..LANES).zip(places) {
                    line[opposite] = [(a[n] + d[n]).lanes(), (c[n] - b[n]).lanes()];
                    line[own] = [(a[n] - d[n]).lanes(), (c[n] + b[n]).lanes()];
                }
            }
            for &place in &self.x.dropped {
                line[place] = [s.splat(0.0).lanes(); 2];
            }
        });
        self.x.fft.synthesize(line);
    }
}

/// Returns the real or the imaginary part of each wave of a tile, with the rows in the lanes.
#[inline(always)]
fn across<S: Simd>(s: S, tile: &Tile, part: usize) -> [S::V; LANES] {
    let mut rows = [s.splat(0.0); LANES];
    for (row, point) in rows.iter_mut().zip(tile) {
        *row = s.load(&point[part]);
    }
    s.transpose(rows)
}

impl Strip<'_> {
    /// Copies the strip's rows from a field in standard layout.
    pub fn read(&self, field: &ArrayRef3<f64>, line: &mut [Point]) {
        let values = field.as_slice().expect("the layout is standard");
        let upper = self.fourier.starts(self.first_row);
        let starts = [upper, upper.map(|start| start + values.len() / 2)];
        with_simd!(self.fourier.isa, |s| to_strip(s, values, &starts, line));
    }

    /// Transforms the zonal waves of a field to grid points.
    pub fn synthesize(&self, field: usize, line: &mut [Point]) {
        self.fourier.synthesize(|group, level| &self.tiles[[group, 2 * field + level]], line);
    }

    /// Transforms grid points to zonal waves, divided by the number of points of the grid. It overwrites `line`.
    pub fn analyse(&mut self, line: &mut [Point], field: usize) {
        let Fourier { isa, x, y } = self.fourier;
        x.fft.analyse(line);
        with_simd!(*isa, |s| {
            let scale = s.splat(0.5 / (x.len() * y.len()) as f64);
            for (group, places) in x.places.chunks(LANES).enumerate() {
                // A real field has conjugate waves at opposite wavenumbers, which lets the two levels be separated.
                let mut parts = [[s.splat(0.0); LANES]; 4];
                for (n, &[own, opposite]) in (0..LANES).zip(places) {
                    let (a, b) = (s.load(&line[own][0]) * scale, s.load(&line[own][1]) * scale);
                    let (c, d) =
                        (s.load(&line[opposite][0]) * scale, s.load(&line[opposite][1]) * scale);
                    [parts[0][n], parts[1][n], parts[2][n], parts[3][n]] =
                        [a + c, b - d, b + d, c - a];
                }
                for (index, part) in parts.into_iter().enumerate() {
                    let tile = &mut self.tiles[[group, 2 * field + index / 2]];
                    for (point, row) in tile.iter_mut().zip(s.transpose(part)) {
                        point[index % 2] = row.lanes();
                    }
                }
            }
        });
    }
}
