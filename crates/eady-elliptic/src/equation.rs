//! The statement of a problem, and its finite-volume form.

use eady_grid::internal::require;
use eady_grid::{Axis, Grid, SolveError, Surface};
use ndarray::{Array3, ArrayRef, Dimension, Zip};

use crate::network::{Ends, Network};

/// The most points an equation may have. Multigrid then needs about 30 GB.
const MAX_POINTS: usize = 1 << 27;

/// How much more tightly the points of a pole row are tied to each other than their wedges of the
/// polar cap would be. More would cost as many digits of the residual.
const POLE_TIE: f64 = 100.0;

/// The condition at one end of an axis that is not periodic.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum Side {
    /// The outermost points keep their values, and the right side there is ignored.
    Dirichlet,
    /// Nothing flows through the outer [edge](Axis::edges) of the outermost cells.
    Neumann,
}

/// `Σ_d ∂/∂x_d (k_d ∂u/∂x_d) − c u = f` on `N` axes, given in the order of the arrays' axes.
///
/// It starts as Poisson's equation with Dirichlet sides, except where an axis is periodic. Each
/// `with_coefficient` method multiplies `k`. The discretization balances the fluxes through the
/// faces of each cell: it is symmetric, conservative and of second order. The limit is 2²⁷ points.
#[derive(Debug, Clone)]
pub struct Equation<const N: usize> {
    /// Padded to three with leading axes of one point.
    axes: [Axis; 3],
    ends: [Ends; 3],
    /// `k × face area / distance` from each point to the next along each axis.
    links: [Array3<f64>; 3],
    volumes: Array3<f64>,
    helmholtz: Option<Array3<f64>>,
}

impl<const N: usize> Equation<N> {
    const PADDING: usize = {
        assert!(N >= 1 && N <= 3, "an equation has one to three axes");
        3 - N
    };

    /// `∇²u = f` in Cartesian coordinates.
    pub fn new(axes: [Axis; N]) -> Result<Self, SolveError> {
        let point = Axis::periodic(1, 1.0)?;
        let axes: [Axis; 3] = std::array::from_fn(|d| {
            d.checked_sub(Self::PADDING).map_or(&point, |d| &axes[d]).clone()
        });
        let shape = axes.each_ref().map(Axis::len);
        let points = shape.iter().map(|&len| len as f64).product::<f64>();
        require(points <= MAX_POINTS as f64, "the number of points", "at most 134217728", points)?;

        let widths = axes.each_ref().map(|axis| axis.widths().collect::<Vec<_>>());
        let volumes =
            Array3::from_shape_fn(shape, |(k, j, i)| widths[0][k] * widths[1][j] * widths[2][i]);
        let links = std::array::from_fn(|d| {
            let mut factors: Vec<f64> = axes[d]
                .steps()
                .zip(&widths[d])
                .map(|(step, width)| 1.0 / (step.abs() * width))
                .collect();
            factors.resize(shape[d], 0.0);
            match shape[d] {
                1 => Array3::zeros([0; 3]),
                _ => Array3::from_shape_fn(shape, |(k, j, i)| {
                    volumes[[k, j, i]] * factors[[k, j, i][d]]
                }),
            }
        });
        let ends = axes.each_ref().map(|axis| {
            if axis.is_periodic() { Ends::Periodic } else { Ends::Walls { fixed: [true; 2] } }
        });
        Ok(Self { axes, ends, links, volumes, helmholtz: None })
    }

    /// With other conditions at the first and the last point of `axis`.
    pub fn with_sides(mut self, axis: usize, first: Side, last: Side) -> Result<Self, SolveError> {
        let padded = Self::padded(axis)?;
        if self.ends[padded] == Ends::Periodic {
            return Err(SolveError::Equation(format!("axis {axis} is periodic and has no sides")));
        }
        self.ends[padded] =
            Ends::Walls { fixed: [first, last].map(|side| side == Side::Dirichlet) };
        Ok(self)
    }

    /// Multiplies every `k_d` by `factor(position)`, evaluated on the cell faces.
    #[must_use]
    pub fn with_coefficient(mut self, factor: impl Fn([f64; N]) -> f64) -> Self {
        (Self::PADDING..3).for_each(|d| self.scale_links(d, &factor));
        self
    }

