//! Eady's problem.

use eady_grid::internal::{finite, non_negative, positive, require};
use num_complex::Complex64;

use super::harmonic::{Harmonic, hyperbolic};
use crate::ModelError;

/// The wind `U = Λ (z − H/2)` between two lids on an f-plane, with constant `N` and density. Its waves have
///
/// ```text
/// c = (Λ H/2h) √((h − tanh h)(h − coth h)),       h = N K H/(2|f|)
/// ```
///
/// and grow if `2h < 2.3994`. Eady (1949), Tellus 1, 33–52.
///
/// ```
/// # use eady_dynamics::linear::Eady;
/// let (k, qg) = (std::f64::consts::TAU / 4000e3, Eady::new(1e-4, 0.01, 1e4, 3e-3)?);
/// assert!((qg.growth_rate([k, 0.0]) * 86_400.0 - 0.8024).abs() < 1e-4);
/// assert!((qg.semi_geostrophic()?.growth_rate([k, 0.0]) * 86_400.0 - 0.8359).abs() < 1e-4);
/// # Ok::<(), eady_dynamics::ModelError>(())
/// ```
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Eady {
    f: f64,
    buoyancy_frequency: f64,
    depth: f64,
    shear: f64,
    is_semi_geostrophic: bool,
}

impl Eady {
    /// The quasi-geostrophic problem, with `f`, `N` and `Λ` in s⁻¹ and `H` in m.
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

    /// The semi-geostrophic problem. It is the same in geostrophic coordinates, but for `N² − Λ²` in place of `N²`, which
    /// must be positive. Hoskins (1975), J. Atmos. Sci. 32, 233–242.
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

    /// The inverse height over which a wave changes.
    fn decay(&self, wavenumber: f64) -> f64 {
        let tilt = if self.is_semi_geostrophic { self.shear.powi(2) } else { 0.0 };
        (self.buoyancy_frequency.powi(2) - tilt).sqrt() * (wavenumber / self.f).abs()
    }

    /// `±c`, in m s⁻¹. The first is the growing wave if there is one and `k > 0`, and else the faster.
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

    /// `|k| Im c`, in s⁻¹. It is at most `0.3098 |f Λ|/N`.
    pub fn growth_rate(&self, [k, l]: [f64; 2]) -> f64 {
        k.abs() * self.phase_speeds([k, l])[0].im
    }

    /// `ψ` at the height `z` of the wave whose speed `c` is one of the [`phase_speeds`](Self::phase_speeds), over that on the
    /// ground, or on the lid for a wave that clings to it. A phase that rises with height tilts to the west.
    ///
    /// ```
    /// let eady = eady_dynamics::linear::Eady::new(1e-4, 0.01, 1e4, 3e-3)?;
    /// let fastest = [1.60612e-6, 0.0];
    /// let at_lid = eady.structure(fastest, eady.phase_speeds(fastest)[0], 1e4);
    /// assert!((at_lid.norm() - 1.0).abs() < 1e-12 && (at_lid.arg().to_degrees() - 90.0).abs() < 0.01);
    /// # Ok::<(), eady_dynamics::ModelError>(())
    /// ```
    pub fn structure(&self, [k, l]: [f64; 2], c: Complex64, z: f64) -> Complex64 {
        // The height, from the middle, at which the wind is c.
        let (m, steering) = (
            self.decay(k.hypot(l)),
            if self.shear == 0.0 { Complex64::ZERO } else { c / self.shear },
        );
        let (steering, z) =
            if steering.re > 0.0 { (-steering, self.depth - z) } else { (steering, z) };
        let far = m * (0.5 * self.depth - steering);
        let psi = |z: f64| {
            (far - 1.0) * (-m * z).exp() + (far + 1.0) * (m * (z - 2.0 * self.depth)).exp()
        };
        psi(z) / psi(0.0)
    }

