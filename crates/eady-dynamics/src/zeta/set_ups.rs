//! The flows and the mountains of Orlanski and Gross (1994). Lengths are in m.

use std::f64::consts::{FRAC_PI_2, PI, TAU};

use eady_grid::internal::{finite, non_negative, positive};
use eady_grid::{Axis, Grid, OwnedField, Surface};
use ndarray::Ix2;
use num_complex::Complex64;

use super::ZetaBuilder;
use crate::ModelError;
use crate::linear::Eady;

/// A Gaussian ridge that runs along `x`, with a level crest of length `L_m` and Gaussian ends.
///
/// ```math
/// h = h_0 \exp \left( −\frac{(y − y_0)^2 + \max(0, |x − x_0| − L_m/2)^2}{L^2} \right)
/// ```
///
/// Further than `4 L` from the crest, where this formula gives a ten-millionth of `h₀`, the ground is flat.
///
/// ```
/// let ridge = eady_dynamics::zeta::Ridge::new(1500.0, [0.0, 0.0], 300e3)?.with_plateau(2000e3)?;
/// assert_eq!(ridge.height(1000e3, 0.0), 1500.0);
/// assert!((ridge.height(-1300e3, 0.0) - 1500.0 / std::f64::consts::E).abs() < 1e-9);
/// # Ok::<(), eady_dynamics::ModelError>(())
/// ```
#[doc(alias = "mountain", alias = "orography", alias = "topography")]
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Ridge {
    height: f64,
    centre: [f64; 2],
    half_width: f64,
    plateau: f64,
}

impl Ridge {
    /// Creates an infinitely long ridge from its height `h₀`, its centre `[x₀, y₀]` and its half-width `L`, all in m.
    ///
    /// # Errors
    ///
    /// Fails if an argument is not finite, if the height is negative, or if the half-width is not positive.
    pub fn new(height: f64, centre: [f64; 2], half_width: f64) -> Result<Self, ModelError> {
        finite("the centre of the ridge", centre[0] + centre[1])?;
        Ok(Self {
            height: non_negative("the height of the ridge", height)?,
            centre,
            half_width: positive("the half-width of the ridge", half_width)?,
            plateau: f64::INFINITY,
        })
    }

    /// Sets the length `L_m` of the level crest, in m. A length of zero gives a round mountain.
    ///
    /// # Errors
    ///
    /// Fails if the length is negative or not finite.
    pub fn with_plateau(self, length: f64) -> Result<Self, ModelError> {
        Ok(Self { plateau: non_negative("the length of the plateau", length)?, ..self })
    }

    /// Returns the height `h`, in m, at a position on a plane.
    pub fn height(&self, x: f64, y: f64) -> f64 {
        let along = ((x - self.centre[0]).abs() - 0.5 * self.plateau).max(0.0);
        self.at_distance(along.hypot(y - self.centre[1]))
    }

    /// Samples the height `h` on a grid, in m. The ridge continues across periodic seams.
    ///
    /// On a sphere, the centre is a longitude and a latitude in radians. The crest follows that parallel, and the
    /// distance from the crest is measured along a great circle. If the centre lies beyond a pole, every value is
    /// missing.
    ///
    /// ```
    /// # use eady_dynamics::zeta::Ridge; use eady_grid::Grid;
    /// let grid = Grid::lat_lon(&[0.0, 30.0], &[0.0, 90.0, 180.0, 270.0])?;
    /// let quarter = grid.planet().radius() * std::f64::consts::FRAC_PI_2;
    /// let mountain = Ridge::new(2000.0, [0.0, 0.0], quarter)?.with_plateau(0.0)?.on(&grid);
    /// assert!((mountain[[0, 3]] - 2000.0 / std::f64::consts::E).abs() < 1e-9);
    /// # Ok::<(), eady_dynamics::ModelError>(())
    /// ```
    pub fn on(&self, grid: &Grid) -> OwnedField<f64, Ix2> {
        if grid.surface() == Surface::Sphere {
            let radius = grid.planet().radius();
            return grid.sample(|longitude, latitude| self.on_sphere(radius, longitude, latitude));
        }
        let nearest = |axis: &Axis, point: f64, centre: f64| match axis.is_periodic() {
            true => point - axis.length() * ((point - centre) / axis.length()).round(),
            false => point,
        };
        grid.sample(|x, y| {
            self.height(nearest(grid.x(), x, self.centre[0]), nearest(grid.y(), y, self.centre[1]))
        })
    }

