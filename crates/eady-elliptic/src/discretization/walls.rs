//! What a side adds to the network and to the right side.
//!
//! Each condition is `α u + β F = g` on a wall at the distance `s` from its points. With `n` outwards and `t` along the
//! wall, `F = k_nn u_n + Σ k_nt u_t` and `u_wall = u + s u_n`, so in the strip between the points and the wall
//!
//! ```math
//! u_n = \frac{g − α u − β \sum_t k_{nt} u_t}{α s + β k_{nn}}
//! ```
//!
//! This enters the flux through the wall, the flux `k_nt u_n` along the strip, and `b_n u_n` within it. Without `b` the
//! result is symmetric.

use eady_grid::SolveError;

use super::Range;
use super::interior::Builder;
use crate::coefficient::{AT_POINT, Mean, Place, Sampler, moved};
use crate::layout::Layout;
use crate::mesh::{Index, others};
use crate::{End, Side};

/// The right side at `slot` gains `weight` times `g` at `source`.
#[derive(Debug, Clone)]
pub(crate) struct SideTerm {
    pub slot: usize,
    pub source: Index,
    pub weight: f64,
}

/// The coefficients at a place on the wall, with the metric. `t` rises with the index.
struct Local {
    alpha: f64,
    beta: f64,
    /// The factor that the metric puts on `g`.
    unit: f64,
    k_nn: f64,
    k_nt: [f64; 3],
    b_n: f64,
    /// `1/(α s + β k_nn)`, or zero if nothing is known of `u_n`.
    inverse: f64,
}

struct Wall<'b, 'p> {
    builder: &'b mut Builder<'p>,
    layout: Layout,
    normal: usize,
    end: End,
    side: Side,
    gap: f64,
    robin_factor: Sampler<'p>,
    k_nn: Sampler<'p>,
    /// Each cross coefficient, indexed by the axis that it leaves out.
    cross: [Option<Sampler<'p>>; 3],
    b_n: Option<Sampler<'p>>,
    terms: Vec<SideTerm>,
}

pub(super) fn add(
    builder: &mut Builder<'_>,
    normal: usize,
    end: End,
    side: Side,
) -> Result<Vec<SideTerm>, SolveError> {
    let problem = builder.problem;
    let mesh = builder.network.mesh;
    if side == Side::Dirichlet || problem.ends_in_pole(normal, end) {
        return Ok(Vec::new());
    }
    let mut wall = Wall {
        builder,
        layout: Layout::new(mesh),
        normal,
        end,
        side,
        gap: problem.gap(normal, end),
        robin_factor: problem.sampler(&problem.robin_factor, Mean::Arithmetic),
        k_nn: problem.sampler(&problem.diagonal[normal], Mean::Harmonic),
        cross: problem.cross.each_ref().map(|k| problem.optional(k, Mean::Arithmetic)),
        b_n: problem.optional(&problem.first[normal], Mean::Arithmetic),
        terms: Vec::new(),
    };
    let skewed = others(normal)
        .map(|t| wall.gap > 0.0 && mesh.shape[t] > 1 && wall.cross[3 - normal - t].is_some());
    for index in mesh.plane(normal, end.index(mesh.shape[normal])) {
        wall.add_normal_flux(index)?;
        for (t, _) in others(normal).into_iter().zip(skewed).filter(|(_, is_skewed)| *is_skewed) {
            wall.add_strip(t, index)?;
        }
        if skewed == [true; 2] {
            wall.add_corner(index)?;
        }
    }
    Ok(wall.terms)
}

impl Wall<'_, '_> {
    fn local(&self, index: Index, place: [Place; 3]) -> Result<Local, SolveError> {
        let problem = self.builder.problem;
        let n = self.normal;
        let place = moved(place, n, Place::Wall(self.end));
        let read = |sampler: &Sampler<'_>, range, axes: &[usize]| {
            let name = || format!("a coefficient on the wall of axis {}", problem.number(n));
            Ok::<_, SolveError>(
                problem.checked(sampler.at(index, place), range, index, name)?
                    * problem.metric_at(index[1], place[1], axes)
                    * problem.map_at(index, place, axes),
            )
        };
        let area = problem.metric_at(index[1], place[1], &[n]) * problem.map_at(index, place, &[n]);
        let (alpha, beta, unit) = match self.side {
            Side::Neumann => (0.0, 1.0, area),
            Side::Robin(alpha) => {
                (alpha * read(&self.robin_factor, Range::Finite, &[n])?, 1.0, area)
            }
            _ => (1.0, 0.0, 1.0),
        };
        let mut local =
            Local { alpha, beta, unit, k_nn: 1.0, k_nt: [0.0; 3], b_n: 0.0, inverse: 1.0 };
        if self.gap > 0.0 {
            let outward = problem.outward(n, self.end);
            local.k_nn = read(&self.k_nn, Range::Elliptic, &[n, n])?;
            local.b_n =
                self.b_n.as_ref().map_or(Ok(0.0), |b| read(b, Range::Finite, &[n]))? * outward;
            for t in others(n) {
                let k_nt = self.cross[3 - n - t]
                    .as_ref()
                    .map_or(Ok(0.0), |k| read(k, Range::Finite, &[n, t]))?;
                local.k_nt[t] = k_nt * outward * problem.direction(t);
            }
            let denominator = alpha * self.gap + beta * local.k_nn;
            local.inverse = if denominator == 0.0 { 0.0 } else { denominator.recip() };
        }
        Ok(local)
    }

