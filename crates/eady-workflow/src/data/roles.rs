//! The short names of the roles, and what to do when a role cannot be filled.

use eady_cf::{CfError, Role};

use crate::error::WorkflowError;

/// The short name of each role.
pub(crate) const ROLES: [(&str, Role); 20] = [
    ("u", Role::EastwardWind),
    ("v", Role::NorthwardWind),
    ("T", Role::Temperature),
    ("theta", Role::PotentialTemperature),
    ("z", Role::Height),
    ("omega", Role::Omega),
    ("heating", Role::Heating),
    ("q", Role::SpecificHumidity),
    ("ps", Role::SurfacePressure),
    ("slp", Role::SeaLevelPressure),
    ("sigma-dot", Role::SigmaVelocity),
    ("friction-x", Role::EastwardFriction),
    ("friction-y", Role::NorthwardFriction),
    ("w", Role::UpwardWind),
    ("p", Role::Pressure),
    ("phi", Role::KinematicPressure),
    ("pv", Role::PotentialVorticity),
    ("orography", Role::Orography),
    ("buoyancy", Role::Buoyancy),
    ("altitude", Role::Altitude),
];

/// The name by which the setting `map` knows a role.
pub fn short_name(role: Role) -> &'static str {
    ROLES.iter().find(|(_, other)| *other == role).map_or("ROLE", |(short, _)| short)
}

pub(crate) fn role_named(name: &str) -> Option<Role> {
    ROLES.iter().find(|(short, _)| short.eq_ignore_ascii_case(name)).map(|(_, role)| *role)
}

/// The error, with the setting that mends it.
pub(crate) fn with_remedy(error: WorkflowError) -> WorkflowError {
    match remedy(&error) {
        Some(remedy) => error.with_advice(remedy),
        None => error,
    }
}

fn remedy(error: &WorkflowError) -> Option<String> {
    let cause = match error {
        WorkflowError::During { cause, .. } => return remedy(cause),
        WorkflowError::Data(cause) => cause,
        _ => return None,
    };
    Some(match cause {
        CfError::NoCandidate { role, ruled_out, .. } => {
            let misstated = ruled_out.iter().find(|(_, reason)| reason.contains("units"));
            let units = misstated
                .map(|(name, _)| format!(", or correct the units with --units {name}=UNITS"));
            format!(
                "name it with --map {}=VARIABLE{}",
                short_name(*role),
                units.unwrap_or_default()
            )
        }
        CfError::Ambiguous { role, .. } => {
            format!("name it with --map {}=VARIABLE", short_name(*role))
        }
        CfError::Units { variable, .. } => format!("state them with --units {variable}=UNITS"),
        CfError::Variable { reason, .. } if reason.ends_with("chosen by its index") => {
            "give --index DIMENSION=INDEX".to_owned()
        }
        _ => return None,
    })
}
