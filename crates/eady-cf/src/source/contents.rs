//! The description of what a source stores.

use std::ops::Range;
use std::path::PathBuf;

use super::attributes::{Attributes, Value};

/// The description of a [`Source`](crate::Source).
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Contents {
    /// The path, or another name by which messages can refer to the source.
    pub path: PathBuf,
    /// The format, such as `NetCDF-4`.
    pub format: String,
    /// The global attributes.
    pub attributes: Attributes,
    /// All variables, coordinates included.
    pub variables: Vec<Header>,
}

impl Contents {
    /// Describes a source that has no attributes and no variables yet.
    pub fn new(path: impl Into<PathBuf>, format: &str) -> Self {
        Self {
            path: path.into(),
            format: format.to_owned(),
            attributes: Attributes::default(),
            variables: Vec::new(),
        }
    }
}

/// The description of one stored variable.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Header {
    /// The name, after the path of its group if it is in one, as in `forecast/wind`.
    pub name: String,
    /// The name and the length of each dimension. The characters of a string are not a dimension.
    pub dimensions: Vec<(String, usize)>,
    /// How each value is stored.
    pub value_type: ValueType,
    /// The variable's attributes.
    pub attributes: Attributes,
}

impl Header {
    /// Describes a variable of double-precision numbers, without attributes.
    pub fn new(name: &str, dimensions: &[(&str, usize)]) -> Self {
        Self {
            name: name.to_owned(),
            dimensions: dimensions.iter().map(|&(name, len)| (name.to_owned(), len)).collect(),
            value_type: ValueType::F64,
            attributes: Attributes::default(),
        }
    }

    /// Sets the type in which the values are stored.
    #[must_use]
    pub fn with_type(self, value_type: ValueType) -> Self {
        Self { value_type, ..self }
    }

    /// Sets an attribute, replacing any other of that name.
    #[must_use]
    pub fn with(mut self, name: &str, value: impl Into<Value>) -> Self {
        self.attributes.set(name, value);
        self
    }

    pub(crate) fn is_numeric(&self) -> bool {
        !matches!(self.value_type, ValueType::Text | ValueType::Other)
    }

    /// The path of its group, with the closing slash.
    pub(crate) fn group(&self) -> &str {
        &self.name[..self.name.rfind('/').map_or(0, |slash| slash + 1)]
    }

    /// The name within its group.
    pub(crate) fn local_name(&self) -> &str {
        &self.name[self.group().len()..]
    }

    pub(crate) fn whole(&self) -> Vec<Range<usize>> {
        self.dimensions.iter().map(|(_, len)| 0..*len).collect()
    }
}

/// How a value is stored. It decides the default fill value, and how limits are compared.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
#[expect(missing_docs, reason = "they are Rust's types of the same names")]
pub enum ValueType {
    I8,
    U8,
    I16,
    U16,
    I32,
    U32,
    I64,
    U64,
    F32,
    F64,
    /// Strings.
    Text,
    /// Anything else, which cannot be read.
    Other,
}
