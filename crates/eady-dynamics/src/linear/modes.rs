//! The quasi-geostrophic normal modes of any zonal flow.

use std::f64::consts::PI;
use std::fmt;
use std::sync::Arc;

use eady_grid::internal::{finite, positive, require};
use ndarray::{Array1, Array2, Axis};
use num_complex::Complex64;

use crate::ModelError;

const MAX_UNKNOWNS: usize = 4096;
/// The number of quadrature points in `y` for each sine.
const POINTS_PER_SINE: usize = 16;

type OfHeight<'a> = Arc<dyn Fn(f64) -> f64 + Send + Sync + 'a>;

/// The quasi-geostrophic eigenvalue problem for a zonal wind `U(y, z)` between two lids.
///
/// ```math
/// \begin{aligned}
/// (U − c) \, q + Q_y ψ &= 0 \\
/// q &= ∇^2 ψ + \frac{f_0^2}{ρ_0} \frac{∂}{∂z} \left( \frac{ρ_0}{N^2} \frac{∂ψ}{∂z} \right) \\
/// Q_y &= β − \frac{∂^2 U}{∂y^2} − \frac{f_0^2}{ρ_0} \frac{∂}{∂z} \left( \frac{ρ_0}{N^2} \frac{∂U}{∂z} \right)
/// \end{aligned}
/// ```
///
/// The problem is discretized in equal layers, to second order. Between walls, the meridional structure is a series of
/// sines. See Pedlosky (1987), *Geophysical Fluid Dynamics*, section 7.4.
///
/// ```
/// # use eady_dynamics::linear::NormalModes;
/// let eady = NormalModes::new(1e-4, 0.0, 1e4, 40, |_y, z| 3e-3 * z);
/// let fastest = &eady.solve(std::f64::consts::TAU / 4000e3)?[0];
/// assert!((fastest.growth_rate * 86_400.0 - 0.8024).abs() < 1e-3 && (fastest.phase_speed.re - 15.0).abs() < 1e-9);
/// # Ok::<(), eady_dynamics::ModelError>(())
/// ```
#[doc(alias = "linear stability analysis", alias = "Charney problem")]
#[derive(Clone)]
pub struct NormalModes<'a> {
    f0: f64,
    beta: f64,
    depth: f64,
    layers: usize,
    wind: Arc<dyn Fn(f64, f64) -> f64 + Send + Sync + 'a>,
    buoyancy_frequency: OfHeight<'a>,
    density: OfHeight<'a>,
    across: Across,
}

#[derive(Debug, Clone, Copy)]
enum Across {
    Wavenumber(f64),
    Walls { width: f64, sines: usize },
}

/// One solution of [`NormalModes`].
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct NormalMode {
    /// The complex phase speed `c`, in m s⁻¹.
    pub phase_speed: Complex64,
    /// The growth rate `k Im c`, in s⁻¹.
    pub growth_rate: f64,
    /// The amplitude of each sine on each layer.
    amplitudes: Array2<Complex64>,
    across: Across,
}

impl NormalMode {
    /// Returns the complex amplitude of `ψ` at `y`, at the centre of each layer from the ground up.
    ///
    /// The mode is scaled so that its largest coefficient is 1. A phase that increases with height means a westward
    /// tilt.
    pub fn streamfunction(&self, y: f64) -> Array1<Complex64> {
        let shape = |n: usize| match self.across {
            Across::Wavenumber(l) => Complex64::cis(l * y),
            Across::Walls { width, .. } => ((n + 1) as f64 * PI * y / width).sin().into(),
        };
        self.amplitudes.map_axis(Axis(1), |sines| {
            sines.iter().enumerate().map(|(n, amplitude)| amplitude * shape(n)).sum()
        })
    }
}

impl fmt::Debug for NormalModes<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("NormalModes")
            .field("layers", &self.layers)
            .field("across", &self.across)
            .finish_non_exhaustive()
    }
}

