//! Eady's problem.

use eady_grid::internal::{finite, non_negative, positive, require};
use num_complex::Complex64;

use super::harmonic::{Harmonic, hyperbolic};
use crate::ModelError;

/// Eady's problem: the wind `U = Λ (z − H/2)` between two lids on an f-plane, with constant `N` and density.
///
/// A wave of total wavenumber `K` has the phase speed
///
/// ```math
/// c = ± \frac{Λ H}{2h} \sqrt{(h − \tanh h)(h − \coth h)}, \qquad h = \frac{N K H}{2 |f|}
/// ```
///
/// The wave grows if `2h < 2.3994`. See Eady (1949), Tellus 1, 33–52.
///
/// ```
/// # use eady_dynamics::linear::Eady;
/// let (k, qg) = (std::f64::consts::TAU / 4000e3, Eady::new(1e-4, 0.01, 1e4, 3e-3)?);
/// assert!((qg.growth_rate([k, 0.0]) * 86_400.0 - 0.8024).abs() < 1e-4);
/// assert!((qg.semi_geostrophic()?.growth_rate([k, 0.0]) * 86_400.0 - 0.8359).abs() < 1e-4);
/// # Ok::<(), eady_dynamics::ModelError>(())
/// ```
#[doc(alias = "Eady model", alias = "baroclinic instability")]
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Eady {
    f: f64,
    buoyancy_frequency: f64,
    depth: f64,
    shear: f64,
    is_semi_geostrophic: bool,
}

impl Eady {
    /// Creates the quasi-geostrophic problem from `f`, `N` and the shear `Λ` in s⁻¹, and the depth `H` in m.
    ///
    /// # Errors
    ///
    /// Fails if an argument is not finite, if `f` is zero, or if the buoyancy frequency or the depth is not positive.
    pub fn new(
        f: f64,
        buoyancy_frequency: f64,
        depth: f64,
        shear: f64,
    ) -> Result<Self, ModelError> {
        Ok(Self {
            f: require(f != 0.0, "f", "other than 0", f)?,
            buoyancy_frequency: positive("the buoyancy frequency", buoyancy_frequency)?,
            depth: positive("the depth", depth)?,
            shear: finite("the shear", shear)?,
            is_semi_geostrophic: false,
        })
    }

    /// Returns the semi-geostrophic version of the problem.
    ///
    /// In geostrophic coordinates it is the quasi-geostrophic problem with `N² − Λ²` in place of `N²`. See Hoskins
    /// (1975), J. Atmos. Sci. 32, 233–242.
    ///
    /// # Errors
    ///
    /// Fails unless the Richardson number `N²/Λ²` is above 1.
    pub fn semi_geostrophic(self) -> Result<Self, ModelError> {
        let richardson = (self.buoyancy_frequency / self.shear).powi(2).min(f64::MAX);
        require(
            richardson > 1.0,
            "the Richardson number N²/Λ² of a semi-geostrophic flow",
            "above 1",
            richardson,
        )?;
        Ok(Self { is_semi_geostrophic: true, ..self })
    }

    /// Returns the inverse of the Rossby height of a wave, over which its amplitude changes by a factor e.
    fn decay(&self, wavenumber: f64) -> f64 {
        let shear_squared = if self.is_semi_geostrophic { self.shear.powi(2) } else { 0.0 };
        (self.buoyancy_frequency.powi(2) - shear_squared).sqrt() * (wavenumber / self.f).abs()
    }

    /// Returns the two phase speeds `±c`, in m s⁻¹.
    ///
    /// For an unstable wave with `k > 0`, the first belongs to the growing mode. For a neutral wave, the first is the
    /// faster.
    // ANCHOR: phase_speeds
    pub fn phase_speeds(&self, [k, l]: [f64; 2]) -> [Complex64; 2] {
        let h = 0.5 * self.decay(k.hypot(l)) * self.depth;
        // The series avoids the cancellation of long waves.
        let product = if h < 1e-3 {
            (16.0 / 15.0 * h * h - 1.0) / 3.0
        } else {
            (h - h.tanh()) * (h - h.tanh().recip()) / (h * h)
        };
        let c = Complex64::from(product).sqrt() * (0.5 * self.shear.abs() * self.depth);
        [c, -c]
    }
    // ANCHOR_END: phase_speeds

    /// Returns the growth rate `|k| Im c`, in s⁻¹. It is at most `0.3098 |f Λ|/N`.
    pub fn growth_rate(&self, [k, l]: [f64; 2]) -> f64 {
        k.abs() * self.phase_speeds([k, l])[0].im
    }

