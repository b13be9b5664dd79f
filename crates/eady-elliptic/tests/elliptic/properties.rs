//! Random problems of every small size, odd and prime ones included.

use std::cell::Cell;

use approx::abs_diff_eq;
use eady_elliptic::*;
use ndarray::{Array3, Ix3};
use proptest::prelude::*;
use proptest::test_runner::{RngSeed, TestRunner, contextualize_config};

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

fn poisson() -> impl Strategy<Value = Equation<'static, 3>> {
    [side_and_axis(4), side_and_axis(4), side_and_axis(3)].prop_map(|axes| {
        let equation = Equation::new(axes.clone().map(|(axis, _)| axis)).unwrap();
        axes.iter().enumerate().fold(equation, |equation, (d, (_, sides))| match sides {
            Some([first, last]) => equation.with_sides(d, *first, *last).unwrap(),
            None => equation,
        })
    })
}

/// Makes a right side from a known field, solves, and applies the operator again.
fn solve_then_apply(solver: &impl Solver<Ix3>, seed: u64) -> (Array3<f64>, SolveReport) {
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

#[test]
fn the_direct_solver_needs_one_pass_and_rarely_a_second() {
    let mut runner = TestRunner::new(contextualize_config(config()));
    let repeated = Cell::new(0);
    let cases = (poisson(), prop_oneof![Just(0.0), 0.0..9.0], any::<u64>());
    let outcome = runner.run(&cases, |(equation, helmholtz, seed)| {
        let mass = |z: f64| 2.0 + z.sin();
        let equation = equation
            .with_coefficient_along(
                0,
                Coefficient::of(|[z, y, _]| (1.5 + z.cos()) * (3.0 + y.sin())),
            )?
            .with_coefficient_along(1, Coefficient::of(move |[z, y, _]| mass(z) * (2.0 + y.cos())))?
            .with_coefficient_along(2, Coefficient::of(move |[z, y, _]| mass(z) * (4.0 - y.cos())))?
            .with_helmholtz(Coefficient::of(move |[z, y, _]| helmholtz * mass(z) * y * y))?;
        // Where the steps differ by a factor of 1000, one pass leaves rounding of up to 2e-10. A nearly singular equation can
        // leave more.
        let (_, report) = solve_then_apply(
            &Direct::plan(&equation, Options::default().with_tolerance(1e-9))?,
            seed,
        );
        prop_assert!((1..=2).contains(&report.cycles), "{:?}", report);
        repeated.set(repeated.get() + u32::from(report.cycles == 2));
        Ok(())
    });
    outcome.unwrap();
    println!("{} of {} solves took a second pass", repeated.get(), runner.config().cases);
    assert!(100 * repeated.get() <= runner.config().cases);
}

/// Rows are transformed in batches and blocks, and in one way for each length modulo four.
#[test]
fn the_direct_solver_takes_rows_of_every_length() {
    for columns in (2..=53).chain([97, 256, 1030]) {
        let axes = [Axis::cells(5, 0.7), Axis::cells(23, 2.0), Axis::periodic(columns, 3.0)];
        let equation =
            Equation::new(axes.map(Result::unwrap)).unwrap().with_helmholtz(1.5).unwrap();
        let solver = Direct::plan(&equation, Options::default()).unwrap();
        assert_eq!(solve_then_apply(&solver, columns as u64).1.cycles, 1, "{columns} columns");
    }
}

fn config() -> ProptestConfig {
    ProptestConfig {
        cases: 300,
        rng_seed: RngSeed::Fixed(1977),
        failure_persistence: None,
        ..ProptestConfig::default()
    }
}

proptest! {
    #![proptest_config(config())]

    #[test]
    fn multigrid_inverts_any_coefficients(equation in poisson(), helmholtz in prop_oneof![Just(0.0), 0.0..9.0], seed: u64) {
        let equation = equation.with_coefficient(Coefficient::of(|[z, y, x]| 2.0 + (x + 2.0 * y - z).sin()))?;
        let equation = equation.with_helmholtz(Coefficient::of(move |[_, y, _]| helmholtz * y * y))?;
        let (_, report) = solve_then_apply(&Multigrid::plan(&equation, Options::default())?, seed);
        prop_assert!(report.cycles <= 20, "{:?}", report);
    }

    #[test]
    fn the_streamed_v_cycle_is_the_plain_one(
        equation in poisson(),
        smoother in prop::option::of(prop::sample::select(vec![Smoother::Points, Smoother::Lines, Smoother::Planes])),
        seed: u64,
    ) {
        let equation = equation.with_coefficient(Coefficient::of(|[z, y, x]| 2.0 + (x + 2.0 * y - z).sin()))?;
        let options = smoother.map_or(Options::default(), |smoother| Options::default().with_smoother(smoother));
        let solver = Multigrid::plan(&equation.with_helmholtz(3.0)?, options)?;
        let [plain, streamed] = eady_elliptic::internal::plain_and_streamed_cycles(&solver, &noise(solver.shape(), seed));
        // The streamed cycle may run in single precision, and a residual loses two of its seven digits.
        let difference = largest(&(&plain - &streamed)) / largest(&plain);
        prop_assert!(difference < 1e-4, "{difference:e}");
    }

    #[test]
    fn every_method_matches_a_dense_solve(axes in any_axes(), has: [bool; 7], seed: u64, method in 0..7usize) {
        let equation = anything(axes, has, seed);
        let options = Options::default();
        let options = [
            options,
            options.with_cycle(Cycle::W),
            options.with_cycle(Cycle::Full),
            options.with_smoother(Smoother::Lines),
            options.with_smoother(Smoother::Planes),
            options.with_acceleration(Acceleration::ConjugateResiduals),
            options.with_smoother(Smoother::Points).with_max_cycles(300),
        ];
        let solver = Multigrid::plan(&equation, options[method])?;
        let (rhs, mut found) = (noise(solver.shape(), seed), noise(solver.shape(), !seed));
        let (expected, mut relaxed) = (dense_solve(&solver, &rhs, &found), found.clone());
        solver.solve_into(&rhs, &mut found, &mut solver.scratch())?;
        // A residual of 1e-10, times condition numbers up to 1e4.
        prop_assert!(largest(&(found - &expected)) < 1e-6);
        if method == 0 {
            let plain = Relaxation::plan(&equation, Options::default())?;
            plain.solve_into(&rhs, &mut relaxed, &mut plain.scratch())?;
            prop_assert!(largest(&(relaxed - &expected)) < 1e-6);
        }
    }

    #[test]
    fn without_drift_the_operator_is_symmetric_and_conserves(lengths in [2..9usize, 2..9usize, 2..9usize], seed: u64) {
        let cells = Equation::new(lengths.map(|n| Axis::cells(n, 0.3 * n as f64).unwrap()))?;
        let mut equation = cells.with_coefficient(noise(lengths, seed) + 3.0)?;
        for d in 0..3 {
            equation = equation.with_cross_coefficient([d, (d + 1) % 3], noise(lengths, seed ^ d as u64) * 0.9)?;
        }
        let [a, b] = [1, 2].map(|n| noise(lengths, seed.wrapping_add(n)));
        for side in [Side::Neumann, Side::Robin(2.0), Side::DirichletOnWall] {
            let operator = Relaxation::plan(&(0..3).try_fold(equation.clone(), |equation, d| equation.with_sides(d, side, Side::Neumann))?, Options::default())?;
            let (of_a, of_b) = (operator.apply(&a)?, operator.apply(&b)?);
            // Sums of up to 512 terms of some 100 each.
            prop_assert!(abs_diff_eq!((&of_a * &b).sum(), (&of_b * &a).sum(), epsilon = 1e-10));
            prop_assert!((&of_a * &a).sum() < 0.0);
            prop_assert!(side != Side::Neumann || of_a.sum().abs() < 1e-10);
        }
    }
}

/// The kind, the points, the length and the sides of each axis.
type Axes = [(usize, usize, f64, [usize; 2]); 3];

fn any_axes() -> impl Strategy<Value = Axes> {
    let axis = |sizes: &'static [usize]| {
        (0..3usize, prop::sample::select(sizes), 0.5..2.0, [0..4usize, 0..4usize])
    };
    prop_oneof![
        [axis(&[1]), axis(&[3, 8, 13, 17]), axis(&[4, 11, 16, 19])],
        [axis(&[3, 4, 7]), axis(&[1, 2, 5, 6]), axis(&[1, 3, 7, 9])],
    ]
}

