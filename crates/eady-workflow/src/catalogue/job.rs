//! Planning what one diagnostic reads.

use std::cell::OnceCell;

use eady_cf::{LevelType, Role, Variable};
use eady_grid::{Grid, GridError, Levels};

use super::declaration::{Declaration, Filtering, Holds, Scope};
use super::fields::Input;
use super::lift::Lift;
use super::matching::{align, check_named_levels, check_times, common_levels, share_levels};
use super::method::{AnyCalculus, Method};
use super::search::{find, on_usual_levels};
use super::surfaces::lift_of;
use super::terrain::{Terrain, ToHeights};
use super::validity::{check_axes, check_levels, holds_with};
use super::{crop, seam, shared_keys};
use crate::data::{Data, Selection, record};
use crate::error::{Result, ensure};
use crate::rounding::rounded;
use crate::settings::Settings;
use crate::statistics::filter_design::Design;

/// Rows read beyond a region, enough for two nested stencils of fourth order, so that a region's
/// values are those of the whole grid.
const HALO: usize = 8;

pub(crate) struct Job<'a> {
    pub declaration: &'a Declaration,
    pub inputs: Vec<Input>,
    /// The first input before its region was chosen, whose axes the output takes.
    pub whole: Variable,
    /// That of the fields which the diagnostic is given.
    pub grid: Grid,
    /// The region and the levels that the user asked for.
    pub target: Grid,
    /// A diagnostic that takes no derivative can do without it.
    pub calculus: Result<AnyCalculus, GridError>,
    pub lift: Option<Lift>,
    /// How its inputs come to height levels, if they follow the terrain.
    pub to_heights: Option<ToHeights>,
    /// Whether `grid` has edges in `y` where the inputs are periodic.
    pub is_opened: bool,
    pub filter: Option<Design>,
    /// The pressure at which sigma levels end, in Pa, which is taken off the surface pressure.
    pub sigma_top: f64,
    /// The same on all times, if it looks beyond those that were chosen.
    pub on_all_times: Option<Box<Self>>,
    /// Whether it covers only some of the levels that were chosen, and other jobs the rest.
    pub is_band: bool,
    /// Numbers that the diagnostic works out once, and then keeps.
    pub memo: OnceCell<Vec<f64>>,
}