    /// Returns the complex amplitude of `ψ` at the height `z`, for a wave whose speed `c` is one of the
    /// [`phase_speeds`](Self::phase_speeds).
    ///
    /// The amplitude is relative to that at the ground, or to that at the lid for a wave that is trapped there. A phase
    /// that increases with height means a westward tilt.
    ///
    /// ```
    /// let eady = eady_dynamics::linear::Eady::new(1e-4, 0.01, 1e4, 3e-3)?;
    /// let fastest = [1.60612e-6, 0.0];
    /// let at_lid = eady.structure(fastest, eady.phase_speeds(fastest)[0], 1e4);
    /// assert!((at_lid.norm() - 1.0).abs() < 1e-12 && (at_lid.arg().to_degrees() - 90.0).abs() < 0.01);
    /// # Ok::<(), eady_dynamics::ModelError>(())
    /// ```
    pub fn structure(&self, [k, l]: [f64; 2], c: Complex64, z: f64) -> Complex64 {
        // The steering level is the height, counted from the middle, at which the wind equals c.
        let m = self.decay(k.hypot(l));
        let steering = if self.shear == 0.0 { Complex64::ZERO } else { c / self.shear };
        let (steering, z) =
            if steering.re > 0.0 { (-steering, self.depth - z) } else { (steering, z) };
        let far = m * (0.5 * self.depth - steering);
        let psi = |z: f64| {
            (far - 1.0) * (-m * z).exp() + (far + 1.0) * (m * (z - 2.0 * self.depth)).exp()
        };
        psi(z) / psi(0.0)
    }

    /// Computes the growth rate, in s⁻¹, of a wave with `l = 0` in the hydrostatic primitive equations.
    ///
    /// It finds the phase speed `c` for which this equation has a solution with `w = 0` on both lids:
    ///
    /// ```math
    /// \left( f^2 − k^2 (U − c)^2 \right) w_{zz} − \frac{2 f^2 Λ}{U − c} w_z − N^2 k^2 w = 0
    /// ```
    ///
    /// Only Eady's own mode is sought, which is stationary. A rate under a hundredth of `k Λ H/2` is returned as zero.
    /// See Stone (1966), J. Atmos. Sci. 23, 390–400.
    ///
    /// ```
    /// let eady = eady_dynamics::linear::Eady::new(1e-4, 0.01, 1e4, 3e-3)?;
    /// assert!((eady.primitive_growth_rate(std::f64::consts::TAU / 4000e3) * 86_400.0 - 0.77575).abs() < 1e-5);
    /// # Ok::<(), eady_dynamics::ModelError>(())
    /// ```
    pub fn primitive_growth_rate(&self, k: f64) -> f64 {
        const STEPS: usize = 1000;
        let step = 0.5 * self.depth / STEPS as f64;
        let fastest = 0.5 * self.shear.abs() * self.depth;
        let f_squared = self.f * self.f;
        // By symmetry |w| has no vertical derivative at mid-depth. Runge-Kutta steps integrate up to there from the
        // ground.
        let derivative_at_mid_depth = |speed: f64| {
            let rates = |z: f64, [w, w_z]: [Complex64; 2]| {
                let relative = Complex64::new(self.shear * (z - 0.5 * self.depth), -speed);
                let numerator = 2.0 * f_squared * self.shear * w_z / relative
                    + (self.buoyancy_frequency * k).powi(2) * w;
                [w_z, numerator / (f_squared - (k * relative).powi(2))]
            };
            let [w, w_z] = (0..STEPS).fold([Complex64::ZERO, Complex64::ONE], |start, n| {
                let mut end = start;
                let mut rate = [Complex64::ZERO; 2];
                for (lead, weight) in [(0.0, 1.0), (0.5, 2.0), (0.5, 2.0), (1.0, 1.0)] {
                    rate = rates(
                        (n as f64 + lead) * step,
                        [0, 1].map(|part| start[part] + lead * step * rate[part]),
                    );
                    end = [0, 1].map(|part| end[part] + weight * step / 6.0 * rate[part]);
                }
                end
            });
            (w.conj() * w_z).re
        };
        let mut bounds = [0.01 * fastest, fastest];
        if fastest == 0.0 || derivative_at_mid_depth(bounds[0]) >= 0.0 {
            return 0.0;
        }
        for _ in 0..45 {
            let middle = 0.5 * (bounds[0] + bounds[1]);
            bounds[usize::from(derivative_at_mid_depth(middle) > 0.0)] = middle;
        }
        k.abs() * bounds[0]
    }

