//! Where the points of a variable are stored, so that a front end can give results the coordinates of their inputs.

use super::Variable;
use super::points::Points;

/// One axis of a variable in its first source.
#[derive(Debug, Clone)]
pub struct StoredAxis {
    /// The name of its dimension. A scalar coordinate has none.
    pub dimension: Option<String>,
    /// The stored index of each of its points.
    pub indices: Vec<usize>,
}

impl Variable {
    /// The steps, the levels, the rows and the columns, as far as the first source holds them all.
    #[doc(hidden)]
    pub fn stored_axes(&self) -> [Option<StoredAxis>; 4] {
        let Ok(layout) = &self.whole.parts[0].layout else { return Default::default() };
        let steps = self.timeline().ok().and_then(|timeline| {
            let stored =
                |places: &Vec<[usize; 2]>| Some(places.iter().find(|[part, _]| *part == 0)?[1]);
            timeline.places.iter().map(stored).collect()
        });
        let in_space = |axis: usize| {
            let window = self.window().ok()?;
            let tile = &self.mosaic().ok()?.tiles[0][axis];
            match axis {
                0 => window.levels.iter().map(|&level| tile[level]).collect(),
                _ => window.taps[axis - 1]
                    .iter()
                    .map(|tap| tile[tap.ends[0]].filter(|_| tap.share == 0.0))
                    .collect(),
            }
        };
        let [levels, rows, columns] =
            [0, 1, 2].map(|axis| (layout.dimensions[axis], in_space(axis)));
        [(layout.steps.dimension, steps), levels, rows, columns].map(|(dimension, indices)| {
            let dimension = dimension.map(|index| self.dimensions()[index].0.clone());
            Some(StoredAxis { dimension, indices: indices? })
        })
    }

    /// For each of the [stored axes](Self::stored_axes) of `other` whose points this variable has too, the stored index of
    /// each here.
    #[doc(hidden)]
    pub fn stored_axes_of(&self, other: &Self) -> [Option<StoredAxis>; 4] {
        let mut positions = [self.steps_of(other), None, None, None];
        if let (Ok(own), Ok(wanted)) = (self.grid(), other.grid()) {
            let levels = own.levels().zip(wanted.levels());
            positions[1] = levels
                .filter(|(own, wanted)| own.coordinate() == wanted.coordinate())
                .and_then(|(own, wanted)| {
                    wanted.values().iter().map(|&level| own.position(level)).collect()
                });
            for (axis, (own, wanted)) in (2..).zip(Points::of(own).iter().zip(Points::of(wanted))) {
                positions[axis] = wanted.values.iter().map(|&place| own.position(place)).collect();
            }
        }
        let mut positions = positions.into_iter();
        self.stored_axes().map(|stored| {
            let (positions, stored) = positions.next().flatten().zip(stored)?;
            let indices = positions.iter().map(|&position| stored.indices.get(position).copied());
            Some(StoredAxis {
                indices: indices.collect::<Option<_>>()?,
                dimension: stored.dimension,
            })
        })
    }

    fn steps_of(&self, other: &Self) -> Option<Vec<usize>> {
        let own = self.records().ok().filter(|records| records.name().is_some())?;
        let wanted = other.records().ok()?;
        if own.difference(wanted).is_none() {
            return Some((0..own.len()).collect());
        }
        let labels: std::collections::HashMap<String, usize> =
            (0..own.len()).rev().map(|step| (key(own, step), step)).collect();
        (0..wanted.len()).map(|step| labels.get(&key(wanted, step)).copied()).collect()
    }
}

/// A text that is the same for equal steps, whatever the units of their times.
fn key(records: &crate::Records, step: usize) -> String {
    match records.dates() {
        Ok(dates) => format!("{:?}", dates[step]),
        Err(_) => records.values()[step].to_string(),
    }
}
