//! Buffers for vector instructions.

use std::fmt;
use std::ops::{Deref, DerefMut};
use std::sync::atomic::AtomicUsize;
use std::sync::atomic::Ordering::Relaxed;

/// Processors fetch lines of 64 bytes in pairs.
const CACHE_LINE: usize = 128;

/// Addresses that are a multiple of this apart compete for the same few places in the first-level cache.
const PAGE: usize = 4096;

static LARGE_BUFFERS: AtomicUsize = AtomicUsize::new(0);

/// Values that start on a cache line, without which half of all vector loads would straddle two.
///
/// Large buffers start at different places in their pages. Otherwise the rows that a stencil reads from each would evict one another.
#[derive(Default)]
pub struct Aligned<T> {
    storage: Vec<T>,
    start: usize,
}

impl<T: Copy + Default> Aligned<T> {
    /// Makes a buffer of `len` default values, which for numbers are zeros.
    pub fn zeros(len: usize) -> Self {
        let (period, place) = match len * size_of::<T>() >= 4 * PAGE {
            true => (PAGE, LARGE_BUFFERS.fetch_add(5 * CACHE_LINE, Relaxed)),
            false => (CACHE_LINE, 0),
        };
        let mut storage = vec![T::default(); len + period / size_of::<T>()];
        let start = place.wrapping_sub(storage.as_ptr().addr()) % period / size_of::<T>();
        storage.truncate(start + len);
        Self { storage, start }
    }

    /// The first `len` values. A buffer that is too short is first replaced by one of zeros.
    pub fn at_least(&mut self, len: usize) -> &mut [T] {
        if self.len() < len {
            *self = Self::zeros(len);
        }
        &mut self[..len]
    }
}

impl<T: Copy + Default> Clone for Aligned<T> {
    fn clone(&self) -> Self {
        let mut copy = Self::zeros(self.len());
        copy.copy_from_slice(self);
        copy
    }
}

impl<T: PartialEq> PartialEq for Aligned<T> {
    fn eq(&self, other: &Self) -> bool {
        self[..] == other[..]
    }
}

impl<T> fmt::Debug for Aligned<T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "[{} values]", self.len())
    }
}

impl<T> Deref for Aligned<T> {
    type Target = [T];

    #[inline(always)]
    fn deref(&self) -> &[T] {
        &self.storage[self.start..]
    }
}

impl<T> DerefMut for Aligned<T> {
    #[inline(always)]
    fn deref_mut(&mut self) -> &mut [T] {
        &mut self.storage[self.start..]
    }
}
