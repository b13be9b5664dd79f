//! Real, complex or rotated modes as real arrays, and their file.

use eady_cf::Variable;
use eady_netcdf::{Extent, VariableSpec};
use eady_stats::{Eofs, Sampling, Scalar, Scaling};
use ndarray::{Array1, Array2, ArrayView2, Axis};

use crate::data::{Data, SurfaceTerm, record};
use crate::error::Result;
use crate::results::Results;

/// Arrays, each with the ending of its variable's name.
type Parts = Vec<(&'static str, Array2<f64>)>;

pub(crate) struct Modes {
    /// `[mode, point]`, of unit length.
    pub patterns: Parts,
    /// `[time, mode]`.
    pub components: Parts,
    pub variances: Array1<f64>,
    pub fractions: Array1<f64>,
    /// North's rule does not hold for rotated modes.
    errors: Option<Array1<f64>>,
}

impl Modes {
    fn new<T: Scalar>(
        eofs: &Eofs<T>,
        sampling: &Sampling,
        parts: fn(Array2<T>) -> Parts,
    ) -> Result<Self> {
        Ok(Self {
            patterns: parts(eofs.patterns(Scaling::UnitPatterns)),
            components: parts(eofs.components(Scaling::UnitPatterns)),
            variances: eofs.eigenvalues().clone(),
            fractions: eofs.variance_fractions(),
            errors: Some(eofs.north_errors(1.0)? / eofs.effective_sample_sizes(sampling)?.sqrt()),
        })
    }

    pub fn real(eofs: &Eofs<f64>, sampling: &Sampling) -> Result<Self> {
        Self::new(eofs, sampling, |values| vec![("", values)])
    }

    pub fn complex<T: Scalar>(eofs: &Eofs<T>, sampling: &Sampling) -> Result<Self> {
        Self::new(eofs, sampling, |values| {
            let values = values.mapv(T::to_complex);
            vec![
                ("_real", values.mapv(|z| z.re)),
                ("_imag", values.mapv(|z| z.im)),
                ("_amplitude", values.mapv(|z| z.norm())),
                ("_phase", values.mapv(|z| z.arg())),
            ]
        })
    }

    pub fn rotated(eofs: &Eofs<f64>) -> Result<Self> {
        let rotated = eofs.varimax()?;
        let variances = &rotated.variance_fractions * eofs.total_variance();
        Ok(Self {
            patterns: vec![("", rotated.patterns / variances.sqrt().insert_axis(Axis(1)))],
            components: vec![("", rotated.components * variances.sqrt())],
            variances,
            fractions: rotated.variance_fractions,
            errors: None,
        })
    }

    pub fn summary(&self) -> String {
        let line = |(mode, fraction): (usize, &f64)| {
            let error = self.errors.as_ref().map(|errors| {
                format!(" ± {:.1}%", 100.0 * fraction * errors[mode] / self.variances[mode])
            });
            format!(
                "mode {}: {:.1}%{} of the variance\n",
                mode + 1,
                100.0 * fraction,
                error.unwrap_or_default()
            )
        };
        self.fractions.iter().enumerate().map(line).collect()
    }

    pub fn write(&self, data: &Data<'_>, variables: &[Variable]) -> Result<Results> {
        let first = &variables[0];
        let is_single = variables.len() == 1;
        let units = if is_single { first.units().unwrap_or_default() } else { "1" };
        let records = first.records()?;
        let squared =
            if matches!(units, "" | "1") { units.to_owned() } else { format!("({units})^2") };
        let builder = data.netcdf_on(first.grid()?, first).with_time_of(records);
        let mut builder = builder.with_modes(self.fractions.len()).with_scalar_level();
        let spec = |name: &str, ending: &str, units: &str, extent, long_name: &str| {
            let units = if ending == "_phase" { "radian" } else { units };
            VariableSpec::new(&format!("{name}{ending}"), units, extent)
                .by_mode()
                .with_attribute("long_name", &(long_name.to_owned() + &ending.replace('_', ", ")))
        };
        let [levels, rows, columns] = record::step_shape(first)?;
        let grid = first.grid()?;
        let has_level_axis =
            levels > 1 || grid.levels().is_some() && grid.pressure_levels("").is_err();
        for (ending, patterns) in &self.patterns {
            for (variable, part) in variables.iter().zip(by_variable(patterns, variables.len())) {
                let name = if is_single {
                    "eof".to_owned()
                } else {
                    format!("eof_{}", variable.name().replace('/', "_"))
                };
                let maps = part.to_shape(vec![part.nrows(), levels, rows, columns])?.into_owned();
                // CDO has no place for both modes and levels, and reads each mode by itself.
                for (number, map) in (1..).zip(maps.outer_iter()).filter(|_| has_level_axis) {
                    let long_name =
                        format!("Weighted pattern of mode {number}{}", ending.replace('_', ", "));
                    let units = if *ending == "_phase" { "radian" } else { "1" };
                    let own = VariableSpec::new(
                        &format!("{name}{ending}_mode_{number}"),
                        units,
                        Extent::Levels,
                    );
                    builder = builder
                        .with_constant(own.with_attribute("long_name", &long_name), map.to_owned());
                }
                builder = builder.with_constant(
                    spec(&name, ending, "1", Extent::Levels, "Weighted pattern of unit length"),
                    maps,
                );
            }
        }
        for (name, units, long_name, values) in [
            ("variance_fraction", "1", "Fraction of the total variance", Some(&self.fractions)),
            ("eigenvalue", &squared, "Variance of the principal component", Some(&self.variances)),
            (
                "north_error",
                &squared,
                "Sampling error of the eigenvalue by North's rule, allowing for autocorrelation",
                self.errors.as_ref(),
            ),
        ] {
            let Some(values) = values else { continue };
            builder = builder.with_constant(
                spec(name, "", units, Extent::Scalar, long_name),
                values.clone().into_dyn(),
            );
        }
        for (ending, _) in &self.components {
            builder = builder.with_variable(
                spec("pc", ending, units, Extent::Scalar, "Principal component")
                    .with_attribute("cell_methods", &record::cell_method_in_time(first)),
            );
        }
        if let Some(surface) = SurfaceTerm::of(data, first, grid) {
            builder = surface.averaged()?.declare(builder);
        }
        let destination = data.host.destination().unwrap_or_default();
        let mut writer = destination.create(builder, "the EOFs")?;
        for (step, &time) in records.values().iter().enumerate() {
            writer.append(
                time,
                &self
                    .components
                    .iter()
                    .map(|(_, values)| values.row(step).into_dyn())
                    .collect::<Vec<_>>(),
            )?;
        }
        Results::of(writer, &destination)
    }
}

/// The columns of each of `count` variables.
pub(crate) fn by_variable(maps: &Array2<f64>, count: usize) -> Vec<ArrayView2<'_, f64>> {
    maps.axis_chunks_iter(Axis(1), maps.ncols() / count).collect()
}