impl<'a> NormalModes<'a> {
    /// Creates the problem for `wind(y, z)` under a lid at the height `depth`. All arguments are in SI units.
    ///
    /// By default `N` is 0.01 s⁻¹ and the density is constant. The waves do not vary along `y` by default, so the wind
    /// is read only at `y = 0`.
    pub fn new(
        f0: f64,
        beta: f64,
        depth: f64,
        layers: usize,
        wind: impl Fn(f64, f64) -> f64 + Send + Sync + 'a,
    ) -> Self {
        let buoyancy_frequency = Arc::new(|_| 0.01);
        let density = Arc::new(|_| 1.0);
        Self {
            f0,
            beta,
            depth,
            layers,
            wind: Arc::new(wind),
            buoyancy_frequency,
            density,
            across: Across::Wavenumber(0.0),
        }
    }

    /// Sets the buoyancy frequency `N(z)`, in s⁻¹. It is evaluated at the interfaces between the layers.
    #[must_use]
    pub fn with_buoyancy_frequency(
        self,
        frequency: impl Fn(f64) -> f64 + Send + Sync + 'a,
    ) -> Self {
        Self { buoyancy_frequency: Arc::new(frequency), ..self }
    }

    /// Sets the reference density `ρ₀(z)`.
    #[must_use]
    pub fn with_density(self, density: impl Fn(f64) -> f64 + Send + Sync + 'a) -> Self {
        Self { density: Arc::new(density), ..self }
    }

    /// Gives the waves the meridional structure `exp(i l y)`, on a wind that does not vary along `y`.
    #[must_use]
    pub fn with_meridional_wavenumber(self, l: f64) -> Self {
        Self { across: Across::Wavenumber(l), ..self }
    }

    /// Puts walls at `y = 0` and `y = width`, and sets the number of sines between them. The number of layers times the
    /// number of sines may be at most 4096.
    #[must_use]
    pub fn with_walls(self, width: f64, sines: usize) -> Self {
        Self { across: Across::Walls { width, sines }, ..self }
    }

    /// Finds every mode with the zonal wavenumber `k`, and returns the fastest-growing first.
    ///
    /// # Errors
    ///
    /// Fails unless the number of layers times sines is from 1 to 4096, `f₀` is not zero, and `k`, the depth, the
    /// width, `N` and the density are positive. It also fails if an input is not finite, or if the eigenvalue solver
    /// does not converge.
    pub fn solve(&self, k: f64) -> Result<Vec<NormalMode>, ModelError> {
        let sines = if let Across::Walls { sines, .. } = self.across { sines } else { 1 };
        let unknowns = self.layers.saturating_mul(sines);
        require(
            (1..=MAX_UNKNOWNS).contains(&unknowns),
            "the number of layers times sines",
            "from 1 to 4096",
            unknowns as f64,
        )?;
        let stretching = self.stretching()?;
        let k = positive("the wavenumber", k)?;
        let (wavenumbers, [wind, curvature]) = self.projections()?;
        let inverses: Vec<_> =
            wavenumbers.iter().map(|l| inverse(&stretching, k * k + l * l)).collect();
        let beta = finite("beta", self.beta)?;
        let gradient: Vec<Array2<f64>> = (0..self.layers)
            .map(|own| {
                let [below, above] = stretching[own];
                let shear_term = |coupling: f64, other: usize| {
                    (&wind[other.min(self.layers - 1)] - &wind[own]) * coupling
                };
                Array2::<f64>::eye(sines) * beta
                    - &curvature[own]
                    - shear_term(below, own.saturating_sub(1))
                    - shear_term(above, own + 1)
            })
            .collect();
        // c q = U q + Q_y ψ, and the factor −i sorts the eigenvalues by growth.
        let matrix = Array2::from_shape_fn([unknowns; 2], |(row, column)| {
            let [own, other] = [row / sines, column / sines];
            let pair = [row % sines, column % sines];
            let entry = f64::from(own == other) * wind[own][pair]
                + gradient[own][pair] * inverses[pair[1]][[own, other]];
            Complex64::new(0.0, -entry)
        });
        let (values, vectors) = eady_linalg::eigen(&matrix)?;
        let mode = |(value, q): (&Complex64, ndarray::ArrayView1<'_, Complex64>)| {
            let psi = Array2::from_shape_fn([self.layers, sines], |(own, n)| {
                (0..self.layers)
                    .map(|other| q[other * sines + n] * inverses[n][[own, other]])
                    .sum::<Complex64>()
            });
            let largest = psi.fold(Complex64::ZERO, |most, psi| {
                if psi.norm_sqr() > most.norm_sqr() { *psi } else { most }
            });
            NormalMode {
                phase_speed: value * Complex64::I,
                growth_rate: k * value.re,
                amplitudes: psi / largest,
                across: self.across,
            }
        };
        Ok(values.iter().zip(vectors.columns()).map(mode).collect())
    }

