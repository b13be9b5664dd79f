//! A variable at one time, or at each in turn.

use eady_cf::Variable;
use eady_plot::Figure;

use super::map::map;
use super::request::{Request, description};
use super::slice;
use crate::attachment::Attached;
use crate::data::{Data, record};
use crate::error::{Result, ensure};
use crate::figures::animation;
use crate::figures::panel::{Panel, is_map};
use crate::levels::usual_level;
use crate::results::Results;

pub(crate) fn plot(data: &Data<'_>) -> Result<Results> {
    let mut request = Request::new(data.settings, false);
    let chosen = record::chosen(data, request.var)?;
    let panel = match slice::whole(data, &chosen, &request)? {
        Some(panel) => panel,
        None => {
            if data.selection.has_any_time() {
                request.first =
                    steps_with_values(&drawn_levels(&chosen)?)?.next().transpose()?.unwrap_or(0);
            }
            at_step(data, &chosen, &request, request.first)?
        }
    };
    Ok(Results { figure: Some(panel.add_to(Figure::new(1))), ..Results::default() })
}

pub(crate) fn animate(data: &Data<'_>) -> Result<Results> {
    let mut request = Request::new(data.settings, true);
    let chosen = record::chosen(data, request.var)?;
    let levels = drawn_levels(&chosen)?;
    // A filtered record is missing at both ends.
    request.first = steps_with_values(&levels)?.next().transpose()?.unwrap_or(0);
    let last =
        steps_with_values(&levels)?.next_back().transpose()?.unwrap_or(chosen.records()?.len() - 1);
    let steps: Vec<usize> = (request.first..=last).collect();
    let range = animation::range(&levels.select_steps(&steps)?)?;
    let frame = |index: usize| {
        let panel = at_step(data, &chosen, &request, steps[index])?.with_range(range)?;
        Ok(panel.add_to(Figure::new(1)).with_description(&data.used()))
    };
    let mut file = Attached::create(data.host, "animation.gif")?;
    let progress = |done, total| data.host.progress("frames", done, total);
    animation::write(&mut file, steps.len(), frame, progress)?;
    Ok(Results { attachments: file.finish()?.into_iter().collect(), ..Results::default() })
}

/// The steps at which a variable is not missing everywhere. Each is read when it is asked for.
fn steps_with_values(
    variable: &Variable,
) -> Result<impl DoubleEndedIterator<Item = Result<usize>>> {
    let look = |step| Result::<_>::Ok((!record::is_empty(&variable.read(step)?)).then_some(step));
    Ok((0..variable.records()?.len()).filter_map(move |step| look(step).transpose()))
}

/// A map shows one level, and a section all.
fn drawn_levels(variable: &Variable) -> Result<Variable> {
    let grid = variable.grid()?;
    let level =
        grid.levels().filter(|_| is_map(grid)).map(|levels| levels.values()[usual_level(grid)]);
    Ok(level.map_or_else(|| Ok(variable.clone()), |level| variable.select_levels(&[level]))?)
}

fn at_step(
    data: &Data<'_>,
    variable: &Variable,
    request: &Request<'_>,
    step: usize,
) -> Result<Panel> {
    if is_map(variable.grid()?) {
        return Ok(Panel::Map(Box::new(map(data, request, step)?)));
    }
    ensure!(
        request.arrows.is_none() && request.polar.is_none(),
        Setting,
        "{} is no map, so --arrows and --polar do not apply",
        variable.name()
    );
    data.record_use(None, &request.drawn_steps(variable, step)?);
    let units = variable.units().unwrap_or_default();
    let when = variable.records()?.label(step);
    let field = record::step(data, variable, step)?;
    let mut panel = Panel::of(
        &field,
        units,
        description(variable),
        &crate::data::when(variable.records()?, step),
    )?
    .with_colours(request.colours());
    if let Some(name) = &request.contours {
        let other = record::chosen(data, name.trim())?.on_grid(field.grid())?;
        record::check_same_kind_of_level(variable, &other)?;
        let other = field
            .grid()
            .levels()
            .map_or(Ok(other.clone()), |levels| other.select_levels(levels.values()))?;
        let step = step.min(other.records()?.len() - 1);
        let label = other.records()?.label(step);
        ensure!(
            label == when || label.is_empty(),
            Unsuitable,
            "{} starts at {label}, and {} at {when}",
            other.name(),
            variable.name()
        );
        data.record_use(None, &request.drawn_steps(&other, step)?);
        panel = panel.with_contours(
            &other.read(step)?,
            other.name(),
            other.units().unwrap_or_default(),
        )?;
    }
    Ok(request.title.iter().fold(panel, |panel, title| panel.with_title(title)))
}
