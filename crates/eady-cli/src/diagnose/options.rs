//! The options that change how a diagnostic is computed.

use anyhow::{Result, ensure};
use clap::ValueEnum;
use eady_diagnostics::{Boundary, Closure, OmegaEquation};
use eady_grid::Order;

use super::catalogue::{Diagnostic, Scope};
use crate::selection::parse_pair;

#[derive(clap::Args)]
#[command(next_help_heading = "Method")]
pub struct Options {
    /// Horizontal differences
    #[arg(long, default_value = "centred")]
    method: Method,
    /// The layer of thickness and thermal-wind [default: 1000:500], and the levels that other diagnostics of whole columns use [default: all]
    #[arg(long, value_name = "HPA:HPA", value_parser = parse_pair)]
    layer: Option<[f64; 2]>,
    /// advection: the variable that is carried [default: the temperature]
    #[arg(long, value_name = "V")]
    pub var: Option<String>,
    /// qg-omega: also write the part that each term forces
    #[arg(long)]
    pub parts: bool,
    /// qg-omega: add the forcing by the variable with the role of heating
    #[arg(long)]
    pub heating: bool,
    /// qg-omega: leave out the beta term
    #[arg(long)]
    no_beta: bool,
    /// qg-omega: the condition on the side walls [default: zero]
    #[arg(long)]
    sides: Option<Condition>,
    /// qg-omega: the condition on the highest level [default: zero]
    #[arg(long)]
    top: Option<Condition>,
    /// qg-omega: the condition on the lowest level [default: zero]
    #[arg(long)]
    bottom: Option<Condition>,
    /// qg-omega: take the boundary values from the variable with the role of omega, in place of zero
    #[arg(long)]
    pub boundary_values: bool,
    /// qg-omega: the relative residual that the solver must reach [default: 1e-10, or that of rounding]
    #[arg(long)]
    tolerance: Option<f64>,
    /// qg-pv: the reference Coriolis parameter in 1/s [default: its mean over the region]
    #[arg(long, allow_hyphen_values = true)]
    pub f0: Option<f64>,
    /// kinematic-omega: correct the divergence so that omega vanishes on the lowest level too
    #[arg(long)]
    close_column: bool,
}

#[derive(Clone, Copy, ValueEnum)]
enum Method {
    #[value(alias = "centered")]
    Centred,
    FourthOrder,
}

#[derive(Clone, Copy, PartialEq, ValueEnum)]
enum Condition {
    Zero,
    ZeroGradient,
}

impl Options {
    /// Refuses an option that none of the diagnostics would heed.
    pub fn check_used_by(&self, diagnostics: &[&Diagnostic]) -> Result<()> {
        let given = [
            (self.var.is_some(), "var", "advection"),
            (self.parts, "parts", "qg-omega"),
            (self.heating, "heating", "qg-omega"),
            (self.no_beta, "no-beta", "qg-omega"),
            (self.sides.is_some(), "sides", "qg-omega"),
            (self.top.is_some(), "top", "qg-omega"),
            (self.bottom.is_some(), "bottom", "qg-omega"),
            (self.boundary_values, "boundary-values", "qg-omega"),
            (self.tolerance.is_some(), "tolerance", "qg-omega"),
            (self.f0.is_some(), "f0", "qg-pv"),
            (self.close_column, "close-column", "kinematic-omega"),
        ];
        for (is_given, flag, user) in given {
            ensure!(
                !is_given || diagnostics.iter().any(|diagnostic| diagnostic.name == user),
                "--{flag} applies only to {user}"
            );
        }
        let has_column = diagnostics.iter().any(|diagnostic| diagnostic.scope != Scope::Level);
        ensure!(
            self.layer.is_none() || has_column,
            "--layer applies only to diagnostics of whole columns; use --level"
        );
        Ok(())
    }

    pub fn order(&self) -> Order {
        match self.method {
            Method::Centred => Order::Second,
            Method::FourthOrder => Order::Fourth,
        }
    }

    /// `[bottom, top]` in Pa.
    pub fn layer(&self) -> Option<[f64; 2]> {
        self.layer.map(|[a, b]| [100.0 * a.max(b), 100.0 * a.min(b)])
    }

    pub fn closure(&self) -> Closure {
        if self.close_column { Closure::TopAndBottom } else { Closure::Top }
    }

    pub fn omega_equation<'a>(&self) -> OmegaEquation<'a> {
        let boundary = |given| {
            if given == Some(Condition::ZeroGradient) {
                Boundary::ZeroGradient
            } else {
                Boundary::Fixed
            }
        };
        let solver = self
            .tolerance
            .into_iter()
            .fold(eady_elliptic::Options::default(), eady_elliptic::Options::with_tolerance);
        let equation = OmegaEquation::new()
            .with_sides(boundary(self.sides))
            .with_top(boundary(self.top))
            .with_bottom(boundary(self.bottom));
        (if self.no_beta { equation.without_beta() } else { equation }).with_solver_options(solver)
    }
}
