//! The defining equations, on whichever back end is compiled. Entries are of order one, and `ROUNDING`
//! allows for matrices of up to 20 rows.

#[path = "../src/balance.rs"]
mod balance;

use eady_linalg::*;
use ndarray::{Array2, ArrayRef2, ShapeBuilder, array, s};
use num_complex::Complex64;
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

const ROUNDING: f64 = 1e-12;

fn noise(shape: [usize; 2], column_major: bool, seed: u16) -> Array2<Complex64> {
    let value = |i: usize, j: usize, part: f64| {
        (1e4 * (f64::from(seed) + part + (31 * i + 977 * j) as f64).sin()).sin()
    };
    Array2::from_shape_fn(shape.set_f(column_major), |(i, j)| {
        Complex64::new(value(i, j, 0.0), value(i, j, 0.5))
    })
}

fn adjoint<T: Scalar>(matrix: &ArrayRef2<T>) -> Array2<T> {
    matrix.t().mapv(T::conjugate)
}

fn is_near<T: Scalar>(a: &ArrayRef2<T>, b: &ArrayRef2<T>) -> bool {
    a.dim() == b.dim() && a.iter().zip(b).all(|(a, b)| (*a - *b).to_complex().norm() < ROUNDING)
}

fn check_hermitian<T: Scalar>(square: Array2<T>) {
    let mut matrix = square.clone();
    matrix += &adjoint(&square);
    let (values, vectors) = hermitian_eigen(&matrix).unwrap();
    assert!(values.iter().is_sorted_by(|a, b| a >= b));
    assert!(is_near(&matrix.dot(&vectors), &(&vectors * &values.mapv(T::from))));
    assert!(is_near(&adjoint(&vectors).dot(&vectors), &Array2::eye(values.len())));
}

fn check_svd<T: Scalar>(matrix: Array2<T>) {
    let Svd { u, s, v, .. } = svd(&matrix).unwrap();
    assert!(s.iter().is_sorted_by(|a, b| a >= b));
    assert!(is_near(&(&u * &s.mapv(T::from)).dot(&adjoint(&v)), &matrix));
    assert!(
        [u, v].iter().all(|factor| is_near(&adjoint(factor).dot(factor), &Array2::eye(s.len())))
    );
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 64, rng_seed: RngSeed::Fixed(1965), failure_persistence: None, ..ProptestConfig::default() })]

    #[test]
    fn hermitian_eigenvectors_are_not_conjugated_in_either_layout(n in 1..20usize, column_major: bool, seed: u16) {
        check_hermitian(noise([n, n], column_major, seed).mapv(|z| z.re));
        check_hermitian(noise([n, n], column_major, seed));
    }

    #[test]
    fn singular_values_rebuild_the_matrix(shape in [1..20usize, 1..20usize], column_major: bool, seed: u16) {
        check_svd(noise(shape, column_major, seed).mapv(|z| z.re));
        check_svd(noise(shape, column_major, seed));
    }

    #[test]
    fn scaling_the_variables_does_not_move_the_eigenvalues(n in 2..20usize, decades in 0.0..14.0, seed: u16) {
        let (plain, scale) = (noise([n, n], false, seed), |i: usize| 10f64.powf(decades * i as f64 / (n - 1) as f64));
        let (expected, vectors) = eigen(&plain).unwrap();
        prop_assert!(is_near(&plain.dot(&vectors), &(&vectors * &expected)));
        let scaled = Array2::from_shape_fn([n, n], |(i, j)| plain[[i, j]] * scale(i) / scale(j));
        let (values, vectors) = eigen(&scaled).unwrap();
        prop_assert!((&values - &expected).iter().all(|error| error.norm() < ROUNDING));
        prop_assert!((scaled.dot(&vectors) - &vectors * &values).iter().all(|error| error.norm() < 100.0 * ROUNDING));
    }
}

#[test]
fn products_agree_with_ndarray_in_any_layout_and_on_any_threads() {
    let (a, b) =
        (noise([700, 420], true, 1).mapv(|z| z.re), noise([840, 300], false, 2).mapv(|z| z.re));
    let b = b.slice(s![..;-2, ..]);
    let [one, three] = [1, 3].map(|threads| {
        rayon::ThreadPoolBuilder::new()
            .num_threads(threads)
            .build()
            .unwrap()
            .install(|| product(&a, &b).unwrap())
    });
    assert!(one == three && is_near(&one, &a.dot(&b)));
    assert!(is_near(&product(&b.t(), &a.t()).unwrap(), &one.t()));
}

#[test]
fn bad_matrices_are_refused() {
    let holed = array![[1.0, 0.0], [f64::NAN, 1.0]];
    assert_eq!(hermitian_eigen(&holed).unwrap_err(), LinalgError::NotFinite([1, 0]));
    assert!(eigen(&holed).is_err() && svd(&holed).is_err());
    assert!(eigen(&Array2::<f64>::ones([2, 3])).unwrap_err().to_string().contains("square"));
    assert!(
        svd(&Array2::<f64>::ones([0, 3])).is_err()
            && product(&holed, &Array2::ones([3, 1])).is_err()
    );
}

#[test]
fn balancing_takes_the_nearest_power_of_two_if_that_gains_a_twentieth() {
    for size in [1e-3, 1.0, 1e3] {
        for (ratio, scale) in
            [(1.0, 1.0), (2.1, 1.0), (3.0, 2.0), (1000.0, 32.0), (1.0 / 3.0, 0.5), (0.48, 1.0)]
        {
            let mut matrix = array![[5.0, size * ratio], [size, 7.0]].mapv(Complex64::from);
            assert_eq!(balance::balance(&mut matrix), [scale, 1.0], "{size}, {ratio}");
            assert_eq!(
                matrix.mapv(|z| z.re),
                array![[5.0, size * ratio / scale], [size * scale, 7.0]]
            );
        }
    }
}

#[test]
fn balancing_stops_before_its_scales_overflow() {
    for above in [1e140, 1e-140] {
        let entry =
            |(i, j): (usize, usize)| f64::from(j == i + 1) * above + f64::from(i == j + 1) / above;
        let mut chain = Array2::from_shape_fn([12, 12], entry).mapv(Complex64::from);
        assert!(balance::balance(&mut chain).iter().all(|scale| scale.is_normal()));
    }
}
