//! The `_into` forms and model steps allocate nothing once they are warm, and statistics hold little.

use eady::diagnostics::{Accumulator, EddyStatistics, Snapshot, kinematics_into};
use eady::dynamics::channel::{Channel, Equations, SlabOcean};
use eady::dynamics::layered::Layered;
use eady::dynamics::sphere::{Barotropic, HeldSuarez, RossbyHaurwitz};
use eady::dynamics::two_level::TwoLevel;
use eady::dynamics::zeta::{Jet, Ridge, Zeta};
use eady::dynamics::{AdamsBashforth3, Leapfrog, Stepper, integrate};
use eady::elliptic::{
    Axis, Cycle, End, Equation, FourthOrder, Multigrid, Options, Side, SideValues, Smoother, Solver,
};
use eady::grid::{FiniteDifference, Grid, Levels, Planet};
use eady::stats::{EofAnalysis, Filter, Sampling};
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
        kinematics_into(&calculus, &wave, &wave, results.each_mut().map(|result| &mut **result))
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
fn every_kind_of_elliptic_solve() {
    let axes =
        [Axis::cells(9, 1.0), Axis::bounded(14, 1.0), Axis::periodic(17, 2.0)].map(Result::unwrap);
    let plain =
        Equation::new(axes).unwrap().with_sides(0, Side::Robin(1.0), Side::Neumann).unwrap();
    let general = plain
        .clone()
        .with_first_derivative(1, 3.0)
        .unwrap()
        .with_cross_coefficient([0, 2], 0.5)
        .unwrap();
    let (rhs, flux) = (ndarray::Array3::ones([9, 14, 17]), Array2::ones([14, 17]));
    let (mut solution, sides) =
        (rhs.clone(), || SideValues::new().with_values(0, End::Last, &flux).unwrap());
    for options in [
        Options::default().with_cycle(Cycle::Full),
        Options::default().with_cycle(Cycle::W).with_smoother(Smoother::Planes),
    ] {
        let (second, fourth) = (
            Multigrid::plan(&general, options).unwrap(),
            FourthOrder::plan(&plain, options).unwrap(),
        );
        let mut scratch = (second.scratch(), fourth.scratch());
        assert_no_allocation(|| {
            solution.fill(0.0);
            second.solve_with_sides(&rhs, &sides(), &mut solution, &mut scratch.0).unwrap();
            fourth.solve_with_sides(&rhs, &sides(), &mut solution, &mut scratch.1).unwrap();
        });
    }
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

#[test]
fn transforms_and_stepping_the_spectral_models() {
    let mut barotropic = Barotropic::new(15, Planet::EARTH).unwrap();
    let (mut wave, mut stepper) = (
        RossbyHaurwitz::default().vorticity(&barotropic, 0.0).unwrap(),
        AdamsBashforth3::new(600.0).unwrap(),
    );
    assert_no_allocation(|| stepper.step(&mut barotropic, &mut wave).unwrap());
    for is_hemispheric in [false, true] {
        let mut model = HeldSuarez::default()
            .builder(21, 7)
            .unwrap()
            .with_hemispheric(is_hemispheric)
            .build()
            .unwrap();
        let (mut state, mut stepper) =
            (model.rest(|_| 260.0).unwrap(), Leapfrog::new(1800.0, 0.02).unwrap());
        assert_no_allocation(|| {
            integrate(&mut model, &mut stepper, &mut state, 2, |_, _, _| Ok(())).unwrap()
        });
    }
}

#[test]
fn stepping_the_channel_and_the_layers() {
    let grid = Grid::channel([24, 13], [6e6, 4e6]).unwrap().with_beta_plane(1e-4, 1e-11).unwrap();
    let hill = grid.sample(|x, y| 1500.0 * (1.0 - (x - 2e6).hypot(y - 2e6) / 1e6).max(0.0));
    for equations in [Equations::QuasiGeostrophic, Equations::SemiGeostrophic, Equations::Primitive]
    {
        let builder = Channel::builder(&grid, equations)
            .with_wind(|_, _| 5.0)
            .with_terrain(&hill)
            .with_grid_scale_damping(1e4);
        let mut model = builder
            .with_ocean(SlabOcean::new(10.0).with_ekman_transport(2.0, 1e-5))
            .build()
            .unwrap();
        let (mut state, mut stepper) = (model.undisturbed(), model.stepper());
        assert_no_allocation(|| stepper.step(&mut model, &mut state).unwrap());
    }
    let builder =
        Layered::builder(&grid, &[3e3; 3], &[0.3; 2]).with_winds(&[5.0; 3]).with_terrain(&hill);
    let mut model = builder.with_drag(1e-6).with_hyperviscosity(1e15).build().unwrap();
    let (mut state, mut stepper) = (model.undisturbed(), AdamsBashforth3::new(600.0).unwrap());
    assert_no_allocation(|| stepper.step(&mut model, &mut state).unwrap());
}

#[test]
fn stepping_the_terrain_following_model() {
    let grid = Grid::channel([48, 21], [6e6, 4e6]).unwrap().with_beta_plane(1e-4, 1e-11).unwrap();
    let (ridge, jet) = (Ridge::new(1500.0, [3e6, 2e6], 4e5).unwrap(), Jet::new(2e6).unwrap());
    let builder =
        Zeta::builder(&grid).with_wind(|y, z| jet.wind(y, z)).with_terrain(&ridge.on(&grid));
    let mut model = builder.with_eady_inflow(&jet, 1e6, 4e6, 1.0).unwrap().build().unwrap();
    let (mut state, mut stepper) = (model.undisturbed(), model.stepper());
    assert_no_allocation(|| stepper.step(&mut model, &mut state).unwrap());
}

/// The most bytes held at once on one thread.
fn peak(work: impl FnOnce() + Send) -> f64 {
    let pool = rayon::ThreadPoolBuilder::new().num_threads(1).build().unwrap();
    pool.install(|| allocation_counter::measure(work).bytes_max as f64)
}

#[test]
fn three_eofs_of_many_points_need_little_more_than_the_data() {
    let data = Array2::from_shape_fn([100, 200_000], |(time, point)| {
        [7, 11, 13].iter().map(|period| ((time % period) * (point % (period + 10))) as f64).sum()
    });
    let bytes = 8.0 * data.len() as f64;
    let used = peak(|| {
        assert!(EofAnalysis::new(3).fit_owned(data).unwrap().variance_fractions().sum() > 0.999)
    });
    assert!(used < 0.5 * bytes, "{used} bytes beside the {bytes} of the data");
}

#[test]
fn eddy_statistics_hold_no_more_for_a_longer_record() {
    let grid =
        Grid::channel([24, 18], [4e6, 3e6]).unwrap().with_levels(Levels::pressure(&[5e4]).unwrap());
    let field = grid.sample_levels(|x, _, _| x).unwrap();
    let [short, long] = [40, 400].map(|count| {
        peak(|| {
            let mut statistics = EddyStatistics::filtered(
                &Filter::trenberth(),
                &Sampling::regular(count, 0.5).unwrap(),
            )
            .unwrap();
            (0..count).for_each(|_| statistics.push(Snapshot::of_wind(&field, &field)).unwrap());
        })
    });
    assert_eq!(short, long);
}
