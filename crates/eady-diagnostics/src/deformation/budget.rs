//! What changes deformation, term by term.

use eady_grid::internal::{finite, require};
use eady_grid::{
    Calculus, Field, FieldView, GridError, Order, Real, Surface, VectorField, VerticalCoordinate,
    combine, vertical_derivative,
};
use ndarray::{Dimension, Zip};

use super::Deformation;
use crate::{DiagnosticError, advection};

/// One term of `∂(d₊, d×)/∂t`. `s` is the vertical coordinate and `ṡ` the motion along it.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum DeformationTerm {
    /// `−(v·∇ + ṡ ∂/∂s)(d₊, d×)`. The others add up to the change that follows a parcel.
    Advection,
    /// DIV: `−D (d₊, d×)`. Convergence strengthens deformation, and does not turn it.
    Divergence,
    /// COR: `(f + 2u tan φ/a)(d×, −d₊)`. It turns the axis clockwise where `f > 0`, and does not change the size.
    Coriolis,
    /// BETA: `β (u, v)`.
    Beta,
    /// `(u² − v², 2uv)/a²`, from the curvature of the sphere.
    Curvature,
    /// PRES: `−(p_xx − p_yy, 2p_xy)/ρ`.
    Pressure,
    /// SOL: `(ρ_x p_x − ρ_y p_y, ρ_x p_y + ρ_y p_x)/ρ²`.
    Solenoidal,
    /// TILT: `−(ṡ_x u_s − ṡ_y v_s, ṡ_x v_s + ṡ_y u_s)`.
    Tilting,
}

impl DeformationTerm {
    /// `adv`, `div`, `cor`, `beta`, `curv`, `pres`, `sol` or `tilt`.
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

/// The horizontal pressure force.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub enum PressureForce<'a, T: Real, D: Dimension> {
    /// `−∇Φ`, with `Φ` in m² s⁻²: the geopotential on pressure levels, or `p′/ρ₀` in an anelastic model. It has no SOL.
    Potential(FieldView<'a, T, D>),
    /// `−∇p/ρ` on height levels.
    Compressible {
        /// In Pa.
        pressure: FieldView<'a, T, D>,
        /// In kg m⁻³.
        density: FieldView<'a, T, D>,
    },
}

/// The tendency of deformation at a fixed point in frictionless flow, in s⁻², as the [terms](DeformationTerm) that apply.
///
/// [`Deformation::change_by`] makes each into a tendency of size and angle. Advection and COR are missing on a pole, where
/// the axes have no direction. Spensberger (2014), A.2 to A.18, as `docs/theory/deformation.md` corrects them.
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
#[derive(Debug, Clone)]
pub struct DeformationBudget<T: Real, D: Dimension> {
    deformation: Deformation<T, D>,
    terms: Vec<(DeformationTerm, Deformation<T, D>)>,
}

impl<T: Real, D: Dimension> DeformationBudget<T, D> {
    /// In the primitive equations, on pressure or height levels, for a wind in m s⁻¹. `vertical_motion` is `ω` in Pa s⁻¹ or
    /// `w` in m s⁻¹, to suit the levels; without it there is no TILT and no vertical advection.
    pub fn primitive(
        calculus: &impl Calculus,
        u: &impl Field<T, D>,
        v: &impl Field<T, D>,
        vertical_motion: Option<FieldView<'_, T, D>>,
        force: PressureForce<'_, T, D>,
    ) -> Result<Self, DiagnosticError> {
        let mut budget = Self::of_horizontal_flow(calculus, u.view(), v.view(), 0.0)?;
        let Deformation { stretching, shearing } = &budget.deformation;
        let spreading = [calculus.divergence(u, v)?];
        let squeezing =
            combine([&spreading[0], stretching, shearing].map(Field::view), |_, [div, a, b]| {
                [-div * a, -div * b]
            })?;
        budget.terms.insert(1, (DeformationTerm::Divergence, squeezing.into()));
        budget.add_pressure(calculus, force)?;
        if let Some(motion) = vertical_motion {
            budget.add_vertical_motion(calculus, [u.view(), v.view(), motion])?;
        }
        Ok(budget)
    }

