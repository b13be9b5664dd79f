//! Values and the grid they lie on.

use std::fmt;
use std::marker::PhantomData;
use std::ops::{Index, IndexMut};

use ndarray::{
    Array, Array2, Array3, ArrayBase, ArrayRef, ArrayView, ArrayViewMut, CowArray, Data, DataMut,
    Dimension, Ix2, Ix3, NdIndex, OwnedRepr, RawData, ViewRepr,
};

use crate::position::{Centre, Position};
use crate::{Grid, GridError, Real};

/// Values of type `T`, in an array of dimension `D`, at the position `P` of a grid's cells.
///
/// The last two axes are `y` and `x`. If the grid has several levels, the axis before them runs
/// over the levels. Any earlier axes, such as time, are carried along. Standard layout is fastest;
/// other layouts are copied and give the same answer.
///
/// [`Grid::field`] wraps an array or a view. A type of your own needs two methods:
///
/// ```
/// use eady_grid::ndarray::{Array2, ArrayView2, Ix2};
/// use eady_grid::{Field, Grid, area_mean};
///
/// struct Analysis {
///     grid: Grid,
///     height: Array2<f32>,
/// }
///
/// impl Field<f32, Ix2> for Analysis {
///     fn grid(&self) -> &Grid {
///         &self.grid
///     }
///     fn values(&self) -> ArrayView2<'_, f32> {
///         self.height.view()
///     }
/// }
///
/// let grid = Grid::lat_lon(&[30.0, 40.0], &[0.0, 10.0, 20.0])?;
/// let analysis = Analysis { grid, height: Array2::from_elem([2, 3], 5500.0) };
/// assert_eq!(area_mean(&analysis)?.into_scalar(), 5500.0);
/// # Ok::<(), eady_grid::GridError>(())
/// ```
pub trait Field<T: Real, D: Dimension, P: Position = Centre> {
    /// The grid on which the values lie.
    fn grid(&self) -> &Grid;

    /// A view of the values. Every operation checks their shape against the grid.
    fn values(&self) -> ArrayView<'_, T, D>;

    /// The field as a borrowed [`FieldView`].
    fn view(&self) -> FieldView<'_, T, D, P> {
        FieldBase::unchecked(self.grid(), self.values())
    }
}

/// An `ndarray` array of any storage on a grid. See [`Field`] for the meaning of its axes.
///
/// # Arithmetic
///
/// `+`, `-`, `*`, `/` and their assigning forms act point by point, on two fields or on a field and a scalar. A
/// borrowed operand is left alone, and an owned one lends its buffer to the result.
///
/// ```
/// use eady_grid::{Calculus, FiniteDifference, Grid};
///
/// let grid = Grid::bounded([5, 4], [4.0, 6.0])?;
/// let u = grid.sample(|_, _| 10.0f64);
/// let v = grid.sample(|_, _| -2.0);
/// let temperature = grid.sample(|x, y| x + 3.0 * y);
/// let gradient = FiniteDifference::second_order(&grid)?.gradient(&temperature)?;
///
/// let mut advection = -(&u * &gradient.x + &v * &gradient.y);
/// advection /= 2.0;
/// advection[[0, 0]] = 0.0;
/// assert_eq!(advection[[1, 2]], -2.0);
/// # Ok::<(), eady_grid::GridError>(())
/// ```
///
/// Each operator makes one pass over memory, on one thread. [`combine`](crate::combine) evaluates a whole formula in
/// one pass, on threads.
///
/// Fields at different positions of a staggered grid do not mix:
///
/// ```compile_fail,E0277
/// # use eady_grid::staggered::{self, XFace, YFace};
/// # let grid = eady_grid::Grid::periodic([8, 5], [8e5, 4e5]).unwrap();
/// let u = staggered::sample::<f64, XFace>(&grid, |x, _| x);
/// let v = staggered::sample::<f64, YFace>(&grid, |_, y| y);
/// let _ = &u + &v;
/// ```
///
/// # Panics
///
/// An operator panics if its two fields differ in their grids, levels included, or in their shapes. Nothing is
/// broadcast. For fields that come from a file or a user, [`combine`](crate::combine) and [`Grid::check_same`] give an
/// error instead. Indexing panics if the index is out of bounds.
pub struct FieldBase<S: RawData<Elem = T>, D, P = Centre, T = <S as RawData>::Elem> {
    grid: Grid,
    // Naming the element type keeps views covariant in their lifetime, as in `ndarray` itself.
    values: ArrayBase<S, D, T>,
    position: PhantomData<P>,
}