impl<'a> Job<'a> {
    /// `preferred` is the grid of an earlier job of the same analysis, which this one takes if it can.
    pub fn plan(
        declaration: &'a Declaration,
        data: &Data<'_>,
        selection: &Selection,
        preferred: Option<&Grid>,
        terrain: Option<&Terrain>,
    ) -> Result<Self> {
        let lift = lift_of(declaration, data)?;
        let mut inputs = find(declaration, data, lift.as_ref())?;
        check_named_levels(&inputs, data)?;
        choose_times(declaration, &mut inputs, data, selection)?;
        align(&mut inputs, preferred, data)?;
        check_times(&inputs)?;
        let terrain = terrain.filter(|terrain| lift.is_none() && terrain.carries(&inputs[0].1));
        if terrain.is_none() {
            choose_levels(declaration, &mut inputs, lift.as_ref(), data)?;
        }
        let whole = inputs[0].1.clone();
        let is_spread = check_axes(declaration, &whole, data)?;

        let lifted = |grid: &Grid| {
            lift.iter().fold(grid.clone(), |grid, lift| grid.with_levels(lift.levels.clone()))
        };
        let region = selection.region_of(&whole)?;
        let target = match terrain {
            Some(terrain) => region.grid()?.clone().with_levels(terrain.chosen_heights(data)?),
            None => lifted(selection.levels_of(&region)?.grid()?),
        };
        let count = target.levels().map_or(1, Levels::len);
        ensure!(
            declaration.scope != Scope::Sheet || count == 1,
            Unsuitable,
            "it takes one level, but there are {count}; choose one with --level, or one surface such as --pressure 500"
        );
        let has_levels = !matches!(declaration.scope, Scope::Layer | Scope::Sheet | Scope::Block);
        let target = if has_levels { target } else { target.without_levels() };
        let method = Method::of(declaration, data.settings, &target);
        let is_spectral = method == Method::Spectral;
        ensure!(
            !(is_spread && is_spectral),
            Setting,
            "--method spectral needs longitudes, and {} is a zonal mean",
            whole.name()
        );
        for (_, variable) in &mut inputs {
            *variable = match declaration.scope {
                Scope::Region if is_spectral && declaration.prefers_harmonics => continue,
                Scope::Domain | Scope::Region | Scope::Sheet | Scope::Block => {
                    selection.region_of(variable)?
                }
                Scope::Surface => continue,
                _ if is_spectral => continue,
                _ => with_halo(variable, &target)?,
            };
            if is_spread {
                *variable = variable.around_the_globe()?;
            }
        }
        let truncation = data.settings.optional_number("truncation").map(|degree| degree as usize);
        let filter = filter_of(declaration, data.settings);
        // Files that share only the chosen times have no others to offer.
        let all_times =
            selection.without_time().filter(|_| declaration.looks_around || filter.is_some());
        let on_all_times =
            all_times.and_then(|all| Self::plan(declaration, data, &all, preferred, terrain).ok());
        let to_heights = terrain
            .map(|terrain| terrain.plan(declaration.scope, &whole, &inputs[0].1, data))
            .transpose()?;
        let opened = seam::opened(declaration, inputs[0].1.grid()?, is_spectral, data)?;
        let own_grid = opened.as_ref().unwrap_or(inputs[0].1.grid()?);
        let grid = match &to_heights {
            Some(to_heights) => own_grid.clone().with_levels(to_heights.heights.clone()),
            None => lifted(own_grid),
        };
        Ok(Self {
            declaration,
            whole,
            grid,
            target,
            calculus: AnyCalculus::new(own_grid, method, truncation),
            filter,
            sigma_top: if lift.is_none() { sigma_top(declaration, &inputs)? } else { 0.0 },
            on_all_times: on_all_times.map(Box::new),
            is_band: false,
            memo: OnceCell::new(),
            inputs,
            lift,
            to_heights,
            is_opened: opened.is_some(),
        })
    }

    pub fn calculus(&self) -> Result<&AnyCalculus> {
        Ok(self.calculus.as_ref().map_err(Clone::clone)?)
    }

    /// The first input, and its role if it was read for one.
    pub fn first_input(&self) -> (Option<Role>, &Variable) {
        (self.inputs[0].0, &self.inputs[0].1)
    }

    pub fn record_use(&self, data: &Data<'_>) {
        let [bottom, top] = shared_keys::layer_or_usual(data.settings);
        for (role, variable) in &self.inputs {
            let levels = variable.grid().ok().and_then(|grid| grid.pressure_levels("").ok());
            let levels = levels
                .filter(|_| self.declaration.scope == Scope::Layer)
                .map_or(&[][..], Levels::values);
            let within: Vec<f64> =
                levels.iter().copied().filter(|level| (top..=bottom).contains(level)).collect();
            let is_enclosed = [bottom, top].iter().all(|edge| within.contains(edge));
            let layer = is_enclosed.then(|| variable.select_levels(&within).ok()).flatten();
            data.record_use(*role, layer.as_ref().unwrap_or(variable));
        }
    }
}

/// The filter of the diagnostic's eddies, if they have one.
fn filter_of(declaration: &Declaration, settings: &Settings) -> Option<Design> {
    let is_asked = ["filter", "band", "weights", "order"].iter().any(|key| settings.is_given(key));
    (declaration.filtering? == Filtering::Always || is_asked)
        .then(|| Design::of(settings, "filter").or_synoptic())
}

fn choose_times(
    declaration: &Declaration,
    inputs: &mut [Input],
    data: &Data<'_>,
    selection: &Selection,
) -> Result<()> {
    let prepared = |(_, variable): &Input| data.prepared(variable, selection);
    let mut variables = inputs.iter().map(prepared).collect::<Result<Vec<_>>>()?;
    if declaration.is_over_time || shared_keys::is_composite(data.settings) {
        variables = variables.iter().map(record::in_order).collect::<Result<_>>()?;
        // A rank cannot start again on its own, so ranks look for empty times beforehand.
        if data.has_empty_times || data.team().count() > 1 {
            let searched = |variable: &Variable| match declaration.scope.is_vertical() {
                true => Ok(variable.clone()),
                false => selection.levels_of(variable),
            };
            let searched = variables.iter().map(searched).collect::<Result<Vec<_>>>()?;
            variables = record::without_empty_times(data, &searched, data.team())?;
        }
        record::note_evening(data, variables[0].records()?);
    }
    inputs.iter_mut().zip(variables).for_each(|((_, own), variable)| *own = variable);
    Ok(())
}

