//! Spectral states as lists: each variable, layer, order and degree in turn, with its real and its imaginary part.

use anyhow::Result;
use eady_dynamics::sphere::State;
use eady_spectral::{Coefficients, Complex64};
use ndarray::{Array1, ArrayD};

use crate::run::driver::Stored;

fn indices(part: &Coefficients) -> impl Iterator<Item = (usize, [usize; 2])> + use<> {
    let harmonics: Vec<_> = part.harmonics().collect();
    (0..part.layers())
        .flat_map(move |layer| harmonics.clone().into_iter().map(move |harmonic| (layer, harmonic)))
}

macro_rules! stored {
    ($state:ty, $parts:expr) => {
        impl Stored for $state {
            fn to_list(&self) -> Result<ArrayD<f64>> {
                let mut list = Vec::new();
                for part in $parts(&mut self.clone()) {
                    for (layer, [degree, order]) in indices(part) {
                        let value = part.get(layer, degree, order)?;
                        list.extend([value.re, value.im]);
                    }
                }
                Ok(Array1::from(list).into_dyn())
            }

            fn with_list(&self, list: &[f64]) -> Result<Self> {
                let (mut state, mut pairs) = (self.clone(), list.as_chunks::<2>().0.iter());
                for part in $parts(&mut state) {
                    for ((layer, [degree, order]), &[re, im]) in indices(part).zip(&mut pairs) {
                        part.set(layer, degree, order, Complex64::new(re, im))?;
                    }
                }
                Ok(state)
            }
        }
    };
}

stored!(State, State::iter_mut);
stored!(Coefficients, std::iter::once);
