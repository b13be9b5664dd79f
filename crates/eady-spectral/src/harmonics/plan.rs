//! The stages of a transform, joined for whole layers in standard layout.

use eady_compute::{Aligned, Isa, LANES, Lanes, task_count, with_simd};
use eady_grid::{Grid, GridError};

use super::rows::{Rows, gaussian};
use crate::kernels::layout::Layout;
use crate::kernels::legendre::{Legendre, Part};
use crate::kernels::points_of;
use crate::kernels::recurrence::Recurrences;
use crate::kernels::resampling::Resampling;
use crate::kernels::rings::{Kind, Rings};
use crate::kernels::transposition::{Starts, from_strip, to_strip};
use crate::kernels::waves::{CELL, Cell, GROUP, Strides, cells_of, cells_of_mut};
use crate::{Coefficients, Symmetry};

/// Up to this truncation the coefficients of a group stay in the second-level cache, so it pays to take them to the
/// grid and back one band at a time.
const CACHED_TRUNCATION: usize = 110;

#[derive(Debug)]
pub(super) struct Plan {
    isa: Isa,
    pub layout: Layout,
    pub recurrences: Recurrences,
    pub legendre: Legendre,
    /// `sin φ` and `1/cos φ` of each block of Gaussian rows.
    pub blocks: Vec<[Lanes; 2]>,
    rings: Rings,
    starts: Vec<Starts>,
    layer_len: usize,
    regular: Option<Regular>,
}

/// What a grid of equally spaced rows needs besides.
#[derive(Debug)]
struct Regular {
    to_gaussian: Resampling,
    from_gaussian: Resampling,
    weights: Vec<Lanes>,
}

/// The buffers of one thread.
#[derive(Debug, Clone, Default)]
pub(super) struct Task {
    /// A group of fields on the Gaussian rows.
    waves: Aligned<f64>,
    stages: Stages,
}

#[derive(Debug, Clone, Default)]
pub(super) struct Stages {
    /// The group on the regular rows.
    waves: Aligned<f64>,
    points: Aligned<f64>,
    pub table: Aligned<f64>,
}

fn in_blocks(values: impl Iterator<Item = f64>) -> Vec<Lanes> {
    let values: Vec<f64> = values.collect();
    values
        .chunks(LANES)
        .map(|block| std::array::from_fn(|lane| block.get(lane).copied().unwrap_or(0.0)))
        .collect()
}

impl Plan {
    pub fn new(isa: Isa, grid: &Grid, rows: Rows, truncation: usize) -> Result<Self, GridError> {
        let [count, columns] = grid.shape();
        let layout = Layout::new(truncation);
        // Enough to integrate the interpolated rows times any harmonic exactly.
        let gaussian_count =
            if rows == Rows::Gaussian { count } else { (count + truncation + 2).div_ceil(4) * 2 };
        let (mut latitudes, mut weights) = gaussian(gaussian_count)?;
        latitudes.truncate(gaussian_count.div_ceil(2));
        weights.truncate(latitudes.len());
        // A row on the equator counts in both hemispheres.
        weights[latitudes.len() - 1] *= if gaussian_count % 2 == 1 { 0.5 } else { 1.0 };

        let (scales, regular) = if rows == Rows::Gaussian {
            (
                latitudes
                    .iter()
                    .zip(&weights)
                    .map(|(latitude, weight)| [*weight, latitude.cos().recip()])
                    .collect(),
                None,
            )
        } else {
            let nodes = rows.nodes(count)?;
            let regular = Regular {
                to_gaussian: Resampling::new(isa, &nodes, &latitudes),
                from_gaussian: Resampling::new(
                    isa,
                    &Rows::Gaussian.nodes(gaussian_count)?,
                    &nodes.latitudes[..count.div_ceil(2)],
                ),
                weights: in_blocks(weights.into_iter()),
            };
            (vec![[1.0; 2]; count.div_ceil(2)], Some(regular))
        };
        let longitudes = [grid.x().points()[0], grid.x().steps().next().unwrap_or(1.0)];
        let rings = Rings::new(isa, truncation, columns, longitudes, &scales, true);
        let starts_north = grid.y().points()[0] > 0.0;
        let start = |strip: usize, is_north: bool, lane: usize| {
            let from_pole = (LANES * strip + lane).min((count - 1) / 2);
            columns * if is_north == starts_north { from_pole } else { count - 1 - from_pole }
        };
        let [sines, secants] = [f64::sin, |latitude: f64| latitude.cos().recip()]
            .map(|of| in_blocks(latitudes.iter().copied().map(of)));
        Ok(Self {
            isa,
            layout,
            recurrences: Recurrences::new(isa, layout, grid.planet().radius()),
            legendre: Legendre::new(isa, layout, &latitudes, true),
            blocks: sines.into_iter().zip(secants).map(Into::into).collect(),
            starts: (0..rings.strips())
                .map(|strip| {
                    [true, false]
                        .map(|is_north| std::array::from_fn(|lane| start(strip, is_north, lane)))
                })
                .collect(),
            rings,
            layer_len: count * columns,
            regular,
        })
    }

