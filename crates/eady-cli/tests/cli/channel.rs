//! The cases of the channel model.

use crate::{Desk, assert_resumes, number, summary};

#[test]
fn the_default_eady_wave_grows_at_three_rates_side_by_side() {
    let desk = Desk::new();
    desk.eady("run eady-wave --set equations=all --days 4 --plot all.svg");
    let found = summary(&desk, "eady-wave-all");
    for (equations, rate) in [("qg", 0.8024), ("sg", 0.8359), ("pe", 0.7758)] {
        assert!((number(&found[equations], "growth_rate_per_day") / rate - 1.0).abs() < 0.01);
        assert!((number(&found[equations], "theory_growth_rate_per_day") - rate).abs() < 1e-4);
        assert_eq!(found[equations], summary(&desk, &format!("eady-wave-all/{equations}")));
    }
    let figure = std::fs::read_to_string(desk.path("all.svg")).unwrap();
    assert!(["QG: ", "SG: ", "PE: "].iter().all(|title| figure.matches(title).count() == 3));
}

#[test]
fn other_eady_waves_follow_their_theory_and_a_short_one_does_not_grow() {
    let desk = Desk::new();
    let south = "--set shear=-0.005 --set buoyancy_frequency=0.012 --set coriolis=-1.2e-4 --set wavelength_km=5000";
    for (folder, settings) in [("south", south), ("short", "--set wavelength_km=1500")] {
        desk.eady(&format!("run eady-wave --set equations=all --set nx=32 --set levels=16 --days 4 {settings} -o {folder}"));
        for equations in ["qg", "sg", "pe"] {
            let found = &summary(&desk, folder)[equations];
            let theory = number(found, "theory_growth_rate_per_day");
            // The truncation error is 1% of a rate of 1 per day. PE's short wave also beats with the other that travels.
            assert!(
                (number(found, "growth_rate_per_day") - theory).abs() < 0.04
                    && (theory > 0.5) == (folder == "south"),
                "{found}"
            );
        }
    }
}

#[test]
fn every_case_resumes_bit_for_bit() {
    let desk = Desk::new();
    let cases = [
        (
            "cyclone --set equations=all --set nx=12 --set ny=13 --set levels=4 --set lid=free",
            &["/qg", "/sg", "/pe"][..],
        ),
        (
            "mountain-wave --set equations=sg --set nx=16 --set ny=9 --set levels=4 --set height_m=3000",
            &[""],
        ),
        ("frontogenesis --set nx=16 --set levels=6 --set time_step_seconds=900", &[""]),
        ("matsuno-gill --set nx=24 --set ny=13 --set levels=3 --set ocean_transport=ekman", &[""]),
    ];
    for (index, (case, parts)) in cases.into_iter().enumerate() {
        assert_resumes(&desk, index, case, parts);
    }
}

#[test]
fn the_sea_converges_with_resolution_under_ekman_transport() {
    let desk = Desk::new();
    let case =
        "run matsuno-gill --set ocean_transport=ekman --set heat_flux=100 --set levels=3 --days 8";
    // The sea's temperature at the points of the coarsest grid.
    let [coarse, middle, fine] = [1, 2, 4].map(|n: usize| {
        desk.eady(&format!("{case} --set nx={} --set ny={} -o run{n}", 36 * n, 20 * n + 1));
        let warmest = number(&summary(&desk, &format!("run{n}")), "warmest_sea_kelvin");
        // Without the wind's transport the pool would be 8.3 K warmer than the air, which warms by less than 1 K.
        assert!((6.0..9.3).contains(&warmest), "{warmest} K");
        let sea = desk.field(&format!("run{n}/history.nc"), "sea_temperature", 8).into_values();
        sea.slice_move(ndarray::s![0, ..;n, ..;n])
    });
    let [first, second] =
        [&coarse - &middle, &middle - &fine].map(|change| change.pow2().mean().unwrap().sqrt());
    println!("rms change of the sea's temperature: {first:.3} K, then {second:.3} K");
    // Upwind differences are of first order, which halves the change. The air is of second order.
    assert!(second < first / 1.8, "{first} K, then {second} K");
}

