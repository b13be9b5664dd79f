//! Fetching the values of a variable from its parts.

use std::ops::Range;

use eady_grid::{OwnedField, Planet};
use ndarray::{Array3, ArrayD, Axis, Ix3, Zip};

use super::location::Location;
use super::mosaic::Tap;
use super::readers::Readers;
use super::{Part, Variable};
use crate::source::{Packing, checked_size, read_slab};
use crate::survey::Layout;
use crate::units::converts;
use crate::{CfError, Conversion, Reader};

/// Some of a step as `[level, y, x]`, with the index that each level, row and column has in the whole.
struct Block {
    values: Array3<f64>,
    indices: [Vec<usize>; 3],
    /// How much two copies of a value may differ for their packing.
    resolution: f64,
}

impl Variable {
    /// Reads one step as `[level, y, x]`, in the variable's own [`units`](Self::units). Missing values are NaN. If
    /// there are no levels, the first axis has length 1.
    ///
    /// # Errors
    ///
    /// Fails if the variable has no [`grid`](Self::grid) or no such step, if a further dimension still needs
    /// [`select_index`](Self::select_index), or if the step would take more than 4 GiB. It also fails if a file cannot
    /// be read, or if the files have incompatible units, disagree where they overlap, or leave points uncovered.
    pub fn read(&self, step: usize) -> Result<OwnedField<f64, Ix3>, CfError> {
        self.read_in(step, None)
    }

    /// Reads one step as [`read`](Self::read) does, and converts it to `units`.
    ///
    /// # Errors
    ///
    /// Fails as [`read`](Self::read) does, or if the variable's units are absent or cannot be converted to `units`.
    pub fn read_as(&self, step: usize, units: &str) -> Result<OwnedField<f64, Ix3>, CfError> {
        self.read_in(step, Some(units))
    }

    /// Reads all the values of a variable, unpacked and in the file's order of axes, whatever its grid. Selections do
    /// not apply.
    ///
    /// # Errors
    ///
    /// Fails if the variable lies in several files, if it would take more than 4 GiB, or if its file cannot be read.
    pub fn read_all(&self) -> Result<ArrayD<f64>, CfError> {
        let [part] = &self.whole.parts[..] else {
            return Err(self.error("is in several files, and can only be read step by step"));
        };
        let shape: Vec<usize> = self.dimensions().iter().map(|(_, len)| *len).collect();
        let values = unpacked(part, &mut *part.source.reader()?, &part.header().whole())?;
        ArrayD::from_shape_vec(shape, values).map_err(|error| self.error(error))
    }

    /// Divides the variable into bands of up to `size` levels. They share their open files, so that reading one band after another
    /// decompresses each chunk once.
    #[doc(hidden)]
    pub fn in_bands(&self, size: usize) -> Result<Vec<Self>, CfError> {
        let window = self.window()?;
        let levels = window.grid.levels().ok_or_else(|| self.error("has no levels"))?;
        let readers = Readers::default();
        let band = |values| {
            let banded_levels = Some(window.levels.clone());
            Ok(Self { readers: readers.shared(), banded_levels, ..self.select_levels(values)? })
        };
        levels.values().chunks(size).map(band).collect()
    }

    fn read_in(&self, step: usize, units: Option<&str>) -> Result<OwnedField<f64, Ix3>, CfError> {
        let (window, places) = (self.window()?, &self.timeline()?.places);
        let places = places.get(step).ok_or_else(|| self.no_such_step(step, places.len()))?;
        let [(rows, row_taps), (columns, column_taps)] =
            window.taps.each_ref().map(|taps| needed(taps));
        let wanted = [window.levels.clone(), rows, columns];
        checked_size(self.name(), wanted.iter().map(Vec::len))?;

        self.readers.keep_only(|open| places.iter().any(|[part, _]| *part == open));
        let mut blocks = Vec::new();
        for &[part, record] in places {
            let Some(location) = self.locate(part, record, &wanted)? else { continue };
            let block =
                self.with_reader(part, |reader| self.block(part, location, units, reader))?;
            blocks.push((part, block));
        }

        let mut values = self.assembled(blocks, wanted.map(|indices| indices.len()), step)?;
        for (axis, taps) in [(1, row_taps), (2, column_taps)] {
            values =
                taps.into_iter().fold(values, |values, taps| blended(&values, Axis(axis), &taps));
        }
        Ok(window.grid.field(values)?)
    }

