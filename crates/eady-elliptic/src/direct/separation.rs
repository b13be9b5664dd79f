//! Splitting an operator into factors that each depend on one axis.

use std::ops::Range;

use eady_grid::SolveError;

use crate::discretization::Problem;
use crate::network::Network;

/// With `w` the relative width of column `i`, the operator at `[k, j, i]` has
///
/// ```text
/// link along x   mass[k] × x_links[j]
/// link along y   mass[k] × y_links[j] × w
/// link along z   z_links[k] × z_factors[j] × w
/// sink           mass[k] × sinks[j] × w
/// ```
pub(super) struct Factors {
    pub mass: Vec<f64>,
    pub z_links: Vec<f64>,
    pub x_links: Vec<f64>,
    pub y_links: Vec<f64>,
    pub z_factors: Vec<f64>,
    pub sinks: Vec<f64>,
    pub widths: Vec<f64>,
}

/// Reads the factors off three lines of the network, and checks them against all the rest.
pub(super) fn separate(
    problem: &Problem<'_>,
    network: &Network,
    free: &[Range<usize>; 3],
) -> Result<Factors, SolveError> {
    let mesh = network.mesh;
    let x = &problem.axes[2];
    let refuse = |why: &str| {
        SolveError::Equation(format!("the direct solver needs {why}; multigrid does not"))
    };
    if problem.has_obstacles()
        || network.cross.iter().chain(&network.drifts).any(|term| !term.is_empty())
    {
        return Err(refuse("an equation without masks, cross terms and first derivatives"));
    }
    let step = x
        .spacing()
        .filter(|_| x.len() > 1)
        .ok_or_else(|| refuse("two or more equally spaced points on the last axis"))?;
    if x.widths().any(|width| {
        ![1.0, 2.0].iter().any(|halves| (2.0 * width / step.abs() - halves).abs() < 0.05)
    }) {
        return Err(refuse("the walls of the last axis on its points, or half a step beyond them"));
    }
    let widths: Vec<f64> =
        x.widths().map(|width| (2.0 * width / step.abs()).round() / 2.0).collect();
    let [k0, j0, i0] = free.each_ref().map(|free| free.start);
    let link = |d: usize, index: [usize; 3]| {
        network.links[d].get(mesh.flat(index)).copied().unwrap_or(0.0)
    };
    let by_level = |value: &dyn Fn(usize) -> f64| (0..mesh.shape[0]).map(value).collect::<Vec<_>>();
    let by_row = |value: &dyn Fn(usize) -> f64| (0..mesh.shape[1]).map(value).collect::<Vec<_>>();
    let factors = Factors {
        mass: by_level(&|k| link(2, [k, j0, 0]) / link(2, [k0, j0, 0])),
        z_links: by_level(&|k| link(0, [k, j0, i0]) / widths[i0]),
        x_links: by_row(&|j| link(2, [k0, j, 0])),
        y_links: by_row(&|j| link(1, [k0, j, i0]) / widths[i0]),
        z_factors: by_row(&|j| {
            if mesh.shape[0] > 1 { link(0, [0, j, i0]) / link(0, [0, j0, i0]) } else { 0.0 }
        }),
        sinks: by_row(&|j| network.sink(mesh.flat([k0, j, i0])) / widths[i0]),
        widths,
    };
    // Widths are differences of coordinates, and so rounded more than other numbers.
    let agrees = |found: f64, expected: f64| (found - expected).abs() <= 1e-8 * expected;
    for (k, j, i) in ndarray::indices(mesh.shape) {
        let index = [k, j, i];
        let mass = factors.mass[k];
        let width = factors.widths[i];
        let expected = [
            factors.z_links[k] * factors.z_factors[j] * width,
            mass * factors.y_links[j] * width,
            mass * factors.x_links[j],
        ];
        let matters = |d: usize| {
            mesh.has_face(d, index) && (0..3).all(|e| e == d || free[e].contains(&index[e]))
        };
        let links_agree = (0..3)
            .all(|d| !matters(d) || (link(d, index) > 0.0 && agrees(link(d, index), expected[d])));
        if !links_agree
            || (network.is_free(mesh.flat(index))
                && !agrees(network.sink(mesh.flat(index)), mass * factors.sinks[j] * width))
        {
            return Err(refuse("an equation that separates, with k > 0 and c ≥ 0"));
        }
    }
    Ok(factors)
}
