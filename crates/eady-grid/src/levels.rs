//! Vertical coordinates.

use std::fmt;

use crate::{Axis, GridError};

/// What the values of [`Levels`] measure.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum VerticalCoordinate {
    /// Pressure, in Pa.
    Pressure,
    /// Height, in m.
    Height,
    /// Sigma, the ratio of pressure to surface pressure.
    Sigma,
    /// Potential temperature, in K.
    PotentialTemperature,
    /// Ertel's potential vorticity times the sign of `f`, in K m² kg⁻¹ s⁻¹.
    PotentialVorticity,
    /// Mere labels, such as the numbers of hybrid levels. Vertical operations on them need a field of pressure or
    /// height.
    Unknown,
}

impl fmt::Display for VerticalCoordinate {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::Pressure => "pressure",
            Self::Height => "height",
            Self::Sigma => "sigma",
            Self::PotentialTemperature => "isentropic",
            Self::PotentialVorticity => "potential vorticity",
            Self::Unknown => "unidentified",
        })
    }
}

/// The vertical levels of a grid, in either order and at any spacing.
#[derive(Debug, Clone, PartialEq)]
pub struct Levels {
    coordinate: VerticalCoordinate,
    axis: Axis,
}

impl Levels {
    /// Makes levels of any coordinate, from values in its SI unit.
    ///
    /// # Errors
    ///
    /// Fails unless there are 1 to 2²⁴ finite values that strictly rise or strictly fall. A pressure or a sigma must
    /// not be negative.
    pub fn new(coordinate: VerticalCoordinate, values: &[f64]) -> Result<Self, GridError> {
        let levels = Self { coordinate, axis: Axis::named("the level axis", values)? };
        if let Some(value) = values.iter().find(|value| levels.is_mass_based() && **value < 0.0) {
            let reason = format!("holds the negative {coordinate} {value}");
            return Err(GridError::Coordinates { axis: "the level axis", reason });
        }
        Ok(levels)
    }

    /// Makes pressure levels from values in Pa.
    ///
    /// # Errors
    ///
    /// Fails if the values are empty, negative, not finite or not strictly monotonic.
    #[doc(alias = "isobaric")]
    pub fn pressure(pascals: &[f64]) -> Result<Self, GridError> {
        Self::new(VerticalCoordinate::Pressure, pascals)
    }

    /// Makes height levels from values in m.
    ///
    /// # Errors
    ///
    /// Fails if the values are empty, not finite or not strictly monotonic.
    pub fn height(metres: &[f64]) -> Result<Self, GridError> {
        Self::new(VerticalCoordinate::Height, metres)
    }

    /// Makes levels of `σ = p / p_s`.
    ///
    /// # Errors
    ///
    /// Fails if the values are empty, negative, not finite or not strictly monotonic.
    pub fn sigma(values: &[f64]) -> Result<Self, GridError> {
        Self::new(VerticalCoordinate::Sigma, values)
    }

    /// The vertical coordinate that the values measure.
    pub fn coordinate(&self) -> VerticalCoordinate {
        self.coordinate
    }

    /// The value on each level.
    #[inline]
    pub fn values(&self) -> &[f64] {
        self.axis.points()
    }

    /// The levels as an axis whose walls lie on the first and the last level.
    pub fn axis(&self) -> &Axis {
        &self.axis
    }

    /// The number of levels, at least 1.
    #[expect(clippy::len_without_is_empty, reason = "there is always a level")]
    pub fn len(&self) -> usize {
        self.axis.len()
    }

    /// The index of the level at `value`, to single precision.
    pub fn position(&self, value: f64) -> Option<usize> {
        self.values().iter().position(|level| (level - value).abs() <= 2e-7 * level.abs())
    }

    /// Whether the first level is the highest above the ground.
    pub fn starts_at_top(&self) -> bool {
        (self.values()[0] < self.values()[self.len() - 1]) == self.is_mass_based()
    }

    /// The index of the level nearest the ground.
    ///
    /// ```
    /// let levels = eady_grid::Levels::pressure(&[30e3, 50e3, 85e3])?;
    /// assert_eq!((levels.lowest(), levels.highest()), (2, 0));
    /// # Ok::<(), eady_grid::GridError>(())
    /// ```
    pub fn lowest(&self) -> usize {
        self.len() - 1 - self.highest()
    }

    /// The index of the level furthest from the ground.
    pub fn highest(&self) -> usize {
        if self.starts_at_top() { 0 } else { self.len() - 1 }
    }

    pub(crate) fn is_mass_based(&self) -> bool {
        matches!(self.coordinate, VerticalCoordinate::Pressure | VerticalCoordinate::Sigma)
    }
}
