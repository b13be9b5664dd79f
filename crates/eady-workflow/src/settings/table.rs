//! Keys with their checked values.

use super::key::Key;
use super::value::Value;
use crate::error::{Result, bail, ensure, fault, suggestion};

/// Settings are a set of keys, each with a value that it accepts or with no value.
///
/// A value is checked when it is set, so reading one cannot fail.
#[doc(alias("config", "parameters"))]
#[derive(Debug, Clone)]
pub struct Settings {
    owner: String,
    /// Each key with the value that it was given.
    entries: Vec<(Key, Option<Value>)>,
}

impl Settings {
    /// Creates settings in which every key has its default. Error messages name the `owner`, such as `the case
    /// cyclone`. If several keys have the same name, the first is used.
    pub fn new(owner: &str, keys: impl IntoIterator<Item = Key>) -> Self {
        let mut settings = Self { owner: owner.to_owned(), entries: Vec::new() };
        for key in keys {
            if !settings.has(key.name()) {
                settings.entries.push((key, None));
            }
        }
        settings
    }

    /// Returns the keys in the order of their declaration.
    pub fn keys(&self) -> impl Iterator<Item = &Key> + Clone {
        self.entries.iter().map(|(key, _)| key)
    }

    /// Returns whether there is a key of this name.
    pub fn has(&self, name: &str) -> bool {
        self.entry(name).is_some()
    }

    /// Gives a key a value.
    ///
    /// # Errors
    ///
    /// Fails if there is no such key, or if the key does not accept the value.
    pub fn set(&mut self, name: &str, value: impl Into<Value>) -> Result<()> {
        let Some(index) = self.keys().position(|key| key.name() == name) else {
            let others = suggestion(&name.to_lowercase(), self.keys().map(Key::name));
            return Err(fault!(Unknown, "{} has no key {name:?}{others}", self.owner));
        };
        let value = value.into();
        let (key, kept) = &mut self.entries[index];
        let accepted = key.kind().accept(&value);
        *kept = Some(
            accepted.map_err(|wanted| fault!(Setting, "{name} must be {wanted}, not {value}"))?,
        );
        Ok(())
    }

    /// Checks that the settings are complete and consistent.
    ///
    /// # Errors
    ///
    /// Fails if a required key is not given, if two keys that exclude each other are given, or if a key is given
    /// without one that it needs.
    pub fn check_together(&self) -> Result<()> {
        for key in self.keys() {
            let name = key.name();
            if !self.is_given(name) {
                ensure!(!key.is_required(), Setting, "{} needs the setting {name}", self.owner);
            } else if let Some(other) = key.excludes().iter().find(|other| self.is_given(other)) {
                bail!(Setting, "{name} cannot be given together with {other}");
            } else if let Some(other) = key.needs().iter().find(|other| !self.is_given(other)) {
                bail!(Setting, "{name} applies only with {other}");
            }
        }
        Ok(())
    }

    /// Returns whether a key was given a value. A switch that was set to off counts as not given.
    pub fn is_given(&self, name: &str) -> bool {
        self.given(name).is_some_and(|value| *value != Value::Flag(false))
    }

    /// Returns the value that a key was given, or else its default. Returns `None` if it has neither, or if there is no
    /// such key.
    pub fn value(&self, name: &str) -> Option<Value> {
        self.given(name).cloned().or_else(|| self.entry(name)?.0.default())
    }

    /// Returns whether a switch is on.
    pub fn flag(&self, name: &str) -> bool {
        self.given(name) == Some(&Value::Flag(true))
    }

    /// Returns the value of a numeric key, or `None` if it has no value.
    pub fn optional_number(&self, name: &str) -> Option<f64> {
        match self.value(name)? {
            Value::Number(number) => Some(number),
            _ => None,
        }
    }

    /// Returns the value of a numeric key that has a default.
    ///
    /// # Panics
    ///
    /// Panics if no [`Key::number`] has this name. That is a fault of the calling code, which no input can cause.
    #[track_caller]
    pub fn number(&self, name: &str) -> f64 {
        let Some(number) = self.optional_number(name) else {
            panic!("{} declares no number {name:?} with a default", self.owner)
        };
        number
    }

    /// Returns the numbers of a list. The list is empty unless it was given.
    pub fn list(&self, name: &str) -> &[f64] {
        match self.given(name) {
            Some(Value::List(numbers)) => numbers,
            _ => &[],
        }
    }

    /// Returns the two numbers of a pair, if it was given.
    pub fn pair(&self, name: &str) -> Option<[f64; 2]> {
        self.list(name).try_into().ok()
    }

    /// Returns the value of a text or a choice, if the key has one.
    pub fn text(&self, name: &str) -> Option<&str> {
        match self.entry(name)? {
            (_, Some(Value::Text(text))) => Some(text),
            (key, _) => key.default_word(),
        }
    }

    /// Returns whether a choice has this word as its value.
    pub fn is(&self, name: &str, word: &str) -> bool {
        self.text(name) == Some(word)
    }

    fn entry(&self, name: &str) -> Option<&(Key, Option<Value>)> {
        self.entries.iter().find(|(key, _)| key.name() == name)
    }

    fn given(&self, name: &str) -> Option<&Value> {
        self.entry(name)?.1.as_ref()
    }
}
