//! The optimized loops that find where columns cross a surface, and gather the values there.

use eady_compute::for_each_row;
use eady_grid::Real;

use super::Fold;

/// The number of points that are searched together. A run of this many on every level stays in the second-level cache.
const RUN: usize = 512;

/// The pressure at the points of a volume, in Pa.
#[derive(Clone, Copy)]
pub(super) enum Pressure<'a, T> {
    OfLevels(&'a [f64]),
    OfPoints(&'a [T]),
}

/// The quantity that is constant on the surfaces.
#[derive(Clone, Copy)]
pub(super) enum Quantity<'a> {
    /// Potential temperature, computed from the temperature.
    Theta { kappa: f64, reference_pressure: f64 },
    /// The given values, multiplied by a sign for each point of a layer.
    Signed(&'a [f64]),
}

/// The inputs of a search through a volume, in standard layout.
pub(super) struct Search<'a, T> {
    pub values: &'a [T],
    pub pressure: Pressure<'a, T>,
    pub quantity: Quantity<'a>,
    pub surface_pressure: Option<&'a [T]>,
    /// The indices of the levels, from the ground up.
    pub order: &'a [usize],
    pub fold: Fold,
}

/// Where one column crosses one surface.
#[derive(Debug, Clone, Copy, Default)]
pub(super) struct Crossing {
    /// The fractional index of the level, or NaN.
    pub level: f64,
    pub pressure: f64,
}

/// One level of a run.
#[derive(Clone, Copy)]
struct Layer {
    quantity: [f64; RUN],
    /// The smallest and the largest value of the quantity, or infinities if all are missing.
    range: [f64; 2],
    /// `θ/T`.
    inverse_exner: [f64; RUN],
    pressure: [f64; RUN],
    log_pressure: [f64; RUN],
}

impl<T: Real> Search<'_, T> {
    /// Fills `crossings`. For each run of points in turn, it holds the crossings of every target.
    pub fn run(&self, targets: &[f64], crossings: &mut [Crossing]) {
        let layer_len = self.values.len() / self.order.len();
        // Each task takes some runs, and keeps its layers for all of them.
        for_each_row(
            crossings,
            8 * RUN * targets.len(),
            #[inline(always)]
            |task, crossings| {
                let blank = Layer {
                    quantity: [0.0; RUN],
                    range: [0.0; 2],
                    inverse_exner: [1.0; RUN],
                    pressure: [0.0; RUN],
                    log_pressure: [0.0; RUN],
                };
                let mut layers = vec![blank; self.order.len()];
                self.load_levels(&mut layers);
                for (run, crossings) in crossings.chunks_mut(RUN * targets.len()).enumerate() {
                    let first = (8 * task + run) * RUN;
                    let len = crossings.len() / targets.len();
                    for (layer, &level) in layers.iter_mut().zip(self.order) {
                        self.load(layer, level * layer_len + first, first, len);
                    }
                    let mut ground = [f64::INFINITY; RUN];
                    if let Some(surface) = self.surface_pressure {
                        ground
                            .iter_mut()
                            .zip(&surface[first..][..len])
                            .for_each(|(ground, given)| *ground = given.widen());
                    }
                    for (&target, crossings) in targets.iter().zip(crossings.chunks_mut(len)) {
                        self.find(&layers, &ground, target, crossings);
                    }
                }
            },
        );
    }

    fn load_levels(&self, layers: &mut [Layer]) {
        let Pressure::OfLevels(pressures) = self.pressure else { return };
        for (layer, &level) in layers.iter_mut().zip(self.order) {
            layer.pressure.fill(pressures[level]);
            layer.log_pressure.fill(pressures[level].ln());
            if let Quantity::Theta { kappa, reference_pressure } = self.quantity {
                layer.inverse_exner.fill((reference_pressure / pressures[level]).powf(kappa));
            }
        }
    }

    #[inline(always)]
    fn load(&self, layer: &mut Layer, start: usize, first: usize, len: usize) {
        let values = &self.values[start..][..len];
        if let Pressure::OfPoints(pressures) = self.pressure {
            for (i, pressure) in pressures[start..][..len].iter().enumerate() {
                (layer.pressure[i], layer.log_pressure[i]) =
                    (pressure.widen(), pressure.widen().ln());
            }
        }
        match self.quantity {
            Quantity::Theta { kappa, reference_pressure } => {
                if let Pressure::OfPoints(_) = self.pressure {
                    let reference = reference_pressure.ln();
                    for (inverse_exner, log) in
                        layer.inverse_exner.iter_mut().zip(&layer.log_pressure)
                    {
                        *inverse_exner = exp(kappa * (reference - log));
                    }
                }
                layer
                    .quantity
                    .iter_mut()
                    .zip(values)
                    .zip(&layer.inverse_exner)
                    .for_each(|((theta, t), inverse_exner)| *theta = t.widen() * inverse_exner);
            }
            Quantity::Signed(signs) => layer
                .quantity
                .iter_mut()
                .zip(values)
                .zip(&signs[first..])
                .for_each(|((out, value), sign)| *out = sign * value.widen()),
        }
        let mut least = [f64::INFINITY; 16];
        let mut largest = [f64::NEG_INFINITY; 16];
        for lanes in layer.quantity.as_chunks::<16>().0 {
            for (n, &value) in lanes.iter().enumerate() {
                least[n] = if value < least[n] { value } else { least[n] };
                largest[n] = if value > largest[n] { value } else { largest[n] };
            }
        }
        layer.range = [
            least.into_iter().fold(f64::INFINITY, f64::min),
            largest.into_iter().fold(f64::NEG_INFINITY, f64::max),
        ];
    }

    #[inline(always)]
    fn find(&self, layers: &[Layer], ground: &[f64; RUN], target: f64, crossings: &mut [Crossing]) {
        // For each column, find the layer below the chosen crossing, and count how often the column passes the target.
        let mut chosen = [-1.0; RUN];
        let mut passes = [0.0; RUN];
        let keeps_first = self.fold == Fold::Lowest;
        for (k, [lower, upper]) in layers.array_windows().enumerate() {
            if lower.range[0].min(upper.range[0]) > target
                || lower.range[1].max(upper.range[1]) < target
            {
                continue;
            }
            let is_top = k + 2 == layers.len();
            for i in 0..RUN {
                let below = lower.quantity[i];
                let above = upper.quantity[i];
                let is_air = upper.pressure[i] < ground[i];
                let rises = is_air
                    & (below <= target)
                    & ((target < above) | (is_top & (target == above) & (below < above)));
                passes[i] += f64::from(rises | (is_air & (below > target) & (target >= above)));
                chosen[i] =
                    if rises & !(keeps_first & (chosen[i] >= 0.0)) { k as f64 } else { chosen[i] };
            }
        }
        let mut ends = [[1.0; RUN]; 6];
        for i in 0..crossings.len() {
            let k = chosen[i].max(0.0) as usize;
            let lower = &layers[k];
            let upper = &layers[k + 1];
            let gathered = [
                lower.quantity[i],
                upper.quantity[i],
                lower.pressure[i],
                upper.log_pressure[i] - lower.log_pressure[i],
                self.order[k] as f64,
                self.order[k + 1] as f64,
            ];
            ends.iter_mut().zip(gathered).for_each(|(end, value)| end[i] = value);
        }
        let [below, above, base, depth, from, to] = &ends;
        let mut fractions = [0.0; RUN];
        for i in 0..RUN {
            fractions[i] = (target - below[i]) / (above[i] - below[i]);
        }
        let mut log_fractions = fractions;
        if let Quantity::Theta { kappa, .. } = self.quantity {
            for i in 0..RUN {
                log_fractions[i] =
                    isentropic_fraction(below[i] / target, above[i] / target, kappa * depth[i]);
            }
        }
        let most_passes = if self.fold == Fold::Missing { 1.0 } else { f64::INFINITY };
        for (i, crossing) in (0..RUN).zip(crossings) {
            let pressure = base[i] * exp(log_fractions[i] * depth[i]);
            let is_found =
                (chosen[i] >= 0.0) & (passes[i] <= most_passes) & (pressure <= ground[i]);
            let gap = if is_found { 0.0 } else { f64::NAN };
            *crossing = Crossing {
                level: from[i] + fractions[i] * (to[i] - from[i]) + gap,
                pressure: pressure + gap,
            };
        }
    }
}

