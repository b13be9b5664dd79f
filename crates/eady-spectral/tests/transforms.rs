//! The transforms against exact harmonics, and their identities on random coefficients.

use std::f64::consts::TAU;

use approx::{assert_abs_diff_eq, assert_abs_diff_ne};
use eady_compute::Isa;
use eady_grid::{
    Calculus, Field, Grid, GridError, Levels, Planet, SolveError, Solver, area_mean,
    gaussian_latitudes,
};
use eady_spectral::*;
use ndarray::{Array2, ArrayRef, Dimension};
use proptest::prelude::*;

const RADIUS: f64 = 3e6;
/// Rounding, which grows with the truncation: sums of some hundred terms, and recurrences as long.
const EXACT: f64 = 1e-12;

/// `margin` 0 to 2 is that of equal steps from the poles, in half steps, and 3 is Gaussian.
fn globe(margin: usize, [rows, columns]: [usize; 2], first: f64, reversed: [bool; 2]) -> Grid {
    let step = 180.0 / (rows - 1 + margin) as f64;
    let mut latitudes = match margin {
        3 => gaussian_latitudes(rows).unwrap().0,
        _ => (0..rows).map(|j| -90.0 + step * (j as f64 + 0.5 * margin as f64)).collect(),
    };
    let mut longitudes: Vec<f64> =
        (0..columns).map(|i| first + 360.0 * i as f64 / columns as f64).collect();
    for (axis, _) in [&mut latitudes, &mut longitudes]
        .into_iter()
        .zip(reversed)
        .filter(|(_, reversed)| *reversed)
    {
        axis.reverse();
    }
    Grid::lat_lon(&latitudes, &longitudes)
        .unwrap()
        .with_planet(Planet::EARTH.with_radius(RADIUS).unwrap())
}

fn any_globe(most_rows: usize) -> impl Strategy<Value = Grid> {
    (0..4usize, 6..=most_rows, 0..12usize, -180.0..180.0, any::<[bool; 2]>()).prop_map(
        |(margin, rows, more, first, reversed)| {
            globe(margin, [rows, 2 * rows - 2 + more], first, reversed)
        },
    )
}

/// Of order 1, with a mean of zero.
fn random(truncation: usize, layers: usize, mut seed: u64) -> Coefficients {
    let values = Array2::from_shape_fn([layers, (truncation + 1).pow(2)], |(_, index)| {
        seed = seed.wrapping_mul(6364136223846793005).wrapping_add(1442695040888963407);
        if index == 0 { 0.0 } else { (seed >> 11) as f64 / (1u64 << 52) as f64 - 1.0 }
    });
    Coefficients::from_orthonormal(truncation, Symmetry::None, &values).unwrap()
}

/// The largest difference over the largest value; infinite if there is a NaN.
fn miss<D: Dimension>(found: &ArrayRef<f64, D>, exact: &ArrayRef<f64, D>) -> f64 {
    let largest =
        |most: f64, value: &f64| if value.is_nan() { f64::INFINITY } else { value.abs().max(most) };
    (found - exact).fold(0.0, largest) / exact.fold(0.0, largest)
}

/// The errors of a scalar's round trip, and of a vector's in the size of its wind.
fn round_trips(harmonics: &Harmonics, layers: usize, seed: u64) -> [f64; 2] {
    let [a, b] = [seed, !seed].map(|seed| random(harmonics.truncation(), layers, seed));
    let scalar = harmonics.analyse(&harmonics.synthesize(&a).unwrap()).unwrap();
    let by_degree = |mut source: Coefficients, power| {
        source.scale_by_degree(|degree| (degree.max(1) as f64).powi(power));
        source
    };
    let wind =
        harmonics.synthesize_vector(&by_degree(a.clone(), 1), &by_degree(b.clone(), 1)).unwrap();
    let [curl, divergence] =
        harmonics.analyse_vector(&wind.x, &wind.y).unwrap().map(|source| by_degree(source, -1));
    let [scalar, curl, divergence] = [(&scalar, &a), (&curl, &a), (&divergence, &b)]
        .map(|(found, exact)| miss(&found.to_orthonormal(), &exact.to_orthonormal()));
    [scalar, curl.max(divergence)]
}

fn config(cases: u32) -> ProptestConfig {
    ProptestConfig {
        cases,
        rng_seed: proptest::test_runner::RngSeed::Fixed(4),
        failure_persistence: None,
        ..ProptestConfig::default()
    }
}

