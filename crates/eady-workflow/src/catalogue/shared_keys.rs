//! The settings that the planning of a diagnostic heeds, and not just its function.

use crate::settings::{Key, Kind, Settings};
use crate::statistics::filter_design::METHODS;

pub(crate) const METHOD: &str = "Method";
const SURFACES: &str = "Surfaces";

/// Those that every diagnostic takes.
pub(super) const COMMON: [Key; 7] = [
    Key::optional(
        "method",
        Kind::Choice(&["centred", "fourth-order", "spectral"]),
        "Method for horizontal derivatives. The spectral method uses spherical harmonics on the \
         globe and Fourier series on a periodic plane. The default is centred second-order \
         differences, with two exceptions. The streamfunction, the velocity potential and their \
         winds are spectral on a global grid. Jet axes on a coarse grid are found by \
         fourth-order differences on a refined grid.",
    )
    .under(METHOD),
    Key::optional(
        "truncation",
        Kind::Count(0, u32::MAX),
        "Triangular truncation of the spherical harmonics. Giving it also selects the spectral \
         method for the streamfunction, the velocity potential and their winds. The default is \
         the highest truncation that the grid resolves.",
    )
    .shown_as("T")
    .under(METHOD),
    Key::optional(
        "layer",
        Kind::Pair,
        "Bottom and top of a layer, in hPa. For thickness and thermal-wind the default is \
         1000:500. Other diagnostics of whole columns use only the levels within the layer, and \
         by default all levels.",
    )
    .shown_as("HPA:HPA")
    .under(METHOD),
    Key::optional(
        "theta",
        Kind::Numbers,
        "Interpolate the inputs to these isentropes first, given in K. For the diagnostic \
         isentropic the default is 300,315,330,350.",
    )
    .shown_as("K[,K...]")
    .under(SURFACES)
    .excluding(&["pv", "pressure", "level"]),
    Key::optional(
        "pv",
        Kind::Numbers,
        "Interpolate the inputs to these surfaces of potential vorticity first, given in PVU \
         and positive in both hemispheres. For pv-surface, pelly-hoskins and wave-breaking the \
         default is 2.",
    )
    .shown_as("PVU[,PVU...]")
    .under(SURFACES)
    .excluding(&["pressure", "level"]),
    Key::optional(
        "pressure",
        Kind::Numbers,
        "Interpolate the inputs from hybrid, sigma or other levels to these pressures first, \
         given in hPa. For the diagnostic isobaric the default is 850,700,500,300,200.",
    )
    .shown_as("HPA[,HPA...]")
    .under(SURFACES)
    .excluding(&["level"]),
    Key::optional(
        "fold",
        Kind::Choice(&["highest", "lowest", "missing"]),
        "Crossing to use where a column meets an isentrope or a surface of potential vorticity \
         more than once. With missing, such a column has no value. The default is highest.",
    )
    .under(SURFACES),
];

pub(super) const VAR: Key = Key::optional(
    "var",
    Kind::Text,
    "Variable to use in place of the diagnostic's last input, such as the temperature in \
     advection. For isentropic, pv-surface and isobaric, it is one more variable to interpolate \
     and write.",
)
.shown_as("V")
.under(METHOD);

pub(crate) const HEATING: Key = Key::flag(
    "heating",
    "Include the diabatic heating, which is read from the variable with the role heating.",
)
.under(METHOD);

pub(crate) const OROGRAPHY: Key = Key::optional(
    "orography",
    Kind::Text,
    "File that holds the orography on the same grid, as a height or a geopotential. FILE:V \
     names its variable. The name of a variable in the input files is accepted too.",
)
.shown_as("FILE[:V]")
.under(METHOD);

pub(super) const FILTER: Key = Key::optional(
    "filter",
    Kind::Choice(METHODS),
    "Time filter that defines the eddies. The default filter is lanczos, and its default band \
     is 2.5d:6d. Only storm-track is always filtered; the others use all departures from the \
     time mean unless a filter option is given.",
)
.under(METHOD);

/// `[bottom, top]` in Pa.
pub(super) fn layer(settings: &Settings) -> Option<[f64; 2]> {
    settings.pair("layer").map(|[a, b]| [100.0 * a.max(b), 100.0 * a.min(b)])
}

/// The same for a diagnostic of one layer, which has a default.
pub(super) fn layer_or_usual(settings: &Settings) -> [f64; 2] {
    layer(settings).unwrap_or([1e5, 5e4])
}
