//! The forcing function and the other budgets of the eddies converge to the papers' formulas.

use eady_diagnostics::*;
use eady_elliptic::{Direct, Equation, Options};
use eady_grid::VerticalCoordinate::{Pressure, Sigma};
use eady_grid::{Calculus, FiniteDifference, Grid, VerticalCoordinate};
use ndarray::Axis;

use crate::manufactured::*;

fn climate_on(grid: &Grid) -> (FiniteDifference, Climate) {
    let mut statistics = EddyStatistics::new();
    each_snapshot(grid, |snapshot| statistics.push(snapshot).unwrap());
    (FiniteDifference::second_order(grid).unwrap(), statistics.finish().unwrap())
}

fn stretching(x: Exact) -> Exact {
    let gamma = basic_temperature().dp() - kappa_over_p() * basic_temperature();
    coriolis() * (x / gamma).dp()
}

fn minus(x: Exact) -> Exact {
    constant(-1.0) * x
}

fn mean_transport(s: Exact, form: ResidualForm) -> Exact {
    let [u, v, omega, s] = [u(), v(), omega(), s].map(Exact::mean);
    match form {
        ResidualForm::Advective => u * s.clone().dx() + v * s.clone().dy() + omega * s.dp(),
        _ => div(u * s.clone(), v * s.clone()) + (omega * s).dp(),
    }
}

fn eddy_outflow(s: fn() -> Exact) -> Exact {
    div(cov(u(), s()), cov(v(), s())) + cov(omega(), s()).dp()
}

fn horizontal_stress() -> [Exact; 2] {
    [
        cov(u(), v()) * metric() - div(cov(u(), u()), cov(u(), v())),
        minus(div(cov(u(), v()), cov(v(), v())) + cov(u(), u()) * metric()),
    ]
}

#[test]
fn each_component_of_the_forcing_function_and_equation_16() {
    let climates = [1, 2].map(|refinement| climate_on(&globe(refinement, Pressure)));
    for form in [ResidualForm::Advective, ResidualForm::Flux] {
        let found = climates.each_ref().map(|(calculus, climate)| {
            let latent = latent_heating(calculus, climate, form).unwrap();
            let [x, y] = friction().map(|part| sampled(climate.grid(), &part, 0.0));
            let function = ForcingFunction::new().with_form(form).with_latent_heating(&latent);
            function.with_friction(&x, &y).components(calculus, climate).unwrap()
        });
        assert!(found[0].total.values().iter().all(|value| value.is_finite()), "poles included");
        let latent = constant(-2.501e6 * KAPPA / GAS_CONSTANT)
            * (mean_transport(humidity(), form) + eddy_outflow(humidity));
        let all = mean_transport(temperature(), form) + eddy_outflow(temperature)
            - kappa_over_p() * (omega() * temperature()).mean();
        let omega_t = || cov(omega(), temperature());
        let ([stress_x, stress_y], [friction_x, friction_y]) = (horizontal_stress(), friction());
        let components = [
            stretching(all.clone() - latent.clone()),
            stretching(latent),
            minus(stretching(div(cov(u(), temperature()), cov(v(), temperature())))),
            minus(stretching(omega_t().dp() - kappa_over_p() * omega_t())),
            curl(friction_x.clone(), friction_y.clone()),
            curl(stress_x.clone(), stress_y.clone()),
            minus(curl(cov(u(), omega()).dp(), cov(v(), omega()).dp())),
        ];
        for (n, exact) in components.into_iter().enumerate() {
            let parts = found.each_ref().map(|found| found.numbered()[n].unwrap());
            assert_converges(&format!("ff{} {form:?}", n + 1), parts, exact, true);
        }

        let q = all - eddy_outflow(temperature) + kappa_over_p() * omega_t();
        let x = friction_x + stress_x - cov(u(), omega()).dp();
        let y = friction_y + stress_y - cov(v(), omega()).dp();
        assert_converges(
            "equation 16",
            [&found[0].total, &found[1].total],
            stretching(q) + curl(x, y),
            true,
        );
        let carried =
            |s: Exact| minus(u().mean() * s.clone().mean().dx() + v().mean() * s.mean().dy());
        let advection = carried(coriolis() + curl(u(), v()))
            + coriolis() * carried(stretching(temperature()) / coriolis());
        assert_converges("advection", [&found[0].advection, &found[1].advection], advection, true);
    }
}