    /// [`quasi_geostrophic`](Self::quasi_geostrophic), from the whole wind and `Φ` in m² s⁻².
    pub fn quasi_geostrophic_of_potential(
        calculus: &impl Calculus,
        u: &impl Field<T, D>,
        v: &impl Field<T, D>,
        potential: &impl Field<T, D>,
        f0: f64,
    ) -> Result<Self, DiagnosticError> {
        let (slope, f) =
            (calculus.gradient(potential)?, T::of(require(f0 != 0.0, "f0", "other than 0", f0)?));
        let fields = [slope.x.view(), slope.y.view(), u.view(), v.view()];
        let [u_g, v_g, u_a, v_a] =
            combine(fields, |_, [x, y, u, v]| [-y / f, x / f, u + y / f, v - x / f])?;
        Self::quasi_geostrophic(calculus, &[u_g, v_g].into(), &[u_a, v_a].into(), f0)
    }

    /// In quasi-geostrophic theory, of the geostrophic wind `k×∇Φ/f0`, with `f0` in s⁻¹. The ageostrophic wind is all the rest
    /// of the wind.
    ///
    /// There is no DIV, SOL or TILT. COR keeps `f − f₀`, and PRES is what the pressure leaves of the force `−f₀ k×v`:
    /// `f₀ (d×ₐ, −d₊ₐ)`. So deformation is not conserved, even on an f-plane.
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
        let (rest, f0) = (Deformation::of(calculus, &ageostrophic.x, &ageostrophic.y)?, T::of(f0));
        let fields = [&rest.stretching, &rest.shearing, &geostrophic.x].map(Field::view);
        budget.terms.push((
            DeformationTerm::Pressure,
            combine(fields, |_, [a, b, _]| [f0 * b, -f0 * a])?.into(),
        ));
        Ok(budget)
    }

    /// The deformation whose budget it is.
    pub fn deformation(&self) -> &Deformation<T, D> {
        &self.deformation
    }

    /// The terms that apply.
    pub fn terms(&self) -> impl Iterator<Item = (DeformationTerm, &Deformation<T, D>)> {
        self.terms.iter().map(|(term, tendency)| (*term, tendency))
    }

    /// One term, if it applies.
    pub fn term(&self, wanted: DeformationTerm) -> Option<&Deformation<T, D>> {
        self.terms().find_map(|(term, tendency)| (term == wanted).then_some(tendency))
    }

    /// Their sum, `∂(d₊, d×)/∂t`.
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

    /// Advection first, then the terms of the planet, in which `f` counts from `balanced`.
    fn of_horizontal_flow(
        calculus: &impl Calculus,
        u: FieldView<'_, T, D>,
        v: FieldView<'_, T, D>,
        balanced: f64,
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
            let (needed, found) =
                ("pressure or height levels", format!("{} levels", levels.coordinate()));
            return Err(GridError::Unsupported {
                operation: "the deformation budget",
                needed,
                found,
            }
            .into());
        }
        let deformation = Deformation::of(calculus, &u, &v)?;
        let carried = [
            advection(calculus, &u, &v, &deformation.stretching)?,
            advection(calculus, &u, &v, &deformation.shearing)?,
        ];

