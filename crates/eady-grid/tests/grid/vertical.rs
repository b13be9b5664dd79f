//! Unequal levels.

use approx::{abs_diff_eq, assert_abs_diff_eq};
use eady_grid::*;

use crate::{ORDERS, distance};

fn column(levels: Levels) -> Grid {
    Grid::bounded([3, 2], [2.0, 1.0]).unwrap().with_levels(levels)
}

fn stretched(n: usize) -> Grid {
    column(
        Levels::pressure(
            &(0..=n).map(|k| 1e5 * (-1.2 * k as f64 / n as f64).exp()).collect::<Vec<_>>(),
        )
        .unwrap(),
    )
}

#[test]
fn derivatives_and_integrals_keep_their_order() {
    let wave = |grid: &Grid| grid.sample_levels(|x, _, p| (p / 3e4 + x).sin()).unwrap();
    for (order, rate) in ORDERS {
        let [coarse, fine] = [40, 80].map(stretched).map(|grid| {
            let exact = grid.sample_levels(|x, _, p| (p / 3e4 + x).cos() / 3e4).unwrap();
            distance(&vertical_derivative(&wave(&grid), order).unwrap(), &exact)
        });
        assert!((coarse / fine).log2() > rate - 0.2);
    }
    let [coarse, fine] = [40, 80].map(stretched).map(|grid| {
        let start = grid.levels().unwrap().values()[9];
        let exact = grid
            .sample_levels(|x, _, p| 3e4 * ((start / 3e4 + x).cos() - (p / 3e4 + x).cos()))
            .unwrap();
        distance(&vertical_integral(&wave(&grid), 9).unwrap(), &exact)
    });
    assert!((coarse / fine).log2() > 1.7, "the start moves with the resolution");
}

/// In an isothermal atmosphere height is linear in ln p, so every route is exact.
#[test]
fn pressure_sigma_and_height_levels_convert_into_each_other() {
    let height = |p: f64| 7000.0 * (1e5 / p).ln();
    let on_pressure = stretched(6).sample_levels(|_, _, p| height(p)).unwrap();
    let surface = stretched(6).sample(|x, y| 1e5 - 3e3 * x - 1e3 * y);
    let sigma = Levels::sigma(&[0.4, 0.55, 0.9, 1.0]).unwrap();
    let on_sigma = pressure_to_sigma(&on_pressure, &surface, &sigma, Outside::Missing).unwrap();
    let exact =
        column(sigma).sample_levels(|x, y, s| height(s * (1e5 - 3e3 * x - 1e3 * y))).unwrap();
    assert_abs_diff_eq!(on_sigma, exact, epsilon = 1e-10);

    let target = Levels::pressure(&[5e4, 98e3]).unwrap();
    let back = sigma_to_pressure(&on_sigma, &surface, &target, Outside::Missing).unwrap();
    assert_abs_diff_eq!(back[[0, 1, 2]], height(5e4), epsilon = 1e-10);
    assert_abs_diff_eq!(back[[1, 0, 0]], height(98e3), epsilon = 1e-10);
    assert!(back[[1, 0, 1]].is_nan(), "980 hPa is below this ground");
    let held = sigma_to_pressure(&on_sigma, &surface, &target, Outside::Nearest).unwrap();
    assert_eq!(held[[1, 0, 1]], on_sigma[[3, 0, 1]]);

    let temperature = on_sigma.map(|z| 288.0 - 0.0065 * z);
    let on_height = interpolate_onto(
        &temperature,
        &on_sigma,
        &Levels::height(&[2000.0]).unwrap(),
        Outside::Missing,
    )
    .unwrap();
    assert!(on_height.values().iter().all(|&t| abs_diff_eq!(t, 275.0, epsilon = 1e-12)));
    assert!(interpolate_levels(&on_sigma, &target, Outside::Missing).is_err());
}

