//! The doubly periodic two-level model, by the spectral transform method.

use eady_grid::Grid;
use ndarray::{Array2, Array3};
use num_complex::Complex64;

use super::fourier::{Fourier, Task, flat, for_each_block, line};
use super::{Coefficients, Discretization, Rates, levels};
use crate::ModelError;

#[derive(Debug, Clone)]
pub(super) struct Periodic {
    coefficients: Coefficients,
    fourier: Fourier,
    tasks: Vec<Task>,
    rows: Array3<Complex64>,
    spectrum: Array3<Complex64>,
    /// `u` and `v`, transformed along `x`.
    winds: Array3<Complex64>,
    /// `u q` and `v q`, transformed along `x`.
    fluxes: Array3<Complex64>,
    /// A result, transformed along `x`.
    result: Array3<Complex64>,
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
    fn inverted(&self, coefficients: &Coefficients) -> [Complex64; 2] {
        let ([upper, lower], shares, total) =
            (self.levels, coefficients.shares(), self.wavenumber_squared());
        let mean =
            (upper * shares[0] + lower * shares[1]) * if total > 0.0 { -1.0 / total } else { 0.0 };
        let thickness = (upper - lower)
            * (-1.0 / (total + coefficients.coupling[0] + coefficients.coupling[1]));
        [mean + thickness * shares[1], mean - thickness * shares[0]]
    }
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

/// Calls `visit(index along y, wave)` for each kept wave of a spectrum with one zonal wavenumber.
#[inline(always)]
fn for_each_wave(
    fourier: &Fourier,
    spectrum: &Array3<Complex64>,
    zonal: usize,
    mut visit: impl FnMut(usize, Wave),
) {
    let (x, y) = (&fourier.x, &fourier.y);
    let [this, opposite] = [zonal, (x.kept() - zonal) % x.kept()]
        .map(|zonal| &flat(spectrum)[zonal * spectrum.dim().2..][..y.len]);
    let (k, wavenumbers) = (x.wavenumbers[x.index_of(zonal)], &y.wavenumbers[..y.len]);
    // The waves of a real field at opposite wavenumbers are conjugates, which parts the levels.
    let wave = |index: usize, mirror: Complex64| {
        let (sum, difference) = (this[index] + mirror.conj(), mirror.conj() - this[index]);
        Wave { k, l: wavenumbers[index], levels: [sum * 0.5, times_i(difference) * 0.5] }
    };
    visit(0, wave(0, opposite[0]));
    for range in [1..y.dropped().start, y.dropped().end..y.len] {
        for index in range {
            visit(index, wave(index, opposite[y.len - index]));
        }
    }
}

impl Periodic {
    pub fn new(grid: &Grid, coefficients: Coefficients) -> Self {
        let fourier = Fourier::new(grid);
        let (rows, fluxes) = (fourier.by_row(1), fourier.by_row(2));
        let (spectrum, winds, result) =
            (fourier.by_wave(1), fourier.by_wave(2), fourier.by_wave(1));
        Self { coefficients, fourier, tasks: Vec::new(), rows, spectrum, winds, fluxes, result }
    }

    fn analyse(&mut self, field: &Array3<f64>) {
        self.fourier.prepare(&mut self.tasks);
        self.fourier.analyse(field, &mut self.rows, &mut self.spectrum, &mut self.tasks);
    }

    /// The field whose waves are `formula` of those of `field`.
    fn map_waves(
        &mut self,
        field: &Array3<f64>,
        formula: impl Fn(Wave) -> [Complex64; 2] + Sync,
    ) -> Array3<f64> {
        self.analyse(field);
        let Self { fourier, tasks, spectrum, result, .. } = self;
        for_each_block(result.view_mut(), 0, tasks, |first, mut out, task| {
            for n in 0..out.dim().0 {
                let column = &mut line(&mut out, n, 0)[..fourier.y.len];
                column.fill(Complex64::ZERO);
                for_each_wave(fourier, spectrum, first + n, |index, wave| {
                    column[index] = packed(formula(wave))
                });
                fourier.y.inverse.process_with_scratch(column, &mut task.scratch);
            }
        });
        let mut mapped = Array3::zeros(field.raw_dim());
        fourier.synthesize_rows(result, (0.0, field), &mut mapped, tasks);
        mapped
    }

