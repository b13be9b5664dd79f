//! Missing values, memory layouts, precision and threads.

use eady_grid::ndarray::{Array2, Array4, ShapeBuilder, s};
use eady_grid::*;

use crate::{ORDERS, steps};

#[test]
fn a_missing_value_spreads_through_the_stencil_and_no_further() {
    let grid = Grid::periodic([11, 9], [3.0, 4.0]).unwrap();
    for ((order, rate), hole) in
        ORDERS.into_iter().flat_map(|order| [(order, [4, 4]), (order, [0, 10])])
    {
        let calculus = FiniteDifference::new(&grid, order).unwrap();
        let mut field = grid.sample(|x, y| x * y + x.sin());
        let whole = calculus.gradient(&field).unwrap();
        field.values_mut()[hole] = f64::NAN;
        let holed = calculus.gradient(&field).unwrap();
        let near = |a: usize, b: usize, n: usize| {
            a.abs_diff(b).min(n - a.abs_diff(b)) <= rate as usize / 2
        };
        for (j, i) in ndarray::indices(grid.shape()) {
            for (spoilt, holed, whole) in [
                (j == hole[0] && near(i, hole[1], 11), &holed.x, &whole.x),
                (i == hole[1] && near(j, hole[0], 9), &holed.y, &whole.y),
            ] {
                assert!(
                    if spoilt { holed[[j, i]].is_nan() } else { holed[[j, i]] == whole[[j, i]] },
                    "at {j}, {i}"
                );
            }
        }
    }
}

#[test]
fn means_leave_missing_points_out() {
    let grid = Grid::periodic([2, 2], [3.0, 4.0]).unwrap();
    let field = grid.field(ndarray::array![[f64::NAN, f64::NAN], [2.0, 4.0]]).unwrap();
    assert_eq!(area_mean(&field).unwrap().into_scalar(), 3.0);
    assert!(zonal_mean(&field).unwrap()[0].is_nan());
}

fn globe_with_data() -> (Grid, Array4<f64>) {
    let grid = Grid::lat_lon(&steps(90.0, -1.0, 181), &steps(0.0, 0.6, 600)).unwrap();
    let values = Array4::from_shape_fn([2, 3, 181, 600], |(t, k, j, i)| {
        ((t + 2 * k + 1) as f64 * 0.01 * (3 * j + i) as f64).sin()
    });
    (grid.with_levels(Levels::pressure(&[9e4, 7e4, 2e4]).unwrap()), values)
}

#[test]
fn layout_stacking_and_threads_do_not_change_a_bit() {
    let (grid, values) = globe_with_data();
    let calculus = FiniteDifference::fourth_order(&grid).unwrap();
    let field = grid.field(values.view()).unwrap();
    let on_threads = |count| {
        let pool = rayon::ThreadPoolBuilder::new().num_threads(count).build().unwrap();
        pool.install(|| calculus.curl(&field, &field).unwrap().into_values())
    };
    let expected = on_threads(1);
    assert_eq!(on_threads(3), expected);

    let mut fortran = Array4::zeros(values.raw_dim().f());
    fortran.assign(&values);
    assert_eq!(calculus.curl(&grid.field(fortran).unwrap(), &field).unwrap().values(), expected);

    let layer = grid.without_levels().field(values.slice(s![1, 2, .., ..])).unwrap();
    let mut transposed = Array2::zeros([600, 181]);
    calculus
        .map_velocity_gradient_into(
            &layer,
            &layer,
            [&mut transposed.view_mut().reversed_axes()],
            |g| [g.curl()],
        )
        .unwrap();
    assert_eq!(transposed.t(), expected.slice(s![1, 2, .., ..]));
    assert!(calculus.laplacian_into(&layer, &mut transposed).is_err());
}

#[test]
fn single_precision_does_not_suffer_from_a_large_mean() {
    let (grid, values) = globe_with_data();
    let calculus = FiniteDifference::fourth_order(&grid).unwrap();
    let single = grid.field(values.mapv(|value| (16_000.0 + value) as f32)).unwrap();
    let exact = calculus.gradient(&single.map(f64::from)).unwrap().y;
    let error = crate::distance(&calculus.gradient(&single).unwrap().y.map(f64::from), &exact);
    // A few roundings of the slope itself, which is about 1e-6.
    assert!(error < 1e-12, "{error:e}");
}

#[test]
fn an_empty_record_gives_an_empty_result() {
    let grid = Grid::periodic([4, 3], [1.0, 1.0]).unwrap();
    let field = grid.field(ndarray::Array3::<f32>::zeros([0, 3, 4])).unwrap();
    assert!(
        FiniteDifference::second_order(&grid)
            .unwrap()
            .laplacian(&field)
            .unwrap()
            .values()
            .is_empty()
    );
    assert!(arakawa_jacobian(&field, &field).unwrap().values().is_empty());
    assert!(area_mean(&field).unwrap().is_empty());
}
