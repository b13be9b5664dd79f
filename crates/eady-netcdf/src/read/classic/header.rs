//! The header of a NetCDF-3 file, after Unidata's specification of its three versions.
//!
//! `netcdf-reader` gives up on a header that is longer than 64 KiB, and loses text in Latin-1.

use std::io::{self, Read};

use eady_cf::{Attributes, Header, Value, ValueType};

use crate::read::flat::{decode, size_of};
use crate::read::text::decoded_text;

const DIMENSIONS: u32 = 10;
const VARIABLES: u32 = 11;
const ATTRIBUTES: u32 = 12;

/// A variable with the characters of its strings as a dimension, and a length of 0 along the records.
pub(super) struct Entry {
    pub header: Header,
    pub offset: u64,
}

pub(super) struct Parsed {
    pub version: u8,
    /// The number of records. It is `None` while a writer streams them and has not counted them yet.
    pub records: Option<u64>,
    pub attributes: Attributes,
    pub entries: Vec<Entry>,
}

struct Parser<R> {
    /// Its limit is what is left of the file, so no count can ask for more memory than that.
    input: io::Take<R>,
    version: u8,
}

fn damaged(what: impl Into<String>) -> io::Error {
    io::Error::other(what.into())
}

pub(super) fn parse(input: impl Read, length: u64) -> io::Result<Parsed> {
    let mut parser = Parser { input: input.take(length), version: 0 };
    let [.., version] = parser.array::<4>()?;
    if ![1, 2, 5].contains(&version) {
        return Err(damaged(format!("there is no version {version} of the format")));
    }
    parser.version = version;
    let streaming = if version == 5 { u64::MAX } else { u32::MAX.into() };
    let records = Some(parser.count()?).filter(|count| *count != streaming);
    let dimensions = parser.list(DIMENSIONS, |parser| Ok((parser.name()?, parser.length()?)))?;
    let attributes = parser.attributes()?;
    let entries = parser.list(VARIABLES, |parser| parser.entry(&dimensions))?;
    Ok(Parsed { version, records, attributes, entries })
}

impl<R: Read> Parser<R> {
    fn array<const N: usize>(&mut self) -> io::Result<[u8; N]> {
        let mut bytes = [0; N];
        self.input.read_exact(&mut bytes)?;
        Ok(bytes)
    }

    fn word(&mut self) -> io::Result<u32> {
        self.array().map(u32::from_be_bytes)
    }

    fn number(&mut self, is_wide: bool) -> io::Result<u64> {
        if is_wide { self.array().map(u64::from_be_bytes) } else { self.word().map(u64::from) }
    }

    fn count(&mut self) -> io::Result<u64> {
        self.number(self.version == 5)
    }

    fn length(&mut self) -> io::Result<usize> {
        usize::try_from(self.count()?).map_err(io::Error::other)
    }

    /// A count, and so many values of this size, padded to four bytes.
    fn counted(&mut self, size: usize) -> io::Result<Vec<u8>> {
        let len = self.length()?.saturating_mul(size);
        if len as u64 > self.input.limit() {
            return Err(damaged(format!(
                "it claims {len} bytes where {} remain",
                self.input.limit()
            )));
        }
        let mut bytes = vec![0; len.next_multiple_of(4)];
        self.input.read_exact(&mut bytes)?;
        bytes.truncate(len);
        Ok(bytes)
    }

    fn name(&mut self) -> io::Result<String> {
        Ok(decoded_text(&self.counted(1)?))
    }

    fn list<T>(
        &mut self,
        tag: u32,
        mut item: impl FnMut(&mut Self) -> io::Result<T>,
    ) -> io::Result<Vec<T>> {
        match (self.word()?, self.count()?) {
            (0, 0) => Ok(Vec::new()),
            (found, count) if found == tag => (0..count).map(|_| item(self)).collect(),
            (found, _) => Err(damaged(format!("a list has the tag {found} in place of {tag}"))),
        }
    }

    fn value_type(&mut self) -> io::Result<ValueType> {
        use ValueType::{F32, F64, I8, I16, I32, I64, Text, U8, U16, U32, U64};
        let code = self.word()? as usize;
        let known = [I8, Text, I16, I32, F32, F64, U8, U16, U32, I64, U64];
        known
            .get(code.wrapping_sub(1))
            .copied()
            .ok_or_else(|| damaged(format!("there is no type {code}")))
    }

    fn attributes(&mut self) -> io::Result<Attributes> {
        let attribute = |parser: &mut Self| {
            let (name, kind) = (parser.name()?, parser.value_type()?);
            let bytes = parser.counted(size_of(kind))?;
            if kind == ValueType::Text {
                return Ok((name, Value::Text(decoded_text(&bytes))));
            }
            let mut numbers = Vec::new();
            decode::<true>(&bytes, kind, &mut numbers);
            let is_real = matches!(kind, ValueType::F32 | ValueType::F64)
                || numbers.iter().any(|number| *number > 1e19);
            let integers =
                || Value::Integers(numbers.iter().map(|&number| number as i64).collect());
            Ok((name, if is_real { Value::Reals(numbers.clone()) } else { integers() }))
        };
        Ok(self.list(ATTRIBUTES, attribute)?.into_iter().collect())
    }

    fn entry(&mut self, dimensions: &[(String, usize)]) -> io::Result<Entry> {
        let mut header = Header::new(&self.name()?, &[]);
        let rank = self.count()?;
        if rank > 1024 {
            return Err(damaged(format!("{} has {rank} dimensions", header.name)));
        }
        for position in 0..rank {
            let dimension =
                dimensions.get(self.length()?).filter(|(_, len)| *len > 0 || position == 0);
            let dimension = dimension.ok_or_else(|| {
                damaged(format!("{} has a dimension that it cannot have", header.name))
            })?;
            header.dimensions.push(dimension.clone());
        }
        header.attributes = self.attributes()?;
        header.value_type = self.value_type()?;
        // The stated size follows from the dimensions, and overflows for large variables.
        self.count()?;
        Ok(Entry { header, offset: self.number(self.version > 1)? })
    }
}