/// Rough coefficients, and perhaps cross terms, drift and masks.
fn anything(axes: Axes, has: [bool; 7], seed: u64) -> Equation<'static, 3> {
    let shape = axes.map(|axis| axis.1);
    let random = |n: u64| noise(shape, seed.wrapping_add(n << 40));
    let made = axes.map(|(kind, n, length, _)| match if n < 3 { 2 * (kind % 2) } else { kind } {
        0 => Axis::periodic(n, length),
        1 => Axis::from_points(
            &(0..n).map(|i| -length * (i as f64 / n as f64).powf(1.3)).collect::<Vec<_>>(),
        ),
        _ => Axis::cells(n, length),
    });
    let made = made.map(Result::unwrap);
    let mut equation =
        Equation::new(made.clone()).unwrap().with_helmholtz(random(0) + 1.5).unwrap();
    for d in 0..3 {
        equation = equation.with_coefficient_along(d, (random(1 + d as u64) + 1.0).exp()).unwrap();
        if has[d] {
            equation = equation
                .with_cross_coefficient([d, (d + 1) % 3], random(4 + d as u64) * 0.45)
                .unwrap();
        }
        if has[3] {
            equation = equation.with_first_derivative(d, random(7 + d as u64) * 3.0).unwrap();
        }
        let sides = [Side::Neumann, Side::Robin(1.5), Side::DirichletOnWall, Side::Dirichlet];
        let allowed = |side: usize| {
            sides[if shape[d] < 3 {
                side % 3
            } else if side == 2 && axes[d].0 == 1 {
                3
            } else {
                side
            }]
        };
        if !made[d].is_periodic() {
            equation =
                equation.with_sides(d, allowed(axes[d].3[0]), allowed(axes[d].3[1])).unwrap();
        }
    }
    if has[4] {
        equation = equation.with_blocked(&random(10).mapv(|value| value > 0.6)).unwrap();
    }
    if has[5] {
        equation = equation.with_fixed(&random(11).mapv(|value| value > 0.8)).unwrap();
    }
    if has[6] {
        equation = equation
            .with_open_volumes(random(12) * 0.4 + 0.6)
            .unwrap()
            .with_open_faces(2, random(13).abs())
            .unwrap();
    }
    equation
}

