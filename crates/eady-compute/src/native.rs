//! Explicit vectors as wide as the registers of the processor.

pub use pulp::{Simd, WithSimd};

/// Runs `kernel` with the widest vectors of this processor.
#[inline(always)]
pub fn dispatch<K: WithSimd>(kernel: K) -> K::Output {
    pulp::Arch::new().dispatch(kernel)
}

/// Prefetches a value from memory while earlier ones are in use. The index may lie beyond the slice.
#[inline(always)]
pub fn fetch_ahead(_values: &[f64], _index: usize) {
    #[cfg(target_arch = "x86_64")]
    if let Some(sse) = pulp::core_arch::x86::Sse::try_new() {
        let place = _values.as_ptr().wrapping_add(_index);
        sse._mm_prefetch::<{ std::arch::x86_64::_MM_HINT_T1 }>(place.cast());
    }
}
