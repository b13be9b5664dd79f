//! Jets, blocks, breaking waves, surfaces and projections through `eady diagnose`.

use eady_grid::{Grid, Levels, Projection, ProjectionKind};
use serde_json::Value;

use crate::{Desk, Formula, MASS, WIND, globe};

fn bell(distance: f64) -> f64 {
    (-distance * distance).exp()
}

/// A high at 62°N that starts at 172°E.
const BLOCK: (&str, &str, Formula) = ("z", "m", |x, y, _| {
    5900.0 - 520.0 * y.abs() + 420.0 * bell(((x - 3.0) / 2.0).sin().hypot(y - 1.08) / 0.2)
});

fn features(desk: &Desk, file: &str) -> Vec<Value> {
    let text = std::fs::read_to_string(desk.path(file)).unwrap();
    serde_json::from_str::<Value>(&text).unwrap()["features"].as_array().unwrap().clone()
}

#[test]
fn a_block_is_an_index_by_time_and_longitude_and_an_event_cut_at_the_date_line() {
    let desk = Desk::new();
    desk.write("block.nc", &globe(0.0), &[0.0, 1.0, 2.0, 3.0, 4.0, 5.0], &[BLOCK]);
    desk.eady("diagnose tibaldi-molteni,lejenas-okland,tibaldi-molteni-2d,tibaldi-molteni-events block.nc -o out.nc --plot out.png");
    let index = desk.variable("out.nc", "tibaldi_molteni");
    assert_eq!(index.dimensions(), [("time".to_owned(), 6), ("lon".to_owned(), 48)]);
    let index = index.read_all().unwrap();
    assert!(
        index.iter().all(|value| [0.0, 1.0].contains(value))
            && index[[0, 23]] == 1.0
            && index[[5, 27]] == 1.0
            && index[[5, 22]] == 0.0
    );
    let [event] = &features(&desk, "out_tibaldi_molteni_events.geojson")[..] else {
        panic!("not one event")
    };
    assert!(
        event["properties"]["days"] == 6.0
            && event["properties"]["start"].as_str().unwrap().starts_with("2020-02-28")
    );
    let parts = event["geometry"]["coordinates"].as_array().unwrap();
    assert_eq!(
        parts[1].as_array().unwrap().len(),
        event["properties"]["width"][1].as_array().unwrap().len()
    );
    assert!(parts.len() == 2 && parts[1][0][0] == -180.0, "{event}");
    let table = std::fs::read_to_string(desk.path("out_tibaldi_molteni_events.csv")).unwrap();
    assert!(
        table.lines().count() == 7 && table.lines().all(|line| line.split(',').count() == 12),
        "{table}"
    );

    desk.eady("diagnose tibaldi-molteni block.nc --hemisphere south -o south.nc");
    assert_eq!(desk.variable("south.nc", "tibaldi_molteni").read_all().unwrap().sum(), 0.0);
}

#[test]
fn the_southern_latitudes_and_the_equatorward_test_are_options_that_a_note_names() {
    let desk = Desk::new();
    // A block at 48°S, and a belt of high pressure at 33°N.
    let height: Formula = |_, y, _| {
        5900.0 - 900.0 * (y.abs() - 0.35).max(0.0)
            + 330.0 * bell((y + 0.85) / 0.1)
            + 260.0 * bell((y - 0.58) / 0.1)
    };
    desk.write("in.nc", &globe(0.0), &[0.0], &[("z", "m", height)]);
    let run = |name: &str, options: &str| {
        let output = desk.try_to(&format!("diagnose {name} in.nc {options} -o out.nc"));
        let notes = String::from_utf8(output.stderr).unwrap();
        assert!(output.status.success(), "{notes}");
        let hits = desk.variable("out.nc", &name.replace('-', "_")).read_all().unwrap().sum();
        std::fs::remove_file(desk.path("out.nc")).unwrap();
        (hits, notes)
    };
    let (hits, notes) = run("tibaldi-molteni", "--hemisphere south");
    assert!(hits == 0.0 && notes.contains("--blocking-latitudes 35,50,65"), "{hits} {notes}");
    let (hits, notes) = run("tibaldi-molteni", "--hemisphere south --blocking-latitudes 35,50,65");
    assert!(hits == 48.0 && !notes.contains("--blocking"), "{hits} {notes}");

    // Each row has 48 points. The block holds 50°S, and the belt 30°N and 35°N.
    let (hits, notes) = run("tibaldi-molteni-2d", "");
    assert!(hits == 3.0 * 48.0 && notes.contains("--equatorward-test"), "{hits} {notes}");
    let (hits, notes) = run("tibaldi-molteni-2d", "--equatorward-test");
    assert!(hits == 48.0 && !notes.contains("--equatorward"), "{hits} {notes}");
}

