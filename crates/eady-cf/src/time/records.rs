//! The axis along which a variable is read step by step.

use super::spellings::{Spelling, date_from_text};
use super::units::{months_in, split_at_origin};
use crate::{Attributes, Calendar, CfError, Conversion, DateTime, TimeUnits};

/// A twelfth of a Julian year, in seconds.
pub(super) const MEAN_MONTH: f64 = 365.25 * 86_400.0 / 12.0;

/// The steps of a variable. They are usually its times, but may be its months, ensemble members or the like. A variable
/// with no such axis has one step, and the axis has no name.
///
/// Dates that are not stored in CF's units, such as `20220105` or `months since 1960-01-01`, are
/// recast in them. A mean that is stamped at the end of its interval is dated at the middle.
#[derive(Debug, Clone, PartialEq)]
pub struct Records {
    pub(super) name: Option<String>,
    pub(super) units: Option<String>,
    pub(super) values: Vec<f64>,
    pub(super) decoded: Result<(TimeUnits, Vec<DateTime>), CfError>,
    pub(super) bounds: Option<Vec<[f64; 2]>>,
    /// Whether the file stores a count of months or days by the calendar.
    pub(super) counts_months: bool,
}

fn calendar_of(attributes: &Attributes) -> Result<Calendar, CfError> {
    if attributes.get("month_lengths").is_some() {
        return Err(CfError::Syntax("the calendar has month lengths of its own".to_owned()));
    }
    attributes.text("calendar").or(attributes.text("calendar_type")).unwrap_or_default().parse()
}

impl Records {
    /// The one step of a variable that has no such axis.
    pub(crate) fn none() -> Self {
        Self {
            name: None,
            units: None,
            values: vec![0.0],
            decoded: Err(CfError::Syntax("there is no time axis".to_owned())),
            bounds: None,
            counts_months: false,
        }
    }

    /// Makes the records, with a note if their dates rest on an assumption. Only the values of an axis that `is_time`
    /// are searched for dates that its units do not declare.
    pub(crate) fn new(
        name: &str,
        attributes: &Attributes,
        values: &[f64],
        is_time: bool,
    ) -> (Self, Option<String>) {
        let mut units = attributes.text("units").map(str::to_owned);
        // Ferret keeps the origin apart.
        if let Some((unit, origin)) = units.as_mut().zip(attributes.text("time_origin"))
            && split_at_origin(unit).is_none()
        {
            *unit = format!("{unit} since {origin}");
        }
        let decode = || {
            let absent = || CfError::Syntax(format!("the axis {name} has no units"));
            let units =
                TimeUnits::parse(units.as_ref().ok_or_else(absent)?, calendar_of(attributes)?)?;
            Ok((units, values.iter().map(|&value| units.decode(value)).collect::<Result<_, _>>()?))
        };
        let decoded = decode();
        let text = units.clone().unwrap_or_default();
        let respelled = || {
            let calendar = calendar_of(attributes).ok()?;
            let spelling =
                Spelling::of(&text, attributes.text_or_empty("long_name"), values, is_time)?;
            let dates = values.iter().map(|&value| spelling.date(value, calendar));
            let records = Self::of_dates(name, dates.collect::<Option<_>>()?, calendar)?;
            Some((
                Self { counts_months: spelling.counts_months(), ..records },
                spelling.note(name, &text),
            ))
        };
        decoded.is_err().then(respelled).flatten().unwrap_or_else(|| {
            let name = Some(name.to_owned());
            (Self { name, units, values: values.to_vec(), decoded, ..Self::none() }, None)
        })
    }

    /// Makes records from dates written as text, if every text is a date.
    pub(crate) fn of_texts(name: &str, attributes: &Attributes, texts: &[String]) -> Option<Self> {
        let calendar = calendar_of(attributes).ok()?;
        let dates = texts.iter().map(|text| date_from_text(text, calendar));
        Self::of_dates(name, dates.collect::<Option<_>>()?, calendar)
    }

