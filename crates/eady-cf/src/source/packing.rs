//! From stored numbers to values: fill values, valid ranges, scale and offset (CF 2.5.1 and 8.1).

use eady_compute::vectorized;

use super::{Header, Value, ValueType};

const UNLIMITED: [f64; 2] = [f64::NEG_INFINITY, f64::INFINITY];

#[derive(Debug)]
pub(crate) struct Packing {
    missing: Vec<f64>,
    /// Added to the negative numbers of an integer type marked `_Unsigned`.
    wrap: f64,
    scale: f64,
    offset: f64,
    /// A stored number is valid if it lies in either range.
    valid: [[f64; 2]; 2],
    /// The least difference between two values that is not rounding.
    pub resolution: f64,
}

impl Packing {
    pub fn of(variable: &Header) -> Self {
        let (attributes, kind) = (&variable.attributes, variable.value_type);
        let unsigned = attributes.text_or_empty("_Unsigned").eq_ignore_ascii_case("true");
        let (wrap, capacity) = match integer_range(kind) {
            Some([least, _]) if unsigned && least < 0.0 => {
                (-2.0 * least, Some([0.0, -2.0 * least - 1.0]))
            }
            range => (0.0, range),
        };
        // An attribute in double precision means the nearest number that the variable can hold.
        let as_stored = |value: f64| match kind {
            ValueType::F32 => f64::from(value as f32),
            _ if value < 0.0 => value + wrap,
            _ => value,
        };
        let fill =
            attributes.number("_FillValue").or_else(|| default_fill(kind).filter(|_| !unsigned));
        let missing =
            fill.into_iter().chain(attributes.numbers("missing_value")).map(as_stored).collect();
        let scale = attributes.number("scale_factor").unwrap_or(1.0);
        let offset = attributes.number("add_offset").unwrap_or(0.0);

        let (mut limits, mut are_real) = (UNLIMITED, false);
        for (name, entry, end) in
            [("valid_range", 0, 0), ("valid_range", 1, 1), ("valid_min", 0, 0), ("valid_max", 0, 1)]
        {
            if let Some(&limit) = attributes.numbers(name).get(entry) {
                limits[end] = limit;
                are_real |= matches!(attributes.get(name), Some(Value::Reals(_)));
            }
        }
        let valid = match capacity {
            Some(capacity) if are_real => {
                real_limits_of_integers(limits, capacity, [scale, offset])
            }
            _ => [limits.map(as_stored); 2],
        };
        let resolution = if capacity.is_some() { scale.abs() } else { 0.0 };
        Self { missing, wrap, scale, offset, valid, resolution }
    }

    /// A coordinate has no missing data (CF 2.5.1), so a range on it is stale, and so is a fill value of 0.
    pub fn of_coordinate(variable: &Header) -> Self {
        let mut packing = Self { valid: [UNLIMITED; 2], ..Self::of(variable) };
        packing.missing.retain(|fill| *fill != 0.0);
        packing
    }

    pub fn decode(&self, values: &mut [f64]) {
        vectorized(
            #[inline(always)]
            || self.decode_in_passes(values),
        );
    }

    #[inline(always)]
    fn decode_in_passes(&self, values: &mut [f64]) {
        let Self { wrap, scale, offset, valid: [first, second], .. } = *self;
        if wrap != 0.0 {
            values.iter_mut().for_each(|value| *value += if *value < 0.0 { wrap } else { 0.0 });
        }
        for &fill in self.missing.iter().filter(|fill| !fill.is_nan()) {
            mark_missing(values, |value| value == fill);
        }
        if first != UNLIMITED {
            let within = |value: f64, [least, most]: [f64; 2]| (least <= value) & (value <= most);
            mark_missing(values, |value| !(within(value, first) | within(value, second)));
        }
        if scale != 1.0 || offset != 0.0 {
            values.iter_mut().for_each(|value| *value = *value * scale + offset);
        }
    }
}

/// Counting comes first, since it is several times faster and usually finds none.
#[inline(always)]
fn mark_missing(values: &mut [f64], is_missing: impl Fn(f64) -> bool) {
    // A check for overflow would keep the loop from being vectorized.
    let add = |count: usize, &value: &f64| count.wrapping_add(is_missing(value).into());
    if values.iter().fold(0, add) > 0 {
        values
            .iter_mut()
            .for_each(|value| *value = if is_missing(*value) { f64::NAN } else { *value });
    }
}

/// The stored numbers that floating-point limits allow. Limits belong in the stored type, so these
/// break the rule: NCEP means unpacked values, and others mean packed ones. A reading that the type
/// cannot hold is dropped. If both remain, only what fails both is missing.
fn real_limits_of_integers(
    limits: [f64; 2],
    [least, most]: [f64; 2],
    [scale, offset]: [f64; 2],
) -> [[f64; 2]; 2] {
    let [a, b] = limits.map(|limit| (limit - offset) / scale);
    let if_unpacked = [a.min(b) - 0.5, a.max(b) + 0.5];
    let may_be_unpacked = if_unpacked[0] <= most && if_unpacked[1] >= least;
    let is_storable = |limit: &f64| limit.fract() == 0.0 && (least..=most).contains(limit);
    let may_be_packed = limits.iter().filter(|limit| limit.is_finite()).all(is_storable);
    // Packing spreads the data over the type, so packed limits span much of it.
    let is_wide = limits[1].min(most) - limits[0].max(least) > 0.4 * (most - least);
    match (may_be_unpacked, may_be_packed) {
        (false, _) => [limits; 2],
        (true, true) if is_wide => [if_unpacked, limits],
        (true, _) => [if_unpacked; 2],
    }
}

fn integer_range(kind: ValueType) -> Option<[f64; 2]> {
    let signed = |bits: i32| [-2f64.powi(bits - 1), 2f64.powi(bits - 1) - 1.0];
    let unsigned = |bits: i32| [0.0, 2f64.powi(bits) - 1.0];
    Some(match kind {
        ValueType::I8 => signed(8),
        ValueType::I16 => signed(16),
        ValueType::I32 => signed(32),
        ValueType::I64 => signed(64),
        ValueType::U8 => unsigned(8),
        ValueType::U16 => unsigned(16),
        ValueType::U32 => unsigned(32),
        ValueType::U64 => unsigned(64),
        _ => return None,
    })
}

/// What the NetCDF library leaves where nothing was written. Bytes have no such value.
fn default_fill(kind: ValueType) -> Option<f64> {
    Some(match kind {
        ValueType::I16 => -32_767.0,
        ValueType::U16 => 65_535.0,
        ValueType::I32 => -2_147_483_647.0,
        ValueType::U32 => 4_294_967_295.0,
        ValueType::I64 => i64::MIN as f64,
        ValueType::U64 => u64::MAX as f64,
        ValueType::F32 | ValueType::F64 => 9.969_209_968_386_869e36,
        _ => return None,
    })
}
