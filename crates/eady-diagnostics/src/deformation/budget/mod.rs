//! The deformation budget of a wind field, term by term.

mod equations;

use eady_grid::internal::{finite, require};
use eady_grid::{
    Calculus, Field, FieldView, GridError, Order, Real, Surface, VectorField, VerticalCoordinate,
    combine, vertical_derivative,
};
use ndarray::{Dimension, Zip};

use self::equations::{
    beta_term, coriolis_term, curvature_term, divergence_term, pressure_term, solenoidal_term,
    tilting_term,
};
use super::Deformation;
use crate::{DiagnosticError, advection};

/// One term of the tendency `∂(d₊, d×)/∂t`. In the formulas, `s` is the vertical coordinate and `ṡ` is the vertical
/// motion.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum DeformationTerm {
    /// The advection `−(v·∇ + ṡ ∂/∂s)(d₊, d×)`. The other terms add up to the change that follows a parcel.
    Advection,
    /// The divergence term DIV is `−D (d₊, d×)`. Convergence strengthens the deformation, and does not turn its axis.
    Divergence,
    /// The Coriolis term COR is `(f + 2u tan φ/a)(d×, −d₊)`. It turns the axis clockwise where `f > 0`, and does not
    /// change `d`.
    Coriolis,
    /// The beta term BETA is `β (u, v)`.
    Beta,
    /// The curvature term is `(u² − v², 2uv)/a²`. A plane does not have it.
    Curvature,
    /// The pressure term PRES is `−(p_xx − p_yy, 2p_xy)/ρ`.
    Pressure,
    /// The solenoidal term SOL is `(ρ_x p_x − ρ_y p_y, ρ_x p_y + ρ_y p_x)/ρ²`.
    Solenoidal,
    /// The tilting term TILT is `−(ṡ_x u_s − ṡ_y v_s, ṡ_x v_s + ṡ_y u_s)`.
    Tilting,
}

impl DeformationTerm {
    /// Returns the short name of the term: `adv`, `div`, `cor`, `beta`, `curv`, `pres`, `sol` or `tilt`.
    pub fn abbreviation(self) -> &'static str {
        match self {
            Self::Advection => "adv",
            Self::Divergence => "div",
            Self::Coriolis => "cor",
            Self::Beta => "beta",
            Self::Curvature => "curv",
            Self::Pressure => "pres",
            Self::Solenoidal => "sol",
            Self::Tilting => "tilt",
        }
    }
}

/// The form of the horizontal pressure gradient force.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub enum PressureForce<'a, T: Real, D: Dimension> {
    /// The force is `−∇Φ`, and the budget has no solenoidal term. `Φ`, in m² s⁻², is the geopotential on pressure
    /// levels, or `p′/ρ₀` in an anelastic model.
    Potential(FieldView<'a, T, D>),
    /// The force is `−∇p/ρ`, on height levels.
    Compressible {
        /// The pressure `p`, in Pa.
        pressure: FieldView<'a, T, D>,
        /// The density `ρ`, in kg m⁻³.
        density: FieldView<'a, T, D>,
    },
}

/// The tendency of deformation at a fixed point in frictionless flow, in s⁻², split into its [terms](DeformationTerm).
///
/// ```math
/// \frac{∂}{∂t} (d_+, d_×) = \text{advection} + \text{DIV} + \text{COR} + \text{BETA} + \text{curvature}
///     + \text{PRES} + \text{SOL} + \text{TILT}
/// ```
///
/// A budget holds only the terms that apply to its grid and its inputs. [`Deformation::change_by`] converts each term
/// into tendencies of the total deformation and of the angle of its axis. The advection and COR are missing on a pole,
/// where the axes have no direction. The source is Spensberger (2014), equations A.2 to A.18, with the corrections
/// given in `docs/theory/deformation.md`.
///
/// ```
/// # use eady_diagnostics::*; use eady_grid::*;
/// let grid = Grid::bounded([7, 5], [600e3, 320e3])?.with_f_plane(1e-4)?;
/// let (u, v) = (grid.sample(|x, _| 1e-5 * x), grid.sample(|_, y| -1e-5 * y));
/// // This pressure holds the strain steady: it turns the axis back as fast as the Coriolis force turns it on.
/// let potential = grid.sample(|x, y| -1e-9 * x * y - 0.5e-10 * (x * x + y * y));
/// let calculus = FiniteDifference::second_order(&grid)?;
/// let budget = DeformationBudget::primitive(&calculus, &u, &v, None, PressureForce::Potential(potential.view()))?;
/// let [_, turning] = budget.deformation().change_by(budget.term(DeformationTerm::Coriolis).unwrap())?;
/// assert!((turning[[2, 3]] + 0.5e-4).abs() < 1e-17 && budget.total().size()?[[2, 3]] < 1e-20);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[doc(alias = "deformation tendency")]
#[derive(Debug, Clone)]
pub struct DeformationBudget<T: Real, D: Dimension> {
    deformation: Deformation<T, D>,
    terms: Vec<(DeformationTerm, Deformation<T, D>)>,
}

