//! One variable, across all the files that hold it.

use std::ops::Range;
use std::sync::{Arc, Mutex, PoisonError};

use eady_grid::{Grid, OwnedField};
use ndarray::{Array3, ArrayD, ArrayViewMutD, Ix3};

use super::layout::Layout;
use super::records::Records;
use super::source::{Handle, Header, Source, check_size};
use super::window::Window;
use crate::{Conversion, NetcdfError};

/// The variable in one file.
#[derive(Debug)]
pub(super) struct Part {
    pub source: Arc<Source>,
    pub header: Header,
    pub layout: Result<Layout, NetcdfError>,
}

/// The steps of all parts in order, each with its part and its index there.
#[derive(Debug, Clone)]
pub(super) struct Timeline {
    pub records: Records,
    pub places: Vec<[usize; 2]>,
}

/// A variable of a [`Dataset`](crate::Dataset), or a selection from one.
///
/// It keeps one file open at a time. That file is mapped into memory, so no other program may
/// shorten it meanwhile.
#[derive(Debug)]
pub struct Variable {
    pub(super) parts: Arc<[Part]>,
    pub(super) timeline: Result<Timeline, NetcdfError>,
    pub(super) window: Result<Window, NetcdfError>,
    /// The chosen index of further dimensions, by name.
    pub(super) chosen: Vec<(String, usize)>,
    pub(super) units: Option<String>,
    open: Mutex<Option<(usize, Handle)>>,
}

impl Clone for Variable {
    fn clone(&self) -> Self {
        let (timeline, window) = (self.timeline.clone(), self.window.clone());
        Self {
            parts: self.parts.clone(),
            timeline,
            window,
            chosen: self.chosen.clone(),
            units: self.units.clone(),
            open: Mutex::default(),
        }
    }
}

impl Variable {
    pub(super) fn new(parts: Vec<Part>) -> Self {
        Self {
            timeline: join_times(&parts),
            window: common_window(&parts),
            parts: parts.into(),
            chosen: Vec::new(),
            units: None,
            open: Mutex::default(),
        }
    }

    /// Its name, with the path of its group if it is in one.
    pub fn name(&self) -> &str {
        &self.parts[0].header.name
    }

    /// A text attribute, such as `long_name` or `standard_name`.
    pub fn attribute(&self, name: &str) -> Option<&str> {
        self.parts[0].header.attributes.text(name)
    }

    /// Its units, as the first file spells them or as [overridden](Self::with_units).
    pub fn units(&self) -> Option<&str> {
        self.units_in(&self.parts[0])
    }

    /// The variable with other units than its files state.
    #[must_use]
    pub fn with_units(&self, units: &str) -> Self {
        Self { units: Some(units.to_owned()), ..self.clone() }
    }

    /// The names and lengths of its dimensions in the first file.
    pub fn dimensions(&self) -> &[(String, usize)] {
        &self.parts[0].header.dimensions
    }

    /// Its grid, with its levels, or why it has none that can be used.
    pub fn grid(&self) -> Result<&Grid, NetcdfError> {
        Ok(&self.window()?.grid)
    }

    /// Its steps, or why its files do not form one record.
    pub fn records(&self) -> Result<&Records, NetcdfError> {
        Ok(&self.timeline()?.records)
    }

    /// What had to be assumed or left out to make its grid.
    pub fn notes(&self) -> &[String] {
        self.window.as_ref().map_or(&[], |window| &window.notes)
    }

    /// One step as `[level, y, x]`, in the variable's own [`units`](Self::units). Missing values
    /// are NaN. Without levels, the first axis has length 1.
    pub fn read(&self, step: usize) -> Result<OwnedField<f64, Ix3>, NetcdfError> {
        let (part, mut field) = self.read_stored(step)?;
        self.convert_to_own_units(part, field.values_mut().into_dyn())?;
        Ok(field)
    }

    /// Like [`read`](Self::read), converted to `units`.
    pub fn read_as(&self, step: usize, units: &str) -> Result<OwnedField<f64, Ix3>, NetcdfError> {
        let (part, mut field) = self.read_stored(step)?;
        self.convert(field.values_mut().into_dyn(), self.units_in(part), units)?;
        Ok(field)
    }

    /// All values of a variable that lies in one file, unpacked and in the file's order of axes,
    /// whatever its grid. Selections do not apply.
    pub fn read_all(&self) -> Result<ArrayD<f64>, NetcdfError> {
        match &self.parts[..] {
            [part] => Handle::open(&part.source.path)?.read_whole(&part.header),
            _ => Err(self.error("is in several files, and can only be read step by step")),
        }
    }

