//! The wave towards which the sponge pulls.

use eady_grid::GridError;
use eady_grid::internal::finite;
use num_complex::Complex64;

use crate::c_grid::block::Point;
use crate::c_grid::kernels::flow::PLACES;
use crate::c_grid::mesh::Mesh;

#[derive(Debug, Clone)]
pub(super) struct Inflow {
    frequency: f64,
    levels: isize,
    /// By row, level and field: the first column that is pulled, and from there on the sponge's rate times the amplitude.
    pulls: Vec<(usize, Vec<Complex64>)>,
}

impl Inflow {
    pub fn new(
        mesh: &Mesh,
        frequency: f64,
        rate: &dyn Fn([f64; 3]) -> f64,
        wave: &dyn Fn([f64; 3]) -> [Complex64; 3],
    ) -> Result<Self, GridError> {
        let pull = |field: usize, p: Point| {
            let position = mesh.position(PLACES[field], p);
            let rate = if mesh.is_open(PLACES[field], p) { rate(position) } else { 0.0 };
            let pull = if rate > 0.0 { rate * wave(position)[field] } else { Complex64::ZERO };
            finite("the wave in the sponge", pull.l1_norm()).map(|_| pull)
        };
        let mut pulls = Vec::new();
        for row in
            mesh.shape.rows(0).flat_map(|j| (0..mesh.shape.nz).map(move |k| Point::row(j, k)))
        {
            for field in 0..3 {
                let values = (0..mesh.shape.nx).map(|i| pull(field, Point { i, ..row }));
                let values = values.collect::<Result<Vec<_>, _>>()?;
                let is_pulled = |pull: &Complex64| *pull != Complex64::ZERO;
                let start = values.iter().position(is_pulled).unwrap_or(0);
                let end = values.iter().rposition(is_pulled).map_or(0, |last| last + 1);
                pulls.push((start, values[start..end].to_vec()));
            }
        }
        Ok(Self {
            frequency: finite("the frequency of the wave in the sponge", frequency)?,
            levels: mesh.shape.nz,
            pulls,
        })
    }

    pub fn phase(&self, time: f64) -> Complex64 {
        Complex64::cis(-self.frequency * time)
    }

    /// The sponge's rate times the wave, at one point.
    pub fn forcing(&self, time: f64, field: usize, p: Point) -> f64 {
        let (start, amplitudes) = &self.pulls[3 * (p.j * self.levels + p.k) as usize + field];
        let amplitude = (p.i as usize).checked_sub(*start).and_then(|index| amplitudes.get(index));
        amplitude.map_or(0.0, |amplitude| (amplitude * self.phase(time)).re)
    }

    pub fn add(&self, phase: Complex64, field: usize, p: Point, tendency: &mut [f64]) {
        let (start, pulls) = &self.pulls[3 * (p.j * self.levels + p.k) as usize + field];
        tendency[*start..]
            .iter_mut()
            .zip(pulls)
            .for_each(|(rate, pull)| *rate += (pull * phase).re);
    }
}
