//! What a stepper needs to know of a model.

use ndarray::{Array, Dimension};

use crate::ModelError;

/// A state has blown up if it reaches this size. No physical quantity in SI units comes near it, and its square and
/// cube are still finite.
pub(crate) const BLOWN_UP: f64 = 1e30;

/// The arithmetic that steppers do on a state.
///
/// # Panics
///
/// A method may panic if its operands differ in shape. Steppers call [`has_shape_of`](Self::has_shape_of) first, and
/// return an error instead.
pub trait StateVector: Clone {
    /// Sets every value to zero.
    fn set_zero(&mut self);

    /// Copies `other` into `self`, without allocating.
    fn copy_from(&mut self, other: &Self);

    /// Sets `self` to `own × self + factor × other`.
    fn combine(&mut self, own: f64, factor: f64, other: &Self);

    /// Adds `factor × other` to `self`.
    fn add_scaled(&mut self, factor: f64, other: &Self) {
        self.combine(1.0, factor, other);
    }

    /// Returns the sum of the products of the values of the two states. The sum may use any fixed weights.
    fn inner_product(&self, other: &Self) -> f64;

    /// Tells whether every value is smaller in magnitude than `limit`. A NaN is not.
    fn is_within(&self, limit: f64) -> bool;

    /// Tells whether the two states have the same shape, so that they may be combined.
    fn has_shape_of(&self, other: &Self) -> bool;

    /// Ends a leapfrog step, given the `mean` of `x̄ⁿ⁻¹` and `xⁿ⁺¹`. `self` is `xⁿ` and becomes the filtered `x̄ⁿ`, and `earlier` is
    /// `x̄ⁿ⁻¹` and becomes `xⁿ⁺¹`. A large state does both in one pass through memory.
    #[doc(hidden)]
    fn leap(&mut self, earlier: &mut Self, mean: &Self, filter: f64) {
        earlier.combine(-1.0, 2.0, mean);
        self.combine(1.0 - 2.0 * filter, 2.0 * filter, mean);
    }

    /// Tells whether the norm of `self` is above `factor` times that of `other`. A state of several variables compares
    /// each variable separately, because their units differ.
    #[doc(hidden)]
    fn exceeds(&self, factor: f64, other: &Self) -> bool {
        self.inner_product(self) > factor * factor * other.inner_product(other)
    }
}

impl<D: Dimension> StateVector for Array<f64, D> {
    fn set_zero(&mut self) {
        self.fill(0.0);
    }

    fn copy_from(&mut self, other: &Self) {
        self.assign(other);
    }

    fn combine(&mut self, own: f64, factor: f64, other: &Self) {
        self.zip_mut_with(other, |value, other| *value = own * *value + factor * other);
    }

    fn inner_product(&self, other: &Self) -> f64 {
        self.iter().zip(other).map(|(own, other)| own * other).sum()
    }

    fn is_within(&self, limit: f64) -> bool {
        self.fold(true, |within, value| within & (value.abs() < limit))
    }

    fn has_shape_of(&self, other: &Self) -> bool {
        self.shape() == other.shape()
    }
}

/// The time, the time step and the filter coefficient of a leapfrog step.
#[doc(hidden)]
#[derive(Debug, Clone, Copy)]
pub struct Leap {
    pub(crate) time: f64,
    pub(crate) time_step: f64,
    pub(crate) filter: f64,
}

/// A system of equations whose tendency is a sum of named explicit terms `F_i` and an optional stiff linear part `L`.
///
/// ```math
/// \frac{∂x}{∂t} = \sum_i F_i(t, x) + L x
/// ```
pub trait Model {
    /// The prognostic variables `x`.
    type State: StateVector;

    /// Returns the number of explicit terms.
    fn term_count(&self) -> usize;

    /// Returns the name of a term, or `None` if `index` is past the last term.
    fn term_name(&self, index: usize) -> Option<&str>;

    /// Adds one term to `tendency`, or nothing if `index` is past the last term. `time` is in s.
    ///
    /// # Errors
    ///
    /// Fails if the model cannot evaluate the term, for example because the state has the wrong shape or an inversion
    /// fails.
    fn add_term(
        &mut self,
        index: usize,
        time: f64,
        state: &Self::State,
        tendency: &mut Self::State,
    ) -> Result<(), ModelError>;

    /// Overwrites `tendency` with the sum of the explicit terms. A model may compute the sum in one pass.
    ///
    /// # Errors
    ///
    /// Fails if any term cannot be evaluated; see [`add_term`](Self::add_term).
    fn tendency(
        &mut self,
        time: f64,
        state: &Self::State,
        tendency: &mut Self::State,
    ) -> Result<(), ModelError> {
        tendency.set_zero();
        (0..self.term_count()).try_for_each(|index| self.add_term(index, time, state, tendency))
    }

