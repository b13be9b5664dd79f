//! Writing CF files one step at a time.

mod axes;
mod builder;
mod classic;
mod compression;
mod flusher;
mod levels;
mod schema;
mod sink;
mod spec;
mod time;

use std::io;
use std::path::{Path, PathBuf};

use eady_grid::Grid;
use ndarray::ArrayViewD;

pub use self::builder::WriterBuilder;
use self::classic::{Entry, FILL};
use self::compression::{Contents, MAX_BYTES, REMEDY, compressed};
use self::schema::Schema;
use self::sink::Sink;
pub use self::spec::{Extent, VariableSpec};
use self::time::Clock;
use crate::{NetcdfError, NetcdfFile};

/// A CF file being written, in NetCDF's 64-bit offset format, with axes `time`, `level`, `lat` and
/// `lon` (`y` and `x` on a plane or a map, `rlat` and `rlon` about a rotated pole).
///
/// Steps go straight to a temporary file, which replaces the path only in [`finish`](Self::finish) or
/// [`publish`](Self::publish). Dropping the writer before then leaves the path as it was.
#[doc(alias = "to_netcdf")]
#[derive(Debug)]
pub struct Writer {
    path: PathBuf,
    sink: Sink,
    clock: Option<Clock>,
    /// Each variable, with its shape in one step.
    variables: Vec<(Entry, Vec<usize>)>,
    steps: u32,
    /// Where the present step starts in the file, and how many values of each variable it has so far.
    record_start: u64,
    filled: Vec<usize>,
    /// If the file is compressed, the sink is in memory until it is published.
    to_compress: Option<Contents>,
    /// Set once a step was written in part.
    spoilt: bool,
}

impl Writer {
    /// Starts the description of a file on `grid`.
    pub fn builder(grid: &Grid) -> WriterBuilder {
        WriterBuilder::new(grid)
    }

    fn to_file(
        path: &Path,
        schema: &Schema,
        clock: Option<Clock>,
        is_compressed: bool,
    ) -> Result<Self, NetcdfError> {
        let path = path.canonicalize().unwrap_or_else(|_| path.to_owned());
        if path.metadata().is_ok_and(|existing| !existing.is_file()) {
            return Err(NetcdfError::file(&path, "not a regular file"));
        }
        let sink = Sink::beside(&path).map_err(|error| NetcdfError::file(&path, error))?;
        if !is_compressed {
            return Self::start(path, sink, schema, clock);
        }
        let contents = Contents::of(schema).map_err(|reason| NetcdfError::file(&path, reason))?;
        let writer = Self::start(path, Sink::in_memory(), schema, clock)?;
        Ok(Self { to_compress: Some(contents), ..writer })
    }

    fn start(
        path: PathBuf,
        mut sink: Sink,
        schema: &Schema,
        clock: Option<Clock>,
    ) -> Result<Self, NetcdfError> {
        let entries: Vec<Entry> = schema.entries().cloned().collect();
        let header = classic::header(&schema.dimensions, &schema.attributes, &entries);
        let started = sink.write(&header).and_then(|()| {
            schema
                .constants
                .iter()
                .try_for_each(|(entry, values)| write_values(&mut sink, entry, values))
        });
        started.map_err(|error| NetcdfError::file(&path, error))?;
        let shape = |entry: &Entry| {
            significant(
                entry
                    .dimensions
                    .iter()
                    .map(|&dimension| schema.dimensions[dimension].1)
                    .filter(|len| *len > 0),
            )
        };
        let variables =
            schema.variables.iter().map(|entry| (entry.clone(), shape(entry))).collect();
        Ok(Self {
            path,
            record_start: sink.position(),
            sink,
            clock,
            filled: vec![0; schema.variables.len()],
            variables,
            steps: 0,
            to_compress: None,
            spoilt: false,
        })
    }