proptest! {
    #![proptest_config(config(48))]

    #[test]
    fn round_trips_hold_on_any_grid_with_any_instructions(grid in any_globe(48), cut in 0..3usize, layers in 1..9usize, seed: u64) {
        let truncation = Harmonics::new(&grid).unwrap().truncation() - cut;
        for isa in Isa::available() {
            let errors = round_trips(&Harmonics::with_instructions(&grid, truncation, isa).unwrap(), layers, seed);
            prop_assert!(errors.iter().all(|error| *error < EXACT), "{:?} with {:?}", errors, isa);
        }
    }

    /// `s = x y z + x` is of degrees 3 and 1, and its gradient is known in Cartesian components.
    #[test]
    fn derivatives_of_a_known_field_are_exact_up_to_the_poles(grid in any_globe(20)) {
        let harmonics = Harmonics::new(&grid).unwrap();
        let place = |lon: f64, lat: f64| [lat.cos() * lon.cos(), lat.cos() * lon.sin(), lat.sin()];
        let axes = |lon: f64, lat: f64| [[-lon.sin(), lon.cos(), 0.0], [-lat.sin() * lon.cos(), -lat.sin() * lon.sin(), lat.cos()]];
        let dot = |a: [f64; 3], b: [f64; 3]| a[0] * b[0] + a[1] * b[1] + a[2] * b[2];
        let slope = |[x, y, z]: [f64; 3]| [y * z + 1.0, x * z, x * y];
        let scalar = grid.sample(|lon, lat| { let [x, y, z] = place(lon, lat); x * y * z + x });
        let [u, v] = [0, 1].map(|n| grid.sample(|lon, lat| dot(slope(place(lon, lat)), axes(lon, lat)[n]) / RADIUS));
        let found = harmonics.gradient(&scalar).unwrap();
        prop_assert!(miss(&found.x.values(), &u.values()) < EXACT && miss(&found.y.values(), &v.values()) < EXACT);

        let hessian = |a: usize, b: usize| grid.sample(|lon, lat| {
            let ([x, y, z], e) = (place(lon, lat), axes(lon, lat));
            let in_space = dot(e[a], [dot([0.0, z, y], e[b]), dot([z, 0.0, x], e[b]), dot([y, x, 0.0], e[b])]);
            (in_space - dot(e[a], e[b]) * dot(slope([x, y, z]), [x, y, z])) / RADIUS.powi(2)
        }).into_values();
        // Turned by a right angle, the gradient is the wind of a streamfunction. Their sum has all four parts.
        let (x, y) = (grid.field(&u.values() - &v.values()).unwrap(), grid.field(&v.values() + &u.values()).unwrap());
        let (mut east, mut north) = (Array2::zeros(grid.shape()), Array2::zeros(grid.shape()));
        harmonics.gradient_into(&scalar, [&mut east, &mut north]).unwrap();
        prop_assert!(miss(&east, &u.values()) < EXACT && miss(&north, &v.values()) < EXACT);
        let tensor = harmonics.map_velocity_gradient(&x, &y, |g| [g.u_x, g.u_y, g.v_x, g.v_y]).unwrap();
        let exact = [hessian(0, 0) - hessian(1, 0), hessian(0, 1) - hessian(1, 1), hessian(1, 0) + hessian(0, 0), hessian(1, 1) + hessian(0, 1)];
        prop_assert!(tensor.iter().zip(&exact).all(|(found, exact)| miss(&found.values(), exact) < 10.0 * EXACT));
        prop_assert!(miss(&harmonics.laplacian(&scalar).unwrap().values(), &(hessian(0, 0) + hessian(1, 1))) < 10.0 * EXACT);
        // x = √(2/3) P₁¹ cos λ, wherever the columns start.
        prop_assert!((harmonics.analyse(&scalar).unwrap().get(0, 1, 1).unwrap() - 6f64.sqrt().recip()).norm() < EXACT);
    }

    #[test]
    fn spectra_sum_to_the_mean_squares_and_the_parts_to_the_wind(truncation in 2..30usize, seed: u64) {
        let grid = gaussian_grid(truncation).unwrap().with_levels(Levels::pressure(&[8e4, 3e4]).unwrap());
        let harmonics = Harmonics::with_truncation(&grid, truncation).unwrap();
        let [a, b] = [seed, !seed].map(|seed| random(truncation, 2, seed));
        let mean_square = |field: &eady_grid::OwnedField<f64, _>| area_mean(&field.map(|value| value * value)).unwrap();
        prop_assert!(miss(&a.power_spectrum().sum_axis(ndarray::Axis(1)), &mean_square(&harmonics.synthesize(&a).unwrap())) < EXACT);
        let wind = harmonics.synthesize_vector(&a, &b).unwrap();
        let [rotational, divergent] = harmonics.energy_spectrum(&wind.x, &wind.y).unwrap();
        prop_assert!(miss(&(rotational + divergent).sum_axis(ndarray::Axis(1)), &((mean_square(&wind.x) + mean_square(&wind.y)) / 2.0)) < EXACT);
        let parts = harmonics.helmholtz_parts(&wind.x, &wind.y).unwrap();
        prop_assert!(miss(&(&parts.rotational.y.values() + &parts.divergent.y.values()), &wind.y.values()) < EXACT);
        prop_assert!(miss(&harmonics.gradient(&parts.streamfunction).unwrap().x.values(), &parts.rotational.y.values()) < EXACT);
        prop_assert!(miss(&harmonics.gradient(&parts.velocity_potential).unwrap().y.values(), &parts.divergent.y.values()) < EXACT);
    }

    #[test]
    fn regridding_keeps_the_degrees_that_both_grids_have(from in any_globe(24), to in any_globe(24), seed: u64) {
        let [from, to] = [from, to].map(|grid| Harmonics::new(&grid).unwrap());
        let coefficients = random(from.truncation(), 1, seed);
        let found = to.analyse(&from.regrid(&from.synthesize(&coefficients).unwrap(), &to).unwrap()).unwrap();
        let kept = |[n, m]: [usize; 2]| coefficients.get(0, n, m).unwrap_or_default();
        prop_assert!(found.harmonics().all(|[n, m]| (found.get(0, n, m).unwrap() - kept([n, m])).norm() < EXACT));
    }
}

