//! Plain loops, compiled for several sets of vector instructions, of which one is chosen at run time.

use multiversion::multiversion;
use multiversion::target::target_cfg_f;

/// Runs `kernel` compiled for the widest vector instructions of this processor.
///
/// Only what is inlined benefits, so mark the closure and its helpers `#[inline(always)]`.
/// Rust never fuses or reorders floating-point operations, so every variant gives the same bits.
#[multiversion(targets("x86_64+avx512f+avx512vl+avx512dq+avx2+fma", "x86_64+avx2+fma"))]
pub fn vectorized<R>(kernel: impl FnOnce() -> R) -> R {
    kernel()
}

/// Computes `a × b + c`, in one instruction if the processor has it. The last bit then depends on the processor.
#[derive(Debug, Clone, Copy)]
pub struct MulAdd {
    is_fused: bool,
}

impl MulAdd {
    /// Returns `a × b + c`.
    #[inline(always)]
    pub fn of(self, a: f64, b: f64, c: f64) -> f64 {
        if self.is_fused { a.mul_add(b, c) } else { a * b + c }
    }
}

/// Like [`vectorized`], but hands `kernel` the fastest multiplication and addition.
#[multiversion(targets("x86_64+avx512f+avx512vl+avx512dq+avx2+fma", "x86_64+avx2+fma"))]
pub fn vectorized_with_mul_add<R>(kernel: impl FnOnce(MulAdd) -> R) -> R {
    kernel(MulAdd { is_fused: target_cfg_f!(any(target_feature = "fma", target_arch = "aarch64")) })
}

/// Like [`vectorized`], but with all the instructions of the levels x86-64-v4 and v3, which pays in long stencils.
#[cfg(feature = "pulp")]
#[inline(always)]
pub fn vectorized_by_level<R>(kernel: impl FnOnce() -> R) -> R {
    pulp::Arch::new().dispatch(kernel)
}

/// Compiles each function also for AVX2. Unlike the captures of a closure, its arguments are known not to overlap.
#[doc(hidden)]
#[macro_export]
macro_rules! avx2_kernels {
    ($($function:item)*) => {
        $(
            #[$crate::multiversion(targets("x86_64+avx2"))]
            $function
        )*
    };
}
