//! `eady run --budget`.

use super::*;

/// A small case of each model, with the variables that it steps and one of its terms.
const CASES: [(&str, &[&str], &str); 7] = [
    (
        "matsuno-gill --set nx=10 --set ny=7 --set levels=3 --set lid=free --set ocean_transport=ekman",
        &["u", "v", "buoyancy", "surface_phi", "sea_temperature"],
        "v_coriolis",
    ),
    (
        "mountain-wave --set nx=8 --set ny=7 --set levels=3",
        &["phi"],
        "phi_flow_against_terrain_and_walls",
    ),
    (
        "eady-wave --set equations=sg --set nx=8 --set levels=4",
        &["phi"],
        "phi_temperature_advection",
    ),
    (
        "ridge-front --set nx=8 --set ny=9 --set levels=3",
        &["u", "v", "buoyancy"],
        "v_slope_of_the_levels",
    ),
    (
        "jablonowski-williamson --set truncation=7 --set levels=3",
        &["vorticity", "divergence", "t", "log_ps"],
        "t_adiabatic_warming",
    ),
    (
        "rossby-haurwitz --set truncation=7",
        &["vorticity"],
        "vorticity_planetary_vorticity_advection",
    ),
    ("two-level --set nx=8 --set ny=8", &["potential_vorticity"], "potential_vorticity_advection"),
];

fn days(desk: &Desk, file: &str, name: &str) -> Vec<f64> {
    desk.variable(file, name).records().unwrap().values().to_vec()
}

#[test]
fn every_model_writes_a_budget_that_closes_and_leaves_the_run_as_it_was() {
    let desk = Desk::new();
    for (index, (case, variables, term)) in CASES.into_iter().enumerate() {
        let run = format!("run {case} --days 1 --set output_hours=12");
        desk.eady(&format!("{run} -o plain{index}"));
        desk.eady(&format!("{run} --budget -o run{index}"));
        for file in ["history.nc", "restart.nc"] {
            let [plain, with_budget] =
                ["plain", "run"].map(|run| bits(&desk, &format!("{run}{index}/{file}")));
            assert!(plain == with_budget, "{case}: {file}");
        }
        assert!(!desk.path(&format!("plain{index}/term-budget.nc")).exists());

        let file = format!("run{index}/term-budget.nc");
        assert_eq!(days(&desk, &file, term), [0.0, 0.5, 1.0], "{case}");
        assert!(
            desk.variable(&file, term).read_all().unwrap().iter().any(|value| value.abs() > 0.0),
            "{term}"
        );
        let data = Dataset::open([desk.path(&file)]).unwrap();
        for variable in variables {
            let whole = format!("{variable}_tendency");
            let mut residual = desk.variable(&file, &whole).read_all().unwrap();
            let mut size = 0f64;
            let is_term = |name: &str| name.starts_with(&format!("{variable}_")) && name != whole;
            for term in data.variables().iter().filter(|term| is_term(term.name())) {
                let values = term.read_all().unwrap();
                size = values.fold(size, |size, value| size.max(value.abs()));
                residual -= &values;
            }
            // Each of a dozen terms is rounded to single precision.
            let error = residual.fold(0.0, |error: f64, value| error.max(value.abs()));
            assert!(
                size > 0.0 && error < 1e-6 * size,
                "{case}: {variable} is off by {error:e} in {size:e}"
            );
        }
    }
}

#[test]
fn a_budget_goes_on_when_a_run_is_resumed_and_goes_when_it_is_replaced() {
    let desk = Desk::new();
    let case =
        "run cyclone --set nx=8 --set ny=7 --set levels=3 --set equations=pe --set output_hours=6";
    desk.eady(&format!("{case} --days 1 --budget -o whole"));
    desk.eady(&format!("{case} --days 0.5 --budget -o halves"));
    desk.eady("run cyclone --resume --days 1 -o halves");
    assert!(bits(&desk, "whole/term-budget.nc") == bits(&desk, "halves/term-budget.nc"));

    desk.eady(&format!("{case} --days 0.5 -o late"));
    desk.eady("run cyclone --resume --days 1 --budget -o late");
    assert_eq!(days(&desk, "late/term-budget.nc", "u_tendency"), [0.5, 0.75, 1.0]);

    desk.eady(&format!("{case} --days 0.25 -o whole"));
    assert!(!desk.path("whole/term-budget.nc").exists(), "it would pass for the new run's");
}

#[test]
fn members_that_start_after_a_resumption_get_a_budget_too() {
    let desk = Desk::new();
    desk.eady("run two-level --set nx=8 --set ny=8 --days 1 --members 2 --budget -o many");
    desk.eady("run two-level --resume --members 3 -o many");
    let folders = desk.path("many").read_dir().unwrap().map(|entry| entry.unwrap().path());
    assert_eq!(folders.filter(|member| member.join("term-budget.nc").exists()).count(), 3);
}

#[test]
fn doubts_about_the_grid_of_a_run_are_reported() {
    let desk = Desk::new();
    desk.eady("run frontogenesis --set nx=8 --set levels=3 --days 0.5 -o front");
    let notes = desk.try_to("diagnose vorticity front/history.nc -o vorticity.nc").stderr;
    assert!(String::from_utf8(notes).unwrap().contains("move with a strain"));

    let case = "jablonowski-williamson --set truncation=7 --set levels=3";
    desk.eady(&format!("run {case} --set output_levels_hpa=[700,500] --days 1 --budget -o wave"));
    let plot = "plot wave/term-budget.nc wave/history.nc --var t_tendency --contours t -o both.png";
    desk.refuses(plot, "different kinds of level");
}

#[test]
fn a_level_is_chosen_by_the_digits_that_a_title_shows() {
    let desk = Desk::new();
    desk.eady("run cyclone --set nx=8 --set ny=7 --set levels=3 --set equations=pe --days 0.5 --budget -o run");
    desk.eady("plot run/term-budget.nc --var u_coriolis --level 1666.7 -o coriolis.svg");
    assert!(std::fs::read_to_string(desk.path("coriolis.svg")).unwrap().contains("1666.7 m"));
    desk.refuses("plot run/term-budget.nc --var u_coriolis --level 1670 -o other.svg", "1670");
}