    fn centre(&self, layer: usize) -> f64 {
        (layer as f64 + 0.5) * self.depth / self.layers as f64
    }

    /// Returns the weights of the layers below and above in the stretching term of each layer.
    fn stretching(&self) -> Result<Vec<[f64; 2]>, ModelError> {
        let thickness = positive("the depth", self.depth)? / self.layers as f64;
        let f0 = require(self.f0 != 0.0, "f0", "other than 0", self.f0)?;
        let density = |z: f64| positive("the density", (self.density)(z));
        let mut weights = vec![[0.0; 2]; self.layers];
        for upper in 1..self.layers {
            let height = upper as f64 * thickness;
            let frequency = positive("the buoyancy frequency", (self.buoyancy_frequency)(height))?;
            let coupling = density(height)? * (f0 / (frequency * thickness)).powi(2);
            weights[upper - 1][1] = coupling / density(self.centre(upper - 1))?;
            weights[upper][0] = coupling / density(self.centre(upper))?;
        }
        Ok(weights)
    }

    /// Returns the wavenumber of each sine, and for each layer the matrices that multiply by `U` and by `U_yy`.
    fn projections(&self) -> Result<Projections, ModelError> {
        let wind = |y: f64, layer: usize| finite("the wind", (self.wind)(y, self.centre(layer)));
        let (width, sines) = match self.across {
            Across::Walls { width, sines } => (positive("the width", width)?, sines),
            Across::Wavenumber(l) => {
                let winds = (0..self.layers)
                    .map(|layer| wind(0.0, layer).map(|wind| Array2::from_elem([1; 2], wind)));
                let flat = vec![Array2::zeros([1; 2]); self.layers];
                return Ok((
                    vec![finite("the meridional wavenumber", l)?],
                    [winds.collect::<Result<_, _>>()?, flat],
                ));
            }
        };
        let points = POINTS_PER_SINE * sines.max(8);
        let mut matrices = [Vec::new(), Vec::new()];
        for layer in 0..self.layers {
            // A product of two sines is a difference of two cosines. Integration by parts moves the derivatives onto
            // those.
            let mut cosines = vec![0.0; 2 * sines + 1];
            for fraction in (0..points).map(|point| (point as f64 + 0.5) / points as f64) {
                let weight = wind(fraction * width, layer)? / points as f64;
                cosines
                    .iter_mut()
                    .enumerate()
                    .for_each(|(n, sum)| *sum += weight * (n as f64 * PI * fraction).cos());
            }
            for (matrices, order) in matrices.iter_mut().zip([0, 1]) {
                let term = |n: usize| cosines[n] * (-(n as f64 * PI / width).powi(2)).powi(order);
                matrices.push(Array2::from_shape_fn([sines; 2], |(m, n)| {
                    term(m.abs_diff(n)) - term(m + n + 2)
                }));
            }
        }
        Ok(((1..=sines).map(|n| n as f64 * PI / width).collect(), matrices))
    }
}

type Projections = (Vec<f64>, [Vec<Array2<f64>>; 2]);

/// Returns the matrix that takes `q` to `ψ` for one `K²`, by tridiagonal elimination along the layers.
fn inverse(stretching: &[[f64; 2]], total: f64) -> Array2<f64> {
    let mut inverse = -Array2::<f64>::eye(stretching.len());
    let mut ratios = vec![0.0; stretching.len()];
    for (own, &[below, above]) in stretching.iter().enumerate() {
        let before = own.saturating_sub(1);
        let pivot = total + above + below * (1.0 - ratios[before]);
        let row = (&inverse.row(own) + &inverse.row(before) * below) / pivot;
        inverse.row_mut(own).assign(&row);
        ratios[own] = above / pivot;
    }
    for own in (0..stretching.len() - 1).rev() {
        let next = inverse.row(own + 1).to_owned();
        inverse.row_mut(own).scaled_add(ratios[own], &next);
    }
    inverse
}