/// A field that owns its values.
pub type OwnedField<T, D, P = Centre> = FieldBase<OwnedRepr<T>, D, P, T>;

/// A field that borrows its values.
pub type FieldView<'a, T, D, P = Centre> = FieldBase<ViewRepr<&'a T>, D, P, T>;

/// The two horizontal components of a vector.
#[derive(Debug, Clone, PartialEq)]
pub struct VectorField<T: Real, D: Dimension> {
    /// The component towards rising `x`, which is eastward on the sphere.
    pub x: OwnedField<T, D>,
    /// The component towards rising `y`, which is northward on the sphere.
    pub y: OwnedField<T, D>,
}

impl<T: Real, D: Dimension> From<[OwnedField<T, D>; 2]> for VectorField<T, D> {
    fn from([x, y]: [OwnedField<T, D>; 2]) -> Self {
        Self { x, y }
    }
}

impl Grid {
    /// Puts an array or a view on this grid, without a copy.
    ///
    /// # Errors
    ///
    /// Fails unless the shape of the array ends in the grid's `[rows, columns]`, or in `[levels, rows, columns]` if the
    /// grid has several levels.
    pub fn field<S: Data<Elem: Real>, D: Dimension>(
        &self,
        values: ArrayBase<S, D>,
    ) -> Result<FieldBase<S, D>, GridError> {
        FieldBase::new(self, values)
    }

    /// Makes a horizontal field by evaluating `formula(x, y)` at each point. The coordinates are in m, or in radians on
    /// the sphere.
    pub fn sample<T: Real>(&self, formula: impl Fn(f64, f64) -> T) -> OwnedField<T, Ix2> {
        let (x, y) = (self.x().points(), self.y().points());
        let values = Array2::from_shape_fn(self.shape(), |(j, i)| formula(x[i], y[j]));
        let single_level = self.levels().is_some_and(|levels| levels.len() == 1);
        FieldBase::unchecked(
            &if single_level { self.clone() } else { self.clone().without_levels() },
            values,
        )
    }

    /// Makes a field by evaluating `formula(x, y, level)` at each point of every level.
    ///
    /// # Errors
    ///
    /// Fails if the grid has no levels, or if the field would have more than 2³² values.
    pub fn sample_levels<T: Real>(
        &self,
        formula: impl Fn(f64, f64, f64) -> T,
    ) -> Result<OwnedField<T, Ix3>, GridError> {
        let levels =
            self.levels().ok_or_else(|| self.lacks_levels("a field on levels", "levels"))?.values();
        let (x, y) = (self.x().points(), self.y().points());
        let shape = [levels.len(), y.len(), x.len()];
        crate::checks::check_values(&shape)?;
        self.field(Array3::from_shape_fn(shape, |(k, j, i)| formula(x[i], y[j], levels[k])))
    }
}

impl<T: Real, S: Data<Elem = T>, D: Dimension, P: Position> FieldBase<S, D, P> {
    /// Puts an array or a view at the position `P` of `grid`, without a copy.
    ///
    /// # Errors
    ///
    /// Fails unless the shape of the array ends in the `[rows, columns]` of the position `P`, preceded by the number of
    /// levels if the grid has several.
    pub fn new(grid: &Grid, values: ArrayBase<S, D>) -> Result<Self, GridError> {
        check_fit::<P>(grid, values.shape())?;
        Ok(Self::unchecked(grid, values))
    }