    /// Counted from the start of the first year, in the longest unit that keeps them whole.
    fn of_dates(name: &str, dates: Vec<DateTime>, calendar: Calendar) -> Option<Self> {
        let origin = calendar.start_of_month(12 * i64::from(dates.first()?.year))?;
        let divides = |unit: &i64| dates.iter().all(|date| date.seconds_of_day() % unit == 0);
        let unit = [86_400, 3600, 60].into_iter().find(divides).unwrap_or(1);
        let units = TimeUnits::counting(unit as f64, origin, calendar);
        Some(Self {
            name: Some(name.to_owned()),
            units: Some(units.to_string()),
            values: dates.iter().map(|&date| units.encode(date).ok()).collect::<Option<_>>()?,
            decoded: Ok((units, dates)),
            ..Self::none()
        })
    }

    /// Moves the steps to other values in the same units.
    pub(super) fn moved_to(&self, values: Vec<f64>) -> Option<Self> {
        let decoded = match &self.decoded {
            Ok((units, _)) => {
                let dates = values.iter().map(|&value| units.decode(value).ok());
                Ok((*units, dates.collect::<Option<_>>()?))
            }
            Err(error) => Err(error.clone()),
        };
        Some(Self { values, decoded, ..self.clone() })
    }

    /// Later by so many seconds at each step, as CAM adds `datesec` to `date`.
    pub(crate) fn later_by(&self, seconds: &[f64]) -> Option<Self> {
        let (units, dates) = self.decoded.as_ref().ok()?;
        let calendar = units.calendar();
        let later = |(date, seconds): (&DateTime, &f64)| {
            calendar.date(calendar.count(*date)? + seconds.clamp(0.0, 86_400.0) as i64)
        };
        Self::of_dates(
            self.name()?,
            dates.iter().zip(seconds).map(later).collect::<Option<_>>()?,
            calendar,
        )
    }

    /// The name of the axis in the file.
    pub fn name(&self) -> Option<&str> {
        self.name.as_deref()
    }

    /// The units of the axis as the first file spells them, or the CF units in which its dates were recast.
    pub fn units(&self) -> Option<&str> {
        self.units.as_deref()
    }

    /// The value of each step, in the [`units`](Self::units) of the axis.
    pub fn values(&self) -> &[f64] {
        &self.values
    }

    /// The start and the end of each step's interval in the [`units`](Self::units) of the axis, if all the files give
    /// them.
    pub fn bounds(&self) -> Option<&[[f64; 2]]> {
        self.bounds.as_deref()
    }

    /// The number of steps.
    pub fn len(&self) -> usize {
        self.values.len()
    }

    /// Whether there are no steps.
    pub fn is_empty(&self) -> bool {
        self.values.is_empty()
    }

    /// The units of the axis, decoded as a unit of time since a date.
    ///
    /// # Errors
    ///
    /// Fails if there is no time axis, or if its units, calendar or values cannot be read as dates.
    pub fn time_units(&self) -> Result<TimeUnits, CfError> {
        self.decoded.as_ref().map(|(units, _)| *units).map_err(Clone::clone)
    }

    /// The length of the axis's unit, in seconds. Elapsed time needs no dates, so the length is also known for a bare
    /// `hours`, or in the calendar `none`. A month without dates is a twelfth of 365.25 days.
    ///
    /// # Errors
    ///
    /// Fails if the axis has no units of time.
    pub fn seconds_per_unit(&self) -> Result<f64, CfError> {
        self.time_units().map(|units| units.seconds_per_unit()).or_else(|error| {
            let text = self.units().unwrap_or_default().to_lowercase();
            let unit = split_at_origin(&text).map_or(text, |(unit, _)| unit);
            let fixed =
                Conversion::between(&unit, "s").ok().map(|conversion| conversion.apply(1.0));
            fixed.or(months_in(&unit).map(|months| months * MEAN_MONTH)).ok_or(error)
        })
    }

    /// The date of each step.
    ///
    /// # Errors
    ///
    /// Fails if there is no time axis, or if its units, calendar or values cannot be read as dates.
    pub fn dates(&self) -> Result<&[DateTime], CfError> {
        self.decoded.as_ref().map(|(_, dates)| dates.as_slice()).map_err(Clone::clone)
    }

    /// Labels a step for people to read, by its date or else by its value. The label is empty if there is no such step
    /// or axis.
    pub fn label(&self, step: usize) -> String {
        match (&self.name, self.values.get(step), self.dates()) {
            (Some(_), Some(_), Ok(dates)) => dates[step].to_string(),
            (Some(name), Some(value), Err(_)) => format!("{name} {value}"),
            _ => String::new(),
        }
    }

