//! Splitting an operator into factors that each depend on one axis.

use eady_grid::{Axis, SolveError};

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
pub(super) fn separate(network: &Network, x: &Axis) -> Result<Factors, SolveError> {
    let refuse = |why: &str| {
        SolveError::Equation(format!("the direct solver needs {why}; multigrid does not"))
    };
    let step = x
        .spacing()
        .filter(|_| x.len() > 1)
        .ok_or_else(|| refuse("two or more equally spaced points on the last axis"))?;
    let widths: Vec<f64> =
        x.widths().map(|width| (2.0 * width / step.abs()).round() / 2.0).collect();
    let [k0, j0, i0] = [0, 1, 2].map(|d| network.free(d).start);
    let link = |d: usize, index: [usize; 3]| network.links_at(d, index)[1];
    let by_level =
        |value: &dyn Fn(usize) -> f64| (0..network.shape[0]).map(value).collect::<Vec<_>>();
    let by_row =
        |value: &dyn Fn(usize) -> f64| (0..network.shape[1]).map(value).collect::<Vec<_>>();
    let factors = Factors {
        mass: by_level(&|k| link(2, [k, j0, 0]) / link(2, [k0, j0, 0])),
        z_links: by_level(&|k| link(0, [k, j0, i0]) / widths[i0]),
        x_links: by_row(&|j| link(2, [k0, j, 0])),
        y_links: by_row(&|j| link(1, [k0, j, i0]) / widths[i0]),
        z_factors: by_row(&|j| {
            if network.shape[0] > 1 { link(0, [0, j, i0]) / link(0, [0, j0, i0]) } else { 0.0 }
        }),
        sinks: by_row(&|j| network.sink([k0, j, i0]) / widths[i0]),
        widths,
    };
    // Widths are differences of coordinates, and so rounded more than other numbers.
    let agrees = |found: f64, expected: f64| (found - expected).abs() <= 1e-8 * expected;
    for (k, j, i) in ndarray::indices(network.shape) {
        let (index, mass, width) = ([k, j, i], factors.mass[k], factors.widths[i]);
        let expected = [
            factors.z_links[k] * factors.z_factors[j] * width,
            mass * factors.y_links[j] * width,
            mass * factors.x_links[j],
        ];
        let links_agree =
            (0..3).all(|d| !network.link_matters(d, index) || agrees(link(d, index), expected[d]));
        if !links_agree
            || (network.is_free(index)
                && !agrees(network.sink(index), mass * factors.sinks[j] * width))
        {
            return Err(refuse("an equation that separates"));
        }
    }
    Ok(factors)
}
