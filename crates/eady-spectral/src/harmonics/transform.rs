//! Analysis and synthesis of scalars and winds.

use std::sync::Arc;

use eady_compute::Isa;
use eady_grid::internal::require;
use eady_grid::{Field, Grid, GridError, OwnedField, Real, VectorField};
use ndarray::{Array3, ArrayRef, Dimension, Ix3};

use super::plan::{Plan, Task};
use super::rows::Rows;
use crate::kernels::rings::Kind;
use crate::{Coefficients, MAX_TRUNCATION, Symmetry};

/// A plan for spherical harmonic transforms between one global grid and a triangular truncation. Cloning is cheap.
///
/// The rows may be Gaussian, or equally spaced with the outer ones 0, ½ or 1 step from the poles. They may run either
/// way, and the columns may start anywhere. A field within the truncation is transformed exactly. All the leading axes
/// of a field count as layers, which are shared among threads. Missing values are refused.
///
/// It is also a [`Calculus`](eady_grid::Calculus), so any diagnostic can use it.
#[doc(alias("SHT", "spherical harmonic transform", "spectral transform", "Spharmt", "VectorWind"))]
#[derive(Debug, Clone)]
pub struct Harmonics {
    pub(super) grid: Grid,
    pub(super) plan: Arc<Plan>,
}

/// Working memory of [`Harmonics`], for one caller at a time. It grows to fit on first use.
#[derive(Debug, Clone, Default)]
pub struct Scratch {
    pub(super) tasks: Vec<Task>,
    /// The two components of a vector.
    components: Option<[Coefficients; 2]>,
}

impl Harmonics {
    /// Plans transforms at the highest truncation that the grid resolves, up to [`MAX_TRUNCATION`]. That truncation is
    /// one less than the number of rows, or two less if there are rows on the poles. It is also less than half the
    /// number of columns.
    ///
    /// # Errors
    ///
    /// Fails unless the grid covers the whole globe, with Gaussian rows or with at most 3001 equally spaced rows that
    /// are symmetric about the equator.
    pub fn new(grid: &Grid) -> Result<Self, GridError> {
        Self::with_truncation(grid, Self::highest_truncation(grid)?.min(MAX_TRUNCATION))
    }

    /// Plans transforms at a given truncation.
    ///
    /// # Errors
    ///
    /// Fails as [`new`](Self::new) does, or if the truncation is higher than the one that `new` would choose.
    pub fn with_truncation(grid: &Grid, truncation: usize) -> Result<Self, GridError> {
        Self::with_instructions(grid, truncation, Isa::best())
    }

    #[doc(hidden)]
    pub fn with_instructions(grid: &Grid, truncation: usize, isa: Isa) -> Result<Self, GridError> {
        require(truncation <= MAX_TRUNCATION, "the truncation", "at most 1500", truncation as f64)?;
        let highest = Self::highest_truncation(grid)?;
        if truncation > highest {
            let found = format!("room only for T{highest}, not T{truncation}");
            return Err(GridError::Unsupported {
                operation: "this truncation",
                needed: "more points",
                found,
            });
        }
        Ok(Self {
            grid: grid.clone(),
            plan: Arc::new(Plan::new(isa, grid, Rows::of(grid)?, truncation)?),
        })
    }

    fn highest_truncation(grid: &Grid) -> Result<usize, GridError> {
        Ok(Rows::of(grid)?.highest_degree(grid.y().len()).min((grid.x().len() - 1) / 2))
    }

    /// The highest degree, `T`.
    pub fn truncation(&self) -> usize {
        self.plan.layout.truncation()
    }

    /// Transforms a scalar field into its spherical harmonic coefficients.
    ///
    /// # Errors
    ///
    /// Fails if the field is not on the plan's horizontal grid, or holds a value that is not finite.
    #[doc(alias("analyze", "grdtospec", "forward transform"))]
    pub fn analyse<T: Real, D: Dimension>(
        &self,
        field: &impl Field<T, D>,
    ) -> Result<Coefficients, GridError> {
        let values = self.doubles(field)?;
        let mut coefficients = self.zeros(self.layers(values.shape())?)?;
        self.analyse_into(&values, &mut coefficients, &mut Scratch::default())?;
        Ok(coefficients)
    }

