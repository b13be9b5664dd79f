//! The quasi-geostrophic model with any number of layers, over terrain.
//!
//! Layers are counted from the top. Layer `n` has the depth `H_n`, a uniform basic wind `U_n` and a perturbation
//! streamfunction `ψ_n`, and `g′_n` is the reduced gravity of the interface below it. The state is the perturbation
//! potential vorticity `q`, in s⁻¹, as an array `[layer, y, x]`.
//!
//! ```math
//! \begin{aligned}
//! q_n &= ∇^2 ψ_n + S ψ_n \\
//! S ψ_n &= \frac{f_0^2}{H_n} \left( \frac{ψ_{n−1} − ψ_n}{g'_{n−1}} + \frac{ψ_{n+1} − ψ_n}{g'_n} \right) \\
//! \frac{∂q_n}{∂t} &= −J \left( ψ_n − U_n y, \; q_n + (β − S U_n) y + \frac{f_0 h}{H_n} \right) + \text{forcing}
//! \end{aligned}
//! ```
//!
//! The terrain `h` appears only in the lowest layer. The finite differences and the wall conditions are those of the
//! [two-level channel](crate::two_level). See Pedlosky (1987), *Geophysical Fluid Dynamics*, section 6.18.
//!
//! ```
//! use eady_dynamics::{AdamsBashforth3, integrate, layered::Layered};
//!
//! let grid = eady_grid::Grid::channel([32, 17], [8e6, 4e6])?.with_beta_plane(1e-4, 1.6e-11)?;
//! let hill = grid.sample(|x, y| 300.0 * (-((x - 4e6).powi(2) + (y - 2e6).powi(2)) / 3e11).exp());
//! let builder = Layered::builder(&grid, &[4e3, 3e3, 3e3], &[0.4, 0.3]).with_winds(&[10.0; 3]).with_terrain(&hill);
//! let mut model = builder.build()?;
//! let mut q = model.undisturbed();
//! integrate(&mut model, &mut AdamsBashforth3::new(3600.0)?, &mut q, 48, |_, _, _| Ok(()))?;
//! assert!(q[[2, 8, 16]] < 0.0); // the column over the hill is compressed, and gains anticyclonic vorticity
//! # Ok::<(), eady_dynamics::ModelError>(())
//! ```

mod builder;
mod time_step;

use eady_elliptic::{Direct, DirectScratch};
use eady_grid::internal::finite;
use eady_grid::{Field, Grid, GridError, OwnedField, arakawa_jacobian_into, area_mean};
use ndarray::{Array2, Array3, Axis, Ix3, Zip};

pub use self::builder::LayeredBuilder;
use crate::quasi_geostrophic::{Energy, Laplacian, Process, Rates, check_shape};
use crate::{Model, ModelError};

/// The layered quasi-geostrophic model, whose equations are in [the module's documentation](self).
///
/// The model holds working memory, so even its diagnostics take `&mut self`.
#[doc(alias = "multi-layer QG", alias = "N-layer model")]
#[derive(Debug, Clone)]
pub struct Layered {
    grid: Grid,
    dx: f64,
    f0: f64,
    beta: f64,
    depths: Vec<f64>,
    /// `f₀²/g′` of each interface.
    interface_coupling: Vec<f64>,
    winds: Vec<f64>,
    /// The potential vorticity `f₀ h/H` of the terrain in the lowest layer.
    topography: Array2<f64>,
    processes: Vec<Process>,
    inverse: (Direct<3>, DirectScratch),
    laplacian: Laplacian,
    psi: Array3<f64>,
    spare: [Array3<f64>; 2],
}

impl Layered {
    /// Starts building a model on a periodic or channel f-plane or beta-plane.
    ///
    /// `depths` holds the depth of each layer in m, and `reduced_gravities` the reduced gravity of each interface in m
    /// s⁻².
    pub fn builder(grid: &Grid, depths: &[f64], reduced_gravities: &[f64]) -> LayeredBuilder {
        LayeredBuilder::new(grid, depths, reduced_gravities)
    }

    /// Returns the grid, whose levels are the heights of the middles of the layers.
    pub fn grid(&self) -> &Grid {
        &self.grid
    }

    /// Returns the basic state, with no perturbation.
    pub fn undisturbed(&self) -> Array3<f64> {
        Array3::zeros(self.psi.raw_dim())
    }