    /// Computes the [`tendency`](Self::tendency) for [`Leapfrog`](crate::Leapfrog), which also supplies the state of
    /// one step earlier.
    ///
    /// In that scheme, damping is stable only if it is evaluated on the earlier state.
    ///
    /// # Errors
    ///
    /// Fails for the same reasons as [`tendency`](Self::tendency).
    fn lagged_tendency(
        &mut self,
        time: f64,
        state: &Self::State,
        _earlier: &Self::State,
        tendency: &mut Self::State,
    ) -> Result<(), ModelError> {
        self.tendency(time, state, tendency)
    }

    /// Takes a whole leapfrog step, if the model has a faster way than the stepper's. It changes the present and the earlier state
    /// as [`StateVector::leap`] does, and may use the third. It tells whether the new state is sound.
    #[doc(hidden)]
    fn leapfrog_step(
        &mut self,
        _step: Leap,
        _states: [&mut Self::State; 3],
    ) -> Option<Result<bool, ModelError>> {
        None
    }

    /// Returns the linear part `L`, if the model has one.
    fn implicit(&mut self) -> Option<&mut dyn Implicit<Self::State>> {
        None
    }

    /// Returns the terms that are applied after each step, if the model has any.
    fn split(&mut self) -> Option<&mut dyn Split<Self::State>> {
        None
    }

    /// Returns the name of a field that has blown up, either in `state` or in the state of the last tendency.
    fn blown_up_field(&self, state: &Self::State) -> Option<&'static str> {
        (!state.is_within(BLOWN_UP)).then_some("state")
    }

    /// Returns the fastest wind of the last tendency times the highest wavenumber, in s⁻¹, if the model records it.
    ///
    /// This frequency times the time step is the Courant number.
    #[doc(alias = "CFL", alias = "Courant number")]
    fn advective_frequency(&self) -> Option<f64> {
        None
    }

    /// Evaluates each explicit term separately, and returns it with its name.
    ///
    /// # Errors
    ///
    /// Fails if any term cannot be evaluated; see [`add_term`](Self::add_term).
    fn budget(
        &mut self,
        time: f64,
        state: &Self::State,
    ) -> Result<Vec<(String, Self::State)>, ModelError> {
        let indices = 0..self.term_count();
        let term = |index| {
            let mut tendency = state.clone();
            tendency.set_zero();
            self.add_term(index, time, state, &mut tendency)?;
            Ok((self.term_name(index).unwrap_or_default().to_owned(), tendency))
        };
        indices.map(term).collect()
    }

    /// The whole tendency, split into the terms that a textbook writes: advection, the Coriolis force, the pressure gradient and so
    /// on. Unlike [`budget`](Self::budget), it splits the dynamics, and includes the implicit and the split part.
    ///
    /// The models of this crate take the terms from their plain equations, which are many times slower than a step. The two-level
    /// and the layered model, and by default a model of your own, give the terms of `budget`.
    ///
    /// ```
    /// use eady_dynamics::Model;
    /// use eady_dynamics::sphere::PrimitiveEquations;
    ///
    /// let mut model = PrimitiveEquations::builder(10, 3).build()?;
    /// let state = model.rest(|_| 250.0)?;
    /// let terms = model.physical_terms(0.0, &state)?;
    /// assert!(terms.iter().any(|(name, _)| name == "adiabatic warming"));
    /// # Ok::<(), eady_dynamics::ModelError>(())
    /// ```
    ///
    /// # Errors
    ///
    /// It fails if the state belongs to another model, or if an elliptic equation cannot be solved for it.
    fn physical_terms(
        &mut self,
        time: f64,
        state: &Self::State,
    ) -> Result<Vec<(String, Self::State)>, ModelError> {
        self.budget(time, state)
    }

    /// Returns the model with one more explicit term.
    fn with_term<T: Term<Self::State>>(self, term: T) -> WithTerm<Self, T>
    where
        Self: Sized,
    {
        WithTerm { model: self, term }
    }
}

/// The linear part `L` of a [`Model`], which steppers may treat implicitly.
pub trait Implicit<S> {
    /// Adds `factor × L state` to `sum`.
    ///
    /// # Errors
    ///
    /// Fails if a state does not belong to this model.
    fn add_applied(&mut self, factor: f64, state: &S, sum: &mut S) -> Result<(), ModelError>;