    /// Whether there is one number for each step: all else has one entry, or one was selected.
    pub fn is_series(&self) -> bool {
        let has_steps = self.records().is_ok_and(|records| records.name().is_some());
        match &self.window {
            Ok(window) => has_steps && window.indices.iter().all(|indices| indices.len() == 1),
            Err(_) => has_steps && self.series_extents(&self.parts[0]).is_ok(),
        }
    }

    /// The number at each step of a variable that [is a series](Self::is_series), in its own units.
    pub fn read_series(&self) -> Result<Vec<f64>, NetcdfError> {
        let places = &self.timeline()?.places;
        if !self.is_series() {
            return Err(self.error("has more than one value at each step"));
        }
        if self.window.is_ok() {
            return (0..places.len()).map(|step| Ok(self.read(step)?[[0, 0, 0]])).collect();
        }
        let whole = |part: &Part| {
            let mut values =
                Handle::open(&part.source.path)?.read(&part.header, &self.series_extents(part)?)?;
            self.convert_to_own_units(part, values.view_mut())?;
            Ok(values.into_iter().collect())
        };
        let parts: Vec<Vec<f64>> =
            self.parts.iter().map(whole).collect::<Result<_, NetcdfError>>()?;
        Ok(places.iter().map(|&[part, record]| parts[part][record]).collect())
    }

    fn series_extents(&self, part: &Part) -> Result<Vec<Range<usize>>, NetcdfError> {
        let record = part
            .layout
            .as_ref()
            .map_err(Clone::clone)?
            .record
            .as_ref()
            .and_then(|record| record.dimension);
        let dimensions = part.header.dimensions.iter().enumerate();
        dimensions
            .map(
                |(d, dimension)| {
                    if record == Some(d) {
                        Ok(0..dimension.1)
                    } else {
                        self.chosen_index(dimension)
                    }
                },
            )
            .collect()
    }

    pub(super) fn window(&self) -> Result<&Window, NetcdfError> {
        self.window.as_ref().map_err(Clone::clone)
    }

    pub(super) fn timeline(&self) -> Result<&Timeline, NetcdfError> {
        self.timeline.as_ref().map_err(Clone::clone)
    }

    pub(super) fn error(&self, reason: impl ToString) -> NetcdfError {
        NetcdfError::variable(self.name(), reason)
    }

    pub(super) fn no_such_step(&self, step: usize, count: usize) -> NetcdfError {
        self.error(format!("has {count} time step(s), so none with index {step}"))
    }

    fn units_in<'a>(&'a self, part: &'a Part) -> Option<&'a str> {
        self.units
            .as_deref()
            .or_else(|| part.header.attributes.text("units"))
            .or_else(|| part.header.attributes.text("unit"))
    }

    fn convert_to_own_units(
        &self,
        part: &Part,
        values: ArrayViewMutD<'_, f64>,
    ) -> Result<(), NetcdfError> {
        match (self.units_in(part), self.units()) {
            (Some(stored), Some(wanted)) if stored != wanted => {
                self.convert(values, Some(stored), wanted)
            }
            _ => Ok(()),
        }
    }

    fn convert(
        &self,
        mut values: ArrayViewMutD<'_, f64>,
        stored: Option<&str>,
        wanted: &str,
    ) -> Result<(), NetcdfError> {
        let refuse =
            |reason: String| NetcdfError::Units { variable: self.name().to_owned(), reason };
        let stored =
            stored.ok_or_else(|| refuse(format!("has no units, and is needed in {wanted}")))?;
        let conversion = Conversion::between(stored, wanted)
            .map_err(|error| refuse(format!("has unusable units: {error}")))?;
        values.mapv_inplace(|value| conversion.apply(value));
        Ok(())
    }

