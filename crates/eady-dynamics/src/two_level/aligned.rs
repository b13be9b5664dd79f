//! Buffers for vector instructions.

use std::ops::{Deref, DerefMut};

use num_complex::Complex64;

pub(super) const PER_CACHE_LINE: usize = 4;

/// Values that start on a cache line, without which half of all vector loads would straddle two.
#[derive(Debug, Clone)]
pub(super) struct Aligned(Vec<Complex64>);

impl Aligned {
    pub fn zeros(len: usize) -> Self {
        Self(vec![Complex64::ZERO; len + PER_CACHE_LINE])
    }

    #[inline(always)]
    fn start(&self) -> usize {
        self.0.as_ptr().addr().wrapping_neg() / size_of::<Complex64>() % PER_CACHE_LINE
    }
}

impl Deref for Aligned {
    type Target = [Complex64];

    #[inline(always)]
    fn deref(&self) -> &[Complex64] {
        &self.0[self.start()..]
    }
}

impl DerefMut for Aligned {
    #[inline(always)]
    fn deref_mut(&mut self) -> &mut [Complex64] {
        let start = self.start();
        &mut self.0[start..]
    }
}