/// By Gauss and Jordan, on the matrix that the operator shows. Points without an equation keep their `given` values.
fn dense_solve(
    operator: &impl LinearOperator<Ix3>,
    rhs: &Array3<f64>,
    given: &Array3<f64>,
) -> Array3<f64> {
    let count = rhs.len();
    let mut matrix = ndarray::Array2::zeros([count, count + 1]);
    for column in 0..count {
        let unit = ndarray::Array1::from_shape_fn(count, |n| f64::from(n == column))
            .into_shape_with_order(rhs.raw_dim())
            .unwrap();
        matrix.column_mut(column).assign(&operator.apply(&unit).unwrap().into_flat());
    }
    for (n, ((mut row, rhs), given)) in matrix.outer_iter_mut().zip(rhs).zip(given).enumerate() {
        (row[count], row[n]) = if row[n] == 0.0 { (*given, 1.0) } else { (*rhs, row[n]) };
    }
    for k in 0..count {
        let pivot_row = &matrix.row(k) / matrix[[k, k]];
        for mut row in matrix.outer_iter_mut() {
            let factor = -row[k];
            row.scaled_add(factor, &pivot_row);
        }
        matrix.row_mut(k).assign(&pivot_row);
    }
    matrix.column(count).to_owned().into_shape_with_order(rhs.raw_dim()).unwrap()
}