    /// Returns the growing wave with `l = 0`. Its geostrophic wind on the lids has the initial amplitude `wind`, in m
    /// s⁻¹.
    ///
    /// # Errors
    ///
    /// Fails if `k` is not positive, if the wave of that wavenumber does not grow, or if `wind` is negative.
    pub fn wave(&self, k: f64, wind: f64) -> Result<EadyWave, ModelError> {
        let h = 0.5 * self.decay(positive("the wavenumber", k)?) * self.depth;
        if self.growth_rate([k, 0.0]) <= 0.0 {
            let wavelength = std::f64::consts::TAU / k / 1e3;
            let cutoff = 1.19968;
            return Err(ModelError::Setting(format!(
                "an Eady wave of {wavelength:.0} km does not grow: it needs a shear, and a length above {:.0} km",
                wavelength * h / cutoff
            )));
        }
        let tilt = ((1.0 - h * h.tanh()) / (h / h.tanh() - 1.0)).sqrt().copysign(self.shear);
        let amplitude = non_negative("the wind of the wave", wind)? * self.f.abs()
            / (k * (tilt * h.tanh()).hypot(1.0));
        Ok(EadyWave { problem: *self, k, tilt, amplitude })
    }
}

/// A growing wave of [`Eady`]'s problem, as a perturbation of the basic wind. It is an exact solution at any amplitude.
///
/// ```math
/// Φ = A e^{s t} \left( \cosh mz' \cos kX − q \sinh mz' \sin kX \right), \qquad
/// q^2 = \frac{1 − h \tanh h}{h \coth h − 1}
/// ```
///
/// Here `z′ = z − H/2` and `m = 2h/H`. In quasi-geostrophic theory `φ = Φ` and `x = X`. In semi-geostrophic theory
/// `x = X − v_g/f` and `φ = Φ − v_g²/2`, and the fields are NaN where the front has collapsed. Times are in s.
///
/// ```
/// # use eady_dynamics::linear::Eady;
/// let wave = Eady::new(1e-4, 0.01, 1e4, 3e-3)?.semi_geostrophic()?.wave(std::f64::consts::TAU / 4000e3, 1.0)?;
/// assert!((wave.time_of_rossby_number(f64::INFINITY) / 86_400.0 - 4.969).abs() < 1e-3);
/// # Ok::<(), eady_dynamics::ModelError>(())
/// ```
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct EadyWave {
    problem: Eady,
    k: f64,
    tilt: f64,
    amplitude: f64,
}

impl EadyWave {
    /// Returns the growth rate `s`, in s⁻¹.
    pub fn growth_rate(&self) -> f64 {
        self.problem.growth_rate([self.k, 0.0])
    }

    fn harmonic(&self, z: f64, time: f64) -> Harmonic {
        let Eady { f, depth, is_semi_geostrophic, .. } = self.problem;
        let m = self.problem.decay(self.k);
        let [even, odd] = hyperbolic(m, depth, z)
            .map(|part| part * self.amplitude * (self.growth_rate() * time).exp());
        Harmonic {
            k: self.k,
            f,
            amplitudes: [even, -self.tilt * odd],
            vertical_derivatives: [m * odd, -m * self.tilt * even],
            is_semi_geostrophic,
        }
    }

    /// Returns the geopotential perturbation `φ`, in m² s⁻².
    pub fn geopotential(&self, x: f64, z: f64, time: f64) -> f64 {
        self.harmonic(z, time).at(x)[0]
    }

    /// Returns the northward geostrophic wind `v_g = φ_x/f`, in m s⁻¹.
    pub fn geostrophic_wind(&self, x: f64, z: f64, time: f64) -> f64 {
        self.harmonic(z, time).at(x)[1]
    }

    /// Returns the buoyancy perturbation `b = φ_z`, in m s⁻².
    pub fn buoyancy(&self, x: f64, z: f64, time: f64) -> f64 {
        self.harmonic(z, time).at(x)[2]
    }

    /// Returns the Rossby number at the height `z`, which is the largest `ζ_g/f` there.
    pub fn rossby_number(&self, z: f64, time: f64) -> f64 {
        self.harmonic(z, time).rossby_number()
    }

    /// Returns the time at which the Rossby number on the lids reaches `number`. In semi-geostrophic theory, an
    /// infinite number gives the time at which the front collapses.
    pub fn time_of_rossby_number(&self, number: f64) -> f64 {
        let steepness =
            if self.problem.is_semi_geostrophic { (1.0 + number.recip()).recip() } else { number };
        (steepness / self.harmonic(0.0, 0.0).steepness()).ln() / self.growth_rate()
    }
}
