//! Problems that must be refused, and why.

use eady_elliptic::*;
use ndarray::Array2;

use crate::noise;

fn square(n: usize) -> Equation<2> {
    Equation::new([Axis::bounded(n, 1.0).unwrap(), Axis::bounded(n, 2.0).unwrap()]).unwrap()
}

#[test]
fn running_out_of_cycles_is_an_error_that_leaves_the_guess_alone() {
    for limit in 1..4 {
        let solver = Multigrid::plan(
            &square(129),
            Options::default().with_tolerance(1e-12).with_max_cycles(limit),
        )
        .unwrap();
        let mut guess = Array2::zeros([129, 129]);
        let error = solver
            .solve_into(&noise([129, 129], 0), &mut guess, &mut solver.scratch())
            .unwrap_err();
        assert!(
            matches!(error, SolveError::NotConverged { cycles, residual, .. } if cycles == limit && (1e-12..1.0).contains(&residual))
        );
        assert!(guess.iter().all(|value| *value == 0.0));
    }
}

#[test]
fn a_tolerance_below_rounding_is_not_claimed() {
    let options = Options::default().with_tolerance(1e-20);
    let rhs = noise([33, 33], 0);
    assert!(matches!(
        Multigrid::plan(&square(33), options).unwrap().solve(&rhs),
        Err(SolveError::NotConverged { .. })
    ));
    assert!(matches!(
        Direct::plan(&square(33), options).unwrap().solve(&rhs),
        Err(SolveError::NotConverged { .. })
    ));
}

#[test]
fn missing_values_are_located_unless_they_lie_on_a_dirichlet_side() {
    let solver = Direct::plan(&square(9), Options::default()).unwrap();
    let mut rhs = noise([9, 9], 0);
    (rhs[[0, 3]], rhs[[4, 8]]) = (f64::NAN, f64::NAN);
    assert!(solver.solve(&rhs).unwrap().0.iter().all(|value| value.is_finite()));
    rhs[[2, 5]] = f64::NAN;
    assert!(solver.solve(&rhs).unwrap_err().to_string().contains("NaN at index [2, 5]"));
}

#[test]
fn unsuitable_equations_are_named() {
    let message = |equation: Equation<2>| {
        Direct::plan(&equation, Options::default()).unwrap_err().to_string()
    };
    assert!(message(square(9).with_coefficient(|[y, _]| 0.5 - y)).contains("not elliptic"));
    assert!(message(square(9).with_coefficient(|_| f64::NAN)).contains("NaN"));
    assert!(
        message(square(9).with_helmholtz(|_| -1.0)).contains("Helmholtz coefficient is negative")
    );
    assert!(message(square(9).with_coefficient(|[_, x]| 1.0 + x)).contains("separates"));
    assert!(message(square(2)).contains("nothing between its sides"));
    assert!(
        Equation::new([Axis::periodic(4, 1.0).unwrap()])
            .unwrap()
            .with_sides(0, Side::Neumann, Side::Neumann)
            .is_err()
    );
    assert!(square(9).with_sides(2, Side::Neumann, Side::Neumann).is_err());
    assert!(
        Equation::new([1000; 3].map(|n| Axis::periodic(n, 1.0).unwrap()))
            .unwrap_err()
            .to_string()
            .contains("at most")
    );
    let solver = Multigrid::plan(&square(9), Options::default()).unwrap();
    assert!(solver.solve(&noise([9, 8], 0)).is_err());
    assert!(solver.solve(&(noise([9, 9], 0) * 1e-200)).is_err());
}