#[test]
fn threads_and_layout_do_not_change_a_bit() {
    fn check(solver: &impl Solver<Ix3>) {
        let rhs = noise([181, 71, 12], 3).reversed_axes();
        let on_threads = |count, rhs: &ndarray::ArrayRef3<f64>| {
            rayon::ThreadPoolBuilder::new()
                .num_threads(count)
                .build()
                .unwrap()
                .install(|| solver.solve(rhs).unwrap().0)
        };
        assert_eq!(on_threads(1, &rhs), on_threads(4, &rhs.as_standard_layout()));
    }
    for (rows, contrast) in [(Axis::bounded(71, 1.0), 12.0), (Axis::periodic(71, 1.0), 0.0)] {
        let equation = Equation::new(
            [Axis::bounded(12, 0.15), rows, Axis::periodic(181, 2.5)].map(Result::unwrap),
        )
        .unwrap();
        let equation = equation
            .with_coefficient_along(2, Coefficient::of(move |[_, y, _]| (contrast * y).exp()))
            .unwrap();
        for cycle in [Cycle::V, Cycle::Full] {
            check(&Multigrid::plan(&equation, Options::default().with_cycle(cycle)).unwrap());
        }
        check(&Direct::plan(&equation, Options::default()).unwrap());
    }
}

#[test]
fn an_update_solves_the_new_equation() {
    let equation = |strength: f64| {
        let square =
            Equation::new([Axis::bounded(70, 1.0).unwrap(), Axis::periodic(91, 1.3).unwrap()])
                .unwrap();
        square
            .with_coefficient(Coefficient::of(move |[y, x]| (strength * (7.0 * x * y).sin()).exp()))
            .unwrap()
    };
    let (rhs, mut solver) =
        (noise([70, 91], 5), Multigrid::plan(&equation(0.0), Options::default()).unwrap());
    let (expected, fresh) =
        Multigrid::plan(&equation(1.0), Options::default()).unwrap().solve(&rhs).unwrap();
    solver.update_finest(&equation(1.0)).unwrap();
    let (lagging, slow) = solver.solve(&rhs).unwrap();
    solver.update(&equation(1.0)).unwrap();
    assert!(solver.update(&equation(f64::NAN)).is_err());
    let (found, quick) = solver.solve(&rhs).unwrap();
    assert!(
        [lagging, found]
            .iter()
            .all(|found| largest(&(found - &expected)) < 1e-8 * largest(&expected))
    );
    assert!(quick.cycles <= fresh.cycles + 1 && slow.cycles > quick.cycles);
}

#[test]
fn a_good_guess_saves_cycles() {
    let equation =
        Equation::new([Axis::bounded(50, 1.0).unwrap(), Axis::bounded(40, 1.0).unwrap()]).unwrap();
    let (solver, rhs) =
        (Multigrid::plan(&equation, Options::default()).unwrap(), noise([50, 40], 1));
    let (mut found, cold) = solver.solve(&rhs).unwrap();
    let warm = solver.solve_into(&(rhs * 1.000_001), &mut found, &mut solver.scratch()).unwrap();
    assert!(warm.cycles > 0 && warm.cycles < cold.cycles);
}

#[test]
fn a_scratch_that_other_plans_and_a_failure_have_used_is_as_good_as_new() {
    fn check<S: Solver<Ix3>>(plan: fn(&Equation<'_, 3>, Options) -> Result<S, SolveError>) {
        let plans = [
            (23, Smoother::Planes),
            (16, Smoother::Points),
            (9, Smoother::Lines),
            (21, Smoother::Points),
        ]
        .map(|(n, smoother)| {
            let columns = if n % 2 == 0 { Axis::bounded(n, 1.0) } else { Axis::periodic(n, 1.0) };
            let equation = Equation::new(
                [Axis::bounded(30 - n, 0.4), Axis::bounded(n + 2, 1.0), columns]
                    .map(Result::unwrap),
            )
            .unwrap();
            plan(&equation, Options::default().with_smoother(smoother)).unwrap()
        });
        let mut scratch = plans[0].scratch();
        for solver in plans.iter().chain(&plans) {
            let (rhs, mut found) = (noise(solver.shape(), 4), Array3::zeros(solver.shape()));
            solver.solve_into(&rhs, &mut found, &mut scratch).unwrap();
            assert_eq!(found, solver.solve(&rhs).unwrap().0);
            assert!(solver.solve_into(&(&rhs * f64::NAN), &mut found, &mut scratch).is_err());
            assert!(solver.solve_into(&rhs, &mut (&rhs * 1e308), &mut scratch).is_err());
        }
    }
    check(Multigrid::plan);
    check(Direct::plan);
    check(FourthOrder::plan);
}
