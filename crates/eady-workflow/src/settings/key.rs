//! The declaration of one setting.

use super::kind::Kind;
use super::value::Value;
use crate::error::{Result, bail, ensure};

/// A key declares one setting of a case or a diagnostic: its name, its type, its default and its meaning.
///
/// Case files, the options of the command and its help are all generated from keys.
#[doc(alias("parameter", "option"))]
#[derive(Debug, Clone, Copy)]
pub struct Key {
    name: &'static str,
    kind: Kind,
    default: Usual,
    meaning: &'static str,
    placeholder: &'static str,
    topic: &'static str,
    is_required: bool,
    excludes: &'static [&'static str],
    needs: &'static [&'static str],
}

#[derive(Debug, Clone, Copy)]
enum Usual {
    Unset,
    Number(f64),
    Word(&'static str),
    EmptyList,
}

impl Key {
    /// Declares a setting that has no value until one is given. Names are in snake case, and the command spells them
    /// with hyphens.
    pub const fn optional(name: &'static str, kind: Kind, meaning: &'static str) -> Self {
        Self {
            name,
            kind,
            default: Usual::Unset,
            meaning,
            placeholder: "",
            topic: "",
            is_required: false,
            excludes: &[],
            needs: &[],
        }
    }

    /// Declares a switch that is off by default.
    pub const fn flag(name: &'static str, meaning: &'static str) -> Self {
        Self::optional(name, Kind::Flag, meaning)
    }

    /// Declares a number with a default.
    pub const fn number(
        name: &'static str,
        default: f64,
        kind: Kind,
        meaning: &'static str,
    ) -> Self {
        Self { default: Usual::Number(default), ..Self::optional(name, kind, meaning) }
    }

    /// Declares a choice among some words. The first word is the default.
    pub const fn choice(
        name: &'static str,
        words: &'static [&'static str],
        meaning: &'static str,
    ) -> Self {
        Self {
            default: Usual::Word(words[0]),
            ..Self::optional(name, Kind::Choice(words), meaning)
        }
    }

    /// Declares a list of positive numbers, which is empty by default.
    pub const fn list(name: &'static str, meaning: &'static str) -> Self {
        Self { default: Usual::EmptyList, ..Self::optional(name, Kind::List, meaning) }
    }

    /// Sets the placeholder that stands for the value in the help, such as `S:N`.
    #[must_use]
    pub const fn shown_as(self, placeholder: &'static str) -> Self {
        Self { placeholder, ..self }
    }

    /// Sets the heading under which the help lists the setting.
    #[must_use]
    pub const fn under(self, topic: &'static str) -> Self {
        Self { topic, ..self }
    }

    /// Marks the setting as one that must be given.
    #[must_use]
    pub const fn required(self) -> Self {
        Self { is_required: true, ..self }
    }

    /// Names the settings that cannot be given together with this one.
    #[must_use]
    pub const fn excluding(self, excludes: &'static [&'static str]) -> Self {
        Self { excludes, ..self }
    }

    /// Names the settings that must be given whenever this one is.
    #[must_use]
    pub const fn needing(self, needs: &'static [&'static str]) -> Self {
        Self { needs, ..self }
    }

    /// Returns the heading under which the help lists the setting. It may be empty.
    pub const fn topic(&self) -> &'static str {
        self.topic
    }

    /// Returns whether the setting must be given.
    pub const fn is_required(&self) -> bool {
        self.is_required
    }

    /// Returns the settings that cannot be given together with this one.
    pub const fn excludes(&self) -> &'static [&'static str] {
        self.excludes
    }

    /// Returns the settings that must be given whenever this one is.
    pub const fn needs(&self) -> &'static [&'static str] {
        self.needs
    }

    /// Returns the name of the setting.
    pub const fn name(&self) -> &'static str {
        self.name
    }

    /// Returns the type of the setting, which limits its values.
    pub const fn kind(&self) -> Kind {
        self.kind
    }

    /// Returns the text that explains the setting in case files and in the help.
    #[doc(alias("help", "description"))]
    pub const fn meaning(&self) -> &'static str {
        self.meaning
    }

    /// Returns the placeholder that stands for the value in the help. It may be empty.
    pub const fn placeholder(&self) -> &'static str {
        self.placeholder
    }

    /// Refuses a name that a case file could not hold, and a default that the key itself would not accept.
    pub(crate) fn check(&self) -> Result<()> {
        let name = self.name;
        let is_plain = name.chars().all(|letter| letter.is_ascii_alphanumeric() || letter == '_');
        ensure!(
            is_plain && !name.is_empty(),
            Setting,
            "the name of a key has only letters, digits and underscores, unlike {name:?}"
        );
        if let Some(Err(wanted)) = self.default().map(|default| self.kind.accept(&default)) {
            bail!(Setting, "the default of {name} must be {wanted}");
        }
        Ok(())
    }

    /// Whether one key can stand for both.
    pub(crate) fn is_like(&self, other: &Self) -> bool {
        let traits = |key: &Self| (key.meaning, key.kind.wanted(), key.default(), key.is_required);
        traits(self) == traits(other)
    }

    pub(crate) fn not_required(self) -> Self {
        Self { is_required: false, ..self }
    }

    pub(super) fn default_word(&self) -> Option<&'static str> {
        match self.default {
            Usual::Word(word) => Some(word),
            _ => None,
        }
    }

    /// Returns the default value, if the setting has one.
    pub fn default(&self) -> Option<Value> {
        match self.default {
            Usual::Unset => matches!(self.kind, Kind::Flag).then_some(Value::Flag(false)),
            Usual::Number(number) => Some(number.into()),
            Usual::Word(word) => Some(word.into()),
            Usual::EmptyList => Some(Value::List(Vec::new())),
        }
    }
}
