//! A file's header and its fixed values.

use std::collections::HashSet;

use super::classic::{Attributes, Entry, Value};
use crate::NetcdfError;

#[derive(Default)]
pub(super) struct Schema {
    pub dimensions: Vec<(String, usize)>,
    pub attributes: Attributes,
    pub constants: Vec<(Entry, Vec<f64>)>,
    /// The time and its bounds, as far as the file has them.
    pub time: Vec<Entry>,
    pub variables: Vec<Entry>,
}

pub(super) fn texts<const N: usize>(pairs: [(&str, &str); N]) -> Attributes {
    let mut attributes = Vec::new();
    pairs.into_iter().for_each(|(name, text)| set(&mut attributes, name, text));
    attributes
}

pub(super) fn set(attributes: &mut Attributes, name: &str, text: &str) {
    attributes.retain(|(other, _)| other != name);
    if !text.is_empty() {
        attributes.push((name.to_owned(), Value::Text(text.to_owned())));
    }
}

pub(super) fn text<'a>(attributes: &'a Attributes, name: &str) -> Option<&'a str> {
    attributes.iter().find_map(|(key, value)| match value {
        Value::Text(text) if key == name => Some(text.as_str()),
        _ => None,
    })
}

pub(super) fn double(
    name: &str,
    dimensions: Vec<usize>,
    attributes: Attributes,
    len: usize,
) -> Entry {
    Entry { name: name.to_owned(), dimensions, attributes, single_precision: false, len }
}

impl Schema {
    pub fn add_axis(&mut self, name: &str, attributes: Attributes, values: Vec<f64>) -> usize {
        let index = self.dimensions.len();
        self.dimensions.push((name.to_owned(), values.len()));
        self.constants.push((double(name, vec![index], attributes, values.len()), values));
        index
    }

    pub fn add_scalar_pressure(&mut self, pressure: f64) -> String {
        let name = format!("level_{}", pressure / 100.0).replace('.', "_");
        if !self.constants.iter().any(|(entry, _)| entry.name == name) {
            let attributes =
                texts([("standard_name", "air_pressure"), ("units", "hPa"), ("positive", "down")]);
            self.constants.push((double(&name, Vec::new(), attributes, 1), vec![pressure / 100.0]));
        }
        name
    }

    /// All the variables, in the order of their data in the file.
    pub fn entries(&self) -> impl Iterator<Item = &Entry> {
        self.constants.iter().map(|(entry, _)| entry).chain(&self.time).chain(&self.variables)
    }

    pub fn check(&self) -> Result<(), NetcdfError> {
        let attributes = self.entries().flat_map(|entry| &entry.attributes).chain(&self.attributes);
        for name in self.entries().map(|entry| &entry.name).chain(attributes.map(|(name, _)| name))
        {
            let starts_well =
                name.starts_with(|letter: char| letter.is_alphanumeric() || letter == '_');
            if !starts_well
                || name.len() > 256
                || name.ends_with(' ')
                || name.contains(|letter: char| letter == '/' || letter.is_control())
            {
                return Err(NetcdfError::variable(
                    &format!("{name:?}"),
                    "is not a name that NetCDF allows",
                ));
            }
        }
        let mut names = HashSet::new();
        for entry in self.entries() {
            if !names.insert(&entry.name) {
                return Err(NetcdfError::variable(&entry.name, "would be written twice"));
            }
            if entry.len > u32::MAX as usize || entry.bytes() > u64::from(u32::MAX) - 3 {
                return Err(NetcdfError::variable(
                    &entry.name,
                    "exceeds the format's limit of 4 GiB a step",
                ));
            }
        }
        Ok(())
    }
}
