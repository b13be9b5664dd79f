//! The Fourier transform along the last axis. Between walls, a row is first continued by
//! reflection into a periodic one: oddly at a Dirichlet side and evenly at a Neumann side.

use std::f64::consts::PI;
use std::fmt;
use std::sync::Arc;

use num_complex::Complex64;
use realfft::{ComplexToReal, RealFftPlanner, RealToComplex};

use super::Ends;

#[derive(Clone)]
pub(super) struct ZonalTransform {
    /// The column behind each point of the periodic row, and its weight.
    sources: Vec<(usize, f64)>,
    is_periodic: bool,
    forward: Arc<dyn RealToComplex<f64>>,
    inverse: Arc<dyn ComplexToReal<f64>>,
}

impl fmt::Debug for ZonalTransform {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "ZonalTransform({} points)", self.sources.len())
    }
}

#[derive(Debug, Clone, Default)]
pub(super) struct Buffers {
    row: Vec<f64>,
    waves: Vec<Complex64>,
    scratch: Vec<Complex64>,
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
        let mut planner = RealFftPlanner::new();
        Self {
            forward: planner.plan_fft_forward(sources.len()),
            inverse: planner.plan_fft_inverse(sources.len()),
            sources,
            is_periodic: ends == Ends::Periodic,
        }
    }

    /// The numbers in a transformed row: a real and an imaginary part for each wave.
    pub fn lanes(&self) -> usize {
        2 * self.forward.complex_len()
    }

    /// Minus the second difference of the wave in `lane`, over the wave.
    pub fn eigenvalue(&self, lane: usize) -> f64 {
        (2.0 * (PI * (lane / 2) as f64 / self.sources.len() as f64).sin()).powi(2)
    }

    pub fn prepare(&self, buffers: &mut Buffers) {
        buffers.row.resize(self.sources.len(), 0.0);
        buffers.waves.resize(self.forward.complex_len(), Complex64::ZERO);
        buffers.scratch.resize(
            self.forward.get_scratch_len().max(self.inverse.get_scratch_len()),
            Complex64::ZERO,
        );
    }

    /// Transforms a row of sources, each divided by the width of its cell.
    pub fn analyse(&self, row: &[f64], lanes: &mut [f64], buffers: &mut Buffers) {
        let Buffers { row: periodic, waves, scratch } = buffers;
        if self.is_periodic {
            let weight = self.sources[0].1;
            periodic.iter_mut().zip(row).for_each(|(value, source)| *value = weight * source);
        } else {
            let sources = self.sources.iter().map(|&(column, weight)| weight * row[column]);
            periodic.iter_mut().zip(sources).for_each(|(value, source)| *value = source);
        }
        self.forward
            .process_with_scratch(periodic, waves, scratch)
            .expect("the buffers were prepared");
        lanes
            .as_chunks_mut()
            .0
            .iter_mut()
            .zip(waves)
            .for_each(|(pair, wave)| *pair = [wave.re, wave.im]);
    }

    pub fn synthesize(&self, lanes: &[f64], row: &mut [f64], buffers: &mut Buffers) {
        let Buffers { row: periodic, waves, scratch } = buffers;
        waves
            .iter_mut()
            .zip(lanes.as_chunks().0)
            .for_each(|(wave, &[re, im])| *wave = Complex64::new(re, im));
        // The only other error is an imaginary part in the mean or the shortest wave, which takes
        // an overflow. The residual then shows it.
        let _ = self.inverse.process_with_scratch(waves, periodic, scratch);
        let scale = (self.sources.len() as f64).recip();
        row.iter_mut().zip(periodic).for_each(|(value, periodic)| *value = scale * *periodic);
    }
}
