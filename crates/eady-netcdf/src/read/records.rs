//! The axis along which a variable is read step by step.

use super::coordinates::Coordinate;
use crate::{Calendar, DateTime, NetcdfError, TimeUnits};

/// The steps of a variable: its times, or else its months, members or the like. A variable with no
/// such axis has one step and no name for it.
#[derive(Debug, Clone, PartialEq)]
pub struct Records {
    name: Option<String>,
    units: Option<String>,
    values: Vec<f64>,
    decoded: Result<(TimeUnits, Vec<DateTime>), NetcdfError>,
}

impl Records {
    pub(super) fn new(coordinate: Option<&Coordinate>) -> Self {
        let Some(coordinate) = coordinate else {
            return Self {
                name: None,
                units: None,
                values: vec![0.0],
                decoded: Err(NetcdfError::Syntax("there is no time axis".to_owned())),
            };
        };
        let units = coordinate.attributes.text("units");
        let decode = || {
            let units = units.ok_or_else(|| {
                NetcdfError::Syntax(format!("the axis {} has no units", coordinate.name))
            })?;
            if coordinate.attributes.get("month_lengths").is_some() {
                return Err(NetcdfError::Syntax(
                    "the calendar has month lengths of its own".to_owned(),
                ));
            }
            let calendar: Calendar =
                coordinate.attributes.text("calendar").unwrap_or_default().parse()?;
            let units = TimeUnits::parse(units, calendar)?;
            Ok((
                units,
                coordinate
                    .values
                    .iter()
                    .map(|&value| units.decode(value))
                    .collect::<Result<_, _>>()?,
            ))
        };
        Self {
            name: Some(coordinate.name.clone()),
            units: units.map(str::to_owned),
            values: coordinate.values.clone(),
            decoded: decode(),
        }
    }

    /// The name of the axis in the file.
    pub fn name(&self) -> Option<&str> {
        self.name.as_deref()
    }

    /// Its units as the first file spells them.
    pub fn units(&self) -> Option<&str> {
        self.units.as_deref()
    }

    /// The value of each step, in those units.
    pub fn values(&self) -> &[f64] {
        &self.values
    }

    /// The number of steps.
    pub fn len(&self) -> usize {
        self.values.len()
    }

    /// Whether there are no steps.
    pub fn is_empty(&self) -> bool {
        self.values.is_empty()
    }

    /// The decoded units, or why they cannot be decoded.
    pub fn time_units(&self) -> Result<TimeUnits, NetcdfError> {
        self.decoded.as_ref().map(|(units, _)| *units).map_err(Clone::clone)
    }

    /// The date of each step, or why there are none.
    pub fn dates(&self) -> Result<&[DateTime], NetcdfError> {
        self.decoded.as_ref().map(|(_, dates)| dates.as_slice()).map_err(Clone::clone)
    }

    /// A step for people to read: its date, or else its value. Empty if there is no such step or axis.
    pub fn label(&self, step: usize) -> String {
        match (&self.name, self.values.get(step), self.dates()) {
            (Some(_), Some(_), Ok(dates)) => dates[step].to_string(),
            (Some(name), Some(value), Err(_)) => format!("{name} {value}"),
            _ => String::new(),
        }
    }

    /// How the steps differ from those of `other`, if they do.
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
            (Ok((_, a)), Ok((_, b))) => a.iter().zip(b).position(|(a, b)| a != b)?,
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

    /// Appends the steps of another file, in this one's units.
    pub(super) fn extend(&mut self, other: &Self) -> Result<(), String> {
        match (&mut self.decoded, &other.decoded) {
            (Ok((units, dates)), Ok((other_units, other_dates))) => {
                let (own, new) = (units.calendar(), other_units.calendar());
                if !own.agrees_with(new) {
                    return Err(format!("mixes the calendars {} and {}", own.name(), new.name()));
                }
                for (&value, &date) in other.values.iter().zip(other_dates) {
                    self.values.push(if own == new {
                        other_units.convert(value, units)
                    } else {
                        units.encode(date).map_err(|e| e.to_string())?
                    });
                }
                dates.extend(other_dates);
            }
            (Err(_), Err(_))
                if self.name.is_some() && other.name.is_some() && self.units == other.units =>
            {
                self.values.extend(&other.values)
            }
            _ => return Err("is in several files, whose times cannot be put in order".to_owned()),
        }
        Ok(())
    }

    /// The steps at `indices`, which must exist.
    pub(super) fn picked(&self, indices: &[usize]) -> Self {
        let decoded = self
            .decoded
            .as_ref()
            .map(|(units, dates)| (*units, indices.iter().map(|&n| dates[n]).collect()));
        let values = indices.iter().map(|&n| self.values[n]).collect();
        Self {
            name: self.name.clone(),
            units: self.units.clone(),
            values,
            decoded: decoded.map_err(Clone::clone),
        }
    }
}
