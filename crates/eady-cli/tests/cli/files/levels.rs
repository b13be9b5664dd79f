//! Levels that are not isobaric, or not what they seem.

use std::f64::consts::{PI, TAU};

use eady_netcdf::LevelType;

use super::*;

const HYBRID: &str = "standard_name = atmosphere_hybrid_sigma_pressure_coordinate; positive = down";

/// Over a mountain of 2.5 km.
fn surface_pressure(at: &At<'_>) -> f64 {
    1e5 * (-2500.0 * bump(at, 40.0, 120.0) / SCALE_HEIGHT).exp()
}

/// The height of a pressure in resting air at 260 K.
fn height_of(pressure: f64) -> f64 {
    SCALE_HEIGHT * (1e5 / pressure).ln()
}

#[test]
fn resting_air_has_no_geostrophic_wind_on_cams_levels() {
    let a = [0.2, 0.12, 0.05, 0.0];
    let b = [0.0, 0.25, 0.6, 0.98];
    let attributes =
        format!("{HYBRID}; units = hPa; formula_terms = a: hyam b: hybm p0: P0 ps: PS");
    let pressure =
        |at: &At<'_>| 1e5 * a[at.index("lev")] + b[at.index("lev")] * surface_pressure(at);
    let desk = desk(
        hemisphere(1)
            .axis("lev", &[200.0, 370.0, 650.0, 980.0], &attributes)
            .list("hyam(lev)", &a, "")
            .list("hybm(lev)", &b, "")
            .constant("P0", 1e5, "units = Pa")
            .field("PS(time, lat, lon)", "units = Pa", surface_pressure)
            .field("Z3(time, lev, lat, lon)", "units = m", |at| height_of(pressure(at))),
    );
    desk.refuses("diagnose geostrophic-wind in.nc -o out.nc", "--pressure");
    desk.notes("diagnose geostrophic-wind in.nc --pressure 500");
    // Interpolation in ln p is exact for isothermal air.
    desk.assert_all("geostrophic_wind_x", 0.0, 1e-9);
    desk.assert_all("geostrophic_wind_y", 0.0, 1e-9);
}

#[test]
fn iscas_nominal_pressures_are_model_levels() {
    let desk = desk(
        hemisphere(1)
            .axis(
                "pfull",
                &[150.0, 500.0, 850.0],
                "units = hPa; long_name = approx full (midpoint) pressure level",
            )
            .axis("phalf", &[0.0, 300.0, 700.0, 1000.0], "units = hPa")
            .list("bk(phalf)", &[0.0, 0.3, 0.7, 1.0], "")
            .constant("pk(phalf)", 0.0, "units = pascals")
            .field("ps(time, lat, lon)", "units = pascals", surface_pressure)
            .constant("temp(time, pfull, lat, lon)", 260.0, "units = deg_k")
            .field("height(time, pfull, lat, lon)", "units = m", |at| {
                height_of(1e-3 * at.of("pfull") * surface_pressure(at))
            }),
    );
    let command = "diagnose potential-temperature,geostrophic-wind in.nc -o out.nc";
    desk.refuses(&format!("{command} --level 500"), "--pressure");
    desk.says(&format!("{command} --pressure 500"), "model levels");
    desk.assert_all("potential_temperature", 260.0 * 2f64.powf(KAPPA), 1e-9);
    // A level within rounding of 500 hPa counts as lying on it.
    desk.assert_all("geostrophic_wind_x", 0.0, 1e-6);
}

#[test]
fn cams_reference_pressure_is_no_level() {
    let desk = desk(
        Sketch::days(1).constant("P0", 1e5, "units = Pa; long_name = reference pressure").constant(
            "T700(time, lat, lon)",
            270.0,
            "units = K; long_name = Temperature at 700 mbar pressure surface",
        ),
    );
    desk.says("diagnose potential-temperature in.nc", "at 700 hPa");
    desk.assert_all("potential_temperature", 270.0 / 0.7f64.powf(KAPPA), 1e-9);
}

#[test]
fn auxiliary_and_logarithmic_pressures() {
    let auxiliary = Sketch::days(1)
        .axis("lev", &[1.0, 2.0], "long_name = level index; positive = up; units = 1")
        .list("plev(lev)", &[900.0, 300.0], "units = hPa; standard_name = air_pressure");
    let logarithmic = Sketch::days(1)
        .axis(
            "lev",
            &[0.0, 3f64.ln()],
            "standard_name = atmosphere_ln_pressure_coordinate; formula_terms = p0: p0 lev: lev",
        )
        .constant("p0", 9e4, "units = Pa");
    for sketch in [auxiliary, logarithmic] {
        let desk =
            desk(sketch.field("t(time, lev, lat, lon)", "units = K; coordinates = plev", |at| {
                [280.0, 230.0][at.index("lev")]
            }));
        desk.notes("diagnose potential-temperature in.nc --level 300");
        desk.assert_all("potential_temperature", 230.0 / 0.3f64.powf(KAPPA), 1e-9);
        desk.notes(&format!("diagnose isobaric in.nc --pressure {}", 27e4f64.sqrt()));
        desk.assert_all("isobaric_t", 255.0, 1e-9);
    }
}

#[test]
fn levels_that_count_downwards_are_depths() {
    let sketch = Sketch::days(1).axis("lev", &[0.0, 500.0, 1000.0], "units = m; positive = down");
    let desk = desk(
        sketch.field("theta(time, lev, lat, lon)", "units = K", |at| 310.0 - 0.004 * at.of("lev")),
    );
    desk.notes("diagnose buoyancy-frequency in.nc --level 500");
    // Differences of ln θ are right to 2e-5 of the result.
    desk.assert_all("buoyancy_frequency", (GRAVITY * 0.004 / 308.0).sqrt(), 3e-7);
}