        let ([along_x, along_y], mut turning) = (grid.axis_turning(), u.map(|_| T::zero()));
        Zip::from(turning.values_mut())
            .and(u.values())
            .and(v.values())
            .and_broadcast(&along_x)
            .and_broadcast(&along_y)
            .for_each(|turning, &u, &v, &x, &y| {
                *turning = T::of(2.0 * x) * u + T::of(2.0 * y) * v - T::of(balanced)
            });
        let fields = [
            turning.view(),
            deformation.stretching.view(),
            deformation.shearing.view(),
            u.view(),
            v.view(),
        ];
        let curvature = T::of(grid.planet().radius().powi(-2));
        let [cor_a, cor_b, beta_a, beta_b, curved_a, curved_b] =
            combine(fields, |at, [turning, a, b, u, v]| {
                let rate = at.coriolis + turning;
                [
                    rate * b,
                    -rate * a,
                    at.beta * u + at.beta_x * v,
                    at.beta * v - at.beta_x * u,
                    curvature * (u * u - v * v),
                    curvature * (u + u) * v,
                ]
            })?;
        let mut terms = vec![
            (DeformationTerm::Advection, carried.into()),
            (DeformationTerm::Coriolis, [cor_a, cor_b].into()),
            (DeformationTerm::Beta, [beta_a, beta_b].into()),
        ];
        terms
            .extend((!is_plane).then(|| (DeformationTerm::Curvature, [curved_a, curved_b].into())));
        Ok(Self { deformation, terms })
    }

    fn add_pressure(
        &mut self,
        calculus: &impl Calculus,
        force: PressureForce<'_, T, D>,
    ) -> Result<(), DiagnosticError> {
        let (PressureForce::Potential(pressure) | PressureForce::Compressible { pressure, .. }) =
            &force;
        let slope = calculus.gradient(pressure)?;
        let bend = Deformation::of(calculus, &slope.x, &slope.y)?;
        let PressureForce::Compressible { density, .. } = &force else {
            let fields =
                [&bend.stretching, &bend.shearing, &self.deformation.stretching].map(Field::view);
            self.terms.push((
                DeformationTerm::Pressure,
                combine(fields, |_, [a, b, _]| [-a, -b])?.into(),
            ));
            return Ok(());
        };
        if let Some(value) = density.values().iter().find(|value| **value <= T::zero()) {
            eady_grid::internal::positive("the density", value.widen())?;
        }
        let rise = calculus.gradient(density)?;
        let fields = [
            bend.stretching.view(),
            bend.shearing.view(),
            slope.x.view(),
            slope.y.view(),
            rise.x.view(),
            rise.y.view(),
            density.view(),
            self.deformation.stretching.view(),
        ];
        let [pres_a, pres_b, sol_a, sol_b] =
            combine(fields, |_, [a, b, p_x, p_y, rho_x, rho_y, rho, _]| {
                [
                    -a / rho,
                    -b / rho,
                    (rho_x * p_x - rho_y * p_y) / (rho * rho),
                    (rho_x * p_y + rho_y * p_x) / (rho * rho),
                ]
            })?;
        self.terms.extend([
            (DeformationTerm::Pressure, [pres_a, pres_b].into()),
            (DeformationTerm::Solenoidal, [sol_a, sol_b].into()),
        ]);
        Ok(())
    }

    fn add_vertical_motion(
        &mut self,
        calculus: &impl Calculus,
        [u, v, w]: [FieldView<'_, T, D>; 3],
    ) -> Result<(), DiagnosticError> {
        let along = |field: FieldView<'_, T, D>| vertical_derivative(&field, Order::Second);
        let (slope, u_s, v_s) = (calculus.gradient(&w)?, along(u)?, along(v)?);
        let tilting = combine(
            [&slope.x, &slope.y, &u_s, &v_s].map(Field::view),
            |_, [w_x, w_y, u_s, v_s]| [w_y * v_s - w_x * u_s, -w_x * v_s - w_y * u_s],
        )?;
        let (a_s, b_s) =
            (along(self.deformation.stretching.view())?, along(self.deformation.shearing.view())?);
        let carried = &self.terms[0].1;
        let fields =
            [carried.stretching.view(), carried.shearing.view(), a_s.view(), b_s.view(), w.view()];
        self.terms[0].1 =
            combine(fields, |_, [a, b, a_s, b_s, w]| [a - w * a_s, b - w * b_s])?.into();
        self.terms.push((DeformationTerm::Tilting, tilting.into()));
        Ok(())
    }
}
