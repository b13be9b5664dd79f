//! NetCDF-3 files, whose values lie uncompressed at places that the header gives.

mod header;

use std::io::BufReader;
use std::ops::Range;
use std::path::Path;
use std::sync::Arc;

use eady_cf::{Contents, Reader, Source, ValueType};

use super::flat::{FlatReader, Place, size_of, stream};
use super::integrity::Opening;
use super::pieces::read_by_appending;
use super::text::decoded_text;
use crate::NetcdfError;

pub(super) struct ClassicFile {
    /// The whole file, if it is not on the disk.
    pub bytes: Option<Arc<[u8]>>,
    contents: Contents,
    places: Arc<[Place]>,
}

impl std::fmt::Debug for ClassicFile {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        self.contents.fmt(f)
    }
}

impl ClassicFile {
    pub fn open(path: &Path, bytes: Option<Arc<[u8]>>, opening: &Opening) -> Result<Self, String> {
        let file = stream(path, bytes.as_ref()).map_err(|error| error.to_string())?;
        let parsed = header::parse(BufReader::new(file), opening.length)
            .map_err(|error| opening.explain(&error))?;
        let is_record = |entry: &&header::Entry| {
            entry.header.dimensions.first().is_some_and(|(_, len)| *len == 0)
        };
        let bytes_in_record = |entry: &header::Entry| {
            let lengths = entry.header.dimensions[1..].iter().map(|(_, len)| *len as u64);
            lengths.fold(size_of(entry.header.value_type) as u64, u64::saturating_mul)
        };
        // Records are padded to four bytes for each variable, unless there is only one.
        let record = match parsed
            .entries
            .iter()
            .filter(is_record)
            .map(bytes_in_record)
            .collect::<Vec<_>>()[..]
        {
            [only] => only,
            ref all => {
                all.iter().map(|bytes| bytes.saturating_add(3) & !3).fold(0, u64::saturating_add)
            }
        };
        let first = parsed.entries.iter().filter(is_record).map(|entry| entry.offset).min();
        let fitting =
            first.and_then(|first| opening.length.saturating_sub(first).checked_div(record));
        let records = parsed.records.or(fitting).unwrap_or(0);
        if fitting.is_some_and(|fitting| records > fitting + 1) {
            return Err(format!(
                "the file is truncated: its header declares {records} records, but it holds {}",
                fitting.unwrap_or(0)
            ));
        }

        let format = ["NetCDF-3 classic", "NetCDF-3 64-bit offset", "NetCDF-3 64-bit data"];
        let mut contents = Contents::new(path, format[usize::from(parsed.version / 2)]);
        contents.attributes = parsed.attributes;
        let mut places = Vec::new();
        for header::Entry { mut header, offset } in parsed.entries {
            let (mut axes, mut stride) = (Vec::new(), size_of(header.value_type) as u64);
            for (_, len) in header.dimensions.iter_mut().rev() {
                if *len == 0 {
                    (*len, stride) = (usize::try_from(records).unwrap_or(usize::MAX), record);
                }
                axes.insert(0, (*len, stride));
                stride = stride.saturating_mul(*len as u64);
            }
            if header.value_type == ValueType::Text {
                header.dimensions.pop();
            }
            places.push(Place {
                name: header.name.clone(),
                value_type: header.value_type,
                is_big_endian: true,
                offset,
                axes,
            });
            contents.variables.push(header);
        }
        opening.check_reaches(places.iter().map(Place::end).max().unwrap_or(0))?;
        Ok(Self { bytes, contents, places: places.into() })
    }
}

impl Source for ClassicFile {
    fn contents(&self) -> &Contents {
        &self.contents
    }

    fn reader(&self) -> Result<Box<dyn Reader>, NetcdfError> {
        let file = FlatReader::open(&self.contents.path, self.bytes.as_ref())?;
        Ok(Box::new(ClassicReader { file, places: self.places.clone() }))
    }
}

struct ClassicReader {
    file: FlatReader,
    places: Arc<[Place]>,
}

impl Reader for ClassicReader {
    fn read(
        &mut self,
        variable: usize,
        slab: &[Range<usize>],
        values: &mut [f64],
    ) -> Result<(), NetcdfError> {
        read_by_appending(self, variable, slab, values)
    }

    fn append(
        &mut self,
        variable: usize,
        slab: &[Range<usize>],
        values: &mut Vec<f64>,
        finish: &mut dyn FnMut(&mut Vec<f64>, usize),
    ) -> Result<(), NetcdfError> {
        let place = self.places.get(variable).ok_or_else(|| self.file.no_such_slab())?;
        self.file.append(place, slab, values, finish)
    }

    fn read_text(&mut self, variable: usize) -> Result<Vec<String>, NetcdfError> {
        let place = self.places.get(variable).ok_or_else(|| self.file.no_such_slab())?;
        let slab: Vec<_> = place.axes.iter().map(|(len, _)| 0..*len).collect();
        let mut bytes = Vec::new();
        self.file.visit(place, &slab, |piece| bytes.extend_from_slice(piece))?;
        Ok(bytes.chunks(slab.last().map_or(1, Range::len).max(1)).map(decoded_text).collect())
    }
}
