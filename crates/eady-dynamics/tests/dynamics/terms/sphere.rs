//! Each term of the global model against its exact value, for fields that are harmonics of degree one.

use std::f64::consts::PI;

use eady_dynamics::sphere::{
    Barotropic, Hyperdiffusion, NewtonianCooling, PrimitiveEquations, PrimitiveEquationsBuilder,
    RayleighFriction,
};
use eady_dynamics::{Budget, GriddedModel};
use eady_grid::{Grid, Planet};
use ndarray::{Axis, Ix3, s};

use super::relative_error;
use crate::assert_second_order;

const RADIUS: f64 = 5e6;
const OMEGA: f64 = 9e-5;
/// The transforms of exact harmonics round to this, once the Laplacian has magnified the rounding of a large mean.
const ROUNDING: f64 = 1e-11;

/// A function of the unit vector `[x, y, z]` of a point, and of `σ`.
type Formula<'a> = &'a dyn Fn([f64; 3], f64) -> f64;

fn planet() -> Planet {
    Planet::EARTH.with_radius(RADIUS).unwrap().with_rotation_rate(OMEGA).unwrap()
}

fn unit_vector(lon: f64, lat: f64) -> [f64; 3] {
    [lat.cos() * lon.cos(), lat.cos() * lon.sin(), lat.sin()]
}

struct Budgets {
    grid: Grid,
    budgets: Vec<Budget>,
}

impl Budgets {
    /// Of the state with this vorticity, divergence, temperature and `ln p_s`.
    fn of(builder: PrimitiveEquationsBuilder, fields: [Formula<'_>; 4]) -> Self {
        let mut model = builder.with_planet(planet()).build().unwrap();
        let grid = model.grid().clone();
        let mut state = model.rest(|_| 250.0).unwrap();
        for (part, formula) in state.iter_mut().zip(fields) {
            let on_levels =
                grid.sample_levels(|lon, lat, sigma| formula(unit_vector(lon, lat), sigma));
            let on_surface = grid.sample(|lon, lat| formula(unit_vector(lon, lat), 1.0));
            *part = match part.layers() {
                1 => model.harmonics().analyse(&on_surface),
                _ => model.harmonics().analyse(&on_levels.unwrap()),
            }
            .unwrap();
        }
        Self { budgets: model.term_budget(0.0, &state).unwrap(), grid }
    }

    /// Over the lower half of the column. Above it, `ln σ` changes too much within a layer for the order to show.
    fn error(&self, variable: &str, name: &str, exact: Formula<'_>) -> f64 {
        let budget = self.budgets.iter().find(|budget| budget.variable == variable).unwrap();
        let exact = self.grid.sample_levels(|lon, lat, sigma| exact(unit_vector(lon, lat), sigma));
        let exact = exact.unwrap().into_values();
        let found = budget.term(name).unwrap().broadcast(exact.dim()).unwrap();
        let lower = s![exact.len_of(Axis(0)) / 2.., .., ..];
        relative_error::<Ix3>(&found.slice(lower), &exact.slice(lower))
    }

    fn assert_is(&self, variable: &str, name: &str, exact: Formula<'_>) {
        let error = self.error(variable, name, exact);
        assert!(error < ROUNDING, "{name} of {variable}: {error:e}");
    }
}

#[test]
fn horizontal_terms_are_exact_in_solid_rotation() {
    let (u0, t0, t1, p1) = (20.0, 260.0, 15.0, 0.03);
    let temperature = |[x, _, _]: [f64; 3], _| t0 + t1 * x;
    let budgets = Budgets::of(
        PrimitiveEquations::builder(6, 3),
        [&|[_, _, z], _| 2.0 * u0 * z / RADIUS, &|_, _| 0.0, &temperature, &|[_, y, _], _| p1 * y],
    );
    let r = planet().gas_constant();
    let area = RADIUS * RADIUS;
    let p2 = |[_, _, z]: [f64; 3]| 1.0 - 3.0 * z * z;
    budgets.assert_is("divergence", "Coriolis", &|at, _| -2.0 * OMEGA * u0 * p2(at) / RADIUS);
    budgets.assert_is("divergence", "relative vorticity flux", &|at, _| {
        -2.0 * u0 * u0 * p2(at) / area
    });
    budgets.assert_is("divergence", "kinetic energy gradient", &|at, _| u0 * u0 * p2(at) / area);
    budgets.assert_is("divergence", "surface pressure gradient", &|at @ [x, y, _], sigma| {
        r * p1 * y * (t1 * x + 2.0 * temperature(at, sigma)) / area
    });
    budgets.assert_is("vorticity", "surface pressure gradient", &|[_, _, z], _| {
        -r * t1 * p1 * z / area
    });
    budgets.assert_is("t", "horizontal advection", &|[_, y, _], _| u0 * t1 * y / RADIUS);
    budgets.assert_is("log_ps", "horizontal advection", &|[x, _, _], _| -u0 * p1 * x / RADIUS);
}

#[test]
fn a_divergent_wind_spins_down_the_flow_and_empties_the_column() {
    let (u0, d) = (20.0, 2e-6);
    let budgets = Budgets::of(
        PrimitiveEquations::builder(6, 3),
        [&|[_, _, z], _| 2.0 * u0 * z / RADIUS, &|[_, _, z], _| d * z, &|_, _| 260.0, &|_, _| 0.0],
    );
    // −∇·(v η) for η = 2 ω z.
    let flux = |rotation: f64| move |[_, _, z]: [f64; 3], _| rotation * d * (1.0 - 3.0 * z * z);
    budgets.assert_is("vorticity", "Coriolis", &flux(OMEGA));
    budgets.assert_is("vorticity", "relative vorticity flux", &flux(u0 / RADIUS));
    budgets.assert_is("log_ps", "mass convergence", &|[_, _, z], _| -d * z);
    budgets.assert_is("t", "adiabatic warming", &|[_, _, z], _| -planet().kappa() * 260.0 * d * z);
}

#[test]
fn vertical_terms_converge_at_second_order() {
    let (u0, d, t1, lapse, h1) = (20.0, 2e-6, 15.0, 60.0, 300.0);
    let temperature = |[x, _, _]: [f64; 3], sigma: f64| 220.0 + t1 * x + lapse * sigma;
    let budgets = [1, 2].map(|refinement| {
        let builder = PrimitiveEquations::builder(6, 16 * refinement);
        let builder = builder.with_terrain_function(move |lon, lat| h1 * unit_vector(lon, lat)[0]);
        let vorticity = |[_, _, z]: [f64; 3], sigma: f64| 2.0 * u0 * sigma * z / RADIUS;
        let divergence = |[_, _, z]: [f64; 3], sigma: f64| d * z * (PI * sigma).cos();
        Budgets::of(builder, [&vorticity, &divergence, &temperature, &|_, _| 0.0])
    });
    let assert_converges = |variable: &str, name: &str, exact: Formula<'_>| {
        let what = format!("{name} of {variable}");
        assert_second_order(&what, 0.01, |refinement| {
            budgets[refinement - 1].error(variable, name, exact)
        });
    };
    let sigma_dot = |z: f64, sigma: f64| -d * z * (PI * sigma).sin() / PI;
    assert_converges("t", "vertical advection", &|[_, _, z], sigma| -lapse * sigma_dot(z, sigma));
    assert_converges("t", "adiabatic warming", &|at, sigma| {
        planet().kappa() * temperature(at, sigma) * sigma_dot(at[2], sigma) / sigma
    });
    assert_converges("vorticity", "vertical advection", &|[_, _, z], sigma| {
        u0 * sigma_dot(1.0 - 3.0 * z * z, sigma) / RADIUS
    });
    // The meridional wind is −d a cos(latitude) cos(πσ)/2.
    assert_converges("divergence", "vertical advection", &|[_, _, z], sigma| {
        0.5 * d * PI * (PI * sigma).sin() * -sigma_dot(1.0 - 3.0 * z * z, sigma)
    });
    assert_converges("divergence", "geopotential gradient", &|[x, _, _], sigma| {
        2.0 * x * (planet().gravity() * h1 - planet().gas_constant() * t1 * sigma.ln())
            / (RADIUS * RADIUS)
    });
}

