//! The calendars of the CF conventions.

use std::fmt;
use std::ops::RangeInclusive;
use std::str::FromStr;

use crate::CfError;

pub(super) const DAY: i64 = 86_400;
const YEARS: RangeInclusive<i32> = -9_999_999..=9_999_999;

/// The months, as `[year, month]`, that began just after a leap second.
#[rustfmt::skip]
const AFTER_LEAP_SECONDS: [[i32; 2]; 27] = [
    [1972, 7], [1973, 1], [1974, 1], [1975, 1], [1976, 1], [1977, 1], [1978, 1], [1979, 1], [1980, 1], [1981, 7],
    [1982, 7], [1983, 7], [1985, 7], [1988, 1], [1990, 1], [1991, 1], [1992, 7], [1993, 7], [1994, 7], [1996, 1],
    [1997, 7], [1999, 1], [2006, 1], [2009, 1], [2012, 7], [2015, 7], [2017, 1],
];

/// A calendar of the CF conventions.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Default)]
#[non_exhaustive]
pub enum Calendar {
    /// The calendar that is Julian until 4 October 1582, and Gregorian from the next day, 15 October.
    #[default]
    Standard,
    /// The Gregorian calendar, extended to all times.
    ProlepticGregorian,
    /// The Julian calendar, which has a leap day every fourth year.
    Julian,
    /// A calendar of 365 days in every year.
    #[doc(alias = "365_day")]
    NoLeap,
    /// A calendar of 366 days in every year.
    #[doc(alias = "366_day")]
    AllLeap,
    /// A calendar of twelve months of 30 days.
    #[doc(alias = "360_day")]
    Day360,
    /// The Gregorian calendar with leap seconds counted. A leap second has the same date and time as the second after
    /// it.
    Utc,
    /// The Gregorian calendar on the atomic time scale.
    Tai,
}

/// A date and a time of day, to the second, in some [`Calendar`]. Later moments compare greater.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[expect(missing_docs, reason = "the names say it all")]
pub struct DateTime {
    pub year: i32,
    pub month: u8,
    pub day: u8,
    pub hour: u8,
    pub minute: u8,
    pub second: u8,
}

impl Calendar {
    /// The calendar's name in the CF conventions.
    pub fn name(self) -> &'static str {
        match self {
            Self::Standard => "standard",
            Self::ProlepticGregorian => "proleptic_gregorian",
            Self::Julian => "julian",
            Self::NoLeap => "noleap",
            Self::AllLeap => "all_leap",
            Self::Day360 => "360_day",
            Self::Utc => "utc",
            Self::Tai => "tai",
        }
    }

    /// Whether a date means the same day in both calendars, at least since 1583.
    pub fn agrees_with(self, other: Self) -> bool {
        let modern = |calendar| {
            matches!(calendar, Self::Standard | Self::ProlepticGregorian | Self::Utc | Self::Tai)
        };
        self == other || (modern(self) && modern(other))
    }

    /// The days before a month. The Julian and Gregorian counts agree on the same real day.
    fn days_before(self, year: i32, month: u8) -> i64 {
        let (year, month) = (i64::from(year), i64::from(month));
        // Counting years from March puts the leap day last.
        let (from_march, months) =
            if month > 2 { (year, month - 3) } else { (year - 1, month + 9) };
        let common = 365 * from_march + (153 * months + 2) / 5;
        match self {
            Self::Day360 => 360 * year + 30 * month,
            Self::NoLeap => common,
            Self::AllLeap => common + from_march,
            Self::Julian => common + from_march.div_euclid(4) - 2,
            _ => {
                common + from_march.div_euclid(4) - from_march.div_euclid(100)
                    + from_march.div_euclid(400)
            }
        }
    }

    /// The rule in force on a day, given whether that is before the Gregorian reform.
    fn rule(self, before_reform: bool) -> Self {
        if self == Self::Standard && before_reform { Self::Julian } else { self }
    }

    fn leap_seconds(self) -> impl Iterator<Item = [i32; 2]> {
        AFTER_LEAP_SECONDS.into_iter().filter(move |_| self == Self::Utc)
    }

    /// Seconds since an origin of this calendar's own, if the date exists in it.
    pub(crate) fn count(self, date: DateTime) -> Option<i64> {
        let rule = self.rule((date.year, date.month, date.day) < (1582, 10, 15));
        let days = rule.days_before(date.year, date.month) + i64::from(date.day) - 1;
        let leaps =
            self.leap_seconds().filter(|month| *month <= [date.year, date.month.into()]).count()
                as i64;
        let seconds = days * DAY + date.seconds_of_day() + leaps;
        (self.date(seconds) == Some(date)).then_some(seconds)
    }

    /// The count of the first moment of a month, where month 0 is January of year 0.
    pub(crate) fn start_of_month(self, months: i64) -> Option<i64> {
        let year = i32::try_from(months.div_euclid(12)).ok().filter(|year| YEARS.contains(year))?;
        let month = months.rem_euclid(12) as u8 + 1;
        self.count(DateTime { year, month, day: 1, hour: 0, minute: 0, second: 0 })
    }

    /// The inverse of [`count`](Self::count).
    pub(crate) fn date(self, mut seconds: i64) -> Option<DateTime> {
        for [year, month] in self.leap_seconds() {
            seconds -= i64::from(seconds > self.days_before(year, month as u8) * DAY);
        }
        let (days, time) = (seconds.div_euclid(DAY), seconds.rem_euclid(DAY));
        let rule = self.rule(days < Self::ProlepticGregorian.days_before(1582, 10) + 14);
        let four_centuries = rule.days_before(400, 1) - rule.days_before(0, 1);
        let guess = i32::try_from((days * 400).div_euclid(four_centuries))
            .ok()
            .filter(|year| YEARS.contains(year))?;
        let year = (guess - 2..=guess + 2).rfind(|&year| rule.days_before(year, 1) <= days)?;
        let month = (1..=12).rfind(|&month| rule.days_before(year, month) <= days)?;
        let day = (days - rule.days_before(year, month) + 1) as u8;
        // These two have no year zero, and programs disagree on how to number the years before.
        let exists = year > 0 || !matches!(self, Self::Standard | Self::Julian);
        exists.then_some(DateTime {
            year,
            month,
            day,
            hour: (time / 3600) as u8,
            minute: (time / 60 % 60) as u8,
            second: (time % 60) as u8,
        })
    }
}