    /// Multiplies the `k_d` of one axis by `factor(position)`, evaluated on the cell faces.
    pub fn with_coefficient_along(
        mut self,
        axis: usize,
        factor: impl Fn([f64; N]) -> f64,
    ) -> Result<Self, SolveError> {
        self.scale_links(Self::padded(axis)?, factor);
        Ok(self)
    }

    /// Multiplies the `k_d` of one axis by values at the points, broadcast to their shape. A face
    /// takes the harmonic mean of its two points, which is right for a jump halfway between them.
    pub fn with_coefficient_values<D: Dimension>(
        mut self,
        axis: usize,
        factors: &ArrayRef<f64, D>,
    ) -> Result<Self, SolveError> {
        let d = Self::padded(axis)?;
        let factors = self.broadcast(factors)?;
        for ((k, j, i), link) in self.links[d].indexed_iter_mut() {
            let (here, mut next) = ([k, j, i], [k, j, i]);
            next[d] = (here[d] + 1) % factors.shape()[d];
            let (a, b) = (factors[here], factors[next]);
            if *link != 0.0 {
                // A value that is not positive must survive to be refused.
                *link *= if a <= 0.0 || b <= 0.0 { a.min(b) } else { a * (2.0 * b / (a + b)) };
            }
        }
        Ok(self)
    }

    /// Sets `c` to `value(position)`, evaluated at the points.
    #[must_use]
    pub fn with_helmholtz(mut self, value: impl Fn([f64; N]) -> f64) -> Self {
        self.helmholtz = Some(Array3::from_shape_fn(self.volumes.raw_dim(), |(k, j, i)| {
            value(self.position([k, j, i]))
        }));
        self
    }

    /// Sets `c` to values at the points, broadcast to their shape.
    pub fn with_helmholtz_values<D: Dimension>(
        mut self,
        values: &ArrayRef<f64, D>,
    ) -> Result<Self, SolveError> {
        self.helmholtz = Some(self.broadcast(values)?.to_owned());
        Ok(self)
    }

    fn padded(axis: usize) -> Result<usize, SolveError> {
        require(axis < N, "the index of an axis", "below the number of axes", axis as f64)?;
        Ok(axis + Self::PADDING)
    }

