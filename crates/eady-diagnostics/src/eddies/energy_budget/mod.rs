//! Gathering the budget of eddy kinetic energy from a record.

mod equations;

use eady_grid::internal::non_negative;
use eady_grid::{Calculus, Field, Grid, GridError, VerticalCoordinate, combine};
use eady_stats::{Accumulator, Resumable, StatsError};
use ndarray::{Ix3, Zip};

use self::equations::{
    DIVERGENCE, ENERGY, ENERGY_TIMES_DIVERGENCE, PRESSURE_GRADIENT_X, PRESSURE_GRADIENT_Y,
};
use super::Quantity::{self, Height, Temperature, U, V, VerticalMotion};
use super::transport::divergence_3d;
use super::{EddyStatistics, Snapshot, Volume, eddy_kinetic_energy};
use crate::height_levels::is_on_heights;
use crate::thermodynamics::check_kelvin;
use crate::{DiagnosticError, VectorResult};

/// Gathers the time-mean budget of the eddy kinetic energy `K = (u′² + v′²)/2` in one pass over a record.
///
/// Each [`Snapshot`] needs the wind, the vertical motion and the geopotential height, on two or more levels. On sigma
/// levels it also needs the temperature and the surface pressure. On height levels it needs
/// [`Quantity::KinematicPressure`] in place of the height. [`EnergyTerms`] gives the formulas. The source is Frisius et
/// al. (1998), equation 11.
///
/// ```
/// # use eady_diagnostics::*; use eady_grid::*;
/// # let grid = Grid::bounded([8, 5], [4e6, 3e6])?.with_levels(Levels::pressure(&[8e4, 6e4, 4e4])?);
/// # let calculus = FiniteDifference::second_order(&grid)?;
/// let mut budget = EnergyBudget::new(&calculus).with_drag(&[1e-5, 0.0, 0.0])?;
/// for sign in [1.0, -1.0] {
///     // u′v′ = 24 m²/s² carries momentum up a shear of 1e-5 /s, and so feeds the mean flow.
///     let u = grid.sample_levels(|_, y, _| 1e-5 * y + 4.0 * sign)?;
///     let (v, zero) = (grid.sample_levels(|_, _, _| 6.0 * sign)?, grid.sample_levels(|_, _, _| 0.0)?);
///     budget.push(Snapshot::of_wind(&u, &v).with(Quantity::VerticalMotion, &zero).with(Quantity::Height, &zero))?;
/// }
/// let terms = budget.finish()?;
/// assert!((terms.shear_production[[1, 2, 3]] + 24e-5).abs() < 1e-17);
/// assert!((terms.dissipation[[0, 2, 3]] + 52e-5).abs() < 1e-17);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[doc(alias = "EKE budget", alias = "eddy kinetic energy budget", alias = "energetics")]
#[derive(Debug, Clone)]
pub struct EnergyBudget<'a, C> {
    calculus: &'a C,
    drag: Option<Vec<f64>>,
    statistics: EddyStatistics,
}

/// The terms of an [`EnergyBudget`], in m² s⁻³ (W kg⁻¹). They are positive where they raise `K`, and they sum to zero.
///
/// ```math
/// \begin{aligned}
/// A &= −\overline{\mathbf{v}} \cdot ∇\overline{K} − \overline{ω} \frac{∂\overline{K}}{∂p} \\
/// B &= −\overline{\mathbf{v}' \cdot ∇K} − \overline{ω' \frac{∂K}{∂p}} \\
/// C &= −\overline{u'\mathbf{v}'} \cdot ∇\overline{u} − \overline{v'\mathbf{v}'} \cdot ∇\overline{v}
///     − \overline{ω'\mathbf{v}'} \cdot \frac{∂\overline{\mathbf{v}}}{∂p}
///     − \left( \overline{u} \, \overline{u'v'} − \overline{v} \, \overline{u'u'} \right) \frac{\tan φ}{a} \\
/// D &= −\overline{\mathbf{v}' \cdot (∇Φ + R T ∇\ln p_s)'} \\
/// E &= −2 r \overline{K} \\
/// F &= −(A + B + C + D + E)
/// \end{aligned}
/// ```
///
/// On sigma levels `ω` and `p` stand for `σ̇` and `σ`, and on height levels for `w` and `z`. Only sigma levels have the
/// term in `p_s`. On height levels the kinematic pressure takes the place of the geopotential `Φ`.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct EnergyTerms {
    /// The mean eddy kinetic energy `K̄` itself, in m² s⁻². It is not a term of the budget.
    pub energy: Volume,
    /// Term A is the advection of `K` by the mean flow.
    pub mean_advection: Volume,
    /// Term B is the advection of `K` by the eddies.
    pub eddy_advection: Volume,
    /// Term C is the conversion from the kinetic energy of the mean flow.
    #[doc(alias = "barotropic conversion")]
    pub shear_production: Volume,
    /// Term D is the work of the pressure gradient force.
    pub pressure_work: Volume,
    /// Term E is the dissipation by the [drag](EnergyBudget::with_drag) `r`. It is zero if no drag was given.
    pub dissipation: Volume,
    /// Term F is the residual. It holds all other friction and diffusion, the numerical errors, and minus the rate of
    /// change of `K` over the record.
    pub residual: Volume,
}

