//! Scaling the variables of an eigenproblem. faer does not, and loses digits as their scales part.

use ndarray::Array2;
use num_complex::Complex64;

/// Replaces `A` by `D⁻¹ A D`, with rows and columns of like size, and returns `D`. Its entries are
/// powers of two, so nothing is rounded. Parlett and Reinsch (1969), Numer. Math. 13, 293–304.
pub(crate) fn balance(matrix: &mut Array2<Complex64>) -> Vec<f64> {
    let mut scales = vec![1.0; matrix.nrows()];
    for _ in 0..100 {
        let mut settled = true;
        for (n, scale) in scales.iter_mut().enumerate() {
            let size = |line: ndarray::ArrayView1<'_, Complex64>| {
                line.indexed_iter()
                    .filter(|(m, _)| *m != n)
                    .map(|(_, entry)| entry.l1_norm())
                    .sum::<f64>()
            };
            let (row, column) = (size(matrix.row(n)), size(matrix.column(n)));
            let factor = (0.5 * (row / column).log2()).round().exp2();
            if (*scale * factor).is_normal()
                && column * factor + row / factor < 0.95 * (row + column)
            {
                matrix.row_mut(n).mapv_inplace(|entry| entry / factor);
                matrix.column_mut(n).mapv_inplace(|entry| entry * factor);
                (*scale, settled) = (*scale * factor, false);
            }
        }
        if settled {
            break;
        }
    }
    scales
}
