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

use eady_compute::{Aligned, Isa, LANES, Runs, for_each_part, task_count, vectorized};
use eady_grid::gaussian_latitudes;
use eady_spectral::internal::{
    CELL, Cell, GROUP, Layout, Legendre, Part, Recurrences, Rings, Strides, cells_of, cells_of_mut,
};
use eady_spectral::{Coefficients, Symmetry};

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

/// A Fourier array of more bytes does not stay in the second-level cache.
const CACHED_BYTES: usize = 1 << 19;

/// The work has three stages. Threads share the variables on each group of levels in the first and the last, and the strips
/// between them.
#[derive(Debug, Clone)]
pub(in crate::sphere::primitive) struct Explicit {
    pub steady: Steady,
    stages: Stages,
    log_pressure_gradient: [Coefficients; 2],
    odd_zeros: Coefficients,
    /// The Fourier coefficients of the state, by group of levels, by source and then by strip.
    source_waves: Aligned<f64>,
    /// The Fourier coefficients of the results, by strip, by result and then by group of levels.
    result_waves: Aligned<f64>,
    strips: Vec<Strip>,
    /// By group of levels, a workspace for each source.
    workspaces: Vec<Workspace>,
}

/// The workspace of a thread, for one group of levels.
#[derive(Debug, Clone)]
struct Workspace {
    /// The components of one vector after another. The first also holds the scalars.
    vector: [Coefficients; 2],
    table: Aligned<f64>,
}

#[derive(Debug, Clone)]
struct Stages {
    isa: Isa,
    legendre: Legendre,
    rings: Rings,
    recurrences: Recurrences,
    /// The eigenvalue `n (n + 1)/a²` of `−∇²`, for each stored number of one layer of divergence.
    eigenvalues: Vec<f64>,
    source_strides: Strides,
    result_strides: Strides,
    groups: usize,
    points: usize,
}

impl Stages {
    fn part(&self, symmetry: Symmetry, strides: Strides) -> Part {
        let is_far = RESULTS.len() * self.points * size_of::<f64>() > CACHED_BYTES;
        Part { symmetry, bands: 0..self.legendre.bands(), strides, is_far }
    }

