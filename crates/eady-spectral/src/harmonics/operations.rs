//! What people do with a transform: potentials, truncation, regridding and spectra.

use eady_grid::{Field, GridError, OwnedField, Real, VectorField};
use ndarray::{Array2, Dimension, Ix3};

use super::Harmonics;
use crate::Coefficients;

/// The Helmholtz decomposition of a wind into its rotational and divergent parts.
///
/// ```math
/// \mathbf{v} = \mathbf{k} × ∇ψ + ∇χ
/// ```
///
/// Holton and Hakim (2013), *An Introduction to Dynamic Meteorology*, chapter 11.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct HelmholtzParts<T: Real, D: Dimension> {
    /// The streamfunction `ψ = ∇⁻²ζ`, in m² s⁻¹, with a global mean of zero. The rotational wind has higher values on
    /// its right.
    pub streamfunction: OwnedField<T, D>,
    /// The velocity potential `χ = ∇⁻²δ`, in m² s⁻¹, with a global mean of zero. The divergent wind blows towards
    /// higher values.
    #[doc(alias = "velocitypotential")]
    pub velocity_potential: OwnedField<T, D>,
    /// The rotational, or non-divergent, wind `k×∇ψ`, in m s⁻¹.
    #[doc(alias = "nondivergentcomponent")]
    pub rotational: VectorField<T, D>,
    /// The divergent, or irrotational, wind `∇χ`, in m s⁻¹.
    #[doc(alias = "irrotationalcomponent")]
    pub divergent: VectorField<T, D>,
}

impl Harmonics {
    /// Applies the inverse Laplacian `∇⁻²` to any coefficients. Their global mean is ignored, and that of the result is
    /// zero.
    // ANCHOR: inverse_laplacian
    pub fn inverse_laplacian(&self, coefficients: &Coefficients) -> Coefficients {
        let mut result = coefficients.clone();
        result.scale_by_degree(
            |degree| if degree == 0 { 0.0 } else { self.eigenvalue(degree).recip() },
        );
        result
    }
    // ANCHOR_END: inverse_laplacian

    /// Splits a wind into its rotational and divergent parts, and gives the streamfunction and the velocity potential.
    ///
    /// ```
    /// # use eady_spectral::*;
    /// let grid = gaussian_grid(10)?;
    /// // Rigid rotation has ψ = −a U sin φ.
    /// let parts = Harmonics::new(&grid)?.helmholtz_parts(&grid.sample(|_, lat| 20.0 * lat.cos()), &grid.sample(|_, _| 0.0))?;
    /// let exact = -20.0 * grid.planet().radius() * grid.y().points()[2].sin();
    /// assert!((parts.streamfunction[[2, 5]] / exact - 1.0).abs() < 1e-13 && parts.divergent.x[[2, 5]].abs() < 1e-13);
    /// # Ok::<(), eady_grid::GridError>(())
    /// ```
    ///
    /// # Errors
    ///
    /// Fails as [`analyse_vector`](Self::analyse_vector) does.
    #[doc(alias("sfvp", "Helmholtz decomposition", "streamfunction", "velocity potential"))]
    pub fn helmholtz_parts<T: Real, D: Dimension>(
        &self,
        u: &impl Field<T, D>,
        v: &impl Field<T, D>,
    ) -> Result<HelmholtzParts<T, D>, GridError> {
        let [vorticity, divergence] = self.analyse_vector(u, v)?;
        let zeros = self.zeros(vorticity.layers())?;
        let potential = |source| self.shaped(self.synthesize(&self.inverse_laplacian(source))?, u);
        Ok(HelmholtzParts {
            streamfunction: potential(&vorticity)?,
            velocity_potential: potential(&divergence)?,
            rotational: self.shaped_vector(self.synthesize_vector(&vorticity, &zeros)?, u)?,
            divergent: self.shaped_vector(self.synthesize_vector(&zeros, &divergence)?, u)?,
        })
    }

