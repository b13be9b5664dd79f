//! What producers call each role.

use super::Role;

/// Lists are parted by spaces, and compared by their letters alone.
pub(super) struct Naming {
    pub description: &'static str,
    pub units: &'static str,
    /// The standard names of the CF conventions.
    pub standard_names: &'static str,
    pub names: &'static str,
    /// Endings of the long name, as in "mean Daily Air temperature". MERRA-2 gives them as standard names too.
    pub long_names: &'static str,
}

impl Role {
    pub(super) const ALL: [Self; 20] = [
        Self::EastwardWind,
        Self::NorthwardWind,
        Self::Temperature,
        Self::PotentialTemperature,
        Self::Height,
        Self::Omega,
        Self::Heating,
        Self::SpecificHumidity,
        Self::SurfacePressure,
        Self::SeaLevelPressure,
        Self::SigmaVelocity,
        Self::EastwardFriction,
        Self::NorthwardFriction,
        Self::UpwardWind,
        Self::Pressure,
        Self::KinematicPressure,
        Self::PotentialVorticity,
        Self::Orography,
        Self::Buoyancy,
        Self::Altitude,
    ];

    #[rustfmt::skip]
    pub(super) fn naming(self) -> Naming {
        let [description, units, standard_names, names, long_names] = match self {
            Self::EastwardWind => ["eastward wind", "m s-1",
                "eastward_wind x_wind grid_eastward_wind",
                "u uwnd ua uas ugrd uwind ucomp u_component_of_wind",
                "u_wind zonal_wind eastward_wind u_component_of_wind u_velocity west_wind u_wind_component zonal_wind_component"],
            Self::NorthwardWind => ["northward wind", "m s-1",
                "northward_wind y_wind grid_northward_wind",
                "v vwnd va vas vgrd vwind vcomp v_component_of_wind",
                "v_wind meridional_wind northward_wind v_component_of_wind v_velocity south_wind v_wind_component meridional_wind_component"],
            Self::Temperature => ["temperature", "K",
                "air_temperature",
                "t ta tas air temp tmp temperature",
                "air_temperature"],
            Self::PotentialTemperature => ["potential temperature", "K",
                "air_potential_temperature",
                "theta pt pot pottmp",
                ""],
            Self::Height => ["geopotential height", "m",
                "geopotential_height geopotential",
                "z zg h hgt gh gph height geopotential geopotential_height geopot",
                "geopotential_height geopotential edge_heights mid_layer_heights"],
            Self::Omega => ["omega", "Pa s-1",
                "lagrangian_tendency_of_air_pressure",
                "omega wap w vvel",
                "omega pressure_vertical_velocity vertical_pressure_velocity vertical_velocity_pressure vertical_air_velocity_expressed_as_tendency_of_pressure"],
            Self::Heating => ["heating", "K s-1",
                "tendency_of_air_temperature_due_to_diabatic_processes tendency_of_air_temperature_due_to_model_physics",
                "heating tntmp",
                "diabatic_heating diabatic_heating_rate"],
            Self::SpecificHumidity => ["specific humidity", "kg kg-1",
                "specific_humidity",
                "q qv shum hus spfh sphum",
                "specific_humidity"],
            Self::SurfacePressure => ["surface pressure", "Pa",
                "surface_air_pressure",
                "ps sp psfc aps lnsp",
                "surface_pressure surface_air_pressure"],
            Self::SeaLevelPressure => ["sea-level pressure", "Pa",
                "air_pressure_at_mean_sea_level air_pressure_at_sea_level",
                "msl slp psl mslp prmsl pmsl",
                "sea_level_pressure pressure_reduced_to_msl"],
            Self::SigmaVelocity => ["sigma velocity", "s-1",
                "lagrangian_tendency_of_atmosphere_sigma_coordinate",
                "sigma_dot sdot",
                ""],
            Self::EastwardFriction => ["eastward friction", "m s-2",
                "tendency_of_eastward_wind_due_to_diffusion",
                "friction_x",
                ""],
            Self::NorthwardFriction => ["northward friction", "m s-2",
                "tendency_of_northward_wind_due_to_diffusion",
                "friction_y",
                ""],
            Self::UpwardWind => ["upward wind", "m s-1",
                "upward_air_velocity",
                "w wa wz dzdt",
                "upward_air_velocity"],
            Self::Pressure => ["pressure", "Pa",
                "air_pressure",
                "p pl pres pressure pfull pres_full",
                "mid_level_pressure"],
            Self::KinematicPressure => ["pressure over density", "m2 s-2", "", "phi", ""],
            Self::PotentialVorticity => ["potential vorticity", "K m2 kg-1 s-1",
                "ertel_potential_vorticity",
                "pv pvort epv",
                "potential_vorticity"],
            Self::Orography => ["orography", "m",
                "surface_altitude surface_geopotential",
                "orog orography phis zsurf hsurf zs fis topo topography terrain ter elevation",
                "orography topography surface_geopotential surface_geopotential_height surface_altitude surface_height terrain_height"],
            Self::Buoyancy => ["buoyancy", "m s-2", "", "buoyancy", ""],
            // Heights and orography also come with the standard name `altitude`, so no role may claim it.
            Self::Altitude => ["altitude of each point", "m", "", "altitude", ""],
        };
        Naming { description, units, standard_names, names, long_names }
    }

    /// GRIB has no names for the ground and its pressure: they are a height and a pressure at the surface.
    pub(super) fn aloft(self) -> Option<Self> {
        match self {
            Self::Orography => Some(Self::Height),
            Self::SurfacePressure => Some(Self::Pressure),
            _ => None,
        }
    }

    /// Whether the quantity has no levels by its nature.
    pub(super) fn is_of_the_ground(self) -> bool {
        matches!(self, Self::SurfacePressure | Self::SeaLevelPressure | Self::Orography)
    }

    /// Other units in which it may come, and which a constant of the planet converts.
    pub(super) fn other_units(self) -> Option<&'static str> {
        match self {
            Self::Height | Self::Orography => Some("m2 s-2"),
            Self::Heating => Some("W kg-1"),
            _ => None,
        }
    }
}
