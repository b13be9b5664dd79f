//! Means, trends and composites of streams, and their tests against red noise.

use eady_stats::{
    Accumulator, Jackknife, Resumable, RunningComposite, RunningMean, RunningTrend, detrend,
};
use ndarray::{Array1, Array2, ArrayRef2, Axis, Ix1};
use proptest::prelude::*;

use crate::regression::red_noise;
use crate::{ROUNDING, config, distance, noise};

/// Ten winters of 90 days.
fn winters() -> Vec<usize> {
    (0..1200).filter(|step| step % 120 < 90).collect()
}

/// Gathers two runs of steps apart, and merges the second through its saved numbers.
fn in_two_runs<A: Accumulator<Error = eady_stats::StatsError> + Resumable + Clone>(
    blank: &A,
    [cut, end]: [usize; 2],
    push: impl Fn(&mut A, usize),
) -> A::Output {
    let [mut first, mut second, mut received] = [(); 3].map(|()| blank.clone());
    (0..end).for_each(|step| push(if step < cut { &mut first } else { &mut second }, step));
    let mut numbers = Vec::new();
    second.save(&mut numbers);
    let mut rest = &numbers[..];
    received.restore(&mut rest).unwrap();
    assert!(rest.is_empty());
    first.merge(received).unwrap();
    first.finish().unwrap()
}

proptest! {
    #![proptest_config(config())]

    #[test]
    fn anomalies_from_a_weighted_mean_sum_to_zero(cut in 0..=20usize, seed: u64) {
        let mut field = 300.0 + noise([20, 3], seed);
        field[[seed as usize % 20, 1]] = f64::NAN;
        let weights = 2.0 + noise(20, !seed);
        let mean = in_two_runs(&RunningMean::new(), [cut, 20], |mean, step| mean.push((weights[step], field.row(step))).unwrap());
        let anomalies = (&field - &mean).mapv(|value| if value.is_nan() { 0.0 } else { value });
        prop_assert!(mean.iter().all(|mean| mean.is_finite()));
        prop_assert!(weights.dot(&anomalies).iter().all(|sum| sum.abs() < 300.0 * ROUNDING));
    }

    #[test]
    fn a_mean_of_pieces_is_that_of_whole_fields(piece in 1..=11usize, gaps: [usize; 3], seed: u64) {
        let mut field = 300.0 + noise([4, 11], seed);
        gaps.iter().for_each(|gap| field[[gap % 3, gap / 3 % 11]] = f64::NAN);
        let mut mean = RunningMean::new();
        for (step, row) in field.rows().into_iter().enumerate() {
            let supply = |take: &mut dyn FnMut(&[f64])| {
                row.as_slice().unwrap().chunks(piece).for_each(take);
                Ok::<_, eady_stats::StatsError>(())
            };
            mean.push_pieces(1.0 + step as f64, row.raw_dim(), supply).unwrap();
        }
        for (found, column) in mean.finish().unwrap().iter().zip(field.columns()) {
            let present = || (1..).map(f64::from).zip(&column).filter(|(_, value)| !value.is_nan());
            let exact = present().map(|(weight, value)| weight * value).sum::<f64>() / present().map(|(weight, _)| weight).sum::<f64>();
            prop_assert!((found - exact).abs() < 300.0 * ROUNDING);
        }
    }

    #[test]
    fn a_streamed_trend_is_that_of_the_whole_record(cut in 0..=20usize, seed: u64) {
        let times = 2000.0 + 30.0 * noise(20, !seed);
        let mut field = noise([20, 3], seed) + 0.01 * &times.view().insert_axis(Axis(1));
        field[[seed as usize % 20, 1]] = f64::NAN;
        let trend = in_two_runs(&RunningTrend::new(Ix1(3)), [cut, 20], |trend, step| trend.push((times[step], field.row(step))).unwrap());
        let mut expected = field.clone();
        detrend(&mut expected, &times.to_vec())?;
        for step in (0..20).filter(|step| *step != seed as usize % 20) {
            prop_assert!(distance(&(&field.row(step) - trend.at(times[step])), &expected.row(step)) < ROUNDING);
        }
    }

    /// The variance is summed here over all pairs of times, where the library interpolates in a table of a recursion.
    #[test]
    fn the_error_of_a_composite_is_that_of_red_noise(cut in 0..=60usize, seed: u64) {
        let field = red_noise([60, 1], 0.7, seed);
        let events = [3, 4, 5, 20, 41, 42];
        let all: Vec<usize> = (0..60).collect();
        let blank = RunningComposite::new(Ix1(1), &events, &all)?;
        let found = in_two_runs(&blank, [cut, 60], |running, step| running.push((step, field.row(step))).unwrap());

        let series = field.column(0);
        let changes = series.diff(1, Axis(0)).pow2().mean().unwrap();
        let rho = (1.0 - 0.5 * changes / series.var(0.0)).max(0.0);
        let weights = Array1::from_shape_fn(60, |step| f64::from(events.contains(&step)) / 6.0 - 1.0 / 60.0);
        let correlations = Array2::from_shape_fn([60, 60], |(s, t)| rho.powi(s.abs_diff(t) as i32));
        let expected = (series.var(1.0) * weights.dot(&correlations.dot(&weights))).sqrt();
        // Linear interpolation between 400 entries is good to about this.
        prop_assert!((found.standard_error[0] / expected - 1.0).abs() < 1e-4);
        prop_assert!((found.composite[0] - found.reference[0] - weights.dot(&series)).abs() < ROUNDING);
    }
}

