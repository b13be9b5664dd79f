//! A record less its climatology.

use super::departures::{DETREND, Departures};
use super::preview;
use super::subject::Subject;
use crate::data::events::BASE;
use crate::data::{Data, record};
use crate::error::Result;
use crate::output_file::OutputFile;
use crate::results::Results;
use crate::settings::{Key, Kind};

pub(crate) const KEYS: [Key; 5] = [
    Key::optional("var", Kind::Phrases(|_| Ok(())), "Names of the variables.")
        .shown_as("V[,V...]")
        .required(),
    BASE,
    Key::optional(
        "by",
        Kind::Choice(&["day", "month", "all"]),
        "Remove the mean of each calendar day, of each month, or of all times. By default the \
         climatology is as fine as the data, so that it also holds any daily cycle.",
    ),
    DETREND,
    Key::flag(
        "standardize",
        "Divide by the standard deviation that each calendar day or month has in the base period.",
    ),
];

pub(crate) fn run(data: &Data<'_>) -> Result<Results> {
    let (subjects, grid) = Subject::listed(data)?;
    let of = |subject: &Subject| {
        Departures::new(data, subject, &subject.steps, data.settings.text("by"))
    };
    let departures = subjects.iter().map(of).collect::<Result<Vec<_>>>()?;
    if !data.team().is_first() {
        return Ok(Results::default());
    }
    let lead = Subject::lead(&subjects).chosen()?;
    let records = lead.records()?;
    let is_standardized = data.settings.flag("standardize");
    let mut builder = data.netcdf_on(&grid, &lead).with_time_of(records);
    for (subject, departures) in subjects.iter().zip(&departures) {
        let kind = if is_standardized { "standardized anomaly" } else { "anomaly" };
        let long_name = format!("{}, {kind}", record::long_name(&subject.whole));
        let spec = subject
            .spec(
                "",
                if is_standardized { "1" } else { record::units_of_differences(&subject.whole) },
                &long_name,
            )
            .with_attribute("comment", &departures.describe(subject))
            .with_attribute("cell_methods", &record::cell_method_in_time(&subject.whole));
        builder = builder.with_variable(spec);
    }
    let surface = Subject::surface_term(data, &subjects)?;
    let builder = surface.iter().fold(builder, |builder, surface| surface.declare(builder));
    let mut file = OutputFile::create(data, builder, "the anomalies")?.expecting(records.len())?;
    for (written, &time) in records.values().iter().enumerate() {
        data.host.progress("time steps", written, records.len())?;
        let anomaly = |(subject, departures): (&Subject, &Departures)| {
            let step = subject.steps[written];
            let field = subject.whole.read(step)?;
            if written == 0 {
                data.note_gaps(&subject.whole, &field);
            }
            Ok(departures.apply(step, field.into_values()))
        };
        let mut fields =
            subjects.iter().zip(&departures).map(anomaly).collect::<Result<Vec<_>>>()?;
        fields.extend(surface.as_ref().map(|surface| surface.at(written)).transpose()?.flatten());
        file.append(time, &fields.iter().map(|field| field.view().into_dyn()).collect::<Vec<_>>())?;
    }
    let figure = preview::draw(data, &mut file, record::local_name(&subjects[0].whole))?;
    Ok(Results { figure, ..file.finish()? })
}
