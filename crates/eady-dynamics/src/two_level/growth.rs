//! Following one wave through the baroclinic life cycle: its growth, and its breaking.

use std::f64::consts::{PI, TAU};

use ndarray::{Array3, Zip, s};
use num_complex::Complex64;

use super::TwoLevel;
use super::discretization::levels;
use crate::ModelError;
use crate::linear::two_level_phase_speeds;

/// After this many e-folding times, the decaying twin of a growing mode has shrunk by `e⁻⁶` relative to it.
const SETTLING: f64 = 3.0;

/// Waves count as linear while their meridional wind is below this fraction of the shear.
const LINEAR_WIND: f64 = 0.03;

/// A wave that fits the domain of a model.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct Wave {
    /// The number of wavelengths round the domain in `x`.
    pub zonal_count: usize,
    /// The zonal and the meridional wavenumber `[k, l]`, in m⁻¹.
    pub wavenumbers: [f64; 2],
    /// The growth rate `k Im c` that [linear theory](two_level_phase_speeds) gives without damping, in s⁻¹.
    pub growth_rate: f64,
    shear: f64,
}

/// What [`Wave::measured_growth_rate`] needs to know of one state.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct GrowthSample {
    /// The model time, in s.
    pub time: f64,
    /// The amplitude of the wave in the vertical mean of `ψ`, in m² s⁻¹.
    pub amplitude: f64,
    /// The largest `|v|` of all waves together, in m s⁻¹.
    pub largest_wind: f64,
}

impl GrowthSample {
    /// Creates a sample from the values of its three fields.
    pub fn new(time: f64, amplitude: f64, largest_wind: f64) -> Self {
        Self { time, amplitude, largest_wind }
    }
}

impl Wave {
    /// Measures the growth rate, in s⁻¹, as the slope of a least-squares line through the logarithm of the amplitude.
    ///
    /// The fit uses the samples after the mode has emerged from the noise and before the flow becomes nonlinear. The
    /// result is `None` if those samples span less than one e-folding time.
    pub fn measured_growth_rate(&self, samples: &[GrowthSample]) -> Option<f64> {
        let linear =
            samples.iter().take_while(|sample| sample.largest_wind < LINEAR_WIND * self.shear);
        let settled = linear
            .filter(|sample| sample.time * self.growth_rate >= SETTLING && sample.amplitude > 0.0);
        let points: Vec<[f64; 2]> =
            settled.map(|sample| [sample.time, sample.amplitude.ln()]).collect();
        if (points.last()?[0] - points[0][0]) * self.growth_rate < 1.0 {
            return None;
        }
        Some(eady_grid::internal::slope(&points))
    }
}

impl TwoLevel {
    /// Finds the fastest-growing wave that fits the domain.
    ///
    /// The result is `None` if all waves are stable, or if the layers differ in depth, which the theory does not cover.
    pub fn most_unstable_wave(&self) -> Option<Wave> {
        let [upper, lower] = self.coefficients.coupling;
        let winds = self.coefficients.winds;
        let [_, beta] = self.grid.beta_plane().filter(|_| upper == lower)?;
        let (x, y) = (self.grid.x(), self.grid.y());
        let (first, unit) =
            if y.is_periodic() { (0, TAU / y.length()) } else { (1, PI / y.length()) };
        let counts = (1..=(x.len() - 1) / 3).flat_map(|zonal| {
            (first..=(y.len() - 1) / 3).map(move |meridional| (zonal, meridional))
        });
        let waves = counts.map(|(zonal_count, meridional)| {
            let wavenumbers = [TAU * zonal_count as f64 / x.length(), unit * meridional as f64];
            let [speed, _] = two_level_phase_speeds(wavenumbers, winds, beta, upper);
            Wave {
                zonal_count,
                wavenumbers,
                growth_rate: wavenumbers[0] * speed.im,
                shear: (winds[0] - winds[1]).abs(),
            }
        });
        waves
            .filter(|wave| wave.growth_rate > 0.0)
            .max_by(|a, b| a.growth_rate.total_cmp(&b.growth_rate))
    }

    /// Measures the amplitude of `wave` in the state `q`, which the model reached at `time`.
    ///
    /// # Errors
    ///
    /// Fails if `q` does not have the shape of the model's state, or holds a value that is not finite.
    pub fn growth_sample(
        &mut self,
        wave: &Wave,
        time: f64,
        q: &Array3<f64>,
    ) -> Result<GrowthSample, ModelError> {
        let psi = self.invert(q)?;
        let mass_fractions = self.coefficients.mass_fractions();
        let [k, l] = wave.wavenumbers;
        let (x, y) = (self.grid.x(), self.grid.y());
        let zonal: Vec<Complex64> = x.points().iter().map(|x| Complex64::cis(-k * x)).collect();
        let shape = |distance: f64| {
            if y.is_periodic() {
                Complex64::cis(-l * distance)
            } else {
                (l * distance).sin().into()
            }
        };
        let meridional: Vec<Complex64> =
            y.points().iter().map(|point| shape(point - y.points()[0])).collect();
        let projection: Complex64 = psi
            .indexed_iter()
            .map(|((level, j, i), psi)| zonal[i] * meridional[j] * (mass_fractions[level] * psi))
            .sum();
        let norm = 0.5 * x.len() as f64 * meridional.iter().map(Complex64::norm_sqr).sum::<f64>();
        let [_, v] = self.scheme.get().wind(&psi)?;
        Ok(GrowthSample {
            time,
            amplitude: projection.norm() / norm,
            largest_wind: v.fold(0.0, |max, v| v.abs().max(max)),
        })
    }

    /// Computes the fraction of the domain, from 0 to 1, in which waves have reversed the meridional gradient of
    /// potential vorticity.
    ///
    /// It examines the level whose basic gradient is the stronger. Waves that overturn the contours in this way are
    /// breaking.
    ///
    /// ```
    /// # use eady_dynamics::two_level::TwoLevel;
    /// let grid = eady_grid::Grid::channel([16, 9], [4e6, 3e6])?.with_beta_plane(1e-4, 1.6e-11)?;
    /// let mut model = TwoLevel::builder(&grid).build()?;
    /// let [weak, strong] = [model.noise(1e-7, 1)?, model.noise(1e-3, 1)?];
    /// assert!(model.overturned_fraction(&weak)? == 0.0 && model.overturned_fraction(&strong)? > 0.4);
    /// # Ok::<(), eady_dynamics::ModelError>(())
    /// ```
    ///
    /// # Errors
    ///
    /// Fails if `q` does not have the shape of the model's state.
    #[doc(alias = "wave breaking")]
    pub fn overturned_fraction(&self, q: &Array3<f64>) -> Result<f64, ModelError> {
        let gradients = self.coefficients.pv_gradients;
        let level = usize::from(gradients[1].abs() > gradients[0].abs());
        let pv = self.potential_vorticity(q)?.into_values();
        let pv = levels(&pv)[level];
        let (south, north) = (pv.slice(s![..-1, ..]), pv.slice(s![1.., ..]));
        let reversed = Zip::from(south).and(north).fold(0, |count, south, north| {
            count + usize::from((north - south) * gradients[level] < 0.0)
        });
        Ok(reversed as f64 / south.len() as f64)
    }
}
