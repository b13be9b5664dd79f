//! The `_into` forms and model steps allocate nothing once they are warm.

use eady::diagnostics::kinematics_into;
use eady::dynamics::two_level::TwoLevel;
use eady::dynamics::{AdamsBashforth3, Stepper};
use eady::elliptic::{Equation, Multigrid, Options, Solver};
use eady::grid::{FiniteDifference, Grid};
use ndarray::Array2;

#[track_caller]
fn assert_no_allocation(mut work: impl FnMut()) {
    work();
    assert_eq!(allocation_counter::measure(|| (0..3).for_each(|_| work())).count_total, 0);
}

#[test]
fn kinematics_and_multigrid() {
    let longitudes: Vec<f64> = (0..36).map(|i| 10.0 * f64::from(i)).collect();
    let grid = Grid::lat_lon(&[90.0, 80.0, 70.0, 60.0, 50.0], &longitudes).unwrap();
    let (calculus, wave) =
        (FiniteDifference::fourth_order(&grid).unwrap(), grid.sample(|x, y| x.sin() * y.cos()));
    let mut results = [(); 3].map(|()| Array2::zeros(grid.shape()));
    assert_no_allocation(|| {
        kinematics_into(&calculus, &wave, &wave, results.each_mut().map(|result| result.view_mut()))
            .unwrap()
    });

    let solver =
        Multigrid::plan(&Equation::on_surface(&grid).unwrap(), Options::default()).unwrap();
    let mut scratch = solver.scratch();
    assert_no_allocation(|| {
        results[0].fill(0.0);
        solver.solve_into(&wave.values(), &mut results[0], &mut scratch).unwrap();
    });
}

#[test]
fn stepping_the_two_level_model() {
    for grid in [Grid::periodic([24, 18], [4e6, 3e6]), Grid::channel([24, 18], [4e6, 3e6])] {
        let grid = grid.unwrap().with_f_plane(1e-4).unwrap();
        let settings = TwoLevel::builder(&grid)
            .with_winds(20.0, 0.0)
            .with_drag(1e-6)
            .with_grid_scale_damping(1e4);
        let mut model = settings.with_heating(&grid.sample(|x, _| 1e-12 * x)).build().unwrap();
        let (mut state, mut stepper) =
            (model.noise(1e-6, 0).unwrap(), AdamsBashforth3::new(600.0).unwrap());
        assert_no_allocation(|| stepper.step(&mut model, &mut state).unwrap());
    }
}
