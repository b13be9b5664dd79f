//! Horizontal derivatives, however they are computed.

use std::ops::Range;

use eady_compute::for_each_band;
use ndarray::{Array2, ArrayRef, ArrayView2, Dimension};

use crate::field::{Packed, write_packed, zeros_like};
use crate::pointwise::map_run;
use crate::{Field, Grid, GridError, OwnedField, Real, VectorField};

/// The horizontal gradient of a vector `(u, v)` at one point, per metre.
///
/// On the sphere the components include the metric terms:
///
/// ```math
/// u_x = \frac{∂u}{∂x} − \frac{v \tan φ}{a}, \qquad v_x = \frac{∂v}{∂x} + \frac{u \tan φ}{a}
/// ```
///
/// Every formula of the plane then holds unchanged. The same is true on a map, where the metric terms are those of
/// [`Grid::axis_turning`].
///
/// ```
/// # use eady_grid::VelocityGradient;
/// let shear = VelocityGradient { u_x: 0.0, u_y: 2e-5, v_x: 0.0, v_y: 0.0 };
/// assert_eq!((shear.curl(), shear.shearing()), (-2e-5, 2e-5));
/// ```
#[doc(alias("velocity gradient tensor", "vector_derivative"))]
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct VelocityGradient<T> {
    /// The derivative `∂u/∂x`, with its metric term.
    pub u_x: T,
    /// The derivative `∂u/∂y`, with its metric term on a map.
    pub u_y: T,
    /// The derivative `∂v/∂x`, with its metric term.
    pub v_x: T,
    /// The derivative `∂v/∂y`, with its metric term on a map.
    pub v_y: T,
}

impl<T: Real> VelocityGradient<T> {
    /// The divergence, positive where the flow spreads out.
    ///
    /// ```math
    /// D = u_x + v_y
    /// ```
    #[inline(always)]
    pub fn divergence(&self) -> T {
        self.u_x + self.v_y
    }

    /// The vertical component of the curl, positive anticlockwise seen from above. For a wind it is the relative
    /// vorticity.
    ///
    /// ```math
    /// ζ = v_x − u_y
    /// ```
    #[doc(alias = "vorticity")]
    #[inline(always)]
    pub fn curl(&self) -> T {
        self.v_x - self.u_y
    }

    /// The stretching deformation, positive where the flow stretches along `x`.
    ///
    /// ```math
    /// d_+ = u_x − v_y
    /// ```
    #[doc(alias = "stretching_deformation")]
    #[inline(always)]
    pub fn stretching(&self) -> T {
        self.u_x - self.v_y
    }

    /// The shearing deformation, positive where the flow stretches along the line `y = x`.
    ///
    /// ```math
    /// d_× = v_x + u_y
    /// ```
    #[doc(alias = "shearing_deformation")]
    #[inline(always)]
    pub fn shearing(&self) -> T {
        self.v_x + self.u_y
    }
}

/// A callback that receives `N` derivatives along a run of consecutive points. Its first argument is the index of the
/// run's first point in the layer, `row × columns + column`.
pub type Visit<'a, T, const N: usize> = &'a mut dyn FnMut(usize, [&[T]; N]);

/// Horizontal derivatives on one grid, per metre and with the metric terms.
///
/// Callers use the provided methods, which take whole fields. An implementation supplies the three
/// `visit_` methods for one layer. They hand over their results in runs that cover `rows` once, so
/// that a formula can consume them while they are still in cache. Rows that the grid lacks are left out.
pub trait Calculus: Sync {
    /// The grid that the derivatives were planned for. Fields on it may have any levels.
    fn grid(&self) -> &Grid;

    /// Whether a band of rows costs less than the whole layer, so that threads may share a layer.
    fn is_local(&self) -> bool {
        false
    }

    /// Passes the gradient `[∂/∂x, ∂/∂y]` of a scalar layer to `visit`.
    ///
    /// # Errors
    ///
    /// Fails if a layer does not have the shape of the grid. A spectral method also fails on missing values.
    fn visit_gradient<T: Real>(
        &self,
        scalar: ArrayView2<'_, T>,
        rows: Range<usize>,
        visit: Visit<'_, T, 2>,
    ) -> Result<(), GridError>;

