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
    /// Pressure over surface pressure.
    Sigma,
    /// Potential temperature, in K.
    PotentialTemperature,
    /// Ertel's potential vorticity times the sign of `f`, in K m² kg⁻¹ s⁻¹.
    PotentialVorticity,
    /// Labels, such as those of hybrid levels. Vertical work on them needs a field of pressure or height.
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

/// Levels in either order and at any spacing.
#[derive(Debug, Clone, PartialEq)]
pub struct Levels {
    coordinate: VerticalCoordinate,
    axis: Axis,
}

impl Levels {
    /// Levels of any coordinate, in its SI unit. Pressure and sigma may not be negative.
    pub fn new(coordinate: VerticalCoordinate, values: &[f64]) -> Result<Self, GridError> {
        let levels = Self { coordinate, axis: Axis::named("the level axis", values)? };
        if let Some(value) = values.iter().find(|value| levels.is_mass_based() && **value < 0.0) {
            let reason = format!("holds the negative {coordinate} {value}");
            return Err(GridError::Coordinates { axis: "the level axis", reason });
        }
        Ok(levels)
    }

    /// Pressure levels, in Pa.
    pub fn pressure(pascals: &[f64]) -> Result<Self, GridError> {
        Self::new(VerticalCoordinate::Pressure, pascals)
    }

    /// Height levels, in m.
    pub fn height(metres: &[f64]) -> Result<Self, GridError> {
        Self::new(VerticalCoordinate::Height, metres)
    }

    /// Levels of `σ = p / p_s`.
    pub fn sigma(values: &[f64]) -> Result<Self, GridError> {
        Self::new(VerticalCoordinate::Sigma, values)
    }

    /// What the values measure.
    pub fn coordinate(&self) -> VerticalCoordinate {
        self.coordinate
    }

    /// The value on each level.
    pub fn values(&self) -> &[f64] {
        self.axis.points()
    }

    /// The levels as an axis that ends on the first and the last.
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

    /// The index of the level furthest from it.
    pub fn highest(&self) -> usize {
        if self.starts_at_top() { 0 } else { self.len() - 1 }
    }

    pub(crate) fn is_mass_based(&self) -> bool {
        matches!(self.coordinate, VerticalCoordinate::Pressure | VerticalCoordinate::Sigma)
    }
}