/// The rate of rejection must be within three binomial standard errors of the level.
#[track_caller]
fn assert_nominal(design: &str, p_values: impl Iterator<Item = f64>) {
    let p_values: Array1<f64> = p_values.collect();
    for level in [0.01, 0.05] {
        let rate = p_values.mapv(|p| f64::from(p < level)).mean().unwrap();
        println!("{design}: {rate:.4} at the level {level}");
        let allowed = 3.0 * (level * (1.0 - level) / p_values.len() as f64).sqrt();
        assert!((rate - level).abs() < allowed, "{design}: {rate} at the level {level}");
    }
}

/// The events and the reference of one trial.
fn design(name: &str, trial: u64) -> [Vec<usize>; 2] {
    let index = red_noise([1200, 1], 0.85, 2 * trial + 1);
    let deviation = index.std(0.0);
    let those =
        |is_in: &dyn Fn(usize) -> bool| winters().into_iter().filter(|step| is_in(*step)).collect();
    let high = those(&|step| index[[step, 0]] > deviation);
    match name {
        "high days against all" => [high, winters()],
        "high days against low" => [high, those(&|step| index[[step, 0]] < -deviation)],
        "three winters against all" => {
            [those(&|step| [1, 4, 5].contains(&(step / 120))), winters()]
        }
        _ => [those(&|step| step % 40 == 7), winters()],
    }
}

const DESIGNS: [&str; 4] =
    ["high days against all", "high days against low", "three winters against all", "single days"];

#[test]
fn on_red_noise_a_composite_is_significant_at_the_nominal_rate() {
    for (name, rho) in DESIGNS.into_iter().flat_map(|name| [(name, 0.0), (name, 0.8)]) {
        let p_values = (0..50).flat_map(|trial| {
            let [events, reference] = design(name, trial);
            let field = red_noise([1200, 100], rho, 2 * trial + 2);
            let mut running = RunningComposite::new(Ix1(100), &events, &reference).unwrap();
            winters().into_iter().for_each(|step| running.push((step, field.row(step))).unwrap());
            running.finish().unwrap().p_value
        });
        assert_nominal(&format!("composite, {name}, lag-one correlation {rho}"), p_values);
    }
}

/// Each winter is a block.
fn jackknife(
    [events, mut reference]: [Vec<usize>; 2],
    field: &ArrayRef2<f64>,
    statistic: fn(Array2<f64>) -> Array1<f64>,
) -> Array1<f64> {
    reference.retain(|step| !events.contains(step));
    let sets = [events, reference];
    let without = |block: usize| {
        sets.each_ref().map(|set| {
            let kept: Vec<usize> = set.iter().copied().filter(|step| step / 120 != block).collect();
            statistic(field.select(Axis(0), &kept))
        })
    };
    let count = |block: usize| {
        sets.each_ref().map(|set| set.iter().filter(|step| *step / 120 == block).count())
    };
    let counts: Vec<[usize; 2]> = (0..10).map(count).collect();
    let mut test = Jackknife::new(&counts, without(usize::MAX)).unwrap();
    for block in 0..10 {
        let [events, reference] = without(block);
        test.add(block, [&events, &reference]).unwrap();
    }
    test.p_value().unwrap()
}

#[test]
fn on_red_noise_the_jackknife_rejects_at_the_nominal_rate() {
    let mean: fn(Array2<f64>) -> Array1<f64> = |values| values.mean_axis(Axis(0)).unwrap();
    let deviation: fn(Array2<f64>) -> Array1<f64> = |values| values.std_axis(Axis(0), 0.0);
    let trials = DESIGNS.map(|name| (name, "mean", mean, 0.8)).into_iter();
    let of_deviation = [DESIGNS[1], DESIGNS[2]].map(|name| (name, "deviation", deviation, 0.5));
    for (name, what, statistic, rho) in trials.chain(of_deviation) {
        let p_values = (0..50).flat_map(|trial| {
            jackknife(design(name, trial), &red_noise([1200, 100], rho, 2 * trial + 2), statistic)
        });
        assert_nominal(&format!("jackknife of the {what}, {name}"), p_values);
    }
}

#[test]
fn composites_that_cannot_be_formed_are_refused() {
    let message = |error: eady_stats::StatsError| error.to_string();
    assert!(message(RunningComposite::new(Ix1(1), &[], &[1]).unwrap_err()).contains("events"));
    assert!(message(RunningComposite::new(Ix1(1), &[2, 1], &[1, 2]).unwrap_err()).contains("only"));
    let unfed = RunningComposite::new(Ix1(1), &[1], &[1, 2]).unwrap();
    assert!(message(unfed.finish().unwrap_err()).contains("not pushed"));
    let statistics = || [Array1::zeros(1), Array1::ones(1)];
    let one_block = Jackknife::new(&[[5, 9], [0, 9]], statistics()).unwrap_err();
    assert!(message(one_block).contains("blocks"));
    let unfinished = Jackknife::new(&[[5, 9], [2, 9]], statistics()).unwrap();
    assert!(message(unfinished.p_value().unwrap_err()).contains("not added"));
    assert!(RunningMean::<Ix1>::new().restore(&mut &[1.0, 1.0, 1e15][..]).is_err());
}