impl<'a, C: Calculus> EnergyBudget<'a, C> {
    /// Creates a budget with no known friction.
    pub fn new(calculus: &'a C) -> Self {
        Self { calculus, drag: None, statistics: EddyStatistics::new() }
    }

    /// Sets a Rayleigh friction `−r v`, with one rate `r` in s⁻¹ for each level.
    ///
    /// # Errors
    ///
    /// Returns [`DiagnosticError::Grid`] if a rate is negative or not finite. The number of rates is checked later,
    /// against the levels of the record.
    #[doc(alias = "Rayleigh friction")]
    pub fn with_drag(self, rates: &[f64]) -> Result<Self, DiagnosticError> {
        rates.iter().try_for_each(|&rate| non_negative("the drag", rate).map(drop))?;
        Ok(Self { drag: Some(rates.to_vec()), ..self })
    }

    /// `∇Φ` on pressure levels, `∇Φ + R T ∇ln p_s` on sigma levels, and `∇φ` on height levels.
    fn pressure_gradient(&self, snapshot: &Snapshot<'_>) -> VectorResult<f64, Ix3> {
        if is_on_heights(snapshot.get(U)?.grid()) {
            return Ok(self.calculus.gradient(snapshot.get(Quantity::KinematicPressure)?)?);
        }
        let height = snapshot.get(Height)?;
        let planet = *height.grid().planet();
        let mut gradient = self.calculus.gradient(&height.map(|z| planet.gravity() * z))?;
        if height
            .grid()
            .levels()
            .is_none_or(|levels| levels.coordinate() != VerticalCoordinate::Sigma)
        {
            height
                .grid()
                .pressure_levels("the energy budget, unless it is on sigma or height levels,")?;
            return Ok(gradient);
        }
        let surface = snapshot.get(Quantity::SurfacePressure)?;
        if surface.values().shape()[0] != 1 {
            return Err(DiagnosticError::Inconsistent("the surface pressure has several layers"));
        }
        let grad_ln_ps = self.calculus.gradient(&surface.map(f64::ln))?;
        // The height is passed so that the grid of the temperature is checked against it.
        let [rt] = combine([snapshot.get(Temperature)?.view(), height.view()], |_, [t, _]| {
            [planet.gas_constant() * t]
        })?;
        check_kelvin(snapshot.get(Temperature)?)?;
        for (component, grad_ln_ps) in
            [(&mut gradient.x, grad_ln_ps.x), (&mut gradient.y, grad_ln_ps.y)]
        {
            Zip::from(component.values_mut())
                .and(rt.values())
                .and_broadcast(grad_ln_ps.values())
                .for_each(|component, rt, grad_ln_ps| *component += rt * grad_ln_ps);
        }
        Ok(gradient)
    }

    /// The rate of Rayleigh friction on each level of a grid.
    fn drag_on(&self, grid: &Grid) -> Result<Vec<f64>, GridError> {
        let levels = grid.levels().map_or(1, |levels| levels.len());
        match &self.drag {
            None => Ok(vec![0.0; levels]),
            Some(rates) if rates.len() == levels => Ok(rates.clone()),
            Some(rates) => {
                Err(GridError::Shape { expected: vec![levels], found: vec![rates.len()] })
            }
        }
    }
}

