//! Whether the equation of a diagnostic holds on the levels and the horizontal axes of its inputs.

use eady_cf::{LevelType, Role, Variable};

use super::declaration::{Declaration, Holds, Horizontal};
use super::fields::Input;
use crate::data::Data;
use crate::error::{Result, bail, ensure};

/// The levels that a diagnostic needs with these inputs. Potential temperature follows from temperature only at a known pressure.
pub(super) fn holds_with(declaration: &Declaration, inputs: &[Input]) -> Holds {
    let converts = inputs.iter().any(|(role, _)| *role == Some(Role::Temperature))
        && declaration.inputs.iter().any(|roles| roles.contains(&Role::PotentialTemperature));
    if converts { Holds::ISOBARIC } else { declaration.holds }
}

pub(super) fn check_levels(holds: Holds, variable: &Variable, data: &Data<'_>) -> Result<()> {
    let name = variable.name();
    let kind = variable.level_type();
    let valid = match (holds, kind) {
        (
            Holds::AlongAnyLevels,
            Some(kind @ (LevelType::Sigma | LevelType::Hybrid | LevelType::HybridHeight)),
        ) => {
            data.note(&format!("derivatives are taken along the {kind} levels, which slope over mountains; --pressure gives isobaric ones"));
            return Ok(());
        }
        (Holds::Anywhere | Holds::AlongAnyLevels, _) | (Holds::OnOrWithout(_), None) => {
            return Ok(());
        }
        (Holds::On(valid) | Holds::OnOrWithout(valid), _) => valid,
    };
    let names = valid.iter().map(LevelType::to_string).collect::<Vec<_>>().join(" or ");
    let count = variable.grid()?.levels().map_or(0, |levels| levels.len());
    match kind {
        Some(kind) if valid.contains(&kind) => Ok(()),
        None => bail!(Unsuitable, "it needs {names} levels, but {name} has no levels"),
        Some(LevelType::Unknown) if matches!(holds, Holds::OnOrWithout(_)) && count == 1 => {
            data.note(&format!(
                "the level of {name} is not identified, and is taken to be one of {names}"
            ));
            Ok(())
        }
        Some(LevelType::Height) if data.find(Role::Temperature).is_ok_and(|t| t.name() == name) => {
            bail!(
                Unsuitable,
                "{name} lies on height levels, where it needs the potential temperature, or a field of pressure and --pressure"
            )
        }
        Some(kind) => {
            let or_units = if kind == LevelType::Unknown {
                ", or if they are pressures state their --units"
            } else {
                ""
            };
            bail!(
                Unsuitable,
                "it holds on {names} levels, but {name} lies on {kind} levels; interpolate with --pressure, as in --pressure 850,500{or_units}"
            )
        }
    }
}

/// Whether the variable is a zonal mean that must be spread round the globe.
pub(super) fn check_axes(
    declaration: &Declaration,
    variable: &Variable,
    data: &Data<'_>,
) -> Result<bool> {
    let name = variable.name();
    ensure!(
        declaration.horizontal == Horizontal::Columns || variable.has_latitude(),
        Unsuitable,
        "it needs the latitude, but {name} has none"
    );
    let is_spread = declaration.horizontal == Horizontal::Latitude && variable.is_zonal_mean();
    if is_spread {
        data.note(&format!(
            "{name} is taken as a zonal mean, which is the same at every longitude"
        ));
    }
    Ok(is_spread)
}