    /// The bands that are transformed together, and the cells that a group needs for them.
    pub fn parts(&self, all_at_once: bool) -> (impl Iterator<Item = Part>, usize) {
        let all = self.legendre.bands();
        let strip = self.legendre.strip_len();
        let size = if all_at_once
            || self.regular.is_some()
            || self.layout.truncation() > CACHED_TRUNCATION
        {
            all
        } else {
            1
        };
        let strides = Strides { group: 2 * size * strip, strip };
        (
            (0..all).step_by(size).map(move |first| Part {
                symmetry: Symmetry::None,
                bands: first..first + size,
                strides,
                is_far: size > 1,
            }),
            strides.group,
        )
    }

    /// Shares the layers among threads, each with a task of its own.
    fn share<I: Sync, O: Send>(
        &self,
        (input, output): (&[I], &mut [O]),
        layers: usize,
        tasks: &mut Vec<Task>,
        work: &(impl Fn(&[I], &mut [O], &mut Task) + Sync),
    ) {
        let count = task_count(layers * self.layer_len).min(layers);
        if tasks.len() < count {
            tasks.resize_with(count, Task::default);
        }
        self.split((input, output), layers, &mut tasks[..count], work);
    }

    fn split<I: Sync, O: Send>(
        &self,
        (input, output): (&[I], &mut [O]),
        layers: usize,
        tasks: &mut [Task],
        work: &(impl Fn(&[I], &mut [O], &mut Task) + Sync),
    ) {
        let input_len = input.len() / layers;
        let output_len = output.len() / layers;
        let batch = GROUP;
        if let [task] = tasks {
            let batches =
                input.chunks(batch * input_len).zip(output.chunks_mut(batch * output_len));
            return batches.for_each(|(input, output)| work(input, output, task));
        }
        let middle = layers * (tasks.len() / 2) / tasks.len();
        let (input, later_input) = input.split_at(middle * input_len);
        let (output, later_output) = output.split_at_mut(middle * output_len);
        let (tasks, later_tasks) = tasks.split_at_mut(tasks.len() / 2);
        rayon::join(
            || self.split((input, output), middle, tasks, work),
            || self.split((later_input, later_output), layers - middle, later_tasks, work),
        );
    }

    pub fn synthesize(
        &self,
        kind: Kind,
        coefficients: &Coefficients,
        layers: &mut [f64],
        tasks: &mut Vec<Task>,
    ) {
        self.share(
            (coefficients.raw(), layers),
            coefficients.layers(),
            tasks,
            &|fields, layers, task| {
                let (parts, len) = self.parts(false);
                let cells = cells_of_mut(task.waves.at_least(len * CELL));
                for part in parts {
                    self.legendre.synthesize(fields, &part, cells, &mut task.stages.table);
                    self.to_layers(kind, 2 * part.bands.start, cells, layers, &mut task.stages);
                }
            },
        );
    }