    fn on_sphere(&self, radius: f64, longitude: f64, latitude: f64) -> f64 {
        let [middle, crest] = self.centre;
        if crest.abs() > FRAC_PI_2 {
            return f64::NAN;
        }
        let east = (longitude - middle + PI).rem_euclid(TAU) - PI;
        let beyond_end = (east.abs() - 0.5 * self.plateau / (radius * crest.cos())).max(0.0);
        let haversine = |angle: f64| (0.5 * angle).sin().powi(2);
        let sum =
            haversine(latitude - crest) + latitude.cos() * crest.cos() * haversine(beyond_end);
        self.at_distance(2.0 * radius * sum.sqrt().min(1.0).asin())
    }

    /// Returns `h` at a distance from the crest.
    fn at_distance(&self, distance: f64) -> f64 {
        let distance = distance / self.half_width;
        if distance < 4.0 { self.height * (-distance * distance).exp() } else { 0.0 }
    }
}

/// The jet of Orlanski and Gross (1994), equation 2. Within `L_y` of its axis, the wind is
///
/// ```math
/// U = \frac{Λ}{2} \min(z, 8 \text{ km}) \left( 1 + \cos \frac{π (y − y_0)}{L_y} \right)
/// ```
///
/// By default the shear `Λ` is 0.003 s⁻¹, and the half-width `L_y` is 5500 km.
///
/// ```
/// assert!((eady_dynamics::zeta::Jet::new(3300e3)?.wind(3300e3 + 2750e3, 10e3) - 12.0).abs() < 1e-12);
/// # Ok::<(), eady_dynamics::ModelError>(())
/// ```
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Jet {
    axis: f64,
    half_width: f64,
    shear: f64,
}

impl Jet {
    /// The height at which the shear ends, in m.
    pub const TOP: f64 = 8e3;

    /// Creates the jet with its axis at `y₀`, in m.
    ///
    /// # Errors
    ///
    /// Fails if the position is not finite.
    pub fn new(axis: f64) -> Result<Self, ModelError> {
        Ok(Self { axis: finite("the axis of the jet", axis)?, half_width: 5500e3, shear: 3e-3 })
    }

    /// Sets the half-width `L_y`, in m.
    ///
    /// # Errors
    ///
    /// Fails unless the half-width is positive and finite.
    pub fn with_half_width(self, half_width: f64) -> Result<Self, ModelError> {
        Ok(Self { half_width: positive("the half-width of the jet", half_width)?, ..self })
    }

    /// Sets the vertical shear `Λ`, in s⁻¹.
    ///
    /// # Errors
    ///
    /// Fails if the shear is not finite.
    pub fn with_shear(self, shear: f64) -> Result<Self, ModelError> {
        Ok(Self { shear: finite("the shear", shear)?, ..self })
    }

    /// Returns the wind `U`, in m s⁻¹, at `y` and the height `z`, both in m.
    pub fn wind(&self, y: f64, z: f64) -> f64 {
        let distance = ((y - self.axis) / self.half_width).clamp(-1.0, 1.0);
        self.shear * z.min(Self::TOP) * 0.5 * (1.0 + (PI * distance).cos())
    }
}

