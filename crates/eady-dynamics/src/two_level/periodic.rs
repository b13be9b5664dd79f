//! The doubly periodic two-level model, by the spectral transform method.

use eady_compute::{LANES, Lanes, with_simd};
use eady_grid::Grid;
use eady_spectral::internal::Point;
use ndarray::{Array2, Array3};
use num_complex::Complex64;

use super::discretization::{Coefficients, Discretization, levels};
use super::fourier::{Column, FIELDS, Fourier, Workspace};
use crate::ModelError;
use crate::quasi_geostrophic::Rates;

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
    levels: Levels,
}

impl Wave {
    #[inline(always)]
    fn wavenumber_squared(&self) -> f64 {
        self.k * self.k + self.l * self.l
    }

    /// Treats the wave as potential vorticity, and returns its streamfunction.
    #[inline(always)]
    fn inverted(&self, Inverse { mass_fractions, coupling }: Inverse) -> Levels {
        let [upper, lower] = self.levels;
        let total = self.wavenumber_squared();
        // One division serves both modes. The mean of the barotropic one is left at zero.
        let is_wave = f64::from(u8::from(total > 0.0));
        let barotropic = total + (1.0 - is_wave) * coupling;
        let inverse = -1.0 / (barotropic * (total + coupling));
        let mean = (upper * mass_fractions[0] + lower * mass_fractions[1])
            * (is_wave * inverse * (total + coupling));
        let thickness = (upper - lower) * (inverse * barotropic);
        [mean + thickness * mass_fractions[1], mean - thickness * mass_fractions[0]]
    }
}

/// The fraction of the mass in each layer, and `F₁ + F₃`.
#[derive(Debug, Clone, Copy)]
struct Inverse {
    mass_fractions: [f64; 2],
    coupling: f64,
}

#[inline(always)]
fn times_i(z: Complex64) -> Complex64 {
    Complex64::new(-z.im, z.re)
}

/// Both levels of a wave.
type Levels = [Complex64; 2];