#[test]
fn a_resumed_run_can_take_a_shorter_step() {
    let desk = Desk::new();
    let case = "run eady-wave --set nx=16 --set levels=6";
    desk.eady(&format!("{case} --days 2 --set time_step_seconds=900 -o even"));
    desk.eady(&format!("{case} --days 1 --set time_step_seconds=3600 -o changed"));
    desk.eady("run eady-wave --resume --days 2 --set time_step_seconds=900 -o changed");
    let [even, changed] =
        ["even", "changed"].map(|folder| number(&summary(&desk, folder), "growth_rate_per_day"));
    // Tendencies left at the old spacing would cost 5e-4.
    assert!((even - changed).abs() < 5e-5, "{even} {changed}");
}

#[test]
fn impossible_settings_are_refused_before_anything_is_written() {
    let desk = Desk::new();
    desk.refuses("run eady-wave --set coriolis=0", "other than 0");
    desk.refuses("run eady-wave --set equations=sg --set shear=0.02", "Richardson number");
    desk.refuses(
        "run eady-wave --set equations=pe --set time_step_seconds=3600",
        "unstable: the fastest wave",
    );
    desk.refuses("run mountain-wave --set height_m=12000", "under a lid at 10000 m");
    desk.refuses("run mountain-wave --set equations=sg --set beta=5e-11", "one sign");
    desk.refuses("run cyclone --set length_km=1000", "no wave of 1000 km grows");
    desk.refuses("run cyclone --set nx=4096 --set ny=4096", "number of cells");
    desk.refuses("run matsuno-gill --set equations=qg", "must be pe");
    desk.refuses("run frontogenesis --days 30", "strain times its duration");
    desk.eady("run eady-wave --set nx=8 --set levels=3 --days 1 -o single");
    desk.refuses("run eady-wave --set equations=all -o single", "holds a single run");
}

#[test]
fn a_collapsing_front_stops_sg_with_its_place_or_is_regularized_with_a_report() {
    let desk = Desk::new();
    let case = "run frontogenesis --days 2.5 --set nx=48 --set levels=12";
    let message = String::from_utf8(desk.try_to(case).stderr).unwrap();
    assert!(
        message.contains("lose ellipticity on day")
            && message.contains("z = ")
            && message.contains("start again with regularization"),
        "{message}"
    );
    assert!(desk.variable("frontogenesis/history.nc", "w").records().unwrap().values().len() > 8);
    assert!(
        desk.eady(&format!("{case} --set regularization=0.1 --set diffusion_hours=1"))
            .contains("regularized by day")
    );
    assert!(number(&summary(&desk, "frontogenesis")["regularized"], "first_day") > 1.5);
}

#[test]
#[ignore = "three long runs"]
fn only_sg_and_pe_make_tight_lows_and_sharp_fronts() {
    let desk = Desk::new();
    println!(
        "{}",
        desk.eady("run cyclone --set equations=all --set nx=36 --set ny=49 --set levels=8")
    );
    let found = summary(&desk, "cyclone-all");
    let [qg, sg, pe] = ["qg", "sg", "pe"].map(|equations| {
        let value = |key| number(&found[equations], key);
        [
            -value("cyclonic_vorticity_over_f") / value("anticyclonic_vorticity_over_f"),
            value("sharpest_front_kelvin_per_100_km"),
        ]
    });
    // QG on an f-plane is the same when highs and lows change places.
    assert!((qg[0] - 1.0).abs() < 1e-6);
    assert!([sg, pe].iter().all(|[asymmetry, front]| *asymmetry > 2.0 && *front > 1.15 * qg[1]));
}

#[test]
#[ignore = "two long runs"]
fn the_default_mountain_wave_and_warm_pool_follow_their_theories() {
    let desk = Desk::new();
    println!(
        "{}{}",
        desk.eady("run mountain-wave"),
        desk.eady("run matsuno-gill --set nx=80 --set levels=6 --days 20")
    );
    // The mountain is 2% of the depth, and Gill's limit of long waves costs about 5%.
    assert!(number(&summary(&desk, "mountain-wave"), "wave_relative_error") < 0.1);
    assert!(number(&summary(&desk, "matsuno-gill"), "u_relative_error") < 0.1);
}

#[test]
fn titles_round_a_level_and_info_keeps_the_digits_that_select_it() {
    let desk = Desk::new();
    desk.eady("run cyclone --set nx=8 --set ny=9 --days 0.25 -o run");
    assert!(desk.eady("info run/history.nc").contains("416.66666, 1250"));
    desk.eady("plot run/history.nc --var v --level 416.66666 -o map.svg");
    let figure = std::fs::read_to_string(desk.path("map.svg")).unwrap();
    assert!(figure.contains("at 416.67 m") && !figure.contains("416.666"));
}
