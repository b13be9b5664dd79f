//! The streamfunction along the walls, from the flow across them.

use eady_grid::{Grid, Surface};
use ndarray::{Array2, ArrayView2};

/// The distances along the surface between neighbouring points, in m, signed like the steps of the coordinates.
struct Distances<'a> {
    grid: &'a Grid,
    radius: f64,
}

impl<'a> Distances<'a> {
    fn new(grid: &'a Grid) -> Self {
        Self {
            grid,
            radius: if grid.surface() == Surface::Sphere { grid.planet().radius() } else { 1.0 },
        }
    }

    fn along_row(&self, row: usize) -> impl Iterator<Item = f64> {
        let grid = self.grid;
        let scale = self.radius * cosine(self.grid, row);
        let middles = grid.x().edges()[1..].iter().map(move |&x| [x, grid.y().points()[row]]);
        grid.x()
            .steps()
            .zip(middles)
            .map(move |(step, middle)| scale * step / grid.map_factor_at(middle))
    }

    fn along_column(&self, column: usize) -> impl Iterator<Item = f64> {
        let grid = self.grid;
        let scale = self.radius;
        let middles = grid.y().edges()[1..].iter().map(move |&y| [grid.x().points()[column], y]);
        grid.y()
            .steps()
            .zip(middles)
            .map(move |(step, middle)| scale * step / grid.map_factor_at(middle))
    }
}

/// Returns `cos φ` of a row on the sphere, and 1 on any other surface.
pub(super) fn cosine(grid: &Grid, row: usize) -> f64 {
    match grid.surface() {
        Surface::Sphere if grid.is_pole(row) => 0.0,
        Surface::Sphere => grid.y().points()[row].cos(),
        _ => 1.0,
    }
}

/// One step of a closed path: the point that it reaches, its length, and the increment of `ψ`.
type Step = ([usize; 2], f64, f64);

/// Integrates `ψ` along a closed path, from zero at its end. Any failure to close is spread evenly along the path.
fn integrate_along(path: &[Step], psi: &mut Array2<f64>) {
    let (length, misclosure) =
        path.iter().fold((0.0, 0.0), |sums, step| (sums.0 + step.1.abs(), sums.1 + step.2));
    let mut value = 0.0;
    for &(point, distance, increment) in path {
        value += increment - misclosure * distance.abs() / length;
        psi[point] = value;
    }
}

/// Returns `ψ` on the `walls`, and zero elsewhere, such that `k×∇ψ` is the wind across them. In a zonal belt it leaves
/// out the mean flow across each wall, and `ψ` on the two walls differs by the transport between them.
pub(super) fn streamfunction(
    grid: &Grid,
    walls: [[bool; 2]; 2],
    [u, v]: [ArrayView2<'_, f64>; 2],
) -> Array2<f64> {
    let distances = Distances::new(grid);
    let [rows, columns] = grid.shape();
    let mut psi = Array2::zeros(grid.shape());
    let row = |j: usize| -> Vec<Step> {
        let step = |(i, dx): (usize, f64)| {
            // The wind on a pole may be missing, and takes no part.
            (
                [j, (i + 1) % columns],
                dx,
                if dx == 0.0 { 0.0 } else { 0.5 * dx * (v[[j, i]] + v[[j, (i + 1) % columns]]) },
            )
        };
        distances.along_row(j).enumerate().map(step).collect()
    };
    let column = |i: usize| -> Vec<Step> {
        distances
            .along_column(i)
            .enumerate()
            .map(|(j, dy)| ([j + 1, i], dy, -0.5 * dy * (u[[j, i]] + u[[j + 1, i]])))
            .collect()
    };
    let backwards = |steps: Vec<Step>, axis: usize| {
        steps.into_iter().rev().map(move |([j, i], distance, increment)| {
            ([j + axis - 1, i - axis], distance, -increment)
        })
    };
    if walls[1] == [true; 2] {
        let path = row(0)
            .into_iter()
            .chain(column(columns - 1))
            .chain(backwards(row(rows - 1), 1))
            .chain(backwards(column(0), 0));
        integrate_along(&path.collect::<Vec<_>>(), &mut psi);
        return psi;
    }
    let transport = (0..columns).flat_map(column).map(|step| step.2).sum::<f64>() / columns as f64;
    for ((j, level), _) in
        [(0, 0.0), (rows - 1, transport)].into_iter().zip(walls[0]).filter(|(_, is_wall)| *is_wall)
    {
        integrate_along(&row(j), &mut psi);
        let offset = level - psi.row(j).sum() / columns as f64;
        psi.row_mut(j).mapv_inplace(|value| value + offset);
    }
    psi
}

/// Returns the velocity potential of a flow that has the same flux across every row of a zonal belt. That flux is the
/// mean of the fluxes of `v` across the two walls.
pub(super) fn through_flow(grid: &Grid, v: ArrayView2<'_, f64>) -> Array2<f64> {
    let [rows, columns] = grid.shape();
    let flux = [0, rows - 1]
        .map(|j| 0.5 * cosine(grid, j) * v.row(j).sum() / columns as f64)
        .iter()
        .sum::<f64>();
    let mercator_y = |j: usize| match (grid.surface(), grid.y().points()[j]) {
        (Surface::Sphere, latitude) => grid.planet().radius() * latitude.tan().asinh(),
        (_, y) => y,
    };
    Array2::from_shape_fn(grid.shape(), |(j, _)| flux * (mercator_y(j) - mercator_y(0)))
}

/// Returns the [`walls`](super::walls) of a grid. It refuses a channel that runs along `y`.
pub(super) fn walls_of(grid: &Grid) -> Result<[[bool; 2]; 2], eady_grid::GridError> {
    if grid.y().is_periodic() && !grid.x().is_periodic() {
        let needed = "a channel to run along x";
        let found = "one that runs along y".to_owned();
        return Err(eady_grid::GridError::Unsupported {
            operation: "splitting a wind",
            needed,
            found,
        });
    }
    Ok(super::domain::walls(grid))
}
