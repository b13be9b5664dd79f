//! Manufactured solutions and their order of convergence.

use std::f64::consts::PI;

use eady_elliptic::*;
use eady_grid::{Grid, Planet, gaussian_latitudes};
use ndarray::{Array2, Array3, s};

use crate::{largest, steps};

fn assert_second_order(what: &str, error: impl Fn(usize) -> f64) {
    let (coarse, fine) = (error(24), error(48));
    // At these sizes the next term of the error moves the measured order by up to 0.2.
    assert!((coarse / fine).log2() > 1.8 && fine < 0.02, "{what}: {coarse:e} then {fine:e}");
}

#[test]
fn variable_coefficients_converge_for_every_pair_of_sides() {
    use Side::{Dirichlet, Neumann};
    // sin(m y + phase) on 0..2 has no slope at the Neumann ends. Dirichlet values are not zero.
    let cases = [
        (Dirichlet, Dirichlet, 1.3, 0.4),
        (Neumann, Dirichlet, 1.3, PI / 2.0),
        (Dirichlet, Neumann, 0.6, PI / 2.0 - 1.2),
        (Neumann, Neumann, PI, PI / 2.0),
    ];
    for ((first, last, m, phase), stretch) in
        cases.into_iter().flat_map(|case| [(case, 0.0), (case, 0.6)])
    {
        assert_second_order(&format!("{first:?} and {last:?}"), |n| {
            let y: Vec<f64> = steps(0.0, 1.0 / n as f64, n + 1)
                .iter()
                .map(|s| 2.0 * s * (1.0 + stretch * (s - 1.0)))
                .collect();
            let x = Axis::periodic(3 * n / 2 + 1, 2.0 * PI).unwrap();
            let k = |y: f64, x: f64| 3.0 + y + x.cos();
            let sample = |f: &dyn Fn(f64, f64) -> f64| {
                Array2::from_shape_fn([y.len(), x.len()], |(j, i)| f(y[j], x.points()[i]))
            };
            let exact = sample(&|y, x| (m * y + phase).sin() * x.sin());
            let rhs = sample(&|y, x| {
                let (sin, cos) = (m * y + phase).sin_cos();
                x.sin() * (m * cos - sin * x.cos() - sin * (k(y, x) * (1.0 + m * m) + 0.5 * y))
            });
            let equation = Equation::new([Axis::from_points(&y).unwrap(), x.clone()])
                .unwrap()
                .with_sides(0, first, last)
                .unwrap();
            let equation =
                equation.with_coefficient(|[y, x]| k(y, x)).with_helmholtz(|[y, _]| 0.5 * y);
            let solver = Multigrid::plan(&equation, Options::default()).unwrap();
            let mut found = exact.clone();
            found.slice_mut(s![1..n, ..]).fill(0.0);
            solver.solve_into(&rhs, &mut found, &mut solver.scratch()).unwrap();
            largest(&(found - exact))
        });
    }
}

#[test]
fn a_singular_problem_gives_the_solution_of_zero_mean() {
    for cells in [false, true] {
        assert_second_order("cube", |n| {
            let axes = [n / 2, n, n + 3].map(|n| {
                if cells { Axis::cells(n, 1.0) } else { Axis::bounded(n + 1, 1.0) }.unwrap()
            });
            let wave = |d: usize, index: usize| (PI * axes[d].points()[index]).cos();
            let rhs = Array3::from_shape_fn(axes.each_ref().map(Axis::len), |(k, j, i)| {
                wave(0, k) * wave(1, j) * wave(2, i)
            });
            let closed = |equation: Equation<3>, axis| {
                equation.with_sides(axis, Side::Neumann, Side::Neumann).unwrap()
            };
            let equation = (0..3).fold(Equation::new(axes).unwrap(), closed);

            let refusal = Multigrid::plan(&equation, Options::default())
                .unwrap()
                .solve(&(&rhs + 1.0))
                .unwrap_err();
            assert!(
                matches!(refusal, SolveError::Incompatible { mean } if (mean - 1.0).abs() < 1e-12)
            );
            let lenient = Options::default().with_mean_removed(true);
            let (direct, report) =
                Direct::plan(&equation, lenient).unwrap().solve(&(&rhs + 1.0)).unwrap();
            assert!((report.removed_mean - 1.0).abs() < 1e-12);
            let (found, _) =
                Multigrid::plan(&equation, Options::default()).unwrap().solve(&rhs).unwrap();
            assert!(largest(&(&found - &direct)) < 1e-10);
            largest(&(found * (3.0 * PI * PI) + rhs))
        });
    }
}

#[test]
fn spherical_harmonics_are_recovered_on_the_whole_globe() {
    for kind in 0..3 {
        assert_second_order(&format!("globe {kind}"), |n| {
            let h = 180.0 / n as f64;
            let latitudes = [
                steps(90.0, -h, n + 1),
                steps(h / 2.0 - 90.0, h, n),
                gaussian_latitudes(n).unwrap().0,
            ];
            let grid = Grid::lat_lon(&latitudes[kind], &steps(13.0, h, 2 * n)).unwrap();
            let grid = grid.with_planet(Planet::EARTH.with_radius(7.0).unwrap());
            let exact = grid
                .sample(|x, y| y.cos() * (y.sin() * x.cos() + y.cos() * (2.0 * x).sin()))
                .into_values();
            let solver =
                Multigrid::plan(&Equation::on_surface(&grid).unwrap(), Options::default()).unwrap();
            largest(&(solver.solve(&(&exact * (-6.0 / 49.0))).unwrap().0 - exact))
        });
    }
}

#[test]
fn a_jump_between_points_carries_the_exact_flux() {
    let k = ndarray::arr1(&[1.0, 1.0, 1e4, 1e4]);
    let equation = Equation::new([Axis::bounded(4, 3.0).unwrap()])
        .unwrap()
        .with_coefficient_values(0, &k)
        .unwrap();
    let solver = Multigrid::plan(&equation, Options::default()).unwrap();
    let mut found = ndarray::arr1(&[0.0, 0.0, 0.0, 1.5 + 1.5e-4]);
    solver.solve_into(&ndarray::Array1::zeros(4), &mut found, &mut solver.scratch()).unwrap();
    assert!((found[1] - 1.0).abs() < 1e-6 && (found[2] - 1.50005).abs() < 1e-9, "{found}");
}
