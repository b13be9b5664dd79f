//! NetCDF-4 files, by way of `netcdf-reader`. No other module touches its types.

use std::collections::HashMap;
use std::ops::Range;
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex, PoisonError};

use eady_cf::{Attributes, Contents, Header, Reader, Source, Value, ValueType};
use hdf5_reader::Datatype;
use ndarray::ArrayD;
use netcdf_reader::{
    NcAttrValue, NcAttribute, NcFile, NcFormat, NcGroup, NcMetadataMode, NcOpenOptions,
};
use netcdf_reader::{NcSliceInfo, NcSliceInfoElem, NcType, NcVariable};

use super::codecs;
use super::contiguous::Contiguous;
use super::flat::{DECODED_AT_ONCE, FlatReader, Place, widen};
use super::integrity::Opening;
use super::pieces::{pieces, read_by_appending};
use super::text::decoded_text;
use crate::NetcdfError;

/// What the NetCDF library puts before the name of a variable that is named like a dimension, but is not its coordinate.
pub(super) const NOT_A_COORDINATE: &str = "_nc4_non_coord_";
/// The most bytes of decompressed chunks kept for one variable.
const MAX_CACHE: u64 = 2 << 30;
/// The fewest values whose chunks are worth decompressing on several threads.
const LEAST_FOR_THREADS: usize = 1 << 15;
const TOO_FEW: &str = "it holds fewer values than its dimensions say";

pub(super) struct Hdf5File {
    contents: Contents,
    stored: Arc<[Stored]>,
    /// The handle that read the header, until the first reader takes it to read the coordinates.
    first: Mutex<Option<NcFile>>,
}

/// How a variable is stored.
struct Stored {
    name: String,
    value_type: ValueType,
    value_size: u64,
    chunk: Vec<u32>,
    /// Where its values lie, if they can be read directly.
    place: Option<Place>,
}

impl std::fmt::Debug for Hdf5File {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(f, "Hdf5File({})", self.contents.path.display())
    }
}

fn options() -> NcOpenOptions {
    NcOpenOptions {
        // Strict reading would refuse a whole file for one attribute of an exotic type.
        metadata_mode: NcMetadataMode::Lossy,
        filter_registry: Some(codecs::registry()),
        ..NcOpenOptions::default()
    }
}

impl Hdf5File {
    pub fn open(path: &Path, opening: &Opening) -> Result<Self, String> {
        opening.check_hdf5()?;
        let file =
            NcFile::open_with_options(path, options()).map_err(|error| opening.explain(&error))?;
        let root = file.root_group().map_err(|error| opening.explain(&error))?;
        let is_classic_model = file.format() == NcFormat::Nc4Classic;
        let mut contents = Contents::new(
            path,
            if is_classic_model { "NetCDF-4 classic model" } else { "NetCDF-4" },
        );
        let mut details = HashMap::new();
        if let Ok(file) = hdf5_reader::Hdf5File::open(path)
            && let Ok(root) = file.root_group()
        {
            add_details(&file, &root, "", &mut details);
        }
        contents.attributes =
            attributes(&root.attributes, details.remove("").unwrap_or_default().texts);
        let mut stored = Vec::new();
        for (name, variable) in variables(root, "") {
            let Details { chunk, contiguous, texts } = details.remove(&name).unwrap_or_default();
            let mut header = Header::new(&name.replace(NOT_A_COORDINATE, ""), &[])
                .with_type(value_type(&variable.dtype));
            let dimensions = variable.dimensions.iter();
            header.dimensions = dimensions
                .map(|d| (d.name.clone(), usize::try_from(d.size).unwrap_or(usize::MAX)))
                .collect();
            if variable.dtype == NcType::Char {
                header.dimensions.pop();
            }
            header.attributes = attributes(&variable.attributes, texts);
            let place = contiguous.and_then(|run| run.place(&header, opening.length));
            contents.variables.push(header);
            stored.push(Stored {
                name,
                value_type: value_type(&variable.dtype),
                value_size: variable.dtype.size().unwrap_or(8) as u64,
                chunk,
                place,
            });
        }
        Ok(Self { contents, stored: stored.into(), first: Mutex::new(Some(file)) })
    }
}

/// What `netcdf-reader` does not tell of a variable or a group.
#[derive(Default)]
struct Details {
    chunk: Vec<u32>,
    contiguous: Option<Contiguous>,
    /// The attributes that it drops for not being UTF-8.
    texts: Vec<(String, Value)>,
}

