//! The regions in which nothing sets the level of the solution, so that a constant can be added to it there.

use std::ops::Range;

use crate::discretization::Volumes;
use crate::kernels::{dot, update};
use crate::layout::Layout;
use crate::mesh::Index;
use crate::network::Network;

/// Points of one row, from `first` on.
#[derive(Debug, Clone)]
struct Run {
    first: Index,
    slots: Range<usize>,
}

#[derive(Debug, Clone)]
pub(crate) struct Region {
    runs: Vec<Run>,
    pub volume: f64,
    /// Whether it is the whole domain.
    pub is_all: bool,
}

/// The connected regions that have neither a sink nor a link to a fixed point.
pub(crate) fn floating_regions(network: &Network, volumes: &Volumes) -> Vec<Region> {
    let mesh = network.mesh;
    let layout = Layout::new(network.mesh);
    // A run is as much of a row as hangs together, so that a plain problem has few to join.
    let mut runs = Vec::<Run>::new();
    let mut owners = vec![u32::MAX; mesh.len()];
    mesh.points().filter(|(point, _)| network.is_free(*point)).for_each(|(point, index)| {
        match runs.last_mut() {
            Some(run)
                if index[2] > 0
                    && network.is_free(point - 1)
                    && network.links[2][point - 1] > 0.0 =>
            {
                run.slots.end += 1
            }
            _ => runs.push(Run { first: index, slots: layout.slot(index)..layout.slot(index) + 1 }),
        }
        owners[point] = runs.len() as u32 - 1;
    });
    let ground = runs.len();
    let mut parents = (0..=ground).collect::<Vec<_>>();
    let mut last_joined = [(0, 0); 4];
    let owner = |run: u32| ground.min(run as usize);
    let mut join = |kind: usize, pair: (usize, usize)| {
        if pair.0 != pair.1 && std::mem::replace(&mut last_joined[kind], pair) != pair {
            let (a, b) = (root(&mut parents, pair.0), root(&mut parents, pair.1));
            parents[a.min(b)] = a.max(b);
        }
    };
    for d in mesh.axes() {
        for [from, to] in mesh.pairs(d) {
            let pairs = owners[from.clone()].iter().zip(&owners[to]).zip(&network.links[d][from]);
            pairs
                .filter(|(_, link)| **link > 0.0)
                .for_each(|((a, b), _)| join(d, (owner(*a), owner(*b))));
        }
    }
    owners
        .iter()
        .zip(&network.sinks)
        .filter(|(_, sink)| **sink != 0.0)
        .for_each(|(run, _)| join(3, (owner(*run), ground)));

    let mut floating: Vec<_> = runs
        .into_iter()
        .enumerate()
        .map(|(n, run)| (root(&mut parents, n), run))
        .filter(|(root, _)| *root != ground)
        .collect();
    floating.sort_by_key(|(root, _)| *root);
    let region = |members: &[(usize, Run)]| {
        let runs: Vec<Run> = members.iter().map(|(_, run)| run.clone()).collect();
        let volume = runs
            .iter()
            .map(|run| run.volumes(volumes))
            .map(|(factor, widths)| factor * widths.iter().sum::<f64>())
            .sum();
        Region { is_all: runs.len() == ground, runs, volume }
    };
    floating.chunk_by(|a, b| a.0 == b.0).map(region).collect()
}

fn root(parents: &mut [usize], mut member: usize) -> usize {
    while parents[member] != member {
        parents[member] = parents[parents[member]];
        member = parents[member];
    }
    member
}

impl Run {
    fn volumes<'a>(&self, volumes: &'a Volumes) -> (f64, &'a [f64]) {
        let (factor, widths) = volumes.row(self.first[0], self.first[1]);
        (factor, &widths[self.first[2]..][..self.slots.len()])
    }
}

impl Region {
    pub fn first_point(&self) -> Index {
        self.runs[0].first
    }

    /// The sum of `formula` over the region.
    pub fn sum(&self, values: &[f64], formula: impl Fn(f64) -> f64) -> f64 {
        let of_run = |run: &Run| {
            let (chunks, rest) = values[run.slots.clone()].as_chunks::<8>();
            let lanes = chunks
                .iter()
                .fold([0.0; 8], |sums, chunk| std::array::from_fn(|n| sums[n] + formula(chunk[n])));
            lanes.iter().sum::<f64>() + rest.iter().map(|value| formula(*value)).sum::<f64>()
        };
        self.runs.iter().map(of_run).sum()
    }

    /// Takes the net source out of the cells' `imbalances`, in proportion to their volumes. Gives the constant that this
    /// takes from the right side of the equation.
    pub fn balance(&self, imbalances: &mut [f64], volumes: &Volumes) -> f64 {
        let mean = self.sum(imbalances, |value| value) / self.volume;
        for run in &self.runs {
            let (factor, widths) = run.volumes(volumes);
            update(&mut imbalances[run.slots.clone()], widths, |value, width| {
                value - mean * factor * width
            });
        }
        -mean
    }

    pub fn remove_mean(&self, values: &mut [f64], volumes: &Volumes) {
        let integral = |run: &Run| {
            run.volumes(volumes).0 * dot(run.volumes(volumes).1, &values[run.slots.clone()])
        };
        let mean = self.runs.iter().map(integral).sum::<f64>() / self.volume;
        self.runs
            .iter()
            .for_each(|run| values[run.slots.clone()].iter_mut().for_each(|value| *value -= mean));
    }
}
