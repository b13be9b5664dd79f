//! The NetCDF output of an analysis, while it is written.

use eady_cf::Dataset;
use eady_netcdf::{Writer, WriterBuilder};
use ndarray::ArrayViewD;

use crate::data::Data;
use crate::error::Result;
use crate::output::Destination;
use crate::results::Results;
use crate::settings::{Key, Kind};
use crate::tables::{MAX_NUMBERS, too_many_numbers};

pub(crate) const KEYS: [Key; 2] = [PRECISION, COMPRESS];

const PRECISION: Key = Key::optional(
    "precision",
    Kind::Choice(&["double", "single"]),
    "Precision in which the results are stored. The default is double. Single precision keeps \
     seven digits and halves the size of the file. The arithmetic is always in double precision.",
);

const COMPRESS: Key = Key::flag(
    "compress",
    "Write compressed NetCDF-4, which loses nothing. The file is made in memory, and may have \
     at most 2 GiB before compression.",
);

pub(crate) struct OutputFile {
    writer: Writer,
    is_in_memory: bool,
    /// How many more numbers a table of the results could hold, if one is wanted.
    room: Option<usize>,
}

impl OutputFile {
    /// It stays in memory if the host has no place for it. Messages then call it by its `name`.
    pub fn create(data: &Data<'_>, builder: WriterBuilder, name: &str) -> Result<Self> {
        let destination = data.host.destination().unwrap_or_default();
        let builder = if data.settings.flag("compress") { builder.compressed() } else { builder };
        Ok(Self {
            writer: destination.create(builder, name)?,
            is_in_memory: destination == Destination::Memory,
            room: data.host.wants_table().then_some(MAX_NUMBERS),
        })
    }

    /// A further file, which becomes an attachment.
    pub fn in_memory(builder: WriterBuilder, name: &str) -> Result<Self> {
        Ok(Self { writer: builder.create_in_memory(name)?, is_in_memory: true, room: None })
    }

    pub fn into_bytes(mut self) -> Result<Vec<u8>> {
        Ok(self.writer.to_bytes()?)
    }

    pub fn append(&mut self, time: f64, values: &[ArrayViewD<'_, f64>]) -> Result<()> {
        if let Some(room) = &mut self.room {
            // A table may hold just the smallest variables.
            let least = values.iter().map(|values| values.len()).min().unwrap_or(0);
            *room = room.checked_sub(least).ok_or_else(too_many_numbers)?;
        }
        Ok(self.writer.append(time, values)?)
    }

    /// Appends the next levels of each variable.
    pub fn append_part(&mut self, time: f64, values: &[ArrayViewD<'_, f64>]) -> Result<()> {
        Ok(self.writer.append_part(time, values)?)
    }

    /// Refuses at once if so many steps will not fit.
    pub fn expecting(self, steps: usize) -> Result<Self> {
        self.writer.check_size(steps)?;
        Ok(self)
    }

    /// The steps so far, as data.
    pub fn read_back(&mut self) -> Result<Dataset> {
        Ok(Dataset::new([self.writer.read_back()?])?)
    }

    /// Completes the output, and keeps it if it lies in memory.
    pub fn finish(mut self) -> Result<Results> {
        let dataset = match self.is_in_memory {
            true => Some(self.read_back()?),
            false => self.writer.finish().map(|()| None)?,
        };
        Ok(Results { dataset, ..Results::default() })
    }
}
