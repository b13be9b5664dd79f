//! Values that lie uncompressed at regular places in a file: all those of NetCDF-3, and the contiguous ones of NetCDF-4.

use std::fs::File;
use std::io::{self, Read, Seek, SeekFrom};
use std::ops::Range;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use eady_cf::ValueType;
use eady_compute::vectorized;

use crate::NetcdfError;

/// The most bytes read at once, which keeps them in the cache until they are converted.
const BUFFER: usize = 1 << 17;
/// So many values stay in the first-level cache until they are unpacked.
pub(super) const DECODED_AT_ONCE: usize = 1 << 11;

pub(super) trait Stream: Read + Seek + Send {}

impl<T: Read + Seek + Send> Stream for T {}

pub(super) fn stream(path: &Path, bytes: Option<&Arc<[u8]>>) -> io::Result<Box<dyn Stream>> {
    Ok(match bytes {
        Some(bytes) => Box::new(io::Cursor::new(bytes.clone())),
        None => Box::new(File::open(path)?),
    })
}

/// Where the values of a variable lie.
#[derive(Debug)]
pub(super) struct Place {
    pub name: String,
    pub value_type: ValueType,
    pub is_big_endian: bool,
    pub offset: u64,
    /// The length of each stored dimension, and the bytes from one of its entries to the next.
    pub axes: Vec<(usize, u64)>,
}

impl Place {
    pub fn end(&self) -> u64 {
        let last = self.axes.iter().try_fold(self.offset, |offset: u64, &(len, stride)| {
            Some(offset.saturating_add((len as u64).checked_sub(1)?.saturating_mul(stride)))
        });
        last.map_or(0, |last| last.saturating_add(size_of(self.value_type) as u64))
    }
}

pub(super) struct FlatReader {
    path: PathBuf,
    file: Box<dyn Stream>,
    buffer: Vec<u8>,
}

impl FlatReader {
    /// `bytes` is the whole file, if it is not on the disk.
    pub fn open(path: &Path, bytes: Option<&Arc<[u8]>>) -> Result<Self, NetcdfError> {
        let file = stream(path, bytes).map_err(|error| NetcdfError::file(path, error))?;
        Ok(Self { path: path.to_owned(), file, buffer: Vec::new() })
    }

    pub fn no_such_slab(&self) -> NetcdfError {
        NetcdfError::file(&self.path, "there is no such slab")
    }

    pub fn append(
        &mut self,
        place: &Place,
        slab: &[Range<usize>],
        values: &mut Vec<f64>,
        finish: &mut dyn FnMut(&mut Vec<f64>, usize),
    ) -> Result<(), NetcdfError> {
        let decode = if place.is_big_endian { decode::<true> } else { decode::<false> };
        self.visit(place, slab, |bytes| {
            for bytes in bytes.chunks(DECODED_AT_ONCE * size_of(place.value_type)) {
                let start = values.len();
                decode(bytes, place.value_type, values);
                finish(values, start);
            }
        })
    }

    /// Gives `take` the bytes of a slab, in order and in pieces of whole values.
    pub fn visit(
        &mut self,
        place: &Place,
        slab: &[Range<usize>],
        mut take: impl FnMut(&[u8]),
    ) -> Result<(), NetcdfError> {
        let fits = slab.len() == place.axes.len()
            && slab.iter().zip(&place.axes).all(|(range, (len, _))| range.end <= *len);
        if !fits {
            return Err(self.no_such_slab());
        }
        // The last dimensions make one run of bytes, as far as the slab leaves none of them out.
        let (mut outer, mut run) = (slab.len(), size_of(place.value_type) as u64);
        while outer > 0 && place.axes[outer - 1].1 == run {
            outer -= 1;
            run *= slab[outer].len() as u64;
        }
        let start = place.offset
            + slab
                .iter()
                .zip(&place.axes)
                .map(|(range, (_, stride))| range.start as u64 * stride)
                .sum::<u64>();
        self.buffer.resize(self.buffer.len().max(run.min(BUFFER as u64) as usize), 0);
        let counts: Vec<usize> = slab[..outer].iter().map(Range::len).collect();
        let read = (0..counts.iter().product()).try_for_each(|mut number: usize| {
            let mut offset = start;
            for (count, (_, stride)) in counts.iter().zip(&place.axes).rev() {
                offset += (number % count) as u64 * stride;
                number /= count;
            }
            self.file.seek(SeekFrom::Start(offset))?;
            (0..run).step_by(BUFFER).try_for_each(|done| {
                let piece = &mut self.buffer[..(run - done).min(BUFFER as u64) as usize];
                self.file.read_exact(piece).map(|()| take(piece))
            })
        });
        read.map_err(|error: io::Error| {
            NetcdfError::file(&self.path, format!("{} cannot be read ({error})", place.name))
        })
    }
}

pub(super) fn size_of(kind: ValueType) -> usize {
    match kind {
        ValueType::I16 | ValueType::U16 => 2,
        ValueType::I32 | ValueType::U32 | ValueType::F32 => 4,
        ValueType::I64 | ValueType::U64 | ValueType::F64 => 8,
        _ => 1,
    }
}

/// Converts stored numbers, and appends them to `values`.
pub(super) fn decode<const IS_BIG_ENDIAN: bool>(
    bytes: &[u8],
    kind: ValueType,
    values: &mut Vec<f64>,
) {
    macro_rules! each {
        ($stored:ty) => {
            widen(bytes.as_chunks().0, values, |bytes| match IS_BIG_ENDIAN {
                true => <$stored>::from_be_bytes(bytes) as f64,
                false => <$stored>::from_le_bytes(bytes) as f64,
            })
        };
    }
    match kind {
        ValueType::I8 => each!(i8),
        ValueType::I16 => each!(i16),
        ValueType::U16 => each!(u16),
        ValueType::I32 => each!(i32),
        ValueType::U32 => each!(u32),
        ValueType::I64 => each!(i64),
        ValueType::U64 => each!(u64),
        ValueType::F32 => each!(f32),
        ValueType::F64 => each!(f64),
        _ => each!(u8),
    }
}

/// Appends the value of each stored number.
pub(super) fn widen<T: Copy>(stored: &[T], values: &mut Vec<f64>, value_of: impl Fn(T) -> f64) {
    vectorized(
        #[inline(always)]
        || values.extend(stored.iter().map(|&stored| value_of(stored))),
    );
}
