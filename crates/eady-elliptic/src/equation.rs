//! The statement of a problem.

use eady_grid::internal::{finite, require};
use eady_grid::{Axis, Grid, GridError, SolveError};
use ndarray::{ArrayRef, Dimension};

use crate::coefficient::{Mean, Source};
use crate::discretization::{Metric, Problem};
use crate::layout::Layout;
use crate::network::Role;
use crate::sides::padded;
use crate::{Coefficient, End, Side};

/// The most points an equation may have. Multigrid then needs 15 to 40 GB.
const MAX_POINTS: usize = 1 << 27;

/// A linear elliptic equation on `N` axes, which are given in the order of the arrays' axes.
///
/// ```math
/// ∇ \cdot (K ∇u) + \mathbf{b} \cdot ∇u − c \, u = f
/// ```
///
/// A new equation is Poisson's equation, with Dirichlet sides on each axis that is not periodic. The symmetric tensor
/// `K` must have no negative eigenvalue. Where it has a zero eigenvalue, the problem is solved if it is still well
/// posed.
///
/// The finite-volume scheme balances the fluxes through the faces of each cell, and is of second order. The values of
/// the coefficients are read and checked only when a solver is planned.
#[doc(alias("Poisson", "Helmholtz", "Laplace", "elliptic PDE"))]
#[derive(Debug, Clone)]
pub struct Equation<'a, const N: usize>(pub(crate) Problem<'a>);

impl<'a, const N: usize> Equation<'a, N> {
    /// Makes Poisson's equation `∇²u = f` in Cartesian coordinates.
    ///
    /// # Errors
    ///
    /// Fails if there are more than 2²⁷ points, or more than 2²⁸ once each row is padded by up to 15.
    pub fn new(axes: [Axis; N]) -> Result<Self, SolveError> {
        const { assert!(N >= 1 && N <= 3, "an equation has one to three axes") };
        let point = Axis::periodic(1, 1.0)?;
        let axes: [Axis; 3] =
            std::array::from_fn(|d| d.checked_sub(3 - N).map_or(&point, |d| &axes[d]).clone());
        let points = axes.iter().map(|axis| axis.len() as f64).product::<f64>();
        require(points <= MAX_POINTS as f64, "the number of points", "at most 134217728", points)?;
        let problem = Problem::new(axes, N);
        let slots = Layout::new(problem.mesh).len();
        require(
            slots <= 2 * MAX_POINTS,
            "the number of points, with up to 15 more in each row",
            "at most 268435456",
            slots as f64,
        )?;
        Ok(Self(problem))
    }

    /// Sets the boundary conditions at the first and the last end of `axis`.
    ///
    /// # Errors
    ///
    /// Fails if `axis` does not exist or is periodic, if a Robin coefficient is not finite, or if
    /// [`Side::DirichletOnWall`] is asked for where a point lies on the wall.
    #[doc(alias = "boundary conditions")]
    pub fn with_sides(mut self, axis: usize, first: Side, last: Side) -> Result<Self, SolveError> {
        let d = padded(axis, N)?;
        if self.0.axes[d].is_periodic() {
            return Err(SolveError::Equation(format!("axis {axis} is periodic and has no sides")));
        }
        for (end, side) in End::BOTH.into_iter().zip([first, last]) {
            if let Side::Robin(alpha) = side {
                finite("the coefficient of a Robin side", alpha)?;
            }
            if side == Side::DirichletOnWall && self.0.gap(d, end) == 0.0 {
                return Err(SolveError::Equation(format!(
                    "axis {axis} has a point on its wall, so use Side::Dirichlet"
                )));
            }
        }
        self.0.sides[d] = Some([first, last]);
        Ok(self)
    }

    /// Sets a factor that multiplies the `α` of every Robin side. An array gives the factor by its values at the
    /// outermost points.
    ///
    /// # Errors
    ///
    /// Fails if an array cannot be broadcast to the shape of the points.
    pub fn with_robin_factor(
        mut self,
        factor: impl Into<Coefficient<'a, N>>,
    ) -> Result<Self, SolveError> {
        self.0.robin_factor = self.checked(factor.into())?;
        Ok(self)
    }