/// Replaces the first `M` of the fields after field 0 by `formula(wave of field 0, their own waves)`, and transforms them back
/// along `y`.
#[inline(always)]
fn update_waves<const M: usize>(
    fourier: &Fourier,
    k: Lanes,
    [source, mut others @ ..]: [Column<'_>; FIELDS],
    formula: impl Fn(Wave, [Levels; 2]) -> [Levels; M],
) {
    with_simd!(fourier.isa, |_s| {
        for (place, &l) in fourier.y.wavenumbers.iter().enumerate() {
            let mut results = [[Point::default(); 2]; M];
            if let Some(l) = l {
                let [own, first, second] = [
                    [source[0][place], source[1][place]],
                    [others[0][0][place], others[0][1][place]],
                    [others[1][0][place], others[1][1][place]],
                ];
                for lane in 0..LANES {
                    let wave = Wave { k: k[lane], l, levels: in_lane(&own, lane) };
                    let new = formula(wave, [in_lane(&first, lane), in_lane(&second, lane)]);
                    for (result, new) in
                        results.as_flattened_mut().iter_mut().zip(new.as_flattened())
                    {
                        (result[0][lane], result[1][lane]) = (new.re, new.im);
                    }
                }
            }
            for ([upper, lower], result) in others.iter_mut().zip(results) {
                [upper[place], lower[place]] = result;
            }
        }
    });
    others[..M].as_flattened_mut().iter_mut().for_each(|level| fourier.y.fft.synthesize(level));
}

#[inline(always)]
fn in_lane([upper, lower]: &[Point; 2], lane: usize) -> Levels {
    [Complex64::new(upper[0][lane], upper[1][lane]), Complex64::new(lower[0][lane], lower[1][lane])]
}

fn analyse_columns(fourier: &Fourier, fields: &mut [Column<'_>]) {
    fields.as_flattened_mut().iter_mut().for_each(|level| fourier.y.fft.analyse(level));
}

impl Periodic {
    pub fn new(grid: &Grid, coefficients: Coefficients) -> Self {
        let fourier = Fourier::new(grid);
        let inverse = Inverse {
            mass_fractions: coefficients.mass_fractions(),
            coupling: coefficients.coupling.iter().sum(),
        };
        Self { coefficients, inverse, work: fourier.workspace(), fourier }
    }

    /// Returns the field that results from applying `formula` to each wave of `field`.
    fn map_waves(
        &mut self,
        field: &Array3<f64>,
        formula: &(dyn Fn(Wave) -> Levels + Sync),
    ) -> Array3<f64> {
        let Self { fourier, work, .. } = self;
        let field = field.as_standard_layout();
        fourier.analyse_rows(&field, work);
        fourier.for_each_column(work, &|k, mut fields| {
            analyse_columns(fourier, &mut fields[..1]);
            update_waves(fourier, k, fields, |wave, _| [formula(wave)]);
        });
        let mut mapped = Array3::zeros(field.raw_dim());
        fourier.synthesize_rows(work, (0.0, &field), &mut mapped);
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
        let Self { coefficients, inverse, fourier, work } = self;
        let q = q.as_standard_layout();
        let fourier = &*fourier;
        let inverse = *inverse;

        // Compute the winds u and v from q, and then the fluxes u q and v q.
        fourier.analyse_rows(&q, work);
        fourier.for_each_column(work, &|k, mut fields| {
            analyse_columns(fourier, &mut fields[..1]);
            update_waves(
                fourier,
                k,
                fields,
                #[inline(always)]
                move |wave, _| {
                    let [upper, lower] = wave.inverted(inverse);
                    let (upper, lower) = (times_i(upper), times_i(lower));
                    [[upper * -wave.l, lower * -wave.l], [upper * wave.k, lower * wave.k]]
                },
            );
        });
        fourier.for_each_strip(work, &|strip, [flux, carried]| {
            strip.read(&q, carried);
            for component in [1, 2] {
                strip.synthesize(component, flux);
                let winds = flux.as_flattened_mut().as_flattened_mut();
                let q = carried.as_flattened().as_flattened();
                with_simd!(fourier.isa, |_s| winds
                    .iter_mut()
                    .zip(q)
                    .for_each(|(wind, q)| *wind *= q));
                strip.analyse(flux, component);
            }
        });

        let advection = if rates.advection { 1.0 } else { 0.0 };
        let [winds, gradients] = [coefficients.winds, coefficients.pv_gradients];
        // Whatever a forcing puts into the dropped waves decays like the last wave that is kept.
        let last_damping = rates.hyperviscosity
            * fourier.x.highest_wavenumber().max(fourier.y.highest_wavenumber()).powi(4);
        fourier.for_each_column(work, &|k, mut fields| {
            analyse_columns(fourier, &mut fields[1..]);
            update_waves(
                fourier,
                k,
                fields,
                #[inline(always)]
                move |wave, [uq, vq]| {
                    let q = wave.levels;
                    let psi = wave.inverted(inverse);
                    let total = wave.wavenumber_squared();
                    let damping = last_damping - rates.hyperviscosity * total * total;
                    let rate = |n: usize| {
                        let eastward = uq[n] + q[n] * winds[n] + psi[n] * gradients[n];
                        q[n] * damping - times_i(eastward * wave.k + vq[n] * wave.l) * advection
                    };
                    [[rate(0), rate(1) + psi[1] * (rates.drag * total)]]
                },
            );
        });
        fourier.synthesize_rows(work, (-last_damping, &q), tendency);
        Ok(())
    }

    fn streamfunction(&mut self, q: &Array3<f64>) -> Result<Array3<f64>, ModelError> {
        let inverse = self.inverse;
        Ok(self.map_waves(q, &|wave| wave.inverted(inverse)))
    }

    fn laplacian(&mut self, psi: &Array3<f64>) -> Result<Array3<f64>, ModelError> {
        Ok(self.map_waves(psi, &|wave| wave.levels.map(|psi| psi * -wave.wavenumber_squared())))
    }

    fn wind(&mut self, psi: &Array3<f64>) -> Result<[Array3<f64>; 2], ModelError> {
        let u = self.map_waves(psi, &|wave| wave.levels.map(|psi| times_i(psi) * -wave.l));
        Ok([u, self.map_waves(psi, &|wave| wave.levels.map(|psi| times_i(psi) * wave.k))])
    }

    fn cross_advection(&mut self, psi: &Array3<f64>) -> Result<Array2<f64>, ModelError> {
        let [u, v] = self.wind(psi)?;
        let [u1, u3] = levels(&u);
        let [v1, v3] = levels(&v);
        let [mean1, mean3] = self.coefficients.winds;
        let advection = (&u3 + mean3) * v1 - (&u1 + mean1) * v3;
        Ok(self.resolved_layer(&advection))
    }

    fn resolved_part(&mut self, field: Array3<f64>) -> Array3<f64> {
        self.map_waves(&field, &|wave| wave.levels)
    }
}