fn choose_levels(
    declaration: &Declaration,
    inputs: &mut Vec<Input>,
    lift: Option<&Lift>,
    data: &Data<'_>,
) -> Result<()> {
    let selection = &data.selection;
    let given_layer = shared_keys::layer(data.settings);
    let holds = holds_with(declaration, inputs);
    // A level that only a name gives, as in T850, becomes an axis where one is needed.
    let needs_axis = matches!(holds, Holds::On(_))
        || inputs.iter().any(|(_, variable)| variable.level_type().is_some());
    for (role, variable) in inputs.iter_mut() {
        if *role == Some(Role::SurfacePressure) {
            continue;
        }
        if needs_axis {
            *variable = variable.at_named_level();
        }
        if lift.is_none() {
            check_levels(holds, variable, data)?;
        }
        if !declaration.scope.is_vertical() || declaration.scope == Scope::Block {
            *variable = selection.levels_of(variable)?;
        }
        if lift.is_none() && selection.level.is_empty() && given_layer.is_none() {
            *variable = on_usual_levels(declaration, variable, data)?;
        }
    }
    let layer = given_layer.filter(|_| match lift {
        Some(_) => declaration.scope != Scope::Layer,
        None => matches!(declaration.scope, Scope::Column | Scope::Domain | Scope::Block),
    });

    let is_apart = |(role, _): &mut Input| {
        *role == Some(Role::SurfacePressure)
            || role.is_some() && *role == declaration.shallow_input && lift.is_none()
    };
    let apart: Vec<Input> = inputs.extract_if(.., is_apart).collect();
    share_levels(inputs, layer, data)?;
    for (role, variable) in apart {
        let shared = common_levels(&[inputs[0].1.grid()?, variable.grid()?]).ok().flatten();
        match shared.filter(|levels| levels.len() > 2) {
            _ if role == Some(Role::SurfacePressure) => inputs.push((role, variable)),
            Some(levels) => inputs.push((role, variable.select_levels(levels.values())?)),
            None => data.note(&format!(
                "{} has fewer than three of the levels, and is not used",
                variable.name()
            )),
        }
    }
    Ok(())
}

/// The mass between sigma levels is `(p_s − p_top) dσ/g`.
fn sigma_top(declaration: &Declaration, inputs: &[Input]) -> Result<f64> {
    let has = |wanted| inputs.iter().any(|(role, _)| *role == Some(wanted));
    let first = &inputs[0].1;
    if !has(Role::SurfacePressure) || first.level_type() != Some(LevelType::Sigma) {
        return Ok(0.0);
    }
    let top = first
        .hybrid_coefficients()?
        .into_iter()
        .find(|[_, b]| *b < 1.0)
        .map_or(0.0, |[a, b]| a / (1.0 - b));
    // The pressure force R T ∇ln p_s is that of levels that reach to p = 0.
    ensure!(
        top == 0.0 || !declaration.inputs.iter().any(|roles| roles.contains(&Role::Height)),
        Unsuitable,
        "it holds on sigma levels that end at 0 hPa, but these end at {} hPa; interpolate with --pressure",
        rounded(top / 100.0)
    );
    Ok(top)
}

fn with_halo(variable: &Variable, region: &Grid) -> Result<Variable> {
    let Some((all, chosen)) =
        variable.grid()?.latitudes().zip(region.latitudes()).filter(|_| variable.has_latitude())
    else {
        return Ok(variable.clone());
    };
    let first = crop::nearest(all, chosen[0]);
    let [from, to] =
        [first.saturating_sub(HALO), (first + chosen.len() - 1 + HALO).min(all.len() - 1)];
    Ok(variable.select_latitudes(all[from], all[to])?)
}