    /// Replaces `state` by `(1 − factor × L)⁻¹ state`.
    ///
    /// # Errors
    ///
    /// Fails if the state does not belong to this model, or if the linear system cannot be solved.
    fn solve(&mut self, factor: f64, state: &mut S) -> Result<(), ModelError>;
}

/// The terms of a [`Model`] that take a step of their own, after the others. This is of first order in time.
pub trait Split<S> {
    /// Advances `state` by these terms alone, over `interval` seconds.
    ///
    /// # Errors
    ///
    /// Fails if the terms cannot be applied to the state, for example because it belongs to another model.
    fn advance(&mut self, interval: f64, state: &mut S) -> Result<(), ModelError>;
}

/// A forcing to add to a model.
///
/// ```
/// use eady_dynamics::two_level::TwoLevel;
/// use eady_dynamics::{Model, ModelError, Term};
/// use ndarray::Array3;
///
/// struct Damping(f64);
///
/// impl Term<Array3<f64>> for Damping {
///     fn name(&self) -> &str {
///         "damping"
///     }
///     fn add_tendency(&mut self, _time: f64, q: &Array3<f64>, tendency: &mut Array3<f64>) -> Result<(), ModelError> {
///         tendency.scaled_add(-self.0, q);
///         Ok(())
///     }
/// }
///
/// let grid = eady_grid::Grid::periodic([16, 12], [4e6, 3e6])?.with_f_plane(1e-4)?;
/// let mut model = TwoLevel::builder(&grid).build()?.with_term(Damping(1e-6));
/// let state = model.model.noise(1e-5, 1)?;
/// assert_eq!(model.budget(0.0, &state)?[1], ("damping".to_owned(), &state * -1e-6));
/// # Ok::<(), ModelError>(())
/// ```
pub trait Term<S> {
    /// Returns the name under which budgets report the term.
    fn name(&self) -> &str;

    /// Adds the term's contribution to `∂x/∂t` at `time`, in s.
    ///
    /// # Errors
    ///
    /// An implementation may fail for any reason of its own, which it can wrap with [`ModelError::other`]. The error
    /// ends the integration.
    fn add_tendency(&mut self, time: f64, state: &S, tendency: &mut S) -> Result<(), ModelError>;
}

/// A model with a term added by [`Model::with_term`].
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct WithTerm<M, T> {
    /// The model without the term.
    pub model: M,
    /// The added term.
    pub term: T,
}

impl<M: Model, T: Term<M::State>> Model for WithTerm<M, T> {
    type State = M::State;

    fn term_count(&self) -> usize {
        self.model.term_count() + 1
    }

    fn term_name(&self, index: usize) -> Option<&str> {
        if index == self.model.term_count() {
            Some(self.term.name())
        } else {
            self.model.term_name(index)
        }
    }

    fn add_term(
        &mut self,
        index: usize,
        time: f64,
        state: &M::State,
        tendency: &mut M::State,
    ) -> Result<(), ModelError> {
        match index == self.model.term_count() {
            true => self.term.add_tendency(time, state, tendency),
            false => self.model.add_term(index, time, state, tendency),
        }
    }

    fn tendency(
        &mut self,
        time: f64,
        state: &M::State,
        tendency: &mut M::State,
    ) -> Result<(), ModelError> {
        self.model.tendency(time, state, tendency)?;
        self.term.add_tendency(time, state, tendency)
    }

    fn lagged_tendency(
        &mut self,
        time: f64,
        state: &M::State,
        earlier: &M::State,
        tendency: &mut M::State,
    ) -> Result<(), ModelError> {
        self.model.lagged_tendency(time, state, earlier, tendency)?;
        self.term.add_tendency(time, state, tendency)
    }

    fn physical_terms(
        &mut self,
        time: f64,
        state: &M::State,
    ) -> Result<Vec<(String, M::State)>, ModelError> {
        let mut terms = self.model.physical_terms(time, state)?;
        let mut tendency = state.clone();
        tendency.set_zero();
        self.term.add_tendency(time, state, &mut tendency)?;
        terms.push((self.term.name().to_owned(), tendency));
        Ok(terms)
    }

    fn implicit(&mut self) -> Option<&mut dyn Implicit<M::State>> {
        self.model.implicit()
    }

    fn split(&mut self) -> Option<&mut dyn Split<M::State>> {
        self.model.split()
    }

    fn blown_up_field(&self, state: &M::State) -> Option<&'static str> {
        self.model.blown_up_field(state)
    }

    fn advective_frequency(&self) -> Option<f64> {
        self.model.advective_frequency()
    }
}