fn add_details(
    file: &hdf5_reader::Hdf5File,
    group: &hdf5_reader::group::Group,
    prefix: &str,
    details: &mut HashMap<String, Details>,
) {
    let texts = |attributes: Vec<hdf5_reader::Attribute>| {
        let text = |attribute: hdf5_reader::Attribute| match attribute.datatype {
            Datatype::String { .. } if str::from_utf8(&attribute.raw_data).is_err() => {
                Some((attribute.name, Value::Text(decoded_text(&attribute.raw_data))))
            }
            // Its bytes are out of reach, but units that cannot be read must not pass for absent.
            Datatype::VarLen { .. }
                if attribute.name == "units" && attribute.read_string().is_err() =>
            {
                Some((attribute.name, Value::Text(char::REPLACEMENT_CHARACTER.to_string())))
            }
            _ => None,
        };
        attributes.into_iter().filter_map(text).collect()
    };
    details.insert(
        prefix.to_owned(),
        Details { texts: texts(group.attributes().unwrap_or_default()), ..Details::default() },
    );
    let Ok((groups, datasets)) = group.members() else { return };
    let local = |name: &str| name.rsplit('/').next().unwrap_or_default().to_owned();
    for dataset in datasets {
        let found = Details {
            chunk: dataset.chunks().unwrap_or_default(),
            contiguous: Contiguous::of(file, &dataset),
            texts: texts(dataset.attributes()),
        };
        details.insert(format!("{prefix}{}", local(dataset.name())), found);
    }
    // Links can make a circle of groups.
    for inner in groups.iter().filter(|_| prefix.matches('/').count() < 16) {
        add_details(file, inner, &format!("{prefix}{}/", local(inner.name())), details);
    }
}

fn variables<'a>(group: &'a NcGroup, prefix: &str) -> Vec<(String, &'a NcVariable)> {
    let own =
        group.variables.iter().map(|variable| (format!("{prefix}{}", variable.name), variable));
    let nested =
        group.groups.iter().flat_map(|inner| variables(inner, &format!("{prefix}{}/", inner.name)));
    own.chain(nested).collect()
}

fn value_type(kind: &NcType) -> ValueType {
    match kind {
        NcType::Byte => ValueType::I8,
        NcType::UByte => ValueType::U8,
        NcType::Short => ValueType::I16,
        NcType::UShort => ValueType::U16,
        NcType::Int => ValueType::I32,
        NcType::UInt => ValueType::U32,
        NcType::Int64 => ValueType::I64,
        NcType::UInt64 => ValueType::U64,
        NcType::Float => ValueType::F32,
        NcType::Double => ValueType::F64,
        NcType::Char | NcType::String => ValueType::Text,
        _ => ValueType::Other,
    }
}

fn attributes(read: &[NcAttribute], recovered: Vec<(String, Value)>) -> Attributes {
    let value = |value: &NcAttrValue| {
        Some(match value {
            NcAttrValue::Chars(text) => Value::Text(text.clone()),
            NcAttrValue::Strings(texts) => Value::Text(texts.join(" ")),
            NcAttrValue::Floats(_) | NcAttrValue::Doubles(_) | NcAttrValue::UInt64s(_) => {
                Value::Reals(value.as_f64_vec()?)
            }
            _ => Value::Integers(
                value.as_f64_vec()?.into_iter().map(|number| number as i64).collect(),
            ),
        })
    };
    let read = read
        .iter()
        .filter_map(|attribute| Some((attribute.name.clone(), value(&attribute.value)?)));
    read.chain(recovered).collect()
}

impl Source for Hdf5File {
    fn contents(&self) -> &Contents {
        &self.contents
    }

    fn reader(&self) -> Result<Box<dyn Reader>, NetcdfError> {
        let first = self.first.lock().unwrap_or_else(PoisonError::into_inner).take();
        let open = first.map(|file| (file, options().chunk_cache_bytes as u64));
        Ok(Box::new(Hdf5Reader {
            path: self.contents.path.clone(),
            stored: self.stored.clone(),
            open,
            flat: None,
        }))
    }

    fn chunk_shape(&self, variable: usize) -> Vec<usize> {
        let sizes = self.stored.get(variable).into_iter().flat_map(|stored| &stored.chunk);
        sizes.map(|&size| size as usize).collect()
    }
}

struct Hdf5Reader {
    path: PathBuf,
    stored: Arc<[Stored]>,
    /// The open file, and the size of its cache in bytes.
    open: Option<(NcFile, u64)>,
    flat: Option<FlatReader>,
}

