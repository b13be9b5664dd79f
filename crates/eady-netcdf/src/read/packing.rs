//! From stored numbers to values: fill values, valid ranges, scale and offset.

use netcdf_reader::{NcAttrValue, NcType};

use super::source::Header;

pub(super) struct Packing {
    missing: Vec<f64>,
    /// Added to the negative numbers of an integer type marked `_Unsigned`.
    wrap: f64,
    scale: f64,
    offset: f64,
    valid_stored: [f64; 2],
    valid_unpacked: [f64; 2],
}

impl Packing {
    pub fn of(variable: &Header) -> Self {
        let (attributes, kind) = (&variable.attributes, &variable.kind);
        let unsigned =
            attributes.text("_Unsigned").is_some_and(|text| text.eq_ignore_ascii_case("true"));
        let wrap = match kind {
            NcType::Byte | NcType::Short | NcType::Int if unsigned => {
                256f64.powi(kind.size().unwrap_or(1) as i32)
            }
            _ => 0.0,
        };
        // An attribute in double precision means the nearest number that the variable can hold.
        let as_stored = |value: f64| match kind {
            NcType::Float => f64::from(value as f32),
            _ if value < 0.0 => value + wrap,
            _ => value,
        };
        let fill =
            attributes.number("_FillValue").or_else(|| default_fill(kind).filter(|_| !unsigned));
        let missing =
            fill.into_iter().chain(attributes.numbers("missing_value")).map(as_stored).collect();
        let (scale, offset) = (
            attributes.number("scale_factor").unwrap_or(1.0),
            attributes.number("add_offset").unwrap_or(0.0),
        );

        let open = [f64::NEG_INFINITY, f64::INFINITY];
        let (mut valid_stored, mut valid_unpacked) = (open, open);
        for (name, entry, end) in
            [("valid_range", 0, 0), ("valid_range", 1, 1), ("valid_min", 0, 0), ("valid_max", 0, 1)]
        {
            let Some(&limit) = attributes.numbers(name).get(entry) else { continue };
            // Limits belong in the stored type. NCEP gives them unpacked, which their type betrays.
            let is_real = matches!(
                attributes.get(name),
                Some(NcAttrValue::Floats(_) | NcAttrValue::Doubles(_))
            );
            if is_real && !matches!(kind, NcType::Float | NcType::Double) {
                valid_unpacked[end] = limit + [-0.5, 0.5][end] * scale.abs();
            } else {
                valid_stored[end] = as_stored(limit);
            }
        }
        Self { missing, wrap, scale, offset, valid_stored, valid_unpacked }
    }

    pub fn decode(&self, stored: f64) -> f64 {
        let stored = if stored < 0.0 { stored + self.wrap } else { stored };
        let value = stored * self.scale + self.offset;
        let outside = |value: f64, [least, most]: [f64; 2]| value < least || value > most;
        let is_missing = self.missing.contains(&stored)
            || outside(stored, self.valid_stored)
            || outside(value, self.valid_unpacked);
        if is_missing { f64::NAN } else { value }
    }
}

/// What the NetCDF library leaves where nothing was written. Bytes have no such value.
fn default_fill(kind: &NcType) -> Option<f64> {
    Some(match kind {
        NcType::Short => -32_767.0,
        NcType::UShort => 65_535.0,
        NcType::Int => -2_147_483_647.0,
        NcType::UInt => 4_294_967_295.0,
        NcType::Int64 => i64::MIN as f64,
        NcType::UInt64 => u64::MAX as f64,
        NcType::Float | NcType::Double => 9.969_209_968_386_869e36,
        _ => return None,
    })
}
