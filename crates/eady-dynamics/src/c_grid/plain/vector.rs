//! Vectors on the faces of the cells.

use std::ops::{Add, Mul, Neg, Sub};

use eady_grid::staggered::{XFace, YFace};

use super::operators::{Scalar, Staggered, d_dx, d_dy, mean_x, mean_y, per};

/// A horizontal vector, with each component on the faces that it crosses. The product of two is taken component by component.
#[derive(Debug, Clone)]
pub(crate) struct Vector {
    pub x: Staggered<XFace>,
    pub y: Staggered<YFace>,
}

impl Vector {
    /// The mean of a scalar on each face.
    pub fn on_faces(q: &Scalar) -> Self {
        Self { x: mean_x(q), y: mean_y(q) }
    }

    /// This vector over a mass, or zero on a closed face.
    pub fn per(self, mass: &Self) -> Self {
        Self { x: per(self.x, &mass.x), y: per(self.y, &mass.y) }
    }
}

/// `∇·F` of a flux that is weighted by the area of its face.
pub(crate) fn divergence(flux: &Vector) -> Scalar {
    d_dx(&flux.x) + d_dy(&flux.y)
}

macro_rules! by_component {
    ($Operator:ident::$method:ident) => {
        impl $Operator<&Vector> for &Vector {
            type Output = Vector;

            fn $method(self, other: &Vector) -> Vector {
                Vector { x: (&self.x).$method(&other.x), y: (&self.y).$method(&other.y) }
            }
        }

        impl $Operator<&Vector> for Vector {
            type Output = Vector;

            fn $method(self, other: &Vector) -> Vector {
                (&self).$method(other)
            }
        }

        impl $Operator for Vector {
            type Output = Vector;

            fn $method(self, other: Vector) -> Vector {
                (&self).$method(&other)
            }
        }
    };
}

by_component!(Add::add);
by_component!(Sub::sub);
by_component!(Mul::mul);

impl Mul<Vector> for f64 {
    type Output = Vector;

    fn mul(self, vector: Vector) -> Vector {
        Vector { x: self * vector.x, y: self * vector.y }
    }
}

impl Neg for Vector {
    type Output = Self;

    fn neg(self) -> Self {
        -1.0 * self
    }
}