    fn add_term(&mut self, target: Index, source: Index, weight: f64) {
        if self.builder.network.is_free(self.layout.mesh.flat(target)) && weight != 0.0 {
            self.terms.push(SideTerm { slot: self.layout.slot(target), source, weight });
        }
    }

    fn add_normal_flux(&mut self, index: Index) -> Result<(), SolveError> {
        let point = self.layout.mesh.flat(index);
        if !self.builder.network.is_free(point) {
            return Ok(());
        }
        let local = self.local(index, AT_POINT)?;
        let area =
            others(self.normal).map(|t| self.builder.widths[t][index[t]]).iter().product::<f64>();
        // A Neumann flux comes in whatever the conductivity.
        let passed = match (self.side, local.inverse) {
            (Side::Neumann, 0.0) => 1.0,
            _ => (local.k_nn + local.b_n * self.gap).max(0.0) * local.inverse,
        };
        let conductance = area * self.builder.open_volume(point) * passed;
        self.builder.network.sinks[point] += conductance * local.alpha;
        self.builder.is_definite &= local.alpha >= 0.0;
        self.add_term(index, index, conductance * local.unit);
        Ok(())
    }

    /// The face of the strip after a point, along `t`.
    fn add_strip(&mut self, t: usize, index: Index) -> Result<(), SolveError> {
        let mesh = self.layout.mesh;
        let third = 3 - self.normal - t;
        let point = mesh.flat(index);
        let next = mesh.ahead(t, point, index);
        let open = self.builder.open_face(t, point, index);
        if open == 0.0 {
            return Ok(());
        }
        let local = self.local(index, moved(AT_POINT, t, Place::Face))?;
        let pair = [index, mesh.index(next)];
        let flux = open
            * self.builder.widths[third][index[third]]
            * self.gap
            * local.k_nt[t]
            * local.inverse;
        let network = &mut self.builder.network;
        let step = network.steps[t][index[t]];
        network.links[t][point] =
            (network.links[t][point] - flux * local.beta * local.k_nt[t] / step).max(0.0);
        if local.b_n != 0.0 {
            network.drifts[t].resize(mesh.len(), 0.0);
            network.drifts[t][point] -= 0.5 * flux * local.beta * local.b_n;
        }
        for (end, sign) in [(point, 1.0), (next, -1.0)] {
            network.sinks[end] +=
                if network.is_free(end) { sign * flux * local.alpha } else { 0.0 };
        }
        for (target, sign) in pair.into_iter().zip([0.5, -0.5]) {
            pair.into_iter()
                .for_each(|source| self.add_term(target, source, sign * flux * local.unit));
        }
        // Beyond the outermost points, the gradient along a Dirichlet wall is that of the values given on it.
        for (end, target) in End::BOTH.into_iter().zip(pair) {
            if self.side == Side::DirichletOnWall
                && !mesh.periodic[t]
                && target[t] == end.index(mesh.shape[t])
            {
                let weight = flux * self.builder.problem.gap(t, end) / step;
                self.add_term(target, pair[1], weight);
                self.add_term(target, pair[0], -weight);
            }
        }
        Ok(())
    }

    /// The cross term of the two axes along the wall.
    fn add_corner(&mut self, index: Index) -> Result<(), SolveError> {
        let mesh = self.layout.mesh;
        let pair = others(self.normal);
        let open = self.builder.open_corner(pair, mesh.flat(index), index);
        if open > 0.0 {
            let Local { beta, k_nt, inverse, .. } = self.local(index, [Place::Face; 3])?;
            let cross = &mut self.builder.network.cross[self.normal];
            cross.resize(mesh.len(), 0.0);
            cross[mesh.flat(index)] -=
                open * self.gap * beta * k_nt[pair[0]] * k_nt[pair[1]] * inverse;
        }
        Ok(())
    }
}