    /// How the steps differ from those of `other`, if they do. Steps with the same bounds agree,
    /// wherever their stamps lie.
    pub fn difference(&self, other: &Self) -> Option<String> {
        if self.len() != other.len() {
            return Some(format!("{} steps against {}", self.len(), other.len()));
        }
        let step = match (&self.decoded, &other.decoded) {
            (Ok((a, _)), Ok((b, _))) if !a.calendar().agrees_with(b.calendar()) => {
                return Some(format!(
                    "the {} calendar against {}",
                    a.calendar().name(),
                    b.calendar().name()
                ));
            }
            (Ok((_, a)), Ok((_, b))) => (0..a.len()).find(|&step| {
                let interval = self.interval(step);
                a[step] != b[step] && (interval.is_none() || interval != other.interval(step))
            })?,
            _ if self.units != other.units => {
                return Some(format!(
                    "the units {:?} against {:?}",
                    self.units().unwrap_or_default(),
                    other.units().unwrap_or_default()
                ));
            }
            _ => self.values.iter().zip(&other.values).position(|(a, b)| a.total_cmp(b).is_ne())?,
        };
        Some(format!("{} against {}", self.label(step), other.label(step)))
    }

    /// The dates at which a step's interval starts and ends, if it has [`bounds`](Self::bounds).
    pub fn interval(&self, step: usize) -> Option<[DateTime; 2]> {
        let (units, [start, end]) =
            (self.decoded.as_ref().ok()?.0, *self.bounds.as_ref()?.get(step)?);
        Some([units.decode(start).ok()?, units.decode(end).ok()?])
    }

    /// Whether two steps are the same moment, whatever rounding their files brought.
    pub(crate) fn coincide(&self, a: usize, b: usize) -> bool {
        let is_below_a_second = self.time_units().is_ok_and(|units| {
            ((self.values[a] - self.values[b]) * units.seconds_per_unit()).abs() < 1e-3
        });
        self.values[a] == self.values[b] || is_below_a_second
    }

    /// Appends the steps of another file, in this one's units.
    pub(crate) fn extend(&mut self, other: &Self) -> Result<(), String> {
        let units = match (&self.decoded, &other.decoded) {
            (Ok((own, _)), Ok((new, _))) if !own.calendar().agrees_with(new.calendar()) => {
                let [own, new] = [own, new].map(|units| units.calendar().name());
                return Err(format!("mixes the calendars {own} and {new}"));
            }
            (Ok((own, _)), Ok((new, _))) => Some([*own, *new]),
            (Err(_), Err(_))
                if self.name.is_some() == other.name.is_some() && self.units == other.units =>
            {
                None
            }
            _ => return Err("is in several files, whose times cannot be put in order".to_owned()),
        };
        let convert = |value: f64| match units {
            None => Ok(value),
            Some([own, new]) if own.calendar() == new.calendar() => Ok(new.convert(value, &own)),
            Some([own, new]) => new
                .decode(value)
                .and_then(|date| own.encode(date))
                .map_err(|error| error.to_string()),
        };
        for &value in &other.values {
            self.values.push(convert(value)?);
        }
        match (&mut self.bounds, &other.bounds) {
            (Some(own), Some(new)) => {
                for &[start, end] in new {
                    own.push([convert(start)?, convert(end)?]);
                }
            }
            _ => self.bounds = None,
        }
        if let (Ok((_, dates)), Ok(new)) = (&mut self.decoded, other.dates()) {
            dates.extend(new);
        }
        Ok(())
    }

    /// The steps at `indices`, which must exist.
    pub(crate) fn picked(&self, indices: &[usize]) -> Self {
        fn pick<T: Copy>(all: &[T], indices: &[usize]) -> Vec<T> {
            indices.iter().map(|&index| all[index]).collect()
        }
        let decoded = self.decoded.as_ref().map(|(units, dates)| (*units, pick(dates, indices)));
        Self {
            name: self.name.clone(),
            units: self.units.clone(),
            values: pick(&self.values, indices),
            decoded: decoded.map_err(Clone::clone),
            bounds: self.bounds.as_ref().map(|bounds| pick(bounds, indices)),
            counts_months: self.counts_months,
        }
    }
}
