//! Fetching the values of a variable from its parts.

use std::ops::Range;

use eady_grid::{OwnedField, Planet};
use ndarray::{Array3, ArrayD, Axis, Ix3, Zip};

use super::mosaic::Tap;
use super::readers::Readers;
use super::{Part, Variable};
use crate::source::{Packing, checked_size, read_slab};
use crate::survey::{Layout, Placed};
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

    /// Whether the variable has one number for each step. Every other dimension must then have a single entry, or have
    /// one selected.
    pub fn is_series(&self) -> bool {
        let has_steps = self.records().is_ok_and(|records| records.name().is_some());
        let is_one_point = self
            .space
            .as_ref()
            .is_ok_and(|(_, window)| window.levels.len() == 1 && window.grid.shape() == [1, 1]);
        let is_chosen = || {
            self.further_axes().all(|(_, name, len)| len == 1 || self.chosen_along(name).is_some())
        };
        has_steps
            && (self.series_slab(&self.whole.parts[0]).is_some()
                || is_one_point && (self.grid().is_ok() || is_chosen()))
    }

    /// Reads the number at each step, in the variable's own units.
    ///
    /// # Errors
    ///
    /// Fails if the variable [is not a series](Self::is_series), if its files do not form one record or have
    /// incompatible units, or if a file cannot be read.
    pub fn read_series(&self) -> Result<Vec<f64>, CfError> {
        let places = &self.timeline()?.places;
        if !self.is_series() {
            return Err(self.error("has more than one value at each step"));
        }
        let slabs: Option<Vec<_>> =
            self.whole.parts.iter().map(|part| self.series_slab(part)).collect();
        let Some(slabs) = slabs.filter(|_| places.iter().all(|parts| parts.len() == 1)) else {
            let point = self.at_one_point();
            return (0..places.len()).map(|step| Ok(point.read(step)?[[0, 0, 0]])).collect();
        };
        let whole = |(part, slab): (&Part, Vec<Range<usize>>)| {
            let mut values = unpacked(part, &mut *part.source.reader()?, &slab)?;
            convert(&mut values, self.conversion(part, None)?);
            Ok(values)
        };
        let parts: Vec<Vec<f64>> =
            self.whole.parts.iter().zip(slabs).map(whole).collect::<Result<_, CfError>>()?;
        Ok(places.iter().map(|place| parts[place[0][0]][place[0][1]]).collect())
    }

    /// All steps of a part at once, if it stores one number for each.
    fn series_slab(&self, part: &Part) -> Option<Vec<Range<usize>>> {
        let layout = part.layout.as_ref().ok()?;
        let range = |(dimension, (_, len)): (usize, &(String, usize))| {
            if layout.steps.dimension == Some(dimension) {
                return Some(0..*len);
            }
            let further = layout.further.iter().find(|axis| axis.dimension == Some(dimension));
            match further.map(|axis| self.entries_of(axis)) {
                Some(entries) => entries
                    .ok()
                    .filter(|entries| entries.len() == 1)
                    .map(|entries| entries[0]..entries[0] + 1),
                None => (*len == 1).then_some(0..1),
            }
        };
        part.header().dimensions.iter().enumerate().map(range).collect()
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
            let mut reader = match self.readers.take(part) {
                Some(reader) => reader,
                None => self.whole.parts[part].source.reader()?,
            };
            blocks.extend(
                self.block(part, record, &wanted, units, &mut *reader)?.map(|block| (part, block)),
            );
            self.readers.give_back(part, reader);
        }

        let mut values = self.assembled(blocks, wanted.map(|indices| indices.len()), step)?;
        for (axis, taps) in [(1, row_taps), (2, column_taps)] {
            values =
                taps.into_iter().fold(values, |values, taps| blended(&values, Axis(axis), &taps));
        }
        Ok(window.grid.field(values)?)
    }

    /// What one part holds of the `wanted` levels, rows and columns, if anything.
    fn block(
        &self,
        index: usize,
        record: usize,
        wanted: &[Vec<usize>; 3],
        units: Option<&str>,
        reader: &mut dyn Reader,
    ) -> Result<Option<Block>, CfError> {
        let (part, tile) = (&self.whole.parts[index], &self.mosaic()?.tiles[index]);
        let layout = part.layout.as_ref().map_err(Clone::clone)?;
        let pairs: [(Vec<usize>, Vec<usize>); 3] = [0, 1, 2].map(|axis| {
            let held = wanted[axis]
                .iter()
                .enumerate()
                .filter_map(|(n, &point)| Some((n, tile[axis][point]?)));
            held.unzip()
        });
        let (stored, indices) =
            (pairs.each_ref().map(|pair| &pair.1[..]), pairs.each_ref().map(|pair| pair.0.clone()));
        let mut slab = vec![0..1; part.header().dimensions.len()];
        let mut set = |dimension: Option<usize>, range| {
            dimension.into_iter().for_each(|d| slab[d] = Range::clone(&range))
        };
        set(layout.steps.dimension, record..record + 1);
        for (dimension, stored) in layout.dimensions.into_iter().zip(stored) {
            let Some((first, last)) = stored.iter().min().zip(stored.iter().max()) else {
                return Ok(None);
            };
            set(dimension, *first..last + 1);
        }
        let mut fallbacks = Vec::new();
        for axis in &layout.further {
            let entries = self.entries_of(axis)?;
            let Some((&first, rest)) = entries.split_first() else { return Ok(None) };
            set(axis.dimension, first..first + 1);
            fallbacks.extend(rest.iter().filter_map(|&entry| Some((axis.dimension?, entry))));
        }

        if let Some((levels, dimension)) = self.banded_levels.as_ref().zip(layout.dimensions[0]) {
            let held = || levels.iter().filter_map(|&level| tile[0][level]);
            let mut whole = slab.clone();
            whole[dimension] = held().min().unwrap_or(0)..held().max().unwrap_or(0) + 1;
            reader.expect(part.index, &whole)?;
        }
        let mut values = unpacked(part, reader, &slab)?;
        for (dimension, entry) in fallbacks {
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
        Ok(Some(Block { values: gathered(values, &slab, layout, stored), indices, resolution }))
    }

    /// The stored entries of a further axis that are read, where each fills the gaps of those
    /// before. There are none if the chosen entry is in another part.
    fn entries_of(&self, axis: &Placed) -> Result<Vec<usize>, CfError> {
        let (name, own) = (&axis.coordinate.name, &axis.coordinate.values);
        let all = self.timeline()?.further.iter().find(|further| further.name == *name);
        let (values, is_split) = all.map_or((own, false), |all| (&all.values, all.is_split));
        match self.chosen_along(name) {
            None if axis.is_expver() => {
                let mut entries: Vec<usize> = (0..own.len()).collect();
                entries.sort_by(|&a, &b| own[a].total_cmp(&own[b]));
                Ok(entries)
            }
            None if own.len() == 1 && !is_split => Ok(vec![0]),
            None => Err(self.error(format!(
                "has the further dimension {name}, of whose {} entries one must be chosen by its index",
                values.len().max(own.len())
            ))),
            Some(index) => match own.iter().position(|value| Some(value) == values.get(index)) {
                _ if !is_split && own.len() == values.len() && own.iter().zip(values).all(|(a, b)| a.total_cmp(b).is_eq()) => Ok(vec![index]),
                Some(entry) => Ok(vec![entry]),
                None if is_split => Ok(Vec::new()),
                None if own.len() == 1 && values.len() == 1 => Ok(vec![0]),
                None => Err(self.error(format!("is in files that do not all have entry {index} of {name}"))),
            },
        }
    }

    fn chosen_along(&self, dimension: &str) -> Option<usize> {
        self.chosen.iter().rfind(|(name, _)| name == dimension).map(|(_, index)| *index)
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

fn unpacked(
    part: &Part,
    reader: &mut dyn Reader,
    slab: &[Range<usize>],
) -> Result<Vec<f64>, CfError> {
    let packing = Packing::of(part.header());
    read_slab(reader, part.source.contents(), part.index, slab, &|values| packing.decode(values))
}

fn convert(values: &mut [f64], conversion: Option<Conversion>) {
    if let Some(conversion) = conversion.filter(|conversion| !conversion.is_identity()) {
        values.iter_mut().for_each(|value| *value = conversion.apply(*value));
    }
}

/// The `stored` levels, rows and columns of a slab, as `[level, y, x]`.
fn gathered(
    values: Vec<f64>,
    slab: &[Range<usize>],
    layout: &Layout,
    stored: [&[usize]; 3],
) -> Array3<f64> {
    let [levels, rows, columns] = [0, 1, 2].map(|axis| -> Vec<usize> {
        let Some(dimension) = layout.dimensions[axis] else { return vec![0; stored[axis].len()] };
        let stride: usize = slab[dimension + 1..].iter().map(Range::len).product();
        stored[axis].iter().map(|index| (index - slab[dimension].start) * stride).collect()
    });
    let shape = [levels.len(), rows.len(), columns.len()];
    let steps_by = |offsets: &[usize], stride: usize| {
        offsets.iter().enumerate().all(|(n, &offset)| offset == n * stride)
    };
    let is_in_order = steps_by(&levels, shape[1] * shape[2])
        && steps_by(&rows, shape[2])
        && steps_by(&columns, 1);
    let mut ordered = Vec::new();
    if is_in_order && values.len() == shape.iter().product() {
        ordered = values;
    } else {
        ordered.reserve_exact(shape.iter().product());
        for start in levels.iter().flat_map(|level| rows.iter().map(move |row| level + row)) {
            ordered.extend(columns.iter().map(|column| values[start + column]));
        }
    }
    Array3::from_shape_vec(shape, ordered).expect("there is one value for each point")
}

/// The points to read, and the taps among just those if any lies between two.
fn needed(taps: &[Tap]) -> (Vec<usize>, Option<Vec<Tap>>) {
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