impl Hdf5Reader {
    /// The file with a cache for all the chunks that the slab touches, and how the variable is stored in it.
    /// With less, each time step would decompress them again; with more, streaming would fill it for nothing.
    fn prepared(
        &mut self,
        variable: usize,
        slab: &[Range<usize>],
    ) -> Result<(&NcFile, &Stored), NetcdfError> {
        let stored = self
            .stored
            .get(variable)
            .ok_or_else(|| NetcdfError::file(&self.path, "there is no such variable"))?;
        let sizes = || stored.chunk.iter().map(|&size| u64::from(size).max(1));
        let touched = slab
            .iter()
            .zip(sizes())
            .map(|(range, size)| (range.end as u64).div_ceil(size) - range.start as u64 / size);
        let count = touched.fold(1, u64::saturating_mul);
        let bytes = sizes().fold(count.saturating_mul(stored.value_size), u64::saturating_mul);
        let bytes = bytes.saturating_add(1 << 20).min(MAX_CACHE);
        let open = match self.open.take().filter(|(_, held)| *held >= bytes) {
            Some(open) => open,
            None => {
                let opening = Opening::read(&self.path)?;
                let sized = NcOpenOptions {
                    chunk_cache_bytes: bytes as usize,
                    chunk_cache_slots: count.min(1 << 20) as usize + 16,
                    ..options()
                };
                let file = opening.check_hdf5().and_then(|()| {
                    NcFile::open_with_options(&self.path, sized)
                        .map_err(|error| opening.explain(&error))
                });
                (file.map_err(|reason| NetcdfError::file(&self.path, reason))?, bytes)
            }
        };
        Ok((&self.open.insert(open).0, stored))
    }

    fn unreadable(&self, variable: usize, error: impl std::fmt::Display) -> NetcdfError {
        let name = self.stored[variable].name.replace(NOT_A_COORDINATE, "");
        NetcdfError::file(&self.path, format!("{name} cannot be read ({error})"))
    }
}

/// The usual types are read as they are stored, and widened straight into `values`.
fn read_piece(
    file: &NcFile,
    Stored { name, value_type, .. }: &Stored,
    slab: &[Range<usize>],
    values: &mut Vec<f64>,
    finish: &mut dyn FnMut(&mut Vec<f64>, usize),
) -> Result<(), String> {
    let slice = |range: &Range<usize>| NcSliceInfoElem::Slice {
        start: range.start as u64,
        end: range.end as u64,
        step: 1,
    };
    let part = NcSliceInfo { selections: slab.iter().map(slice).collect() };
    let count = slab.iter().map(Range::len).product();
    let sink: Sink<'_> = (count, values, finish);
    match (value_type, count >= LEAST_FOR_THREADS) {
        _ if slab.is_empty() => keep(file.read_variable_as_f64(name), sink),
        (ValueType::F32, true) => keep(file.read_variable_slice_parallel::<f32>(name, &part), sink),
        (ValueType::F64, true) => keep(file.read_variable_slice_parallel::<f64>(name, &part), sink),
        (ValueType::I16, true) => keep(file.read_variable_slice_parallel::<i16>(name, &part), sink),
        _ => keep(file.read_variable_slice_as_f64(name, &part), sink),
    }
}

/// The number of values that are due, where they go, and what finishes them.
type Sink<'a> = (usize, &'a mut Vec<f64>, &'a mut dyn FnMut(&mut Vec<f64>, usize));

fn keep<T: Copy + Into<f64>>(
    read: netcdf_reader::Result<ArrayD<T>>,
    (count, values, finish): Sink<'_>,
) -> Result<(), String> {
    let read = read.map_err(|error| error.to_string())?;
    let read = read.as_standard_layout();
    let read = read.as_slice().filter(|read| read.len() == count).ok_or(TOO_FEW)?;
    for stored in read.chunks(DECODED_AT_ONCE) {
        let start = values.len();
        widen(stored, values, T::into);
        finish(values, start);
    }
    Ok(())
}

impl Reader for Hdf5Reader {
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
        if let Some(place) = self.stored.get(variable).and_then(|stored| stored.place.as_ref()) {
            let flat = self.flat.take().map_or_else(|| FlatReader::open(&self.path, None), Ok)?;
            return self.flat.insert(flat).append(place, slab, values, finish);
        }
        let (file, stored) = self.prepared(variable, slab)?;
        let read = pieces(slab, &stored.chunk)
            .iter()
            .try_for_each(|piece| read_piece(file, stored, piece, values, finish));
        read.map_err(|reason| self.unreadable(variable, reason))
    }

    fn expect(&mut self, variable: usize, slab: &[Range<usize>]) -> Result<(), NetcdfError> {
        // Unless the chunks also hold the next time, each is finished with before the next is opened.
        let is_deep = |stored: &Stored| {
            stored.chunk.iter().zip(slab).any(|(&size, range)| range.len() == 1 && size > 1)
        };
        if self.stored.get(variable).is_some_and(is_deep) {
            self.prepared(variable, slab)?;
        }
        Ok(())
    }

    fn read_text(&mut self, variable: usize) -> Result<Vec<String>, NetcdfError> {
        let (file, stored) = self.prepared(variable, &[])?;
        file.read_variable_as_strings(&stored.name)
            .map_err(|error| self.unreadable(variable, error))
    }
}
