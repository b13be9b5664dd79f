//! The keys that the spectral cases share.

use crate::error::Result;
use crate::settings::Kind::{Count, NotNegative};
use crate::settings::{Key, Settings};
pub use crate::simulation::keys::{days, output_hours, restart_days};
use crate::simulation::schedule::{DAY, Schedule};

pub const fn spin_up(default: f64) -> Key {
    Key::number(
        "spin_up_days",
        default,
        Count(0, 1_000_000),
        "Length of the spin-up, in days. These first days of the run are left out of the \
         statistics.",
    )
}

pub const fn truncation(default: f64) -> Key {
    Key::number(
        "truncation",
        default,
        Count(5, 1023),
        "Triangular truncation: the highest total wavenumber of the spherical harmonics. For \
         example, 42 gives T42.",
    )
}

pub const fn levels(default: f64) -> Key {
    Key::number(
        "levels",
        default,
        Count(3, 200),
        "Number of sigma layers. All are equally thick in sigma.",
    )
}

pub const fn domain(words: &'static [&'static str]) -> Key {
    Key::choice(
        "domain",
        words,
        "Domain of the model: the whole \"globe\", or one \"hemisphere\" that is mirrored about \
         the equator. A hemisphere takes about half the computing time.",
    )
}

pub const fn diffusion(default: f64) -> Key {
    Key::number(
        "diffusion_hours",
        default,
        NotNegative,
        "E-folding time of the del-8 hyperdiffusion at the highest total wavenumber, in hours. \
         With 0, there is no hyperdiffusion.",
    )
}

pub const TIME_STEP: Key = Key::number(
    "time_step_seconds",
    0.0,
    NotNegative,
    "Time step, in s. It must divide both 12 hours and output_hours. With 0, a step is chosen \
     to suit the truncation.",
);
pub const TIME_FILTER: Key = Key::number(
    "time_filter",
    0.02,
    NotNegative,
    "Coefficient of the Robert-Asselin time filter of the leapfrog scheme. With 0, there is no \
     filter.",
);
pub const SEED: Key = Key::number(
    "seed",
    1.0,
    Count(0, u32::MAX),
    "Seed of the random noise in the initial surface pressure.",
);
pub const PRESSURE_LEVELS: Key = Key::list(
    "output_levels_hpa",
    "Pressure levels to which the history is interpolated, in hPa, such as [850, 500, 300]. \
     With an empty list, the history is on the model's sigma levels.",
);

/// A schedule with a sample every 12 hours. `usual_step` is the longest stable step in s, times the truncation.
pub fn schedule(settings: &Settings, usual_step: f64, record_bytes: f64) -> Result<Schedule> {
    // Below T21 the Coriolis force would set the limit.
    let safe_step = usual_step / settings.number("truncation").max(21.0);
    Schedule::new(settings, safe_step, 0.5 * DAY, record_bytes)
}
