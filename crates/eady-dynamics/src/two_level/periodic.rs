//! The doubly periodic two-level model, by the spectral transform method.

use eady_grid::Grid;
use ndarray::{Array2, Array3};
use num_complex::Complex64;

use super::fourier::{Fourier, Stage, Task, both_levels, for_each_block};
use super::{Coefficients, Discretization, Rates, levels};
use crate::ModelError;

#[derive(Debug, Clone)]
pub(super) struct Periodic {
    coefficients: Coefficients,
    inverse: Inverse,
    fourier: Fourier,
    tasks: Vec<Task>,
    spectrum: Stage,
    by_row: Stage,
    by_wave: Stage,
}

/// One wave `exp i(kx + ly)` of a field, on both levels.
#[derive(Clone, Copy)]
struct Wave {
    k: f64,
    l: f64,
    levels: [Complex64; 2],
}

impl Wave {
    #[inline(always)]
    fn wavenumber_squared(&self) -> f64 {
        self.k * self.k + self.l * self.l
    }

    /// The streamfunction, if the wave is one of potential vorticity.
    #[inline(always)]
    fn inverted(&self, Inverse { shares, coupling }: Inverse) -> [Complex64; 2] {
        let ([upper, lower], total) = (self.levels, self.wavenumber_squared());
        // One division serves both modes. The mean of the barotropic one is left at zero.
        let is_wave = f64::from(u8::from(total > 0.0));
        let barotropic = total + (1.0 - is_wave) * coupling;
        let inverse = -1.0 / (barotropic * (total + coupling));
        let mean =
            (upper * shares[0] + lower * shares[1]) * (is_wave * inverse * (total + coupling));
        let thickness = (upper - lower) * (inverse * barotropic);
        [mean + thickness * shares[1], mean - thickness * shares[0]]
    }
}

/// The layers' shares of the mass, and `F₁ + F₃`.
#[derive(Debug, Clone, Copy)]
struct Inverse {
    shares: [f64; 2],
    coupling: f64,
}

#[inline(always)]
fn times_i(z: Complex64) -> Complex64 {
    Complex64::new(-z.im, z.re)
}

/// The coefficient of `upper + i lower`.
#[inline(always)]
fn packed([upper, lower]: [Complex64; 2]) -> Complex64 {
    upper + times_i(lower)
}

/// Calls `formula(wave, values)` with the two values that stand beside each kept wave of one zonal
/// wavenumber of a spectrum, and stores what it returns in their place. Other values become zero.
#[inline(always)]
fn update_waves(
    fourier: &Fourier,
    spectrum: &Stage,
    zonal: usize,
    [first, second]: [&mut [Complex64]; 2],
    formula: impl Fn(Wave, [Complex64; 2]) -> [Complex64; 2],
) {
    let (x, y) = (&fourier.x, &fourier.y);
    let (this, opposite) =
        (spectrum.line(zonal, 0), spectrum.line((x.kept() - zonal) % x.kept(), 0));
    let (k, dropped) = (x.wavenumbers[x.index_of(zonal)], y.dropped());
    for (start, mirror, len) in
        [(0, 0, 1), (1, dropped.end, y.highest), (dropped.end, 1, y.highest)]
    {
        let (this, opposite, l) =
            (&this[start..][..len], &opposite[mirror..][..len], &y.wavenumbers[start..][..len]);
        let (first, second) = (&mut first[start..][..len], &mut second[start..][..len]);
        for n in 0..len {
            // A real field has conjugate waves at opposite wavenumbers, which parts the levels.
            let mirrored = opposite[len - 1 - n].conj();
            let levels = [(this[n] + mirrored) * 0.5, times_i(mirrored - this[n]) * 0.5];
            [first[n], second[n]] = formula(Wave { k, l: l[n], levels }, [first[n], second[n]]);
        }
    }
    first[dropped.clone()].fill(Complex64::ZERO);
    second[dropped].fill(Complex64::ZERO);
}

