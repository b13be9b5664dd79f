//! A filter in time, which keeps in memory only the time steps within its window.

use eady_cf::Variable;
use eady_netcdf::{Extent, VariableSpec};
use eady_plot::{Chart, Figure, LineStyle};
use eady_stats::{Accumulator, Filter, RunningMoments, StatsError};
use ndarray::{Array3, Dim};

use super::filter_design::{self, Design};
use super::subject::Subject;
use super::window::Window;
use crate::data::{Data, SurfaceTerm, record};
use crate::error::{Result, fault};
use crate::figures::panel::Panel;
use crate::output_file::OutputFile;
use crate::portion::{Outline, Portion};
use crate::results::Results;
use crate::settings::{Key, Kind};

pub(crate) fn keys() -> impl Iterator<Item = Key> {
    let methods = "Kind of filter. The filters trenberth and blackmon have fixed bands and need \
        12-hourly data; the others need --band.";
    let own = [
        Key::optional("var", Kind::Text, "Name of the variable to filter.")
            .shown_as("V")
            .required(),
        Key::choice("method", filter_design::METHODS, methods),
    ];
    own.into_iter().chain(filter_design::KEYS)
}

/// A filter and the record that it runs along.
struct Plan {
    subject: Subject,
    /// The chosen steps of the subject.
    variable: Variable,
    design: Design,
    filter: Filter,
    window: Window<Array3<f64>>,
}

impl Plan {
    fn new(data: &Data<'_>) -> Result<Self> {
        let subject = Subject::of(data, data.settings.text("var").unwrap_or_default())?;
        let variable = subject.chosen()?;
        variable.grid()?;
        data.record_use(None, &variable);
        // Where the rest of the record is uneven, the selection may have been made to avoid it.
        let subject = match record::sampling(subject.whole.records()?) {
            Ok(_) => subject,
            Err(_) => Subject::all_of(variable.clone())?,
        };
        let records = subject.whole.records()?;
        record::note_evening(data, records);
        let sampling = record::sampling(records)?;
        let design = Design::of(data.settings, "method");
        let filter = design.filter(data, records, sampling.interval())?;
        let window = Window::new(&filter, sampling)?;
        record::check_fits_memory(&variable, 2 * window.reach() + 1)?;
        Ok(Self { subject, variable, design, filter, window })
    }
}

/// The portions gather the time mean, and then each filters its own steps.
pub(crate) fn outline(data: &Data<'_>) -> Result<Outline> {
    let Plan { variable, window, .. } = Plan::new(data)?;
    Ok(Outline {
        variable,
        gathers: true,
        keeps_steps: true,
        reach: window.reach(),
        notes: Vec::new(),
    })
}

pub(crate) fn run(data: &Data<'_>) -> Result<Results> {
    let Plan { subject, variable, design, filter, mut window } = Plan::new(data)?;
    let grid = variable.grid()?;
    let records = variable.records()?;
    let whole = &subject.whole;
    let delay = window.reach();

    // The filter then works on small numbers, and loses no digits to a large mean.
    let Some(mean) = time_mean(data, &variable)? else { return Ok(Results::default()) };
    let kept_mean = &mean * if design.is_low_pass() { 1.0 } else { 0.0 };

    let surface = SurfaceTerm::of(data, &variable, grid);
    let mut file = create(data, &variable, design, surface.as_ref())?.expecting(records.len())?;
    let missing = Array3::from_elem(mean.dim(), f64::NAN);
    let mut moments = RunningMoments::new(Dim(mean.dim()), 1);
    let own = data.own_steps(subject.steps.len());
    for written in own.clone() {
        data.host.progress("time steps", written, records.len())?;
        let read = |step| Ok(whole.read(step)?.into_values() - &mean);
        let filtered = window.filtered(&subject.steps[written..own.end], read)?;
        let filtered = filtered.map(|mut fields| fields.swap_remove(0) + &kept_mean);
        let ground = surface.as_ref().map(|surface| surface.at(written)).transpose()?.flatten();
        let fields = [filtered.as_ref().unwrap_or(&missing)].into_iter().chain(&ground);
        let fields: Vec<_> = fields.map(|field| field.view().into_dyn()).collect();
        file.append(records.values()[written], &fields)?;
        if let Some(field) = filtered.filter(|field| field.iter().any(|value| !value.is_nan())) {
            moments.push(&[field.view()])?;
        }
    }
    if data.host.portion().is_some() {
        return file.finish();
    }
    let none_valid = |_| {
        fault!(
            Unsuitable,
            "no time is valid: every window of the filter contains missing values, or reaches beyond the record"
        )
    };
    let moments = moments.finish().map_err(none_valid)?;

    let mut results = file.finish()?;
    if data.host.wants_figure() {
        let deviation = grid.field(moments.covariance(0, 0)?.sqrt())?;
        let what = format!("Standard deviation of filtered {}", record::local_name(&variable));
        let panel = Panel::of(&deviation, variable.units().unwrap_or_default(), &what, "")?;
        results.figure = Some(panel.add_to(Figure::new(1)).with_chart(response(&filter, delay)));
    }
    results.summary = format!(
        "{} of {} times are valid; {delay} are missing at each end of {} segment(s) of the record\n",
        moments.count(),
        records.len(),
        window.segments()
    );
    Ok(results)
}

