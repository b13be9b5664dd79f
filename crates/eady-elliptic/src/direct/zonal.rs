//! The Fourier transform along the last axis. Between walls, a row is first continued by
//! reflection into a periodic one: oddly at a Dirichlet side and evenly at a Neumann side.

use std::f64::consts::PI;

use super::Ends;
use super::real_fft::{Buffers, RealFft};
use crate::kernels::update;

#[derive(Debug, Clone)]
pub(super) struct ZonalTransform {
    /// The column behind each point of the periodic row, and its weight.
    sources: Vec<(usize, f64)>,
    columns: usize,
    is_periodic: bool,
    fft: RealFft,
}

impl ZonalTransform {
    /// `widths` are those of the cells over the step: a half where a point lies on its wall.
    pub fn new(ends: Ends, widths: &[f64]) -> Self {
        let mut sources: Vec<(usize, f64)> =
            widths.iter().map(|width| width.recip()).enumerate().collect();
        if let Ends::Walls { fixed } = ends {
            let [first_is_mirror, last_is_mirror] =
                [fixed[0] || widths[0] < 1.0, fixed[1] || widths[widths.len() - 1] < 1.0];
            let sign = if fixed[1] { -1.0 } else { 1.0 };
            let back = sources
                [usize::from(first_is_mirror)..widths.len() - usize::from(last_is_mirror)]
                .iter()
                .rev();
            sources
                .extend(back.map(|&(column, weight)| (column, sign * weight)).collect::<Vec<_>>());
            if fixed[0] != fixed[1] {
                sources
                    .extend(sources.clone().into_iter().map(|(column, weight)| (column, -weight)));
            }
        }
        Self {
            fft: RealFft::new(sources.len()),
            sources,
            columns: widths.len(),
            is_periodic: ends == Ends::Periodic,
        }
    }

    /// The numbers in a transformed row.
    pub fn lanes(&self) -> usize {
        self.fft.lanes()
    }

    /// Minus the second difference of the wave in `lane`, over the wave.
    pub fn eigenvalue(&self, lane: usize) -> f64 {
        (2.0 * (PI * self.fft.wavenumber(lane) as f64 / self.sources.len() as f64).sin()).powi(2)
    }

    /// Transforms rows of sources, each of which it divides by the width of its cell.
    pub fn analyse(&self, rows: &[f64], spectra: &mut [f64], buffers: &mut Buffers) {
        self.fft.analyse(spectra, buffers, &|index, periodic| {
            let row = &rows[index * self.columns..][..self.columns];
            if self.is_periodic {
                let weight = self.sources[0].1;
                return update(periodic, row, |_, source| weight * source);
            }
            for (value, &(column, weight)) in periodic.iter_mut().zip(&self.sources) {
                *value = weight * row[column];
            }
        });
    }

    pub fn synthesize(&self, spectra: &[f64], rows: &mut [f64], buffers: &mut Buffers) {
        self.fft.synthesize(spectra, buffers, &mut |index, periodic| {
            rows[index * self.columns..][..self.columns].copy_from_slice(&periodic[..self.columns]);
        });
    }
}