#[test]
fn the_components_sum_to_equation_16_on_the_same_grid() {
    use eady_grid::{Order, vertical_derivative, zonal_departure};
    let (calculus, climate) = climate_on(&globe(1, Pressure));
    let grid = climate.grid();
    let (heating, latent) = (
        sampled(grid, &(humidity() * constant(0.01)), 0.0),
        sampled(grid, &(omega() * constant(1e-4)), 0.0),
    );
    let [x, y] = friction().map(|part| sampled(grid, &part, 0.0));
    let function = ForcingFunction::new()
        .with_heating(&heating)
        .with_latent_heating(&latent)
        .with_friction(&x, &y);
    let total = function.components(&calculus, &climate).unwrap().total;

    let flux = |a, b| climate.covariance(a, b).unwrap();
    let d_p = |a| {
        vertical_derivative(&flux(Quantity::VerticalMotion, a), Order::Second)
            .unwrap()
            .into_values()
    };
    let horizontal = calculus.divergence(
        &flux(Quantity::U, Quantity::Temperature),
        &flux(Quantity::V, Quantity::Temperature),
    );
    let conversion = sampled(grid, &kappa_over_p(), 0.0).into_values()
        * flux(Quantity::VerticalMotion, Quantity::Temperature).values();
    let q = heating.into_values() - horizontal.unwrap().values() - d_p(Quantity::Temperature)
        + conversion;
    let gamma = ndarray::Array1::from(
        stability_parameter(&climate.mean(Quantity::Temperature).unwrap()).unwrap(),
    );
    let scaled = grid.field(q / gamma.insert_axis(Axis(1)).insert_axis(Axis(2))).unwrap();
    let stress = eddy_momentum_convergence(&calculus, &climate).unwrap();
    let x = grid.field(x.into_values() + stress.x.values() - d_p(Quantity::U)).unwrap();
    let y = grid.field(y.into_values() + stress.y.values() - d_p(Quantity::V)).unwrap();
    let theta = vertical_derivative(&scaled, Order::Second).unwrap().into_values()
        * grid.coriolis()
        + calculus.curl(&x, &y).unwrap().values();
    // Rounding, magnified by two nested differences.
    assert!(
        crate::relative_error(&total, &zonal_departure(&grid.field(theta).unwrap()).unwrap())
            < 1e-12
    );
}

#[test]
fn too_few_rates_of_drag_are_refused_even_after_the_last_snapshot() {
    let grid = globe(1, Pressure);
    let calculus = FiniteDifference::second_order(&grid).unwrap();
    let mut budget = EnergyBudget::new(&calculus);
    each_snapshot(&grid, |snapshot| budget.push(snapshot).unwrap());
    let error = budget.with_drag(&[1e-5]).unwrap().finish().unwrap_err();
    assert!(error.to_string().contains("shape"), "{error}");
}

#[test]
fn the_energy_budget_on_pressure_and_sigma_levels() {
    for coordinate in [Pressure, Sigma] {
        let found = [1, 2].map(|refinement| {
            let grid = globe(refinement, coordinate);
            let calculus = FiniteDifference::second_order(&grid).unwrap();
            let rates: Vec<f64> = (0..grid.levels().unwrap().len())
                .map(|k| if k == 0 { 2e-5 } else { 0.0 })
                .collect();
            let mut budget = EnergyBudget::new(&calculus).with_drag(&rates).unwrap();
            each_snapshot(&grid, |snapshot| budget.push(snapshot).unwrap());
            budget.finish().unwrap()
        });
        let [up, vp, wp] = [u(), v(), omega()].map(Exact::eddy);
        let k = constant(0.5) * (up.clone() * up.clone() + vp.clone() * vp.clone());
        let along_eddies = |s: Exact| {
            up.clone() * s.clone().dx() + vp.clone() * s.clone().dy() + wp.clone() * s.dp()
        };
        let shear = up.clone() * along_eddies(u().mean()) + vp.clone() * along_eddies(v().mean());
        let curvature = (u().mean() * cov(u(), v()) - v().mean() * cov(u(), u())) * metric();
        let tilt = constant(if coordinate == Sigma { GAS_CONSTANT } else { 0.0 }) * temperature()
            / surface_pressure();
        let force = |slope: fn(Exact) -> Exact| {
            constant(GRAVITY) * slope(height()) + tilt.clone() * slope(surface_pressure())
        };
        let terms = [
            mean_transport(k.clone(), ResidualForm::Advective),
            along_eddies(k).mean(),
            shear.mean() + curvature,
            cov(u(), force(Exact::dx)) + cov(v(), force(Exact::dy)),
        ];
        let parts = found
            .each_ref()
            .map(|t| [&t.mean_advection, &t.eddy_advection, &t.shear_production, &t.pressure_work]);
        for (n, term) in terms.iter().enumerate() {
            assert_converges(
                &format!("term {n} on {coordinate}"),
                [parts[0][n], parts[1][n]],
                minus(term.clone()),
                false,
            );
        }
        let sum = terms.into_iter().reduce(|a, b| a + b).unwrap();
        assert_converges("residual", [&found[0].residual, &found[1].residual], sum, false);
        let (lowest, next) = ([0, 5, 7], [1, 5, 7]);
        assert!(
            found[0].dissipation[lowest] == -4e-5 * found[0].energy[lowest]
                && found[0].dissipation[next] == 0.0
        );
    }
}

fn form_stress(heat_flux: Exact, temperature: Exact) -> Exact {
    coriolis() * heat_flux / (temperature.clone().dp() - kappa_over_p() * temperature)
}