proptest! {
    #![proptest_config(config(8))]

    #[test]
    fn round_trips_hold_up_to_t255(margin in 0..4usize, truncation in prop_oneof![Just(255usize), 100..255usize], seed: u64) {
        let grid = globe(margin, [truncation + 2, (2 * truncation + 1).next_multiple_of(64)], 0.0, [true, false]);
        for grid in [grid, gaussian_grid(truncation).unwrap()] {
            let errors = round_trips(&Harmonics::with_truncation(&grid, truncation).unwrap(), 2, seed);
            // Rounding grows as the square of the degree, and reaches `EXACT` near T230.
            let allowed = EXACT * (truncation as f64 / 150.0).powi(2).max(1.0);
            prop_assert!(errors.iter().all(|error| *error < allowed), "{:?} on a {}", errors, grid);
        }
    }
}

#[test]
#[ignore = "takes some seconds and a gigabyte"]
fn the_highest_truncation_does_not_underflow() {
    let grid = globe(3, [MAX_TRUNCATION + 1, 3072], 0.0, [false; 2]);
    let errors = round_trips(&Harmonics::new(&grid).unwrap(), 1, 7);
    // Rounding grows as the square of the degree.
    assert!(errors.iter().all(|error| *error < 36.0 * EXACT), "{errors:?}");
}

#[test]
fn threads_and_layouts_do_not_change_a_bit() {
    let harmonics = Harmonics::new(&globe(0, [61, 120], 0.0, [true, false])).unwrap();
    let field = harmonics.synthesize(&random(59, 23, 1)).unwrap();
    let on = |threads| {
        rayon::ThreadPoolBuilder::new()
            .num_threads(threads)
            .build()
            .unwrap()
            .install(|| harmonics.analyse(&field).unwrap())
    };
    let mut columns_first =
        ndarray::Array3::zeros(ndarray::ShapeBuilder::f(field.values().raw_dim()));
    harmonics
        .synthesize_into(&random(59, 23, 1), &mut columns_first, &mut Scratch::default())
        .unwrap();
    assert!(on(1) == on(3) && columns_first == field.values());
    assert!(
        harmonics.analyse(&Field::grid(&field).field(columns_first).unwrap()).unwrap() == on(1)
    );
}