#[test]
fn a_jet_on_a_coarse_grid_is_found_by_default_on_the_globe_and_in_a_region() {
    let desk = Desk::new();
    let degrees =
        |first: f64, count: i32| (0..count).map(|n| first + 2.5 * f64::from(n)).collect::<Vec<_>>();
    let grid = Grid::lat_lon(&degrees(-90.0, 73), &degrees(0.0, 144)).unwrap();
    // Its curvature passes the threshold by 15%.
    let jet: Formula = |_, y, _| 36.0 * bell((y + 0.8) / 0.1);
    let wind = [("u", "m/s", jet), ("v", "m/s", |_, _, _| 0.0)];
    desk.write("in.nc", &grid.with_levels(Levels::pressure(&[25e3]).unwrap()), &[0.0, 1.0], &wind);
    for (index, (options, cells)) in
        [("", 144.0), ("--lat=-70:-20 --lon 10:107.5", 40.0), ("--method centred", 0.0)]
            .into_iter()
            .enumerate()
    {
        let file = format!("out{index}.nc");
        desk.eady(&format!("diagnose jet-axes,jet-frequency in.nc {options} -o {file}"));
        assert_eq!(desk.field(&file, "jet_axes", 0).values().sum(), cells, "{options}");
        assert_eq!(
            desk.field(&file, "jet_frequency", 0).values().sum(),
            100.0 * cells,
            "{options}"
        );
    }
}

#[test]
fn what_a_method_lacks_is_named() {
    let desk = Desk::new();
    for (command, cause) in [
        ("tibaldi-molteni mass.nc --lat=30:60", "needs latitudes from 35°N to 85°N"),
        ("tibaldi-molteni mass.nc --level 500,700", "takes one level"),
        (
            "tibaldi-molteni-events mass.nc",
            "must last 5 days, but the longest unbroken part of the record has 2",
        ),
        ("tibaldi-molteni-events mass.nc --time 0", "several times"),
        ("anomaly-events mass.nc --least-days 1", "needs an anomaly"),
        ("pelly-hoskins mass.nc", "potential temperature"),
        ("isentropic mass.nc --pv 2", "does not lie on"),
        ("isentropic mass.nc --theta=-300", "must be positive"),
        ("pelly-hoskins mass.nc wind.nc --central-latitude=-50", "must be positive"),
        ("wave-breaking mass.nc wind.nc --pressure 500 --contours 2", "values [2.0] m"),
        ("isobaric mass.nc --fold lowest", "applies only"),
        ("orographic-blocking mass.nc wind.nc", "--orography"),
        ("wave-breaking mass.nc --contours 1", "none of the values"),
        ("jet-axes wind.nc --jet-threshold 0", "must be positive"),
        ("tibaldi-molteni mass.nc --blocking-latitudes 35,50", "takes three latitudes"),
        ("tibaldi-molteni mass.nc --blocking-latitudes=-35,-50,-65", "count towards the pole"),
        ("tibaldi-molteni mass.nc --blocking-latitudes 65,50,35", "above the first"),
        ("tibaldi-molteni mass.nc --equatorward-test", "applies only to tibaldi-molteni-2d"),
        ("jet-axes wind.nc --offsets 1", "applies only to"),
        ("deformation-budget mass.nc wind.nc --method spectral", "finite differences"),
        ("geostrophic-wind mass.nc --theta 300", "needs pressure levels"),
    ] {
        desk.refuses(&format!("diagnose {command} -o out.nc"), cause);
    }
}