    /// Sets every diagonal entry of `K`. If `k` is an array, each face takes the harmonic mean of its two points, which
    /// is right for a jump halfway between them.
    ///
    /// # Errors
    ///
    /// Fails if an array cannot be broadcast to the shape of the points.
    #[doc(alias("diffusivity", "conductivity"))]
    pub fn with_coefficient(
        mut self,
        k: impl Into<Coefficient<'a, N>>,
    ) -> Result<Self, SolveError> {
        let k = self.checked(k.into())?;
        self.0.diagonal.fill(k);
        Ok(self)
    }

    /// Sets the diagonal entry of `K` for one axis.
    ///
    /// # Errors
    ///
    /// Fails if `axis` does not exist, or if an array cannot be broadcast to the shape of the points.
    pub fn with_coefficient_along(
        mut self,
        axis: usize,
        k: impl Into<Coefficient<'a, N>>,
    ) -> Result<Self, SolveError> {
        self.0.diagonal[padded(axis, N)?] = self.checked(k.into())?;
        Ok(self)
    }

    /// Sets both entries of `K` that join two axes. A constant `k` adds `2 k ∂²u/∂x∂y`.
    ///
    /// # Errors
    ///
    /// Fails if the two axes are the same, if either does not exist, or if an array cannot be broadcast to the shape of
    /// the points.
    #[doc(alias = "mixed derivative")]
    pub fn with_cross_coefficient(
        mut self,
        axes: [usize; 2],
        k: impl Into<Coefficient<'a, N>>,
    ) -> Result<Self, SolveError> {
        require(
            axes[0] != axes[1],
            "the second axis of a cross term",
            "another than the first",
            axes[1] as f64,
        )?;
        self.0.cross[3 - padded(axes[0], N)? - padded(axes[1], N)?] = Some(self.checked(k.into())?);
        Ok(self)
    }

    /// Sets the component of `b` along an axis. Where `|b| × step` is well above `k`, the scheme turns to upwind
    /// differences, which are of first order and do not oscillate.
    ///
    /// # Errors
    ///
    /// Fails if `axis` does not exist, or if an array cannot be broadcast to the shape of the points.
    #[doc(alias = "advection")]
    pub fn with_first_derivative(
        mut self,
        axis: usize,
        b: impl Into<Coefficient<'a, N>>,
    ) -> Result<Self, SolveError> {
        self.0.first[padded(axis, N)?] = Some(self.checked(b.into())?);
        Ok(self)
    }

    /// Sets the Helmholtz coefficient `c`. Where it is negative the equation has wave solutions, and multigrid
    /// converges only if few wavelengths fit into the domain.
    ///
    /// # Errors
    ///
    /// Fails if an array cannot be broadcast to the shape of the points.
    pub fn with_helmholtz(mut self, c: impl Into<Coefficient<'a, N>>) -> Result<Self, SolveError> {
        self.0.helmholtz = Some(self.checked(c.into())?);
        Ok(self)
    }

    /// Fixes the points where `mask` is true. They keep their values, as on a Dirichlet side.
    ///
    /// # Errors
    ///
    /// Fails if `mask` cannot be broadcast to the shape of the points.
    pub fn with_fixed<D: Dimension>(self, mask: &ArrayRef<bool, D>) -> Result<Self, SolveError> {
        self.with_role(mask, Role::Fixed)
    }

    /// Blocks the cells where `mask` is true. Nothing flows through their faces, and no array is read or written there.
    ///
    /// # Errors
    ///
    /// Fails if `mask` cannot be broadcast to the shape of the points.
    #[doc(alias = "mask")]
    pub fn with_blocked<D: Dimension>(self, mask: &ArrayRef<bool, D>) -> Result<Self, SolveError> {
        self.with_role(mask, Role::Blocked)
    }

