//! The budget of one prognostic variable, as fields.

use ndarray::ArrayD;

use super::output::Placement;

/// The tendency of one prognostic variable, and the physical terms that add up to it.
///
/// ```math
/// \frac{∂q}{∂t} = \sum_n \text{term}_n
/// ```
///
/// A positive term raises the variable. All fields lie on the model's own grid and levels, and are NaN in the ground.
/// [`GriddedModel::term_budget`](super::GriddedModel::term_budget) gives one budget for each variable.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Budget {
    /// The name of the variable in files, such as `u`.
    pub variable: &'static str,
    /// The units of the variable's tendency, such as `m s-2`.
    pub units: &'static str,
    /// The variable in words, such as `eastward wind`.
    pub description: &'static str,
    /// The part of the grid on which the fields lie.
    pub placement: Placement,
    /// The tendency with which the model steps. It is computed apart from the terms, so their difference is a check on both.
    pub tendency: ArrayD<f64>,
    /// Each term with its name, such as `Coriolis`.
    pub terms: Vec<(String, ArrayD<f64>)>,
}

impl Budget {
    /// Makes a budget. The three texts are the name of the variable, the units of its tendency, and its description.
    pub fn new(
        [variable, units, description]: [&'static str; 3],
        placement: Placement,
        tendency: ArrayD<f64>,
        terms: Vec<(String, ArrayD<f64>)>,
    ) -> Self {
        Self { variable, units, description, placement, tendency, terms }
    }

    /// Returns the term of this name, if the variable has one.
    pub fn term(&self, name: &str) -> Option<&ArrayD<f64>> {
        self.terms.iter().find(|(own, _)| own == name).map(|(_, values)| values)
    }
}
