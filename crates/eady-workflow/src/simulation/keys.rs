//! The keys that say when a run steps, writes and ends.
//!
//! Every case has [`days`], [`output_hours`] and [`TIME_STEP`]. A case without [`restart_days`] has a restart
//! every day.

use crate::settings::Key;
use crate::settings::Kind::{Count, NotNegative, Positive};

/// Returns the key `days`, the total length of the run in days.
pub const fn days(default: f64) -> Key {
    Key::number(
        "days",
        default,
        Positive,
        "Total length of the run, in days. For a resumed run this includes the days already done.",
    )
}

/// Returns the key `output_hours`, the interval between records of the history in hours.
pub const fn output_hours(default: f64) -> Key {
    Key::number(
        "output_hours",
        default,
        Positive,
        "Interval between records of the history, in hours.",
    )
}

/// Returns the key `restart_days`, the interval between restarts in whole days.
pub const fn restart_days(default: f64) -> Key {
    Key::number(
        "restart_days",
        default,
        Count(1, 1_000_000),
        "Interval between restart files, in whole days. A stopped run can resume from the last \
         one.",
    )
}

/// The key `time_step_seconds` sets the time step. Its default, 0, chooses a stable step.
#[doc(alias = "dt")]
pub const TIME_STEP: Key = Key::number(
    "time_step_seconds",
    0.0,
    NotNegative,
    "Time step, in s. It must divide both 12 hours and output_hours. With 0, a stable step is \
     chosen.",
);

pub(crate) const REQUIRED: [&str; 3] = ["days", "output_hours", "time_step_seconds"];
/// The keys that may change while a run goes on, or when it is resumed.
pub(crate) const CHANGEABLE: [&str; 3] = ["days", "restart_days", "time_step_seconds"];