    /// Sets the open fraction of each cell, from 0 for a blocked cell to 1 for an open one. The same fraction applies
    /// to the cell's part of a wall.
    ///
    /// # Errors
    ///
    /// Fails if an array cannot be broadcast to the shape of the points.
    #[doc(alias("cut cells", "partial cells"))]
    pub fn with_open_volumes(
        mut self,
        fraction: impl Into<Coefficient<'a, N>>,
    ) -> Result<Self, SolveError> {
        self.0.open_volumes = Some(self.checked(fraction.into())?);
        Ok(self)
    }

    /// Sets the open fraction of each face across `axis`. An array holds the fraction of the face *after* each point.
    ///
    /// # Errors
    ///
    /// Fails if `axis` does not exist, or if an array cannot be broadcast to the shape of the points.
    pub fn with_open_faces(
        mut self,
        axis: usize,
        fraction: impl Into<Coefficient<'a, N>>,
    ) -> Result<Self, SolveError> {
        self.0.open_faces[padded(axis, N)?] = Some(self.checked(fraction.into())?);
        Ok(self)
    }

    fn checked(&self, coefficient: Coefficient<'a, N>) -> Result<Source<'a>, GridError> {
        coefficient.0.sampler(&self.0.axes, N, Mean::First)?;
        Ok(coefficient.0)
    }

    fn with_role<D: Dimension>(
        mut self,
        mask: &ArrayRef<bool, D>,
        role: Role,
    ) -> Result<Self, SolveError> {
        let mesh = self.0.mesh;
        let misfit = || GridError::Shape {
            expected: mesh.shape[3 - N..].to_vec(),
            found: mask.shape().to_vec(),
        };
        let mask = mask.broadcast(mesh.shape).ok_or_else(misfit)?;
        self.0.masks.resize(mesh.len(), Role::Free);
        for (own, _) in self
            .0
            .masks
            .iter_mut()
            .zip(mask)
            .filter(|(own, is_set)| **is_set && **own != Role::Blocked)
        {
            *own = role;
        }
        Ok(self)
    }

    fn on(mut self, grid: &Grid) -> Self {
        self.0.metric = Metric::of(grid);
        for end in End::BOTH {
            if let (true, Some(sides)) = (self.0.ends_in_pole(1, end), &mut self.0.sides[1]) {
                sides[end as usize] = Side::Neumann;
            }
        }
        self
    }
}

impl Equation<'_, 2> {
    /// Makes Poisson's equation `∇²u = f` on a plane, a sphere or a map, with the axes `[y, x]`. Positions are in m or
    /// radians, and the components of `K` and `b` point along the axes.
    ///
    /// A side at a pole is Neumann by default, which imposes no condition there. A row that lies on the pole and goes
    /// all round it is a single unknown.
    ///
    /// # Errors
    ///
    /// Fails if the grid has more points than [`Equation::new`] allows.
    pub fn on_surface(grid: &Grid) -> Result<Self, SolveError> {
        Ok(Self::new([grid.y().clone(), grid.x().clone()])?.on(grid))
    }
}

impl Equation<'_, 3> {
    /// Makes a three-dimensional Poisson equation with the axes `[s, y, x]`, where `s` is the grid's vertical
    /// coordinate.
    ///
    /// ```math
    /// ∇^2 u + \frac{∂^2 u}{∂s^2} = f
    /// ```
    ///
    /// The horizontal part is that of [`on_surface`](Equation::on_surface).
    ///
    /// # Errors
    ///
    /// Fails if the grid has no levels, or more points than [`Equation::new`] allows.
    pub fn on_levels(grid: &Grid) -> Result<Self, SolveError> {
        let levels = grid
            .levels()
            .ok_or_else(|| SolveError::Equation("the grid has no levels".to_owned()))?;
        Ok(Self::new([levels.axis().clone(), grid.y().clone(), grid.x().clone()])?.on(grid))
    }
}
