//! Multistep schemes, which evaluate one tendency per step and remember earlier time levels. Both treat a model's
//! linear part by the trapezoidal rule, and start with Heun's second-order scheme.

use eady_grid::internal::require;

use super::stepper::{Memory, finish, memory_access};
use super::{Checkpoint, Stepper};
use crate::model::Leap;
use crate::{Model, ModelError, StateVector};

/// The third-order Adams–Bashforth scheme for a tendency `F`.
///
/// ```math
/// x^{n+1} = x^n + \frac{Δt}{12} \left( 23 F^n − 16 F^{n−1} + 5 F^{n−2} \right)
/// ```
///
/// The scheme is stable for oscillations up to `ω Δt = 0.72`. If the model has a linear part, that part is treated by
/// the trapezoidal rule and the scheme is of second order. See Durran (1991), Mon. Weather Rev. 119, 702–720.
#[doc(alias = "AB3", alias = "Adams-Bashforth")]
#[derive(Debug, Clone)]
pub struct AdamsBashforth3<S> {
    memory: Memory<S>,
}

impl<S: StateVector> AdamsBashforth3<S> {
    /// Creates the stepper with a time step in s.
    ///
    /// # Errors
    ///
    /// Fails unless the time step is positive and finite.
    pub fn new(time_step: f64) -> Result<Self, ModelError> {
        Ok(Self { memory: Memory::new(time_step)? })
    }
}

impl<S: StateVector> Stepper<S> for AdamsBashforth3<S> {
    memory_access!();

    fn restore_from_other_step(
        &mut self,
        checkpoint: Checkpoint<S>,
        _: &S,
    ) -> Result<(), ModelError> {
        let (mut checkpoint, ratio) = checkpoint.counted_in(self.time_step())?;
        if let [newer, older] = &mut checkpoint.levels[..]
            && ratio != 1.0
            && newer.has_shape_of(older)
        {
            let first = newer.clone();
            newer.combine(2.0 - ratio, ratio - 1.0, older);
            older.combine(2.0 * ratio - 1.0, 2.0 - 2.0 * ratio, &first);
        }
        self.restore(checkpoint)
    }

    fn step(&mut self, model: &mut dyn Model<State = S>, state: &mut S) -> Result<(), ModelError> {
        let dt = self.time_step();
        self.memory.notice_new_state(state, |tendency, left| left.combine(0.0, dt, tendency));
        self.step_unwatched(model, state)?;
        self.watch(state);
        Ok(())
    }

    fn watch(&mut self, state: &S) {
        self.memory.watch(state);
    }

    fn step_unwatched(
        &mut self,
        model: &mut dyn Model<State = S>,
        state: &mut S,
    ) -> Result<(), ModelError> {
        let dt = self.time_step();
        let starting = self.checkpoint().is_starting(2);
        let (time, [previous, oldest], [tendency, first, second]) =
            self.memory.begin_step(state)?;
        model.tendency(time, state, tendency)?;
        if starting {
            heun(model, time, dt, state, tendency, [first, second])?;
        } else {
            advance(
                model,
                dt,
                state,
                &[(23.0 / 12.0, tendency), (-16.0 / 12.0, previous), (5.0 / 12.0, oldest)],
                first,
            )?;
        }
        std::mem::swap(previous, oldest);
        std::mem::swap(tendency, previous);
        finish(model, dt, state)
    }
}

/// The leapfrog scheme for a tendency `F`, with the Robert–Asselin time filter.
///
/// ```math
/// x^{n+1} = \bar{x}^{n−1} + 2 Δt \, F^n, \qquad
/// \bar{x}^n = x^n + ν \left( \bar{x}^{n−1} − 2 x^n + x^{n+1} \right)
/// ```
///
/// The scheme is of second order without the filter, and of first order with it. It is stable for oscillations up to
/// about `ω Δt = 1 − ν`. Any linear part of the model is treated by the trapezoidal rule. See Asselin (1972), Mon.
/// Weather Rev. 100, 487–490.
#[doc(alias = "Robert-Asselin", alias = "Asselin filter", alias = "semi-implicit")]
#[derive(Debug, Clone)]
pub struct Leapfrog<S> {
    memory: Memory<S>,
    filter: f64,
    has_left_sound_state: bool,
}