#[test]
fn jets_and_breaking_waves_are_written_as_lines() {
    let desk = Desk::new();
    let degrees =
        |first: f64, count: i32| (0..count).map(|n| first + 1.5 * f64::from(n)).collect::<Vec<_>>();
    let grid = Grid::lat_lon(&degrees(-81.0, 50), &degrees(0.0, 240))
        .unwrap()
        .with_levels(Levels::pressure(&[25e3]).unwrap());
    let twisted: Formula = |x, y, _| {
        let x = 0.7 * (x - 1.0);
        let y = -y - 0.8;
        let turn = 2.9 * bell(x.hypot(y) / 0.3);
        -2.0 - 2.0 * (x * turn.sin() + y * turn.cos())
    };
    desk.write(
        "in.nc",
        &grid,
        &[0.0, 1.0],
        &[
            ("u", "m/s", |_, y, _| 60.0 * bell((y + 0.8) / 0.12)),
            ("v", "m/s", |_, _, _| 0.0),
            ("pv", "PVU", twisted),
        ],
    );
    desk.eady("diagnose jet-axes,jet-frequency,wave-breaking,wave-breaking-events in.nc -o out.nc --plot out.svg");
    let jets = features(&desk, "out_jet_axes.geojson");
    assert!(
        jets.len() == 2
            && jets[1]["properties"]["closed"] == true
            && jets[1]["properties"]["level"] == 250.0
    );
    assert!((jets[0]["geometry"]["coordinates"][0][0][1].as_f64().unwrap() + 45.84).abs() < 0.1);
    assert_eq!(desk.field("out.nc", "jet_frequency", 0).values().sum(), 100.0 * 240.0);
    assert!(
        features(&desk, "out_wave_breaking.geojson")
            .iter()
            .map(|wave| &wave["properties"]["kind"])
            .eq(["anticyclonic"; 2])
    );
    assert_eq!(features(&desk, "out_wave_breaking_events.geojson").len(), 1);

    desk.eady("diagnose jet-latitude in.nc -o latitude.nc --plot latitude.png");
    assert!(
        (desk.variable("latitude.nc", "jet_latitude").read_series().unwrap()[1] + 45.84).abs()
            < 0.1
    );
}

#[test]
fn sigma_levels_reach_the_same_isentropes_and_pressures_as_the_formula() {
    let desk = Desk::new();
    let sigma = globe(0.0).with_levels(Levels::sigma(&[0.2, 0.4, 0.6, 0.8, 0.95]).unwrap());
    desk.write(
        "ps.nc",
        &globe(0.0).with_levels(Levels::sigma(&[1.0]).unwrap()),
        &[0.0],
        &[("ps", "hPa", |x, _, _| 900.0 + 80.0 * x.sin())],
    );
    let air: Formula = |x, _, sigma| 290.0 + 45.0 * (sigma * (0.9 + 0.08 * x.sin())).ln();
    desk.write("air.nc", &sigma, &[0.0], &[("T", "K", air)]);
    desk.eady("diagnose isentropic air.nc ps.nc --theta 310 -o theta.nc --plot theta.png");
    let pressure = desk.field("theta.nc", "isentropic_pressure", 0);
    assert!(pressure.values().iter().all(|p| {
        ((290.0 + 45.0 * (p / 1e5).ln()) * (1e5 / p).powf(2.0 / 7.0) - 310.0).abs() < 1e-9
    }));
    assert!(desk.eady("info theta.nc").contains("310 K"));
    desk.eady("diagnose isobaric air.nc ps.nc --pressure 850,500 -o p.nc");
    let t = desk.field("p.nc", "isobaric_t", 0);
    assert!(
        (t[[1, 5, 36]] - 290.0 - 45.0 * 0.5f64.ln()).abs() < 1e-10
            && t[[0, 5, 36]].is_nan()
            && t[[0, 5, 12]] > 0.0
    );
    desk.refuses("diagnose isentropic air.nc -o out.nc", "surface pressure");
    desk.refuses("diagnose jet-latitude air.nc --map u=T -o out.nc", "not pressures");
}

#[test]
fn a_diagnostic_on_isentropes_is_the_same_in_one_step_as_in_two() {
    let desk = Desk::new();
    desk.eady("diagnose isentropic mass.nc wind.nc --theta 290,300 -o theta.nc");
    desk.eady("diagnose vorticity theta.nc --level 300 -o two.nc");
    desk.eady("diagnose vorticity mass.nc wind.nc --theta 300 -o one.nc");
    let [one, two] =
        ["one.nc", "two.nc"].map(|file| desk.field(file, "vorticity", 1).into_values());
    assert!(
        one.iter().filter(|value| value.is_finite()).count() > 500
            && one.iter().zip(&two).all(|(a, b)| a == b || a.is_nan() && b.is_nan())
    );
}

