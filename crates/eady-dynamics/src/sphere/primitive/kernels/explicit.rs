//! The explicit tendency, by the spectral transform method. With the force `F` and the heating `H`
//! of [`column`](super::column), and a hat for the mean over a column:
//!
//! ```math
//! \begin{aligned}
//! \frac{∂ζ}{∂t} &= \mathbf{k} \cdot ∇ × \mathbf{F} &
//! \frac{∂δ}{∂t} &= ∇ \cdot \mathbf{F} − ∇^2 \left(\frac{u^2 + v^2}{2} + Φ_s\right) \\
//! \frac{∂T}{∂t} &= H − ∇ \cdot (\mathbf{v} T') &
//! \frac{∂π}{∂t} &= −\hat{\mathbf{v}} \cdot ∇π
//! \end{aligned}
//! ```

use std::sync::Arc;

use eady_compute::{Aligned, Isa, LANES, vectorized, worth_threads};
use eady_grid::gaussian_latitudes;
use eady_spectral::internal::{
    CELL, Cell, GROUP, Layout, Legendre, Part, Recurrences, Rings, Strides, cells_of, cells_of_mut,
};
use eady_spectral::{Coefficients, Symmetry};
use rayon::prelude::*;

use super::column::Extremes;
use super::strip::{RESULTS, SOURCES, SURFACE_SOURCES, Shared, Strip};
use crate::ModelError;
use crate::sphere::primitive::forcing::MASS_RELAXATION_TIME;
use crate::sphere::primitive::setting::Setting;
use crate::sphere::{Process, State};

/// The forcing that never changes.
#[derive(Debug, Clone)]
pub(in crate::sphere::primitive) struct Steady {
    /// The surface geopotential `Φ_s`.
    pub geopotential: Coefficients,
    pub heating: Option<Coefficients>,
    /// The target of the mass relaxation, as the logarithm of the mean surface pressure over `p₀`.
    pub mean_log_pressure: Option<f64>,
}

#[derive(Debug, Clone)]
pub(in crate::sphere::primitive) struct Explicit {
    pub steady: Steady,
    stages: Stages,
    recurrences: Recurrences,
    /// The eigenvalue `n (n + 1)/a²` of `−∇²`, for each stored number of one layer of divergence.
    eigenvalues: Vec<f64>,
    /// The coefficients of the wind during the synthesis, and of `F` during the analysis.
    vector: [Coefficients; 2],
    log_pressure_gradient: [Coefficients; 2],
    odd_zeros: Coefficients,
    heating: Coefficients,
    heat_flux: [Coefficients; 2],
    energy: Coefficients,
    /// The Fourier coefficients of the state, by group of levels and then by strip.
    source_waves: Aligned<f64>,
    /// The Fourier coefficients of the results, by strip and then by group of levels.
    result_waves: Aligned<f64>,
    strips: Vec<Strip>,
    /// The workspace of the Legendre transforms, one for each group of levels.
    tables: Vec<Aligned<f64>>,
}

#[derive(Debug, Clone)]
struct Stages {
    isa: Isa,
    legendre: Legendre,
    rings: Rings,
    source_strides: Strides,
    result_strides: Strides,
    points: usize,
}

impl Stages {
    fn part(&self, fields: &Coefficients, strides: Strides) -> Part {
        Part { symmetry: fields.symmetry(), bands: 0..self.legendre.bands(), strides }
    }

    fn synthesize(&self, fields: &Coefficients, cells: &mut [Cell], tables: &mut [Aligned<f64>]) {
        let part = self.part(fields, self.source_strides);
        let raw = fields.raw();
        let size = GROUP * fields.layer_len();
        let work = |((raw, cells), table)| self.legendre.synthesize(raw, &part, cells, table);
        match worth_threads(self.points) {
            true => raw
                .par_chunks(size)
                .zip(cells.par_chunks_mut(part.strides.group))
                .zip(tables)
                .for_each(work),
            false => raw
                .chunks(size)
                .zip(cells.chunks_mut(part.strides.group))
                .zip(tables)
                .for_each(work),
        }
    }

    fn analyse(&self, cells: &[Cell], fields: &mut Coefficients, tables: &mut [Aligned<f64>]) {
        let part = self.part(fields, self.result_strides);
        let size = GROUP * fields.layer_len();
        let work = |(group, (raw, table)): (usize, _)| {
            self.legendre.analyse(&cells[group * part.strides.group..], &part, raw, table)
        };
        match worth_threads(self.points) {
            true => fields.raw_mut().par_chunks_mut(size).zip(tables).enumerate().for_each(work),
            false => fields.raw_mut().chunks_mut(size).zip(tables).enumerate().for_each(work),
        }
    }
}

