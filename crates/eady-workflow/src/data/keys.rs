//! The settings that every analysis takes: what is in the data, and which part of them to use.

use crate::settings::{Key, Kind};

const DATA: &str = "Data";
const SELECTION: &str = "Selection";

pub(crate) const KEYS: [Key; 10] = [
    Key::optional(
        "map",
        Kind::Phrases(|text| assignments(text).map(drop)),
        "Name the variable that plays a role, if it is not recognized automatically, as in \
         u=uwnd,v=vwnd. The roles are u, v, T, theta, z, omega, heating, q, ps, slp, sigma-dot, \
         friction-x, friction-y, w, p, phi, pv, orography, buoyancy and altitude.",
    )
    .shown_as("ROLE=VARIABLE")
    .under(DATA),
    Key::optional(
        "units",
        Kind::Phrases(|text| assignments(text).map(drop)),
        "State the units of a variable, a coordinate or a role, if they are missing or wrong in \
         the file, as in u=m/s,v=m/s.",
    )
    .shown_as("NAME=UNITS")
    .under(DATA),
    Key::optional(
        "wind_axes",
        Kind::Choice(&["grid", "earth"]),
        "State whether the wind components on a projected grid point along the axes of the grid \
         (grid) or east and north (earth). By default their standard_name decides, and without \
         one they are taken along the grid.",
    )
    .under(DATA),
    Key::optional(
        "level",
        Kind::Numbers,
        "Select these levels, given in hPa and separated by commas. Other kinds of level are \
         given in their own unit: m, sigma, K or PVU.",
    )
    .shown_as("HPA")
    .under(SELECTION),
    Key::optional(
        "time",
        Kind::Phrase(|_| Ok(())),
        "Select times by an index, by a date such as 2022-01-05T06, or by a range FROM..TO that \
         includes both ends. Indices count from 0, and negative ones count from the end.",
    )
    .shown_as("INDEX|DATE|FROM..TO")
    .under(SELECTION),
    Key::optional(
        "years",
        Kind::Phrases(|text| years(text).map(drop)),
        "Select the calendar years from FIRST to LAST. Several years or ranges may be separated \
         by commas.",
    )
    .shown_as("FIRST:LAST")
    .under(SELECTION),
    Key::optional(
        "season",
        Kind::Phrase(|text| season(text).map(drop)),
        "Select a season in every year by the initials of its months, such as DJF or JJAS.",
    )
    .shown_as("INITIALS")
    .under(SELECTION),
    Key::optional("lat", Kind::Pair, "Select the latitudes from S to N, in degrees north.")
        .shown_as("S:N")
        .under(SELECTION),
    Key::optional(
        "lon",
        Kind::Pair,
        "Select the longitudes eastwards from W to E, in degrees east.",
    )
    .shown_as("W:E")
    .under(SELECTION),
    Key::optional(
        "index",
        Kind::Phrases(|text| assignments(text).map(drop)),
        "Select one entry of an extra dimension by its index from 0, as in member=3.",
    )
    .shown_as("DIMENSION=INDEX")
    .under(SELECTION),
];

/// The pairs of `u=m/s,v=m/s`. A comma starts a new pair only before an equals sign, since units may hold commas.
pub(crate) fn assignments(text: &str) -> Result<Vec<(String, String)>, String> {
    let mut pairs: Vec<(String, String)> = Vec::new();
    for part in text.split(',') {
        match (part.split_once('='), pairs.last_mut()) {
            (Some((name, value)), _) => {
                pairs.push((name.trim().to_owned(), value.trim().to_owned()))
            }
            (None, Some((_, value))) => *value += &format!(",{}", part.trim_end()),
            (None, None) => {
                return Err("a name and a value with an equals sign between them".to_owned());
            }
        }
    }
    Ok(pairs)
}

/// The first and the last year of each range.
pub(crate) fn years(text: &str) -> Result<Vec<[i32; 2]>, String> {
    let range = |text: &str| {
        let (first, last) = text.split_once(':').unwrap_or((text, text));
        Some([first.trim().parse().ok()?, last.trim().parse().ok()?])
            .filter(|[first, last]| first <= last)
    };
    let ranges = text.split(',').map(range).collect::<Option<_>>();
    ranges.ok_or_else(|| "a year, or two in order with a colon between them".to_owned())
}

/// Whether each month is in the season.
pub(crate) fn season(text: &str) -> Result<[bool; 12], String> {
    const TWO_YEARS: &str = "JFMAMJJASONDJFMAMJJASOND";
    let initials = text.trim().to_uppercase();
    let starts: Vec<usize> =
        (0..12).filter(|&month| TWO_YEARS[month..].starts_with(&initials)).collect();
    match starts[..] {
        [start] if initials.len() <= 12 => {
            Ok(std::array::from_fn(|month| (month + 12 - start) % 12 < initials.len()))
        }
        _ => Err("the initials of one run of months, such as DJF".to_owned()),
    }
}
