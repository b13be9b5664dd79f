//! Vectorized loops along a row.

use eady_compute::vectorized_by_level;

/// A value between its western and eastern neighbours.
#[derive(Clone, Copy)]
pub(crate) struct Three {
    pub w: f64,
    pub c: f64,
    pub e: f64,
}

/// Runs a statement at each column of some rows, in vector instructions.
///
/// The syntax is `each!(out = row, ..; name = row, ..; name = wide row, .. => statement)`. The
/// names of the first group are mutable references, and those of the second are values. Each name
/// of the optional third group is a [`Three`].
macro_rules! each {
    ($($out:ident = $target:expr),+ ; $($name:ident = $source:expr),* $(; $($three:ident = $wide:expr),+)? => $statement:expr) => {{
        let ($($out,)+ $($name,)* $($($three,)+)?) = ($(&mut $target[..],)+ $(&$source[..],)* $($($wide,)+)?);
        eady_compute::vectorized_by_level(
            #[inline(always)]
            move || {
                let len = 0 $(.max($out.len()))+;
                $(let $name = &$name[..len];)*
                $($(let $three = [&$three[..len], &$three[1..][..len], &$three[2..][..len]];)+)?
                // The compiler knows that mutable arguments overlap nothing, which lets it
                // vectorize the loop.
                #[inline(always)]
                #[allow(clippy::too_many_arguments, reason = "only arguments are known not to overlap")]
                fn run($($out: &mut [f64],)+ len: usize, body: impl Fn($($crate::c_grid::block::each!(@output $out),)+ usize)) {
                    $(let $out = &mut $out[..len];)+
                    for i in 0..len {
                        // The body works on copies, so that references to the rows do not escape.
                        let mut values = [$($out[i]),+];
                        {
                            let [$($out),+] = &mut values;
                            body($($out,)+ i);
                        }
                        [$($out[i]),+] = values;
                    }
                }
                run($($out,)+ len, #[inline(always)] |$($out,)+ i| {
                    $(let $name = $name[i];)*
                    $($(let $three = $crate::c_grid::block::Three { w: $three[0][i], c: $three[1][i], e: $three[2][i] };)+)?
                    $statement;
                });
            },
        );
    }};
    (@output $out:ident) => { &mut f64 };
}

pub(crate) use each;

/// Returns `value` where `weight` is above zero, and zero elsewhere.
#[inline(always)]
pub(crate) fn if_open(weight: f64, value: f64) -> f64 {
    if weight > 0.0 { value } else { 0.0 }
}

/// Returns the dot product of two rows. The sum is taken in the same order on every processor.
pub(crate) fn dot(a: &[f64], b: &[f64]) -> f64 {
    dot_of_runs(a, b, a.len(), a.len().max(1))
}

/// Returns the dot product over the first `len` of every `stride` values.
pub(super) fn dot_of_runs(a: &[f64], b: &[f64], len: usize, stride: usize) -> f64 {
    vectorized_by_level(
        #[inline(always)]
        || {
            let mut sums = [0.0; 16];
            let mut rest = 0.0;
            for (a, b) in a.chunks(stride).zip(b.chunks(stride)) {
                let (a, a_rest) = a[..len].as_chunks::<16>();
                let (b, b_rest) = b[..len].as_chunks::<16>();
                for (a, b) in a.iter().zip(b) {
                    for lane in 0..16 {
                        sums[lane] += a[lane] * b[lane];
                    }
                }
                rest = a_rest.iter().zip(b_rest).fold(rest, |sum, (a, b)| sum + a * b);
            }
            for half in [8, 4, 2, 1] {
                for lane in 0..half {
                    sums[lane] += sums[lane + half];
                }
            }
            sums[0] + rest
        },
    )
}
