//! Several files as one data set.

use std::collections::HashMap;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use super::coordinates::declared_meaning;
use super::layout::{Surveyor, lists};
use super::source::{Handle, Header, Source};
use super::variable::{Part, Variable};
use crate::NetcdfError;

/// The variables of one or more files, split by variable, by time or both.
#[derive(Debug, Clone)]
pub struct Dataset {
    files: Vec<FileInfo>,
    variables: Vec<Variable>,
}

/// One file of a [`Dataset`].
#[derive(Debug, Clone)]
pub struct FileInfo(Arc<Source>);

impl FileInfo {
    /// Its path, as given.
    pub fn path(&self) -> &Path {
        &self.0.path
    }

    /// Its format, such as `NetCDF-4`.
    pub fn format(&self) -> &str {
        self.0.format
    }

    /// A global text attribute.
    pub fn attribute(&self, name: &str) -> Option<&str> {
        self.0.attributes.verbatim(name)
    }

    /// Whether it has a variable or a coordinate of this name.
    pub fn holds(&self, name: &str) -> bool {
        self.0.variables.iter().any(|variable| variable.name == name)
    }
}

impl Dataset {
    /// Reads the headers and coordinates of the files, in any order. A file named twice counts once.
    pub fn open(paths: impl IntoIterator<Item: AsRef<Path>>) -> Result<Self, NetcdfError> {
        Self::open_with_units(paths, &[])
    }

    /// Like [`open`](Self::open), with `(name, units)` for variables or coordinates whose files are
    /// silent or wrong. Names that no file [holds](FileInfo::holds) have no effect.
    pub fn open_with_units(
        paths: impl IntoIterator<Item: AsRef<Path>>,
        units: &[(&str, &str)],
    ) -> Result<Self, NetcdfError> {
        let (mut files, mut seen) = (Vec::new(), std::collections::HashSet::<PathBuf>::new());
        let (mut parts, mut positions) = (Vec::<Vec<Part>>::new(), HashMap::new());
        for path in paths {
            let path = path.as_ref();
            if !seen.insert(path.canonicalize().map_err(|error| NetcdfError::file(path, error))?) {
                continue;
            }
            let handle = Handle::open(path)?;
            let mut source = handle.source()?;
            for header in &mut source.variables {
                if let Some((_, units)) = units.iter().rfind(|(name, _)| *name == header.name) {
                    header.attributes.set_text("units", units);
                }
            }
            let source = Arc::new(source);
            let mut surveyor = Surveyor::new(&source, &handle);
            for header in source.variables.iter().filter(|header| holds_data(header, &source)) {
                let position = *positions.entry(header.name.clone()).or_insert(parts.len());
                parts.resize_with(parts.len().max(position + 1), Vec::new);
                parts[position].push(Part {
                    source: source.clone(),
                    header: header.clone(),
                    layout: surveyor.layout(header),
                });
            }
            files.push(FileInfo(source));
        }
        Ok(Self { files, variables: parts.into_iter().map(Variable::new).collect() })
    }

    /// The files.
    pub fn files(&self) -> &[FileInfo] {
        &self.files
    }

    /// The numeric variables that are not coordinates or their bounds.
    pub fn variables(&self) -> &[Variable] {
        &self.variables
    }

    /// The variable with this name, or else the only one with it in another letter case.
    pub fn variable(&self, name: &str) -> Result<&Variable, NetcdfError> {
        let similar: Vec<_> = self
            .variables
            .iter()
            .filter(|variable| variable.name().eq_ignore_ascii_case(name))
            .collect();
        let found = similar.iter().find(|variable| variable.name() == name || similar.len() == 1);
        found.copied().ok_or_else(|| NetcdfError::NoVariable {
            name: name.to_owned(),
            available: self.names(),
        })
    }

    pub(super) fn names(&self) -> Vec<String> {
        self.variables.iter().map(|variable| variable.name().to_owned()).collect()
    }
}

fn holds_data(header: &Header, source: &Source) -> bool {
    let name = header.split_name().1;
    let is_axis = matches!(&header.dimensions[..], [(dimension, _)] if dimension == name);
    let serves = |other: &Header| {
        lists(other, name)
            || ["bounds", "climatology", "grid_mapping"]
                .iter()
                .any(|key| other.attributes.text(key) == Some(name))
    };
    let is_scalar_coordinate =
        header.dimensions.is_empty() && declared_meaning(name, &header.attributes).is_some();
    header.is_numeric() && !is_axis && !is_scalar_coordinate && !source.variables.iter().any(serves)
}
