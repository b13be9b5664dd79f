//! Times as files store them: a count of some unit since a date.

use std::fmt;

use crate::{Calendar, CfError, Conversion, DateTime};

const UNITS: [(&str, f64); 6] = [
    ("days", 86_400.0),
    ("hours", 3600.0),
    ("minutes", 60.0),
    ("seconds", 1.0),
    ("milliseconds", 1e-3),
    ("microseconds", 1e-6),
];

/// Units such as `hours since 1800-01-01 00:00:0.0`, with their calendar.
///
/// ```
/// use eady_cf::{Calendar, TimeUnits};
///
/// let units = TimeUnits::parse("hours since 1-1-1 00:00:0.0", Calendar::Standard)?;
/// assert_eq!(units.decode(17_172_264.0)?.to_string(), "1960-01-01T00:00");
/// # Ok::<(), eady_cf::CfError>(())
/// ```
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct TimeUnits {
    seconds_per_unit: f64,
    /// The origin, in the calendar's own count of seconds.
    origin: i64,
    calendar: Calendar,
}

impl TimeUnits {
    /// Parses CF time units for a calendar.
    ///
    /// # Errors
    ///
    /// Fails unless the text is a unit of time since a date that exists in the calendar. Months and years are refused
    /// unless they have a fixed length: both are accepted in `360_day`, and years in `noleap`.
    pub fn parse(text: &str, calendar: Calendar) -> Result<Self, CfError> {
        let refuse = |why: &str| CfError::Syntax(format!("the time units {text:?} {why}"));
        let (unit, origin) =
            split_at_origin(text).ok_or_else(|| refuse("name no date to count from"))?;
        let seconds_per_unit = match (months_in(&unit), calendar) {
            _ if unit.starts_with("common_year") => 365.0 * 86_400.0,
            (Some(months), Calendar::Day360) => months * 30.0 * 86_400.0,
            (Some(12.0), Calendar::NoLeap) => 365.0 * 86_400.0,
            (Some(_), _) => return Err(refuse("count in steps of no fixed length")),
            (None, _) => Conversion::between(&unit, "s")
                .map_err(|_| refuse("do not start with a unit of time"))?
                .apply(1.0),
        };
        let (date, shift) =
            parse_origin(&origin).ok_or_else(|| refuse("do not end with a date"))?;
        let origin = calendar
            .count(date)
            .map(|count| count + shift)
            .filter(|&origin| calendar.date(origin).is_some());
        let origin = origin.ok_or_else(|| {
            refuse(&format!("count from a day that the {} calendar lacks", calendar.name()))
        })?;
        Ok(Self { seconds_per_unit, origin, calendar })
    }

    /// Units that count from `origin`, a count of the calendar's own.
    pub(super) fn counting(seconds_per_unit: f64, origin: i64, calendar: Calendar) -> Self {
        Self { seconds_per_unit, origin, calendar }
    }

    /// The calendar in which the dates are counted.
    pub fn calendar(&self) -> Calendar {
        self.calendar
    }

    /// The length of the unit, in seconds.
    pub fn seconds_per_unit(&self) -> f64 {
        self.seconds_per_unit
    }

    /// The date of a stored value, to the nearest second.
    ///
    /// # Errors
    ///
    /// Fails if the value is not finite, or lies beyond the years of the calendar.
    #[doc(alias = "num2date")]
    pub fn decode(&self, value: f64) -> Result<DateTime, CfError> {
        let seconds = (value * self.seconds_per_unit).round();
        let date = (seconds.abs() < 1e15)
            .then(|| self.calendar.date(self.origin + seconds as i64))
            .flatten();
        date.ok_or_else(|| CfError::Syntax(format!("{value} {self} is not a date")))
    }

    /// The value that stores a date.
    ///
    /// # Errors
    ///
    /// Fails if the date does not exist in the calendar.
    #[doc(alias = "date2num")]
    pub fn encode(&self, date: DateTime) -> Result<f64, CfError> {
        let missing =
            || CfError::Syntax(format!("the {} calendar has no {date}", self.calendar.name()));
        Ok((self.calendar.count(date).ok_or_else(missing)? - self.origin) as f64
            / self.seconds_per_unit)
    }

    /// Converts a value from these units to `other` units of the same calendar.
    pub fn convert(&self, value: f64, other: &Self) -> f64 {
        if self == other {
            value
        } else {
            (value * self.seconds_per_unit + (self.origin - other.origin) as f64)
                / other.seconds_per_unit
        }
    }

    /// Units with the same origin that every reader knows. An unusual unit is replaced by days, or by seconds if it is
    /// shorter than a second.
    #[must_use]
    pub fn conventional(&self) -> Self {
        let usual = UNITS.iter().any(|(_, seconds)| *seconds == self.seconds_per_unit);
        if usual {
            *self
        } else {
            Self {
                seconds_per_unit: if self.seconds_per_unit > 1.0 { 86_400.0 } else { 1.0 },
                ..*self
            }
        }
    }
}