/// Parses any name of a calendar in the CF conventions, in any letter case.
impl FromStr for Calendar {
    type Err = CfError;

    fn from_str(name: &str) -> Result<Self, CfError> {
        Ok(match name.to_lowercase().replace(['_', '-', ' '], "").as_str() {
            "" | "standard" | "gregorian" => Self::Standard,
            "prolepticgregorian" => Self::ProlepticGregorian,
            "julian" => Self::Julian,
            "noleap" | "365day" | "365days" | "365" => Self::NoLeap,
            "allleap" | "366day" | "366days" | "366" => Self::AllLeap,
            "360day" | "360days" | "360" | "thirtydaymonths" => Self::Day360,
            "utc" => Self::Utc,
            "tai" => Self::Tai,
            _ => {
                return Err(CfError::Syntax(format!("the calendar {name:?} has no known dates")));
            }
        })
    }
}

impl DateTime {
    /// The months since January of year 0.
    pub(crate) fn months(self) -> i64 {
        12 * i64::from(self.year) + i64::from(self.month) - 1
    }

    pub(crate) fn seconds_of_day(self) -> i64 {
        3600 * i64::from(self.hour) + 60 * i64::from(self.minute) + i64::from(self.second)
    }

    /// Parses a date of any precision, from `2022-01` to `2022-01-05T06:30:00`, into the range of moments that it
    /// covers.
    ///
    /// The end is a bound for comparisons, and need not be a date of any calendar.
    ///
    /// ```
    /// let day = eady_cf::DateTime::period("2022-01-05")?;
    /// assert_eq!(day.end().to_string(), "2022-01-05T23:59:59");
    /// # Ok::<(), eady_cf::CfError>(())
    /// ```
    ///
    /// # Errors
    ///
    /// Fails if the text is not such a date, or if a part of it is out of range. Whether the day exists in a calendar
    /// is not checked.
    pub fn period(text: &str) -> Result<RangeInclusive<Self>, CfError> {
        let parse = || {
            let trimmed = text.trim().trim_end_matches(['Z', 'z']);
            let (sign, unsigned) =
                trimmed.strip_prefix('-').map_or((1, trimmed), |rest| (-1, rest));
            let mut parts =
                unsigned.split(['-', '/', 'T', 't', '_', ' ', ':']).filter(|part| !part.is_empty());
            let year =
                parts.next()?.parse::<i32>().ok().filter(|year| YEARS.contains(year))? * sign;
            let (mut first, mut last) = ([1, 1, 0, 0, 0], [12, 31, 23, 59, 59]);
            for (n, part) in parts.enumerate() {
                let value = part
                    .parse()
                    .ok()
                    .filter(|value| n < 5 && (first[n]..=last[n]).contains(value))?;
                (first[n], last[n]) = (value, value);
            }
            let date = |[month, day, hour, minute, second]: [u8; 5]| Self {
                year,
                month,
                day,
                hour,
                minute,
                second,
            };
            Some(date(first)..=date(last))
        };
        parse().ok_or_else(|| {
            CfError::Syntax(format!("{text:?} is not a date like 2022-01-05 or 2022-01-05T06:00"))
        })
    }
}

/// Writes the date as in ISO 8601, leaving out the seconds if they are zero.
impl fmt::Display for DateTime {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(
            f,
            "{:04}-{:02}-{:02}T{:02}:{:02}",
            self.year, self.month, self.day, self.hour, self.minute
        )?;
        if self.second > 0 { write!(f, ":{:02}", self.second) } else { Ok(()) }
    }
}
