//! The keys that the cases of the channel share, and the model that they give.

use eady_dynamics::channel::{Channel, ChannelBuilder, Equations, Lid};
use eady_grid::Grid;

use crate::error::Result;
use crate::settings::Kind::{Any, Count, NotNegative, Positive};
use crate::settings::{Key, Settings};
use crate::simulation::case::Case;
pub use crate::simulation::keys::{TIME_STEP, days, output_hours, restart_days};

pub const fn equations(words: &'static [&'static str]) -> Key {
    Key::choice(
        "equations",
        words,
        "Equations to integrate: \"qg\" (quasi-geostrophic), \"sg\" (semi-geostrophic) or \
         \"pe\" (primitive). With \"all\", the three are run and compared.",
    )
}

pub const fn columns(default: f64) -> Key {
    Key::number(
        "nx",
        default,
        Count(8, 4096),
        "Number of grid points along x, the periodic direction.",
    )
}

pub const fn rows(default: f64) -> Key {
    Key::number("ny", default, Count(5, 4096), "Number of grid points along y, from wall to wall.")
}

pub const fn levels(default: f64) -> Key {
    Key::number(
        "levels",
        default,
        Count(3, 300),
        "Number of layers between the ground and the lid. All are equally thick.",
    )
}

pub const fn length(default: f64) -> Key {
    Key::number("length_km", default, Positive, "West-east length of the periodic channel, in km.")
}

pub const fn width(default: f64) -> Key {
    Key::number("width_km", default, Positive, "North-south width of the channel, in km.")
}

pub const fn beta(default: f64) -> Key {
    Key::number(
        "beta",
        default,
        Any,
        "Northward gradient of the Coriolis parameter, in 1/(m s). With 0, the domain is an \
         f-plane.",
    )
}

pub const fn diffusion(default: f64) -> Key {
    Key::number(
        "diffusion_hours",
        default,
        NotNegative,
        "E-folding time of the del-4 hyperdiffusion for a wave three grid steps long, in hours. \
         With 0, there is no hyperdiffusion.",
    )
}

pub const fn regularization(default: f64) -> Key {
    Key::number(
        "regularization",
        default,
        NotNegative,
        "Margin, below 1, by which the semi-geostrophic equations are regularized where they \
         lose ellipticity. With 0, the run stops with an error when that happens. The other \
         equations ignore this setting.",
    )
}

pub const DEPTH: Key =
    Key::number("depth_km", 10.0, Positive, "Height of the lid above the ground, in km.");
pub const CORIOLIS: Key =
    Key::number("coriolis", 1e-4, Any, "Coriolis parameter f in the middle of the domain, in 1/s.");
pub const FREQUENCY: Key = Key::number(
    "buoyancy_frequency",
    0.01,
    Positive,
    "Buoyancy (Brunt-Vaisala) frequency N of the basic state, in 1/s.",
);
pub const LID: Key = Key::choice(
    "lid",
    &["rigid", "free"],
    "Upper boundary of the primitive equations: a \"rigid\" lid, or a \"free\" surface, which \
     carries an external gravity wave. QG and SG always have a rigid lid.",
);

/// `T₀`, in K.
pub const TEMPERATURE: f64 = 288.0;
/// `ρ₀`, in kg m⁻³.
pub const DENSITY: f64 = 1.2;

/// Declares the variants of a case that has the key [`equations`].
pub const fn in_three_equations(case: Case) -> Case {
    case.with_variants("equations", &["qg", "sg", "pe"]).with_remedies(&["regularization"])
}

pub fn metres(settings: &Settings, name: &str) -> f64 {
    1e3 * settings.number(name)
}

/// The approximation, with its abbreviation.
pub fn chosen_equations(settings: &Settings) -> (Equations, &'static str) {
    let is = |word| settings.is("equations", word);
    match (is("qg"), is("sg")) {
        (true, _) => (Equations::QuasiGeostrophic, "QG"),
        (_, true) => (Equations::SemiGeostrophic, "SG"),
        _ => (Equations::Primitive, "PE"),
    }
}

/// The grid for a flow that does not vary along `y`. It has four rows, so that diagnostics can take derivatives.
pub fn slice(settings: &Settings, length: f64) -> Result<Grid> {
    Ok(Grid::periodic([settings.number("nx") as usize, 4], [length; 2])?
        .with_f_plane(settings.number("coriolis"))?)
}

pub fn walled(settings: &Settings, f0: f64) -> Result<Grid> {
    let counts = ["nx", "ny"].map(|name| settings.number(name) as usize);
    let size = ["length_km", "width_km"].map(|name| metres(settings, name));
    Ok(Grid::channel(counts, size)?.with_beta_plane(f0, settings.number("beta"))?)
}

pub fn builder<'a>(settings: &Settings, grid: &Grid) -> ChannelBuilder<'a> {
    let (equations, _) = chosen_equations(settings);
    let levels = settings.number("levels");
    let frequency = settings.number("buoyancy_frequency");
    let layers = vec![metres(settings, "depth_km") / levels; levels as usize];
    let mut builder = Channel::builder(grid, equations)
        .with_density(|_| DENSITY)
        .with_reference_temperature(TEMPERATURE)
        .with_layers(&layers)
        .with_buoyancy_frequency(move |_| frequency);
    if settings.number("diffusion_hours") > 0.0 {
        builder = builder.with_grid_scale_damping(3600.0 * settings.number("diffusion_hours"));
    }
    match equations {
        Equations::Primitive if settings.is("lid", "free") => builder.with_lid(Lid::Free),
        Equations::SemiGeostrophic if settings.number("regularization") > 0.0 => {
            builder.with_regularization(settings.number("regularization"))
        }
        _ => builder,
    }
}