impl Explicit {
    pub fn new(setting: &Setting, steady: Steady) -> Result<Self, ModelError> {
        let grid = setting.grid();
        let truncation = setting.harmonics.truncation();
        let levels = setting.layers.0.len();
        let isa = Isa::best();
        let layout = Layout::new(truncation);
        let [rows, columns] = grid.shape();
        let is_global = !setting.is_hemispheric;
        // The last strip is padded with copies of the last row, which have no weight.
        let mut latitudes = grid.y().points()[..rows / 2].to_vec();
        let mut weights = gaussian_latitudes(rows)?.1[..rows / 2].to_vec();
        latitudes.resize(
            (rows / 2).next_multiple_of(if is_global { LANES } else { 2 * LANES }),
            latitudes[rows / 2 - 1],
        );
        weights.resize(latitudes.len(), 0.0);
        let scales: Vec<[f64; 2]> = latitudes
            .iter()
            .zip(weights)
            .map(|(latitude, weight)| [weight, latitude.cos().recip()])
            .collect();
        let legendre = Legendre::new(isa, layout, &latitudes, is_global);
        let rings = Rings::new(isa, truncation, columns, [0.0, 1.0], &scales, is_global);
        let strip_len = legendre.strip_len();
        let radius = grid.planet().radius();
        let groups = levels.div_ceil(GROUP);
        let strips = legendre.bands() * legendre.strips_per_band();
        let source_strides = Strides { group: strips * strip_len, strip: strip_len };
        let result_strides =
            Strides { group: strip_len, strip: (RESULTS.len() * groups + 1) * strip_len };
        let eigenvalues = |parity| {
            layout
                .plane_of(parity, truncation, |n, _| (n * (n + 1)) as f64 / radius.powi(2))
                .repeat(2)
        };
        let vector = |layers| {
            Ok::<_, ModelError>([
                setting.blank(layers, Symmetry::Even)?,
                setting.blank(layers, Symmetry::Odd)?,
            ])
        };
        Ok(Self {
            steady,
            recurrences: Recurrences::new(isa, layout, radius),
            eigenvalues: setting
                .symmetry(Symmetry::Even)
                .parities()
                .flat_map(eigenvalues)
                .collect(),
            vector: vector(levels)?,
            log_pressure_gradient: vector(1)?,
            odd_zeros: setting.blank(1, Symmetry::Odd)?,
            heating: setting.blank(levels, Symmetry::Even)?,
            heat_flux: vector(levels)?,
            energy: setting.blank(levels, Symmetry::Even)?,
            source_waves: Aligned::zeros(
                (SOURCES * groups + SURFACE_SOURCES) * source_strides.group * CELL,
            ),
            result_waves: Aligned::zeros(strips * result_strides.strip * CELL),
            strips: (0..rings.strips()).map(|index| Strip::new(setting, index)).collect(),
            tables: vec![Aligned::default(); groups],
            stages: Stages {
                isa,
                legendre,
                rings,
                source_strides,
                result_strides,
                points: levels * rows * columns,
            },
        })
    }

    /// Returns the fastest wind and the lowest temperature of the state that was last evaluated.
    pub fn extremes(&self) -> Extremes {
        self.strips.iter().fold(Extremes::NONE, |so_far, strip| so_far.with(strip.extremes))
    }

    pub fn evaluate(
        &mut self,
        setting: &Setting,
        processes: &[Arc<dyn Process>],
        time: f64,
        state: &State,
        tendency: &mut State,
    ) {
        self.synthesize(state, processes.iter().any(|process| process.local().is_some()));
        let Stages { isa, rings, source_strides: strides, result_strides, points, .. } =
            &self.stages;
        let shared = Shared {
            isa: *isa,
            setting,
            rings,
            processes,
            time,
            waves: cells_of(&self.source_waves),
            strides: *strides,
        };
        let results = cells_of_mut(&mut self.result_waves);
        let work = |(strip, results): (&mut Strip, _)| strip.evaluate(&shared, results);
        match worth_threads(*points) {
            true => self
                .strips
                .par_iter_mut()
                .zip(results.par_chunks_mut(result_strides.strip))
                .for_each(work),
            false => {
                self.strips.iter_mut().zip(results.chunks_mut(result_strides.strip)).for_each(work)
            }
        }
        self.analyse(tendency);
        self.relax_mass(state, tendency);
    }