    pub(crate) fn unchecked(grid: &Grid, values: ArrayBase<S, D>) -> Self {
        Self { grid: grid.clone(), values, position: PhantomData }
    }

    /// The grid on which the values lie.
    pub fn grid(&self) -> &Grid {
        &self.grid
    }

    /// A view of the values.
    pub fn values(&self) -> ArrayView<'_, T, D> {
        self.values.view()
    }

    /// A mutable view of the values.
    pub fn values_mut(&mut self) -> ArrayViewMut<'_, T, D>
    where
        S: DataMut,
    {
        self.values.view_mut()
    }

    /// Returns the array and drops the grid.
    pub fn into_values(self) -> ArrayBase<S, D> {
        self.values
    }

    /// A new field with `formula` applied to each value.
    pub fn map<U: Real>(&self, formula: impl Fn(T) -> U) -> OwnedField<U, D, P> {
        FieldBase::unchecked(&self.grid, self.values.mapv(formula))
    }

    /// An error unless `other` has the same grid and the same shape.
    pub(crate) fn check_matching(
        &self,
        other: &FieldBase<impl Data<Elem = T>, D, P>,
    ) -> Result<(), GridError> {
        self.grid.check_same(&other.grid)?;
        if self.values.shape() != other.values.shape() {
            return Err(GridError::shape(self.values.shape(), other.values.shape()));
        }
        Ok(())
    }
}

impl<T: Real, D: Dimension> OwnedField<T, D> {
    pub(crate) fn array_mut(&mut self) -> &mut ArrayRef<T, D> {
        &mut self.values
    }
}

impl<T: Real, S: Data<Elem = T>, P: Position> FieldBase<S, Ix3, P> {
    /// The layer at `index` along the first axis. If the grid has levels, the layer's grid keeps that level alone.
    ///
    /// # Errors
    ///
    /// Fails if `index` is not below the number of layers.
    pub fn layer(&self, index: usize) -> Result<FieldView<'_, T, Ix2, P>, GridError> {
        check_fit::<P>(&self.grid, self.values.shape())?;
        let in_range = index < self.values.shape()[0];
        crate::checks::require(
            in_range,
            "the index of a layer",
            "below the number of layers",
            index as f64,
        )?;
        let grid = match self.grid.levels() {
            Some(levels) if levels.len() > 1 => self.grid.clone().with_levels(crate::Levels::new(
                levels.coordinate(),
                &levels.values()[index..=index],
            )?),
            _ => self.grid.clone(),
        };
        FieldBase::new(&grid, self.values.index_axis(ndarray::Axis(0), index))
    }
}

impl<T: Real, S: Data<Elem = T>, D: Dimension, P: Position> Field<T, D, P> for FieldBase<S, D, P> {
    fn grid(&self) -> &Grid {
        &self.grid
    }

    fn values(&self) -> ArrayView<'_, T, D> {
        self.values.view()
    }
}

impl<S: Data, D: Dimension, P, I: NdIndex<D>> Index<I> for FieldBase<S, D, P> {
    type Output = S::Elem;

    fn index(&self, index: I) -> &S::Elem {
        &self.values[index]
    }
}

impl<S: DataMut, D: Dimension, P, I: NdIndex<D>> IndexMut<I> for FieldBase<S, D, P> {
    fn index_mut(&mut self, index: I) -> &mut S::Elem {
        &mut self.values[index]
    }
}

/// Fields are equal if their grids are [the same](Grid::check_same) and their values are equal.
impl<T: Real, S: Data<Elem = T>, R: Data<Elem = T>, D: Dimension, P: Position>
    PartialEq<FieldBase<R, D, P>> for FieldBase<S, D, P>
{
    fn eq(&self, other: &FieldBase<R, D, P>) -> bool {
        self.check_matching(other).is_ok() && self.values == other.values
    }
}