impl Periodic {
    pub fn new(grid: &Grid, coefficients: Coefficients) -> Self {
        let fourier = Fourier::new(grid);
        let inverse =
            Inverse { shares: coefficients.shares(), coupling: coefficients.coupling.iter().sum() };
        let (spectrum, by_row, by_wave) = (fourier.stage(1), fourier.stage(2), fourier.stage(2));
        Self { coefficients, inverse, fourier, tasks: Vec::new(), spectrum, by_row, by_wave }
    }

    fn analyse(&mut self, field: &Array3<f64>) {
        self.fourier.prepare(&mut self.tasks);
        self.fourier.analyse(field, &mut self.by_row, &mut self.spectrum, &mut self.tasks);
    }

    /// The field whose waves are `formula` of those of `field`.
    fn map_waves(
        &mut self,
        field: &Array3<f64>,
        formula: impl Fn(Wave) -> [Complex64; 2] + Sync,
    ) -> Array3<f64> {
        self.analyse(field);
        let Self { fourier, tasks, spectrum, by_wave, .. } = self;
        let shape = fourier.by_wave(1);
        for_each_block(by_wave.reshaped(shape), tasks, |block, out, task| {
            for (zonal, column) in block.zip(out.chunks_exact_mut(shape[2])) {
                update_waves(fourier, spectrum, zonal, [column, &mut task.lines], |wave, _| {
                    [packed(formula(wave)); 2]
                });
                fourier
                    .y
                    .inverse
                    .process_with_scratch(&mut column[..fourier.y.len], &mut task.scratch);
            }
        });
        let mut mapped = Array3::zeros(field.raw_dim());
        fourier.synthesize_rows(by_wave, (0.0, field), &mut mapped, tasks);
        mapped
    }

    /// From the spectrum of `q`, the fluxes `u q` and `v q` of the departures, by row.
    fn form_fluxes(&mut self, q: &Array3<f64>) {
        let Self { inverse, fourier, tasks, spectrum, by_wave: winds, by_row: fluxes, .. } = self;
        let (x, y, inverse, shape) = (&fourier.x, &fourier.y, *inverse, fourier.by_wave(2));
        for_each_block(
            winds.reshaped(shape),
            tasks,
            #[inline(always)]
            |block, out, task| {
                for (zonal, pair) in block.zip(out.chunks_exact_mut(2 * shape[2])) {
                    let (u, v) = pair.split_at_mut(shape[2]);
                    update_waves(
                        fourier,
                        spectrum,
                        zonal,
                        [u, v],
                        #[inline(always)]
                        move |wave, _| {
                            let slope = times_i(packed(wave.inverted(inverse)));
                            [slope * -wave.l, slope * wave.k]
                        },
                    );
                    y.inverse.process_with_scratch(&mut u[..y.len], &mut task.scratch);
                    y.inverse.process_with_scratch(&mut v[..y.len], &mut task.scratch);
                }
            },
        );
        let q = q.as_standard_layout();
        for_each_block(
            fluxes.reshaped(fourier.by_row(2)),
            tasks,
            #[inline(always)]
            |block, out, task| {
                for component in 0..2 {
                    let lines =
                        fourier.gather_rows(winds, component, block.clone(), &mut task.lines);
                    for ((row, line), kept) in block
                        .clone()
                        .zip(lines)
                        .zip(out.chunks_exact_mut(x.kept()).skip(component).step_by(2))
                    {
                        x.inverse.process_with_scratch(line, &mut task.scratch);
                        for (wind, (upper, lower)) in
                            line.iter_mut().zip(both_levels(q.view(), row))
                        {
                            *wind = Complex64::new(wind.re * upper, wind.im * lower);
                        }
                        x.forward.process_with_scratch(line, &mut task.scratch);
                        x.truncate(line, kept);
                    }
                }
            },
        );
    }
}

