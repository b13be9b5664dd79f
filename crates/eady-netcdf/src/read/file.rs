//! One NetCDF file of either format.

use std::path::Path;
use std::sync::Arc;

use eady_cf::{Contents, Reader, Source};

use super::classic::ClassicFile;
use super::hdf5::Hdf5File;
use super::integrity::Opening;
use crate::NetcdfError;

/// One NetCDF file as a [`Source`], to put in a data set beside sources of other kinds.
///
/// For NetCDF files alone, [`Dataset::open`](crate::Dataset::open) is shorter.
#[derive(Debug)]
pub struct NetcdfFile(Format);

#[derive(Debug)]
enum Format {
    Classic(ClassicFile),
    Hdf5(Hdf5File),
}

impl NetcdfFile {
    /// Opens a file and reads its header.
    ///
    /// # Errors
    ///
    /// Fails if the file cannot be read, is not NetCDF, has a damaged header, or is shorter than its header claims.
    pub fn open(path: impl AsRef<Path>) -> Result<Self, NetcdfError> {
        let path = path.as_ref();
        let opening = Opening::read(path)?;
        let format = match opening.is_classic() {
            true => ClassicFile::open(path, None, &opening).map(Format::Classic),
            false => Hdf5File::open(path, &opening).map(Format::Hdf5),
        };
        format.map(Self).map_err(|reason| NetcdfError::file(path, reason))
    }

    /// Reads a NetCDF-3 file that lies in memory. Messages refer to it by `name`.
    ///
    /// # Errors
    ///
    /// Fails if the bytes are not a complete NetCDF-3 file. NetCDF-4 can be read only from a file.
    pub fn from_bytes(
        name: impl AsRef<Path>,
        bytes: impl Into<Arc<[u8]>>,
    ) -> Result<Self, NetcdfError> {
        let (name, bytes) = (name.as_ref(), bytes.into());
        let opening = Opening::of(&bytes);
        let file = match opening.is_hdf5() {
            true => Err("NetCDF-4 can be read only from a file".to_owned()),
            false => ClassicFile::open(name, Some(bytes), &opening),
        };
        file.map(|file| Self(Format::Classic(file)))
            .map_err(|reason| NetcdfError::file(name, reason))
    }

    /// The bytes of the whole file, if it lies in memory.
    pub fn bytes(&self) -> Option<&[u8]> {
        match &self.0 {
            Format::Classic(file) => file.bytes.as_deref(),
            Format::Hdf5(_) => None,
        }
    }

    fn source(&self) -> &dyn Source {
        match &self.0 {
            Format::Classic(file) => file,
            Format::Hdf5(file) => file,
        }
    }
}

impl Source for NetcdfFile {
    fn contents(&self) -> &Contents {
        self.source().contents()
    }

    fn reader(&self) -> Result<Box<dyn Reader>, NetcdfError> {
        self.source().reader()
    }

    fn chunk_shape(&self, variable: usize) -> Vec<usize> {
        self.source().chunk_shape(variable)
    }
}
