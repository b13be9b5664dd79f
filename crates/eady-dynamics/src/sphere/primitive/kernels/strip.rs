//! The work on one strip of rows: from Fourier coefficients to grid points, down the columns, and
//! back.
//!
//! Only two levels are on the grid at a time, so that they stay in the cache.

use std::sync::Arc;

use eady_compute::{Aligned, Isa, LANES, Lanes, Simd, Vector, with_simd};
use eady_spectral::internal::{
    CELL, Cell, GROUP, Kind, Rings, Strides, cells_of, cells_of_mut, points_of,
};

use super::column;
use super::column::{Above, Constants, Extremes, Inputs, Outputs};
use crate::sphere::primitive::setting::Setting;
use crate::sphere::{Air, Process, Tendencies};

/// The fields of each group of levels in the Fourier array of the state. The three fields of the surface follow the last group.
#[derive(Clone, Copy)]
pub(super) enum Source {
    Vorticity,
    Divergence,
    U,
    V,
    Temperature,
}

/// The number of surface fields among the sources: `∂π/∂x`, `∂π/∂y` and `π`.
pub(super) const SURFACE_SOURCES: usize = 3;
pub(super) const SOURCES: usize = 5;

/// The kind of each block of levels in the Fourier array of the results: `F`, `H`, `v T′` and the
/// kinetic energy. The one surface field follows them.
pub(super) const RESULTS: [Kind; 6] = [
    Kind::Component,
    Kind::Component,
    Kind::Scalar,
    Kind::Component,
    Kind::Component,
    Kind::Scalar,
];

/// The data that all strips read.
pub(super) struct Shared<'a> {
    pub isa: Isa,
    pub setting: &'a Setting,
    pub rings: &'a Rings,
    pub processes: &'a [Arc<dyn Process>],
    pub time: f64,
    pub waves: &'a [Cell],
    pub strides: Strides,
}

impl Shared<'_> {
    fn cells(&self, group: usize, strip: usize) -> &[Cell] {
        &self.waves[group * self.strides.group + strip * self.strides.strip..][..self.strides.strip]
    }

    /// Returns the cells that hold one level of a source.
    fn source(&self, source: Source, level: usize, strip: usize) -> &[Cell] {
        self.cells(level / GROUP * SOURCES + source as usize, strip)
    }

    /// Returns the group that holds one level of a block of levels.
    fn group(&self, block: usize, level: usize) -> usize {
        block * self.setting.layers.0.len().div_ceil(GROUP) + level / GROUP
    }
}

type Buffer = Aligned<f64>;

#[derive(Debug, Clone)]
pub(super) struct Strip {
    index: usize,
    coriolis: [Lanes; 2],
    /// The longitude and the sine of the latitude at each point.
    places: [Vec<f64>; 2],
    /// The fields `∂π/∂x`, `∂π/∂y`, `Ĉ`, `π` and `exp(κ π)`.
    surface: [Buffer; 5],
    vorticity: Buffer,
    divergence: Buffer,
    here: [Buffer; 3],
    below: [Buffer; 3],
    above: Vec<Above>,
    results: [Buffer; 6],
    mean_waves: Buffer,
    pub extremes: Extremes,
}

fn lanes(buffer: &Buffer) -> &[Lanes] {
    buffer.as_chunks().0
}

fn lanes_mut(buffer: &mut Buffer) -> &mut [Lanes] {
    buffer.as_chunks_mut().0
}

