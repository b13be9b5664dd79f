//! The terms of the network away from the walls, and the checks of their coefficients.

use eady_grid::SolveError;

use super::{Problem, Range, Volumes};
use crate::Side;
use crate::coefficient::{AT_POINT, Mean, Place, Sampler, moved};
use crate::mesh::{Index, others};
use crate::network::{Network, Role};

/// How much more tightly the points of a pole row are tied to each other than their wedges of the polar cap would be.
/// Where they are one unknown, this only guides multigrid.
const POLE_TIE: f64 = 100.0;

/// What rounding may add to a tensor on the limit of ellipticity.
const SLACK: f64 = 1e-12;

pub(super) struct Builder<'p> {
    pub problem: &'p Problem<'p>,
    pub network: Network,
    pub volumes: Volumes,
    pub is_definite: bool,
    pub widths: [Vec<f64>; 3],
    /// The open fractions of the cells and of the faces. An array is empty where all its fractions are 1.
    open_volumes: Vec<f64>,
    open_faces: [Vec<f64>; 3],
}

impl<'p> Builder<'p> {
    pub fn new(problem: &'p Problem<'p>) -> Result<Self, SolveError> {
        let mesh = problem.mesh;
        let mut roles = problem.masks.clone();
        roles.resize(mesh.len(), Role::Free);
        let mut open_volumes = Vec::new();
        if let Some(fractions) = problem.optional(&problem.open_volumes, Mean::First) {
            for (point, index) in mesh.points() {
                let fraction =
                    if roles[point] == Role::Blocked { 0.0 } else { fractions.at(index, AT_POINT) };
                open_volumes.push(
                    problem.checked(fraction, Range::Fraction, index, || {
                        "the open volume".to_owned()
                    })?,
                );
                roles[point] = if fraction == 0.0 { Role::Blocked } else { roles[point] };
            }
        }
        for d in 0..3 {
            let fixed =
                problem.sides[d].iter().flatten().filter(|side| **side == Side::Dirichlet).count();
            if mesh.shape[d] <= fixed || problem.axes[d].length() == 0.0 {
                let axis = problem.number(d);
                let count = mesh.shape[d];
                return Err(SolveError::Equation(format!(
                    "axis {axis} has {count} point(s), and nothing between its sides"
                )));
            }
        }
        for (d, end, _) in problem.each_side().filter(|(.., side)| *side == Side::Dirichlet) {
            for point in mesh.plane(d, end.index(mesh.shape[d])).map(|index| mesh.flat(index)) {
                roles[point] =
                    if roles[point] == Role::Blocked { Role::Blocked } else { Role::Fixed };
            }
        }

        let widths = problem.axes.each_ref().map(|axis| axis.widths().collect::<Vec<_>>());
        let row = |k: usize, j: usize| {
            widths[0][k] * widths[1][j] * problem.metric_at(j, Place::Point, &[])
        };
        let volumes = Volumes {
            rows: (0..mesh.shape[0])
                .map(|k| (0..mesh.shape[1]).map(|j| row(k, j)).collect())
                .collect(),
            widths: match open_volumes.is_empty() && !problem.metric.is_map() {
                true => widths[2].clone(),
                false => mesh
                    .points()
                    .map(|(point, index)| {
                        open_volumes.get(point).unwrap_or(&1.0)
                            * widths[2][index[2]]
                            * problem.map_at(index, AT_POINT, &[])
                    })
                    .collect(),
            },
            columns: mesh.shape[2],
        };
        let steps = problem
            .axes
            .each_ref()
            .map(|axis| axis.steps().map(f64::abs).chain([0.0]).take(axis.len()).collect());
        let (links, drifts, cross) = Default::default();
        let network =
            Network { mesh, roles, steps, links, drifts, cross, sinks: vec![0.0; mesh.len()] };
        let mut builder = Self {
            problem,
            network,
            volumes,
            is_definite: true,
            widths,
            open_volumes,
            open_faces: Default::default(),
        };
        for d in mesh.axes() {
            if let Some(fractions) = problem.optional(&problem.open_faces[d], Mean::First) {
                let name = || format!("the open face across axis {}", problem.number(d));
                builder.open_faces[d] =
                    builder.on_faces(d, &fractions, Range::Fraction, name, |_, _| 1.0)?;
            }
        }
        Ok(builder)
    }

    pub fn open_volume(&self, point: usize) -> f64 {
        self.open_volumes.get(point).copied().unwrap_or(1.0)
    }

    /// The open fraction of the face after a point. It is also zero if neither of the face's points is an unknown.
    #[inline]
    pub fn open_face(&self, d: usize, point: usize, index: Index) -> f64 {
        let Network { mesh, roles, .. } = &self.network;
        match (roles[point], roles[mesh.ahead(d, point, index)]) {
            (Role::Free, Role::Free | Role::Fixed) | (Role::Fixed, Role::Free)
                if mesh.has_face(d, index) =>
            {
                self.open_faces[d].get(point).copied().unwrap_or(1.0)
            }
            _ => 0.0,
        }
    }