    /// Returns the state whose perturbation streamfunction is `psi`, in m² s⁻¹. `psi` should be constant along each
    /// wall.
    ///
    /// # Errors
    ///
    /// Fails unless `psi` is on the model's horizontal grid, has one level for each layer, and is finite everywhere.
    pub fn state_from_streamfunction(
        &mut self,
        psi: &impl Field<f64, Ix3>,
    ) -> Result<Array3<f64>, ModelError> {
        self.grid.check_same_horizontally(psi.grid())?;
        let psi = psi.values();
        self.check(psi.shape())?;
        psi.iter().try_for_each(|&value| finite("the streamfunction", value).map(drop))?;
        let mut q = self.laplacian.vorticity(&psi)?;
        Zip::indexed(&mut q).for_each(|(n, j, i), q| *q += self.stretching(n, |n| psi[[n, j, i]]));
        Ok(q)
    }

    /// Computes the perturbation streamfunction `ψ_n`, in m² s⁻¹, with a mass-weighted mean of zero.
    ///
    /// The perturbation wind blows along its contours, with high values on the right.
    ///
    /// # Errors
    ///
    /// Fails if `q` does not have the shape of the model's state, or holds a value that is not finite.
    #[doc(alias = "perturbation streamfunction")]
    pub fn streamfunction_departure(
        &mut self,
        q: &Array3<f64>,
    ) -> Result<OwnedField<f64, Ix3>, ModelError> {
        q.iter().try_for_each(|&value| finite("the state", value).map(drop))?;
        self.invert(q)?;
        let mean = self.mean(&self.psi)?;
        Ok(self.grid.field(&self.psi - mean)?)
    }

    /// Computes the total potential vorticity, in s⁻¹.
    ///
    /// ```math
    /// f + q_n − S U_n \, (y − y_c) + \frac{f_0 h}{H_n}
    /// ```
    ///
    /// `y_c` is the `y` at which `f = f₀`. The result is not periodic in `y`, even if the grid is.
    ///
    /// # Errors
    ///
    /// Fails if `q` does not have the shape of the model's state.
    pub fn potential_vorticity(&self, q: &Array3<f64>) -> Result<OwnedField<f64, Ix3>, ModelError> {
        self.check(q.shape())?;
        let y = self.grid.y();
        let lowest = self.depths.len() - 1;
        let whole = Zip::indexed(q).map_collect(|(n, j, i), q| {
            let basic = self.pv_gradient(n) * (y.points()[j] - y.points()[0] - 0.5 * y.length());
            self.f0 + q + basic + if n == lowest { self.topography[[j, i]] } else { 0.0 }
        });
        Ok(self.grid.field(whole)?)
    }

    /// Computes the [`Energy`] of a state, summed over all layers and interfaces. Terrain does not change the energy
    /// unless there is a basic wind.
    ///
    /// # Errors
    ///
    /// Fails if `q` does not have the shape of the model's state, or holds a value that is not finite.
    pub fn energy(&mut self, q: &Array3<f64>) -> Result<Energy, ModelError> {
        let psi = self.streamfunction_departure(q)?.into_values();
        let stretching = Array3::from_shape_fn(psi.raw_dim(), |(n, j, i)| {
            self.stretching(n, |n| psi[[n, j, i]])
        });
        let total = -0.5 * self.mean(&(&psi * q))?;
        let potential = -0.5 * self.mean(&(psi * stretching))?;
        Ok(Energy { kinetic: total - potential, potential })
    }

    fn check(&self, shape: &[usize]) -> Result<(), GridError> {
        check_shape(self.psi.shape(), shape)
    }

    fn mean(&self, values: &Array3<f64>) -> Result<f64, GridError> {
        let means = area_mean(&self.grid.field(values.view())?)?;
        Ok(means.iter().zip(&self.depths).map(|(mean, depth)| mean * depth).sum::<f64>()
            / self.depths.iter().sum::<f64>())
    }

    /// Applies the stretching operator `S`, in layer `n`, to a quantity that has a value in each layer.
    fn stretching(&self, n: usize, value: impl Fn(usize) -> f64) -> f64 {
        let above = n
            .checked_sub(1)
            .map_or(0.0, |upper| self.interface_coupling[upper] * (value(upper) - value(n)));
        let below = self
            .interface_coupling
            .get(n)
            .map_or(0.0, |coupling| coupling * (value(n + 1) - value(n)));
        (above + below) / self.depths[n]
    }

    fn pv_gradient(&self, n: usize) -> f64 {
        self.beta - self.stretching(n, |n| self.winds[n])
    }

