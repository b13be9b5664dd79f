//! A source that a data set shares among its variables.

use std::panic::AssertUnwindSafe;
use std::path::Path;
use std::sync::Arc;

use super::contents::Contents;
use super::reading::{Reader, Source};
use crate::CfError;

/// One source of a [`Dataset`](crate::Dataset).
#[derive(Debug, Clone)]
pub struct SourceInfo(Arc<Opened>);

#[derive(Debug)]
struct Opened {
    /// A panic cannot leave a source half changed, since it is never changed.
    source: AssertUnwindSafe<Box<dyn Source>>,
    /// Its contents with the units that the user stated, if there are any.
    corrected: Option<Contents>,
}

impl SourceInfo {
    /// Wraps a source, with `(name, units)` in place of the units that it stores.
    pub(crate) fn new(source: impl Source + 'static, units: &[(String, String)]) -> Self {
        let corrected = (!units.is_empty()).then(|| {
            let mut contents = source.contents().clone();
            for (name, units) in units {
                let named = contents.variables.iter_mut().filter(|header| header.name == *name);
                named.for_each(|header| header.attributes.set("units", units.as_str()));
            }
            contents
        });
        Self(Arc::new(Opened { source: AssertUnwindSafe(Box::new(source)), corrected }))
    }

    /// The path of the source, as it was given.
    pub fn path(&self) -> &Path {
        &self.contents().path
    }

    /// The format of the source, such as `NetCDF-4`.
    pub fn format(&self) -> &str {
        &self.contents().format
    }

    /// A global text attribute.
    pub fn attribute(&self, name: &str) -> Option<&str> {
        self.contents().attributes.verbatim(name)
    }

    /// Whether the source has a variable or a coordinate of this name.
    pub fn holds(&self, name: &str) -> bool {
        self.contents().variables.iter().any(|variable| variable.name == name)
    }

    #[doc(hidden)]
    pub fn contents(&self) -> &Contents {
        self.0.corrected.as_ref().unwrap_or_else(|| self.0.source.contents())
    }

    #[doc(hidden)]
    pub fn reader(&self) -> Result<Box<dyn Reader>, CfError> {
        self.0.source.reader()
    }

    pub(crate) fn chunk_shape(&self, variable: usize) -> Vec<usize> {
        self.0.source.chunk_shape(variable)
    }
}

/// A source of one data set, as a source of another.
#[derive(Debug)]
pub(crate) struct Shared(pub SourceInfo);

impl Source for Shared {
    fn contents(&self) -> &Contents {
        self.0.contents()
    }

    fn reader(&self) -> Result<Box<dyn Reader>, CfError> {
        self.0.reader()
    }

    fn chunk_shape(&self, variable: usize) -> Vec<usize> {
        self.0.chunk_shape(variable)
    }
}
