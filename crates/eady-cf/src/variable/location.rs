//! Finding the slab in which a part stores some points of a step.

use std::ops::Range;

use super::Variable;
use crate::CfError;
use crate::survey::{Layout, Placed};

/// Where one part stores some points of a step.
pub(super) struct Location {
    pub slab: Vec<Range<usize>>,
    /// The stored index of each level, row and column, and the index that it has among those wanted.
    pub stored: [Vec<usize>; 3],
    pub indices: [Vec<usize>; 3],
    /// The dimensions and entries that fill gaps, in the order in which they do.
    pub fallbacks: Vec<(usize, usize)>,
}

impl Location {
    /// The offset of each level, row and column in the slab.
    pub fn offsets(&self, layout: &Layout) -> [Vec<usize>; 3] {
        [0, 1, 2].map(|axis| {
            let stored = &self.stored[axis];
            let Some(dimension) = layout.dimensions[axis] else { return vec![0; stored.len()] };
            let stride: usize = self.slab[dimension + 1..].iter().map(Range::len).product();
            stored.iter().map(|index| (index - self.slab[dimension].start) * stride).collect()
        })
    }

    /// Whether the slab holds just the points of this `shape`, in the order `[level, y, x]`.
    pub fn is_in_order(&self, layout: &Layout, shape: [usize; 3]) -> bool {
        let steps_by = |(offsets, stride): (&Vec<usize>, usize)| {
            offsets.iter().enumerate().all(|(n, &offset)| offset == n * stride)
        };
        self.stored.each_ref().map(Vec::len) == shape
            && self.slab.iter().map(Range::len).product::<usize>() == shape.iter().product()
            && self.offsets(layout).iter().zip([shape[1] * shape[2], shape[2], 1]).all(steps_by)
    }

    /// Whether the values of this `shape` need nothing but unpacking.
    pub fn is_plain(&self, layout: &Layout, shape: [usize; 3]) -> bool {
        self.fallbacks.is_empty() && self.is_in_order(layout, shape)
    }
}

impl Variable {
    /// Where one part has the `wanted` levels, rows and columns, if it has any.
    pub(super) fn locate(
        &self,
        index: usize,
        record: usize,
        wanted: &[Vec<usize>; 3],
    ) -> Result<Option<Location>, CfError> {
        let (part, tile) = (&self.whole.parts[index], &self.mosaic()?.tiles[index]);
        let layout = part.layout.as_ref().map_err(Clone::clone)?;
        let pairs: [(Vec<usize>, Vec<usize>); 3] = [0, 1, 2].map(|axis| {
            let held = wanted[axis]
                .iter()
                .enumerate()
                .filter_map(|(n, &point)| Some((n, tile[axis][point]?)));
            held.unzip()
        });
        let indices = pairs.each_ref().map(|pair| pair.0.clone());
        let stored = pairs.map(|pair| pair.1);
        let mut slab = vec![0..1; part.header().dimensions.len()];
        let mut set = |dimension: Option<usize>, range| {
            dimension.into_iter().for_each(|d| slab[d] = Range::clone(&range))
        };
        set(layout.steps.dimension, record..record + 1);
        for (dimension, stored) in layout.dimensions.into_iter().zip(&stored) {
            let Some((first, last)) = stored.iter().min().zip(stored.iter().max()) else {
                return Ok(None);
            };
            set(dimension, *first..last + 1);
        }
        let mut fallbacks = Vec::new();
        for axis in &layout.further {
            let entries = self.entries_of(axis)?;
            let Some((&first, rest)) = entries.split_first() else { return Ok(None) };
            set(axis.dimension, first..first + 1);
            fallbacks.extend(rest.iter().filter_map(|&entry| Some((axis.dimension?, entry))));
        }
        Ok(Some(Location { slab, stored, indices, fallbacks }))
    }

    /// The stored entries of a further axis that are read, where each fills the gaps of those
    /// before. There are none if the chosen entry is in another part.
    pub(super) fn entries_of(&self, axis: &Placed) -> Result<Vec<usize>, CfError> {
        let (name, own) = (&axis.coordinate.name, &axis.coordinate.values);
        let all = self.timeline()?.further.iter().find(|further| further.name == *name);
        let (values, is_split) = all.map_or((own, false), |all| (&all.values, all.is_split));
        match self.chosen_along(name) {
            None if axis.is_expver() => {
                let mut entries: Vec<usize> = (0..own.len()).collect();
                entries.sort_by(|&a, &b| own[a].total_cmp(&own[b]));
                Ok(entries)
            }
            None if own.len() == 1 && !is_split => Ok(vec![0]),
            None => Err(self.error(format!(
                "has the further dimension {name}, of whose {} entries one must be chosen by its index",
                values.len().max(own.len())
            ))),
            Some(index) => match own.iter().position(|value| Some(value) == values.get(index)) {
                _ if !is_split && own.len() == values.len() && own.iter().zip(values).all(|(a, b)| a.total_cmp(b).is_eq()) => Ok(vec![index]),
                Some(entry) => Ok(vec![entry]),
                None if is_split => Ok(Vec::new()),
                None if own.len() == 1 && values.len() == 1 => Ok(vec![0]),
                None => Err(self.error(format!("is in files that do not all have entry {index} of {name}"))),
            },
        }
    }

    pub(super) fn chosen_along(&self, dimension: &str) -> Option<usize> {
        self.chosen.iter().rfind(|(name, _)| name == dimension).map(|(_, index)| *index)
    }
}
