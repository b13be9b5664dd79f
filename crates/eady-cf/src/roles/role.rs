//! The quantities that diagnostics ask for.

use std::fmt;

/// A quantity that diagnostics need from a data set.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Role {
    /// The eastward wind `u`, in m s⁻¹.
    #[doc(alias = "zonal wind")]
    EastwardWind,
    /// The northward wind `v`, in m s⁻¹.
    #[doc(alias = "meridional wind")]
    NorthwardWind,
    /// The air temperature `T`, in K.
    Temperature,
    /// The potential temperature `θ`, in K.
    #[doc(alias = "theta")]
    PotentialTemperature,
    /// The geopotential height, in m. A geopotential is divided by gravity.
    #[doc(alias = "geopotential")]
    Height,
    /// The vertical velocity in pressure coordinates, `ω = Dp/Dt`, in Pa s⁻¹.
    Omega,
    /// The diabatic tendency of temperature, in K s⁻¹. A heating in W kg⁻¹ is divided by the heat capacity.
    Heating,
    /// The specific humidity `q`, in kg kg⁻¹.
    SpecificHumidity,
    /// The surface pressure, in Pa. A variable named `lnsp` holds its logarithm.
    SurfacePressure,
    /// The pressure reduced to mean sea level, in Pa.
    #[doc(alias("MSLP", "SLP"))]
    SeaLevelPressure,
    /// The vertical velocity in sigma coordinates, `Dσ/Dt`, in s⁻¹.
    SigmaVelocity,
    /// The frictional tendency of the eastward wind, in m s⁻².
    EastwardFriction,
    /// The frictional tendency of the northward wind, in m s⁻².
    NorthwardFriction,
    /// The vertical velocity `w = Dz/Dt`, in m s⁻¹.
    UpwardWind,
    /// The pressure at each point of levels that are not isobaric, in Pa.
    Pressure,
    /// The kinematic pressure `p′/ρ₀` of an anelastic or Boussinesq model, in m² s⁻².
    KinematicPressure,
    /// Ertel's potential vorticity, in K m² kg⁻¹ s⁻¹.
    #[doc(alias = "PV")]
    PotentialVorticity,
    /// The height of the ground, in m. A geopotential is divided by gravity.
    #[doc(alias = "topography")]
    Orography,
    /// The buoyancy `b = g θ′/θ₀` of an anelastic or Boussinesq model, in m s⁻². It may leave out a resting
    /// stratification.
    Buoyancy,
    /// The height of each point, on levels that follow the terrain, in m.
    Altitude,
}

impl Role {
    /// The SI units in which [`Variable::read_role`](crate::Variable::read_role) gives this quantity.
    pub fn units(self) -> &'static str {
        self.naming().units
    }
}

impl fmt::Display for Role {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.naming().description)
    }
}