    /// The stored numbers of one group of levels.
    fn of_group<'a>(&self, fields: &'a Coefficients, group: usize) -> &'a [f64] {
        fields.raw().chunks(GROUP * fields.layer_len()).nth(group).unwrap_or_default()
    }

    fn synthesize(
        &self,
        (symmetry, raw): (Symmetry, &[f64]),
        cells: &mut [Cell],
        table: &mut Aligned<f64>,
    ) {
        self.legendre.synthesize(raw, &self.part(symmetry, self.source_strides), cells, table);
    }

    /// Analyses the group of a block of the results.
    fn analyse(
        &self,
        waves: &[Cell],
        [block, group]: [usize; 2],
        fields: &mut Coefficients,
        table: &mut Aligned<f64>,
    ) {
        let cells = &waves[(block * self.groups + group) * self.result_strides.group..];
        let part = self.part(fields.symmetry(), self.result_strides);
        self.legendre.analyse(cells, &part, fields.raw_mut(), table);
    }

    /// Writes the Fourier coefficients of one of the sources `ζ`, `δ`, `u`, `v` and `T`, on one group of levels.
    fn synthesize_source(
        &self,
        state: &State,
        [group, source]: [usize; 2],
        own: &mut Workspace,
        cells: &mut [Cell],
    ) {
        let Workspace { vector: [u, v], table } = own;
        let [zeta, delta, t] = [&state.vorticity, &state.divergence, &state.temperature]
            .map(|fields| (fields.symmetry(), self.of_group(fields, group)));
        // Each recurrence gives a zonal derivative of its first argument plus a meridional one of its second.
        // v = ∇(∇⁻²δ) + k×∇(∇⁻²ζ), equation 5 of Frisius et al. (1998).
        let wind = &self.recurrences.wind;
        let coefficients = match source {
            0 => zeta,
            1 => delta,
            2 => {
                wind.apply_raw(delta.0, (1.0, delta.1), (-1.0, zeta.1), u.raw_mut());
                (u.symmetry(), u.raw())
            }
            3 => {
                wind.apply_raw(zeta.0, (1.0, zeta.1), (1.0, delta.1), v.raw_mut());
                (v.symmetry(), v.raw())
            }
            _ => t,
        };
        self.synthesize(coefficients, cells, table);
    }

    /// Writes the tendencies of `ζ` and `δ` on one group of levels.
    fn analyse_momentum(
        &self,
        waves: &[Cell],
        steady: &Steady,
        group: usize,
        own: &mut Workspace,
        [zeta, delta]: [&mut [f64]; 2],
    ) {
        let Workspace { vector: [x, y], table } = own;
        let [force_x, force_y, _, _, _, energy] = std::array::from_fn(|block| [block, group]);
        let divergence = &self.recurrences.divergence;
        self.analyse(waves, force_x, x, table);
        self.analyse(waves, force_y, y, table);
        divergence.apply_raw(y.symmetry(), (1.0, y.raw()), (-1.0, x.raw()), zeta);
        divergence.apply_raw(x.symmetry(), (1.0, x.raw()), (1.0, y.raw()), delta);

        self.analyse(waves, energy, x, table);
        let len = self.eigenvalues.len();
        let ground = steady.geopotential.raw();
        vectorized(
            #[inline(always)]
            || {
                for (delta, energy) in delta.chunks_exact_mut(len).zip(x.raw().chunks_exact(len)) {
                    for (((delta, energy), ground), eigenvalue) in
                        delta.iter_mut().zip(energy).zip(ground).zip(&self.eigenvalues)
                    {
                        *delta += eigenvalue * (energy + ground);
                    }
                }
            },
        );
    }

    /// Writes the tendency of `T` on one group of levels.
    fn analyse_heat(
        &self,
        waves: &[Cell],
        steady: &Steady,
        group: usize,
        own: &mut Workspace,
        t: &mut [f64],
    ) {
        let Workspace { vector: [x, y], table } = own;
        let [_, _, heating, heat_x, heat_y, _] = std::array::from_fn(|block| [block, group]);
        let divergence = &self.recurrences.divergence;
        self.analyse(waves, heat_x, x, table);
        self.analyse(waves, heat_y, y, table);
        divergence.apply_raw(x.symmetry(), (-1.0, x.raw()), (-1.0, y.raw()), t);
        self.analyse(waves, heating, x, table);
        x.trim();
        let steady_heating = steady.heating.as_ref().map(|heating| self.of_group(heating, group));
        vectorized(
            #[inline(always)]
            || {
                for heating in [x.raw()].into_iter().chain(steady_heating) {
                    t.iter_mut().zip(heating).for_each(|(t, heating)| *t += heating);
                }
            },
        );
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
        let workspace = |index: usize| {
            let layers = GROUP.min(levels - index / SOURCES * GROUP);
            Ok(Workspace { vector: vector(layers)?, table: Aligned::default() })
        };
        Ok(Self {
            steady,
            log_pressure_gradient: vector(1)?,
            odd_zeros: setting.blank(1, Symmetry::Odd)?,
            source_waves: Aligned::zeros(
                (SOURCES * groups + SURFACE_SOURCES) * source_strides.group * CELL,
            ),
            result_waves: Aligned::zeros(strips * result_strides.strip * CELL),
            strips: (0..rings.strips()).map(|index| Strip::new(setting, index)).collect(),
            workspaces: (0..groups * SOURCES).map(workspace).collect::<Result<_, ModelError>>()?,
            stages: Stages {
                isa,
                legendre,
                rings,
                recurrences: Recurrences::new(isa, layout, radius),
                eigenvalues: setting
                    .symmetry(Symmetry::Even)
                    .parities()
                    .flat_map(eigenvalues)
                    .collect(),
                source_strides,
                result_strides,
                groups,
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
        let results =
            Runs { values: cells_of_mut(&mut self.result_waves), len: result_strides.strip };
        for_each_part((&mut self.strips[..], results), task_count(*points), &|_,
                                                                              (
            strips,
            results,
        )| {
            strips
                .iter_mut()
                .zip(results)
                .for_each(|(strip, results)| strip.evaluate(&shared, results));
        });
        self.analyse(tendency);
        self.relax_mass(state, tendency);
    }

    fn synthesize(&mut self, state: &State, with_pressure: bool) {
        let stages = &self.stages;
        let len = stages.source_strides.group;
        let (aloft, surface) =
            cells_of_mut(&mut self.source_waves).split_at_mut(self.workspaces.len() * len);
        let work = (&mut self.workspaces[..], Runs { values: aloft, len });
        for_each_part(work, task_count(stages.points), &|first, (workspaces, waves)| {
            for (index, cells) in (first..).zip(waves) {
                // The thread's first workspace of this group is the one in its cache.
                let own = &mut workspaces[(index - index % SOURCES).saturating_sub(first)];
                stages.synthesize_source(state, [index / SOURCES, index % SOURCES], own, cells);
            }
        });

        let pi = &state.log_surface_pressure;
        let [pi_x, pi_y] = &mut self.log_pressure_gradient;
        stages.recurrences.gradient.apply((1.0, pi), (0.0, &self.odd_zeros), pi_x);
        stages.recurrences.gradient.apply((0.0, &self.odd_zeros), (1.0, pi), pi_y);
        let sources = [&*pi_x, pi_y].into_iter().chain(with_pressure.then_some(pi));
        for (source, cells) in sources.zip(surface.chunks_mut(stages.source_strides.group)) {
            stages.synthesize(
                (source.symmetry(), source.raw()),
                cells,
                &mut self.workspaces[0].table,
            );
        }
    }

    fn analyse(&mut self, tendency: &mut State) {
        let stages = &self.stages;
        let waves = cells_of(&self.result_waves);
        let [zeta, delta, t, pi] = tendency.parts_mut();
        let aloft = [zeta, delta, t]
            .map(|fields| Runs { len: GROUP * fields.layer_len(), values: fields.raw_mut() });
        let tasks = task_count(stages.points);
        let work = (Runs { values: &mut self.workspaces[..], len: SOURCES }, aloft);
        for_each_part(work, tasks, &|first, (workspaces, aloft)| {
            let mut aloft = aloft.map(Runs::into_iter);
            for (group, workspaces) in (first..).zip(workspaces) {
                let [zeta, delta, t] = aloft.each_mut().map(|runs| runs.next().unwrap_or_default());
                let mut momentum = |own: &mut Workspace| {
                    stages.analyse_momentum(waves, &self.steady, group, own, [zeta, delta])
                };
                let mut heat =
                    |own: &mut Workspace| stages.analyse_heat(waves, &self.steady, group, own, t);
                let [own, other, ..] = workspaces else { unreachable!("there are five sources") };
                if tasks > stages.groups {
                    rayon::join(|| momentum(own), || heat(other));
                } else {
                    momentum(own);
                    heat(own);
                }
            }
        });
        stages.analyse(waves, [RESULTS.len(), 0], pi, &mut self.workspaces[0].table);
        pi.trim();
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