impl Strip {
    pub fn new(setting: &Setting, index: usize) -> Self {
        let grid = setting.grid();
        let columns = setting.grid().x().len();
        // Lanes beyond the equator repeat the last row, and have no weight.
        let sine = |half: usize, lane: usize| {
            let (row, sign) = match setting.is_hemispheric {
                true => (LANES * (2 * index + half) + lane, 1.0),
                false => (LANES * index + lane, [1.0, -1.0][half]),
            };
            sign * grid.y().points()[row.min(grid.y().len() / 2 - 1)].sin()
        };
        let points = 0..2 * LANES * columns;
        let buffer = || Buffer::zeros(2 * LANES * columns);
        Self {
            index,
            coriolis: [0, 1].map(|half| {
                std::array::from_fn(|lane| 2.0 * grid.planet().rotation_rate() * sine(half, lane))
            }),
            places: [
                points.clone().map(|point| grid.x().points()[point / (2 * LANES)]).collect(),
                points.map(|point| sine(point / LANES % 2, point % LANES)).collect(),
            ],
            surface: std::array::from_fn(|_| buffer()),
            vorticity: buffer(),
            divergence: buffer(),
            here: std::array::from_fn(|_| buffer()),
            below: std::array::from_fn(|_| buffer()),
            above: vec![Above::default(); 2 * columns],
            results: std::array::from_fn(|_| buffer()),
            mean_waves: Buffer::default(),
            extremes: Extremes::NONE,
        }
    }

    /// Fills `results` with the Fourier coefficients of each result on this strip.
    pub fn evaluate(&mut self, shared: &Shared<'_>, results: &mut [Cell]) {
        let layers = &shared.setting.layers.0;
        let planet = shared.setting.grid().planet();
        let strip = self.index;
        let to_points = |kind, source: Source, level, buffer: &mut Buffer| {
            shared.rings.synthesize(
                kind,
                strip,
                shared.source(source, level, strip),
                level,
                points_of(buffer),
            );
        };
        let air_to_points = |level, [u, v, t]: &mut [Buffer; 3]| {
            to_points(Kind::Component, Source::U, level, u);
            to_points(Kind::Component, Source::V, level, v);
            to_points(Kind::Scalar, Source::Temperature, level, t);
        };
        let (results, surface_result) =
            results.split_at_mut(shared.group(RESULTS.len(), 0) * shared.strides.strip);
        self.evaluate_surface(shared, surface_result);
        self.above.fill(Above::default());
        self.extremes = Extremes::NONE;
        air_to_points(0, &mut self.here);

        for (level, &layer) in layers.iter().enumerate() {
            let is_lowest = level + 1 == layers.len();
            if !is_lowest {
                air_to_points(level + 1, &mut self.below);
            }
            to_points(Kind::Scalar, Source::Vorticity, level, &mut self.vorticity);
            to_points(Kind::Scalar, Source::Divergence, level, &mut self.divergence);
            let constants = Constants {
                layer,
                gas_constant: planet.gas_constant(),
                kappa: planet.kappa(),
                reference_temperature: shared.setting.reference_temperature,
                coriolis: self.coriolis,
            };
            let inputs = Inputs {
                vorticity: lanes(&self.vorticity),
                divergence: lanes(&self.divergence),
                here: self.here.each_ref().map(lanes),
                below: if is_lowest { &self.here } else { &self.below }.each_ref().map(lanes),
                log_pressure_gradient: [lanes(&self.surface[0]), lanes(&self.surface[1])],
                column_mass_divergence: lanes(&self.surface[2]),
            };
            let [force_x, force_y, heating, heat_x, heat_y, energy] =
                self.results.each_mut().map(lanes_mut);
            let outputs =
                Outputs { force: [force_x, force_y], heating, heat_flux: [heat_x, heat_y], energy };
            let extremes = with_simd!(shared.isa, |s| column::level(
                s,
                &constants,
                inputs,
                &mut self.above,
                outputs
            ));
            self.extremes = self.extremes.with(extremes);
            self.add_processes(shared, layer.sigma);

            for (block, (kind, buffer)) in RESULTS.into_iter().zip(&mut self.results).enumerate() {
                let waves = &mut results[shared.group(block, level) * shared.strides.strip..];
                shared.rings.analyse(kind, strip, points_of(buffer), waves, level);
            }
            std::mem::swap(&mut self.here, &mut self.below);
        }
    }

