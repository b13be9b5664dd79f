//! When threads pay, and how rows are shared among them.

use ndarray::{ArrayViewMut3, Axis};
use rayon::prelude::*;

use crate::vectorized;

/// Points in one task. It takes some 50 µs, against 10 to 18 µs to wake the thread pool.
const POINTS_PER_TASK: usize = 1 << 15;

/// The fewest points for one thread. Inside the pool, the other threads are usually still awake from the last task.
fn least_points() -> usize {
    if rayon::current_thread_index().is_some() { POINTS_PER_TASK / 2 } else { POINTS_PER_TASK }
}

/// Whether work on this many points gains from threads.
pub fn worth_threads(points: usize) -> bool {
    task_count(points) > 1
}

/// How many threads should [`share`] work on this many points.
pub fn task_count(points: usize) -> usize {
    match points / least_points() {
        ..2 => 1,
        most => most.min(rayon::current_num_threads()),
    }
}

/// Calls `work(index, row)` for each row of `values`, vectorized and, if it pays, on threads.
pub fn for_each_row<T: Send>(
    values: &mut [T],
    row_len: usize,
    work: impl Fn(usize, &mut [T]) + Sync,
) {
    in_tasks(values, row_len, &|first, rows| {
        vectorized(
            #[inline(always)]
            || {
                for (index, row) in rows.chunks_mut(row_len).enumerate() {
                    work(first + index, row);
                }
            },
        );
    });
}

/// The task is `dyn`, here and elsewhere, so that the code which shares out work is not compiled again for every kernel.
fn in_tasks<T: Send>(values: &mut [T], row_len: usize, task: &(dyn Fn(usize, &mut [T]) + Sync)) {
    if !worth_threads(values.len()) {
        return task(0, values);
    }
    let rows = POINTS_PER_TASK.div_ceil(row_len);
    values.par_chunks_mut(rows * row_len).enumerate().for_each(|(n, part)| task(n * rows, part));
}

type Band<'a, T, E, const M: usize> = dyn Fn(usize, [&mut [T]; M]) -> Result<(), E> + Sync + 'a;

/// Splits `outputs`, which hold rows of `row_len` points, into bands of whole rows and calls
/// `work(first_row, band)` for each, on threads if it pays.
///
/// # Errors
///
/// Returns the error of the first band for which `work` fails.
pub fn for_each_band<T: Send, E: Send, const M: usize>(
    outputs: [&mut [T]; M],
    row_len: usize,
    first_row: usize,
    work: &Band<'_, T, E, M>,
) -> Result<(), E> {
    let points = outputs.first().map_or(0, |output| output.len());
    let half = points / row_len / 2;
    if half == 0 || !worth_threads(points) {
        return work(first_row, outputs);
    }
    let mut halves = outputs.map(|output| output.split_at_mut(half * row_len));
    let lower = halves.each_mut().map(|(lower, _)| std::mem::take(lower));
    let upper = halves.map(|(_, upper)| upper);
    let (lower, upper) = rayon::join(
        || for_each_band(lower, row_len, first_row, work),
        || for_each_band(upper, row_len, first_row + half, work),
    );
    lower.and(upper)
}

/// Splits `array` along `axis` into one part for each of `tasks`, and calls
/// `work(first index, part, task)` for each, on threads if there are several.
pub fn share<T: Send, W: Send>(
    array: ArrayViewMut3<'_, T>,
    axis: Axis,
    tasks: &mut [W],
    work: &(dyn Fn(usize, ArrayViewMut3<'_, T>, &mut W) + Sync),
) {
    if let [task] = tasks {
        return work(0, array, task);
    }
    let split = array.len_of(axis) * (tasks.len() / 2) / tasks.len();
    let (lower, upper) = array.split_at(axis, split);
    let (lower_tasks, upper_tasks) = tasks.split_at_mut(tasks.len() / 2);
    rayon::join(
        || share(lower, axis, lower_tasks, work),
        || share(upper, axis, upper_tasks, &|first, part, task| work(split + first, part, task)),
    );
}