    /// Lends the open reader of a part, or a new one.
    pub(super) fn with_reader<R>(
        &self,
        part: usize,
        read: impl FnOnce(&mut dyn Reader) -> Result<R, CfError>,
    ) -> Result<R, CfError> {
        let mut reader = match self.readers.take(part) {
            Some(reader) => reader,
            None => self.whole.parts[part].source.reader()?,
        };
        let result = read(&mut *reader)?;
        self.readers.give_back(part, reader);
        Ok(result)
    }

    fn block(
        &self,
        index: usize,
        location: Location,
        units: Option<&str>,
        reader: &mut dyn Reader,
    ) -> Result<Block, CfError> {
        let part = &self.whole.parts[index];
        let tile = &self.mosaic()?.tiles[index];
        let layout = part.layout.as_ref().map_err(Clone::clone)?;
        let mut slab = location.slab.clone();
        if let Some((levels, dimension)) = self.banded_levels.as_ref().zip(layout.dimensions[0]) {
            let held = || levels.iter().filter_map(|&level| tile[0][level]);
            let mut whole = slab.clone();
            whole[dimension] = held().min().unwrap_or(0)..held().max().unwrap_or(0) + 1;
            reader.expect(part.index, &whole)?;
        }
        let mut values = unpacked(part, reader, &slab)?;
        for &(dimension, entry) in &location.fallbacks {
            if values.iter().any(|value| value.is_nan()) {
                slab[dimension] = entry..entry + 1;
                let others = values.iter_mut().zip(unpacked(part, reader, &slab)?);
                others
                    .filter(|(value, _)| value.is_nan())
                    .for_each(|(value, other)| *value = other);
            }
        }
        let conversion = self.conversion(part, units)?;
        convert(&mut values, conversion);
        let size = conversion
            .map_or(1.0, |conversion| (conversion.apply(1.0) - conversion.apply(0.0)).abs());
        let resolution = size * Packing::of(part.header()).resolution;
        Ok(Block {
            values: gathered(values, &location, layout),
            indices: location.indices,
            resolution,
        })
    }

    /// Where blocks overlap they must agree, and together they must leave no hole.
    fn assembled(
        &self,
        mut blocks: Vec<(usize, Block)>,
        shape: [usize; 3],
        step: usize,
    ) -> Result<Array3<f64>, CfError> {
        if blocks.len() == 1 && blocks[0].1.values.shape() == shape {
            return Ok(blocks.swap_remove(0).1.values);
        }
        let label = self.records()?.label(step);
        let when = if label.is_empty() { label } else { format!(" on {label}") };
        let (mut values, mut owners) =
            (Array3::from_elem(shape, f64::NAN), Array3::from_elem(shape, usize::MAX));
        for (number, (part, block)) in blocks.iter().enumerate() {
            for ((k, j, i), &value) in block.values.indexed_iter() {
                let at = [block.indices[0][k], block.indices[1][j], block.indices[2][i]];
                if let Some((earlier, other)) = blocks.get(owners[at])
                    && (values[at] - value).abs()
                        > 1e-6 * value.abs() + block.resolution + other.resolution
                {
                    let [a, b] =
                        [earlier, part].map(|&part| self.whole.parts[part].source.path().display());
                    let why = if when.is_empty() {
                        ", which have no times to tell them apart"
                    } else {
                        ""
                    };
                    return Err(self.error(format!(
                        "has different values for the same points{when} in {a} and in {b}{why}"
                    )));
                }
                if values[at].is_nan() {
                    (values[at], owners[at]) = (value, number);
                }
            }
        }
        if owners.iter().any(|owner| *owner == usize::MAX) {
            return Err(
                self.error(format!("is split over files that do not cover all its points{when}"))
            );
        }
        Ok(values)
    }

