//! The sphere and its conformal maps, as factors that turn the equation into a Cartesian one in its coordinates.
//!
//! With the scale factors `h` and their product `J`, the Cartesian equation has the coefficients `J K_de/(h_d h_e)`,
//! `J b_d/h_d` and `J c`, and the right side `J f`.

use eady_grid::{Grid, Surface};

#[derive(Debug, Clone)]
pub(crate) enum Metric {
    Flat,
    Sphere { radius: f64 },
    Map(Grid),
}

impl Metric {
    pub fn of(grid: &Grid) -> Self {
        match grid.surface() {
            Surface::Sphere => Self::Sphere { radius: grid.planet().radius() },
            Surface::Map => Self::Map(grid.clone()),
            _ => Self::Flat,
        }
    }

    /// `J` at a value of `y`, over the scale factors of these axes, as far as it depends on `y` alone.
    pub fn factor(&self, y: f64, axes: &[usize]) -> f64 {
        let Self::Sphere { radius } = *self else { return 1.0 };
        let scales = [1.0, radius, radius * y.cos()];
        axes.iter().fold(scales[1] * scales[2], |factor, &d| factor / scales[d])
    }

    /// The part of the metric that a map adds at `[x, y]`, which is a power of the map factor.
    #[inline]
    pub fn map_factor(&self, position: impl FnOnce() -> [f64; 2], axes: &[usize]) -> f64 {
        let power = axes.iter().filter(|&&d| d > 0).count() as i32 - 2;
        match self {
            Self::Map(grid) if power != 0 => grid.map_factor_at(position()).powi(power),
            _ => 1.0,
        }
    }

    pub fn is_map(&self) -> bool {
        matches!(self, Self::Map(_))
    }

    pub fn is_pole(&self, y: f64) -> bool {
        matches!(self, Self::Sphere { .. }) && y.cos() < 1e-9
    }
}