impl<S: ndarray::RawDataClone, D: Clone, P> Clone for FieldBase<S, D, P> {
    fn clone(&self) -> Self {
        Self { grid: self.grid.clone(), values: self.values.clone(), position: PhantomData }
    }
}

impl<S: Data<Elem: fmt::Debug>, D: Dimension, P> fmt::Debug for FieldBase<S, D, P> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Field").field("grid", &self.grid).field("values", &self.values).finish()
    }
}

pub(crate) fn check_fit<P: Position>(grid: &Grid, shape: &[usize]) -> Result<(), GridError> {
    let [rows, columns] = P::shape(grid);
    let full = [grid.levels().map_or(1, |levels| levels.len()), rows, columns];
    let expected = &full[usize::from(full[0] == 1)..];
    if shape.ends_with(expected) { Ok(()) } else { Err(GridError::shape(expected, shape)) }
}

/// The values of a checked field in standard layout.
pub(crate) struct Packed<'a, T, D: Dimension>(CowArray<'a, T, D>);

impl<'a, T: Real, D: Dimension> Packed<'a, T, D> {
    pub fn of<P: Position>(field: &'a impl Field<T, D, P>) -> Result<Self, GridError> {
        let values = field.values();
        check_fit::<P>(field.grid(), values.shape())?;
        Ok(Self(if values.is_standard_layout() {
            values.into()
        } else {
            values.as_standard_layout().into_owned().into()
        }))
    }

    /// Packs a field that must have the grid and the shape of `like`.
    pub fn matching(
        field: &'a impl Field<T, D>,
        like: &impl Field<T, D>,
    ) -> Result<Self, GridError> {
        like.grid().check_same(field.grid())?;
        if field.values().shape() != like.values().shape() {
            return Err(GridError::shape(like.values().shape(), field.values().shape()));
        }
        Self::of(field)
    }

    pub fn slice(&self) -> &[T] {
        self.0.as_slice().expect("packed values are in standard layout")
    }
}

/// A new field whose values `fill` writes, in standard layout.
pub(crate) fn filled<T: Real, D: Dimension, P: Position>(
    grid: &Grid,
    shape: D,
    fill: impl FnOnce(&mut [T]),
) -> Result<OwnedField<T, D, P>, GridError> {
    let mut values = Array::zeros(shape);
    fill(values.as_slice_mut().expect("a new array is in standard layout"));
    FieldBase::new(grid, values)
}

/// `M` fields of zeros with the grid and the shape of `like`.
pub(crate) fn zeros_like<T: Real, D: Dimension, const M: usize>(
    like: &impl Field<T, D>,
) -> [OwnedField<T, D>; M] {
    std::array::from_fn(|_| {
        FieldBase::unchecked(like.grid(), Array::zeros(like.values().raw_dim()))
    })
}

/// Lets `write` fill `outputs` as slices in standard layout, through a copy if they have another.
pub(crate) fn write_packed<T: Real, D: Dimension, const M: usize>(
    mut outputs: [&mut ArrayRef<T, D>; M],
    shape: &[usize],
    write: &Write<'_, T, M>,
) -> Result<(), GridError> {
    if let Some(output) = outputs.iter().find(|output| output.shape() != shape) {
        return Err(GridError::shape(shape, output.shape()));
    }
    const STANDARD: &str = "the layout was just checked";
    if outputs.iter().all(|output| output.is_standard_layout()) {
        return write(outputs.map(|output| output.as_slice_mut().expect(STANDARD)));
    }
    let mut copies = outputs.each_ref().map(|output| Array::zeros(output.raw_dim()));
    write(copies.each_mut().map(|copy| copy.as_slice_mut().expect(STANDARD)))?;
    outputs.iter_mut().zip(&copies).for_each(|(output, copy)| output.assign(copy));
    Ok(())
}

type Write<'a, T, const M: usize> = dyn Fn([&mut [T]; M]) -> Result<(), GridError> + 'a;