/// The mass streamfunction in `out.nc` at one level and at 30°N, for each Pa m s⁻¹ of `∫ v dp`.
fn transport(desk: &Desk, level: usize, row: usize) -> f64 {
    let circle = TAU * RADIUS * 30f64.to_radians().cos();
    desk.field("out.nc", "mass_streamfunction", 0)[[level, row, 0]] * GRAVITY / circle
}

#[test]
fn the_mass_between_sigma_levels_leaves_out_what_is_above_their_top() {
    let attributes =
        "standard_name = atmosphere_sigma_coordinate; formula_terms = sigma: lev ps: ps ptop: ptop";
    let desk = desk(
        Sketch::days(2)
            .axis("lev", &[0.2, 0.5, 0.8], attributes)
            .constant("ptop", 1e4, "units = Pa")
            .constant("ps(time, lat, lon)", 95e3, "units = Pa")
            .constant("v(time, lev, lat, lon)", 3.0, "units = m s-1"),
    );
    desk.notes("diagnose mass-streamfunction in.nc");
    assert!((transport(&desk, 2, 0) / (3.0 * 0.8 * 85e3) - 1.0).abs() < 1e-12);
}

#[test]
fn the_mass_streamfunction_says_what_it_assumes_above_the_data() {
    let sketch = Sketch::days(2).axis("lev", &series(150.0, 200.0, 5), "units = hPa");
    let desk = desk(
        sketch
            .field("v(time, lev, lat, lon)", "units = m s-1", |at| (550.0 - at.of("lev")) / 200.0),
    );
    desk.says("diagnose mass-streamfunction in.nc", "the levels end at 150 hPa");
}

#[test]
fn zonal_means_of_xarray_and_cdo_give_a_mass_streamfunction() {
    let rows = || {
        let sketch = Sketch::new().axis("time", &[0.0, 1.0], DAYS).axis(
            "lat",
            &[20.0, 30.0, 45.0],
            "units = degrees_north",
        );
        sketch.axis("lev", &[&[0.5], &series(25.0, 25.0, 40)[..]].concat(), "units = hPa")
    };
    let wind = |at: &At<'_>| 3.0 * (PI * at.of("lev") / 1000.0).cos();
    for sketch in [
        rows().field("v(time, lev, lat)", "units = m s-1", wind),
        rows().axis("lon", &[0.0], "units = degrees_east").field(
            "v(time, lev, lat, lon)",
            "units = m s-1",
            wind,
        ),
    ] {
        let desk = desk(sketch);
        desk.notes("diagnose mass-streamfunction in.nc");
        // The trapezoidal rule is low by (π/40)²/12.
        assert!((transport(&desk, 20, 1) / (3e5 / PI) - 1.0).abs() < 6e-4);
    }
}

#[test]
fn one_layer_has_a_growth_rate() {
    let desk = desk(
        hemisphere(1)
            .axis("lev", &[850.0, 600.0], "units = hPa")
            .field("u(time, lev, lat, lon)", "units = m s-1", |at| [4.0, 13.0][at.index("lev")])
            .constant("v(time, lev, lat, lon)", 0.0, "units = m s-1")
            .constant("t(time, lev, lat, lon)", 260.0, "units = K"),
    );
    desk.notes("diagnose eady-growth-rate in.nc --lat=30:30");
    let shear = 9.0 / (height_of(6e4) - height_of(85e3));
    let expected = 0.31 * 7.292e-5 * shear / (GRAVITY * KAPPA / SCALE_HEIGHT).sqrt();
    // One difference across the layer gives N² to its depth squared, which is 1% here.
    desk.assert_all("eady_growth_rate", expected, 0.01 * expected);
}

#[test]
fn results_keep_the_kind_of_their_levels() {
    let hybrid = hemisphere(1)
        .axis(
            "lev",
            &[0.25, 0.9],
            &format!("{HYBRID}; units = 1; formula_terms = ap: ap b: b ps: ps"),
        )
        .list("ap(lev)", &[15e3, 2e3], "units = Pa")
        .list("b(lev)", &[0.1, 0.88], "")
        .field("ps(time, lat, lon)", "units = Pa", surface_pressure);
    let desk = desk(with_solid_wind(hybrid, ["u", "v"], VOLUME, SPEEDS));
    desk.says("diagnose vorticity-advection in.nc", "along the hybrid levels");
    desk.says("diagnose vorticity in.nc", "(hybrid)");
    let result = desk.variable("out.nc", "vorticity");
    assert_eq!(result.level_type(), Some(LevelType::Hybrid));
    assert_eq!(result.level_attribute("positive"), Some("down"));
    assert_eq!(result.hybrid_coefficients().unwrap(), [[15e3, 0.1], [2e3, 0.88]]);
    assert_eq!(desk.field("out.nc", "ps", 0).values(), desk.field("in.nc", "ps", 0).values());

    let altitudes = hemisphere(1).axis(
        "lev",
        &[500.0, 3000.0],
        "units = m; standard_name = altitude; positive = up",
    );
    desk.save("in.nc", with_solid_wind(altitudes, ["u", "v"], VOLUME, SPEEDS));
    desk.notes("diagnose vorticity in.nc");
    assert_eq!(
        desk.variable("out.nc", "vorticity").level_attribute("standard_name"),
        Some("altitude")
    );
}
