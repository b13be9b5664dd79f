//! The parts of a variable, joined in time and along its further dimensions.

use std::collections::HashMap;

use super::part::Piece;
use crate::Records;
use crate::survey::Placed;

/// The steps of all parts in order.
#[derive(Debug, Clone)]
pub(super) struct Timeline {
    pub records: Records,
    /// For each step, the parts that hold some of it, each with the index that the step has there.
    pub places: Vec<Vec<[usize; 2]>>,
    pub further: Vec<Further>,
    pub notes: Vec<String>,
}

/// A dimension such as the members of an ensemble.
#[derive(Debug, Clone)]
pub(super) struct Further {
    pub name: String,
    pub values: Vec<f64>,
    /// Whether the parts of one step hold different entries.
    pub is_split: bool,
}

impl Timeline {
    pub fn of(pieces: &[Piece<'_>]) -> Result<Self, String> {
        let mut records = pieces[0].layout.steps.records.clone();
        let (mut places, mut notes) = (Vec::new(), Vec::new());
        for (part, piece) in pieces.iter().enumerate() {
            let steps = &piece.layout.steps;
            if part > 0 {
                records.extend(&steps.records)?;
            }
            places.extend(steps.stored.iter().map(|&stored| vec![[part, stored]]));
            notes.extend(
                steps
                    .notes
                    .iter()
                    .filter(|note| !notes.contains(*note))
                    .cloned()
                    .collect::<Vec<_>>(),
            );
        }
        let mut timeline = Self { records, places, further: Vec::new(), notes };
        if let Some(step) = timeline.repeated_step().filter(|_| pieces.len() == 1) {
            timeline.notes.push(format!(
                "{} is there twice, and both steps are used",
                timeline.records.label(step)
            ));
        }
        if pieces.len() > 1 {
            timeline = timeline.in_order();
            timeline.check_no_repeat(pieces)?;
        }
        timeline.further = pieces[0]
            .layout
            .further
            .iter()
            .filter_map(|axis| timeline.joined(pieces, axis))
            .collect();
        Ok(timeline)
    }

    fn repeated_step(&self) -> Option<usize> {
        let values = self.records.values();
        let mut order: Vec<usize> = (0..self.records.dates().ok()?.len()).collect();
        order.sort_by(|&a, &b| values[a].total_cmp(&values[b]));
        order.array_windows().find(|[a, b]| self.records.coincide(*a, *b)).map(|[step, _]| *step)
    }

    /// Sorts the steps, and gathers the parts of each time into one step.
    fn in_order(self) -> Self {
        let values = self.records.values();
        let mut order: Vec<usize> = (0..values.len()).collect();
        order.sort_by(|&a, &b| values[a].total_cmp(&values[b]));
        let steps = || order.chunk_by(|&a, &b| self.records.coincide(a, b));
        let places =
            steps().map(|step| step.iter().map(|&index| self.places[index][0]).collect()).collect();
        let firsts: Vec<usize> = steps().map(|step| step[0]).collect();
        Self { records: self.records.picked(&firsts), places, ..self }
    }

    /// Each set of parts that make up a step, with the first step that they make up.
    pub fn groups(&self) -> Vec<(usize, Vec<usize>)> {
        let mut firsts = HashMap::new();
        for (step, places) in self.places.iter().enumerate() {
            firsts.entry(places.iter().map(|[part, _]| *part).collect::<Vec<_>>()).or_insert(step);
        }
        let mut groups: Vec<_> = firsts.into_iter().map(|(parts, step)| (step, parts)).collect();
        groups.sort();
        groups
    }

    /// What has no time may stand in every file, as orography does. So may the surface pressure, in
    /// files that are split by level. Such copies are compared when they are read.
    fn check_no_repeat(&self, pieces: &[Piece<'_>]) -> Result<(), String> {
        let is_beside_levels = |piece: &Piece<'_>| {
            let headers = &piece.source.contents().variables;
            piece.layout.dimensions[0].is_none()
                && headers.iter().any(|header| header.dimensions.len() > 3)
        };
        if pieces.iter().all(is_beside_levels) && self.places.iter().all(|parts| parts.len() > 1) {
            return Ok(());
        }
        let shared = self
            .groups()
            .into_iter()
            .filter(|(_, parts)| parts.len() > 1 && self.records.name().is_some());
        for (step, parts) in shared {
            let mut seen = HashMap::new();
            for part in parts {
                if let Some(earlier) = seen.insert(coverage(&pieces[part]), part) {
                    let [a, b] = [earlier, part].map(|part| pieces[part].source.path().display());
                    return Err(format!(
                        "has {} twice, in {a} and in {b}",
                        self.records.label(step)
                    ));
                }
            }
        }
        Ok(())
    }

    /// `None` for a scalar that is the same throughout each step.
    fn joined(&self, pieces: &[Piece<'_>], axis: &Placed) -> Option<Further> {
        let name = &axis.coordinate.name;
        let values_in = |&part: &usize| {
            let own =
                pieces[part].layout.further.iter().find(|other| other.coordinate.name == *name);
            own.map(|own| &own.coordinate.values)
        };
        let differ = |(_, parts): &(usize, Vec<usize>)| {
            parts.iter().any(|part| values_in(part) != values_in(&parts[0]))
        };
        let is_split = pieces.len() > 1 && !axis.is_expver() && self.groups().iter().any(differ);
        let mut values = axis.coordinate.values.clone();
        if is_split {
            values =
                (0..pieces.len()).filter_map(|part| values_in(&part)).flatten().copied().collect();
            values.sort_by(f64::total_cmp);
            values.dedup();
        }
        (is_split || axis.dimension.is_some()).then(|| Further {
            name: name.clone(),
            values,
            is_split,
        })
    }

    pub fn picked(&self, steps: &[usize]) -> Self {
        Self {
            records: self.records.picked(steps),
            places: steps.iter().map(|&step| self.places[step].clone()).collect(),
            further: self.further.clone(),
            notes: Vec::new(),
        }
    }
}

/// Text that is the same for parts that hold the same points.
fn coverage(piece: &Piece<'_>) -> String {
    let layout = piece.layout;
    let further: Vec<_> = layout.further.iter().map(|axis| &axis.coordinate.values).collect();
    let grid = layout.horizontal.as_ref().ok().map(|horizontal| horizontal.grid.to_string());
    format!("{:?}", (grid, layout.vertical.as_ref().map(|levels| &levels.values), further))
}
