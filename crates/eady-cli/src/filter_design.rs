//! The options that choose a filter in time.

use anyhow::{Result, bail, ensure};
use clap::ValueEnum;
use eady_stats::{Band, Filter};

#[derive(clap::Args, Clone, Copy)]
pub struct Design {
    /// The periods to keep, in d or h, such as 2.5d:6d, :8d (high pass) or 10d: (low pass)
    #[arg(long, value_name = "SHORT:LONG", value_parser = parse_band)]
    band: Option<[Option<f64>; 2]>,
    /// lanczos: the odd number of weights [default: those within 2.5 of the longest period, or more for a narrow band]
    #[arg(long, value_name = "N")]
    weights: Option<usize>,
    /// butterworth: the order of the prototype [default: 4]
    #[arg(long, value_name = "N")]
    order: Option<usize>,
}

#[derive(Debug, Clone, Copy, PartialEq, ValueEnum)]
pub enum Method {
    Lanczos,
    Butterworth,
    Murakami,
    Trenberth,
    Blackmon,
}

fn parse_band(text: &str) -> Result<[Option<f64>; 2], String> {
    let days = |text: &str| {
        let (number, unit) =
            text.trim().split_at(text.trim().trim_end_matches(char::is_alphabetic).len());
        let conversion = eady_netcdf::Conversion::between(unit, "day").ok();
        let period = conversion
            .zip(number.trim().parse().ok())
            .map(|(conversion, number)| conversion.apply(number));
        if text.trim().is_empty() {
            Ok(None)
        } else {
            period.map(Some).ok_or(format!("{text:?} is not a period such as 6d or 36h"))
        }
    };
    let (short, long) =
        text.split_once(':').ok_or("expected two periods with a colon between them")?;
    Ok([days(short)?, days(long)?])
}

impl Design {
    pub fn is_given(&self) -> bool {
        self.band.is_some() || self.weights.is_some() || self.order.is_some()
    }

    /// With the band of storm tracks if none was given and the method has none of its own.
    pub fn or_synoptic(&self, method: Method) -> Self {
        let has_own = matches!(method, Method::Trenberth | Method::Blackmon);
        Self { band: self.band.or((!has_own).then_some([Some(2.5), Some(6.0)])), ..*self }
    }

    /// Such as `2.5 to 6 days`.
    pub fn describe(&self, method: Method) -> String {
        match self.band.unwrap_or_default() {
            [Some(short), Some(long)] => format!("{short} to {long} days"),
            [Some(short), None] => format!("over {short} days"),
            [None, Some(long)] => format!("under {long} days"),
            [None, None] => format!("{method:?}'s filter"),
        }
    }

    pub fn filter(&self, method: Method, interval: f64) -> Result<Filter> {
        ensure!(
            self.weights.is_none() || method == Method::Lanczos,
            "--weights applies only to lanczos"
        );
        ensure!(
            self.order.is_none() || method == Method::Butterworth,
            "--order applies only to butterworth"
        );
        if matches!(method, Method::Trenberth | Method::Blackmon) {
            ensure!(self.band.is_none(), "this filter has its own band, so --band does not apply");
            return Ok(if method == Method::Trenberth {
                Filter::trenberth()
            } else {
                Filter::blackmon()
            });
        }
        let band = match self.band.unwrap_or_default() {
            [Some(short), Some(long)] => Band::between(short, long)?,
            [Some(short), None] => Band::longer_than(short)?,
            [None, Some(long)] => Band::shorter_than(long)?,
            [None, None] => bail!("this filter needs a --band, such as 2.5d:6d"),
        };
        let weights = self.weights.unwrap_or(band.usual_weights(interval));
        let filter = match method {
            Method::Lanczos => Filter::lanczos(band, interval, weights)?,
            Method::Butterworth => Filter::butterworth(band, interval, self.order.unwrap_or(4))?,
            _ => Filter::murakami(band, interval)?,
        };
        for bound in self.band.into_iter().flatten().flatten() {
            let response = filter.response(bound);
            ensure!(
                (response - 0.5).abs() < 0.15,
                "{weights} weights are too few: they pass {response:.2} at {bound} days, not a half"
            );
        }
        Ok(filter)
    }

    pub fn is_low_pass(&self) -> bool {
        matches!(self.band, Some([Some(_), None]))
    }
}