/// Returns the fraction of a layer, in `ln p`, at which `θ` meets a target if `T` is linear in `ln p`. `below` and
/// `above` are `θ` divided by that target, and `a = κ Δln p` is negative.
#[inline(always)]
fn isentropic_fraction(below: f64, above: f64, a: f64) -> f64 {
    // The fraction is the root of the concave g(s) = below + s rise − e^(a s). A parabola through the ends of g gives
    // the first guess for Halley's method.
    let half = exp(0.5 * a);
    let rise = above * half * half - below;
    let start = 1.0 - below;
    let bulge = 2.0 * (1.0 - half) * (1.0 - half);
    let slope = (above - 1.0) * half * half + start + bulge;
    let mut fraction =
        2.0 * start / (slope + (slope * slope - 4.0 * bulge * start).max(0.0).sqrt());
    for _ in 0..2 {
        let exner = exp(a * fraction);
        let residual = below + fraction * rise - exner;
        let slope = rise - a * exner;
        let step = residual * slope / (slope * slope + 0.5 * residual * a * a * exner).max(1e-24);
        fraction = (fraction - step).clamp(0.0, 1.0);
    }
    fraction
}

/// Computes `eˣ` to 10⁻¹² for `|x| < 16`, with operations that vectorize.
#[inline(always)]
fn exp(x: f64) -> f64 {
    let x = x / 64.0;
    let mut series = 0.0;
    for factorial in [3_628_800.0, 362_880.0, 40_320.0, 5040.0, 720.0, 120.0, 24.0, 6.0, 2.0, 1.0] {
        series = series * x + 1.0 / factorial;
    }
    // Squaring eˣ − 1 and not eˣ keeps the digits of a small result.
    let mut less_one = x * series;
    for _ in 0..6 {
        less_one *= 2.0 + less_one;
    }
    1.0 + less_one
}

/// Calls `value(point, crossing)` for each point of each surface, in standard layout.
pub(super) fn gather<T: Real>(
    crossings: &[Crossing],
    surfaces: usize,
    out: &mut [T],
    value: impl Fn(usize, Crossing) -> f64 + Sync,
) {
    let layer_len = out.len() / surfaces;
    for (surface, out) in out.chunks_mut(layer_len).enumerate() {
        for_each_row(
            out,
            RUN,
            #[inline(always)]
            |run, out| {
                let own = &crossings[run * RUN * surfaces + surface * out.len()..];
                out.iter_mut()
                    .zip(own)
                    .enumerate()
                    .for_each(|(i, (out, crossing))| *out = T::of(value(run * RUN + i, *crossing)));
            },
        );
    }
}
