//! Vertical motion and the height tendency.

use eady_cf::Role::{
    EastwardWind as U, Heating, Height as Z, NorthwardWind as V, Omega, Temperature as T,
};
use eady_diagnostics::{
    self as lib, Boundary, Closure, DiagnosticError, OmegaEquation, SawyerEliassen,
};
use eady_elliptic::Options;
use eady_grid::Field;
use eady_netcdf::Extent;
use ndarray::{Array2, Axis};

use super::hints::with_hint;
use crate::catalogue::shared_keys::{HEATING, OROGRAPHY};
use crate::catalogue::{Declaration, Diagnostic, Holds, Output, Scope, Step, Volume};
use crate::error::{Result, WorkflowError, ensure};
use crate::settings::{Key, Kind, Settings};

/// The floor of the local static stability as a fraction of its level's mean, and the margin of `regularize`.
const MARGIN: f64 = 0.1;
const CONDITION: Kind = Kind::Choice(&["zero", "zero-gradient"]);

const PARTS: Key =
    Key::flag("parts", "Also write the part of the solution that each forcing term produces.");
const BOUNDARY_VALUES: Key = Key::flag(
    "boundary_values",
    "Take the boundary values from the variable with the role omega, instead of setting them to \
     zero.",
);
const OMEGA_KEYS: [Key; 7] = [
    Key::flag("no_beta", "Leave the beta term out of the forcing."),
    Key::optional(
        "sides",
        CONDITION,
        "Boundary condition for omega on the side walls. The default is zero.",
    ),
    Key::optional(
        "top",
        CONDITION,
        "Boundary condition for omega on the highest level. The default is zero.",
    ),
    Key::optional(
        "bottom",
        CONDITION,
        "Boundary condition for omega on the lowest level. The default is zero.",
    ),
    Key::optional(
        "tolerance",
        Kind::Any,
        "Relative residual at which the elliptic solver stops. The default is 1e-10, or the \
         limit that rounding errors set.",
    ),
    Key::flag(
        "local_stability",
        "Use the static stability at each point instead of the mean of each level. It is kept \
         at or above a tenth of that mean.",
    ),
    Key::optional(
        "ekman",
        Kind::Any,
        "Add Ekman pumping on the lowest level, with this eddy viscosity in m2/s. A typical \
         value is 5.",
    )
    .shown_as("K"),
];
const CLOSE_COLUMN: Key = Key::flag(
    "close_column",
    "Correct the divergence so that omega vanishes on the lowest level as well as on the highest.",
);
const REGULARIZE: Key = Key::flag(
    "regularize",
    "Adjust the coefficients to keep the equation elliptic where the flow is unstable or nearly \
     so. The output marks the points that were adjusted.",
);

pub(super) fn entries() -> Vec<Diagnostic> {
    let balanced = |name, long_name, units| {
        Declaration::new(name, long_name, units, &[&[Z, T]])
            .with_scope(Scope::Domain)
            .holding(Holds::ISOBARIC)
            .with_switched_inputs(HEATING, &[Heating])
            .with(|own| own.fails_on_equator = true)
    };
    vec![
        balanced("qg-omega", "Quasi-geostrophic omega", "Pa s-1")
            .with_equation(
                "The quasi-geostrophic omega equation is σ∇²ω + f² ∂²ω/∂p² = −2∇·Q + fβ ∂v_g/∂p \
                 − (R/p) ∇²(heating).",
            )
            .with_endings(&["_q_vector", "_beta", "_heating", "_boundary", "_ekman", "_orography"])
            .with_options(&[PARTS, OROGRAPHY])
            .with_options(&OMEGA_KEYS)
            .with_switched_inputs(BOUNDARY_VALUES, &[Omega])
            .each_time(qg_omega),
        Declaration::new("kinematic-omega", "Kinematic omega", "Pa s-1", &[&[U, V]])
            .with_equation(
                "The continuity equation gives ω = −∫ ∇·v dp, integrated downwards from the \
                 highest level.",
            )
            .with_options(&[CLOSE_COLUMN])
            .with_scope(Scope::Column)
            .holding(Holds::ISOBARIC)
            .each_time(|step| {
                let closure = if step.settings().flag("close_column") {
                    Closure::TopAndBottom
                } else {
                    Closure::Top
                };
                step.of_wind(|calculus, u, v| lib::kinematic_omega(calculus, u, v, closure))
            }),
        balanced("height-tendency", "Quasi-geostrophic height tendency", "m s-1")
            .with_equation(
                "The quasi-geostrophic tendency equation gives the height tendency ∂Z/∂t that \
                 the geostrophic advection of vorticity and temperature forces.",
            )
            .with_endings(&["_vorticity", "_temperature", "_heating"])
            .with_options(&[PARTS])
            .each_time(height_tendency),
        balanced("sawyer-eliassen", "Sawyer-Eliassen streamfunction", "Pa m s-1")
            .with_equation(
                "The Sawyer-Eliassen equation gives the circulation across a front that keeps \
                 the flow, averaged along x, in thermal wind balance.",
            )
            .with_endings(&["_v", "_omega", "_regularized"])
            .with_options(&[REGULARIZE])
            .each_time(sawyer_eliassen),
    ]
}