#[test]
fn each_process_is_a_term_under_its_own_name() {
    let builder = PrimitiveEquations::builder(6, 3)
        .with_process(RayleighFriction::new(|sigma| 1e-5 * sigma))
        .with_process(NewtonianCooling::new(|_| 1e-6, |_, _, sigma| 200.0 + 80.0 * sigma))
        .with_process(Hyperdiffusion::new(2, 4e4).unwrap())
        .with_mean_surface_pressure(planet().reference_pressure());
    let fields: [Formula<'_>; 4] = [
        &|[x, _, _], _| 1e-5 * x,
        &|[_, y, _], _| 1e-6 * y,
        &|[_, _, z], _| 250.0 + 9.0 * z,
        &|_, _| 0.01,
    ];
    let budgets = Budgets::of(builder, fields);
    budgets.assert_is("vorticity", "friction", &|at, sigma| -1e-5 * sigma * fields[0](at, sigma));
    budgets.assert_is("divergence", "friction", &|at, sigma| -1e-5 * sigma * fields[1](at, sigma));
    budgets.assert_is("t", "cooling", &|at, sigma| {
        1e-6 * (200.0 + 80.0 * sigma - fields[2](at, sigma))
    });
    assert!(
        budgets.budgets[0].term("cooling").is_none()
            && budgets.budgets[2].term("friction").is_none()
    );
    let rate = (2.0f64 / 42.0).powi(2) / 4e4;
    budgets.assert_is("vorticity", "diffusion", &|at, sigma| -rate * fields[0](at, sigma));
    budgets.assert_is("log_ps", "mass relaxation", &|_, _| -0.01 / 864e3);
}

/// A wave of degree two in solid rotation `ω` moves at `ω − 2 (Ω + ω)/6`.
#[test]
fn the_barotropic_terms_give_the_speed_of_a_rossby_haurwitz_wave() {
    let mut model = Barotropic::new(6, planet()).unwrap();
    let grid = model.grid().clone();
    let sample =
        |formula: &dyn Fn([f64; 3]) -> f64| grid.sample(|lon, lat| formula(unit_vector(lon, lat)));
    let vorticity =
        model.harmonics().analyse(&sample(&|[x, _, z]| 8e-6 * z + 1e-5 * x * z)).unwrap();
    let budget = &model.term_budget(0.0, &vorticity).unwrap()[0];
    for (name, speed) in [("relative", 4e-6 * 2.0 / 3.0), ("planetary", -OMEGA / 3.0)] {
        let exact = sample(&|[_, y, z]| speed * 1e-5 * y * z).into_values().into_dyn();
        let found = budget.term(&format!("{name} vorticity advection")).unwrap();
        assert!(relative_error(found, &exact) < ROUNDING, "{name}");
    }
}
