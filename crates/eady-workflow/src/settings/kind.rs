//! The values that a setting may have.

use super::value::Value;

/// A kind is the type of a setting, with the limits of its values. All numbers must be finite.
#[derive(Debug, Clone, Copy)]
#[non_exhaustive]
pub enum Kind {
    /// The value is on or off.
    Flag,
    /// The value is any number.
    Any,
    /// The value is a number above zero.
    Positive,
    /// The value is zero or a number above zero.
    NotNegative,
    /// The value is a whole number within these bounds, which are included.
    Count(u32, u32),
    /// The value is one of these words, in any letter case.
    Choice(&'static [&'static str]),
    /// The value is a list of positive numbers, which may be empty.
    List,
    /// The value is one or more numbers, separated by commas.
    Numbers,
    /// The value is two numbers, separated by a colon.
    Pair,
    /// The value is any text.
    Text,
    /// The value is a text that the function accepts. The function's error completes the words "it must be".
    Phrase(fn(&str) -> Result<(), String>),
    /// The value is a comma-separated list that the function accepts. The command also takes its items one at a time.
    Phrases(fn(&str) -> Result<(), String>),
}

impl Kind {
    /// Checks a value, and converts it to the form in which settings store it.
    ///
    /// # Errors
    ///
    /// If the value is not of this kind, returns what it should have been, such as "a positive number".
    pub fn accept(self, value: &Value) -> Result<Value, String> {
        let text = match value {
            Value::Text(text) => text.clone(),
            Value::List(numbers) => {
                let words: Vec<String> =
                    numbers.iter().map(|number| format!("{number:?}")).collect();
                words.join(if matches!(self, Self::Pair) { ":" } else { "," })
            }
            Value::Number(number) => number.to_string(),
            Value::Flag(is_on) => is_on.to_string(),
        };
        match self {
            Self::Text => Ok(Value::Text(text)),
            Self::Phrase(check) | Self::Phrases(check) => check(&text).map(|()| Value::Text(text)),
            _ => self
                .parse(text.trim().trim_matches(['"', '\'']).trim())
                .ok_or_else(|| self.wanted()),
        }
    }

    fn parse(self, text: &str) -> Option<Value> {
        let number =
            |text: &str| text.trim().parse().ok().filter(|number: &f64| self.allows(*number));
        let text = if text == "centered" { "centred" } else { text };
        match self {
            Self::Flag => text.to_lowercase().parse().ok().map(Value::Flag),
            Self::Choice(words) => {
                words.iter().find(|word| word.eq_ignore_ascii_case(text)).map(|&word| word.into())
            }
            Self::Pair => {
                let (first, second) = text.split_once(':')?;
                Some([number(first)?, number(second)?].into())
            }
            Self::List | Self::Numbers => {
                let items =
                    text.trim_matches(['[', ']']).split(',').filter(|item| !item.trim().is_empty());
                let numbers: Vec<f64> = items.map(number).collect::<Option<_>>()?;
                (matches!(self, Self::List) || !numbers.is_empty()).then_some(Value::List(numbers))
            }
            _ => number(text).map(Value::Number),
        }
    }

    fn allows(self, number: f64) -> bool {
        number.is_finite()
            && match self {
                Self::Positive | Self::List => number > 0.0,
                Self::NotNegative => number >= 0.0,
                Self::Count(least, most) => {
                    number.fract() == 0.0 && (least.into()..=most.into()).contains(&number)
                }
                Self::Pair => number.abs() < 1e6,
                _ => true,
            }
    }

    pub(super) fn wanted(self) -> String {
        let words = match self {
            Self::Count(least, most) => return format!("a whole number from {least} to {most}"),
            Self::Choice(words) => return words.join(" or "),
            Self::Flag => "true or false",
            Self::Any => "a number",
            Self::Positive => "a positive number",
            Self::NotNegative => "zero or a positive number",
            Self::List => "positive numbers with commas between them",
            Self::Numbers => "numbers with commas between them",
            Self::Pair => "two numbers with a colon between them",
            Self::Text | Self::Phrase(_) | Self::Phrases(_) => "text",
        };
        words.to_owned()
    }
}