    /// Moves a scalar to the grid of `target`, dropping the degrees beyond either truncation. With the same plan on
    /// both sides, this truncates the field.
    ///
    /// ```
    /// # use eady_spectral::*;
    /// let (coarse, fine) = (gaussian_grid(5)?, eady_grid::Grid::lat_lon(&[90.0, 45.0, 0.0, -45.0, -90.0], &[0.0, 90.0, 180.0, 270.0])?);
    /// let field = Harmonics::new(&coarse)?.regrid(&coarse.sample(|_, lat| lat.sin()), &Harmonics::new(&fine)?)?;
    /// assert!((field[[0, 0]] - 1.0).abs() < 1e-14);
    /// # Ok::<(), eady_grid::GridError>(())
    /// ```
    ///
    /// # Errors
    ///
    /// Fails as [`analyse`](Self::analyse) does.
    #[doc(alias("truncate", "spectral interpolation"))]
    pub fn regrid<T: Real, D: Dimension>(
        &self,
        field: &impl Field<T, D>,
        target: &Self,
    ) -> Result<OwnedField<T, D>, GridError> {
        target.shaped(target.synthesize(&self.analyse(field)?)?, field)
    }

    /// Moves a vector to the grid of `target`, as [`regrid`](Self::regrid) does for a scalar.
    ///
    /// # Errors
    ///
    /// Fails as [`analyse_vector`](Self::analyse_vector) does.
    pub fn regrid_vector<T: Real, D: Dimension>(
        &self,
        u: &impl Field<T, D>,
        v: &impl Field<T, D>,
        target: &Self,
    ) -> Result<VectorField<T, D>, GridError> {
        let mut sources = self.analyse_vector(u, v)?;
        let ratio = self.grid.planet().radius() / target.grid.planet().radius();
        sources.iter_mut().for_each(|source| source.scale_by_degree(|_| ratio));
        target.shaped_vector(target.synthesize_vector(&sources[0], &sources[1])?, u)
    }

    /// The spectra of `[rotational, divergent]` kinetic energy, each as `[layer, degree]`, in m² s⁻². The rotational
    /// energy is
    ///
    /// ```math
    /// E_n = \frac{a^2}{2n(n + 1)} \sum_{m=−n}^{n} |ζ_n^m|^2
    /// ```
    ///
    /// The divergent energy has the divergence in place of the vorticity `ζ`. Together they sum to the global mean of
    /// `(u² + v²)/2`. Boer and Shepherd (1983), J. Atmos. Sci. 40, 164–184.
    ///
    /// ```
    /// # use eady_spectral::*;
    /// let grid = gaussian_grid(10)?;
    /// let [rotational, _] = Harmonics::new(&grid)?.energy_spectrum(&grid.sample(|_, lat| 3.0 * lat.cos()), &grid.sample(|_, _| 0.0))?;
    /// assert!((rotational[[0, 1]] - 3.0).abs() < 1e-13);
    /// # Ok::<(), eady_grid::GridError>(())
    /// ```
    ///
    /// # Errors
    ///
    /// Fails as [`analyse_vector`](Self::analyse_vector) does.
    #[doc(alias = "kinetic energy spectrum")]
    pub fn energy_spectrum<T: Real, D: Dimension>(
        &self,
        u: &impl Field<T, D>,
        v: &impl Field<T, D>,
    ) -> Result<[Array2<f64>; 2], GridError> {
        Ok(self.analyse_vector(u, v)?.map(|mut source| {
            source.scale_by_degree(|degree| {
                if degree == 0 { 0.0 } else { (-0.5 / self.eigenvalue(degree)).sqrt() }
            });
            source.power_spectrum()
        }))
    }

    /// Layers on this grid, with the type, the leading axes and the levels of `like`.
    pub(super) fn shaped<T: Real, D: Dimension>(
        &self,
        layers: OwnedField<f64, Ix3>,
        like: &impl Field<T, D>,
    ) -> Result<OwnedField<T, D>, GridError> {
        let mut shape = like.values().raw_dim();
        let axes = like.values().ndim();
        [shape[axes - 2], shape[axes - 1]] = self.grid.shape();
        let grid = like
            .grid()
            .levels()
            .cloned()
            .into_iter()
            .fold(self.grid.clone().without_levels(), eady_grid::Grid::with_levels);
        grid.field(
            layers
                .values()
                .mapv(T::of)
                .into_shape_with_order(shape)
                .expect("the layers are as many"),
        )
    }

    pub(super) fn shaped_vector<T: Real, D: Dimension>(
        &self,
        vector: VectorField<f64, Ix3>,
        like: &impl Field<T, D>,
    ) -> Result<VectorField<T, D>, GridError> {
        Ok(VectorField { x: self.shaped(vector.x, like)?, y: self.shaped(vector.y, like)? })
    }
}