    /// From the spectrum of `q`, the fluxes `u q` and `v q` of the departures.
    fn form_fluxes(&mut self, q: &Array3<f64>) {
        let Self { coefficients, fourier, tasks, spectrum, winds, fluxes, .. } = self;
        let (x, y, coefficients) = (&fourier.x, &fourier.y, *coefficients);
        for_each_block(
            winds.view_mut(),
            0,
            tasks,
            #[inline(always)]
            |first, mut out, task| {
                for (n, mut pair) in out.outer_iter_mut().enumerate() {
                    let (u, v) = pair
                        .as_slice_mut()
                        .expect("the layout is standard")
                        .split_at_mut(spectrum.dim().2);
                    let (u, v) = (&mut u[..y.len], &mut v[..y.len]);
                    for_each_wave(
                        fourier,
                        spectrum,
                        first + n,
                        #[inline(always)]
                        |index, wave| {
                            let slope = times_i(packed(wave.inverted(&coefficients)));
                            (u[index], v[index]) = (slope * -wave.l, slope * wave.k);
                        },
                    );
                    for wind in [u, v] {
                        wind[y.dropped()].fill(Complex64::ZERO);
                        y.inverse.process_with_scratch(wind, &mut task.scratch);
                    }
                }
            },
        );
        let q = q.as_standard_layout();
        let (upper, lower) = flat(&q).split_at(x.len * y.len);
        for_each_block(
            fluxes.view_mut(),
            0,
            tasks,
            #[inline(always)]
            |first, mut out, task| {
                for component in 0..2 {
                    let rows = fourier.gather_rows(
                        winds,
                        component,
                        first,
                        out.dim().0,
                        &mut task.lines[0],
                    );
                    x.inverse.process_with_scratch(rows, &mut task.scratch);
                    for ((wind, upper), lower) in
                        rows.iter_mut().zip(&upper[first * x.len..]).zip(&lower[first * x.len..])
                    {
                        *wind = Complex64::new(wind.re * upper, wind.im * lower);
                    }
                    x.forward.process_with_scratch(rows, &mut task.scratch);
                    rows.chunks(x.len)
                        .enumerate()
                        .for_each(|(n, full)| x.truncate(full, line(&mut out, n, component)));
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
        let Self { coefficients, fourier, tasks, spectrum, fluxes, result, .. } = self;
        let (x, y, coefficients) = (&fourier.x, &fourier.y, *coefficients);
        let advection = if rates.advection { 1.0 } else { 0.0 };
        let flux_scale = advection / (x.len * y.len) as f64;
        // Whatever a forcing puts into the dropped waves decays like the last wave that is kept.
        let last_damping =
            rates.hyperviscosity * x.wavenumbers[x.highest].max(y.wavenumbers[y.highest]).powi(4);

        for_each_block(
            result.view_mut(),
            0,
            tasks,
            #[inline(always)]
            |first, mut out, task| {
                let [zonal, meridional] = &mut task.lines;
                let zonal = fourier.gather_columns(fluxes, 0, first, out.dim().0, zonal);
                let meridional = fourier.gather_columns(fluxes, 1, first, out.dim().0, meridional);
                y.forward.process_with_scratch(zonal, &mut task.scratch);
                y.forward.process_with_scratch(meridional, &mut task.scratch);
                for (n, (uq, vq)) in zonal.chunks(y.len).zip(meridional.chunks(y.len)).enumerate() {
                    let column = &mut line(&mut out, n, 0)[..y.len];
                    for_each_wave(
                        fourier,
                        spectrum,
                        first + n,
                        #[inline(always)]
                        |index, wave| {
                            let (q, psi, total) = (
                                wave.levels,
                                wave.inverted(&coefficients),
                                wave.wavenumber_squared(),
                            );
                            let basic_flux = packed([0, 1].map(|n| {
                                q[n] * coefficients.winds[n] + psi[n] * coefficients.pv_gradients[n]
                            }));
                            let outflow = (uq[index] * wave.k + vq[index] * wave.l) * flux_scale
                                + basic_flux * (advection * wave.k);
                            let drag = times_i(psi[1]) * (rates.drag * total);
                            column[index] = drag - times_i(outflow)
                                + packed(q) * (last_damping - rates.hyperviscosity * total * total);
                        },
                    );
                    column[y.dropped()].fill(Complex64::ZERO);
                    y.inverse.process_with_scratch(column, &mut task.scratch);
                }
            },
        );
        fourier.synthesize_rows(result, (-last_damping, q), tendency, tasks);
        Ok(())
    }

    fn streamfunction(&mut self, q: &Array3<f64>) -> Result<Array3<f64>, ModelError> {
        let coefficients = self.coefficients;
        Ok(self.map_waves(q, |wave| wave.inverted(&coefficients)))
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
        let twice = advection
            .broadcast(psi.raw_dim())
            .expect("a layer has the shape of a level")
            .to_owned();
        Ok(self.resolved_part(twice).index_axis_move(ndarray::Axis(0), 0))
    }

    fn resolved_part(&mut self, field: Array3<f64>) -> Array3<f64> {
        self.map_waves(&field, |wave| wave.levels)
    }
}
