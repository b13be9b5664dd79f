//! The settings that choose a filter in time.

use eady_cf::Conversion;
use eady_stats::{Band, Filter};

use crate::error::{Result, bail, ensure};
use crate::rounding::rounded;
use crate::settings::{Key, Kind, Settings};

pub(crate) const METHODS: &[&str] =
    &["lanczos", "butterworth", "murakami", "trenberth", "blackmon"];

pub(crate) const KEYS: [Key; 3] = [
    Key::optional(
        "band",
        Kind::Phrase(|text| band(text).map(drop)),
        "Shortest and longest period that the filter passes, in days (d) or hours (h). For \
         example, 2.5d:6d is a band pass, :8d a high pass and 10d: a low pass.",
    )
    .shown_as("SHORT:LONG"),
    Key::optional(
        "weights",
        Kind::Count(0, u32::MAX),
        "Number of weights of the Lanczos filter, which must be odd. By default the weights \
         reach 2.5 times the longest cut-off period to each side, or further for a narrow band.",
    )
    .shown_as("N"),
    Key::optional(
        "order",
        Kind::Count(0, u32::MAX),
        "Order of the low-pass prototype of the Butterworth filter. The default is 4.",
    )
    .shown_as("N"),
];

#[derive(Clone, Copy)]
pub(crate) struct Design {
    method: Method,
    /// The shortest and the longest period that pass, in days.
    band: Option<[Option<f64>; 2]>,
    weights: Option<usize>,
    order: Option<usize>,
}

#[derive(Debug, Clone, Copy, PartialEq)]
enum Method {
    Lanczos,
    Butterworth,
    Murakami,
    Trenberth,
    Blackmon,
}

fn band(text: &str) -> Result<[Option<f64>; 2], String> {
    let days = |text: &str| {
        if text.is_empty() {
            return Some(None);
        }
        let (number, unit) = text.split_at(text.trim_end_matches(char::is_alphabetic).len());
        Some(Some(Conversion::between(unit, "day").ok()?.apply(number.trim().parse().ok()?)))
    };
    let periods = text
        .split_once(':')
        .and_then(|(short, long)| Some([days(short.trim())?, days(long.trim())?]));
    periods.ok_or_else(|| "two periods such as 6d or 36h, with a colon between them".to_owned())
}

impl Design {
    /// The setting that names the method differs from one analysis to another.
    pub fn of(settings: &Settings, method_key: &str) -> Self {
        let count = |key| settings.optional_number(key).map(|count| count as usize);
        let method = match settings.text(method_key) {
            Some("butterworth") => Method::Butterworth,
            Some("murakami") => Method::Murakami,
            Some("trenberth") => Method::Trenberth,
            Some("blackmon") => Method::Blackmon,
            _ => Method::Lanczos,
        };
        let band = settings.text("band").and_then(|text| band(text).ok());
        Self { method, band, weights: count("weights"), order: count("order") }
    }

    /// With the band of storm tracks if none was given and the method has none of its own.
    pub fn or_synoptic(&self) -> Self {
        let has_own = matches!(self.method, Method::Trenberth | Method::Blackmon);
        Self { band: self.band.or((!has_own).then_some([Some(2.5), Some(6.0)])), ..*self }
    }

    /// Such as `2.5 to 6 days`.
    pub fn describe(&self) -> String {
        match self.band.unwrap_or_default().map(|period| period.map(rounded)) {
            [Some(short), Some(long)] => format!("{short} to {long} days"),
            [Some(short), None] => format!("over {short} days"),
            [None, Some(long)] => format!("under {long} days"),
            [None, None] => format!("{:?}'s filter", self.method),
        }
    }

    pub fn filter(&self, interval: f64) -> Result<Filter> {
        let method = self.method;
        ensure!(
            self.weights.is_none() || method == Method::Lanczos,
            Setting,
            "--weights applies only to lanczos"
        );
        ensure!(
            self.order.is_none() || method == Method::Butterworth,
            Setting,
            "--order applies only to butterworth"
        );
        if matches!(method, Method::Trenberth | Method::Blackmon) {
            ensure!(
                self.band.is_none(),
                Setting,
                "this filter has its own band, so --band does not apply"
            );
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
            [None, None] => bail!(Setting, "this filter needs a --band, such as 2.5d:6d"),
        };
        let longest = self.band.into_iter().flatten().flatten().fold(0.0, f64::max);
        ensure!(
            longest > 2.0 * interval,
            Unsuitable,
            "a period of {longest} days needs times that are less than half of that apart, but they are {} days apart",
            rounded(interval)
        );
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
                Setting,
                "{weights} weights are too few: they pass {response:.2} at {bound} days, not a half"
            );
        }
        Ok(filter)
    }

    pub fn is_low_pass(&self) -> bool {
        matches!(self.band, Some([Some(_), None]))
    }
}