impl<S: StateVector> Leapfrog<S> {
    /// Creates the stepper with a time step in s and the filter coefficient `ν`.
    ///
    /// # Errors
    ///
    /// Fails unless the time step is positive and finite, and the filter coefficient is from 0 to ½.
    pub fn new(time_step: f64, filter: f64) -> Result<Self, ModelError> {
        let filter =
            require((0.0..=0.5).contains(&filter), "the time filter", "from 0 to 0.5", filter)?;
        Ok(Self { memory: Memory::new(time_step)?, filter, has_left_sound_state: false })
    }
}

impl<S: StateVector> Stepper<S> for Leapfrog<S> {
    memory_access!();

    fn has_left_sound_state(&self) -> bool {
        self.has_left_sound_state
    }

    fn follow_shift(&mut self, change: &S) -> Result<(), ModelError> {
        let mut checkpoint = self.checkpoint().clone();
        checkpoint.levels.iter_mut().for_each(|earlier| earlier.add_scaled(1.0, change));
        self.restore(checkpoint)
    }

    fn restore_from_other_step(
        &mut self,
        checkpoint: Checkpoint<S>,
        state: &S,
    ) -> Result<(), ModelError> {
        let (mut checkpoint, ratio) = checkpoint.counted_in(self.time_step())?;
        if let [earlier] = &mut checkpoint.levels[..]
            && ratio != 1.0
            && earlier.has_shape_of(state)
        {
            earlier.combine(ratio, 1.0 - ratio, state);
        }
        self.restore(checkpoint)
    }

    fn step(&mut self, model: &mut dyn Model<State = S>, state: &mut S) -> Result<(), ModelError> {
        self.memory.notice_new_state(state, |previous, left| left.add_scaled(-1.0, previous));
        self.step_unwatched(model, state)?;
        self.watch(state);
        Ok(())
    }

    fn watch(&mut self, state: &S) {
        self.memory.watch(state);
    }

    fn step_unwatched(
        &mut self,
        model: &mut dyn Model<State = S>,
        state: &mut S,
    ) -> Result<(), ModelError> {
        let dt = self.time_step();
        let starting = self.checkpoint().is_starting(1);
        self.has_left_sound_state = false;
        let (time, [previous], [tendency, trial, spare]) = self.memory.begin_step(state)?;
        if starting {
            model.tendency(time, state, tendency)?;
            heun(model, time, dt, state, tendency, [trial, spare])?;
            return finish(model, dt, state);
        }
        let leap = Leap { time, time_step: dt, filter: self.filter };
        if let Some(is_sound) = model.leapfrog_step(leap, [state, previous, tendency]) {
            self.has_left_sound_state = is_sound?;
            std::mem::swap(previous, state);
            return Ok(());
        }
        model.lagged_tendency(time, state, previous, tendency)?;
        // The mean of x̄ⁿ⁻¹ and xⁿ⁺¹ gives both new levels, and needs no product with the linear part.
        let mean = tendency;
        mean.combine(dt, 1.0, previous);
        model.implicit().map_or(Ok(()), |linear| linear.solve(dt, mean))?;
        if let Some(split) = model.split() {
            state.combine(1.0 - 2.0 * self.filter, self.filter, previous);
            previous.combine(-1.0, 2.0, mean);
            split.advance(2.0 * dt, previous)?;
            state.add_scaled(self.filter, previous);
        } else {
            state.leap(previous, mean, self.filter);
        }
        std::mem::swap(previous, state);
        Ok(())
    }
}

/// Solves `x′ = x + interval × (Σ weight × tendency + L (x + x′)/2)` in place.
fn advance<S: StateVector>(
    model: &mut dyn Model<State = S>,
    interval: f64,
    state: &mut S,
    tendencies: &[(f64, &S)],
    spare: &mut S,
) -> Result<(), ModelError> {
    if let Some(linear) = model.implicit() {
        spare.copy_from(state);
        linear.add_applied(0.5 * interval, spare, state)?;
    }
    for (weight, tendency) in tendencies {
        state.add_scaled(weight * interval, tendency);
    }
    model.implicit().map_or(Ok(()), |linear| linear.solve(0.5 * interval, state))
}

/// Takes one step of Heun's scheme, with the mean of `tendency` and the tendency at the end of a forward step.
fn heun<S: StateVector>(
    model: &mut dyn Model<State = S>,
    time: f64,
    dt: f64,
    state: &mut S,
    tendency: &S,
    [trial, other]: [&mut S; 2],
) -> Result<(), ModelError> {
    trial.copy_from(state);
    advance(model, dt, trial, &[(1.0, tendency)], other)?;
    model.tendency(time + dt, trial, other)?;
    advance(model, dt, state, &[(0.5, tendency), (0.5, other)], trial)
}
