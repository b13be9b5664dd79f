//! Reading a step in pieces that never leave the cache.

use super::Variable;
use super::read::{convert, needed};
use crate::CfError;
use crate::source::{Packing, checked_size};

impl Variable {
    /// Hands `take` the values that [`read`](Self::read) would give, in their order and in pieces.
    #[doc(hidden)]
    pub fn stream(&self, step: usize, take: &mut dyn FnMut(&[f64])) -> Result<(), CfError> {
        if !self.stream_as_stored(step, take)? {
            let values = self.read(step)?.into_values();
            take(values.as_standard_layout().as_slice().expect("the layout is standard"));
        }
        Ok(())
    }

    /// Does nothing, and returns false, unless one file has the whole step in the right order.
    fn stream_as_stored(&self, step: usize, take: &mut dyn FnMut(&[f64])) -> Result<bool, CfError> {
        let window = self.window()?;
        let place = self.timeline()?.places.get(step).map(|places| &places[..]);
        let (Some(&[[index, record]]), [(rows, None), (columns, None)]) =
            (place, window.taps.each_ref().map(|taps| needed(taps)))
        else {
            return Ok(false);
        };
        let wanted = [window.levels.clone(), rows, columns];
        let shape = wanted.each_ref().map(Vec::len);
        let part = &self.whole.parts[index];
        let layout = part.layout.as_ref().map_err(Clone::clone)?;
        let location = self.locate(index, record, &wanted)?;
        let Some(location) = location
            .filter(|location| location.is_plain(layout, shape) && part.header().is_numeric())
        else {
            return Ok(false);
        };
        checked_size(self.name(), shape.into_iter())?;
        let packing = Packing::of(part.header());
        let conversion = self.conversion(part, None)?;
        self.readers.keep_only(|open| open == index);
        self.with_reader(index, |reader| {
            reader.append(part.index, &location.slab, &mut Vec::new(), &mut |piece, _| {
                packing.decode(piece);
                convert(piece, conversion);
                take(piece);
                piece.clear();
            })
        })?;
        Ok(true)
    }

    /// The most steps that any file compresses together. A reader that wants one of them must decompress them all.
    #[doc(hidden)]
    pub fn steps_per_chunk(&self) -> usize {
        let of_part = |part: &super::Part| {
            let dimension = part.layout.as_ref().ok()?.steps.dimension?;
            let depth = *part.source.chunk_shape(part.index).get(dimension)?;
            Some(depth.min(part.header().dimensions[dimension].1))
        };
        self.whole.parts.iter().filter_map(of_part).fold(1, usize::max)
    }
}
