//! Random problems of every small size, odd and prime ones included.

use eady_elliptic::*;
use ndarray::{Array3, Ix3};
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

use crate::{largest, noise};

/// An axis, and its sides unless it is periodic.
fn side_and_axis(kinds: usize) -> impl Strategy<Value = (Axis, Option<[Side; 2]>)> {
    (0..kinds, 1..14usize, -2.0..2.0, any::<[bool; 2]>()).prop_map(
        move |(kind, n, exponent, fixed)| {
            let (length, sides) = (
                10f64.powf(exponent),
                fixed.map(|fixed| if fixed { Side::Dirichlet } else { Side::Neumann }),
            );
            let n = if kind == 0 {
                n + usize::from(kinds == 3)
            } else {
                n + 1 + usize::from(fixed == [true; 2])
            };
            let stretched: Vec<f64> =
                (0..n).map(|i| -length * (i as f64 / n as f64).powf(1.5)).collect();
            let axis = [
                Axis::periodic(n, length),
                Axis::bounded(n, length),
                Axis::cells(n, length),
                Axis::from_points(&stretched),
            ];
            (axis[kind].clone().unwrap(), (kind > 0).then_some(sides))
        },
    )
}

fn poisson() -> impl Strategy<Value = Equation<3>> {
    [side_and_axis(4), side_and_axis(4), side_and_axis(3)].prop_map(|axes| {
        let equation = Equation::new(axes.clone().map(|(axis, _)| axis)).unwrap();
        axes.iter().enumerate().fold(equation, |equation, (d, (_, sides))| match sides {
            Some([first, last]) => equation.with_sides(d, *first, *last).unwrap(),
            None => equation,
        })
    })
}

/// Makes a right side from a known field, solves, and applies the operator again.
fn solve_then_apply(solver: &impl Solver<Ix3>, seed: u32) -> (Array3<f64>, SolveReport) {
    let known = noise(solver.shape(), seed);
    let rhs = solver.apply(&known).unwrap();
    let mut found = ndarray::Zip::from(&known)
        .and(&rhs)
        .map_collect(|&known, &rhs| if rhs == 0.0 { known } else { 0.0 });
    let report = solver.solve_into(&rhs, &mut found, &mut solver.scratch()).unwrap();
    // The tolerance is on the 2-norm weighted by volumes, which differ by up to a factor of 100.
    assert!(largest(&(solver.apply(&found).unwrap() - &rhs)) <= 1e-7 * largest(&rhs));
    (found, report)
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 300, rng_seed: RngSeed::Fixed(1977), failure_persistence: None, ..ProptestConfig::default() })]

    #[test]
    fn multigrid_inverts_any_coefficients(equation in poisson(), helmholtz in prop_oneof![Just(0.0), 0.0..9.0], seed: u32) {
        let equation = equation.with_coefficient(|[z, y, x]| 2.0 + (x + 2.0 * y - z).sin()).with_helmholtz(|[_, y, _]| helmholtz * y * y);
        let (_, report) = solve_then_apply(&Multigrid::plan(&equation, Options::default()).unwrap(), seed);
        prop_assert!(report.cycles <= 20, "{report:?}");
    }

    #[test]
    fn the_direct_solver_needs_one_pass(equation in poisson(), helmholtz in prop_oneof![Just(0.0), 0.0..9.0], seed: u32) {
        let mass = |z: f64| 2.0 + z.sin();
        let equation = equation
            .with_coefficient_along(0, |[z, y, _]| (1.5 + z.cos()) * (3.0 + y.sin())).unwrap()
            .with_coefficient_along(1, |[z, y, _]| mass(z) * (2.0 + y.cos())).unwrap()
            .with_coefficient_along(2, |[z, y, _]| mass(z) * (4.0 - y.cos())).unwrap()
            .with_helmholtz(|[z, y, _]| helmholtz * mass(z) * y * y);
        let (_, report) = solve_then_apply(&Direct::plan(&equation, Options::default()).unwrap(), seed);
        prop_assert!(report.cycles == 1, "{report:?}");
    }
}

#[test]
fn threads_and_layout_do_not_change_a_bit() {
    let axes = [Axis::bounded(12, 0.01), Axis::bounded(70, 1.0), Axis::periodic(181, 2.0)]
        .map(Result::unwrap);
    let equation = Equation::new(axes)
        .unwrap()
        .with_coefficient_along(2, |[_, y, _]| (12.0 * y).exp())
        .unwrap();
    fn check(solver: &impl Solver<Ix3>) {
        let rhs = noise([181, 70, 12], 3).reversed_axes();
        let on_threads = |count, rhs: &ndarray::ArrayRef3<f64>| {
            rayon::ThreadPoolBuilder::new()
                .num_threads(count)
                .build()
                .unwrap()
                .install(|| solver.solve(rhs).unwrap().0)
        };
        assert_eq!(on_threads(1, &rhs), on_threads(3, &rhs.as_standard_layout()));
    }
    check(&Multigrid::plan(&equation, Options::default()).unwrap());
    check(&Direct::plan(&equation, Options::default()).unwrap());
}

#[test]
fn a_good_guess_saves_cycles_and_scratch_adapts_to_its_plan() {
    let plan = |n| {
        Multigrid::plan(
            &Equation::new([Axis::bounded(n, 1.0).unwrap(), Axis::bounded(40, 1.0).unwrap()])
                .unwrap(),
            Options::default(),
        )
    };
    let (solver, rhs) = (plan(50).unwrap(), noise([50, 40], 1));
    let (mut found, cold) = solver.solve(&rhs).unwrap();
    let warm =
        solver.solve_into(&(rhs * 1.000_001), &mut found, &mut plan(9).unwrap().scratch()).unwrap();
    assert!(warm.cycles > 0 && warm.cycles < cold.cycles);
}