    /// The growth rate for `l = 0` in the hydrostatic primitive equations, in s⁻¹, from the `c` for which
    ///
    /// ```text
    /// (f² − k² (U − c)²) w_zz − 2 f² Λ w_z/(U − c) − N² k² w = 0
    /// ```
    ///
    /// has `w = 0` on both lids. Only Eady's own mode is sought, which stands still; a rate under a hundredth of `k Λ H/2`
    /// counts as none. Stone (1966), J. Atmos. Sci. 23, 390–400.
    ///
    /// ```
    /// let eady = eady_dynamics::linear::Eady::new(1e-4, 0.01, 1e4, 3e-3)?;
    /// assert!((eady.primitive_growth_rate(std::f64::consts::TAU / 4000e3) * 86_400.0 - 0.77575).abs() < 1e-5);
    /// # Ok::<(), eady_dynamics::ModelError>(())
    /// ```
    pub fn primitive_growth_rate(&self, k: f64) -> f64 {
        const STEPS: usize = 1000;
        let (step, fastest, f_squared) =
            (0.5 * self.depth / STEPS as f64, 0.5 * self.shear.abs() * self.depth, self.f * self.f);
        // By symmetry |w| is level in the middle, which Runge-Kutta steps reach from the ground.
        let slope_in_middle = |speed: f64| {
            let rates = |z: f64, [w, slope]: [Complex64; 2]| {
                let relative = Complex64::new(self.shear * (z - 0.5 * self.depth), -speed);
                let pull = 2.0 * f_squared * self.shear * slope / relative
                    + (self.buoyancy_frequency * k).powi(2) * w;
                [slope, pull / (f_squared - (k * relative).powi(2))]
            };
            let [w, slope] = (0..STEPS).fold([Complex64::ZERO, Complex64::ONE], |start, n| {
                let (mut end, mut rate) = (start, [Complex64::ZERO; 2]);
                for (lead, weight) in [(0.0, 1.0), (0.5, 2.0), (0.5, 2.0), (1.0, 1.0)] {
                    rate = rates(
                        (n as f64 + lead) * step,
                        [0, 1].map(|part| start[part] + lead * step * rate[part]),
                    );
                    end = [0, 1].map(|part| end[part] + weight * step / 6.0 * rate[part]);
                }
                end
            });
            (w.conj() * slope).re
        };
        let mut bounds = [0.01 * fastest, fastest];
        if fastest == 0.0 || slope_in_middle(bounds[0]) >= 0.0 {
            return 0.0;
        }
        for _ in 0..45 {
            let middle = 0.5 * (bounds[0] + bounds[1]);
            bounds[usize::from(slope_in_middle(middle) > 0.0)] = middle;
        }
        k.abs() * bounds[0]
    }

    /// The growing wave with `l = 0`, whose geostrophic wind on the lids starts at up to `wind`, in m s⁻¹.
    pub fn wave(&self, k: f64, wind: f64) -> Result<EadyWave, ModelError> {
        let h = 0.5 * self.decay(positive("the wavenumber", k)?) * self.depth;
        if self.growth_rate([k, 0.0]) <= 0.0 {
            let (wavelength, cutoff) = (std::f64::consts::TAU / k / 1e3, 1.19968);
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

/// A growing wave of [`Eady`]'s problem, as a departure from its wind. It is exact at any amplitude:
///
/// ```text
/// Φ = A exp(st) (cosh(m z′) cos kX − q sinh(m z′) sin kX),      q² = (1 − h tanh h)/(h coth h − 1)
/// ```
///
/// with `z′ = z − H/2` and `m = 2h/H`. In QG `φ = Φ` and `x = X`. In SG `x = X − v_g/f` and `φ = Φ − v_g²/2`, and the
/// fields are NaN where the front has collapsed. Times are in s.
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
    /// `s`, in s⁻¹.
    pub fn growth_rate(&self) -> f64 {
        self.problem.growth_rate([self.k, 0.0])
    }

    fn harmonic(&self, z: f64, time: f64) -> Harmonic {
        let (Eady { f, depth, is_semi_geostrophic, .. }, m) =
            (self.problem, self.problem.decay(self.k));
        let [even, odd] = hyperbolic(m, depth, z)
            .map(|part| part * self.amplitude * (self.growth_rate() * time).exp());
        Harmonic {
            k: self.k,
            f,
            amplitudes: [even, -self.tilt * odd],
            slopes: [m * odd, -m * self.tilt * even],
            is_semi_geostrophic,
        }
    }

    /// `φ`, in m² s⁻².
    pub fn geopotential(&self, x: f64, z: f64, time: f64) -> f64 {
        self.harmonic(z, time).at(x)[0]
    }

    /// `v_g = φ_x/f`, in m s⁻¹.
    pub fn geostrophic_wind(&self, x: f64, z: f64, time: f64) -> f64 {
        self.harmonic(z, time).at(x)[1]
    }

    /// `b = φ_z`, in m s⁻².
    pub fn buoyancy(&self, x: f64, z: f64, time: f64) -> f64 {
        self.harmonic(z, time).at(x)[2]
    }

    /// The largest `ζ_g/f` at a height.
    pub fn rossby_number(&self, z: f64, time: f64) -> f64 {
        self.harmonic(z, time).rossby_number()
    }

    /// When that number is reached on the lids. In SG an infinite one gives the collapse of the front.
    pub fn time_of_rossby_number(&self, number: f64) -> f64 {
        let steepness =
            if self.problem.is_semi_geostrophic { (1.0 + number.recip()).recip() } else { number };
        (steepness / self.harmonic(0.0, 0.0).steepness()).ln() / self.growth_rate()
    }
}
