//! The doubly periodic two-level model, by the spectral transform method.

use eady_grid::Grid;
use ndarray::{Array2, Array3};
use num_complex::Complex64;

use super::fourier::{ColumnPair, Direction, Fourier, Workspace, both_levels};
use super::{Coefficients, Discretization, Rates, levels};
use crate::ModelError;

#[derive(Debug, Clone)]
pub(super) struct Periodic {
    coefficients: Coefficients,
    inverse: Inverse,
    fourier: Fourier,
    work: Workspace,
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

/// Transforms the first field of both columns along `y`, into their store.
#[inline(always)]
fn store_spectrum(y: &Direction, pair: &mut ColumnPair<'_>) {
    for ([column, _], stored) in pair.columns.iter_mut().zip(&mut pair.stored) {
        y.forward.process_with_scratch(column, pair.scratch);
        for kept in [0..y.dropped().start, y.dropped().end..y.len] {
            stored[kept.clone()].copy_from_slice(&column[kept]);
        }
    }
}

/// Replaces the two fields of each kept wave by `formula(stored wave, fields)`, and those of the
/// others by zero. Then transforms the first `count` fields back along `y`.
#[inline(always)]
fn update_waves(
    y: &Direction,
    pair: ColumnPair<'_>,
    count: usize,
    formula: impl Fn(Wave, [Complex64; 2]) -> [Complex64; 2],
) {
    let dropped = y.dropped();
    for (side, [first, second]) in pair.columns.into_iter().enumerate() {
        let (k, this, opposite) =
            ([pair.k, -pair.k][side], &*pair.stored[side], &*pair.stored[1 - side]);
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
        for column in [first, second].into_iter().take(count) {
            column[dropped.clone()].fill(Complex64::ZERO);
            y.inverse.process_with_scratch(column, pair.scratch);
        }
    }
}

impl Periodic {
    pub fn new(grid: &Grid, coefficients: Coefficients) -> Self {
        let fourier = Fourier::new(grid);
        let inverse =
            Inverse { shares: coefficients.shares(), coupling: coefficients.coupling.iter().sum() };
        Self { coefficients, inverse, work: fourier.workspace(), fourier }
    }

    /// The field whose waves are `formula` of those of `field`.
    fn map_waves(
        &mut self,
        field: &Array3<f64>,
        formula: impl Fn(Wave) -> [Complex64; 2] + Sync,
    ) -> Array3<f64> {
        let (Self { fourier, work, .. }, field) = (self, field.as_standard_layout());
        fourier.analyse_rows(field.view(), work);
        fourier.for_each_column_pair(work, [1, 1], |mut pair| {
            store_spectrum(&fourier.y, &mut pair);
            update_waves(&fourier.y, pair, 1, |wave, _| [packed(formula(wave)); 2]);
        });
        let mut mapped = Array3::zeros(field.raw_dim());
        fourier.synthesize_rows(work, (0.0, field.view()), &mut mapped);
        mapped
    }
}

impl Discretization for Periodic {
    fn tendency(
        &mut self,
        rates: Rates,
        q: &Array3<f64>,
        tendency: &mut Array3<f64>,
    ) -> Result<(), ModelError> {
        let (Self { coefficients, inverse, fourier, work }, q) = (self, q.as_standard_layout());
        let (x, y, inverse) = (&fourier.x, &fourier.y, *inverse);

        // From q to the winds u and v, and from those to the fluxes u q and v q.
        fourier.analyse_rows(q.view(), work);
        fourier.for_each_column_pair(
            work,
            [1, 2],
            #[inline(always)]
            |mut pair| {
                store_spectrum(y, &mut pair);
                update_waves(
                    y,
                    pair,
                    2,
                    #[inline(always)]
                    move |wave, _| {
                        let slope = times_i(packed(wave.inverted(inverse)));
                        [slope * -wave.l, slope * wave.k]
                    },
                );
            },
        );
        fourier.for_each_row(
            work,
            #[inline(always)]
            |row, components, line, scratch| {
                for waves in components {
                    x.synthesize(waves, line, scratch);
                    for (wind, (upper, lower)) in line.iter_mut().zip(both_levels(q.view(), row)) {
                        *wind = Complex64::new(wind.re * upper, wind.im * lower);
                    }
                    x.analyse(line, waves, scratch);
                }
            },
        );

        let advection = if rates.advection { 1.0 } else { 0.0 };
        let [winds, gradients] = [coefficients.winds, coefficients.pv_gradients]
            .map(|pair| pair.map(|value| advection * value));
        let flux_scale = advection / (x.len * y.len) as f64;
        // Whatever a forcing puts into the dropped waves decays like the last wave that is kept.
        let last_damping =
            rates.hyperviscosity * x.wavenumbers[x.highest].max(y.wavenumbers[y.highest]).powi(4);
        fourier.for_each_column_pair(
            work,
            [2, 1],
            #[inline(always)]
            |mut pair| {
                pair.columns
                    .as_flattened_mut()
                    .iter_mut()
                    .for_each(|flux| y.forward.process_with_scratch(flux, pair.scratch));
                update_waves(
                    y,
                    pair,
                    1,
                    #[inline(always)]
                    move |wave, [uq, vq]| {
                        let (q, psi, total) =
                            (wave.levels, wave.inverted(inverse), wave.wavenumber_squared());
                        let basic_flux = packed([
                            q[0] * winds[0] + psi[0] * gradients[0],
                            q[1] * winds[1] + psi[1] * gradients[1],
                        ]);
                        let outflow =
                            (uq * flux_scale + basic_flux) * wave.k + vq * (flux_scale * wave.l);
                        let damping = last_damping - rates.hyperviscosity * total * total;
                        [times_i(psi[1] * (rates.drag * total) - outflow) + packed(q) * damping, vq]
                    },
                );
            },
        );
        fourier.synthesize_rows(work, (-last_damping, q.view()), tendency);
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
