//! Turning a finished file of the classic format into compressed NetCDF-4, by way of `netcdf-writer`.

use netcdf_writer::{NcAttrValue, NcFileBuilder, NcWriteFormat, NcWriteOptions};

use super::classic::{Attributes, Entry, Value};
use super::schema::Schema;

/// The most bytes of a file before it is compressed.
pub(super) const MAX_BYTES: u64 = 1 << 31;
/// The library cannot write an attribute of 64 KiB.
const MAX_TEXT: usize = 65_000;
pub(super) const REMEDY: &str =
    "write the file uncompressed, and compress it with `nccopy -s -d 2`";
/// A low level, since the command waits for it.
const DEFLATE_LEVEL: u8 = 2;
/// A chunk takes further dimensions until it has this many values.
const LEAST_CHUNK: u64 = 1 << 13;
/// Smaller variables are not worth the index of their chunks.
const LEAST_COMPRESSED: usize = 1 << 9;

/// What the header of the classic file says.
#[derive(Debug)]
pub(super) struct Contents {
    dimensions: Vec<(String, usize)>,
    attributes: Attributes,
    /// In the order of their data, with the number of those that lie before the records.
    entries: Vec<Entry>,
    constants: usize,
}

impl Contents {
    pub fn of(schema: &Schema) -> Result<Self, String> {
        let attributes =
            schema.entries().flat_map(|entry| &entry.attributes).chain(&schema.attributes);
        for (name, value) in attributes {
            if matches!(value, Value::Text(text) if text.len() > MAX_TEXT) {
                return Err(format!(
                    "in a compressed file an attribute may have {MAX_TEXT} bytes, but {name} is longer; {REMEDY}"
                ));
            }
        }
        Ok(Self {
            dimensions: schema.dimensions.clone(),
            attributes: schema.attributes.clone(),
            entries: schema.entries().cloned().collect(),
            constants: schema.constants.len(),
        })
    }

    /// Describes the NetCDF-4 file, and copies into it the values of the `classic` file of so many steps.
    pub fn converted(&self, classic: &[u8], steps: usize) -> netcdf_writer::Result<NcFileBuilder> {
        let mut file = NcFileBuilder::new();
        let mut dimensions = Vec::new();
        for (name, len) in &self.dimensions {
            dimensions.push(match len {
                0 => file.add_unlimited_dimension(name)?,
                _ => file.add_dimension(name, *len as u64)?,
            });
        }
        for (name, value) in &self.attributes {
            file.add_attribute(name, attribute(value))?;
        }
        let size =
            |entries: &[Entry]| entries.iter().map(|entry| entry.bytes() as usize).sum::<usize>();
        let (constants, in_records) = self.entries.split_at(self.constants);
        let record = size(in_records);
        let mut start = classic.len() - size(constants) - steps * record;
        for (index, entry) in self.entries.iter().enumerate() {
            let count = if index < self.constants { 1 } else { steps };
            let parts =
                (0..count).map(|step| &classic[start + step * record..][..entry.bytes() as usize]);
            let own: Vec<_> =
                entry.dimensions.iter().map(|&dimension| dimensions[dimension]).collect();
            macro_rules! add {
                ($stored:ty) => {{
                    let variable = file.add_variable::<$stored>(&entry.name, &own)?;
                    let mut values = Vec::with_capacity(count * entry.len);
                    for bytes in parts {
                        values.extend(
                            bytes
                                .as_chunks()
                                .0
                                .iter()
                                .map(|&bytes| <$stored>::from_be_bytes(bytes)),
                        );
                    }
                    file.write_variable(variable, &values)?;
                    variable
                }};
            }
            let variable = if entry.single_precision { add!(f32) } else { add!(f64) };
            for (name, value) in &entry.attributes {
                match (name.as_str(), value) {
                    ("_FillValue", Value::Float(fill)) => {
                        file.set_variable_fill_value(variable, *fill)?
                    }
                    ("_FillValue", Value::Double(fill)) => {
                        file.set_variable_fill_value(variable, *fill)?
                    }
                    _ => file.add_variable_attribute(variable, name, attribute(value))?,
                }
            }
            if count * entry.len >= LEAST_COMPRESSED {
                file.set_variable_chunking(variable, self.chunk(entry, steps))?;
                file.set_variable_deflate(variable, Some(DEFLATE_LEVEL), true)?;
            }
            start += entry.bytes() as usize;
        }
        Ok(file)
    }

    /// A chunk is one map, or as many of them as make it large enough.
    fn chunk(&self, entry: &Entry, steps: usize) -> Vec<u64> {
        let mut chunk = vec![1; entry.dimensions.len()];
        let mut values = 1;
        for (from_last, (size, &dimension)) in
            chunk.iter_mut().zip(&entry.dimensions).rev().enumerate()
        {
            let (len, most) = match self.dimensions[dimension].1 {
                0 => (steps, LEAST_CHUNK.div_ceil(values)),
                len if from_last < 2 => (len, u64::MAX),
                len => (len, LEAST_CHUNK.div_ceil(values)),
            };
            *size = most.min(len as u64).max(1);
            values *= *size;
        }
        chunk
    }
}

/// Compresses the values, and returns the bytes of the file.
pub(super) fn compressed(file: &NcFileBuilder) -> netcdf_writer::Result<Vec<u8>> {
    file.to_vec(NcWriteOptions { format: NcWriteFormat::Nc4 }).map(|(_, bytes)| bytes)
}

fn attribute(value: &Value) -> NcAttrValue {
    match value {
        Value::Text(text) => NcAttrValue::Chars(text.clone()),
        Value::Float(number) => NcAttrValue::Floats(vec![*number]),
        Value::Double(number) => NcAttrValue::Doubles(vec![*number]),
        Value::Pair(numbers) => NcAttrValue::Doubles(numbers.to_vec()),
    }
}