    fn invert(&mut self, q: &Array3<f64>) -> Result<(), GridError> {
        self.check(q.shape())?;
        let y = self.grid.y();
        let [source, _] = &mut self.spare;
        let (_, ny, nx) = q.dim();
        let mass = |n: usize, j: usize| {
            self.depths[n] * if !y.is_periodic() && (j == 0 || j == ny - 1) { 0.5 } else { 1.0 }
        };
        // A uniform barotropic vorticity has no streamfunction within a fixed circulation.
        let rows = || ndarray::indices([self.depths.len(), ny]).into_iter();
        let sum: f64 = rows().zip(q.rows()).map(|((n, j), row)| mass(n, j) * row.sum()).sum();
        let mean = sum / (nx as f64 * rows().map(|(n, j)| mass(n, j)).sum::<f64>());
        for (((n, j), source), q) in rows().zip(source.rows_mut()).zip(q.rows()) {
            let mass = mass(n, j);
            Zip::from(source).and(q).for_each(|source, q| *source = mass * (mean - q));
        }
        self.inverse.0.balance_into(source.view(), self.psi.view_mut(), &mut self.inverse.1);
        Ok(())
    }

    /// Adds the chosen terms to `tendency`. The state `q` must have just been inverted.
    fn add(
        &mut self,
        rates: Rates,
        q: &Array3<f64>,
        tendency: &mut Array3<f64>,
    ) -> Result<(), ModelError> {
        if rates.advection {
            self.add_advection(q, tendency)?;
        }
        if rates.drag > 0.0 {
            let lowest = self.depths.len() - 1;
            Zip::indexed(tendency.index_axis_mut(Axis(0), lowest)).for_each(|(j, i), tendency| {
                let vorticity =
                    q[[lowest, j, i]] - self.stretching(lowest, |n| self.psi[[n, j, i]]);
                *tendency -= rates.drag * vorticity;
            });
        }
        if rates.hyperviscosity > 0.0 {
            self.laplacian.add_hyperdiffusion(
                rates.hyperviscosity,
                q,
                self.spare.each_mut(),
                tendency,
            )?;
        }
        Ok(())
    }

    fn add_advection(
        &mut self,
        q: &Array3<f64>,
        tendency: &mut Array3<f64>,
    ) -> Result<(), ModelError> {
        let lowest = self.depths.len() - 1;
        let nx = q.dim().2;
        let [whole, jacobian] = &mut self.spare;
        whole.assign(q);
        whole.index_axis_mut(Axis(0), lowest).scaled_add(1.0, &self.topography);
        arakawa_jacobian_into(
            &self.grid.field(whole.view())?,
            &self.grid.field(self.psi.view())?,
            jacobian,
        )?;
        let [whole, jacobian] = &self.spare;
        *tendency += jacobian;
        let layers = tendency.outer_iter_mut().zip(whole.outer_iter().zip(self.psi.outer_iter()));
        for (n, (mut tendency, (q, psi))) in layers.enumerate() {
            let [wind, gradient] =
                [self.winds[n], self.pv_gradient(n)].map(|factor| 0.5 * factor / self.dx);
            Zip::from(tendency.rows_mut()).and(q.rows()).and(psi.rows()).for_each(
                |mut tendency, q, psi| {
                    for i in 0..nx {
                        let (east, west) = (
                            if i + 1 < nx { i + 1 } else { 0 },
                            if i > 0 { i - 1 } else { nx - 1 },
                        );
                        tendency[i] -=
                            wind * (q[east] - q[west]) + gradient * (psi[east] - psi[west]);
                    }
                },
            );
        }
        Ok(())
    }
}

/// The terms are `advection`, followed by `drag` and `hyperdiffusion` if they are set.
impl Model for Layered {
    type State = Array3<f64>;

    fn term_count(&self) -> usize {
        self.processes.len()
    }

    fn term_name(&self, index: usize) -> Option<&str> {
        self.processes.get(index).copied().map(Process::name)
    }

    fn add_term(
        &mut self,
        index: usize,
        _time: f64,
        q: &Array3<f64>,
        tendency: &mut Array3<f64>,
    ) -> Result<(), ModelError> {
        self.check(tendency.shape())?;
        self.invert(q)?;
        self.add(Rates::of(self.processes.get(index).copied().as_slice()), q, tendency)
    }

    fn tendency(
        &mut self,
        _time: f64,
        q: &Array3<f64>,
        tendency: &mut Array3<f64>,
    ) -> Result<(), ModelError> {
        self.check(tendency.shape())?;
        self.invert(q)?;
        tendency.fill(0.0);
        self.add(Rates::of(&self.processes), q, tendency)
    }
}