    fn broadcast<'a, D: Dimension>(
        &self,
        values: &'a ArrayRef<f64, D>,
    ) -> Result<ndarray::ArrayView3<'a, f64>, SolveError> {
        values.broadcast(self.volumes.raw_dim()).ok_or_else(|| {
            let (expected, found) =
                (self.volumes.shape()[Self::PADDING..].to_vec(), values.shape().to_vec());
            eady_grid::GridError::Shape { expected, found }.into()
        })
    }

    fn position(&self, index: [usize; 3]) -> [f64; N] {
        std::array::from_fn(|n| self.axes[n + Self::PADDING].points()[index[n + Self::PADDING]])
    }

    fn scale_links(&mut self, d: usize, factor: impl Fn([f64; N]) -> f64) {
        let mut links = std::mem::take(&mut self.links[d]);
        for ((k, j, i), link) in links.indexed_iter_mut().filter(|(_, link)| **link != 0.0) {
            let mut face = self.position([k, j, i]);
            face[d - Self::PADDING] = self.axes[d].edges()[[k, j, i][d] + 1];
            *link *= factor(face);
        }
        self.links[d] = links;
    }

    /// Puts the last two axes on the surface of `grid`.
    fn with_metric(mut self, grid: &Grid) -> Self {
        if grid.surface() != Surface::Sphere {
            return self;
        }
        let area = grid.planet().radius().powi(2);
        let (rows, edges) = (grid.y().len(), grid.y().edges());
        for row in 0..rows {
            let (cos, cos_face) =
                ((0.5 * (edges[row] + edges[row + 1])).cos(), edges[row + 1].cos());
            // Zonal distances are those of the row itself, which a Gaussian cell does not centre.
            let zonal = if grid.is_pole(row) {
                POLE_TIE / cos
            } else {
                grid.y().points()[row].cos().recip()
            };
            let arrays = self.links.iter_mut().chain([&mut self.volumes]);
            for (array, factor) in arrays
                .zip([area * cos, cos_face, zonal, area * cos])
                .filter(|(array, _)| !array.is_empty())
            {
                array.index_axis_mut(ndarray::Axis(1), row).mapv_inplace(|value| value * factor);
            }
        }
        if let Ends::Walls { fixed } = &mut self.ends[1] {
            *fixed = [0, rows].map(|edge| edges[edge].cos() > 1e-9);
        }
        self
    }

    pub(crate) fn axes(&self) -> &[Axis; 3] {
        &self.axes
    }

    /// The checked network, and the volume of each cell.
    pub(crate) fn discretize(&self) -> Result<(Network, Vec<f64>), SolveError> {
        let shape = self.axes.each_ref().map(Axis::len);
        let sinks = self
            .helmholtz
            .as_ref()
            .map(|c| Zip::from(c).and(&self.volumes).map_collect(|c, volume| c * volume));
        let flat = |array: &Array3<f64>| array.iter().copied().collect::<Vec<f64>>();
        let mut network = Network::new(
            shape,
            self.ends,
            self.links.each_ref().map(flat),
            sinks.as_ref().map(flat),
        );
        if let Some(d) =
            (0..3).find(|&d| network.free(d).is_empty() || self.axes[d].length() == 0.0)
        {
            let (axis, count) = (d - Self::PADDING, shape[d]);
            return Err(SolveError::Equation(format!(
                "axis {axis} has {count} point(s), and nothing between its sides"
            )));
        }
        let refuse = |what: String, index: [usize; 3]| {
            Err(SolveError::Equation(format!(
                "the equation is not elliptic: {what} at index {:?}",
                &index[Self::PADDING..]
            )))
        };
        for (point, (k, j, i)) in ndarray::indices(shape).into_iter().enumerate() {
            let index = [k, j, i];
            for d in (0..3).filter(|&d| shape[d] > 1) {
                let link = network.links[d][point];
                if !network.link_matters(d, index) {
                    network.links[d][point] = 0.0;
                } else if !(link > 0.0 && link.is_finite()) {
                    return refuse(
                        format!(
                            "the coefficient along axis {} is {}",
                            d - Self::PADDING,
                            describe(link)
                        ),
                        index,
                    );
                }
            }
            let is_free = network.is_free(index);
            match network.sinks.as_mut().map(|sinks| &mut sinks[point]) {
                Some(sink) if !is_free => *sink = 0.0,
                Some(sink) if !(*sink >= 0.0 && sink.is_finite()) => {
                    return refuse(
                        format!("the Helmholtz coefficient is {}", describe(*sink)),
                        index,
                    );
                }
                _ => {}
            }
        }
        Ok((network, flat(&self.volumes)))
    }
}

fn describe(value: f64) -> String {
    if value < 0.0 { "negative".to_owned() } else { value.to_string() }
}

impl Equation<2> {
    /// `∇²u = f` on a plane or a sphere, with axes `[y, x]`. Positions are in m or radians.
    ///
    /// Sides at a pole start as Neumann, which is no condition at all there. The points of a pole
    /// row remain separate unknowns, which differ by about 0.3% of the change to the next row.
    pub fn on_surface(grid: &Grid) -> Result<Self, SolveError> {
        Ok(Self::new([grid.y().clone(), grid.x().clone()])?.with_metric(grid))
    }
}

impl Equation<3> {
    /// `∇²u + ∂²u/∂s² = f`, with axes `[s, y, x]` and `s` the grid's vertical coordinate. The
    /// horizontal part is that of [`on_surface`](Equation::on_surface).
    pub fn on_levels(grid: &Grid) -> Result<Self, SolveError> {
        let levels = grid
            .levels()
            .ok_or_else(|| SolveError::Equation("the grid has no levels".to_owned()))?;
        Ok(Self::new([levels.axis().clone(), grid.y().clone(), grid.x().clone()])?
            .with_metric(grid))
    }
}