    /// Passes the gradient `[u_x, u_y, v_x, v_y]` of a vector layer to `visit`, as [`VelocityGradient`] defines it.
    ///
    /// # Errors
    ///
    /// Fails if a layer does not have the shape of the grid. A spectral method also fails on missing values.
    fn visit_velocity_gradient<T: Real>(
        &self,
        vector: [ArrayView2<'_, T>; 2],
        rows: Range<usize>,
        visit: Visit<'_, T, 4>,
    ) -> Result<(), GridError>;

    /// Passes the Laplacian `∇²` of a scalar layer to `visit`.
    ///
    /// # Errors
    ///
    /// Fails if a layer does not have the shape of the grid. A spectral method also fails on missing values.
    fn visit_laplacian<T: Real>(
        &self,
        scalar: ArrayView2<'_, T>,
        rows: Range<usize>,
        visit: Visit<'_, T, 1>,
    ) -> Result<(), GridError>;

    /// The horizontal gradient of a scalar `s`, in the units of `s` per metre.
    ///
    /// ```math
    /// ∇s = \left( \frac{∂s}{∂x}, \frac{∂s}{∂y} \right)
    /// ```
    ///
    /// # Errors
    ///
    /// Fails if the field is not on this horizontal grid, or if its shape does not fit its grid. A spectral method also
    /// fails on missing values.
    #[doc(alias("grad", "geospatial_gradient"))]
    fn gradient<T: Real, D: Dimension>(
        &self,
        scalar: &impl Field<T, D>,
    ) -> Result<VectorField<T, D>, GridError> {
        let mut components = zeros_like(scalar);
        self.gradient_into(scalar, components.each_mut().map(OwnedField::array_mut))?;
        Ok(components.into())
    }

    /// Writes the [`gradient`](Self::gradient) into two existing arrays.
    ///
    /// # Errors
    ///
    /// Fails as [`gradient`](Self::gradient) does, or if an output does not have the shape of the scalar.
    fn gradient_into<T: Real, D: Dimension>(
        &self,
        scalar: &impl Field<T, D>,
        outputs: [&mut ArrayRef<T, D>; 2],
    ) -> Result<(), GridError> {
        let derive = |[layer]: [ArrayView2<'_, T>; 1], rows, visit: Visit<'_, T, 2>| {
            self.visit_gradient(layer, rows, visit)
        };
        map_layers(self, scalar, [Packed::of(scalar)?], outputs, derive, |gradient| gradient)
    }

    /// The horizontal Laplacian of a scalar `s`, in the units of `s` per m².
    ///
    /// ```math
    /// ∇^2 s = ∇ \cdot ∇s
    /// ```
    ///
    /// # Errors
    ///
    /// Fails if the field is not on this horizontal grid, or if its shape does not fit its grid. A spectral method also
    /// fails on missing values.
    #[doc(alias("del2", "geospatial_laplacian"))]
    fn laplacian<T: Real, D: Dimension>(
        &self,
        scalar: &impl Field<T, D>,
    ) -> Result<OwnedField<T, D>, GridError> {
        let [mut laplacian] = zeros_like(scalar);
        self.laplacian_into(scalar, laplacian.array_mut())?;
        Ok(laplacian)
    }

    /// Writes the [`laplacian`](Self::laplacian) into an existing array.
    ///
    /// # Errors
    ///
    /// Fails as [`laplacian`](Self::laplacian) does, or if the output does not have the shape of the scalar.
    fn laplacian_into<T: Real, D: Dimension>(
        &self,
        scalar: &impl Field<T, D>,
        output: &mut ArrayRef<T, D>,
    ) -> Result<(), GridError> {
        let derive = |[layer]: [ArrayView2<'_, T>; 1], rows, visit: Visit<'_, T, 1>| {
            self.visit_laplacian(layer, rows, visit)
        };
        map_layers(self, scalar, [Packed::of(scalar)?], [output], derive, |laplacian| laplacian)
    }

    /// The horizontal divergence of the vector `(u, v)`, in its units per metre. The derivatives include the metric
    /// terms of [`VelocityGradient`].
    ///
    /// ```math
    /// ∇ \cdot \mathbf{v} = u_x + v_y
    /// ```
    ///
    /// # Errors
    ///
    /// Fails if `u` and `v` differ in grid or shape, or are not on this horizontal grid. A spectral method also fails
    /// on missing values.
    fn divergence<T: Real, D: Dimension>(
        &self,
        u: &impl Field<T, D>,
        v: &impl Field<T, D>,
    ) -> Result<OwnedField<T, D>, GridError> {
        let [divergence] = self.map_velocity_gradient(u, v, |gradient| [gradient.divergence()])?;
        Ok(divergence)
    }

    /// The upward component of the curl of the vector `(u, v)`, in its units per metre. For a wind it is the relative
    /// vorticity. The derivatives include the metric terms of [`VelocityGradient`].
    ///
    /// ```math
    /// \mathbf{k} \cdot ∇ × \mathbf{v} = v_x − u_y
    /// ```
    ///
    /// # Errors
    ///
    /// Fails if `u` and `v` differ in grid or shape, or are not on this horizontal grid. A spectral method also fails
    /// on missing values.
    #[doc(alias("vorticity", "rot"))]
    fn curl<T: Real, D: Dimension>(
        &self,
        u: &impl Field<T, D>,
        v: &impl Field<T, D>,
    ) -> Result<OwnedField<T, D>, GridError> {
        let [curl] = self.map_velocity_gradient(u, v, |gradient| [gradient.curl()])?;
        Ok(curl)
    }

    /// Evaluates any `M` functions of the gradient of `(u, v)` in one pass over the data.
    ///
    /// # Errors
    ///
    /// Fails if `u` and `v` differ in grid or shape, or are not on this horizontal grid. A spectral method also fails
    /// on missing values.
    fn map_velocity_gradient<T: Real, D: Dimension, const M: usize>(
        &self,
        u: &impl Field<T, D>,
        v: &impl Field<T, D>,
        formula: impl Fn(VelocityGradient<T>) -> [T; M] + Sync,
    ) -> Result<[OwnedField<T, D>; M], GridError> {
        let mut results = zeros_like(u);
        self.map_velocity_gradient_into(
            u,
            v,
            results.each_mut().map(OwnedField::array_mut),
            formula,
        )?;
        Ok(results)
    }

    /// Writes the results of [`map_velocity_gradient`](Self::map_velocity_gradient) into existing arrays.
    ///
    /// # Errors
    ///
    /// Fails as [`map_velocity_gradient`](Self::map_velocity_gradient) does, or if an output does not have the shape of
    /// `u`.
    fn map_velocity_gradient_into<T: Real, D: Dimension, const M: usize>(
        &self,
        u: &impl Field<T, D>,
        v: &impl Field<T, D>,
        outputs: [&mut ArrayRef<T, D>; M],
        formula: impl Fn(VelocityGradient<T>) -> [T; M] + Sync,
    ) -> Result<(), GridError> {
        let derive = |layers: [ArrayView2<'_, T>; 2], rows, visit: Visit<'_, T, 4>| {
            self.visit_velocity_gradient(layers, rows, visit)
        };
        let inputs = [Packed::of(u)?, Packed::matching(v, u)?];
        map_layers(
            self,
            u,
            inputs,
            outputs,
            derive,
            #[inline(always)]
            |[u_x, u_y, v_x, v_y]| formula(VelocityGradient { u_x, u_y, v_x, v_y }),
        )
    }
}

/// Derives `N` values per point from `I` inputs, layer by layer, and stores `formula` of them.
fn map_layers<T: Real, D: Dimension, const I: usize, const N: usize, const M: usize>(
    calculus: &(impl Calculus + ?Sized),
    like: &impl Field<T, D>,
    inputs: [Packed<'_, T, D>; I],
    outputs: [&mut ArrayRef<T, D>; M],
    derive: impl Fn([ArrayView2<'_, T>; I], Range<usize>, Visit<'_, T, N>) -> Result<(), GridError>
    + Sync,
    formula: impl Fn([T; N]) -> [T; M] + Sync,
) -> Result<(), GridError> {
    fill_layers(calculus, like, inputs, outputs, &|layers, rows, mut outputs| {
        let start = rows.start * calculus.grid().x().len();
        derive(layers, rows, &mut |index, run| {
            map_run(
                run,
                outputs.each_mut().map(|output| &mut output[index - start..]),
                #[inline(always)]
                |_, values| formula(values),
            );
        })
    })
}

/// Calls `fill(layer of each input, rows, those rows of each output)` until all are filled, on threads if it pays.
pub(crate) fn fill_layers<T: Real, D: Dimension, const I: usize, const M: usize>(
    calculus: &(impl Calculus + ?Sized),
    like: &impl Field<T, D>,
    inputs: [Packed<'_, T, D>; I],
    outputs: [&mut ArrayRef<T, D>; M],
    fill: &Fill<'_, T, I, M>,
) -> Result<(), GridError> {
    const { assert!(M > 0, "a formula needs an output") };
    calculus.grid().check_same_horizontally(like.grid())?;
    let [rows, columns] = like.grid().shape();
    let layer_len = rows * columns;
    let inputs = inputs.each_ref().map(Packed::slice);
    let unit = if calculus.is_local() { columns } else { layer_len };

    let band = |first_unit: usize, mut outputs: [&mut [T]; M]| {
        let start = first_unit * unit;
        let end = start + outputs[0].len();
        for layer in start / layer_len..end.div_ceil(layer_len) {
            let origin = layer * layer_len;
            let views = inputs.map(|input| {
                ArrayView2::from_shape([rows, columns], &input[origin..][..layer_len])
                    .expect("the shape was checked")
            });
            let (from, to) = (start.max(origin), end.min(origin + layer_len));
            let outputs = outputs.each_mut().map(|output| &mut output[from - start..to - start]);
            fill(views, (from - origin) / columns..(to - origin) / columns, outputs)?;
        }
        Ok(())
    };
    write_packed(outputs, like.values().shape(), &|outputs| for_each_band(outputs, unit, 0, &band))
}

type Fill<'a, T, const I: usize, const M: usize> = dyn Fn([ArrayView2<'_, T>; I], Range<usize>, [&mut [T]; M]) -> Result<(), GridError>
    + Sync
    + 'a;

/// Hands over some rows of derivatives that were computed for a whole layer.
pub fn visit_layers<T: Real, const N: usize>(
    layers: [Array2<f64>; N],
    rows: std::ops::Range<usize>,
    visit: Visit<'_, T, N>,
) {
    let end = rows.end.min(layers[0].nrows());
    let rows = rows.start.min(end)..end;
    let first = rows.start * layers[0].ncols();
    let runs =
        layers.map(|layer| layer.slice(ndarray::s![rows.clone(), ..]).mapv(T::of).into_flat());
    visit(first, runs.each_ref().map(|run| run.as_slice().expect("a new array is contiguous")));
}
