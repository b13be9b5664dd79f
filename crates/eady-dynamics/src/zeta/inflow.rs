//! The wave towards which the sponge relaxes the flow.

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
    /// By row, level and field: the first forced column, and from there on the sponge's rate times
    /// the wave's amplitude.
    amplitudes: Vec<(usize, Vec<Complex64>)>,
}

impl Inflow {
    pub fn new(
        mesh: &Mesh,
        frequency: f64,
        rate: &dyn Fn([f64; 3]) -> f64,
        wave: &dyn Fn([f64; 3]) -> [Complex64; 3],
    ) -> Result<Self, GridError> {
        let amplitude = |field: usize, p: Point| {
            let position = mesh.position(PLACES[field], p);
            let rate = if mesh.is_open(PLACES[field], p) { rate(position) } else { 0.0 };
            let value = if rate > 0.0 { rate * wave(position)[field] } else { Complex64::ZERO };
            finite("the wave in the sponge", value.l1_norm()).map(|_| value)
        };
        let mut amplitudes = Vec::new();
        for row in
            mesh.shape.rows(0).flat_map(|j| (0..mesh.shape.nz).map(move |k| Point::row(j, k)))
        {
            for field in 0..3 {
                let values = (0..mesh.shape.nx).map(|i| amplitude(field, Point { i, ..row }));
                let values = values.collect::<Result<Vec<_>, _>>()?;
                let is_forced = |value: &Complex64| *value != Complex64::ZERO;
                let start = values.iter().position(is_forced).unwrap_or(0);
                let end = values.iter().rposition(is_forced).map_or(0, |last| last + 1);
                amplitudes.push((start, values[start..end].to_vec()));
            }
        }
        Ok(Self {
            frequency: finite("the frequency of the wave in the sponge", frequency)?,
            levels: mesh.shape.nz,
            amplitudes,
        })
    }

    pub fn phase(&self, time: f64) -> Complex64 {
        Complex64::cis(-self.frequency * time)
    }

    /// Returns the sponge's rate times the wave, at one point.
    pub fn forcing(&self, time: f64, field: usize, p: Point) -> f64 {
        let (start, amplitudes) = &self.amplitudes[3 * (p.j * self.levels + p.k) as usize + field];
        let amplitude = (p.i as usize).checked_sub(*start).and_then(|index| amplitudes.get(index));
        amplitude.map_or(0.0, |amplitude| (amplitude * self.phase(time)).re)
    }

    pub fn add(&self, phase: Complex64, field: usize, p: Point, tendency: &mut [f64]) {
        let (start, amplitudes) = &self.amplitudes[3 * (p.j * self.levels + p.k) as usize + field];
        tendency[*start..]
            .iter_mut()
            .zip(amplitudes)
            .for_each(|(rate, amplitude)| *rate += (amplitude * phase).re);
    }
}