fn create(
    data: &Data<'_>,
    variable: &Variable,
    design: Design,
    surface: Option<&SurfaceTerm>,
) -> Result<OutputFile> {
    let name = record::local_name(variable);
    let spec = VariableSpec::new(name, variable.units().unwrap_or_default(), Extent::Levels)
        .with_attribute(
            "long_name",
            &format!("{}, filtered", variable.attribute("long_name").unwrap_or(name)),
        )
        .with_attribute("comment", &format!("filtered in time: {}", design.describe()))
        .with_attribute("cell_methods", &record::cell_method_in_time(variable));
    let builder = data
        .netcdf_on(variable.grid()?, variable)
        .with_time_of(variable.records()?)
        .with_variable(spec);
    OutputFile::create(
        data,
        surface.into_iter().fold(builder, |builder, surface| surface.declare(builder)),
        "the filtered record",
    )
}

/// The time mean of each point, over the times at which it has a value. A portion that only gathers sends its sums instead.
fn time_mean(data: &Data<'_>, variable: &Variable) -> Result<Option<Array3<f64>>> {
    let steps = variable.records()?.len();
    let mut totals = Array3::from_elem(record::step_shape(variable)?, [0.0; 2]);
    let portion = data.host.portion();
    let received = portion.map(Portion::receive).unwrap_or_default();
    for sums in &received {
        totals.iter_mut().flatten().zip(sums).for_each(|(total, sum)| *total += sum);
    }
    // Sums that were received already hold the portion's own steps.
    for step in data.own_steps(steps).filter(|_| received.is_empty()) {
        data.host.progress("time mean", step, steps)?;
        totals.zip_mut_with(
            &record::step(data, variable, step)?.into_values(),
            |[sum, count], &value| {
                if value.is_finite() {
                    (*sum, *count) = (*sum + value, *count + 1.0);
                }
            },
        );
    }
    if let Some(portion) = portion.filter(|portion| !portion.concludes) {
        portion.send(totals.into_iter().flatten().collect());
        return Ok(None);
    }
    if totals.iter().all(|[_, count]| *count == 0.0) {
        return Err(StatsError::AllMissing.into());
    }
    Ok(Some(totals.mapv(|[sum, count]| sum / count)))
}

fn response(filter: &Filter, delay: usize) -> Chart {
    let shortest = 2.0 * filter.interval();
    let longest = filter.interval() * delay.max(20) as f64;
    let periods = (0..=400).map(|n| shortest * (longest / shortest).powf(f64::from(n) / 400.0));
    let chart = Chart::new(["Period", "days"], ["Amplitude response", ""])
        .with_title("Frequency response of the filter");
    chart.with_curve("", periods.map(|period| [period, filter.response(period)]), LineStyle::Solid)
}
