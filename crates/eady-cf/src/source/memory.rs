//! Arrays in memory as a source.

use std::ops::Range;
use std::sync::Arc;

use ndarray::{ArrayD, ArrayViewMutD, Slice};

use super::{Contents, Header, Reader, Source, Value, ValueType};
use crate::CfError;

/// Arrays in memory with the attributes that a file would give them. Clones share the arrays.
///
/// The crate's front page has an example.
#[derive(Debug, Clone)]
pub struct Memory {
    contents: Contents,
    arrays: Arrays,
}

#[derive(Debug, Clone, Default)]
struct Arrays(Vec<Arc<Stored>>);

#[derive(Debug)]
enum Stored {
    Numbers(ArrayD<f64>),
    Text(Vec<String>),
}

impl Memory {
    /// Makes an empty source. Messages refer to it by `name`.
    pub fn new(name: &str) -> Self {
        Self { contents: Contents::new(name, "arrays in memory"), arrays: Arrays::default() }
    }

    /// Sets a global attribute.
    #[must_use]
    pub fn with_attribute(mut self, name: &str, value: impl Into<Value>) -> Self {
        self.contents.attributes.set(name, value);
        self
    }

    /// Adds a coordinate, which is a dimension and a variable of the same name. To give it further attributes, such as
    /// a `calendar`, pass a header of that name and dimension to [`with_variable`](Self::with_variable) instead.
    ///
    /// # Errors
    ///
    /// Fails if the name is taken, or if another variable gives the dimension a different length.
    pub fn with_axis(self, name: &str, values: &[f64], units: &str) -> Result<Self, CfError> {
        let header = Header::new(name, &[(name, values.len())]).with("units", units);
        self.with_variable(header, ndarray::arr1(values).into_dyn())
    }

    /// Adds a variable. The array may have any layout in memory, and is not copied.
    ///
    /// # Errors
    ///
    /// Fails if the header does not describe numbers of the array's shape, if another variable gives one of its
    /// dimensions a different length, or if the name is taken.
    pub fn with_variable(self, header: Header, values: ArrayD<f64>) -> Result<Self, CfError> {
        let shape: Vec<usize> = header.dimensions.iter().map(|(_, len)| *len).collect();
        if values.shape() != shape || !header.is_numeric() {
            let reason =
                format!("must hold numbers in the shape {shape:?}, not {:?}", values.shape());
            return Err(CfError::variable(&header.name, reason));
        }
        self.with_stored(header, Stored::Numbers(values))
    }

    /// Adds a variable of strings along one dimension, such as dates.
    ///
    /// # Errors
    ///
    /// Fails if the name is taken, or if another variable gives the dimension a different length.
    pub fn with_text(self, name: &str, dimension: &str, texts: &[&str]) -> Result<Self, CfError> {
        let header = Header::new(name, &[(dimension, texts.len())]).with_type(ValueType::Text);
        self.with_stored(header, Stored::Text(texts.iter().map(|&text| text.to_owned()).collect()))
    }

    fn with_stored(mut self, header: Header, stored: Stored) -> Result<Self, CfError> {
        if self.contents.variables.iter().any(|other| other.name == header.name) {
            return Err(CfError::variable(&header.name, "is given twice"));
        }
        let known = self.contents.variables.iter().flat_map(|other| &other.dimensions);
        let clash = |(name, len): &(String, usize)| {
            let (_, own) =
                header.dimensions.iter().find(|(own, own_len)| own == name && own_len != len)?;
            Some(format!("has {own} entries along {name}, where another variable has {len}"))
        };
        if let Some(reason) = known.into_iter().find_map(clash) {
            return Err(CfError::variable(&header.name, reason));
        }
        self.contents.variables.push(header);
        self.arrays.0.push(Arc::new(stored));
        Ok(self)
    }
}

impl Source for Memory {
    fn contents(&self) -> &Contents {
        &self.contents
    }

    fn reader(&self) -> Result<Box<dyn Reader>, CfError> {
        Ok(Box::new(self.arrays.clone()))
    }
}

impl Reader for Arrays {
    fn read(
        &mut self,
        variable: usize,
        slab: &[Range<usize>],
        values: &mut [f64],
    ) -> Result<(), CfError> {
        let refuse = || CfError::variable(&format!("array {variable}"), "has no such slab");
        let Some(Stored::Numbers(array)) = self.0.get(variable).map(Arc::as_ref) else {
            return Err(refuse());
        };
        let fits =
            |(range, len): (&Range<usize>, &usize)| range.start <= range.end && range.end <= *len;
        if slab.len() != array.ndim() || !slab.iter().zip(array.shape()).all(fits) {
            return Err(refuse());
        }
        let part = array.slice_each_axis(|axis| Slice::from(slab[axis.axis.index()].clone()));
        ArrayViewMutD::from_shape(part.shape(), values).map_err(|_| refuse())?.assign(&part);
        Ok(())
    }

    fn read_text(&mut self, variable: usize) -> Result<Vec<String>, CfError> {
        match self.0.get(variable).map(Arc::as_ref) {
            Some(Stored::Text(texts)) => Ok(texts.clone()),
            _ => Err(CfError::variable(&format!("array {variable}"), "does not hold text")),
        }
    }
}
