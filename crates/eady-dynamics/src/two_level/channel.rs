//! The two-level model between walls, by finite differences.

use eady_elliptic::{Direct, DirectScratch, Equation, Options, Side, Solver};
use eady_grid::{Calculus, FiniteDifference, Grid, arakawa_jacobian, arakawa_jacobian_into};
use ndarray::{Array1, Array2, Array3, Axis, Zip};

use super::discretization::{Coefficients, Discretization, add_meridional_gradients, levels};
use crate::ModelError;
use crate::quasi_geostrophic::{Laplacian, Rates, average_along_walls};

#[derive(Debug, Clone)]
pub(super) struct Channel {
    grid: Grid,
    coefficients: Coefficients,
    /// The barotropic mode, which is the mass-weighted mean of the levels, and the baroclinic mode, which is their
    /// difference.
    modes: [Mode; 2],
    laplacian: Laplacian,
    psi: Array3<f64>,
    spare: Array3<f64>,
}

/// The inversion of `∇²ψ − c ψ = q` for one vertical mode.
///
/// The zonal mean of `ψ` has no meridional gradient at the walls. Solving for it first gives the constant value of `ψ`
/// along each wall.
#[derive(Debug, Clone)]
struct Mode {
    zonal_mean: (Direct<1>, DirectScratch),
    whole: (Direct<2>, DirectScratch),
    mean_q: Array1<f64>,
    mean_psi: Array1<f64>,
    q: Array2<f64>,
    psi: Array2<f64>,
}

impl Mode {
    fn new(grid: &Grid, helmholtz: f64) -> Result<Self, ModelError> {
        let profile =
            Equation::new([grid.y().clone()])?.with_sides(0, Side::Neumann, Side::Neumann)?;
        // A uniform barotropic vorticity has no streamfunction within the walls' fixed circulation.
        let zonal_mean = Direct::plan(
            &profile.with_helmholtz(helmholtz)?,
            Options::default().with_mean_removed(true),
        )?;
        let whole = Direct::plan(
            &Equation::on_surface(grid)?.with_helmholtz(helmholtz)?,
            Options::default(),
        )?;
        let mean_scratch = zonal_mean.scratch();
        let whole_scratch = whole.scratch();
        let profile = Array1::zeros(grid.y().len());
        let layer = Array2::zeros(grid.shape());
        Ok(Self {
            zonal_mean: (zonal_mean, mean_scratch),
            whole: (whole, whole_scratch),
            mean_q: profile.clone(),
            mean_psi: profile,
            q: layer.clone(),
            psi: layer,
        })
    }

    fn invert(&mut self, weights: [f64; 2], q: &Array3<f64>) -> Result<(), ModelError> {
        let [upper, lower] = levels(q);
        Zip::from(&mut self.q)
            .and(upper)
            .and(lower)
            .for_each(|q, upper, lower| *q = weights[0] * upper + weights[1] * lower);
        Zip::from(&mut self.mean_q)
            .and(self.q.rows())
            .for_each(|mean, row| *mean = row.sum() / row.len() as f64);
        // No first guess is carried over: a restart must not depend on what came before it.
        self.mean_psi.fill(0.0);
        self.zonal_mean.0.solve_into(&self.mean_q, &mut self.mean_psi, &mut self.zonal_mean.1)?;
        self.psi.fill(0.0);
        for wall in [0, self.psi.nrows() - 1] {
            self.psi.row_mut(wall).fill(self.mean_psi[wall]);
        }
        self.whole.0.solve_into(&self.q, &mut self.psi, &mut self.whole.1)?;
        Ok(())
    }
}

impl Channel {
    pub fn new(grid: &Grid, coefficients: Coefficients) -> Result<Self, ModelError> {
        let zeros = Array3::zeros([2, grid.y().len(), grid.x().len()]);
        Ok(Self {
            grid: grid.clone(),
            coefficients,
            modes: [Mode::new(grid, 0.0)?, Mode::new(grid, coefficients.coupling.iter().sum())?],
            laplacian: Laplacian::new(grid)?,
            psi: zeros.clone(),
            spare: zeros,
        })
    }

    fn invert(&mut self, q: &Array3<f64>) -> Result<(), ModelError> {
        let mass_fractions = self.coefficients.mass_fractions();
        let [mean, difference] = &mut self.modes;
        mean.invert(mass_fractions, q)?;
        difference.invert([1.0, -1.0], q)?;
        for (mut psi, weight) in
            self.psi.outer_iter_mut().zip([mass_fractions[1], -mass_fractions[0]])
        {
            Zip::from(&mut psi)
                .and(&mean.psi)
                .and(&difference.psi)
                .for_each(|psi, mean, difference| *psi = mean + weight * difference);
        }
        Ok(())
    }
}

impl Discretization for Channel {
    fn tendency(
        &mut self,
        rates: Rates,
        q: &Array3<f64>,
        tendency: &mut Array3<f64>,
    ) -> Result<(), ModelError> {
        let Coefficients { coupling, winds, pv_gradients } = self.coefficients;
        self.invert(q)?;
        if rates.advection {
            self.spare.assign(q);
            add_meridional_gradients(self.grid.y(), pv_gradients, &mut self.spare);
            add_meridional_gradients(self.grid.y(), winds.map(|wind| -wind), &mut self.psi);
            let pv = self.grid.field(self.spare.view())?;
            let psi = self.grid.field(self.psi.view())?;
            arakawa_jacobian_into(&pv, &psi, tendency)?;
        } else {
            tendency.fill(0.0);
        }
        if rates.drag > 0.0 {
            Zip::from(tendency.index_axis_mut(Axis(0), 1))
                .and(levels(q)[1])
                .and(&self.modes[1].psi)
                .for_each(|tendency, q, thickness| {
                    *tendency -= rates.drag * (q - coupling[1] * thickness);
                });
        }
        if rates.hyperviscosity > 0.0 {
            let spare = [&mut self.spare, &mut self.psi];
            self.laplacian.add_hyperdiffusion(rates.hyperviscosity, q, spare, tendency)?;
        }
        Ok(())
    }

    fn streamfunction(&mut self, q: &Array3<f64>) -> Result<Array3<f64>, ModelError> {
        self.invert(q)?;
        Ok(self.psi.clone())
    }

    fn laplacian(&mut self, psi: &Array3<f64>) -> Result<Array3<f64>, ModelError> {
        self.laplacian.vorticity(psi)
    }

    fn wind(&mut self, psi: &Array3<f64>) -> Result<[Array3<f64>; 2], ModelError> {
        let gradient =
            FiniteDifference::second_order(&self.grid)?.gradient(&self.grid.field(psi.view())?)?;
        Ok([-gradient.y.into_values(), gradient.x.into_values()])
    }

    fn cross_advection(&mut self, psi: &Array3<f64>) -> Result<Array2<f64>, ModelError> {
        self.spare.assign(psi);
        add_meridional_gradients(
            self.grid.y(),
            self.coefficients.winds.map(|wind| -wind),
            &mut self.spare,
        );
        let [upper, lower] = levels(&self.spare);
        let mut advection =
            arakawa_jacobian(&self.grid.field(lower)?, &self.grid.field(upper)?)?.into_values();
        // Along a wall thickness is uniform, so only the zonal-mean heat flux into it counts.
        average_along_walls(advection.view_mut());
        Ok(advection)
    }

    fn resolved_part(&mut self, field: Array3<f64>) -> Array3<f64> {
        field
    }
}
