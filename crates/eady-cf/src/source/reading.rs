//! The traits of storage, and reading through them within the limits of size.

use std::fmt::Debug;
use std::ops::Range;

use super::contents::Contents;
use crate::CfError;

/// The most values read at once: 4 GiB in double precision.
const MAX_VALUES: u64 = 1 << 29;

/// A file, or anything else that holds named arrays with attributes.
///
/// A source reports what is stored, and interprets nothing: fill values, packing and units are
/// applied by [`Variable`](crate::Variable). [`Memory`](crate::Memory) is the simplest one.
pub trait Source: Debug + Send + Sync {
    /// The description of the source, which holds everything but the values.
    fn contents(&self) -> &Contents;

    /// Opens the source for reading. A data set may have thousands of sources, so open files and
    /// caches belong in the reader, which is dropped once it has served.
    ///
    /// # Errors
    ///
    /// Fails if the source cannot be opened, for example because its file has been removed.
    fn reader(&self) -> Result<Box<dyn Reader>, CfError>;

    /// The length along each dimension of the chunks that are decompressed whole. It is empty if there are none.
    #[doc(hidden)]
    fn chunk_shape(&self, _variable: usize) -> Vec<usize> {
        Vec::new()
    }
}

/// An open [`Source`]. Variables are identified by their index in [`Contents::variables`]. An implementation makes its
/// errors with [`CfError::file`].
///
/// ```
/// use eady_cf::{CfError, Contents, Dataset, Header, Reader, Source};
///
/// /// A latitude and a wind that are both computed when they are read.
/// #[derive(Debug, Clone)]
/// struct Formula(Contents);
///
/// impl Source for Formula {
///     fn contents(&self) -> &Contents { &self.0 }
///     fn reader(&self) -> Result<Box<dyn Reader>, CfError> { Ok(Box::new(self.clone())) }
/// }
///
/// impl Reader for Formula {
///     fn read(&mut self, variable: usize, slab: &[std::ops::Range<usize>], values: &mut [f64]) -> Result<(), CfError> {
///         let step = [10.0, 2.0][variable];
///         values.iter_mut().zip(slab[0].clone()).for_each(|(value, row)| *value = step * row as f64);
///         Ok(())
///     }
///     fn read_text(&mut self, _: usize) -> Result<Vec<String>, CfError> {
///         Err(CfError::file(&self.0.path, "holds no text"))
///     }
/// }
///
/// let mut contents = Contents::new("a formula", "computed");
/// contents.variables = ["lat", "u"].map(|name| Header::new(name, &[("lat", 9)])).into();
/// let at_40n = Dataset::new([Formula(contents)])?.variable("u")?.select_latitudes(40.0, 40.0)?;
/// assert_eq!(at_40n.read(0)?.values().sum(), 8.0);
/// # Ok::<(), CfError>(())
/// ```
pub trait Reader: Send {
    /// Fills `values` with the stored numbers of a slab, with the last dimension varying fastest.
    ///
    /// The slab has one range for each dimension. It is not empty, lies within the variable, and
    /// has as many values as the buffer.
    ///
    /// # Errors
    ///
    /// Fails if the variable does not hold numbers, or if the storage cannot be read or decoded.
    fn read(
        &mut self,
        variable: usize,
        slab: &[Range<usize>],
        values: &mut [f64],
    ) -> Result<(), CfError>;

    /// Appends what [`read`](Self::read) gives to `values`, in pieces that are small enough to stay in the cache. After each
    /// it calls `finish(values, start of the piece)`, which may empty `values`.
    #[doc(hidden)]
    fn append(
        &mut self,
        variable: usize,
        slab: &[Range<usize>],
        values: &mut Vec<f64>,
        finish: &mut dyn FnMut(&mut Vec<f64>, usize),
    ) -> Result<(), CfError> {
        let start = values.len();
        values.resize(start + slab.iter().map(Range::len).product::<usize>(), 0.0);
        self.read(variable, slab, &mut values[start..])?;
        finish(values, start);
        Ok(())
    }

    /// Announces a slab that will be read in parts, so that a cache can be made to hold all its chunks.
    #[doc(hidden)]
    fn expect(&mut self, _variable: usize, _slab: &[Range<usize>]) -> Result<(), CfError> {
        Ok(())
    }

    /// Reads all the strings of a variable of [`ValueType::Text`](crate::ValueType::Text).
    ///
    /// # Errors
    ///
    /// Fails if the variable does not hold text, or if the storage cannot be read or decoded.
    fn read_text(&mut self, variable: usize) -> Result<Vec<String>, CfError>;
}

/// The number of values in an array of this shape, unless that is past the limit.
pub(crate) fn checked_size(
    variable: &str,
    shape: impl Iterator<Item = usize> + Clone,
) -> Result<usize, CfError> {
    let count: f64 = shape.clone().map(|len| len.max(1) as f64).product();
    if count <= MAX_VALUES as f64 {
        return Ok(shape.product());
    }
    let gibibytes = count * 8.0 / f64::from(1 << 30);
    Err(CfError::variable(
        variable,
        format!("would need {gibibytes:.1} GiB of memory at once, and the limit is 4 GiB"),
    ))
}

/// The stored numbers of a slab, each piece of which has been through `unpack`.
pub(crate) fn read_slab(
    reader: &mut dyn Reader,
    contents: &Contents,
    variable: usize,
    slab: &[Range<usize>],
    unpack: &dyn Fn(&mut [f64]),
) -> Result<Vec<f64>, CfError> {
    let header = &contents.variables[variable];
    let count = checked_size(&header.name, slab.iter().map(Range::len))?;
    if !header.is_numeric() {
        return Err(CfError::variable(&header.name, "does not hold numbers"));
    }
    let mut values = Vec::with_capacity(count);
    if count > 0 {
        reader.append(variable, slab, &mut values, &mut |values, start| {
            unpack(&mut values[start..])
        })?;
    }
    Ok(values)
}