    /// Leaves in the degrees beyond the truncation.
    pub fn analyse(
        &self,
        kind: Kind,
        layers: &[f64],
        coefficients: &mut Coefficients,
        tasks: &mut Vec<Task>,
    ) {
        let count = coefficients.layers();
        self.share((layers, coefficients.raw_mut()), count, tasks, &|layers, fields, task| {
            let (parts, len) = self.parts(false);
            let cells = cells_of_mut(task.waves.at_least(len * CELL));
            for part in parts {
                self.to_cells(kind, 2 * part.bands.start, layers, cells, &mut task.stages);
                self.legendre.analyse(cells, &part, fields, &mut task.stages.table);
            }
        });
    }

    /// Synthesizes some rows of a group from its waves on the Gaussian strips from `first` on. It overwrites those
    /// waves.
    pub fn to_layers<'a>(
        &self,
        kind: Kind,
        first: usize,
        mut cells: &'a mut [Cell],
        layers: &mut [f64],
        stages: &'a mut Stages,
    ) {
        let strip_len = self.legendre.strip_len();
        if let Some(regular) = &self.regular {
            if kind == Kind::Component {
                scale(cells, strip_len, self.blocks.iter().map(|[_, secant]| secant));
            }
            let resampled =
                cells_of_mut(stages.waves.at_least(self.rings.strips() * strip_len * CELL));
            regular.from_gaussian.apply(
                kind,
                strip_len / 2,
                layers.len() / self.layer_len,
                cells,
                resampled,
            );
            cells = resampled;
        }
        let points = points_of(stages.points.at_least(self.rings.columns() * 2 * LANES));
        for (cells, (strip, starts)) in
            cells.chunks(strip_len).zip(self.starts.iter().enumerate().skip(first))
        {
            for (field, layer) in layers.chunks_mut(self.layer_len).enumerate() {
                self.rings.synthesize(kind, strip, cells, field, points);
                with_simd!(self.isa, |s| from_strip(s, points, starts, layer));
            }
        }
    }

    fn to_cells(
        &self,
        kind: Kind,
        first: usize,
        layers: &[f64],
        cells: &mut [Cell],
        stages: &mut Stages,
    ) {
        let strip_len = self.legendre.strip_len();
        let (cells, beyond) =
            cells.split_at_mut(cells.len().min((self.blocks.len() - first) * strip_len));
        beyond.fill(Cell::default());
        let on_rows = match self.regular {
            Some(_) => cells_of_mut(stages.waves.at_least(self.rings.strips() * strip_len * CELL)),
            None => &mut *cells,
        };
        let points = points_of(stages.points.at_least(self.rings.columns() * 2 * LANES));
        for (cells, (strip, starts)) in
            on_rows.chunks_mut(strip_len).zip(self.starts.iter().enumerate().skip(first))
        {
            for (field, layer) in layers.chunks(self.layer_len).enumerate() {
                with_simd!(self.isa, |s| to_strip(s, layer, starts, points));
                self.rings.analyse(kind, strip, points, cells, field);
            }
        }
        if let Some(regular) = &self.regular {
            regular.to_gaussian.apply(
                kind,
                strip_len / 2,
                layers.len() / self.layer_len,
                cells_of(&stages.waves),
                cells,
            );
            scale(cells, strip_len, regular.weights.iter());
            if kind == Kind::Component {
                scale(cells, strip_len, self.blocks.iter().map(|[_, secant]| secant));
            }
        }
    }
}

/// Multiplies each strip by the factors of its rows.
fn scale<'a>(cells: &mut [Cell], strip_len: usize, factors: impl Iterator<Item = &'a Lanes>) {
    for (cells, factors) in cells.chunks_mut(strip_len).zip(factors) {
        for lanes in cells.as_flattened_mut().as_flattened_mut() {
            lanes.iter_mut().zip(factors).for_each(|(value, factor)| *value *= factor);
        }
    }
}