    /// The least open fraction of the faces round the corner after a point, leaving out those between fixed points.
    pub fn open_corner(&self, [d, e]: [usize; 2], point: usize, index: Index) -> f64 {
        let Network { mesh, roles, .. } = &self.network;
        let [here, along_d, along_e, far] = mesh.corner([d, e], point, index);
        let faces = [(d, here, along_d), (d, along_e, far), (e, here, along_e), (e, along_d, far)];
        let counted =
            faces.into_iter().filter(|&(_, from, to)| [roles[from], roles[to]] != [Role::Fixed; 2]);
        let least =
            counted.map(|(axis, from, _)| self.open_face(axis, from, index)).reduce(f64::min);
        least.filter(|_| mesh.has_face(d, index) && mesh.has_face(e, index)).unwrap_or(0.0)
    }

    /// A coefficient on the open faces across `d`, times their open fraction and `factor(axis, index)` for each axis.
    fn on_faces(
        &self,
        d: usize,
        coefficient: &Sampler<'_>,
        range: Range,
        name: impl Fn() -> String,
        factor: impl Fn(usize, usize) -> f64,
    ) -> Result<Vec<f64>, SolveError> {
        let mesh = self.network.mesh;
        let place = moved(AT_POINT, d, Place::Face);
        let factors = [0, 1, 2]
            .map(|axis| (0..mesh.shape[axis]).map(|index| factor(axis, index)).collect::<Vec<_>>());
        let mut values = vec![0.0; mesh.len()];
        mesh.points().try_for_each(|(point, index @ [k, j, i])| {
            let open = self.open_face(d, point, index);
            if open > 0.0 {
                let value =
                    self.problem.checked(coefficient.at(index, place), range, index, &name)?;
                values[point] = value * open * (factors[0][k] * factors[1][j] * factors[2][i]);
            }
            Ok::<(), SolveError>(())
        })?;
        Ok(values)
    }

    /// Values on the faces across the first of `axes`, times the map's part of the metric.
    fn mapped(&self, mut values: Vec<f64>, axes: &[usize]) -> Vec<f64> {
        if self.problem.metric.is_map() {
            let place = moved(AT_POINT, axes[0], Place::Face);
            self.network.mesh.points().for_each(|(point, index)| {
                values[point] *= self.problem.map_at(index, place, axes)
            });
        }
        values
    }

    pub fn add_links(&mut self) -> Result<(), SolveError> {
        let problem = self.problem;
        for d in self.network.mesh.axes() {
            let metric = |row: usize| match (d, problem.axes[1].points()[row]) {
                (1, _) => problem.metric_at(row, Place::Face, &[1, 1]),
                // Zonal distances are those of the row itself, which a Gaussian cell does not centre.
                (2, y) if !problem.metric.is_pole(y) => problem.metric.factor(y, &[2, 2]),
                (2, _) => POLE_TIE * problem.metric_at(row, Place::Point, &[2, 2]),
                _ => problem.metric_at(row, Place::Point, &[]),
            };
            let factor = |axis: usize, index: usize| {
                let extent = if axis == d {
                    self.network.steps[d][index].recip()
                } else {
                    self.widths[axis][index]
                };
                if axis == 1 { extent * metric(index) } else { extent }
            };
            let name = || format!("the coefficient along axis {}", problem.number(d));
            let k = problem.sampler(&problem.diagonal[d], Mean::Harmonic);
            self.network.links[d] =
                self.mapped(self.on_faces(d, &k, Range::Elliptic, name, factor)?, &[d, d]);
        }
        Ok(())
    }

    pub fn add_drifts(&mut self) -> Result<(), SolveError> {
        let problem = self.problem;
        let mesh = self.network.mesh;
        for d in mesh.axes() {
            let Some(b) = problem.optional(&problem.first[d], Mean::Arithmetic) else { continue };
            let factor = |axis: usize, index: usize| {
                let extent =
                    if axis == d { 0.5 * problem.direction(d) } else { self.widths[axis][index] };
                let place = if d == 1 { Place::Face } else { Place::Point };
                if axis == 1 { extent * problem.metric_at(index, place, &[d]) } else { extent }
            };
            let name = || {
                format!("the coefficient of the first derivative along axis {}", problem.number(d))
            };
            let drifts = self.mapped(self.on_faces(d, &b, Range::Finite, name, factor)?, &[d]);
            if let Some(point) = (0..mesh.len())
                .find(|&point| drifts[point] != 0.0 && self.network.links[d][point] == 0.0)
            {
                let what = format!(
                    "the equation is not elliptic: axis {} has a first derivative and no second",
                    problem.number(d)
                );
                return Err(problem.refusal(what, mesh.index(point)));
            }
            self.network.drifts[d] = drifts;
        }
        Ok(())
    }

