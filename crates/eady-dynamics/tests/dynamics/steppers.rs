use eady_dynamics::*;
use ndarray::{Array1, arr1};

use crate::advance;

type State = Array1<f64>;

/// `z′ = i (slow + fast) z + F(t)`, with `F` such that `z = exp(i t) + t` is a solution.
struct Oscillator {
    slow: f64,
    fast: f64,
}

impl Model for Oscillator {
    type State = State;

    fn term_count(&self) -> usize {
        1
    }

    fn term_name(&self, index: usize) -> Option<&str> {
        (index == 0).then_some("rotation")
    }

    fn add_term(
        &mut self,
        _: usize,
        t: f64,
        z: &State,
        tendency: &mut State,
    ) -> Result<(), ModelError> {
        *tendency += &arr1(&[1.0 - self.slow * z[1], self.slow * z[0] - t]);
        Ok(())
    }

    fn implicit(&mut self) -> Option<&mut dyn Implicit<State>> {
        if self.fast == 0.0 { None } else { Some(self) }
    }
}

impl Implicit<State> for Oscillator {
    fn add_applied(&mut self, factor: f64, z: &State, sum: &mut State) -> Result<(), ModelError> {
        sum.scaled_add(factor * self.fast, &arr1(&[-z[1], z[0]]));
        Ok(())
    }

    fn solve(&mut self, factor: f64, z: &mut State) -> Result<(), ModelError> {
        let a = factor * self.fast;
        *z = arr1(&[z[0] - a * z[1], z[1] + a * z[0]]) / (1.0 + a * a);
        Ok(())
    }
}

pub fn scheme<S: StateVector + 'static>(kind: usize, dt: f64) -> Box<dyn Stepper<S>> {
    match kind {
        0 => Box::new(RungeKutta4::new(dt).unwrap()),
        1 => Box::new(AdamsBashforth3::new(dt).unwrap()),
        2 => Box::new(Leapfrog::new(dt, 0.0).unwrap()),
        _ => Box::new(Leapfrog::new(dt, 0.1).unwrap()),
    }
}

#[test]
fn each_scheme_has_its_order() {
    for (kind, fast, order) in [
        (0, 0.0, 4.0),
        (0, 0.7, 4.0),
        (1, 0.0, 3.0),
        (1, 0.7, 2.0),
        (2, 0.0, 2.0),
        (2, 0.7, 2.0),
        (3, 0.0, 1.0),
    ] {
        let [coarse, fine] = [200, 400].map(|steps| {
            let mut z = arr1(&[1.0, 0.0]);
            advance(
                &mut Oscillator { slow: 1.0 - fast, fast },
                &mut *scheme(kind, 2.0 / steps as f64),
                &mut z,
                steps,
            );
            (z[0] - 2f64.cos() - 2.0).hypot(z[1] - 2f64.sin())
        });
        let measured = (coarse / fine).log2();
        assert!((measured - order).abs() < 0.1, "scheme {kind} with {fast}: order {measured}");
    }
}

#[test]
fn a_fast_linear_part_limits_only_the_explicit_scheme() {
    for kind in [0, 1, 3] {
        let (mut model, mut z) = (Oscillator { slow: 0.0, fast: 1e3 }, arr1(&[1.0, 0.0]));
        let outcome = integrate(&mut model, &mut *scheme(kind, 0.1), &mut z, 100, |_, _, _| Ok(()));
        assert!(if kind == 0 {
            matches!(outcome, Err(ModelError::BlewUp { .. }))
        } else {
            outcome.is_ok() && z.is_within(1.1)
        });
    }
}

#[test]
fn a_checkpoint_of_another_scheme_is_refused() {
    let (mut model, mut z) = (Oscillator { slow: 1.0, fast: 0.0 }, arr1(&[1.0, 0.0]));
    let (mut leapfrog, mut other) = (scheme(2, 0.1), scheme(1, 0.1));
    advance(&mut model, &mut *leapfrog, &mut z, 3);
    assert!(
        scheme(2, 0.05)
            .restore(leapfrog.checkpoint().clone())
            .unwrap_err()
            .to_string()
            .contains("time step of 0.1")
    );
    other.restore(leapfrog.checkpoint().clone()).unwrap();
    assert!(other.step(&mut model, &mut z).unwrap_err().to_string().contains("another scheme"));
    assert!(RungeKutta4::<State>::new(0.0).is_err() && Leapfrog::<State>::new(1.0, 0.6).is_err());
}

#[test]
fn a_checkpoint_of_another_step_has_its_levels_moved_along_a_line() {
    // States and tendencies that equal their time, at a time of 12.
    let (state, mut leapfrog) = (arr1(&[12.0]), Leapfrog::new(1.0, 0.0).unwrap());
    leapfrog.restore_from_other_step(Checkpoint::new(4.0, 3, vec![arr1(&[8.0])]), &state).unwrap();
    assert_eq!(*leapfrog.checkpoint(), Checkpoint::new(1.0, 12, vec![arr1(&[11.0])]));

    let (old, mut adams) = (
        Checkpoint::new(4.0, 3, vec![arr1(&[8.0]), arr1(&[4.0])]),
        AdamsBashforth3::new(1.0).unwrap(),
    );
    adams.restore_from_other_step(old.clone(), &state).unwrap();
    assert_eq!(adams.checkpoint().levels, [arr1(&[11.0]), arr1(&[10.0])]);
    let refusal =
        AdamsBashforth3::new(5.0).unwrap().restore_from_other_step(old, &state).unwrap_err();
    assert!(refusal.to_string().contains("do not lead to the time"));
}