#[test]
fn budgets_add_up_on_reanalysis_levels_and_on_the_channels_history() {
    let desk = Desk::new();
    desk.eady(
        "run cyclone --days 1 --set nx=16 --set ny=17 --set levels=6 --set equations=pe -o run",
    );
    for (files, name, terms) in [
        ("run/history.nc", "deformation_budget", "adv div beta pres tilt"),
        ("run/history.nc", "qg_deformation_budget", "adv beta pres"),
        ("mass.nc wind.nc --lat=20:70", "deformation_budget", "adv div beta curv pres"),
    ] {
        desk.eady(&format!("diagnose {name},mean-deformation {files} -o out.nc --plot out.png"));
        let at = |name: &str| desk.field("out.nc", name, 1)[[2, 5, 3]];
        let parts: Vec<f64> = terms.split(' ').map(|term| at(&format!("{name}_{term}"))).collect();
        assert!(
            parts.iter().sum::<f64>() != 0.0
                && (parts.iter().sum::<f64>() - at(name)).abs() < 1e-22,
            "{name}: {parts:?}"
        );
    }
    desk.eady("diagnose strain-tensor,principal-strain run/history.nc -o strain.nc");
    let trace = |names: [&str; 3]| {
        names.map(|name| desk.field("strain.nc", name, 1)[[2, 8, 3]]).iter().sum::<f64>()
    };
    assert!(
        (trace(["strain_tensor_xx", "strain_tensor_yy", "strain_tensor_zz"])
            - trace(["principal_strain_1", "principal_strain_2", "principal_strain_3"]))
        .abs()
            < 1e-17
    );
}

#[test]
fn a_wave_that_only_travels_displaces_no_isentrope_in_its_own_frame() {
    let desk = Desk::new();
    // The fields move by a tenth of a radian a day, which is 7.374 m/s on the equator.
    let warm: Formula = |x, _, p| (280.0 + 6.0 * x.sin()) * (p / 1e5).powf(0.19);
    desk.write("air.nc", &globe(0.0), &[0.0, 1.0, 2.0], &[("T", "K", warm), WIND[0], WIND[1]]);
    let [still, moving] = ["0:0", "7.374:0"].map(|frame| {
        desk.eady(&format!("diagnose isentropic-motion air.nc --frame {frame} -o out.nc"));
        ["isentropic_motion", "isentropic_motion_displacement"]
            .map(|name| desk.field("out.nc", name, 1)[[2, 18, 1]])
    });
    desk.eady("diagnose isentropic-motion air.nc --time 1 -o one.nc");
    assert_eq!(desk.field("one.nc", "isentropic_motion", 0)[[2, 18, 1]], still[0]);
    // The differences in time and in longitude err by 0.17% and 0.29%.
    assert!(
        (still[0] - moving[0]).abs() < 1e-15 && (moving[1] / still[1]).abs() < 2e-3,
        "{still:?} {moving:?}"
    );
}

#[test]
fn winds_that_point_east_are_turned_on_a_polar_grid_and_inversions_run_there() {
    let desk = Desk::new();
    let polar = Projection::new(ProjectionKind::PolarStereographic {
        standard_parallel: 90.0,
        central_longitude: 10.0,
    })
    .unwrap();
    let axis: Vec<f64> = (0..10).map(|n| 1e5 * f64::from(n) - 4.5e5).collect();
    let grid = Grid::projected(polar, &axis[1..], &axis)
        .unwrap()
        .with_levels(globe(0.0).levels().unwrap().clone());
    // a cos φ at the distance r from the pole is r/(1 + (r/2a)²).
    let east: Formula =
        |x, y, _| 1e-5 * x.hypot(y) / (1.0 + (x.hypot(y) / (2.0 * 6_371_229.0)).powi(2));
    let mass: [(&str, &str, Formula); 2] = [
        ("gh", "m", |x, y, p| MASS[0].2(x / 2e6, y / 2e6 + 1.0, p)),
        ("T", "degC", |x, y, p| MASS[1].2(x / 2e6, y / 2e6 + 1.0, p)),
    ];
    desk.write(
        "map.nc",
        &grid,
        &[0.0],
        &[("u", "m/s", east), ("v", "m/s", |_, _, _| 0.0), mass[0], mass[1]],
    );
    desk.eady("diagnose vorticity,qg-omega,streamfunction map.nc --wind-axes earth -o out.nc --plot out.png");
    let zeta = desk.field("out.nc", "vorticity", 0);
    // sin φ is above 0.995 here.
    assert!(
        zeta.grid().projection().is_some()
            && zeta.values().iter().all(|zeta| (zeta / 2e-5 - 0.9975).abs() < 3e-3)
    );
    assert!(desk.field("out.nc", "qg_omega", 0)[[2, 4, 4]].abs() > 1e-6);
    assert!(
        String::from_utf8(desk.try_to("diagnose vorticity map.nc -o out.nc").stderr)
            .unwrap()
            .contains("--wind-axes earth")
    );
    desk.refuses(
        "diagnose vorticity map.nc --lat=85:90 -o out.nc",
        "polar stereographic projection",
    );
}