    /// Writes the result of [`analyse`](Self::analyse) into existing coefficients.
    ///
    /// # Errors
    ///
    /// Fails if `values` does not end in the shape of the grid, or holds a value that is not finite. The coefficients
    /// must have the plan's truncation, no symmetry, and as many layers as the array.
    pub fn analyse_into<D: Dimension>(
        &self,
        values: &ArrayRef<f64, D>,
        coefficients: &mut Coefficients,
        scratch: &mut Scratch,
    ) -> Result<(), GridError> {
        self.analyse_as(Kind::Scalar, values, coefficients, &mut scratch.tasks)?;
        coefficients.trim();
        Ok(())
    }

    /// Transforms coefficients into a field on the grid, dropping any degrees beyond the plan's truncation. The field
    /// has the levels of the plan's grid if there is one level for each layer.
    ///
    /// # Errors
    ///
    /// Fails only if the coefficients would take more than 16 GiB at the plan's truncation.
    #[doc(alias("spectogrd", "inverse transform"))]
    pub fn synthesize(
        &self,
        coefficients: &Coefficients,
    ) -> Result<OwnedField<f64, Ix3>, GridError> {
        let mut field = self.blank(coefficients.layers())?;
        self.synthesize_into(
            &*self.fitted(coefficients)?,
            &mut field.values_mut(),
            &mut Scratch::default(),
        )?;
        Ok(field)
    }

    /// Writes the result of [`synthesize`](Self::synthesize) into an existing array.
    ///
    /// # Errors
    ///
    /// Fails if `values` does not end in the shape of the grid. The coefficients must have the plan's truncation, no
    /// symmetry, and as many layers as the array.
    pub fn synthesize_into<D: Dimension>(
        &self,
        coefficients: &Coefficients,
        values: &mut ArrayRef<f64, D>,
        scratch: &mut Scratch,
    ) -> Result<(), GridError> {
        self.synthesize_as(Kind::Scalar, coefficients, values, &mut scratch.tasks)
    }

    /// The coefficients of `[curl, divergence]` of a vector, per metre: for a wind, its vorticity and divergence.
    ///
    /// ```
    /// # use eady_spectral::*;
    /// let grid = gaussian_grid(10)?;
    /// let (harmonics, u, v) = (Harmonics::new(&grid)?, grid.sample(|_, lat| 20.0 * lat.cos()), grid.sample(|_, _| 0.0));
    /// let [vorticity, _] = harmonics.analyse_vector(&u, &v)?;
    /// let exact = 40.0 * grid.y().points()[2].sin() / grid.planet().radius();
    /// assert!((harmonics.synthesize(&vorticity)?[[0, 2, 5]] - exact).abs() < 1e-18);
    /// # Ok::<(), eady_grid::GridError>(())
    /// ```
    ///
    /// # Errors
    ///
    /// Fails if `u` and `v` differ in grid or shape, are not on the plan's horizontal grid, or hold a value that is not
    /// finite.
    #[doc(alias("vrtdiv", "getvrtdivspec", "vorticity"))]
    pub fn analyse_vector<T: Real, D: Dimension>(
        &self,
        u: &impl Field<T, D>,
        v: &impl Field<T, D>,
    ) -> Result<[Coefficients; 2], GridError> {
        u.grid().check_same(v.grid())?;
        let u = self.doubles(u)?;
        let v = self.doubles(v)?;
        let zeros = self.zeros(self.layers(u.shape())?)?;
        let mut results = [zeros.clone(), zeros];
        self.analyse_vector_into([&u, &v], results.each_mut(), &mut Scratch::default())?;
        Ok(results)
    }