#[test]
fn the_divergence_of_the_e_vector() {
    let found = [1, 2].map(|refinement| {
        let (calculus, climate) = climate_on(&globe(refinement, Pressure));
        e_vector_divergence(&calculus, &climate).unwrap()
    });
    let vertical = form_stress(cov(v(), temperature()), temperature().mean());
    let exact = div(cov(v(), v()) - cov(u(), u()), minus(cov(u(), v()))) + vertical.dp();
    assert_converges("divergence of E", found.each_ref(), exact, false);
    assert!(found[0][[3, 0, 5]].is_nan());
}

/// Exact for products of two of the patterns, which hold wavenumbers up to 4.
fn zonal(field: Exact) -> Exact {
    exact(move |[_, y, p, t]| {
        (0..5).map(|i| field.at([std::f64::consts::TAU * f64::from(i) / 5.0, y, p, t])).sum::<f64>()
            / 5.0
    })
}

fn spread(grid: &Grid, section: ndarray::Array2<f64>) -> eady_grid::OwnedField<f64, ndarray::Ix3> {
    let mut field = grid.sample_levels(|_, _, _| 0.0).unwrap();
    field.values_mut().assign(&section.insert_axis(Axis(2)));
    field
}

#[test]
fn the_force_of_the_eliassen_palm_flux() {
    let found = [1, 2].map(|refinement| {
        let (calculus, climate) = climate_on(&globe(refinement, Pressure));
        let [all, stationary, transient] = [Waves::All, Waves::Stationary, Waves::Transient]
            .map(|waves| eliassen_palm_flux(&calculus, &climate, waves).unwrap());
        let parts = spread(climate.grid(), stationary.vertical + transient.vertical);
        assert!(crate::relative_error(&parts, &spread(climate.grid(), all.vertical)) < 1e-13);
        spread(climate.grid(), all.acceleration)
    });
    let flux = |s: fn() -> Exact| zonal((v() * s()).mean()) - zonal(v().mean()) * zonal(s().mean());
    let exact = constant(2.0) * metric() * flux(u) - flux(u).dy()
        + form_stress(flux(temperature), zonal(temperature().mean())).dp();
    assert_converges("Eliassen-Palm", found.each_ref(), exact, false);
}

#[test]
fn the_mass_streamfunction_is_the_northward_mass_flux_above() {
    for coordinate in [Pressure, Sigma] {
        let found = [1, 2].map(|refinement| {
            let (_, climate) = climate_on(&globe(refinement, coordinate));
            let psi = spread(climate.grid(), mass_streamfunction(&climate).unwrap());
            let scale = if coordinate == VerticalCoordinate::Sigma { 1e-5 } else { 1.0 };
            eady_grid::vertical_derivative(&psi, eady_grid::Order::Second)
                .unwrap()
                .map(|slope| slope * scale)
        });
        let weight =
            if coordinate == Sigma { surface_pressure() / constant(1e5) } else { constant(1.0) };
        let circle = exact(|[_, lat, ..]| std::f64::consts::TAU * RADIUS * lat.cos() / GRAVITY);
        assert_converges(
            "mass flux",
            found.each_ref(),
            circle * zonal((weight * v()).mean()),
            false,
        );
    }
}

#[test]
fn the_streamfunction_source_is_the_inverse_laplacian_of_the_vorticity_flux() {
    let found = [1, 2].map(|refinement| {
        let grid = globe(refinement, Pressure);
        let calculus = FiniteDifference::second_order(&grid).unwrap();
        let solver = Direct::plan(
            &Equation::on_surface(&grid).unwrap(),
            Options::default().with_mean_removed(true),
        )
        .unwrap();
        let [mean_u, mean_v] = [u(), v()].map(|part| sampled(&grid, &part.mean(), 0.0));
        let mut statistics = EddyStatistics::new();
        let sources = TIMES.map(|time| {
            let [u, v] = [u(), v()].map(|part| sampled(&grid, &part.eddy(), time));
            statistics
                .push(
                    Snapshot::of_wind(&u, &v)
                        .with(Quantity::Vorticity, &vorticity(&calculus, &u, &v).unwrap()),
                )
                .unwrap();
            streamfunction_source(&calculus, &solver, [&u, &v], [&mean_u, &mean_v]).unwrap()
        });
        let average = grid
            .field((&sources[0].values() + &sources[1].values() + sources[2].values()) / 3.0)
            .unwrap();
        let mean =
            mean_streamfunction_source(&calculus, &solver, &statistics.finish().unwrap()).unwrap();
        // The solver's tolerance, on terms that are larger than their mean.
        assert!(crate::relative_error(&average, &mean) < 1e-8);
        calculus.laplacian(&sources[0]).unwrap()
    });
    let (eta, mean_eta) = (curl(u(), v()).eddy(), coriolis() + curl(u(), v()).mean());
    let flux = |part: fn() -> Exact| part() * eta.clone() + part().eddy() * mean_eta.clone();
    assert_converges("source", found.each_ref(), minus(div(flux(u), flux(v))), false);
}
