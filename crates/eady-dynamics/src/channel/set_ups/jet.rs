//! A jet between two walls, and the wave that grows into a cyclone on it.

use std::f64::consts::{PI, TAU};

use eady_grid::internal::{finite, positive};
use num_complex::Complex64;

use crate::channel::{Channel, State};
use crate::error::ModelError;
use crate::linear::{NormalMode, NormalModes};

/// A westerly jet that is strongest at the lid, on the centre line of a channel of width `W` and depth `H`.
///
/// ```math
/// U(y, z) = U_0 \frac{z}{H} \sin^2 \frac{π y}{W}
/// ```
///
/// This is the shear flow of Eady (1949), Tellus 1, 33–52, tapered to zero at the walls. Its waves are the
/// [`NormalModes`] of that wind.
///
/// ```
/// use eady_dynamics::channel::{BaroclinicJet, Channel, Equations};
///
/// let jet = BaroclinicJet::new(35.0, 6000e3, 10e3)?;
/// let wave = jet.fastest_wave([1e-4, 0.0], 0.01, 4000e3, 10)?;
/// // Eady's rate for the shear on the axis, 0.31 f Λ/N, is an upper bound.
/// assert!((0.5..1.0).contains(&(wave.growth_rate() / (0.31 * 1e-4 * 3.5e-3 / 0.01))));
///
/// let grid = eady_grid::Grid::channel([16, 13], [4000e3, 6000e3])?.with_f_plane(1e-4)?;
/// let mut model = Channel::builder(&grid, Equations::QuasiGeostrophic).with_wind(|y, z| jet.wind(y, z)).build()?;
/// let state = wave.state(&mut model, 1.5)?;
/// assert!(model.fields(0.0, &state)?.surface_pressure[[6, 0]] < 0.0); // the low is at the western end
/// # Ok::<(), eady_dynamics::ModelError>(())
/// ```
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct BaroclinicJet {
    speed: f64,
    width: f64,
    depth: f64,
}

impl BaroclinicJet {
    /// Creates the jet from its maximum speed `U₀` in m s⁻¹, and the width `W` and the depth `H` in m.
    ///
    /// # Errors
    ///
    /// Fails unless all three are finite, and the width and the depth are positive.
    pub fn new(speed: f64, width: f64, depth: f64) -> Result<Self, ModelError> {
        Ok(Self {
            speed: finite("the speed of the jet", speed)?,
            width: positive("the width", width)?,
            depth: positive("the depth", depth)?,
        })
    }

    /// Returns the wind `U`, in m s⁻¹, at the distance `y` from the southern wall and the height `z`, both in m.
    pub fn wind(&self, y: f64, z: f64) -> f64 {
        self.speed * z / self.depth * (PI * y / self.width).sin().powi(2)
    }

    /// Finds the fastest-growing quasi-geostrophic mode of a given wavelength, in m, using a number of equal layers.
    ///
    /// `f₀` and the buoyancy frequency are in s⁻¹, and `β` is in m⁻¹ s⁻¹.
    ///
    /// # Errors
    ///
    /// Fails if `f₀` is zero, if the buoyancy frequency or the wavelength is not positive, or unless there are 1 to
    /// 1365 layers.
    pub fn fastest_wave(
        &self,
        [f0, beta]: [f64; 2],
        buoyancy_frequency: f64,
        wavelength: f64,
        layers: usize,
    ) -> Result<JetWave, ModelError> {
        let wavenumber = TAU / wavelength;
        // The cost grows with the cube of the layers times the sines.
        let sines = (600 / layers.max(1)).clamp(3, 11);
        let modes = NormalModes::new(f0, beta, self.depth, layers, |y, z| self.wind(y, z))
            .with_buoyancy_frequency(|_| buoyancy_frequency)
            .with_walls(self.width, sines);
        let mode = modes.solve(wavenumber)?.swap_remove(0);
        Ok(JetWave { jet: *self, f0, buoyancy_frequency, wavenumber, layers, mode })
    }
}

/// The fastest-growing normal mode of a [`BaroclinicJet`] at one wavelength.
#[derive(Debug, Clone)]
pub struct JetWave {
    jet: BaroclinicJet,
    f0: f64,
    buoyancy_frequency: f64,
    wavenumber: f64,
    layers: usize,
    mode: NormalMode,
}

impl JetWave {
    /// Returns the growth rate `k Im c`, in s⁻¹.
    pub fn growth_rate(&self) -> f64 {
        self.mode.growth_rate
    }

    /// Tells whether the growth rate exceeds both `0.05 |f₀ U₀|/(N H)` and 0.001 per day.
    ///
    /// The threshold is needed because, with few layers, even a neutral wave seems to grow at its steering level, at a
    /// tenth of Eady's rate.
    pub fn is_unstable(&self) -> bool {
        let spurious =
            0.05 * (self.f0 * self.jet.speed).abs() / (self.buoyancy_frequency * self.jet.depth);
        self.growth_rate() > spurious.max(1e-3 / 86_400.0)
    }

    /// Returns the balanced state of a model that holds this wave. Its geopotential is
    ///
    /// ```math
    /// φ = \frac{V |f_0|}{k} \, \mathrm{Re} \left( ψ(y, z) \, e^{i k x} \right)
    /// ```
    ///
    /// `V` is the `amplitude` of the northward wind, in m s⁻¹. At the ground, the low lies at `x = 0`.
    ///
    /// # Errors
    ///
    /// Fails if the model [cannot balance](Channel::balanced_state) that geopotential.
    pub fn state(&self, model: &mut Channel, amplitude: f64) -> Result<State, ModelError> {
        let k = self.wavenumber;
        let centre = self.mode.streamfunction(0.5 * self.jet.width)[0];
        let geopotential = model.grid().sample_levels(|x, y, z| {
            let layer = ((z / self.jet.depth * self.layers as f64) as usize).min(self.layers - 1);
            let wave =
                self.mode.streamfunction(y)[layer] * Complex64::cis(k * x + PI - centre.arg());
            amplitude * self.f0.abs() / k * wave.re
        })?;
        model.balanced_state(&geopotential)
    }
}
