//! Attributes, read as leniently as they are written.

/// The value of an attribute.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub enum Value {
    /// A string.
    Text(String),
    /// Numbers that were stored as integers.
    Integers(Vec<i64>),
    /// Numbers that were stored in floating point.
    Reals(Vec<f64>),
}

impl From<&str> for Value {
    fn from(text: &str) -> Self {
        Self::Text(text.to_owned())
    }
}

impl From<f64> for Value {
    fn from(number: f64) -> Self {
        Self::Reals(vec![number])
    }
}

impl From<i64> for Value {
    fn from(number: i64) -> Self {
        Self::Integers(vec![number])
    }
}

impl From<Vec<f64>> for Value {
    fn from(numbers: Vec<f64>) -> Self {
        Self::Reals(numbers)
    }
}

/// The attributes of a variable or a source, in their stored order. A name that is absent is also sought in other
/// letter cases.
#[derive(Debug, Clone, Default, PartialEq)]
pub struct Attributes(Vec<(String, Value)>);

impl FromIterator<(String, Value)> for Attributes {
    fn from_iter<I: IntoIterator<Item = (String, Value)>>(pairs: I) -> Self {
        Self(pairs.into_iter().collect())
    }
}

impl Attributes {
    /// Adds an attribute, or replaces the one of exactly this name.
    pub fn set(&mut self, name: &str, value: impl Into<Value>) {
        self.0.retain(|(other, _)| other != name);
        self.0.push((name.to_owned(), value.into()));
    }

    /// Iterates over the names and their values.
    pub fn iter(&self) -> impl Iterator<Item = (&str, &Value)> {
        self.0.iter().map(|(name, value)| (name.as_str(), value))
    }

    /// The value of an attribute, as it is stored.
    pub fn get(&self, name: &str) -> Option<&Value> {
        let exact = self.iter().find(|(other, _)| *other == name);
        let found =
            exact.or_else(|| self.iter().find(|(other, _)| other.eq_ignore_ascii_case(name)));
        found.map(|(_, value)| value)
    }

    /// Text as it was written.
    pub(crate) fn verbatim(&self, name: &str) -> Option<&str> {
        match self.get(name)? {
            Value::Text(text) => Some(text),
            _ => None,
        }
    }

    /// The text of an attribute, without the padding that Fortran leaves. It is `None` if the attribute is absent, is
    /// not text or is blank.
    pub fn text(&self, name: &str) -> Option<&str> {
        let is_padding = |letter: char| letter.is_whitespace() || letter == '\0';
        Some(self.verbatim(name)?.trim_matches(is_padding)).filter(|text| !text.is_empty())
    }

    /// Like [`text`](Self::text), and empty if there is none.
    pub(crate) fn text_or_empty(&self, name: &str) -> &str {
        self.text(name).unwrap_or_default()
    }

    /// The numbers of an attribute, even if they were stored as text. The list is empty if there are none.
    pub fn numbers(&self, name: &str) -> Vec<f64> {
        match self.get(name) {
            Some(Value::Reals(numbers)) => numbers.clone(),
            Some(Value::Integers(numbers)) => numbers.iter().map(|&number| number as f64).collect(),
            _ => {
                let words = self.text_or_empty(name).split([',', ' ']);
                let parsed = words.filter(|word| !word.is_empty()).map(str::parse);
                parsed.collect::<Result<_, _>>().unwrap_or_default()
            }
        }
    }

    /// The first of an attribute's [`numbers`](Self::numbers).
    pub fn number(&self, name: &str) -> Option<f64> {
        self.numbers(name).first().copied()
    }

    /// The names in a list such as `coordinates`.
    pub(crate) fn words(&self, name: &str) -> impl Iterator<Item = &str> {
        let is_gap = |letter: char| letter.is_whitespace() || letter == ',';
        self.text_or_empty(name).split(is_gap).filter(|word| !word.is_empty())
    }

    /// The entries of a list such as `a: hyam b: hybm`, each with the words that follow its colon.
    pub(crate) fn entries(&self, name: &str) -> Vec<(String, Vec<String>)> {
        let spaced =
            self.text_or_empty(name).replace(" :", ":").replace(':', ": ").replace(',', " ");
        let mut entries: Vec<(String, Vec<String>)> = Vec::new();
        for word in spaced.split_whitespace() {
            match (word.strip_suffix(':'), entries.last_mut()) {
                (Some(key), _) => entries.push((key.to_owned(), Vec::new())),
                (None, Some((_, words))) => words.push(word.to_owned()),
                (None, None) => {}
            }
        }
        entries
    }

    /// The word, such as `mean`, that `cell_methods` gives last for an axis (CF 7.3).
    pub(crate) fn cell_method(&self, is_axis: impl Fn(&str) -> bool) -> Option<String> {
        let key = if self.get("cell_methods").is_some() { "cell_methods" } else { "cell_method" };
        let entries = self.entries(key);
        // In `lat: lon: mean`, the axes share the method that follows the last of them.
        let from = entries.iter().rposition(|(axis, _)| is_axis(&axis.to_lowercase()))?;
        entries[from..].iter().find_map(|(_, words)| words.first()).map(|word| word.to_lowercase())
    }
}