impl Discretization for Periodic {
    fn tendency(
        &mut self,
        rates: Rates,
        q: &Array3<f64>,
        tendency: &mut Array3<f64>,
    ) -> Result<(), ModelError> {
        self.analyse(q);
        self.form_fluxes(q);
        let Self {
            coefficients,
            inverse,
            fourier,
            tasks,
            spectrum,
            by_row: fluxes,
            by_wave: result,
        } = self;
        let (x, y, inverse, shape) = (&fourier.x, &fourier.y, *inverse, fourier.by_wave(1));
        let advection = if rates.advection { 1.0 } else { 0.0 };
        let [winds, gradients] = [coefficients.winds, coefficients.pv_gradients]
            .map(|pair| pair.map(|value| advection * value));
        let flux_scale = advection / (x.len * y.len) as f64;
        // Whatever a forcing puts into the dropped waves decays like the last wave that is kept.
        let last_damping =
            rates.hyperviscosity * x.wavenumbers[x.highest].max(y.wavenumbers[y.highest]).powi(4);

        for_each_block(
            result.reshaped(shape),
            tasks,
            #[inline(always)]
            |block, out, task| {
                let zonal_fluxes = fourier.gather_columns(fluxes, 0, block.clone(), out);
                let meridional_fluxes =
                    fourier.gather_columns(fluxes, 1, block.clone(), &mut task.lines);
                for ((zonal, first), second) in block.zip(zonal_fluxes).zip(meridional_fluxes) {
                    y.forward.process_with_scratch(first, &mut task.scratch);
                    y.forward.process_with_scratch(second, &mut task.scratch);
                    update_waves(
                        fourier,
                        spectrum,
                        zonal,
                        [first, second],
                        #[inline(always)]
                        move |wave, [uq, vq]| {
                            let (q, psi, total) =
                                (wave.levels, wave.inverted(inverse), wave.wavenumber_squared());
                            let basic_flux = packed([
                                q[0] * winds[0] + psi[0] * gradients[0],
                                q[1] * winds[1] + psi[1] * gradients[1],
                            ]);
                            let outflow = (uq * flux_scale + basic_flux) * wave.k
                                + vq * (flux_scale * wave.l);
                            let damping = last_damping - rates.hyperviscosity * total * total;
                            [
                                times_i(psi[1] * (rates.drag * total) - outflow)
                                    + packed(q) * damping,
                                vq,
                            ]
                        },
                    );
                    y.inverse.process_with_scratch(first, &mut task.scratch);
                }
            },
        );
        fourier.synthesize_rows(result, (-last_damping, q), tendency, tasks);
        Ok(())
    }

    fn streamfunction(&mut self, q: &Array3<f64>) -> Result<Array3<f64>, ModelError> {
        let inverse = self.inverse;
        Ok(self.map_waves(q, |wave| wave.inverted(inverse)))
    }

    fn laplacian(&mut self, psi: &Array3<f64>) -> Result<Array3<f64>, ModelError> {
        Ok(self.map_waves(psi, |wave| wave.levels.map(|psi| psi * -wave.wavenumber_squared())))
    }

    fn wind(&mut self, psi: &Array3<f64>) -> Result<[Array3<f64>; 2], ModelError> {
        let u = self.map_waves(psi, |wave| wave.levels.map(|psi| times_i(psi) * -wave.l));
        Ok([u, self.map_waves(psi, |wave| wave.levels.map(|psi| times_i(psi) * wave.k))])
    }

    fn cross_advection(&mut self, psi: &Array3<f64>) -> Result<Array2<f64>, ModelError> {
        let [u, v] = self.wind(psi)?;
        let ([u1, u3], [v1, v3], [mean1, mean3]) =
            (levels(&u), levels(&v), self.coefficients.winds);
        let advection = (&u3 + mean3) * v1 - (&u1 + mean1) * v3;
        Ok(self.resolved_layer(&advection))
    }

    fn resolved_part(&mut self, field: Array3<f64>) -> Array3<f64> {
        self.map_waves(&field, |wave| wave.levels)
    }
}