    fn read_stored(&self, step: usize) -> Result<(&Part, OwnedField<f64, Ix3>), NetcdfError> {
        let (window, places) = (self.window()?, &self.timeline()?.places);
        let &[part_index, record] =
            places.get(step).ok_or_else(|| self.no_such_step(step, places.len()))?;
        let part = &self.parts[part_index];
        let layout = part.layout.as_ref().map_err(Clone::clone)?;
        let [y, x] = layout.horizontal.as_ref().map_err(|reason| self.error(reason))?;
        let dimensions =
            [layout.level.as_ref().and_then(|level| level.dimension), y.dimension, x.dimension];

        let mut extents = vec![0..1; part.header.dimensions.len()];
        if let Some(dimension) = layout.record.as_ref().and_then(|record| record.dimension) {
            extents[dimension] = record..record + 1;
        }
        for &other in &layout.others {
            extents[other] = self.chosen_index(&part.header.dimensions[other])?;
        }
        for (dimension, indices) in dimensions.iter().zip(&window.indices) {
            if let (Some(dimension), Some(first), Some(last)) =
                (dimension, indices.iter().min(), indices.iter().max())
            {
                extents[*dimension] = *first..last + 1;
            }
        }
        check_size(self.name(), extents.iter().map(Range::len))?;

        let mut open = self.open.lock().unwrap_or_else(PoisonError::into_inner);
        let handle = match open.take() {
            Some((index, handle)) if index == part_index => handle,
            _ => Handle::for_streaming(&part.source.path, &part.header, &extents)?,
        };
        let slab = open.insert((part_index, handle)).1.read(&part.header, &extents)?;
        drop(open);

        let slab = slab.as_standard_layout();
        let [levels, rows, columns] = [0, 1, 2].map(|axis| -> Vec<usize> {
            let offset = |index: &usize| {
                dimensions[axis]
                    .map_or(0, |d| (index - extents[d].start) * slab.strides()[d].unsigned_abs())
            };
            window.indices[axis].iter().map(offset).collect()
        });
        let stored = slab.as_slice().expect("the layout is standard");
        let values =
            Array3::from_shape_fn([levels.len(), rows.len(), columns.len()], |(k, j, i)| {
                stored[levels[k] + rows[j] + columns[i]]
            });
        Ok((part, window.grid.field(values)?))
    }

    fn chosen_index(&self, (name, len): &(String, usize)) -> Result<Range<usize>, NetcdfError> {
        match self.chosen.iter().rfind(|(chosen, _)| chosen == name).map(|(_, index)| *index) {
            Some(index) if index < *len => Ok(index..index + 1),
            None if *len == 1 => Ok(0..1),
            _ => Err(self.error(format!("has the further dimension {name}, of whose {len} entries one must be chosen by its index"))),
        }
    }
}

fn join_times(parts: &[Part]) -> Result<Timeline, NetcdfError> {
    let refuse = |reason: String| NetcdfError::variable(&parts[0].header.name, reason);
    let of_part = |index: usize| {
        let layout = parts[index].layout.as_ref().map_err(Clone::clone)?;
        let records = Records::new(layout.record.as_ref().map(|record| &*record.coordinate));
        Ok::<_, NetcdfError>(Timeline {
            places: (0..records.len()).map(|record| [index, record]).collect(),
            records,
        })
    };
    let mut joined = of_part(0)?;
    if parts.len() == 1 {
        return Ok(joined);
    }
    for index in 1..parts.len() {
        let next = of_part(index)?;
        joined.records.extend(&next.records).map_err(refuse)?;
        joined.places.extend(next.places);
    }
    let values = joined.records.values();
    let mut order: Vec<usize> = (0..values.len()).collect();
    order.sort_by(|&a, &b| values[a].total_cmp(&values[b]));
    if let Some(pair) = order.windows(2).find(|pair| values[pair[0]] == values[pair[1]]) {
        let [first, second] =
            [pair[0], pair[1]].map(|step| parts[joined.places[step][0]].source.path.display());
        return Err(refuse(format!(
            "has {} twice, in {first} and in {second}",
            joined.records.label(pair[0])
        )));
    }
    Ok(Timeline {
        records: joined.records.picked(&order),
        places: order.iter().map(|&step| joined.places[step]).collect(),
    })
}

fn common_window(parts: &[Part]) -> Result<Window, NetcdfError> {
    let refuse = |reason: String| NetcdfError::variable(&parts[0].header.name, reason);
    let window = |part: &Part| part.layout.as_ref().map_err(Clone::clone)?.window().map_err(refuse);
    let first = window(&parts[0])?;
    for part in &parts[1..] {
        let (other, [a, b]) =
            (window(part)?, [&parts[0], part].map(|part| part.source.path.display()));
        first
            .grid
            .check_same(&other.grid)
            .map_err(|error| refuse(format!("is in {a} and {b}, whose {error}")))?;
        if first.indices != other.indices {
            return Err(refuse(format!(
                "has its levels in one order in {a} and in another in {b}"
            )));
        }
    }
    Ok(first)
}