    pub fn add_cross_terms(&mut self) -> Result<(), SolveError> {
        let problem = self.problem;
        let mesh = self.network.mesh;
        if problem.cross.iter().any(Option::is_some) {
            self.check_tensor()?;
        }
        for third in 0..3 {
            let pair @ [d, e] = others(third);
            let Some(k) = problem.optional(&problem.cross[third], Mean::Arithmetic) else {
                continue;
            };
            let place = moved([Place::Face; 3], third, Place::Point);
            let sign = problem.direction(d) * problem.direction(e);
            let metric: Vec<f64> = (0..mesh.shape[1])
                .map(|row| sign * problem.metric_at(row, place[1], &pair))
                .collect();
            let mut cross = vec![0.0; mesh.len()];
            for (point, index) in mesh.points() {
                let open = self.open_corner(pair, point, index);
                if open > 0.0 {
                    let k = problem.checked(k.at(index, place), Range::Finite, index, || {
                        "a cross coefficient".to_owned()
                    })?;
                    cross[point] = k
                        * open
                        * metric[index[1]]
                        * problem.map_at(index, place, &pair)
                        * self.widths[third][index[third]];
                }
            }
            self.network.cross[third] = cross;
        }
        Ok(())
    }

    /// No principal minor of the tensor may be negative at an unknown.
    fn check_tensor(&self) -> Result<(), SolveError> {
        let problem = self.problem;
        let diagonal = problem.diagonal.each_ref().map(|k| problem.sampler(k, Mean::First));
        let cross = problem.cross.each_ref().map(|k| problem.optional(k, Mean::First));
        for (_, index) in
            self.network.mesh.points().filter(|(point, _)| self.network.is_free(*point))
        {
            let k = diagonal.each_ref().map(|k| k.at(index, AT_POINT));
            let off = cross.each_ref().map(|k| k.as_ref().map_or(0.0, |k| k.at(index, AT_POINT)));
            let mut determinant =
                k[0] * k[1] * k[2] * (1.0 + SLACK) + 2.0 * off[0] * off[1] * off[2];
            for third in (0..3).filter(|&third| off[third] != 0.0) {
                let [d, e] = others(third);
                if off[third].powi(2) > k[d] * k[e] * (1.0 + SLACK) {
                    let axes = [d, e].map(|d| problem.number(d));
                    let limit = (k[d] * k[e]).max(0.0).sqrt();
                    let what = format!(
                        "the equation is not elliptic: the cross coefficient of axes {axes:?} is {:.3e}, beyond the limit of {limit:.3e},",
                        off[third]
                    );
                    return Err(problem.refusal(what, index));
                }
                determinant -= k[third] * off[third].powi(2);
            }
            if problem.rank == 3 && determinant < 0.0 {
                return Err(problem.refusal(
                    "the equation is not elliptic: its tensor has a negative eigenvalue".to_owned(),
                    index,
                ));
            }
        }
        Ok(())
    }

    pub fn add_sinks(&mut self) -> Result<(), SolveError> {
        let problem = self.problem;
        let Some(c) = problem.optional(&problem.helmholtz, Mean::First) else { return Ok(()) };
        self.network.mesh.points().try_for_each(|(point, index @ [k, j, i])| {
            if self.network.is_free(point) {
                let c = problem.checked(c.at(index, AT_POINT), Range::Finite, index, || {
                    "the Helmholtz coefficient".to_owned()
                })?;
                let (factor, widths) = self.volumes.row(k, j);
                self.network.sinks[point] = c * factor * widths[i];
                self.is_definite &= c >= 0.0;
            }
            Ok(())
        })
    }

    /// Refuses an unknown that is in no term, though it has open faces.
    pub fn check_nothing_is_empty(&self) -> Result<(), SolveError> {
        let network = &self.network;
        let mesh = self.network.mesh;
        let is_empty = |&(point, index): &(usize, Index)| {
            let is_unlinked = |d: usize| {
                network.links[d][point] == 0.0
                    && network.links[d][mesh.behind(d, point, index)] == 0.0
            };
            let is_open = |d: usize| {
                let behind = mesh.behind(d, point, index);
                self.open_face(d, point, index) + self.open_face(d, behind, mesh.index(behind))
                    > 0.0
            };
            network.is_free(point)
                && mesh.axes().all(is_unlinked)
                && network.sinks[point] == 0.0
                && mesh.axes().any(is_open)
        };
        match mesh.points().find(is_empty) {
            Some((_, index)) => Err(self.problem.refusal(
                "the equation is not elliptic: all its coefficients are zero".to_owned(),
                index,
            )),
            None => Ok(()),
        }
    }
}