    /// Computes the surface fields, and writes the Fourier coefficients of `−v̂·∇π` into `result`.
    fn evaluate_surface(&mut self, shared: &Shared<'_>, result: &mut [Cell]) {
        let strip = self.index;
        let surface = |index: usize| shared.cells(shared.group(SOURCES, 0) + index, strip);
        let [pi_x, pi_y, mass_divergence, pi, exner] = &mut self.surface;
        shared.rings.synthesize(Kind::Component, strip, surface(0), 0, points_of(pi_x));
        shared.rings.synthesize(Kind::Component, strip, surface(1), 0, points_of(pi_y));
        if shared.processes.iter().any(|process| process.local().is_some()) {
            shared.rings.synthesize(Kind::Scalar, strip, surface(2), 0, points_of(pi));
            let kappa = shared.setting.grid().planet().kappa();
            exner.iter_mut().zip(&pi[..]).for_each(|(exner, pi)| *exner = (kappa * pi).exp());
        }

        let [u, v, ..] = &mut self.results;
        for (kind, source, buffer) in [
            (Kind::Scalar, Source::Divergence, &mut *mass_divergence),
            (Kind::Component, Source::U, u),
            (Kind::Component, Source::V, v),
        ] {
            let mean = self.mean_waves.at_least(shared.strides.strip * CELL);
            with_simd!(shared.isa, |s| column_mean(s, shared, source, strip, cells_of_mut(mean)));
            shared.rings.synthesize(kind, strip, cells_of(mean), 0, points_of(buffer));
        }
        let [u, v, ..] = &mut self.results;
        let inputs = [lanes(v), lanes(pi_x), lanes(pi_y)];
        let outputs = [lanes_mut(u), lanes_mut(mass_divergence)];
        with_simd!(shared.isa, |s| advect_pressure(s, inputs, outputs));
        shared.rings.analyse(Kind::Scalar, strip, points_of(u), result, 0);
    }

    fn add_processes(&mut self, shared: &Shared<'_>, sigma: f64) {
        let [u, v, temperature, ..] = &mut self.results;
        let air = Air {
            time: shared.time,
            sigma,
            longitude: &self.places[0],
            sin_latitude: &self.places[1],
            log_surface_pressure: &self.surface[3],
            surface_exner: &self.surface[4],
            u: &self.here[0],
            v: &self.here[1],
            temperature: &self.here[2],
        };
        let mut tendencies = Tendencies { u, v, temperature };
        shared
            .processes
            .iter()
            .filter_map(|process| process.local())
            .for_each(|process| process.add_tendencies(&air, &mut tendencies));
    }
}

#[inline(always)]
fn column_mean<S: Simd>(
    s: S,
    shared: &Shared<'_>,
    source: Source,
    strip: usize,
    mean: &mut [Cell],
) {
    for (group, layers) in shared.setting.layers.0.chunks(GROUP).enumerate() {
        for (mean, cell) in mean.iter_mut().zip(shared.source(source, group * GROUP, strip)) {
            let mut sums = if group == 0 {
                [s.splat(0.0); 2]
            } else {
                [s.load(&mean[0][0]), s.load(&mean[0][1])]
            };
            for ([re, im], layer) in cell.iter().zip(layers) {
                sums = [
                    s.load(re).mul_add(s.splat(layer.thickness), sums[0]),
                    s.load(im).mul_add(s.splat(layer.thickness), sums[1]),
                ];
            }
            mean[0] = [sums[0].lanes(), sums[1].lanes()];
        }
    }
}

/// Turns `û` into `−v̂·∇π`, and `δ̂` into `Ĉ`.
#[inline(always)]
fn advect_pressure<S: Simd>(
    s: S,
    [v, pi_x, pi_y]: [&[Lanes]; 3],
    [u, mass_divergence]: [&mut [Lanes]; 2],
) {
    for (i, (u, mass_divergence)) in u.iter_mut().zip(mass_divergence).enumerate() {
        let advection = s.load(u).mul_add(s.load(&pi_x[i]), s.load(&v[i]) * s.load(&pi_y[i]));
        *mass_divergence = (s.load(mass_divergence) + advection).lanes();
        *u = (s.splat(0.0) - advection).lanes();
    }
}
