//! Dividing a large slab, so that its stored numbers pass through a small buffer.

use std::ops::Range;

use eady_cf::Reader;

use crate::NetcdfError;

/// The number of values that a piece should have. They then stay in the cache until they are converted.
const PIECE: usize = 1 << 18;

/// Slabs whose values, one after another, are those of `slab`. No chunk of the file lies in two of them.
pub(super) fn pieces(slab: &[Range<usize>], chunk: &[u32]) -> Vec<Vec<Range<usize>>> {
    let Some(axis) = slab.iter().position(|range| range.len() > 1) else {
        return vec![slab.to_vec()];
    };
    let inner: usize = slab[axis + 1..].iter().map(Range::len).product();
    let depth = chunk.get(axis).map_or(1, |&size| size.max(1) as usize);
    let stride = (PIECE / inner.max(1)).max(1).next_multiple_of(depth);
    let Range { start, end } = slab[axis];
    let piece = |number: usize| {
        let mut piece = slab.to_vec();
        piece[axis] = start.max(number * stride)..end.min((number + 1).saturating_mul(stride));
        piece
    };
    (start / stride..end.div_ceil(stride)).map(piece).collect()
}

/// [`Reader::read`] for a reader whose own way is [`Reader::append`].
pub(super) fn read_by_appending(
    reader: &mut dyn Reader,
    variable: usize,
    slab: &[Range<usize>],
    values: &mut [f64],
) -> Result<(), NetcdfError> {
    let mut all = Vec::with_capacity(values.len());
    reader.append(variable, slab, &mut all, &mut |_, _| ())?;
    values.iter_mut().zip(all).for_each(|(value, read)| *value = read);
    Ok(())
}