    /// Writes the result of [`analyse_vector`](Self::analyse_vector) into existing coefficients.
    ///
    /// # Errors
    ///
    /// Fails if a component does not end in the shape of the grid, or holds a value that is not finite. The
    /// coefficients must have the plan's truncation, no symmetry, and as many layers as the components.
    pub fn analyse_vector_into<D: Dimension>(
        &self,
        components: [&ArrayRef<f64, D>; 2],
        [curl, divergence]: [&mut Coefficients; 2],
        scratch: &mut Scratch,
    ) -> Result<(), GridError> {
        let ([u, v], tasks) =
            self.components(components[0].shape(), [curl, divergence], scratch)?;
        self.analyse_as(Kind::Component, components[0], u, tasks)?;
        self.analyse_as(Kind::Component, components[1], v, tasks)?;
        self.plan.recurrences.divergence.apply((1.0, v), (-1.0, u), curl);
        self.plan.recurrences.divergence.apply((1.0, u), (1.0, v), divergence);
        Ok(())
    }

    /// The vector field that has this curl and divergence. Their global means are ignored, because those of any vector
    /// field are zero.
    ///
    /// # Errors
    ///
    /// Fails if the curl and the divergence differ in their number of layers.
    #[doc(alias = "getuv")]
    pub fn synthesize_vector(
        &self,
        curl: &Coefficients,
        divergence: &Coefficients,
    ) -> Result<VectorField<f64, Ix3>, GridError> {
        let mut x = self.blank(curl.layers())?;
        let mut y = self.blank(curl.layers())?;
        let sources = [self.fitted(curl)?, self.fitted(divergence)?];
        self.synthesize_vector_into(
            [&sources[0], &sources[1]],
            [&mut x.values_mut(), &mut y.values_mut()],
            &mut Scratch::default(),
        )?;
        Ok(VectorField { x, y })
    }

    /// Writes the result of [`synthesize_vector`](Self::synthesize_vector) into existing arrays.
    ///
    /// # Errors
    ///
    /// Fails if an array does not end in the shape of the grid. The coefficients must have the plan's truncation, no
    /// symmetry, and as many layers as the arrays.
    pub fn synthesize_vector_into<D: Dimension>(
        &self,
        [curl, divergence]: [&Coefficients; 2],
        [x, y]: [&mut ArrayRef<f64, D>; 2],
        scratch: &mut Scratch,
    ) -> Result<(), GridError> {
        let ([u, v], tasks) = self.components(x.shape(), [curl, divergence], scratch)?;
        self.plan.recurrences.wind.apply((1.0, divergence), (-1.0, curl), u);
        self.plan.recurrences.wind.apply((1.0, curl), (1.0, divergence), v);
        self.synthesize_as(Kind::Component, u, x, tasks)?;
        self.synthesize_as(Kind::Component, v, y, tasks)
    }

    /// The gradient on the grid, per metre, of the scalar that has these coefficients.
    ///
    /// # Errors
    ///
    /// Fails only if the coefficients would take more than 16 GiB at the plan's truncation.
    #[doc(alias = "getgrad")]
    pub fn synthesize_gradient(
        &self,
        coefficients: &Coefficients,
    ) -> Result<VectorField<f64, Ix3>, GridError> {
        let mut divergence = coefficients.resized(self.truncation(), Symmetry::None)?;
        divergence.scale_by_degree(|degree| self.eigenvalue(degree));
        self.synthesize_vector(&self.zeros(divergence.layers())?, &divergence)
    }

    /// The eigenvalue of `∇²` for a degree `n`, which is `−n (n + 1)/a²`.
    pub(super) fn eigenvalue(&self, degree: usize) -> f64 {
        -((degree * (degree + 1)) as f64) / self.grid.planet().radius().powi(2)
    }

    pub(super) fn zeros(&self, layers: usize) -> Result<Coefficients, GridError> {
        Coefficients::zeros(self.truncation(), layers, Symmetry::None)
    }

    fn blank(&self, layers: usize) -> Result<OwnedField<f64, Ix3>, GridError> {
        let fits = self.grid.levels().is_some_and(|levels| levels.len() == layers);
        let grid = if fits { self.grid.clone() } else { self.grid.clone().without_levels() };
        grid.field(Array3::zeros([layers, grid.y().len(), grid.x().len()]))
    }