impl<T: Real, D: Dimension> DeformationBudget<T, D> {
    /// Computes the budget of the primitive equations on pressure or height levels, for a wind in m s⁻¹.
    ///
    /// `vertical_motion` is `ω` in Pa s⁻¹ on pressure levels, and `w` in m s⁻¹ on height levels. Without it, the budget
    /// has no tilting term and no vertical advection.
    ///
    /// # Errors
    ///
    /// - [`DiagnosticError::Conflict`] if `calculus` is a spectral one and the grid is not a plane.
    /// - [`DiagnosticError::Grid`] if the fields do not lie on one grid, if they are on sigma levels, or if `calculus`
    ///   cannot differentiate them. It is also returned if a density is not positive, or if a vertical motion is given
    ///   on fewer than two levels.
    pub fn primitive(
        calculus: &impl Calculus,
        u: &impl Field<T, D>,
        v: &impl Field<T, D>,
        vertical_motion: Option<FieldView<'_, T, D>>,
        force: PressureForce<'_, T, D>,
    ) -> Result<Self, DiagnosticError> {
        let mut budget = Self::of_horizontal_flow(calculus, u.view(), v.view(), 0.0)?;
        let Deformation { stretching, shearing } = &budget.deformation;
        let divergence = calculus.divergence(u, v)?;
        let term = combine(
            [&divergence, stretching, shearing].map(Field::view),
            |_, [divergence, d_plus, d_cross]| divergence_term(divergence, [d_plus, d_cross]),
        )?;
        budget.terms.insert(1, (DeformationTerm::Divergence, term.into()));
        budget.add_pressure(calculus, force)?;
        if let Some(motion) = vertical_motion {
            budget.add_vertical_motion(calculus, [u.view(), v.view(), motion])?;
        }
        Ok(budget)
    }

    /// Computes the [`quasi_geostrophic`](Self::quasi_geostrophic) budget from the total wind and the geopotential `Φ`,
    /// in m² s⁻².
    ///
    /// # Errors
    ///
    /// - [`DiagnosticError::Conflict`] if `calculus` is a spectral one and the grid is not a plane.
    /// - [`DiagnosticError::Grid`] if `f0` is zero or not finite, if the fields do not lie on one grid, if they are on
    ///   sigma levels, or if `calculus` cannot differentiate them.
    pub fn quasi_geostrophic_of_potential(
        calculus: &impl Calculus,
        u: &impl Field<T, D>,
        v: &impl Field<T, D>,
        potential: &impl Field<T, D>,
        f0: f64,
    ) -> Result<Self, DiagnosticError> {
        let gradient = calculus.gradient(potential)?;
        let f = T::of(require(f0 != 0.0, "f0", "other than 0", f0)?);
        let fields = [gradient.x.view(), gradient.y.view(), u.view(), v.view()];
        let [u_g, v_g, u_a, v_a] = combine(fields, |_, [phi_x, phi_y, u, v]| {
            let u_g = -phi_y / f;
            let v_g = phi_x / f;
            [u_g, v_g, u - u_g, v - v_g]
        })?;
        Self::quasi_geostrophic(calculus, &[u_g, v_g].into(), &[u_a, v_a].into(), f0)
    }

