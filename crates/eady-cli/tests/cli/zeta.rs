//! The cases of the terrain-following model.

use crate::{Desk, assert_resumes, number, summary};

const SMALL_CHANNEL: &str = "--set nx=40 --set ny=15 --set levels=4 --set length_km=16000 --set ridge_start_km=4000 --set half_width_km=600 --set amplitude=8";

#[test]
fn every_case_resumes_bit_for_bit() {
    let desk = Desk::new();
    let cases = [
        (format!("lee-cyclone --set ridge=all {SMALL_CHANNEL} --set output_heights_m=500,6000"), &["/none", "/control", "/long"][..]),
        ("ridge-front --set nx=16 --set ny=15 --set levels=5 --set density_height_km=8".to_owned(), &[""]),
        ("ridge-modes --set nx=16 --set ny=13 --set levels=4 --set columns_per_wave=8 --set most_waves=2".to_owned(), &[""]),
    ];
    for (index, (case, parts)) in cases.into_iter().enumerate() {
        assert_resumes(&desk, index, &case, parts);
    }

    let pressure =
        |file: &str| desk.variable(&format!("whole0/{file}"), "ps").read(12).unwrap().into_values();
    let error =
        pressure("control/series.nc") - pressure("none/series.nc") - pressure("difference.nc");
    // Single precision, on some hundreds of Pa.
    assert!(
        error.iter().all(|error| error.abs() < 1e-3)
            && pressure("difference.nc").iter().any(|change| *change > 1.0)
    );
    let in_ground = desk.variable("whole0/control/history.nc", "theta").read(1).unwrap();
    assert!(in_ground[[0, 6, 12]].is_nan() && (280.0..320.0).contains(&in_ground[[1, 6, 12]]));
    assert!(
        desk.path("whole0/difference.png").exists()
            && desk.path("whole0/long/sections.png").exists()
    );
}

#[test]
fn a_run_goes_on_with_a_shorter_step() {
    let desk = Desk::new();
    let case = "run ridge-front --set nx=16 --set ny=15 --set levels=5";
    desk.eady(&format!("{case} --days 1 --set time_step_seconds=600 -o even"));
    desk.eady(&format!("{case} --days 0.5 --set time_step_seconds=600"));
    desk.eady("run ridge-front --resume --days 1 --set time_step_seconds=300");
    let [even, changed] =
        ["even", "ridge-front"].map(|run| number(&summary(&desk, run), "southern_low_hpa"));
    // The time filter, of first order, damps the gravity waves of the start.
    assert!(even != changed && (changed / even - 1.0).abs() < 0.02, "{even} {changed}");
}

#[test]
fn impossible_settings_are_refused_before_anything_is_written() {
    let desk = Desk::new();
    desk.refuses("run lee-cyclone --set height_m=11000", "must be from 0 to 9000 m");
    desk.refuses("run ridge-front --set half_width_km=20 --set height_m=5000", "a step of");
    desk.refuses("run lee-cyclone --set time_step_seconds=900", "unstable: the fastest wave");
    desk.refuses(
        "run lee-cyclone --set ridge=all --set ridge_start_km=20000",
        "between the sponges",
    );
    desk.refuses("run lee-cyclone --set ridge_offset_km=4000", "beyond a wall");
    desk.refuses("run lee-cyclone --set output_heights_m=13000", "under the lid");
    desk.refuses("run ridge-modes --set fewest_waves=5", "most_waves");
    desk.refuses("run ridge-modes --set coriolis=0", "unstable");
}

#[test]
fn only_the_baroclinic_front_favours_the_south() {
    let desk = Desk::new();
    desk.eady("run ridge-front --set front=all --set nx=48 --set ny=49 --set levels=10 --days 1");
    let found = summary(&desk, "ridge-front-all");
    let lows = |front: &str| {
        ["southern_low_hpa", "northern_low_hpa"].map(|key| number(&found[front], key))
    };
    let [south, north] = lows("barotropic");
    let [deep, shallow] = lows("baroclinic");
    // Half a turn changes nothing but the error of the solver.
    assert!(south < -1.0 && (south / north - 1.0).abs() < 1e-3, "{found}");
    assert!(deep < 1.5 * south && deep < 3.0 * shallow, "{found}");
    assert!((number(&found["baroclinic"], "fall_hpa_per_6_hours") - 1.0).abs() < 0.3, "{found}");
}

#[test]
#[ignore = "three long runs"]
fn a_cyclone_forms_south_of_the_ridge_and_deepens_beside_the_long_one() {
    let desk = Desk::new();
    let shorter = "--set nx=140 --set length_km=14000 --set ridge_start_km=5600 --set amplitude=0.5 --days 7.5";
    println!("{}", desk.eady(&format!("run lee-cyclone --set ridge=all {shorter}")));
    let found = summary(&desk, "lee-cyclone-all");
    let [none, control, long] =
        ["none", "control", "long"].map(|ridge| number(&found[ridge], "dipole_hpa"));
    assert!(
        control > 2.0 * none && long > 1.5 * control && found["none"]["lee_cyclone"].is_null(),
        "{found}"
    );
    let [control, long] = ["control", "long"].map(|ridge| &found[ridge]["lee_cyclone"]);
    assert!(number(long, "lowest_pressure_hpa") < 1.3 * number(control, "lowest_pressure_hpa"));
    assert!(
        number(control, "vorticity_growth_rate_per_day") > 0.9
            && number(control, "middle_vorticity_over_f") > 0.2
    );
}

#[test]
#[ignore = "searches for eight modes"]
fn ridges_slow_the_fastest_wave_and_one_on_the_axis_holds_it_to_the_south() {
    let desk = Desk::new();
    for (offset, side) in [(600, 1.0), (0, -1.0)] {
        let coarse = "--set nx=48 --set ny=50 --set levels=10 --set columns_per_wave=16 --set fewest_waves=3 --set most_waves=3";
        println!(
            "{}",
            desk.eady(&format!(
                "run ridge-modes {coarse} --days 0.25 --set ridge_offset_km={offset}"
            ))
        );
        let found = summary(&desk, "ridge-modes");
        let rate = |ridge: &str| number(&found[ridge], "growth_rate_per_day");
        assert!(["low", "high", "narrow"].iter().all(|ridge| rate(ridge) < 0.97 * rate("flat")));
        assert!(side * number(&found["high"], "peak_north_of_crest_km") > 0.0);
    }
}
