//! Finding the variables of one source by their names and their dimensions.

use std::collections::{HashMap, HashSet};
use std::path::Path;
use std::sync::Arc;

use super::coordinate::{Coordinate, Meaning, declared_meaning, meaning};
use super::crs_text::describes_mapping;
use crate::source::{Packing, read_slab};
use crate::{CfError, Contents, Header, Reader};

/// An index of one source. With it, and with each layout worked out once, the time to open a
/// source is linear in the number of its variables.
pub(crate) struct Survey<'a> {
    pub(super) contents: &'a Contents,
    pub(super) path: &'a Path,
    pub(super) reader: Box<dyn Reader>,
    /// The names whose units the user has stated.
    stated: &'a [(String, String)],
    by_name: HashMap<&'a str, usize>,
    by_lower_name: HashMap<String, usize>,
    /// The variables of one dimension, by that dimension.
    along: HashMap<&'a str, Vec<usize>>,
    pub(super) scalars: Vec<usize>,
    /// Latitudes and longitudes of two dimensions or more.
    pub(super) places: Vec<(usize, Meaning)>,
    pub(super) mappings: Vec<usize>,
    /// The names in any `coordinates`.
    pub(super) listed: HashSet<&'a str>,
    /// The names of bounds and grid mappings.
    serving: HashSet<String>,
    coordinates: HashMap<usize, Arc<Coordinate>>,
}

impl<'a> Survey<'a> {
    pub fn new(
        contents: &'a Contents,
        path: &'a Path,
        reader: Box<dyn Reader>,
        stated: &'a [(String, String)],
    ) -> Self {
        let mut survey = Self {
            contents,
            path,
            reader,
            stated,
            by_name: HashMap::new(),
            by_lower_name: HashMap::new(),
            along: HashMap::new(),
            scalars: Vec::new(),
            places: Vec::new(),
            mappings: Vec::new(),
            listed: HashSet::new(),
            serving: HashSet::new(),
            coordinates: HashMap::new(),
        };
        contents
            .variables
            .iter()
            .enumerate()
            .for_each(|(index, header)| survey.index(index, header));
        survey
    }

    fn index(&mut self, index: usize, header: &'a Header) {
        let attributes = &header.attributes;
        self.by_name.entry(&header.name).or_insert(index);
        self.by_lower_name.entry(header.name.to_lowercase()).or_insert(index);
        match &header.dimensions[..] {
            [] => self.scalars.extend(header.is_numeric().then_some(index)),
            [(dimension, _)] => self.along.entry(dimension).or_default().push(index),
            _ => {
                let is_place =
                    |meaning: &Meaning| matches!(meaning, Meaning::Latitude | Meaning::Longitude);
                let place = meaning(header.local_name(), attributes).filter(is_place);
                self.places
                    .extend(place.filter(|_| header.is_numeric()).map(|place| (index, place)));
            }
        }
        if header.dimensions.len() <= 1 && describes_mapping(attributes) {
            self.mappings.push(index);
        }
        self.listed.extend(attributes.words("coordinates").map(last_part));
        let mappings = attributes.entries("grid_mapping").into_iter().map(|(name, _)| name);
        let named = ["bounds", "climatology", "grid_mapping"].map(|key| attributes.text(key));
        self.serving.extend(
            named.into_iter().flatten().map(|name| last_part(name).to_owned()).chain(mappings),
        );
    }

    /// Whether a variable is more than a coordinate, its bounds or a grid mapping.
    pub fn holds_data(&self, header: &Header) -> bool {
        let name = header.local_name();
        let is_axis = matches!(&header.dimensions[..], [(dimension, _)] if dimension == name);
        let is_scalar_coordinate =
            header.dimensions.is_empty() && declared_meaning(name, &header.attributes).is_some();
        let serves = self.listed.contains(name) || self.serving.contains(name);
        header.is_numeric() && !is_axis && !is_scalar_coordinate && !serves
    }

    pub(super) fn header(&self, index: usize) -> &'a Header {
        &self.contents.variables[index]
    }

    /// The variable that `from` means by a name: one in its own group, or in a group around it (CF 2.7).
    pub(super) fn resolve(&self, from: &Header, name: &str) -> Option<usize> {
        let (group, name) = match name.strip_prefix('/') {
            Some(absolute) => ("", absolute),
            None => (from.group(), name.trim_start_matches("../")),
        };
        let groups = group.rmatch_indices('/').map(|(slash, _)| &group[..=slash]).chain([""]);
        let mut paths = groups.map(|group| format!("{group}{name}"));
        let exact = paths.clone().find_map(|path| self.by_name.get(path.as_str()));
        exact
            .or_else(|| paths.find_map(|path| self.by_lower_name.get(&path.to_lowercase())))
            .copied()
    }

    /// The `candidates` that lie in the group of `from` or in a group around it, innermost first.
    pub(super) fn visible(&self, from: &Header, candidates: &[usize]) -> Vec<usize> {
        let mut visible = candidates.to_vec();
        visible.retain(|&index| from.name.starts_with(self.header(index).group()));
        visible.sort_by_key(|&index| std::cmp::Reverse(self.header(index).group().len()));
        visible
    }

    /// The variables that lie along one dimension of `from`, and along no other.
    pub(super) fn along(&self, from: &Header, (dimension, len): &(String, usize)) -> Vec<usize> {
        let mut found =
            self.visible(from, self.along.get(dimension.as_str()).map_or(&[], Vec::as_slice));
        found.retain(|&index| self.header(index).dimensions[0].1 == *len);
        found
    }

    pub(super) fn read(&mut self, index: usize) -> Result<Arc<Coordinate>, CfError> {
        if let Some(known) = self.coordinates.get(&index) {
            return Ok(known.clone());
        }
        let header = self.header(index);
        let mut values =
            read_slab(&mut *self.reader, self.contents, index, &header.whole(), &|_| ())?;
        Packing::of_coordinate(header).decode(&mut values);
        let coordinate = Arc::new(Coordinate {
            name: header.local_name().to_owned(),
            meaning: meaning(header.local_name(), &header.attributes),
            attributes: header.attributes.clone(),
            values,
            variable: Some(index),
        });
        self.coordinates.insert(index, coordinate.clone());
        Ok(coordinate)
    }

    pub(super) fn has_stated_units(&self, coordinate: &Coordinate) -> bool {
        let name = coordinate.variable.map(|index| &self.header(index).name);
        self.stated.iter().any(|(stated, _)| Some(stated) == name)
    }
}

fn last_part(path: &str) -> &str {
    path.rsplit('/').next().unwrap_or(path)
}

/// Whether `variable` names `other` among its coordinates.
pub(super) fn lists(variable: &Header, other: &Header) -> bool {
    variable.attributes.words("coordinates").any(|word| last_part(word) == other.local_name())
}