    /// Computes the quasi-geostrophic budget of the deformation of the geostrophic wind `k×∇Φ/f₀`, with `f0` in s⁻¹.
    ///
    /// The ageostrophic wind is all the rest of the wind. The budget has no DIV, SOL or TILT, and COR has `f − f₀` in
    /// place of `f`. PRES is `f₀ (d×ₐ, −d₊ₐ)`, which comes from the part of the Coriolis force that the pressure
    /// gradient does not balance. So deformation is not conserved, even on an f-plane.
    ///
    /// # Errors
    ///
    /// - [`DiagnosticError::Conflict`] if `calculus` is a spectral one and the grid is not a plane.
    /// - [`DiagnosticError::Grid`] if `f0` is not finite, if the fields do not lie on one grid, if they are on sigma
    ///   levels, or if `calculus` cannot differentiate them.
    #[doc(alias = "QG")]
    pub fn quasi_geostrophic(
        calculus: &impl Calculus,
        geostrophic: &VectorField<T, D>,
        ageostrophic: &VectorField<T, D>,
        f0: f64,
    ) -> Result<Self, DiagnosticError> {
        let mut budget = Self::of_horizontal_flow(
            calculus,
            geostrophic.x.view(),
            geostrophic.y.view(),
            finite("f0", f0)?,
        )?;
        let Deformation { stretching, shearing } =
            Deformation::of(calculus, &ageostrophic.x, &ageostrophic.y)?;
        let f0 = T::of(f0);
        // The pressure gradient and f₀ k×v cancel, except for the Coriolis force on the ageostrophic wind.
        // The geostrophic wind is passed so that the grids are checked against each other.
        let term = combine(
            [&stretching, &shearing, &geostrophic.x].map(Field::view),
            |_, [d_plus, d_cross, _]| coriolis_term(f0, [d_plus, d_cross]),
        )?;
        budget.terms.push((DeformationTerm::Pressure, term.into()));
        Ok(budget)
    }

    /// Returns the deformation whose tendency this budget gives.
    pub fn deformation(&self) -> &Deformation<T, D> {
        &self.deformation
    }

    /// Returns the terms that the budget holds.
    pub fn terms(&self) -> impl Iterator<Item = (DeformationTerm, &Deformation<T, D>)> {
        self.terms.iter().map(|(term, tendency)| (*term, tendency))
    }

    /// Returns one term, or `None` if it does not apply.
    pub fn term(&self, wanted: DeformationTerm) -> Option<&Deformation<T, D>> {
        self.terms().find_map(|(term, tendency)| (term == wanted).then_some(tendency))
    }

    /// Returns the sum of the terms, `∂(d₊, d×)/∂t`.
    pub fn total(&self) -> Deformation<T, D> {
        let mut total = self.terms[0].1.clone();
        for (_, term) in &self.terms[1..] {
            for (sum, part) in
                [(&mut total.stretching, &term.stretching), (&mut total.shearing, &term.shearing)]
            {
                Zip::from(sum.values_mut()).and(part.values()).for_each(|sum, &part| *sum += part);
            }
        }
        total
    }

    /// Starts a budget with the horizontal advection, COR, BETA and the curvature term. COR takes `f − f0` for `f`.
    fn of_horizontal_flow(
        calculus: &impl Calculus,
        u: FieldView<'_, T, D>,
        v: FieldView<'_, T, D>,
        f0: f64,
    ) -> Result<Self, DiagnosticError> {
        let grid = u.grid();
        let is_plane = grid.surface() == Surface::Plane;
        if !(is_plane || calculus.is_local()) {
            return Err(DiagnosticError::Conflict(
                "the deformation budget needs finite differences on the sphere: its components are not smooth at the poles",
            ));
        }
        if let Some(levels) =
            grid.levels().filter(|levels| levels.coordinate() == VerticalCoordinate::Sigma)
        {
            return Err(GridError::Unsupported {
                operation: "the deformation budget",
                needed: "pressure or height levels",
                found: format!("{} levels", levels.coordinate()),
            }
            .into());
        }
        let deformation = Deformation::of(calculus, &u, &v)?;
        let horizontal_advection = [
            advection(calculus, &u, &v, &deformation.stretching)?,
            advection(calculus, &u, &v, &deformation.shearing)?,
        ];

        // The axes rotate along a parcel's path, which adds 2u tan φ/a to f on the sphere.
        let [rotation_along_x, rotation_along_y] = grid.axis_turning();
        let mut added_to_f = u.map(|_| T::zero());
        Zip::from(added_to_f.values_mut())
            .and(u.values())
            .and(v.values())
            .and_broadcast(&rotation_along_x)
            .and_broadcast(&rotation_along_y)
            .for_each(|added_to_f, &u, &v, &along_x, &along_y| {
                *added_to_f = T::of(2.0 * along_x) * u + T::of(2.0 * along_y) * v - T::of(f0)
            });
        let fields = [
            added_to_f.view(),
            deformation.stretching.view(),
            deformation.shearing.view(),
            u.view(),
            v.view(),
        ];
        let curvature = T::of(grid.planet().radius().powi(-2));
        let [cor_plus, cor_cross, beta_plus, beta_cross, curv_plus, curv_cross] =
            combine(fields, |at, [added_to_f, d_plus, d_cross, u, v]| {
                let cor = coriolis_term(at.coriolis + added_to_f, [d_plus, d_cross]);
                let beta = beta_term([at.beta_x, at.beta], [u, v]);
                let curv = curvature_term(curvature, [u, v]);
                [cor[0], cor[1], beta[0], beta[1], curv[0], curv[1]]
            })?;
        let mut terms = vec![
            (DeformationTerm::Advection, horizontal_advection.into()),
            (DeformationTerm::Coriolis, [cor_plus, cor_cross].into()),
            (DeformationTerm::Beta, [beta_plus, beta_cross].into()),
        ];
        if !is_plane {
            terms.push((DeformationTerm::Curvature, [curv_plus, curv_cross].into()));
        }
        Ok(Self { deformation, terms })
    }