impl<C: Calculus> Accumulator for EnergyBudget<'_, C> {
    type Sample<'a> = Snapshot<'a>;
    type Output = EnergyTerms;
    type Error = DiagnosticError;

    /// Adds one time.
    ///
    /// # Errors
    ///
    /// - [`DiagnosticError::Absent`] if the snapshot lacks a quantity that its levels need.
    /// - [`DiagnosticError::Grid`] if the fields do not lie on one grid with two or more pressure, sigma or height
    ///   levels, if `calculus` cannot differentiate them, or if the drag does not have one rate for each level.
    /// - [`DiagnosticError::Inconsistent`] if the surface pressure has more than one layer.
    /// - [`DiagnosticError::NotKelvin`] if a temperature on sigma levels is not above zero.
    fn push(&mut self, snapshot: Snapshot<'_>) -> Result<(), DiagnosticError> {
        let u = snapshot.get(U)?;
        let v = snapshot.get(V)?;
        let omega = snapshot.get(VerticalMotion)?;
        let pressure_gradient = self.pressure_gradient(&snapshot)?;
        self.drag_on(u.grid())?;
        u.grid().check_same(omega.grid())?;
        let divergence = divergence_3d(self.calculus, &[u.view(), v.view(), omega.view()])?;
        let [energy, energy_times_divergence] =
            combine([u.view(), v.view(), divergence.view()], |_, [u, v, divergence]| {
                let energy = 0.5 * (u * u + v * v);
                [energy, energy * divergence]
            })?;
        let derived = Snapshot::of_wind(u, v)
            .with(VerticalMotion, omega)
            .with(PRESSURE_GRADIENT_X, &pressure_gradient.x)
            .with(PRESSURE_GRADIENT_Y, &pressure_gradient.y)
            .with(DIVERGENCE, &divergence)
            .with(ENERGY, &energy)
            .with(ENERGY_TIMES_DIVERGENCE, &energy_times_divergence);
        self.statistics.push(derived)
    }

    fn merge(&mut self, other: Self) -> Result<(), DiagnosticError> {
        if self.drag != other.drag {
            return Err(DiagnosticError::Inconsistent("its parts have different drags"));
        }
        self.statistics.merge(other.statistics)
    }

    /// Returns the terms of the budget.
    ///
    /// # Errors
    ///
    /// - [`DiagnosticError::Stats`] if fewer than two times were pushed.
    /// - [`DiagnosticError::NeverComplete`] if no point has a value of some quantity at every time.
    /// - [`DiagnosticError::Grid`] if the drag does not have one rate for each level.
    fn finish(mut self) -> Result<EnergyTerms, DiagnosticError> {
        let climate = std::mem::take(&mut self.statistics).finish()?;
        let energy = eddy_kinetic_energy(&climate)?;
        let mean_advection = equations::mean_advection(self.calculus, &climate, &energy)?;
        let eddy_advection = equations::eddy_advection(self.calculus, &climate)?;
        let shear_production = equations::shear_production(self.calculus, &climate)?;
        let pressure_work = equations::pressure_work(&climate)?;
        let dissipation = equations::dissipation(&energy, &self.drag_on(climate.grid())?)?;
        let residual = -(&mean_advection
            + &eddy_advection
            + &shear_production
            + &pressure_work
            + &dissipation);
        Ok(EnergyTerms {
            energy,
            mean_advection,
            eddy_advection,
            shear_production,
            pressure_work,
            dissipation,
            residual,
        })
    }
}

impl<C> EnergyBudget<'_, C> {
    /// Moves the sums to a budget that borrows another calculus. A type that owns its calculus cannot also hold a
    /// borrow of it, so it stores the budget with `&()` between samples.
    #[doc(hidden)]
    pub fn with_calculus<D>(self, calculus: &D) -> EnergyBudget<'_, D> {
        EnergyBudget { calculus, drag: self.drag, statistics: self.statistics }
    }
}

impl<C> Resumable for EnergyBudget<'_, C> {
    fn save(&self, numbers: &mut Vec<f64>) {
        self.statistics.save(numbers);
    }

    fn restore(&mut self, numbers: &mut &[f64]) -> Result<(), StatsError> {
        self.statistics.restore(numbers)
    }
}