    fn synthesize(&mut self, state: &State, with_pressure: bool) {
        let zeta = &state.vorticity;
        let delta = &state.divergence;
        let pi = &state.log_surface_pressure;
        let [u, v] = &mut self.vector;
        let [pi_x, pi_y] = &mut self.log_pressure_gradient;
        // Each recurrence gives a zonal derivative of its first argument plus a meridional one of its second.
        // v = ∇(∇⁻²δ) + k×∇(∇⁻²ζ), equation 5 of Frisius et al. (1998).
        self.recurrences.wind.apply((1.0, delta), (-1.0, zeta), u);
        self.recurrences.wind.apply((1.0, zeta), (1.0, delta), v);
        self.recurrences.gradient.apply((1.0, pi), (0.0, &self.odd_zeros), pi_x);
        self.recurrences.gradient.apply((0.0, &self.odd_zeros), (1.0, pi), pi_y);
        let mut waves = cells_of_mut(&mut self.source_waves);
        let sources = [zeta, delta, u, v, &state.temperature, pi_x, pi_y]
            .into_iter()
            .chain(with_pressure.then_some(pi));
        for fields in sources {
            let own = waves
                .split_off_mut(..fields.layers().div_ceil(GROUP) * self.stages.source_strides.group)
                .expect("there is room for all");
            self.stages.synthesize(fields, own, &mut self.tables);
        }
    }

    fn analyse(&mut self, tendency: &mut State) {
        let [force_x, force_y] = &mut self.vector;
        let [heat_x, heat_y] = &mut self.heat_flux;
        let mut waves = cells_of(&self.result_waves);
        for fields in [
            &mut *force_x,
            force_y,
            &mut self.heating,
            heat_x,
            heat_y,
            &mut self.energy,
            &mut tendency.log_surface_pressure,
        ] {
            self.stages.analyse(waves, fields, &mut self.tables);
            waves = &waves[fields.layers().div_ceil(GROUP) * self.stages.result_strides.group..];
        }
        let divergence = &self.recurrences.divergence;
        // The vorticity tendency is the curl of F. The divergence tendency starts as ∇·F, and the
        // temperature tendency as −∇·(v T′).
        divergence.apply((1.0, force_y), (-1.0, force_x), &mut tendency.vorticity);
        divergence.apply((1.0, force_x), (1.0, force_y), &mut tendency.divergence);
        divergence.apply((-1.0, heat_x), (-1.0, heat_y), &mut tendency.temperature);
        self.heating.trim();
        tendency.log_surface_pressure.trim();

        let len = self.eigenvalues.len();
        let ground = self.steady.geopotential.raw();
        vectorized(
            #[inline(always)]
            || {
                for (delta, energy) in tendency
                    .divergence
                    .raw_mut()
                    .chunks_exact_mut(len)
                    .zip(self.energy.raw().chunks_exact(len))
                {
                    for (((delta, energy), ground), eigenvalue) in
                        delta.iter_mut().zip(energy).zip(ground).zip(&self.eigenvalues)
                    {
                        *delta += eigenvalue * (energy + ground);
                    }
                }
                for heating in [&self.heating].into_iter().chain(&self.steady.heating) {
                    tendency
                        .temperature
                        .raw_mut()
                        .iter_mut()
                        .zip(heating.raw())
                        .for_each(|(t, heating)| *t += heating);
                }
            },
        );
    }

    /// Relaxes the mean surface pressure to its target. To second order, the logarithm of the mean
    /// of `p_s` is the mean of `π` plus half its variance.
    fn relax_mass(&self, state: &State, tendency: &mut State) {
        let Some(target) = self.steady.mean_log_pressure else { return };
        let pi = &state.log_surface_pressure;
        let zonal = Layout::new(pi.truncation()).run(0);
        let squares = |values: &[f64]| values.iter().map(|value| value * value).sum::<f64>();
        let in_zonal: f64 = pi
            .symmetry()
            .parities()
            .map(|parity| squares(&pi.planes(0, parity)[0][zonal.clone()]))
            .sum();
        let mean = pi.raw()[Layout::FIRST];
        let variance = 2.0 * squares(pi.raw()) - in_zonal - mean * mean;
        tendency.log_surface_pressure.raw_mut()[Layout::FIRST] -=
            (mean + 0.5 * variance - target) / MASS_RELAXATION_TIME;
    }
}
