//! Grid mappings that are given only as a PROJ string or as well-known text, as GIS tools write them.

use crate::Attributes;

const PROJ_KEYS: [&str; 5] = ["proj4", "proj4_params", "proj4string", "proj4text", "proj_params"];
const WKT_KEYS: [&str; 3] = ["crs_wkt", "spatial_ref", "esri_pe_string"];

/// Whether the attributes hold a mapping in any form.
pub(super) fn describes_mapping(attributes: &Attributes) -> bool {
    ["grid_mapping_name"]
        .iter()
        .chain(&PROJ_KEYS)
        .chain(&WKT_KEYS)
        .any(|key| attributes.text(key).is_some())
}

/// Translates the mapping into the attributes of the conventions, with its false origin in metres.
pub(super) fn translated(attributes: &Attributes) -> Option<Attributes> {
    let text = |keys: &[&str]| keys.iter().find_map(|key| attributes.text(key));
    let parameters = text(&PROJ_KEYS).map(from_proj).or_else(|| text(&WKT_KEYS).map(from_wkt))?;
    Some(parameters.into_attributes())
}

#[derive(Default)]
struct Parameters {
    name: String,
    parallels: Vec<f64>,
    origin_latitude: Option<f64>,
    longitude: Option<f64>,
    /// The parameters that have the same meaning in every projection, by their names in the conventions.
    common: Vec<(&'static str, Option<f64>)>,
}

impl Parameters {
    fn into_attributes(mut self) -> Attributes {
        // Each of these may state its one standard parallel as the latitude of its origin.
        if self.name == "polar_stereographic" {
            self.parallels.extend(self.origin_latitude.filter(|latitude| latitude.abs() != 90.0));
            let side = self.origin_latitude.or(self.parallels.first().copied());
            self.origin_latitude = side.map(|latitude| 90f64.copysign(latitude));
        } else if self.name == "lambert_conformal_conic" && self.parallels.is_empty() {
            self.parallels.extend(self.origin_latitude);
        }
        let mut attributes = Attributes::default();
        attributes.set("grid_mapping_name", self.name.as_str());
        attributes.set("scale_factor_at_projection_origin", 1.0);
        attributes.set("longitude_of_projection_origin", self.longitude.unwrap_or(0.0));
        attributes.set("latitude_of_projection_origin", self.origin_latitude.unwrap_or(0.0));
        attributes.set("standard_parallel", self.parallels);
        for (name, value) in self.common {
            value.into_iter().for_each(|value| attributes.set(name, value));
        }
        attributes
    }
}

fn from_proj(text: &str) -> Parameters {
    let word = |key: &str| {
        let pairs =
            text.split_whitespace().filter_map(|word| word.trim_start_matches('+').split_once('='));
        pairs.into_iter().find(|(name, _)| *name == key).map(|(_, value)| value)
    };
    let number = |key: &str| word(key)?.parse::<f64>().ok();
    let is_rotated = word("proj") == Some("ob_tran")
        && word("o_proj").is_some_and(|inner| inner.starts_with('l'));
    let name = match word("proj").unwrap_or("unknown") {
        _ if is_rotated => "rotated_latitude_longitude",
        "lcc" => "lambert_conformal_conic",
        "stere" => "stereographic",
        "merc" => "mercator",
        "longlat" | "latlong" | "lonlat" | "latlon" => "latitude_longitude",
        other => other,
    };
    let is_wgs84 = matches!(word("ellps").or(word("datum")), Some("WGS84" | "GRS80" | "NAD83"));
    Parameters {
        name: name.to_owned(),
        parallels: ["lat_1", "lat_2", "lat_ts"].into_iter().filter_map(number).collect(),
        origin_latitude: number("lat_0"),
        longitude: number("lon_0"),
        common: vec![
            ("scale_factor_at_projection_origin", number("k_0").or(number("k"))),
            ("false_easting", number("x_0")),
            ("false_northing", number("y_0")),
            ("earth_radius", number("R")),
            ("semi_major_axis", number("a").or(is_wgs84.then_some(6_378_137.0))),
            ("semi_minor_axis", number("b")),
            ("inverse_flattening", number("rf").or(is_wgs84.then_some(298.257_223_563))),
            ("longitude_of_prime_meridian", number("pm")),
            ("grid_north_pole_latitude", number("o_lat_p")),
            ("grid_north_pole_longitude", Some(number("lon_0").unwrap_or(0.0) - 180.0)),
            ("north_pole_grid_longitude", number("o_lon_p")),
        ],
    }
}

/// Versions 1 and 2 of the text differ in their names, but both are nodes like `KEY["name", 1.5, …]`.
fn from_wkt(text: &str) -> Parameters {
    let text = text.to_lowercase();
    let nodes = |key: &str| -> Vec<(String, Vec<f64>)> {
        let node = |after: &str| {
            let (name, rest) = after.trim_start().strip_prefix('"')?.split_once('"')?;
            let numbers = rest.split([',', ']']).skip(1).map_while(|word| word.trim().parse().ok());
            Some((name.replace(['_', '-'], " "), numbers.collect()))
        };
        text.split(&format!("{key}[")).skip(1).filter_map(node).collect()
    };
    let first_number = |key: &str, index: usize| nodes(key).first()?.1.get(index).copied();
    let parameters = nodes("parameter");
    let number = |words: &[&str]| {
        let found =
            parameters.iter().find(|(name, _)| words.iter().any(|word| name.contains(word)));
        found?.1.first().copied()
    };
    let method = ["projection", "method"].into_iter().flat_map(nodes).next().map(|(name, _)| name);
    let has = |word: &str| method.as_ref().is_some_and(|name| name.contains(word));
    let name = match &method {
        None => "latitude_longitude",
        _ if has("lambert") && has("conformal") => "lambert_conformal_conic",
        _ if has("stereographic") && has("pol") => "polar_stereographic",
        _ if has("pole rotation (netcdf") => "rotated_latitude_longitude",
        Some(name) if name.starts_with("mercator") && !has("auxiliary") => "mercator",
        Some(other) => other,
    };
    let ellipsoid = |index| first_number("spheroid", index).or(first_number("ellipsoid", index));
    // Lengths are in the last unit of length that the text names.
    let metres =
        nodes("unit").pop().and_then(|(_, size)| size.first().copied()).filter(|size| *size > 0.1);
    let length = |words: &[&str]| number(words).map(|length| length * metres.unwrap_or(1.0));
    let parallels = [
        &["standard parallel 1", "1st standard parallel", "latitude of standard parallel"][..],
        &["standard parallel 2", "2nd standard parallel"],
    ];
    Parameters {
        name: name.to_owned(),
        parallels: parallels.into_iter().filter_map(number).collect(),
        origin_latitude: number(&[
            "latitude of origin",
            "latitude of false",
            "latitude of natural",
        ]),
        longitude: number(&[
            "central meridian",
            "longitude of origin",
            "longitude of false",
            "longitude of natural",
        ]),
        common: vec![
            ("scale_factor_at_projection_origin", number(&["scale factor"])),
            ("false_easting", length(&["easting"])),
            ("false_northing", length(&["northing"])),
            ("semi_major_axis", ellipsoid(0)),
            ("inverse_flattening", ellipsoid(1)),
            ("longitude_of_prime_meridian", first_number("primem", 0)),
            ("grid_north_pole_latitude", number(&["grid north pole latitude"])),
            ("grid_north_pole_longitude", number(&["grid north pole longitude"])),
            ("north_pole_grid_longitude", number(&["north pole grid longitude"])),
        ],
    }
}
