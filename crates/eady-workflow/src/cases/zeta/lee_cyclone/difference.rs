//! What the ridge does: the control run minus the run without a ridge.

use eady_netcdf::Extent;

use super::figures::View;
use super::site::Site;
use crate::cases::zeta::keys;
use crate::cases::zeta::series::Series;
use crate::cases::zeta::watcher::MAPS;
use crate::error::Result;
use crate::output::Destination;
use crate::simulation::case::Together;
use crate::simulation::log::Log;
use crate::simulation::outcome::Outcome;

const FILE: &str = "difference.nc";

pub fn add_difference(runs: &Together<'_>, outcome: &mut Outcome) -> Result<()> {
    let settings = runs.settings;
    let grid = keys::walled(settings, settings.number("coriolis"))?;
    let control = Series::new((runs.series)("control")?, &grid)?;
    let flat = Series::new((runs.series)("none")?, &grid)?;
    let columns = MAPS.map(|[name, units, ..]| {
        ([name, units, "Control run minus the run without a ridge", ""], Extent::Surface)
    });
    let mut log =
        Log::create(&Destination::Memory, FILE, &grid, columns.into(), runs.provenance, &[])?;
    for (record, &day) in control.days.iter().enumerate() {
        let difference = |[name, ..]: [&str; 4]| {
            Ok((control.map(name, record)?.into_values() - flat.map(name, record)?.values())
                .into_dyn())
        };
        log.append(day, &MAPS.into_iter().map(difference).collect::<Result<Vec<_>>>()?)?;
    }
    let site = Site::new(settings)?;
    let site = Site { east: site.control_east, ..site };
    let view = View {
        series: &Series::new(log.read()?, &grid)?,
        site: &site,
        terrain: &site.terrain(settings.number("height_m"), &grid)?,
    };
    let day = outcome.summary["control"]["shown_day"].as_f64().unwrap_or_default();
    outcome.further_figures.push(("difference.png", view.difference(day)?));
    outcome.further_files.push((FILE, log.bytes()?));
    Ok(())
}
