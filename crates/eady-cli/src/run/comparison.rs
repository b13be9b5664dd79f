//! One case in all its variants, each in a folder of its own.

use std::path::Path;

use anyhow::{Context, Result, ensure};
use eady_plot::Figure;
use serde_json::json;

use super::folder::has_run;
use super::{Outcome, Request, Settings, open_restart, zeta};
use crate::output::Staging;

/// A key whose value `all` asks for a comparison.
struct Family {
    key: &'static str,
    variants: &'static [&'static str],
    /// Refuses at once what would stop a later run.
    check: fn(&Settings) -> Result<()>,
    /// Adds what only the runs together can show.
    combine: fn(&Settings, &Path, &mut Staging, &mut Outcome) -> Result<()>,
}

const FAMILIES: [Family; 3] = [
    Family {
        key: "equations",
        variants: &["qg", "sg", "pe"],
        check: |_| Ok(()),
        combine: |_, _, _, _| Ok(()),
    },
    Family {
        key: "front",
        variants: &["barotropic", "baroclinic"],
        check: |_| Ok(()),
        combine: |_, _, _, _| Ok(()),
    },
    Family {
        key: "ridge",
        variants: &["none", "control", "long"],
        check: zeta::lee_cyclone::check,
        combine: zeta::lee_cyclone::add_difference,
    },
];

fn family(settings: &Settings) -> Option<&'static Family> {
    FAMILIES.iter().find(|family| settings.has(family.key))
}

pub fn is_asked(settings: &Settings) -> bool {
    family(settings).is_some_and(|family| settings.is(family.key, "all"))
}

pub fn lies_in(settings: &Settings, folder: &Path) -> bool {
    !has_run(folder)
        && family(settings).is_some_and(|family| has_run(&folder.join(family.variants[0])))
}

/// The folders of the variants.
pub fn places(settings: &Settings, folder: &Path) -> Vec<std::path::PathBuf> {
    family(settings)
        .into_iter()
        .flat_map(|family| family.variants)
        .map(|name| folder.join(name))
        .collect()
}

pub fn run(request: &Request<'_>, folder: &Path) -> Result<Outcome> {
    let Family { key, variants, check, combine } =
        *family(&request.settings).context("the case has no variants")?;
    ensure!(
        !has_run(folder),
        "{} holds a single run; give the comparison another folder with -o",
        folder.display()
    );
    let first =
        request.arguments.resume.then(|| open_restart(&folder.join(variants[0]))).transpose()?;
    let mut settings = request.resolved(first.as_ref())?;
    settings.set_from_text(key, "all")?;
    check(&settings)?;
    request.record(&settings, folder, request.arguments.plot.as_ref(), |staging| {
        let (mut summary, mut report, mut figures) =
            (json!({ "case": settings.case().name, key: "all" }), String::new(), Vec::new());
        for &name in variants {
            let (mut own, place) = (settings.clone(), folder.join(name));
            own.set_from_text(key, name)?;
            let restart = (request.arguments.resume && has_run(&place))
                .then(|| open_restart(&place))
                .transpose()?;
            let outcome = super::check_start(&own, &place, restart.as_ref())
                .and_then(|()| request.run(&own, &place, restart, None))
                .with_context(|| format!("with {key}={name}"))?;
            summary[name] = outcome.summary;
            report += &outcome.report;
            figures.push(outcome.figure);
        }
        let mut outcome = Outcome {
            summary,
            report,
            figure: Figure::side_by_side(&figures),
            further_figures: Vec::new(),
        };
        combine(&settings, folder, staging, &mut outcome)?;
        Ok(outcome)
    })
}