    /// Writes one step, given its time and the values of every variable in the order in which they were declared. The
    /// arrays may leave out axes of length 1. NaN is stored as missing.
    ///
    /// # Errors
    ///
    /// Fails if the number or the shapes of the arrays are wrong, or if a file without a time axis already has its
    /// step. It also fails if writing fails, and the file can then no longer be published.
    pub fn append(&mut self, time: f64, values: &[ArrayViewD<'_, f64>]) -> Result<(), NetcdfError> {
        if values.len() == self.variables.len() {
            for ((entry, shape), given) in self.variables.iter().zip(values) {
                check_shape(entry, shape, given.shape())?;
            }
        }
        self.append_part(time, values)
    }

    /// Writes the next values of every variable, such as some of its levels. The step ends when all are complete.
    #[doc(hidden)]
    pub fn append_part(
        &mut self,
        time: f64,
        values: &[ArrayViewD<'_, f64>],
    ) -> Result<(), NetcdfError> {
        let limit = if self.clock.is_some() { i32::MAX as u32 } else { 1 };
        if self.steps == limit || values.len() != self.variables.len() {
            let reason =
                format!("takes {} variable(s) in up to {limit} step(s)", self.variables.len());
            return Err(NetcdfError::file(&self.path, reason));
        }
        for (((entry, _), filled), given) in self.variables.iter().zip(&self.filled).zip(values) {
            if filled + given.len() > entry.len {
                return Err(NetcdfError::variable(
                    &entry.name,
                    format!("has only {} values in a step", entry.len),
                ));
            }
        }
        self.check_size(1)?;
        let written = self.write_part(time, values);
        self.spoilt |= written.is_err();
        written.map_err(|error| NetcdfError::file(&self.path, error))
    }

    /// Fails if the file is compressed, and so many more steps would take it past its limit.
    #[doc(hidden)]
    pub fn check_size(&self, steps: usize) -> Result<(), NetcdfError> {
        let step: u64 = self.variables.iter().map(|(entry, _)| entry.bytes()).sum();
        let bytes = step.saturating_mul(steps as u64).saturating_add(self.record_start);
        if self.to_compress.is_none() || bytes <= MAX_BYTES {
            return Ok(());
        }
        let reason =
            format!("a compressed file may have at most 2 GiB before compression; {REMEDY}");
        Err(NetcdfError::file(&self.path, reason))
    }

    fn write_part(&mut self, time: f64, values: &[ArrayViewD<'_, f64>]) -> io::Result<()> {
        self.sink.move_to(self.record_start)?;
        for stored in self.clock.iter().flat_map(|clock| clock.stored(time)) {
            self.sink.write(&stored.to_be_bytes())?;
        }
        let mut start = self.sink.position();
        for (((entry, _), filled), given) in self.variables.iter().zip(&mut self.filled).zip(values)
        {
            self.sink.move_to(start + *filled as u64 * entry.value_bytes())?;
            let given = given.as_standard_layout();
            write_values(&mut self.sink, entry, given.as_slice().expect("the layout is standard"))?;
            *filled += given.len();
            start += entry.bytes();
        }
        if self.variables.iter().zip(&self.filled).all(|((entry, _), filled)| *filled == entry.len)
        {
            self.filled.fill(0);
            self.record_start = start;
            self.steps += 1;
        }
        Ok(())
    }

    /// Completes the file and puts it at its path.
    ///
    /// # Errors
    ///
    /// Fails as [`publish`](Self::publish) does.
    pub fn finish(mut self) -> Result<(), NetcdfError> {
        self.publish()
    }

    /// Puts the steps so far on the disk, at the file's path. More steps may follow. If the process dies while writing
    /// those, the file still reads as it does now.
    ///
    /// # Errors
    ///
    /// Fails if an earlier write failed, if a file without a time axis has not been given its step, or if the file
    /// cannot be written or renamed.
    pub fn publish(&mut self) -> Result<(), NetcdfError> {
        self.count_records()?;
        let published = self.put_on_disk();
        self.spoilt |= published.is_err();
        published.map_err(|error| NetcdfError::file(&self.path, error))
    }

    fn count_records(&mut self) -> Result<(), NetcdfError> {
        let is_in_step = self.filled.iter().any(|filled| *filled > 0);
        if self.spoilt || is_in_step || (self.clock.is_none() && self.steps == 0) {
            return Err(NetcdfError::file(&self.path, "its values were not all written"));
        }
        let counted = self.sink.count_records(if self.clock.is_some() { self.steps } else { 0 });
        self.spoilt |= counted.is_err();
        counted.map_err(|error| NetcdfError::file(&self.path, error))
    }

    fn put_on_disk(&mut self) -> io::Result<()> {
        let Some((contents, classic)) = self.to_compress.as_ref().zip(self.sink.bytes()) else {
            return self.sink.publish(&self.path);
        };
        let bytes =
            contents.converted(classic, self.steps as usize).and_then(|file| compressed(&file));
        let mut sink = Sink::beside(&self.path)?;
        sink.write(&bytes.map_err(io::Error::other)?)?;
        sink.publish(&self.path)
    }

    /// [Publishes](Self::publish) the steps so far, and opens them for reading. A writer in memory gives a copy, and
    /// so does that of a compressed file, which is not published.
    ///
    /// # Errors
    ///
    /// Fails as [`publish`](Self::publish) does, or if the file cannot be opened again.
    pub fn read_back(&mut self) -> Result<NetcdfFile, NetcdfError> {
        if self.to_compress.is_some() {
            self.count_records()?
        } else {
            self.publish()?
        }
        match self.sink.bytes() {
            None => NetcdfFile::open(&self.path),
            Some(bytes) => NetcdfFile::from_bytes(&self.path, bytes),
        }
    }

    /// [Publishes](Self::publish) the steps so far, and returns the bytes of that file.
    ///
    /// # Errors
    ///
    /// Fails as [`publish`](Self::publish) does, or if the file cannot be read from the disk.
    pub fn to_bytes(&mut self) -> Result<Vec<u8>, NetcdfError> {
        self.publish()?;
        match self.sink.bytes().filter(|_| self.to_compress.is_none()) {
            None => std::fs::read(&self.path).map_err(|error| NetcdfError::file(&self.path, error)),
            Some(bytes) => Ok(bytes.to_vec()),
        }
    }
}

fn significant(shape: impl Iterator<Item = usize>) -> Vec<usize> {
    shape.filter(|len| *len != 1).collect()
}

fn check_shape(entry: &Entry, expected: &[usize], given: &[usize]) -> Result<(), NetcdfError> {
    if significant(given.iter().copied()) == expected {
        return Ok(());
    }
    Err(NetcdfError::variable(&entry.name, format!("has the shape {expected:?}, not {given:?}")))
}

fn write_values(sink: &mut Sink, entry: &Entry, values: &[f64]) -> io::Result<()> {
    let stored = |value: f64| if value.is_nan() { FILL } else { value };
    match entry.single_precision {
        true => sink.write_each(values, |value| (stored(value) as f32).to_be_bytes()),
        false => sink.write_each(values, |value| stored(value).to_be_bytes()),
    }
}
