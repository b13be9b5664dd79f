//! The discrete equation, as a network of conductances between neighbouring points.
//!
//! The volume of a cell times the left side of the equation is `Σ coupling (u_neighbour − u) − sink u`. Every grid of
//! multigrid has this form. It is the form for planning; a [`Stencil`](crate::stencil::Stencil) is the one for speed.

use std::borrow::Cow;

use crate::mesh::{Mesh, others};

#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) enum Role {
    /// An unknown.
    Free,
    /// Its value is given.
    Fixed,
    /// It has no value.
    Blocked,
}

/// A term that is absent has an empty array.
#[derive(Debug, Clone)]
pub(crate) struct Network {
    pub mesh: Mesh,
    pub roles: Vec<Role>,
    /// The distance from each point of an axis to the next, or zero at a wall.
    pub steps: [Vec<f64>; 3],
    /// `k × area / distance` on the face after each point.
    pub links: [Vec<f64>; 3],
    /// `b × area / 2` on the same faces.
    pub drifts: [Vec<f64>; 3],
    /// The cross coefficient of the two other axes, times the thickness along this one, at the corner after each point.
    pub cross: [Vec<f64>; 3],
    /// `c × volume`, and what leaves through the walls.
    pub sinks: Vec<f64>,
}

impl Network {
    #[inline]
    pub fn is_free(&self, point: usize) -> bool {
        self.roles[point] == Role::Free
    }

    #[inline]
    pub fn sink(&self, point: usize) -> f64 {
        self.sinks.get(point).copied().unwrap_or(0.0)
    }

    pub fn is_symmetric(&self) -> bool {
        self.drifts.iter().all(Vec::is_empty)
    }

    /// The coupling of the point before a face to the point after it, and the reverse.
    #[inline]
    pub fn couplings(&self, d: usize, point: usize) -> [f64; 2] {
        let link = self.links[d][point];
        self.drifts[d].get(point).map_or([link; 2], |&drift| fitted(link, drift))
    }

    /// The [`couplings`](Self::couplings) of all faces across an axis.
    pub fn all_couplings(&self, d: usize) -> [Cow<'_, [f64]>; 2] {
        if self.drifts[d].is_empty() {
            return [Cow::from(&self.links[d]), Cow::from(&self.links[d])];
        }
        let (on, back): (Vec<_>, Vec<_>) =
            (0..self.mesh.len()).map(|point| self.couplings(d, point).into()).unzip();
        [on.into(), back.into()]
    }

    /// The sink of each unknown, with its couplings other than those to free neighbours along the axes `within`.
    pub fn excess(&self, within: [bool; 3]) -> Vec<f64> {
        let mut excess =
            if self.sinks.is_empty() { vec![0.0; self.mesh.len()] } else { self.sinks.clone() };
        for d in self.mesh.axes() {
            let [on, back] = self.all_couplings(d);
            for [from, to] in self.mesh.pairs(d) {
                for (own, other, couplings) in [(&from, &to, &on), (&to, &from, &back)] {
                    let terms = couplings[from.clone()].iter().zip(&self.roles[other.clone()]);
                    for (excess, (coupling, role)) in excess[own.clone()].iter_mut().zip(terms) {
                        *excess += if within[d] && *role == Role::Free { 0.0 } else { *coupling };
                    }
                }
            }
        }
        excess
            .iter_mut()
            .zip(&self.roles)
            .for_each(|(excess, role)| *excess = if *role == Role::Free { *excess } else { 0.0 });
        excess
    }

    /// Each link across an axis, and whether it joins two unknowns.
    pub fn links_along(&self, d: usize) -> impl Iterator<Item = (f64, bool)> {
        self.mesh.pairs(d).flat_map(move |[from, to]| {
            let roles = self.roles[from.clone()].iter().zip(&self.roles[to]);
            self.links[d][from]
                .iter()
                .zip(roles)
                .map(|(link, roles)| (*link, roles == (&Role::Free, &Role::Free)))
        })
    }

    /// Empties the arrays that hold only zeros, links excepted.
    pub fn drop_absent_terms(&mut self) {
        for term in self.drifts.iter_mut().chain(&mut self.cross).chain([&mut self.sinks]) {
            if term.iter().all(|value| *value == 0.0) {
                *term = Vec::new();
            }
        }
    }

    /// Keeps each cross term within the elliptic limit of the four links round it. Only a jump can take it beyond,
    /// or a tensor that is singular within the truncation error.
    pub fn limit_cross_terms(&mut self) {
        let Self { mesh, roles, steps, links, cross, .. } = self;
        // The part of the width of each cell that lies after its point.
        let after = steps.each_ref().map(|steps| {
            let before = |i: usize| steps[(i + steps.len() - 1) % steps.len()];
            (0..steps.len()).map(|i| steps[i] / (before(i) + steps[i])).collect::<Vec<_>>()
        });
        for (third, cross) in cross.iter_mut().enumerate().filter(|(_, cross)| !cross.is_empty()) {
            let [d, e] = others(third);
            mesh.points().for_each(|(point, index)| {
                let [here, along_d, along_e, far] = mesh.corner([d, e], point, index);
                let weakest = |axis: usize, across: usize, edges: [[usize; 2]; 2]| {
                    let next =
                        if index[across] + 1 < mesh.shape[across] { index[across] + 1 } else { 0 };
                    let fractions = [after[across][index[across]], 1.0 - after[across][next]];
                    let conductance = |n: usize| match edges[n].map(|end| roles[end]) {
                        [Role::Fixed, Role::Fixed] => f64::INFINITY,
                        _ => fractions[n] * links[axis][edges[n][0]],
                    };
                    conductance(0).min(conductance(1))
                };
                if cross[point] != 0.0 {
                    let product = weakest(d, e, [[here, along_d], [along_e, far]])
                        * weakest(e, d, [[here, along_e], [along_d, far]]);
                    cross[point] =
                        cross[point].abs().min(2.0 * product.sqrt()).copysign(cross[point]);
                }
            });
        }
    }
}

/// The link is fitted to the exponential profile of Scharfetter and Gummel (1969). That differs from centred differences at
/// second order, and turns to upwind ones where they would oscillate.
fn fitted(link: f64, drift: f64) -> [f64; 2] {
    let weaker =
        if drift == 0.0 { link } else { 2.0 * drift.abs() / (2.0 * drift.abs() / link).exp_m1() };
    [weaker + (drift.abs() + drift), weaker + (drift.abs() - drift)]
}
