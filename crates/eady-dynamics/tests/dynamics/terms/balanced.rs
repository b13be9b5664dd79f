//! Each term of the height tendency against an exact solution, for small waves in QG and SG.

use std::f64::consts::TAU;

use eady_dynamics::Model;
use eady_dynamics::channel::{Channel, ChannelBuilder, Equations, Variable};
use eady_grid::Grid;

use super::{named, relative_error};
use crate::assert_second_order;

const K: f64 = TAU / 4e6;
const DEPTH: f64 = 9e3;
const F: f64 = -1.1e-4;
const N: f64 = 0.012;
/// `N k/|f|`: the inverse of the height to which the wave reaches from a boundary.
const M: f64 = N * K / -F;
/// The vertical wavenumber of the first baroclinic mode.
const FIRST_MODE: f64 = std::f64::consts::PI / DEPTH;
/// In m² s⁻². It is so small that SG is linear.
const SIZE: f64 = 1e-3;
const BOTH: [Equations; 2] = [Equations::QuasiGeostrophic, Equations::SemiGeostrophic];

type Formula = fn(f64, f64) -> f64;

fn barotropic(x: f64, _: f64) -> f64 {
    SIZE * (K * x).sin()
}

fn baroclinic(x: f64, z: f64) -> f64 {
    SIZE * (K * x).sin() * (FIRST_MODE * z).cos()
}

/// The part of the first mode's potential vorticity that is relative vorticity.
fn kinetic_fraction() -> f64 {
    M * M / (M * M + FIRST_MODE * FIRST_MODE)
}

struct Case<'a> {
    equations: &'a [Equations],
    beta: f64,
    set_up: fn(ChannelBuilder<'static>, &Grid) -> ChannelBuilder<'static>,
    phi: Formula,
}

impl Case<'_> {
    const PLAIN: Self =
        Self { equations: &BOTH, beta: 0.0, set_up: |builder, _| builder, phi: barotropic };

    fn error(&self, equations: Equations, refinement: usize, name: &str, exact: Formula) -> f64 {
        let grid = Grid::periodic([16 * refinement, 1], [TAU / K, 1e6]).unwrap();
        let grid = grid.with_beta_plane(F, self.beta).unwrap();
        let layers = vec![DEPTH / (12 * refinement) as f64; 12 * refinement];
        let builder =
            Channel::builder(&grid, equations).with_layers(&layers).with_buoyancy_frequency(|_| N);
        let mut model = (self.set_up)(builder, &grid).build().unwrap();
        let sample =
            |formula: Formula| model.grid().sample_levels(|x, _, z| formula(x, z)).unwrap();
        let exact = sample(exact).into_values();
        let state = model.balanced_state(&sample(self.phi)).unwrap();
        let terms = model.physical_terms(0.0, &state).unwrap();
        let found = named(&terms, name).get(Variable::Geopotential).unwrap();
        relative_error(&(&found - found.mean().unwrap()), &exact)
    }

    fn assert_converges(&self, name: &str, exact: Formula) {
        for &equations in self.equations {
            let what = format!("{name} in {equations:?}");
            assert_second_order(&what, 0.02, |refinement| {
                self.error(equations, refinement, name, exact)
            });
        }
    }
}

#[test]
fn vorticity_advection_moves_a_barotropic_wave_with_the_wind() {
    let case = Case { set_up: |builder, _| builder.with_wind(|_, _| 12.0), ..Case::PLAIN };
    case.assert_converges("vorticity advection", |x, _| -12.0 * SIZE * K * (K * x).cos());
}

#[test]
fn planetary_vorticity_advection_moves_it_westward() {
    let case = Case { equations: &BOTH[..1], beta: 1.6e-11, ..Case::PLAIN };
    case.assert_converges("planetary vorticity advection", |x, _| {
        1.6e-11 / K * SIZE * (K * x).cos()
    });
}

/// The wave advects the same basic temperature gradient at all heights. That leaves `∂χ/∂z = Λ ∂φ/∂x` on the ground and the lid.
#[test]
fn temperature_advection_acts_through_the_boundaries() {
    let case = Case { set_up: |builder, _| builder.with_wind(|_, z| 1e-5 * z), ..Case::PLAIN };
    case.assert_converges("temperature advection", |x, z| {
        let structure = (M * (z - 0.5 * DEPTH)).sinh() / (M * (0.5 * M * DEPTH).cosh());
        1e-5 * SIZE * K * (K * x).cos() * structure
    });
}

/// Air that climbs the slope cools: `∂χ/∂z = −N² U ∂h/∂x` on the ground.
#[test]
fn flow_against_terrain_raises_the_pressure_on_the_windward_slope() {
    let set_up = |builder: ChannelBuilder<'static>, grid: &Grid| {
        builder
            .with_wind(|_, _| 12.0)
            .with_terrain(&grid.sample(|x, _| 1e-2 * (1.0 + (K * x).sin())))
    };
    let case = Case { set_up, phi: |_, _| 0.0, ..Case::PLAIN };
    case.assert_converges("flow against terrain and walls", |x, z| {
        let structure = (M * (DEPTH - z)).cosh() / (M * (M * DEPTH).sinh());
        N * N * 12.0 * 1e-2 * K * (K * x).cos() * structure
    });
}

/// Friction damps the relative vorticity of a mode, and relaxation damps its stretching.
#[test]
fn damping_takes_its_own_part_of_the_potential_vorticity() {
    let set_up = |builder: ChannelBuilder<'static>, _: &Grid| {
        let builder = builder.with_friction(3e-6, f64::INFINITY).with_relaxation(2e-6);
        builder.with_viscosity(2e5).with_hyperviscosity(1e15).with_sponge(|_| 4e-6)
    };
    let case = Case { set_up, phi: baroclinic, ..Case::PLAIN };
    case.assert_converges("friction", |x, z| -3e-6 * kinetic_fraction() * baroclinic(x, z));
    case.assert_converges("relaxation", |x, z| {
        -2e-6 * (1.0 - kinetic_fraction()) * baroclinic(x, z)
    });
    case.assert_converges("viscosity", |x, z| -2e5 * K * K * kinetic_fraction() * baroclinic(x, z));
    case.assert_converges("hyperdiffusion", |x, z| -1e15 * K.powi(4) * baroclinic(x, z));
    for equations in BOTH {
        // A uniform sponge damps all of it, so only the solver and rounding are left.
        assert!(case.error(equations, 1, "sponge", |x, z| -4e-6 * baroclinic(x, z)) < 1e-9);
    }
}

#[test]
fn heating_lowers_the_pressure_beneath_it() {
    let set_up = |builder: ChannelBuilder<'static>, grid: &Grid| {
        let kelvin_per_buoyancy = 288.0 / grid.planet().gravity();
        builder.with_heating(move |[x, _, z]| {
            kelvin_per_buoyancy * 1e-7 * (K * x).sin() * (FIRST_MODE * z).sin()
        })
    };
    Case { set_up, ..Case::PLAIN }.assert_converges("heating", |x, z| {
        -1e-7 / FIRST_MODE * (1.0 - kinetic_fraction()) * baroclinic(x, z) / SIZE
    });
}

/// The vorticity `φ_xx/f` of a cell is kept while the cell narrows as `exp(−αt)`.
#[test]
fn a_strain_weakens_a_barotropic_wave_as_it_shortens_it() {
    let case = Case { set_up: |builder, _| builder.with_strain(1e-5, 1e4), ..Case::PLAIN };
    for equations in BOTH {
        assert!(case.error(equations, 1, "strain", |x, z| -2e-5 * barotropic(x, z)) < 1e-9);
    }
}
