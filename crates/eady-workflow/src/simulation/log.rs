//! A file that grows as a run goes on.

use std::path::PathBuf;
use std::sync::Arc;

use eady_cf::Dataset;
use eady_dynamics::{OutputField, Placement};
use eady_grid::Grid;
use eady_netcdf::{Calendar, Extent, NetcdfFile, TimeUnits, VariableSpec, Writer};
use ndarray::{ArrayD, Axis};

use crate::error::{Result, ensure};
use crate::output::{Destination, netcdf_on};

/// The description of a variable: its name, units, long name and standard name, and its extent.
pub type Column = BorrowedColumn<'static>;

/// A [`Column`] for a variable whose name is made at run time.
pub type BorrowedColumn<'a> = ([&'a str; 4], Extent);

/// A variable with its values.
pub type Entry = (Column, ArrayD<f64>);

pub fn extent(placement: Placement) -> Extent {
    match placement {
        Placement::Levels => Extent::Levels,
        Placement::AtPressure(pressure) => Extent::AtPressure(pressure),
        _ => Extent::Surface,
    }
}

pub fn entry(field: OutputField) -> Entry {
    let names = [field.name, field.units, field.long_name, field.standard_name];
    ((names, extent(field.placement)), field.values)
}

/// Makes the entry of a single number, from its name, units and long name.
pub fn scalar([name, units, long_name]: [&'static str; 3], number: f64) -> Entry {
    (([name, units, long_name, ""], Extent::Scalar), ndarray::arr0(number).into_dyn())
}

pub fn spec(([name, units, long_name, standard_name], extent): BorrowedColumn<'_>) -> VariableSpec {
    VariableSpec::new(name, units, extent)
        .with_attribute("long_name", long_name)
        .with_attribute("standard_name", standard_name)
        .with_attribute("positive", if standard_name == "altitude" { "up" } else { "" })
}

/// Returns the time axis of every run: days in a 360-day calendar.
pub fn time_units() -> Result<TimeUnits> {
    Ok(TimeUnits::parse("days since 0001-01-01", Calendar::Day360)?)
}

fn is_field(extent: Extent) -> bool {
    matches!(extent, Extent::Levels | Extent::Surface | Extent::AtPressure(_))
}

/// A NetCDF file that an earlier run has written.
#[derive(Debug, Clone)]
pub enum StoredFile {
    Path(PathBuf),
    /// A file in memory, with the name that messages use for it.
    Memory(&'static str, Arc<[u8]>),
}

impl StoredFile {
    pub fn open(&self) -> Result<Dataset> {
        Ok(match self {
            Self::Path(path) => eady_netcdf::Dataset::open([path])?.into(),
            Self::Memory(name, bytes) => {
                Dataset::new([NetcdfFile::from_bytes(name, bytes.clone())?])?
            }
        })
    }

    pub fn name(&self) -> String {
        match self {
            Self::Path(path) => path.display().to_string(),
            Self::Memory(name, _) => (*name).to_owned(),
        }
    }
}

pub struct Log {
    writer: Writer,
    destination: Destination,
    /// The name and the extent of each variable.
    columns: Vec<(String, Extent)>,
    /// Whether each variable of a record is written. If the list is empty, all are.
    is_kept: Vec<bool>,
    pub records: usize,
    /// Whether the log holds only what it has copied from the file that it will replace.
    pub is_copy_of_own_file: bool,
}

impl Log {
    /// Creates a log, which stores fields in single precision. No file changes before the first
    /// [`publish`](Self::publish).
    pub fn create(
        destination: &Destination,
        name: &str,
        grid: &Grid,
        columns: Vec<BorrowedColumn<'_>>,
        provenance: &str,
        attributes: &[(&str, f64)],
    ) -> Result<Self> {
        let mut builder = netcdf_on(grid, provenance).with_time(&time_units()?);
        for (name, number) in attributes {
            builder = builder.with_attribute(name, &number.to_string());
        }
        for column in &columns {
            let spec = spec(*column);
            builder = builder.with_variable(if is_field(column.1) {
                spec.in_single_precision()
            } else {
                spec
            });
        }
        Ok(Self {
            writer: destination.create(builder, name)?,
            destination: destination.clone(),
            columns: columns
                .iter()
                .map(|([name, ..], extent)| ((*name).to_owned(), *extent))
                .collect(),
            is_kept: Vec::new(),
            records: 0,
            is_copy_of_own_file: false,
        })
    }

    /// Creates a log that keeps only the single numbers of each record.
    pub fn of_numbers(
        destination: &Destination,
        name: &str,
        grid: &Grid,
        mut columns: Vec<BorrowedColumn<'_>>,
        provenance: &str,
        attributes: &[(&str, f64)],
    ) -> Result<Self> {
        let is_kept = columns.iter().map(|(_, extent)| *extent == Extent::Scalar).collect();
        columns.retain(|(_, extent)| *extent == Extent::Scalar);
        Ok(Self {
            is_kept,
            ..Self::create(destination, name, grid, columns, provenance, attributes)?
        })
    }

    /// Starts the log with the first `count` records of an earlier file.
    pub fn continue_from(&mut self, earlier: &StoredFile, count: usize) -> Result<()> {
        if count > 0 {
            self.copy(earlier, count)?;
        }
        self.is_copy_of_own_file = matches!(
            (earlier, &self.destination),
            (StoredFile::Path(earlier), Destination::File(own)) if earlier == own && own.exists()
        );
        Ok(())
    }

    /// Starts the log with those records of an earlier file that lie before `day`.
    pub fn continue_until(&mut self, earlier: &StoredFile, day: f64) -> Result<()> {
        let data = earlier.open()?;
        let days = data.variable(&self.columns[0].0)?.records()?.values();
        self.continue_from(earlier, days.iter().take_while(|own| **own < day).count())
    }

    fn copy(&mut self, earlier: &StoredFile, count: usize) -> Result<()> {
        let data = earlier.open()?;
        let columns = self.columns.clone();
        let days = data.variable(&columns[0].0)?.records()?.values();
        ensure!(
            days.len() >= count,
            Stored,
            "{} has {} records, but the restart follows record {count}",
            earlier.name(),
            days.len()
        );
        let whole = |(name, extent): &(String, Extent)| match (data.variable(name), *extent) {
            // The release that wrote the file did not sample this list.
            (Err(_), Extent::List(len)) => {
                Ok(Some(ArrayD::from_elem(&[days.len(), len][..], f64::NAN)))
            }
            (variable, _) => (!is_field(*extent)).then(|| variable?.read_all()).transpose(),
        };
        let lists = columns.iter().map(whole).collect::<Result<Vec<_>, _>>()?;
        for (step, &day) in days.iter().take(count).enumerate() {
            let values = |(column, list): (&(String, Extent), &Option<ArrayD<f64>>)| match list {
                Some(list) if list.shape().first() == Some(&days.len()) => {
                    Ok(list.index_axis(Axis(0), step).to_owned())
                }
                _ => Ok(data.variable(&column.0)?.read(step)?.into_values().into_dyn()),
            };
            self.append(day, &columns.iter().zip(&lists).map(values).collect::<Result<Vec<_>>>()?)?;
        }
        Ok(())
    }

    pub fn append(&mut self, day: f64, values: &[ArrayD<f64>]) -> Result<()> {
        self.records += 1;
        self.is_copy_of_own_file = false;
        let kept =
            values.iter().enumerate().filter(|(index, _)| self.is_kept.get(*index) != Some(&false));
        Ok(self.writer.append(day, &kept.map(|(_, array)| array.view()).collect::<Vec<_>>())?)
    }

    pub fn publish(&mut self) -> Result<()> {
        Ok(self.writer.publish()?)
    }

    /// Publishes the records so far, and opens them.
    pub fn read(&mut self) -> Result<Dataset> {
        Ok(Dataset::new([self.writer.read_back()?])?)
    }

    /// Publishes the records so far, and returns the bytes of the file.
    pub fn bytes(&mut self) -> Result<Vec<u8>> {
        Ok(self.writer.to_bytes()?)
    }
}