    fn fitted<'a>(
        &self,
        coefficients: &'a Coefficients,
    ) -> Result<std::borrow::Cow<'a, Coefficients>, GridError> {
        Ok(
            match (coefficients.truncation(), coefficients.symmetry())
                == (self.truncation(), Symmetry::None)
            {
                true => std::borrow::Cow::Borrowed(coefficients),
                false => std::borrow::Cow::Owned(
                    coefficients.resized(self.truncation(), Symmetry::None)?,
                ),
            },
        )
    }

    fn doubles<T: Real, D: Dimension>(
        &self,
        field: &impl Field<T, D>,
    ) -> Result<ndarray::Array<f64, D>, GridError> {
        self.grid.check_same_horizontally(field.grid())?;
        Ok(field.grid().field(field.values())?.values().mapv(T::widen))
    }

    pub(super) fn layers(&self, shape: &[usize]) -> Result<usize, GridError> {
        match shape.strip_suffix(&self.grid.shape()) {
            Some(leading) => Ok(leading.iter().product()),
            None => Err(GridError::Shape {
                expected: self.grid.shape().to_vec(),
                found: shape.to_vec(),
            }),
        }
    }

    fn check(&self, shape: &[usize], coefficients: &Coefficients) -> Result<(), GridError> {
        let expected = (self.truncation(), self.layers(shape)?, Symmetry::None);
        let found = (coefficients.truncation(), coefficients.layers(), coefficients.symmetry());
        match expected == found {
            true => Ok(()),
            false => Err(GridError::Mismatch(format!(
                "the truncation, layers and symmetry of the coefficients are {found:?}, not {expected:?}"
            ))),
        }
    }

    /// Checks the curl and the divergence of a vector, and finds room for its components.
    fn components<'a>(
        &self,
        shape: &[usize],
        sources: [&Coefficients; 2],
        scratch: &'a mut Scratch,
    ) -> Result<(&'a mut [Coefficients; 2], &'a mut Vec<Task>), GridError> {
        sources.iter().try_for_each(|source| self.check(shape, source))?;
        scratch.components.take_if(|[u, _]| !u.has_shape_of(sources[0]));
        Ok((
            scratch.components.get_or_insert_with(|| sources.map(Clone::clone)),
            &mut scratch.tasks,
        ))
    }

    fn analyse_as<D: Dimension>(
        &self,
        kind: Kind,
        values: &ArrayRef<f64, D>,
        coefficients: &mut Coefficients,
        tasks: &mut Vec<Task>,
    ) -> Result<(), GridError> {
        self.check(values.shape(), coefficients)?;
        let packed = values.as_standard_layout();
        let values = packed.as_slice().expect("the layout is standard");
        self.plan.analyse(kind, values, coefficients, tasks);
        // Every point counts in the first coefficient of its layer.
        let is_sound = |layer| coefficients.get(layer, 0, 0).is_ok_and(|mean| mean.is_finite());
        if (0..coefficients.layers()).all(is_sound) {
            return Ok(());
        }
        coefficients.raw_mut().fill(0.0);
        Err(self.missing(values))
    }

    fn missing(&self, values: &[f64]) -> GridError {
        let [rows, columns] = self.grid.shape();
        let index =
            values.iter().position(|value| !value.is_finite() || value.abs() > 1e290).unwrap_or(0);
        let place = self.grid.clone().without_levels().describe_point([
            0,
            index / columns % rows,
            index % columns,
        ]);
        GridError::Missing { operation: "a spherical harmonic transform", place }
    }

    pub(super) fn synthesize_as<D: Dimension>(
        &self,
        kind: Kind,
        coefficients: &Coefficients,
        values: &mut ArrayRef<f64, D>,
        tasks: &mut Vec<Task>,
    ) -> Result<(), GridError> {
        self.check(values.shape(), coefficients)?;
        if let Some(values) = values.as_slice_mut() {
            self.plan.synthesize(kind, coefficients, values, tasks);
            return Ok(());
        }
        let mut packed = ndarray::Array::zeros(values.raw_dim());
        self.synthesize_as(kind, coefficients, &mut packed, tasks)?;
        values.assign(&packed);
        Ok(())
    }
}
