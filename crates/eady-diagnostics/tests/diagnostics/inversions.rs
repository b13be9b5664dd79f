//! Parts of the wind, potential vorticity, the height tendency, the transverse circulation, and the ground in omega.

use std::f64::consts::{PI, TAU};

use eady_diagnostics::*;
use eady_grid::*;
use ndarray::{Ix3, s};

use crate::{assert_second_order, relative_error, steps};

type Volume = OwnedField<f64, Ix3>;
type Wind<'a> = &'a dyn Fn(f64, f64) -> [f64; 2];

const F: f64 = -1.2e-4;
const SIGMA: f64 = 2.5e-6;
const K: f64 = TAU / 5e6;
const L: f64 = PI / 3e6;

fn second_order(grid: &Grid) -> FiniteDifference {
    FiniteDifference::second_order(grid).unwrap()
}

fn sample(grid: &Grid, formula: impl Fn(f64, f64, f64) -> f64) -> Volume {
    grid.sample_levels(formula).unwrap()
}

/// Unequal levels between 1000 and 200 hPa over a southern channel.
fn channel(n: usize, from_the_top: bool) -> Grid {
    let level = |k: usize| if from_the_top { n - k } else { k } as f64 / n as f64;
    let levels: Vec<f64> = (0..=n).map(|k| 1e5 - 8e4 * level(k) * (1.2 - 0.2 * level(k))).collect();
    Grid::channel([2 * n, n + 1], [5e6, 3e6])
        .unwrap()
        .with_f_plane(F)
        .unwrap()
        .with_levels(Levels::pressure(&levels).unwrap())
}

/// It has the stability `SIGMA` on all levels.
fn basic_temperature(p: f64) -> f64 {
    let (gas_constant, kappa) = (Planet::EARTH.gas_constant(), Planet::EARTH.kappa());
    340.0 * (p / 1e5).powf(kappa) - SIGMA * p * p / (gas_constant * (2.0 - kappa))
}

/// The temperature that goes with `∂Z/∂p`.
fn hydrostatic(p: f64, slope: f64) -> f64 {
    -Planet::EARTH.gravity() * p / Planet::EARTH.gas_constant() * slope
}