    /// Adds PRES, and SOL if the density varies.
    fn add_pressure(
        &mut self,
        calculus: &impl Calculus,
        force: PressureForce<'_, T, D>,
    ) -> Result<(), DiagnosticError> {
        let (PressureForce::Potential(pressure) | PressureForce::Compressible { pressure, .. }) =
            &force;
        let grad_p = calculus.gradient(pressure)?;
        // The deformation of the vector ∇p is (p_xx − p_yy, 2 p_xy), with the metric terms.
        let hessian = Deformation::of(calculus, &grad_p.x, &grad_p.y)?;
        // This field is passed with the others only so that their grids are checked against that of the wind.
        let on_wind_grid = &self.deformation.stretching;
        let PressureForce::Compressible { density, .. } = &force else {
            let pres = combine(
                [&hessian.stretching, &hessian.shearing, on_wind_grid].map(Field::view),
                |_, [plus, cross, _]| pressure_term([plus, cross], T::one()),
            )?;
            self.terms.push((DeformationTerm::Pressure, pres.into()));
            return Ok(());
        };
        if let Some(value) = density.values().iter().find(|value| **value <= T::zero()) {
            eady_grid::internal::positive("the density", value.widen())?;
        }
        let grad_rho = calculus.gradient(density)?;
        let fields = [
            hessian.stretching.view(),
            hessian.shearing.view(),
            grad_p.x.view(),
            grad_p.y.view(),
            grad_rho.x.view(),
            grad_rho.y.view(),
            density.view(),
            on_wind_grid.view(),
        ];
        let [pres_plus, pres_cross, sol_plus, sol_cross] =
            combine(fields, |_, [plus, cross, p_x, p_y, rho_x, rho_y, rho, _]| {
                let pres = pressure_term([plus, cross], rho);
                let sol = solenoidal_term([p_x, p_y], [rho_x, rho_y], rho);
                [pres[0], pres[1], sol[0], sol[1]]
            })?;
        self.terms.extend([
            (DeformationTerm::Pressure, [pres_plus, pres_cross].into()),
            (DeformationTerm::Solenoidal, [sol_plus, sol_cross].into()),
        ]);
        Ok(())
    }

    /// Adds TILT and the vertical advection. On pressure levels `w` and `z` stand for `ω` and `p`.
    fn add_vertical_motion(
        &mut self,
        calculus: &impl Calculus,
        [u, v, w]: [FieldView<'_, T, D>; 3],
    ) -> Result<(), DiagnosticError> {
        let d_dz = |field: FieldView<'_, T, D>| vertical_derivative(&field, Order::Second);
        let grad_w = calculus.gradient(&w)?;
        let u_z = d_dz(u)?;
        let v_z = d_dz(v)?;
        let tilt = combine(
            [&grad_w.x, &grad_w.y, &u_z, &v_z].map(Field::view),
            |_, [w_x, w_y, u_z, v_z]| tilting_term([w_x, w_y], [u_z, v_z]),
        )?;
        let d_plus_z = d_dz(self.deformation.stretching.view())?;
        let d_cross_z = d_dz(self.deformation.shearing.view())?;
        let (_, advection) = &mut self.terms[0];
        let fields = [
            advection.stretching.view(),
            advection.shearing.view(),
            d_plus_z.view(),
            d_cross_z.view(),
            w.view(),
        ];
        *advection = combine(fields, |_, [plus, cross, d_plus_z, d_cross_z, w]| {
            [plus - w * d_plus_z, cross - w * d_cross_z]
        })?
        .into();
        self.terms.push((DeformationTerm::Tilting, tilt.into()));
        Ok(())
    }
}
