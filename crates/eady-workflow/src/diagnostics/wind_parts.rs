//! The rotational, divergent and harmonic parts of the wind.

use eady_cf::Role::{EastwardWind as U, NorthwardWind as V};
use eady_grid::VectorField;
use ndarray::Ix3;

use crate::catalogue::{Declaration, Diagnostic, Scope, Step, Volume};
use crate::error::Result;

pub(super) fn entries() -> Vec<Diagnostic> {
    let part = |name, long_name, units, equation| {
        Declaration::new(name, long_name, units, &[&[U, V]])
            .with_equation(equation)
            .with_scope(Scope::Region)
            .with(|own| own.prefers_harmonics = true)
    };
    let wind = |name, long_name, equation| {
        part(name, long_name, "m s-1", equation).with_endings(&["_x", "_y"])
    };
    vec![
        part(
            "streamfunction",
            "Streamfunction",
            "m2 s-1",
            "The streamfunction ψ solves ∇²ψ = ζ, where ζ is the relative vorticity.",
        )
        .with_standard_name("atmosphere_horizontal_streamfunction")
        .each_time(|step| step.scalar(Parts::of(step)?.streamfunction)),
        part(
            "velocity-potential",
            "Velocity potential",
            "m2 s-1",
            "The velocity potential χ solves ∇²χ = δ, where δ is the divergence.",
        )
        .with_standard_name("atmosphere_horizontal_velocity_potential")
        .each_time(|step| step.scalar(Parts::of(step)?.velocity_potential)),
        wind(
            "rotational-wind",
            "Rotational wind",
            "The rotational wind is k×∇ψ, where ψ is the streamfunction.",
        )
        .each_time(|step| step.vector(Parts::of(step)?.rotational)),
        wind(
            "divergent-wind",
            "Divergent wind",
            "The divergent wind is ∇χ, where χ is the velocity potential.",
        )
        .each_time(|step| step.vector(Parts::of(step)?.divergent)),
        wind(
            "harmonic-wind",
            "Harmonic wind",
            "The harmonic wind is v − k×∇ψ − ∇χ, the remainder that has neither vorticity nor \
             divergence. It vanishes on the whole globe.",
        )
        .each_time(|step| step.vector(Parts::of(step)?.harmonic)),
    ]
}

struct Parts {
    streamfunction: Volume,
    velocity_potential: Volume,
    rotational: VectorField<f64, Ix3>,
    divergent: VectorField<f64, Ix3>,
    harmonic: VectorField<f64, Ix3>,
}

impl Parts {
    fn of(step: &Step<'_>) -> Result<Self> {
        let calculus = step.calculus()?;
        let [u, v] = step.wind()?;
        let Some(harmonics) = calculus.harmonics() else {
            let eady_diagnostics::WindParts {
                streamfunction,
                velocity_potential,
                rotational,
                divergent,
                harmonic,
                ..
            } = eady_diagnostics::wind_parts(calculus, u, v)?;
            return Ok(Self {
                streamfunction,
                velocity_potential,
                rotational,
                divergent,
                harmonic,
            });
        };
        let parts = harmonics.helmholtz_parts(u, v)?;
        Ok(Self {
            streamfunction: parts.streamfunction,
            velocity_potential: parts.velocity_potential,
            rotational: parts.rotational,
            divergent: parts.divergent,
            // The globe has no edge through which a wind could enter.
            harmonic: [u, v].map(|wind| wind.map(|_| 0.0)).into(),
        })
    }
}