#[test]
fn a_block_on_the_tropopause_and_in_an_anomaly_is_an_event() {
    let desk = Desk::new();
    let level = globe(0.0).with_levels(
        Levels::new(eady_grid::VerticalCoordinate::PotentialVorticity, &[2e-6]).unwrap(),
    );
    let (theta, anomaly): (Formula, Formula) =
        (|x, y, p| 0.06 * BLOCK.2(x, y, p), |x, y, p| BLOCK.2(x, y, p) - BLOCK.2(x + 3.0, y, p));
    let days = [0.0, 1.0, 2.0, 3.0, 4.0];
    desk.write("theta.nc", &level, &days, &[("theta", "K", theta)]);
    desk.write("anomaly.nc", &globe(0.0), &days, &[("anom", "m", anomaly)]);
    desk.eady("diagnose pelly-hoskins,pelly-hoskins-events theta.nc -o a.nc --plot a.png");
    desk.eady(
        "diagnose anomaly-events anomaly.nc --var anom --threshold=-150 -o b.nc --plot b.png",
    );
    for (file, west) in
        [("a_pelly_hoskins_events.geojson", 171.9), ("b_anomaly_events.geojson", 0.0)]
    {
        let [event] = &features(&desk, file)[..] else { panic!("{file}: not one event") };
        // Half a column.
        assert!(
            event["properties"]["days"] == 5.0
                && (event["geometry"]["coordinates"][0][0][0].as_f64().unwrap() - west).abs()
                    < 3.75,
            "{event}"
        );
    }
}

#[test]
fn a_steep_ridge_blocks_by_every_measure() {
    let desk = Desk::new();
    let grid = Grid::bounded([5, 21], [4e5, 2e6])
        .unwrap()
        .with_levels(Levels::height(&[0.0, 1e3, 4e3]).unwrap());
    desk.write(
        "air.nc",
        &grid,
        &[0.0],
        &[
            ("u", "m/s", |_, _, _| 10.0),
            ("v", "m/s", |_, _, _| 0.0),
            ("theta", "K", |_, y, z| 300.0 - 1e-5 * y + 4e-3 * z),
        ],
    );
    desk.write(
        "ground.nc",
        &grid.with_levels(Levels::height(&[0.0]).unwrap()),
        &[0.0],
        &[("orog", "m", |_, y, _| (2e3 - 4e-3 * (y - 1e6).abs()).max(0.0))],
    );
    desk.eady("diagnose orographic-blocking air.nc --orography ground.nc -o out.nc --plot out.png");
    desk.eady("diagnose isentropic air.nc --theta 298 -o theta.nc");
    assert!((desk.field("theta.nc", "isentropic_z", 0)[[0, 10, 2]] - 2000.0).abs() < 1e-9);
    let [froude, slope] = ["froude", "slope"].map(|name| {
        desk.variable("out.nc", &format!("orographic_blocking_{name}")).read_series().unwrap()[0]
    });
    // The mean θ beside the ridge is 294 K.
    assert!(
        (froude - 5e-3 / (9.80665 * 4e-3 / 294f64).sqrt()).abs() < 1e-9
            && (slope - 1.6).abs() < 1e-9
    );
    assert!((desk.field("out.nc", "orographic_blocking", 0)[[0, 10, 2]] - 3.0).abs() < 1e-9);
}
