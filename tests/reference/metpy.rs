//! MetPy 1.7.1. Its metric term is a difference quotient that fails towards the poles, and its
//! longitude is not periodic; the regions and tolerances are those stated with its files.

use eady::diagnostics::*;
use eady::grid::FiniteDifference;

use crate::{Volume, errors, first, variable};

fn kinematic_fields(u: &Volume, v: &Volume) -> Vec<(&'static str, Volume)> {
    let calculus = &FiniteDifference::second_order(u.grid()).unwrap();
    let fields = [
        ("vorticity", vorticity(calculus, u, v)),
        ("divergence", divergence(calculus, u, v)),
        ("stretching_deformation", stretching_deformation(calculus, u, v)),
        ("shearing_deformation", shearing_deformation(calculus, u, v)),
        ("total_deformation", total_deformation(calculus, u, v)),
    ];
    fields.map(|(name, field)| (name, field.unwrap())).into()
}

#[test]
#[ignore = "needs EADY_TEST_DATA"]
fn global_fields_match() {
    let [u, v, t, z] = ["uwnd", "vwnd", "air", "hgt"]
        .map(|name| first(&format!("data/{name}_2022_day5.nc"), name));
    let (calculus, theta) =
        (&FiniteDifference::second_order(u.grid()).unwrap(), potential_temperature(&t).unwrap());
    let balanced = geostrophic_wind(calculus, &z).unwrap();
    let (q, q_balanced) = (
        q_vector(calculus, &u, &v, &t).unwrap(),
        q_vector(calculus, &balanced.x, &balanced.y, &t).unwrap(),
    );
    let compare = |name: &str, field: &Volume, limit: f64| {
        let least =
            if name.contains("geostrophic") || matches!(name, "ug" | "vg") { 10.0 } else { 0.0 };
        let errors = errors(field, &first("reference/metpy_global.nc", name), |lat, i| {
            (least..=limit).contains(&lat.abs()) && (2..142).contains(&i)
        });
        println!("{name}: max {:.1e}, rms {:.1e}", errors.max, errors.rms);
        errors
    };

    let mut with_metric = kinematic_fields(&u, &v);
    with_metric.extend([
        ("qx_full_wind", q.x),
        ("qx_geostrophic", q_balanced.x),
        ("frontogenesis", frontogenesis(calculus, &u, &v, &theta).unwrap()),
        ("pv", ertel_potential_vorticity(calculus, &u, &v, &theta).unwrap()),
    ]);
    for (name, field) in with_metric {
        assert!(compare(name, &field, 60.0).rms < 5e-3, "{name}");
    }
    let stability = static_stability(&t).unwrap();
    let same_stencil = [
        ("ug", balanced.x),
        ("vg", balanced.y),
        ("theta", theta),
        ("qy_full_wind", q.y),
        ("qy_geostrophic", q_balanced.y),
        ("static_stability", stability),
    ];
    for (name, field) in same_stencil {
        assert!(compare(name, &field, 85.0).max < 1e-9, "{name}");
    }
}

#[test]
#[ignore = "needs EADY_TEST_DATA"]
fn regional_and_gaussian_fields_match() {
    let regional = |name| {
        variable("data/testdata_NCEP-R2.nc", name).select_levels(&[7e4]).unwrap().read(0).unwrap()
    };
    let gaussian = |name| first("data/uv300.nc", name);
    let cases = [
        ("regional", ["U_GRD_2_ISBL", "V_GRD_2_ISBL"].map(regional), 0..41),
        ("gaussian", ["U", "V"].map(gaussian), 1..127),
    ];
    for (file, [u, v], columns) in cases {
        for (name, field) in kinematic_fields(&u, &v) {
            let errors =
                errors(&field, &first(&format!("reference/metpy_{file}.nc"), name), |lat, i| {
                    lat.abs() <= 70.0 && columns.contains(&i)
                });
            println!("{file} {name}: rms {:.1e}", errors.rms);
            assert!(errors.rms < 1e-2, "{file} {name}");
        }
    }
}

#[test]
#[ignore = "needs EADY_TEST_DATA"]
fn rigid_rotation_is_right_on_every_row() {
    for tilt in [0, 1] {
        let read = |name| {
            let field = variable("reference/metpy_solid_body.nc", name).read(tilt).unwrap();
            field
                .grid()
                .clone()
                .with_levels(eady::grid::Levels::pressure(&[5e4]).unwrap())
                .field(field.into_values())
                .unwrap()
        };
        let (u, v) = (read("u"), read("v"));
        let calculus = FiniteDifference::second_order(u.grid()).unwrap();
        let (flow, q) = (
            kinematics(&calculus, &u, &v).unwrap(),
            q_vector(&calculus, &u, &v, &read("temperature")).unwrap(),
        );
        let deformation = flow.total_deformation.values().fold(0.0, |max, d| d.max(max))
            * u.grid().planet().radius()
            / 40.0;
        let (vorticity, q_x) = (
            errors(&flow.vorticity, &read("vorticity_exact"), |_, _| true),
            errors(&q.x, &read("qx_exact"), |_, _| true),
        );
        println!(
            "tilt {tilt}: deformation {deformation:.1e} U/a, vorticity {:.1e}, Q {:.1e}",
            vorticity.max, q_x.max
        );
        // Truncation is h²/6 = 3.2e-4 for the wind, and four times that more for the temperature.
        assert!(deformation < 3.3e-4 && vorticity.max < 3.3e-4 && q_x.max < 1.7e-3);
    }
}
