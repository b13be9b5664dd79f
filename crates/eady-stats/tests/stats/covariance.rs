//! Maximum covariance analysis against the singular value decomposition of the whole matrix.

use eady_stats::{Gaps, MaximumCovariance, StatsError};
use ndarray::{Array2, Axis, s};
use proptest::prelude::*;

use crate::{ROUNDING, config, distance, noise};

proptest! {
    #![proptest_config(config())]

    /// The sizes reach both ways of summing the squared covariance.
    #[test]
    fn the_modes_are_the_leading_singular_vectors(times in 5..30usize, points in [3..70usize, 3..70], seed: u64) {
        let fields = [0, 1].map(|side| 10.0 + noise([times, points[side]], seed ^ side as u64));
        let weights = points.map(|count| 1.5 + noise(count, !seed));
        let modes = MaximumCovariance::new(3).with_weights(&weights[0], &weights[1]).fit(fields.clone())?;

        let [x, y] = [0, 1].map(|side| (&fields[side] - fields[side].mean_axis(Axis(0)).unwrap()) * &weights[side]);
        let covariance = x.t().dot(&y) / (times - 1) as f64;
        let exact = eady_linalg::svd(&covariance)?.s;
        prop_assert!(distance(&modes.covariances, &exact.slice(s![..3])) < ROUNDING);
        let fractions = exact.pow2() / exact.pow2().sum();
        prop_assert!(distance(&modes.squared_covariance_fractions, &fractions.slice(s![..3])) < ROUNDING);

        // The iteration works on squares, so a mode a hundred times weaker than the first keeps four digits fewer.
        let [u, v] = &modes.patterns;
        prop_assert!(distance(&covariance.dot(&v.t()), &(&u.t() * &modes.covariances)) < 1e-8);
        prop_assert!(distance(&v.dot(&v.t()), &Array2::eye(3)) < 1e-8);
        prop_assert!(distance(&modes.components[1], &y.dot(&v.t())) < ROUNDING);
        let deviations = modes.components.each_ref().map(|series| series.std_axis(Axis(0), 1.0));
        prop_assert!(distance(&(&modes.correlations * &deviations[0] * &deviations[1]), &modes.covariances) < ROUNDING);
    }
}

#[test]
fn gaps_follow_their_rule_and_bad_input_is_refused() {
    let mut left = noise([12, 4], 1);
    let right = noise([12, 3], 2);
    let fit = |analysis: MaximumCovariance, left: &Array2<f64>| {
        analysis.fit([left.clone(), right.clone()])
    };
    let without = fit(MaximumCovariance::new(2), &left.slice(s![.., ..3]).to_owned()).unwrap();
    left[[5, 3]] = f64::NAN;
    let dropped = fit(MaximumCovariance::new(2).with_gaps(Gaps::DropPoint), &left).unwrap();
    assert!(distance(&dropped.patterns[0].slice(s![.., ..3]), &without.patterns[0]) < ROUNDING);
    assert!(dropped.patterns[0].column(3).iter().all(|entry| entry.is_nan()));
    assert!(matches!(fit(MaximumCovariance::new(2), &left), Err(StatsError::Gap { .. })));

    assert!(matches!(
        fit(MaximumCovariance::new(4), &noise([12, 9], 3)),
        Err(StatsError::Rank { rank: 3, .. })
    ));
    assert!(matches!(
        fit(MaximumCovariance::new(1), &Array2::from_elem([12, 2], 0.1)),
        Err(StatsError::Rank { rank: 0, .. })
    ));
    assert!(matches!(
        fit(MaximumCovariance::new(1), &noise([11, 2], 3)),
        Err(StatsError::Shape { .. })
    ));
    let weighted = |weights: &[f64]| {
        let analysis = MaximumCovariance::new(1)
            .with_weights(&ndarray::aview1(weights), &ndarray::aview1(&[1.0; 3]));
        fit(analysis, &noise([12, 2], 3)).unwrap_err().to_string()
    };
    assert!(weighted(&[1.0]).contains("shape") && weighted(&[1.0, -1.0]).contains("weight"));
}