#[test]
fn regions_gaps_and_truncations_beyond_the_grid_are_refused_by_name() {
    let steps = |first: f64, count: i32| {
        (0..count).map(|i| first + 10.0 * f64::from(i)).collect::<Vec<_>>()
    };
    let refusal = |lat: Vec<f64>, lon: Vec<f64>| {
        Harmonics::new(&Grid::lat_lon(&lat, &lon).unwrap()).unwrap_err().to_string()
    };
    let belt = refusal(steps(20.0, 6), steps(0.0, 36));
    assert!(
        belt.contains("regional") && belt.contains("20 to 70°N") && belt.contains("elliptic"),
        "{belt}"
    );
    assert!(
        refusal(steps(-90.0, 19), steps(0.0, 20)).contains("0 to 190°E")
            && refusal(steps(-80.0, 18), steps(0.0, 36)).contains("mirror")
    );

    let grid = globe(0, [19, 36], 0.0, [false; 2]);
    assert!(Harmonics::with_truncation(&grid, 18).unwrap_err().to_string().contains("T17"));
    let (harmonics, mut field) = (Harmonics::new(&grid).unwrap(), grid.sample(|_, _| 1f32));
    for (row, place) in [(18, "90°N, 30°E"), (4, "-50°N, 30°E")] {
        field.values_mut()[[row, 3]] = f32::NAN;
        for error in
            [harmonics.analyse(&field).unwrap_err(), harmonics.curl(&field, &field).unwrap_err()]
        {
            assert!(
                matches!(&error, GridError::Missing { place: found, .. } if found == place),
                "{error}"
            );
        }
    }
}

#[test]
fn rounded_gaussian_latitudes_transform_as_the_exact_ones() {
    let rounded: Vec<f64> = gaussian_latitudes(128)
        .unwrap()
        .0
        .iter()
        .map(|latitude| (1e3 * latitude).round() / 1e3)
        .collect();
    let grid =
        Grid::lat_lon(&rounded, &(0..256).map(|i| 1.40625 * f64::from(i)).collect::<Vec<_>>())
            .unwrap();
    assert!(round_trips(&Harmonics::new(&grid).unwrap(), 1, 2).iter().all(|error| *error < EXACT));
}

#[test]
fn the_solver_inverts_helmholtz_and_tells_of_a_mean() {
    let grid = globe(1, [12, 25], 10.0, [false; 2]);
    let (harmonics, exact) = (
        Harmonics::new(&grid).unwrap(),
        grid.sample(|lon, lat| (2.0 * lat).sin() * lon.cos()).into_values(),
    );
    let (found, _) = harmonics
        .solver(2e-12)
        .unwrap()
        .solve(&(&exact * (-6.0 / RADIUS.powi(2) - 2e-12) - 2e-12))
        .unwrap();
    assert!(miss(&found, &(&exact + 1.0)) < EXACT);
    let poisson = harmonics.solver(0.0).unwrap();
    assert!(matches!(poisson.solve(&(&exact + 1.0)), Err(SolveError::Incompatible { .. })));
    assert_abs_diff_eq!(
        poisson.with_mean_removed(true).solve(&(exact + 1.0)).unwrap().1.removed_mean,
        1.0,
        epsilon = EXACT
    );
}

#[test]
fn a_fourier_series_differentiates_waves_exactly() {
    let grid = Grid::periodic([15, 8], [3e6, 5e6]).unwrap();
    let (series, k, l) = (FourierSeries::new(&grid).unwrap(), 7.0 * TAU / 3e6, -3.0 * TAU / 5e6);
    let [sine, cosine] = [f64::sin, f64::cos].map(|wave| grid.sample(|x, y| wave(k * x + l * y)));
    assert!(
        miss(
            &series.curl(&sine, &cosine).unwrap().values(),
            &(&sine.values() * -k - &cosine.values() * l)
        ) < EXACT
    );
    assert!(
        miss(&series.laplacian(&sine).unwrap().values(), &(&sine.values() * -(k * k + l * l)))
            < EXACT
    );
    assert!(FourierSeries::new(&Grid::channel([8, 8], [1.0, 1.0]).unwrap()).is_err());
}

#[test]
fn regridding_keeps_the_axes_of_a_single_layer() {
    let [from, to] =
        [[9, 16], [13, 26]].map(|shape| Harmonics::new(&globe(0, shape, 0.0, [false; 2])).unwrap());
    let wave = |longitude: f64, latitude: f64| latitude.cos() * (longitude - 0.4).sin();
    let found = from.regrid(&from.grid().sample(wave), &to).unwrap();
    assert!(miss(&found.values(), &to.grid().sample(wave).values()) < EXACT);
}

#[test]
fn coefficients_are_close_if_they_have_one_shape_and_every_part_is_close() {
    let zeros = Coefficients::zeros(5, 2, Symmetry::None).unwrap();
    for value in [Complex64::new(0.5, 0.0), Complex64::new(0.0, 0.5)] {
        let mut other = zeros.clone();
        other.set(1, 5, 5, value).unwrap();
        assert_abs_diff_eq!(zeros, other, epsilon = 0.5);
        assert_abs_diff_ne!(zeros, other, epsilon = 0.4);
    }
    assert_abs_diff_ne!(zeros, zeros.resized(6, Symmetry::None).unwrap(), epsilon = 1.0);
}