#[test]
fn each_part_of_a_wind_in_a_box_converges() {
    let (k, l, m) = (PI / 2e6, TAU / 1.5e6, 1e-6);
    assert_second_order("parts", |n| {
        let grid = Grid::bounded([3 * n + 1, 2 * n + 2], [2e6, 1.5e6])
            .unwrap()
            .with_levels(Levels::pressure(&[7e4, 3e4]).unwrap());
        // ψ = 10⁶ sin kx sin ly, χ = 10⁶ sin 2kx sin(ly/2), and a harmonic ψ = 10⁶ exp(mx) cos my.
        let rotational = |x: f64, y: f64| {
            [-l * (k * x).sin() * (l * y).cos(), k * (k * x).cos() * (l * y).sin()]
        };
        let divergent = |x: f64, y: f64| {
            [
                2.0 * k * (2.0 * k * x).cos() * (l * y / 2.0).sin(),
                l / 2.0 * (2.0 * k * x).sin() * (l * y / 2.0).cos(),
            ]
        };
        let harmonic =
            |x: f64, y: f64| [m * (m * x).exp() * (m * y).sin(), m * (m * x).exp() * (m * y).cos()];
        let parts: [Wind<'_>; 3] = [&rotational, &divergent, &harmonic];
        let [u, v] = [0, 1].map(|d| {
            sample(&grid, |x, y, p| 10.0 * p * parts.iter().map(|part| part(x, y)[d]).sum::<f64>())
        });
        let found = wind_parts(&second_order(&grid), &u, &v).unwrap();
        let psi = sample(&grid, |x, y, p| {
            10.0 * p * ((k * x).sin() * (l * y).sin() + (m * x).exp() * (m * y).cos())
        });
        let of_part = |(found, exact): (VectorField<f64, Ix3>, Wind<'_>)| {
            [(found.x, 0), (found.y, 1)].map(|(found, d)| {
                relative_error(&found, &sample(&grid, |x, y, p| 10.0 * p * exact(x, y)[d]))
            })
        };
        let errors = [found.rotational, found.divergent, found.harmonic]
            .into_iter()
            .zip(parts)
            .flat_map(of_part);
        errors.fold(relative_error(&found.streamfunction, &area_departure(&psi).unwrap()), f64::max)
    });
}

#[test]
fn the_parts_sum_to_the_wind_on_a_sector_a_belt_a_cap_and_the_globe() {
    for (first, span, turn) in
        [(-10.0, -60.0, 0.3), (20.0, 50.0, 1.0), (90.0, -70.0, 1.0), (-90.0, 180.0, 1.0)]
    {
        let error = |n: usize| {
            let grid = Grid::lat_lon(
                &steps(first, span / (2 * n) as f64, 2 * n + 1),
                &steps(-50.0, turn * 90.0 / n as f64, 4 * n),
            )
            .unwrap();
            let grid = grid.with_levels(Levels::pressure(&[5e4]).unwrap());
            let u =
                sample(&grid, |x, y, _| 20.0 * y.cos() + 9.0 * y.sin() * x.cos() - 5.0 * x.sin());
            let v =
                sample(&grid, |x, y, _| 6.0 * y.cos() - 9.0 * x.sin() - 5.0 * y.sin() * x.cos());
            let calculus = second_order(&grid);
            let WindParts {
                rotational,
                divergent,
                harmonic,
                streamfunction,
                velocity_potential,
                ..
            } = wind_parts(&calculus, &u, &v).unwrap();
            let [psi, chi] = [streamfunction, velocity_potential]
                .map(|potential| calculus.gradient(&potential).unwrap());
            let sums = [
                (&rotational.x.values() + &divergent.x.values() + harmonic.x.values(), &u),
                (&rotational.y.values() + &divergent.y.values() + harmonic.y.values(), &v),
                (&chi.x.values() - &psi.y.values(), &u),
                (&chi.y.values() + &psi.x.values(), &v),
            ];
            sums.into_iter()
                .map(|(sum, wind)| {
                    ((sum - wind.values()).pow2().sum() / wind.values().pow2().sum()).sqrt()
                })
                .fold(0.0, f64::max)
        };
        // The parts themselves grow as r² ln r from a corner, which puts logarithms of the step into a sector's error.
        let (coarse, fine, least) = (error(20), error(40), if turn < 1.0 { 1.6 } else { 1.8 });
        assert!(
            (coarse / fine).log2() > least && fine < 2e-3,
            "from {first}: {coarse:e} then {fine:e}"
        );
    }
}

#[test]
fn potential_vorticity_and_boundary_values_give_back_a_known_height() {
    let (m, stability) = (2e-5, |p: f64| 1e-6 + 1e3 / (p * p));
    for from_the_top in [true, false] {
        assert_second_order("inversion", |n| {
            let grid = channel(n, from_the_top);
            let shape = |x: f64, y: f64| 80.0 * (K * x).cos() * (L * y + 0.4).sin();
            let height = sample(&grid, |x, y, p| shape(x, y) * (m * p).cos());
            let stretching = |p: f64| {
                -m * m * (m * p).cos() / stability(p)
                    - m * (m * p).sin() * 2e3 / (p.powi(3) * stability(p).powi(2))
            };
            let lid = |p: f64| {
                grid.clone()
                    .without_levels()
                    .sample(|x, y| hydrostatic(p, -m * shape(x, y) * (m * p).sin()))
            };
            let mut sources = PvSources::zeros(&grid).unwrap();
            let gravity = grid.planet().gravity();
            sources.potential_vorticity = sample(&grid, |x, y, p| {
                gravity * shape(x, y) * (F * stretching(p) - (K * K + L * L) * (m * p).cos() / F)
            });
            (sources.top_temperature, sources.bottom_temperature, sources.wall_height) =
                (lid(2e4), lid(1e5), height.clone());

            let profile: Vec<f64> =
                grid.levels().unwrap().values().iter().map(|&p| stability(p)).collect();
            let inversion = PvInversion::new(&grid, &profile, F).unwrap();
            let (whole, pieces) = (
                inversion.invert(&sources).unwrap(),
                inversion.pieces(&sources, &[4e4, 7e4]).unwrap(),
            );
            // Rounding, after a direct solve.
            assert!(pieces.layers.len() == 3 && relative_error(&pieces.total, &whole) < 1e-10);
            let temperature =
                sample(&grid, |x, y, p| hydrostatic(p, -m * shape(x, y) * (m * p).sin()));
            assert!(
                relative_error(
                    &inversion
                        .invert(&inversion.sources_of(&height, &temperature).unwrap())
                        .unwrap(),
                    &height
                ) < 1e-10
            );
            assert!(
                inversion.pieces(&sources, &[7e4, 4e4]).is_err()
                    && inversion.pieces(&sources, &[1e4]).is_err()
            );
            relative_error(&whole, &height)
        });
    }
}

#[test]
fn each_piece_is_strongest_at_its_source_and_cyclones_are_lows_in_the_south_too() {
    let grid = channel(12, false);
    let (flat, bump) = (grid.clone().without_levels(), |x: f64, y: f64| {
        (-((x - 2.5e6).hypot(y - 1.5e6) / 5e5).powi(2)).exp()
    });
    let mut sources = PvSources::zeros(&grid).unwrap();
    sources.potential_vorticity = sample(&grid, |x, y, _| F * bump(x, y));
    (sources.bottom_temperature, sources.top_temperature) =
        (flat.sample(bump), flat.sample(|x, y| -bump(x, y)));
    let pieces =
        PvInversion::new(&grid, &[SIGMA; 13], F).unwrap().pieces(&sources, &[6e4]).unwrap();
    for (piece, [near, far]) in [
        (&pieces.layers[0], [11, 1]),
        (&pieces.layers[1], [1, 11]),
        (&pieces.top, [12, 0]),
        (&pieces.bottom, [0, 12]),
    ] {
        assert!(piece[[near, 6, 12]] < piece[[far, 6, 12]] && piece[[far, 6, 12]] < 0.0);
    }
}

#[test]
fn the_height_tendency_is_that_of_eady_s_problem() {
    // A weak wave with no potential vorticity, on a uniform shear. Only the temperature on the lids changes it.
    let (shear, mu, gravity) =
        (-3e-4, K.hypot(L) * SIGMA.sqrt() / F.abs(), Planet::EARTH.gravity());
    let wind = |p: f64| shear * (p - 1e5);
    let lid_rate =
        |p: f64| K * (wind(p) * mu * (mu * (p - 6e4)).sinh() - shear * (mu * (p - 6e4)).cosh());
    let [even, odd] = [
        (lid_rate(1e5) - lid_rate(2e4)) / (mu * 4e4).sinh(),
        (lid_rate(1e5) + lid_rate(2e4)) / (mu * 4e4).cosh(),
    ]
    .map(|sum| sum / (2.0 * mu));
    assert_second_order("Eady", |n| {
        let (grid, wave) =
            (channel(n, true), |x: f64, y: f64| 1e-3 * (K * x).cos() * (L * y).sin());
        let height = sample(&grid, |x, y, p| {
            wave(x, y) * (mu * (p - 6e4)).cosh() - F / gravity * wind(p) * (y - 1.5e6)
        });
        let slope = |x, y: f64, p: f64| {
            wave(x, y) * mu * (mu * (p - 6e4)).sinh() - F / gravity * shear * (y - 1.5e6)
        };
        let temperature =
            sample(&grid, |x, y, p| basic_temperature(p) + hydrostatic(p, slope(x, y, p)));
        let exact = sample(&grid, |x, y, p| {
            wave(x - 1.25e6, y) * (even * (mu * (p - 6e4)).cosh() + odd * (mu * (p - 6e4)).sinh())
        });
        relative_error(
            &height_tendency(&second_order(&grid), &height, &temperature, None).unwrap().total,
            &exact,
        )
    });
}

#[test]
fn heating_lowers_the_heights_below_it() {
    let m = PI / 8e4;
    assert_second_order("heating", |n| {
        let (grid, wave) =
            (channel(n, false), |x: f64, y: f64| 1e-4 * (K * x).cos() * (L * y).sin());
        let heating =
            sample(&grid, |x, y, p| hydrostatic(p, -m * wave(x, y) * (m * (p - 2e4)).sin()));
        let (height, temperature) =
            (heating.map(|_| 0.0), sample(&grid, |_, _, p| basic_temperature(p)));
        let found =
            height_tendency(&second_order(&grid), &height, &temperature, Some(heating.view()))
                .unwrap();
        let share = (F * m).powi(2) / ((F * m).powi(2) + SIGMA * (K * K + L * L));
        assert!(heating[[n / 2, n / 2, 0]] > 0.0 && found.heating[[0, n / 2, 0]] < 0.0);
        relative_error(
            &found.total,
            &sample(&grid, |x, y, p| share * wave(x, y) * (m * (p - 2e4)).cos()),
        )
    });
}

/// A jet under confluence and heating, as `[height, temperature, heating]`.
fn front(n: usize, speed: f64) -> [Volume; 3] {
    let grid = Grid::bounded([5, 2 * n + 1], [4e5, 2e6]).unwrap().with_f_plane(F).unwrap();
    let (grid, scale) = (
        grid.with_levels(channel(n, false).levels().unwrap().clone()),
        -F / Planet::EARTH.gravity(),
    );
    let across = |y: f64| scale * speed * 4e5 * ((y - 1e6) / 4e5).tanh();
    [
        sample(&grid, |x, y, p| across(y) * (p / 6e4).cos() + scale * 1e-5 * (x - 2e5) * (y - 1e6)),
        sample(&grid, |_, y, p| {
            basic_temperature(p) + hydrostatic(p, -across(y) * (p / 6e4).sin() / 6e4)
        }),
        sample(&grid, |_, y, p| 3e-5 * (y / 5e5).sin() * (p / 4e4).sin()),
    ]
}

#[test]
fn the_transverse_circulation_keeps_the_thermal_wind_in_balance() {
    assert_second_order("balance", |n| {
        let [height, temperature, heating] = front(n, 25.0);
        let (grid, calculus, gas_constant) =
            (height.grid(), second_order(height.grid()), Planet::EARTH.gas_constant());
        let flow = SawyerEliassen::new()
            .with_heating(&heating)
            .solve(&calculus, &height, &temperature)
            .unwrap();
        let [v, omega] = [flow.northward, flow.omega].map(|part| {
            grid.field(&height.values() * 0.0 + part.insert_axis(ndarray::Axis(2))).unwrap()
        });
        let wind = geostrophic_wind(&calculus, &height).unwrap();
        let carried = |field: &Volume| advection(&calculus, &wind.x, &wind.y, field).unwrap();
        let (north, down) = (
            |field: &Volume| calculus.gradient(field).unwrap().y,
            |field: &Volume| vertical_derivative(field, Order::Second).unwrap(),
        );
        // Each tendency is written out from its own equation, with and without the circulation.
        let imbalance = |share: f64| {
            let terms = [carried(&wind.x), north(&wind.x), down(&wind.x), v.clone(), omega.clone()];
            let [u_t] =
                combine(terms.each_ref().map(Field::view), |_, [carried, u_y, u_p, v, omega]| {
                    [carried + share * (v * (F - u_y) - omega * u_p)]
                })
                .unwrap();
            let terms = [
                carried(&temperature),
                heating.clone(),
                north(&temperature),
                static_stability(&temperature).unwrap(),
                v.clone(),
                omega.clone(),
            ];
            let [volume_t] = combine(
                terms.each_ref().map(Field::view),
                |at, [carried, heating, t_y, sigma, v, omega]| {
                    [gas_constant / at.level * (carried + heating - share * v * t_y)
                        + share * sigma * omega]
                },
            )
            .unwrap();
            let imbalance = down(&u_t).into_values() * F - north(&volume_t).values();
            imbalance
                .slice(s![n / 5..=4 * n / 5, 2 * n / 5..=8 * n / 5, 2])
                .pow2()
                .mean()
                .unwrap()
                .sqrt()
        };
        imbalance(1.0) / imbalance(0.0)
    });
}

#[test]
fn an_unstable_jet_is_refused_with_its_place_or_regularized_there() {
    let [height, temperature, _] = front(10, 90.0);
    let calculus = second_order(height.grid());
    let refusal =
        SawyerEliassen::new().solve(&calculus, &height, &temperature).unwrap_err().to_string();
    assert!(refusal.contains("ally unstable at") && refusal.contains("hPa"), "{refusal}");
    let flow = SawyerEliassen::new()
        .with_regularization(0.1)
        .solve(&calculus, &height, &temperature)
        .unwrap();
    assert!(
        flow.omega.iter().all(|omega| omega.is_finite())
            && flow.is_regularized.iter().any(|is| *is)
            && !flow.is_regularized[[5, 0]]
    );
}

#[test]
fn omega_converges_with_a_stability_that_varies_in_three_dimensions() {
    let m = PI / 8e4;
    assert_second_order("stability", |n| {
        let (grid, base) = (channel(n, true), |p: f64| 6e3 / (p * p));
        let stability =
            |x: f64, y: f64, p: f64| base(p) * (1.5 + 0.6 * (K * x).cos() + 0.5 * (L * y).cos());
        let forcing = sample(&grid, |x, y, p| {
            let ((sin_x, cos_x), (sin_y, cos_y)) = ((K * x).sin_cos(), (L * y).sin_cos());
            let slopes = base(p) * (0.6 * K * K * cos_x + 0.5 * L * L * cos_y);
            -(stability(x, y, p) * (K * K + L * L) + slopes + (F * m).powi(2))
                * sin_x
                * sin_y
                * (m * (p - 2e4)).sin()
        });
        let found = OmegaEquation::new()
            .with_stability_field(&sample(&grid, stability))
            .invert(&forcing)
            .unwrap();
        relative_error(
            &found,
            &sample(&grid, |x, y, p| (K * x).sin() * (L * y).sin() * (m * (p - 2e4)).sin()),
        )
    });
}

#[test]
fn air_rises_in_cyclones_and_up_slopes_and_the_motion_fades_with_height() {
    let (planet, mu) = (Planet::EARTH, K.hypot(L) * SIGMA.sqrt() / F.abs());
    let density = 1e5 / (planet.gas_constant() * basic_temperature(1e5));
    let omega = |w: f64, p: f64| {
        -density * planet.gravity() * w * (mu * (p - 2e4)).sinh() / (mu * 8e4).sinh()
    };
    assert_second_order("ground", |n| {
        let grid = channel(n, false);
        // Two one-sided differences of second order would leave the vorticity of first order on the walls.
        let (calculus, temperature) = (
            FiniteDifference::fourth_order(&grid).unwrap(),
            sample(&grid, |_, _, p| basic_temperature(p)),
        );
        // A low of 50 m at x = 0 has the vorticity ζ, which is negative in the south.
        let (lows, zeta) = (
            sample(&grid, |x, y, _| -50.0 * (K * x).cos() * (L * y).sin()),
            50.0 * planet.gravity() / F * (K * K + L * L),
        );
        let pumped = OmegaEquation::new()
            .with_ekman_pumping(5.0)
            .parts(&calculus, &lows, &temperature)
            .unwrap();
        let ekman = sample(&grid, |x, y, p| {
            omega(zeta.abs() * (2.5 / F.abs()).sqrt() * (K * x).cos() * (L * y).sin(), p)
        });

        let westerly = sample(&grid, |_, y, _| -F / planet.gravity() * 12.0 * y);
        let hills =
            grid.clone().without_levels().sample(|x, y| 800.0 * (K * x).sin() * (L * y).sin());
        let lifted = OmegaEquation::new()
            .with_local_stability(0.1)
            .with_terrain(&hills)
            .solve(&calculus, &westerly, &temperature)
            .unwrap();
        let upslope =
            sample(&grid, |x, y, p| omega(12.0 * 800.0 * K * (K * x).cos() * (L * y).sin(), p));
        [
            relative_error(&pumped.ekman, &ekman),
            relative_error(&pumped.total, &ekman),
            relative_error(&lifted, &upslope),
        ]
        .into_iter()
        .fold(0.0, f64::max)
    });
}
