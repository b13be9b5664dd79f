//! The number of cycles to 1e-10 does not grow with size or anisotropy.

use std::f64::consts::TAU;

use eady_elliptic::*;
use eady_grid::{Grid, Levels};
use ndarray::{Dim, Dimension};

use crate::{noise, steps};

fn assert_cycles<const N: usize>(what: &str, equation: Equation<N>, most: usize)
where
    Dim<[usize; N]>: Dimension,
{
    let solver = Multigrid::plan(
        &equation,
        Options::default().with_tolerance(1e-10).with_mean_removed(true),
    )
    .unwrap();
    let cycles = solver.solve(&noise(solver.shape(), 7)).unwrap().1.cycles;
    println!("{what} {:?}: {cycles}", solver.shape());
    assert!(cycles <= most, "{what} {:?}: {cycles} cycles", solver.shape());
}

fn square(ny: usize, nx: usize) -> Equation<2> {
    Equation::new([Axis::bounded(ny, 1.0).unwrap(), Axis::bounded(nx, 1.0).unwrap()]).unwrap()
}

#[test]
fn size_does_not_matter() {
    for (ny, nx) in [(33, 33), (34, 31), (130, 127), (257, 257), (514, 499)] {
        assert_cycles(
            "smooth",
            square(ny, nx).with_coefficient(|[y, x]| 1.0 + 0.5 * (TAU * x).sin() * (TAU * y).sin()),
            10,
        );
    }
    for n in [17, 34, 67] {
        assert_cycles(
            "cube",
            Equation::new([n, n + 1, n + 2].map(|n| Axis::periodic(n, 1.0).unwrap())).unwrap(),
            10,
        );
    }
}

#[test]
fn anisotropy_does_not_matter() {
    for ratio in [1e-6, 1e-2, 0.3, 5.0, 1e3, 1e6] {
        assert_cycles(
            "uniform",
            square(100, 131).with_coefficient_along(0, |_| ratio).unwrap(),
            12,
        );
        assert_cycles(
            "varying",
            square(100, 131).with_coefficient_along(0, |[y, x]| ratio.powf(x - y)).unwrap(),
            12,
        );
    }
    let inside = |[y, x]: [f64; 2]| (0.3..0.6).contains(&y) && (0.2..0.7).contains(&x);
    assert_cycles(
        "jump",
        square(100, 131).with_coefficient(|at| if inside(at) { 1e3 } else { 1.0 }),
        25,
    );
}

#[test]
fn the_sphere_and_thin_layers_do_not_matter() {
    for n in [18, 45, 180] {
        let globe = Grid::lat_lon(
            &steps(90.0, -180.0 / n as f64, n + 1),
            &steps(0.0, 180.0 / n as f64, 2 * n),
        )
        .unwrap();
        let no_poles = Grid::lat_lon(
            &steps(90.0 - 90.0 / n as f64, -180.0 / n as f64, n),
            globe.longitudes().unwrap(),
        )
        .unwrap();
        assert_cycles("globe", Equation::on_surface(&no_poles).unwrap(), 12);
        assert_cycles(
            "globe with poles",
            Equation::on_surface(&globe).unwrap().with_helmholtz(|_| 1e-12),
            12,
        );
    }
    for (n, levels) in [(18, 10), (45, 17), (72, 30)] {
        let pressures: Vec<f64> =
            (0..levels).map(|k| 1e5 * 0.05f64.powf(k as f64 / (levels - 1) as f64)).collect();
        let grid = Grid::lat_lon(
            &steps(5.0, 84.0 / n as f64, n + 1),
            &steps(0.0, 120.0 / n as f64, 3 * n),
        )
        .unwrap();
        let equation =
            Equation::on_levels(&grid.with_levels(Levels::pressure(&pressures).unwrap())).unwrap();
        for thinness in [1e-4, 1.0, 1e4] {
            let vertical =
                |[p, lat, _]: [f64; 3]| thinness * (1.5e-4 * lat.sin()).powi(2) * p * p / 5e3;
            assert_cycles(
                "omega",
                equation.clone().with_coefficient_along(0, vertical).unwrap(),
                15,
            );
        }
    }
}
