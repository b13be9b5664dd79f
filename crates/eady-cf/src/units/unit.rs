//! A unit as powers of the base units.

/// A value `x` in this unit is `scale x + offset` in SI units.
#[derive(Debug, Clone, Copy)]
pub(super) struct Unit {
    /// The powers of the metre, the kilogram, the second and the kelvin.
    pub powers: [i32; 4],
    pub scale: f64,
    pub offset: f64,
}

impl Unit {
    pub const fn new(powers: [i32; 4], scale: f64) -> Self {
        Self { powers, scale, offset: 0.0 }
    }

    pub const fn number(scale: f64) -> Self {
        Self::new([0; 4], scale)
    }

    /// Tenths of a degree Celsius keep their origin, but degrees a day are differences.
    pub fn times(self, other: Self) -> Option<Self> {
        let mut powers = [0; 4];
        for (sum, (a, b)) in powers.iter_mut().zip(self.powers.into_iter().zip(other.powers)) {
            *sum = a.checked_add(b)?;
        }
        let is_scaling = self.powers == [0; 4] || other.powers == [0; 4];
        let offset = if is_scaling { self.offset + other.offset } else { 0.0 };
        Some(Self { powers, scale: self.scale * other.scale, offset })
    }

    pub fn raised(self, exponent: i8) -> Option<Self> {
        let mut powers = self.powers;
        for power in &mut powers {
            *power = power.checked_mul(exponent.into())?;
        }
        let offset = if exponent == 1 { self.offset } else { 0.0 };
        Some(Self { powers, scale: self.scale.powi(exponent.into()), offset })
    }
}