/// The unit and the date that it counts from, in lower case.
pub(crate) fn split_at_origin(text: &str) -> Option<(String, String)> {
    let lower = text.to_lowercase();
    let words = [" since ", " after ", " from ", " ref ", "_since_", "@"];
    let (unit, origin) = words.into_iter().find_map(|word| lower.split_once(word))?;
    Some((unit.trim().to_owned(), origin.trim().to_owned()))
}

/// The number of calendar months in a unit, if it is a month or a year.
pub(super) fn months_in(unit: &str) -> Option<f64> {
    match unit.trim().trim_start_matches("calendar_").trim_end_matches('s') {
        "month" | "mon" => Some(1.0),
        "year" | "yr" => Some(12.0),
        _ => None,
    }
}

/// Rewrites a date that names its month, such as Ferret's `15-jan-1901`, in numbers.
fn with_numbered_month(text: &str) -> Option<String> {
    const MONTHS: [&str; 12] =
        ["jan", "feb", "mar", "apr", "may", "jun", "jul", "aug", "sep", "oct", "nov", "dec"];
    let words: Vec<&str> = text.split(['-', ' ', ',']).filter(|word| !word.is_empty()).collect();
    let number = |word: &str| MONTHS.iter().position(|name| word.starts_with(name));
    let (&[first, second, third], clock) = words.split_first_chunk()?;
    let (year, month, day) = match (number(first), number(second)) {
        (Some(month), _) => (third, month, second),
        (_, Some(month)) if first.len() == 4 => (first, month, third),
        (_, Some(month)) => (third, month, first),
        _ => return None,
    };
    (year.len() == 4).then(|| format!("{year}-{}-{day} {}", month + 1, clock.join(" ")))
}

/// The date, and the seconds to add for its fraction of a second and its time zone.
pub(super) fn parse_origin(text: &str) -> Option<(DateTime, i64)> {
    let numbered = with_numbered_month(text);
    let text = numbered.as_deref().unwrap_or(text);
    let text =
        text.trim().trim_end_matches("utc").trim_end_matches("gmt").trim_end_matches('z').trim();
    let (date, rest) = text.split_once(['t', ' ', '_']).unwrap_or((text, ""));
    let (clock, zone) =
        rest.trim().split_at(rest.trim().find(['+', '-', ' ']).unwrap_or(rest.trim().len()));
    let (clock, fraction) = clock.split_once('.').unwrap_or((clock, "0"));
    let packed = date.len() == 8 && date.bytes().all(|byte| byte.is_ascii_digit());
    let date = if packed {
        format!("{}-{}-{}", &date[..4], &date[4..6], &date[6..])
    } else {
        date.to_owned()
    };
    // ISO 8601's basic form writes the time of day without colons too.
    let clock = match clock.len() {
        4 | 6 if clock.bytes().all(|byte| byte.is_ascii_digit()) => {
            format!("{}:{}:{}", &clock[..2], &clock[2..4], &clock[4..])
        }
        _ => clock.to_owned(),
    };
    let date = *DateTime::period(&format!("{date} {clock}")).ok()?.start();

    let zone = zone.trim();
    let digits = zone.trim_start_matches(['+', '-']);
    let [hours, minutes]: [u16; 2] = match digits.split_once(':') {
        Some((hours, minutes)) => [hours.parse().ok()?, minutes.parse().ok()?],
        None if digits.is_empty() => [0, 0],
        None => digits.parse::<u16>().ok().map(|number| {
            if digits.len() > 2 { [number / 100, number % 100] } else { [number, 0] }
        })?,
    };
    let ahead = (3600 * i64::from(hours) + 60 * i64::from(minutes))
        * if zone.starts_with('-') { -1 } else { 1 };
    Some((
        date,
        format!("0.{fraction}").parse::<f64>().ok().filter(|part| *part < 1.0)?.round() as i64
            - ahead,
    ))
}

/// Writes the units in the form of the CF conventions, such as `hours since 1800-01-01 00:00:00`.
impl fmt::Display for TimeUnits {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match UNITS.iter().find(|(_, seconds)| *seconds == self.seconds_per_unit) {
            Some((name, _)) => f.write_str(name)?,
            None => write!(f, "{} seconds", self.seconds_per_unit)?,
        }
        let DateTime { year, month, day, hour, minute, second } =
            self.calendar.date(self.origin).ok_or(fmt::Error)?;
        write!(f, " since {year:04}-{month:02}-{day:02} {hour:02}:{minute:02}:{second:02}")
    }
}