    /// The conversion from the units of a part to `units`, or else to the variable's own.
    pub(super) fn conversion(
        &self,
        part: &Part,
        units: Option<&str>,
    ) -> Result<Option<Conversion>, CfError> {
        let (stored, wanted) = match (self.units_in(part), units, self.units()) {
            (None, Some(wanted), _) => {
                return Err(CfError::units(
                    self.name(),
                    format!("has no units, and is needed in {wanted}"),
                ));
            }
            (Some(stored), Some(wanted), _) => (stored, wanted),
            (Some(stored), None, Some(own)) if stored != own => (stored, own),
            _ => return Ok(None),
        };
        let to_height = |error| {
            let gravity = self.grid().map_or(Planet::EARTH, |grid| *grid.planet()).gravity();
            let conversion = Conversion::between(stored, &format!("{wanted} m s-2")).ok();
            let is_asked = self.converted_units.is_some() && converts(wanted, "m");
            conversion.filter(|_| is_asked).map(|own| own.divided_by(gravity)).ok_or(error)
        };
        let conversion = Conversion::between(stored, wanted).or_else(to_height);
        conversion
            .map(Some)
            .map_err(|error| CfError::units(self.name(), format!("has unusable units: {error}")))
    }
}

pub(super) fn unpacked(
    part: &Part,
    reader: &mut dyn Reader,
    slab: &[Range<usize>],
) -> Result<Vec<f64>, CfError> {
    let packing = Packing::of(part.header());
    read_slab(reader, part.source.contents(), part.index, slab, &|values| packing.decode(values))
}

pub(super) fn convert(values: &mut [f64], conversion: Option<Conversion>) {
    if let Some(conversion) = conversion.filter(|conversion| !conversion.is_identity()) {
        values.iter_mut().for_each(|value| *value = conversion.apply(*value));
    }
}

/// The wanted levels, rows and columns of a slab, as `[level, y, x]`.
fn gathered(values: Vec<f64>, location: &Location, layout: &Layout) -> Array3<f64> {
    let shape = location.stored.each_ref().map(Vec::len);
    let mut ordered = Vec::new();
    if location.is_in_order(layout, shape) {
        ordered = values;
    } else {
        let [levels, rows, columns] = location.offsets(layout);
        ordered.reserve_exact(shape.iter().product());
        for start in levels.iter().flat_map(|level| rows.iter().map(move |row| level + row)) {
            ordered.extend(columns.iter().map(|column| values[start + column]));
        }
    }
    Array3::from_shape_vec(shape, ordered).expect("there is one value for each point")
}

/// The points to read, and the taps among just those if any lies between two.
pub(super) fn needed(taps: &[Tap]) -> (Vec<usize>, Option<Vec<Tap>>) {
    if taps.iter().all(|tap| tap.share == 0.0) {
        return (taps.iter().map(|tap| tap.ends[0]).collect(), None);
    }
    let mut points: Vec<usize> = taps.iter().flat_map(|tap| tap.ends).collect();
    points.sort_unstable();
    points.dedup();
    let among = |tap: &Tap| Tap {
        ends: tap.ends.map(|end| points.partition_point(|point| *point < end)),
        ..*tap
    };
    let taps = taps.iter().map(among).collect();
    (points, Some(taps))
}

fn blended(values: &Array3<f64>, axis: Axis, taps: &[Tap]) -> Array3<f64> {
    let mut shape = values.raw_dim();
    shape[axis.index()] = taps.len();
    let mut result = Array3::zeros(shape);
    Zip::from(result.lanes_mut(axis)).and(values.lanes(axis)).for_each(|mut result, line| {
        for (value, &Tap { ends: [a, b], share }) in result.iter_mut().zip(taps) {
            *value = line[a] + share * (line[b] - line[a]);
        }
    });
    result
}