#[test]
fn a_level_that_is_hit_ignores_missing_neighbours() {
    let grid = column(Levels::pressure(&[1e5, 85e3, 7e4]).unwrap());
    let field = grid.sample_levels(|_, _, p| if p == 85e3 { 4.0 } else { f64::NAN }).unwrap();
    let result =
        interpolate_levels(&field, &Levels::pressure(&[9e4, 85e3]).unwrap(), Outside::Nearest)
            .unwrap();
    assert!(result[[0, 0, 0]].is_nan());
    assert_eq!(result[[1, 0, 0]], 4.0);
}

#[test]
fn a_level_that_is_hit_to_rounding_does_not_need_its_neighbour() {
    let grid = column(Levels::height(&[100.0, 400.0]).unwrap());
    let (field, height) = (
        grid.sample_levels(|_, _, z| if z < 200.0 { f64::NAN } else { 5.0 }).unwrap(),
        grid.sample_levels(|_, _, z| z).unwrap(),
    );
    let target = Levels::height(&[400.0 - 1e-11]).unwrap();
    assert_eq!(
        interpolate_onto(&field, &height, &target, Outside::Missing).unwrap()[[0, 1, 2]],
        5.0
    );
}

#[test]
fn two_levels_share_the_derivative_of_a_parabola_halfway_between_them() {
    for heights in [[300.0, 1100.0], [1100.0, 300.0]] {
        let grid = column(Levels::height(&heights).unwrap());
        let parabola = grid.sample_levels(|x, y, z| (x + 2.0) * z * z + y).unwrap();
        let halfway = grid.sample_levels(|x, _, _| (x + 2.0) * 1400.0).unwrap();
        assert_abs_diff_eq!(
            vertical_derivative(&parabola, Order::Second).unwrap(),
            halfway,
            epsilon = 1e-11
        );
        let refusal = vertical_derivative(&parabola, Order::Fourth).unwrap_err();
        assert!(refusal.to_string().contains("at least 5 points"));
    }
    let single = column(Levels::height(&[300.0]).unwrap()).sample_levels(|_, _, z| z).unwrap();
    let refusal = vertical_derivative(&single, Order::Second).unwrap_err();
    assert!(refusal.to_string().contains("at least 2 points"));
}

/// A field of the coordinate takes the plain search in every column.
#[test]
fn guessed_brackets_give_what_the_plain_search_gives() {
    let sigmas = [0.0, 0.1, 0.35, 0.5, 0.9];
    let grid =
        Grid::bounded([23, 7], [2.0, 1.0]).unwrap().with_levels(Levels::sigma(&sigmas).unwrap());
    // Some columns hit a level, and some have no surface or a missing value.
    let surface = grid.sample(|x, y| match (x == 0.0, y == 0.0) {
        (true, true) => f64::NAN,
        (true, false) => 1e5,
        _ => 8e4 + 3e4 * (9.0 * x + 5.0 * y).sin(),
    });
    let value = |x: f64, y: f64, sigma: f64| {
        if sigma == 0.35 && y > 0.9 { f64::NAN } else { (x + 3.0 * y + 7.0 * sigma).cos() }
    };
    let field = grid.sample_levels(value).unwrap();
    let pressure = hybrid_pressure(&grid, &sigmas.map(|sigma| [0.0, sigma]), &surface).unwrap();
    let target = Levels::pressure(&[0.0, 4e3, 3e4, 5e4, 8.5e4]).unwrap();
    for outside in [Outside::Missing, Outside::Nearest] {
        let found = sigma_to_pressure(&field, &surface, &target, outside).unwrap();
        let expected = interpolate_onto(&field, &pressure, &target, outside).unwrap();
        for (found, expected) in found.values().iter().zip(expected.values()) {
            // Logarithms of about 11 are subtracted, and divided by a span of 0.36.
            assert!((found - expected).abs() < 2e-14 || found.is_nan() && expected.is_nan());
        }
    }
}