fn omega_equation<'a>(settings: &Settings) -> OmegaEquation<'a> {
    let boundary = |key| {
        if settings.is(key, "zero-gradient") { Boundary::ZeroGradient } else { Boundary::Fixed }
    };
    let solver = settings
        .optional_number("tolerance")
        .into_iter()
        .fold(Options::default(), Options::with_tolerance);
    let mut equation = OmegaEquation::new()
        .with_sides(boundary("sides"))
        .with_top(boundary("top"))
        .with_bottom(boundary("bottom"))
        .with_solver_options(solver);
    equation = settings
        .optional_number("ekman")
        .into_iter()
        .fold(equation, OmegaEquation::with_ekman_pumping);
    if settings.flag("local_stability") {
        equation = equation.with_local_stability(MARGIN);
    }
    if settings.flag("no_beta") { equation.without_beta() } else { equation }
}

fn qg_omega(step: &Step<'_>) -> Result<Vec<Output>> {
    let calculus = step.calculus()?;
    let height = step.field(Z)?;
    let temperature = step.field(T)?;
    let heating = step.field(Heating).ok();
    let boundary = step.field(Omega).ok();
    let has_ekman = step.settings().is_given("ekman");
    let ground = step.orography.filter(|_| step.settings().is_given("orography"));
    if has_ekman || ground.is_some() {
        let levels = height.grid().pressure_levels("qg-omega")?;
        let lowest = levels.values()[levels.lowest()];
        ensure!(
            lowest >= 85e3,
            Setting,
            "--ekman and --orography act on the lowest level, and {} hPa is too far from the ground",
            lowest / 100.0
        );
        ensure!(
            boundary.is_none(),
            Setting,
            "--boundary-values already hold what --ekman and --orography would add"
        );
    }
    let mut equation = omega_equation(step.settings());
    equation =
        heating.into_iter().fold(equation, |equation, heating| equation.with_heating(heating));
    equation =
        boundary.into_iter().fold(equation, |equation, omega| equation.with_boundary_values(omega));
    equation = ground.into_iter().fold(equation, |equation, ground| equation.with_terrain(ground));
    if !step.settings().flag("parts") {
        return step.scalar(equation.solve(calculus, height, temperature).map_err(with_hint)?);
    }
    let parts = equation.parts(calculus, height, temperature).map_err(with_hint)?;
    let causes = [
        (true, "_q_vector", "the Q-vector", parts.q_vector),
        (true, "_beta", "beta", parts.beta),
        (heating.is_some(), "_heating", "heating", parts.heating),
        (boundary.is_some(), "_boundary", "the boundaries", parts.boundary),
        (has_ekman, "_ekman", "Ekman pumping", parts.ekman),
        (ground.is_some(), "_orography", "the orography", parts.orography),
    ];
    Ok(with_causes(step, parts.total, causes))
}

fn height_tendency(step: &Step<'_>) -> Result<Vec<Output>> {
    let heating = step.field(Heating).ok().map(Field::view);
    let is_heated = heating.is_some();
    let has_parts = step.settings().flag("parts");
    let parts = lib::height_tendency(step.calculus()?, step.field(Z)?, step.field(T)?, heating)
        .map_err(with_hint)?;
    let causes = [
        (has_parts, "_vorticity", "the advection of vorticity", parts.vorticity_advection),
        (has_parts, "_temperature", "the advection of temperature", parts.temperature_advection),
        (has_parts && is_heated, "_heating", "heating", parts.heating),
    ];
    Ok(with_causes(step, parts.total, causes))
}

/// The total, and each part that is wanted, with its ending and its cause.
fn with_causes<const N: usize>(
    step: &Step<'_>,
    total: Volume,
    causes: [(bool, &str, &str, Volume); N],
) -> Vec<Output> {
    let wanted = causes.into_iter().filter(|(is_wanted, ..)| *is_wanted);
    let parts = wanted.map(|(_, ending, cause, field)| {
        step.output(ending, &format!(" forced by {cause}"), field)
    });
    [step.output("", "", total)].into_iter().chain(parts).collect()
}

fn sawyer_eliassen(step: &Step<'_>) -> Result<Vec<Output>> {
    let is_regularized = step.settings().flag("regularize");
    let mut equation = SawyerEliassen::new();
    if is_regularized {
        equation = equation.with_regularization(MARGIN);
    }
    equation = step
        .field(Heating)
        .into_iter()
        .fold(equation, |equation, heating| equation.with_heating(heating));
    let height = step.field(Z)?;
    let flow =
        equation.solve(step.calculus()?, height, step.field(T)?).map_err(|error| match error {
            DiagnosticError::NotElliptic { .. } => WorkflowError::from(error)
                .with_advice("choose another region or --layer, or add --regularize"),
            _ => with_hint(error),
        })?;
    let section = |ending: &str, long_name: &str, values: Array2<f64>| {
        let mut field = height.clone();
        field.values_mut().assign(&values.insert_axis(Axis(2)));
        step.named(ending, long_name, field).along(Extent::LevelsAndRows)
    };
    let mut outputs = vec![
        section("_v", "Ageostrophic wind across the front", flow.northward).in_units("m s-1"),
        section("_omega", "Omega of the transverse circulation", flow.omega).in_units("Pa s-1"),
        section("", step.declaration().long_name, flow.streamfunction),
    ];
    if is_regularized {
        let long_name = "1 where a coefficient was changed to keep the equation elliptic";
        outputs.push(
            section("_regularized", long_name, flow.is_regularized.mapv(f64::from)).in_units("1"),
        );
    }
    Ok(outputs)
}