impl ZetaBuilder<'_> {
    /// Opens the channel at its periodic seam, and sends an Eady wave in from the upstream side.
    ///
    /// A sponge of `width` metres lies on each side of the seam. Its shortest e-folding time is one hour.
    ///
    /// The wave is the Eady wave of the shear on the axis of `jet`. It has a `wavelength` in m, and a steady
    /// `amplitude` of `v` in m s⁻¹. It varies as half a sine from wall to wall, and decays above the top of the jet. It
    /// is computed with the `N` that was set before this call, evaluated at half the height of that top.
    ///
    /// # Errors
    ///
    /// Fails unless the width, the wavelength and `N` are positive, the amplitude is finite, and the grid is a plane
    /// with `f₀ ≠ 0`.
    pub fn with_eady_inflow(
        self,
        jet: &Jet,
        width: f64,
        wavelength: f64,
        amplitude: f64,
    ) -> Result<Self, ModelError> {
        let grid = &self.settings.grid;
        let width = positive("the width of the sponge", width)?;
        let [west, south] = [grid.x(), grid.y()].map(|axis| axis.points()[0]);
        let length = grid.x().length();
        let f = grid.beta_plane().map_or(0.0, |[f0, _]| f0);
        let frequency = (self.settings.buoyancy_frequency)(0.5 * Jet::TOP);
        let [k, l] = [TAU / positive("the wavelength", wavelength)?, PI / grid.y().length()];
        let eady = Eady::new(f, frequency, Jet::TOP, jet.shear)?;
        let scale = finite("the amplitude", amplitude)? / k;
        let speed = eady.phase_speeds([k, l])[0];
        let decay = frequency * k.hypot(l) / f.abs();
        let structure = move |z: f64| {
            scale
                * eady.structure([k, l], speed, z.min(Jet::TOP))
                * (-decay * (z - Jet::TOP).max(0.0)).exp()
        };
        let direction = if jet.shear < 0.0 { -1.0 } else { 1.0 };
        // The distance from the seam, in sponge widths. It is negative on the side where the jet leaves the channel.
        let depth = move |x: f64| {
            direction * ((x - west + 0.5 * length).rem_euclid(length) - 0.5 * length) / width
        };
        let wave = move |[x, y, z]: [f64; 3]| {
            let phase =
                Complex64::cis(k * direction * width * depth(x)) * (2.0 * depth(x)).clamp(0.0, 1.0);
            let (sine, cosine) = (l * (y - south)).sin_cos();
            let psi = phase * structure(z);
            let psi_z = phase * (structure(z + 0.5) - structure(z - 0.5));
            [-l * cosine * psi, Complex64::I * k * sine * psi, f * sine * psi_z]
        };
        let rate = move |[x, ..]: [f64; 3]| match depth(x).abs() {
            depth if depth < 1.0 => (FRAC_PI_2 * depth).cos().powi(2) / 3600.0,
            _ => 0.0,
        };
        Ok(self
            .with_sponge(rate)
            .with_sponge_wave(k * (speed.re + 0.5 * jet.shear * Jet::TOP), wave))
    }
}

/// The stationary fronts of Orlanski and Gross (1994), equations 7 and 8, with the sign of the first term corrected.
///
/// Let `s` be the distance towards the warm side, divided by 450 km. The wind along the front, which is positive when
/// it has the cold side on its left, is
///
/// ```math
/// V = V_0 γ \frac{\sinh s}{\cosh^2 s}
///   + \frac{Λ}{2} \left( z − α \ln \frac{\cosh((h_f − z)/α)}{\cosh(h_f/α)} \right) \frac{1 − 2 \tanh^2 s}{\cosh s}
/// ```
///
/// The speed `V₀` is 10 m s⁻¹.
///
/// ```
/// use eady_dynamics::zeta::ColdFront;
///
/// let fastest = 450e3 * 1f64.asinh();
/// assert!((ColdFront::Barotropic.wind(fastest, 5e3) - 5.0).abs() < 1e-12);
/// assert!((ColdFront::Baroclinic.wind(-fastest, 0.0) + 7.0).abs() < 1e-12);
/// ```
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum ColdFront {
    /// The front without vertical shear, which has `γ` = 1 and `Λ` = 0.
    Barotropic,
    /// The front with vertical shear, which has `Λ` = 0.003 s⁻¹, `α` = 1.2 km and `h_f` = 3.5 km. `γ` is 0.6 on the
    /// warm side and 1.4 on the cold side.
    Baroclinic,
}

impl ColdFront {
    /// Returns the wind `V`, in m s⁻¹, at a `distance` towards the warm side and a height `z`, both in m.
    pub fn wind(self, distance: f64, z: f64) -> f64 {
        const DEPTH: f64 = 1.2e3;
        const TOP: f64 = 3.5e3;
        let s = distance / 450e3;
        let barotropic = 10.0 * s.tanh() / s.cosh();
        if self == Self::Barotropic {
            return barotropic;
        }
        let rise = z - DEPTH * (((TOP - z) / DEPTH).cosh() / (TOP / DEPTH).cosh()).ln();
        let strength = if s < 0.0 { 1.4 } else { 0.6 };
        strength * barotropic + 0.5 * 3e-3 * rise * (1.0 - 2.0 * s.tanh().powi(2)) / s.cosh()
    }
}
