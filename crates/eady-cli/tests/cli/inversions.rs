//! The diagnostics that solve an elliptic equation.

use eady_grid::{Grid, Levels, zonal_departure};
use ndarray::{Array3, ArrayRef3};

use crate::{Desk, globe};

const REGION: &str = "--lat=20:70 --lon=-60:45";

fn size(values: &ArrayRef3<f64>) -> f64 {
    values.pow2().mean().unwrap().sqrt()
}

fn sum(desk: &Desk, prefix: &str, suffixes: &[&str]) -> Array3<f64> {
    let parts = suffixes
        .iter()
        .map(|suffix| desk.field("out.nc", &format!("{prefix}{suffix}"), 1).into_values());
    parts.reduce(|a, b| a + b).unwrap()
}

#[test]
fn a_region_is_the_domain_of_the_parts_of_the_wind_unless_they_are_spectral() {
    let desk = Desk::new();
    let names = "rotational-wind,divergent-wind,harmonic-wind,streamfunction,velocity-potential";
    for (options, has_walls) in
        [(REGION.to_owned(), true), (format!("{REGION} --method spectral"), false)]
    {
        desk.eady(&format!("diagnose {names} wind.nc {options} -o out.nc"));
        let wind = desk
            .variable("wind.nc", "u")
            .select_latitudes(20.0, 70.0)
            .unwrap()
            .select_longitudes(-60.0, 45.0)
            .unwrap()
            .read(1)
            .unwrap();
        // Wave 3 has 16 points.
        assert!(
            size(
                &(sum(&desk, "", &["rotational_wind_x", "divergent_wind_x", "harmonic_wind_x"])
                    - wind.values())
            ) < 0.02 * size(&wind.values())
        );
        assert_eq!(size(&sum(&desk, "harmonic_wind_x", &[""])) > 10.0, has_walls);
    }
}

#[test]
fn the_pieces_of_an_inversion_sum_to_the_anomaly_of_the_height() {
    let desk = Desk::new();
    desk.eady("diagnose pv-inversion mass.nc --lat=20:90 --cut 800,400 -o out.nc --plot out.svg");
    let anomaly = zonal_departure(
        &desk.variable("mass.nc", "gh").select_latitudes(20.0, 90.0).unwrap().read(1).unwrap(),
    )
    .unwrap();
    let pieces = sum(
        &desk,
        "pv_inversion",
        &["_layer_1", "_layer_2", "_layer_3", "_top", "_bottom", "_walls"],
    );
    assert!(size(&(pieces - anomaly.values())) < 1e-8);
    desk.refuses("diagnose pv-inversion mass.nc --lat=20:90 --cut 100 -o out.nc", "--cut");
    desk.refuses("diagnose pv-inversion mass.nc -o out.nc", "--f0");
    desk.refuses("diagnose pv-inversion mass.nc --lat=-70:-20 --f0 1e-4 -o out.nc", "sign of f");
}

#[test]
fn omega_takes_its_ground_from_another_file_and_its_parts_add_up() {
    let desk = Desk::new();
    // Its rows run the other way.
    let grid = globe(0.0);
    let rows = (0..37).map(|j| 5.0 * f64::from(j) - 90.0).collect::<Vec<_>>();
    let flat = Grid::lat_lon(&rows, grid.longitudes().unwrap())
        .unwrap()
        .with_levels(Levels::pressure(&[1e5]).unwrap());
    desk.write(
        "ground.nc",
        &flat,
        &[0.0],
        &[("z", "m2 s-2", |x, y, _| 9e3 * y.cos() * x.sin()), ("mask", "1", |_, _, _| 1.0)],
    );
    let command = format!(
        "diagnose qg-omega,height-tendency mass.nc {REGION} --parts --local-stability --ekman 5 -o out.nc --orography"
    );
    desk.eady(&format!("{command} ground.nc:z"));
    let omega = sum(&desk, "qg_omega", &["_q_vector", "_beta", "_ekman", "_orography"])
        - sum(&desk, "qg_omega", &[""]);
    let tendency = sum(&desk, "height_tendency", &["_vorticity", "_temperature"])
        - sum(&desk, "height_tendency", &[""]);
    assert!(
        size(&omega) < 1e-14
            && size(&tendency) < 1e-16
            && size(&sum(&desk, "qg_omega_orography", &[""])) > 1e-3
    );
    desk.refuses(&format!("{command} ground.nc"), "name one");
    desk.refuses(&format!("{command} ground.nc:z --layer 700:300"), "too far from the ground");
    desk.refuses(&format!("{command} ground.nc:z --bottom zero-gradient"), "fixed lower boundary");
    desk.refuses(
        &format!("diagnose qg-omega mass.nc {REGION} --orography ground.nc:z -o ground.nc"),
        "input",
    );
}

#[test]
fn the_transverse_circulation_is_a_section() {
    let desk = Desk::new();
    desk.eady("diagnose sawyer-eliassen mass.nc --lat=25:70 --lon=0:45 --regularize -o out.nc --plot out.svg");
    let psi = desk.variable("out.nc", "sawyer_eliassen").read_all().unwrap();
    assert!(psi.shape() == [2, 5, 10] && psi[[0, 0, 4]] == 0.0 && psi[[0, 2, 4]].abs() > 1.0);
    desk.refuses("diagnose sawyer-eliassen mass.nc -o out.nc", "one hemisphere");
}
