//! Taking inputs from levels that follow the terrain to levels of constant height.

use eady_cf::{LevelType, Role, Variable};
use eady_diagnostics::anelastic::interpolate_to_heights;
use eady_grid::Levels;
use ndarray::{ArrayView2, Axis};

use super::declaration::Scope;
use super::fields::{Fields, Layer, Volume};
use super::{crop, ground};
use crate::data::Data;
use crate::error::{Context, Result, ensure, fault};

/// Differences of height, in m, that rounding or a user's typing may cause.
const TOLERANCE: f64 = 1.0;

/// Levels that have no pressure, and a variable with the altitude of their points.
pub(crate) struct Terrain {
    altitude: Variable,
}

/// The interpolation of one job's inputs.
pub(crate) struct ToHeights {
    pub heights: Levels,
    altitude: Volume,
    ground: Layer,
}

impl Terrain {
    pub(super) fn of(data: &Data<'_>) -> Option<Self> {
        let altitude = data.corrected(data.find(Role::Altitude).ok()?).at_one_point();
        matches!(altitude.level_type()?, LevelType::Unknown | LevelType::HybridHeight)
            .then_some(Self { altitude })
    }

    /// Whether a variable lies on these levels.
    pub(super) fn carries(&self, variable: &Variable) -> bool {
        let variable = variable.at_one_point();
        let grids = self.altitude.grid().ok().zip(variable.grid().ok());
        grids.is_some_and(|(own, other)| own.levels() == other.levels())
    }

    /// The heights that the setting `level` chooses, or else all.
    pub(super) fn chosen_heights(&self, data: &Data<'_>) -> Result<Levels> {
        let all = self.heights(data)?;
        let wanted = &data.selection.level;
        let are_close = |a: &f64, b: &f64| (a - b).abs() <= TOLERANCE;
        for level in wanted {
            let names: Vec<String> = all.values().iter().map(|z| format!("{z:.0}")).collect();
            ensure!(
                all.values().iter().any(|z| are_close(z, level)),
                Unsuitable,
                "there is no level at {level} m, only at {} m",
                names.join(", ")
            );
        }
        let is_wanted = |z: &f64| wanted.is_empty() || wanted.iter().any(|own| are_close(z, own));
        Ok(Levels::height(&all.values().iter().copied().filter(is_wanted).collect::<Vec<_>>())?)
    }

    /// Each level gives its least altitude, so that columns over the lowest ground keep their values.
    fn heights(&self, data: &Data<'_>) -> Result<Levels> {
        let altitude = fixed_altitude(&self.altitude, data)?;
        let least = |layer: ArrayView2<'_, f64>| layer.fold(f64::NAN, |least, z| z.min(least));
        let heights: Vec<f64> = altitude.values().outer_iter().map(least).collect();
        Levels::height(&heights).with_context(|| self.altitude.name().to_owned())
    }

    /// `whole` is the job's first input, and `part` what is read of it.
    pub(super) fn plan(
        &self,
        scope: Scope,
        whole: &Variable,
        part: &Variable,
        data: &Data<'_>,
    ) -> Result<ToHeights> {
        ensure!(
            !data.settings.is_given("layer"),
            Setting,
            "--layer needs pressure levels, but these follow the terrain"
        );
        let name = self.altitude.name();
        let aligned = self.altitude.on_grid(whole.grid()?).context(name)?;
        let altitude = crop::onto(part.grid()?, &fixed_altitude(&aligned, data)?)?;
        let flat = altitude.grid().clone().without_levels();
        let ground = match ground::of(data, true, &flat)? {
            Some(ground) => ground,
            None => {
                data.note(
                    "without an orography, heights below the lowest point of a column are missing",
                );
                flat.field(
                    altitude.values().fold_axis(Axis(0), f64::NAN, |least, z| z.min(*least)),
                )?
            }
        };
        data.record_use(Some(Role::Altitude), &self.altitude.select_steps(&[0])?);
        data.note(&format!(
            "the levels follow the terrain, so {name} is used to interpolate the inputs to \
             constant heights, those of the levels over the lowest ground; points below the \
             ground are missing, and so are derivatives beside them"
        ));
        let heights = match scope.is_vertical() && scope != Scope::Block {
            true => self.heights(data)?,
            false => self.chosen_heights(data)?,
        };
        Ok(ToHeights { heights, altitude, ground })
    }
}

/// The altitude at its first time, which must also be that at its last.
fn fixed_altitude(variable: &Variable, data: &Data<'_>) -> Result<Volume> {
    let variable = data.selection.entries_of(variable)?;
    let name = variable.name();
    let last = variable.records()?.len().checked_sub(1);
    let last = last.ok_or_else(|| fault!(Unsuitable, "{name} has no time"))?;
    let altitude = variable.read_role(0, Role::Altitude)?;
    let change = variable.read_role(last, Role::Altitude)? - &altitude;
    ensure!(
        !change.values().iter().any(|change| change.abs() > TOLERANCE),
        Unsuitable,
        "{name} changes with time, and only levels that stay in place can be taken to heights"
    );
    Ok(altitude)
}

impl ToHeights {
    /// A field without levels stays as it is.
    pub(super) fn apply(&self, fields: &Fields) -> Result<Fields> {
        let moved = |field: &Volume| match field.grid().levels() {
            Some(_) => interpolate_to_heights(field, &self.altitude, &self.ground, &self.heights),
            None => Ok(field.clone()),
        };
        fields.iter().map(|(role, field)| Ok((role, moved(field)?))).collect()
    }
}
