//! The sharing of work, and the buffers that it fills.

use std::collections::HashSet;

use eady_compute::{Aligned, Runs, for_each_part, share, task_count};
use ndarray::{Array3, Axis};

#[test]
fn tasks_get_even_shares() {
    let (mut indices, mut counts) = (Array3::zeros([2, 17, 1]), [0; 5]);
    share(indices.view_mut(), Axis(1), &mut counts, &|first, mut part, count| {
        part.indexed_iter_mut().for_each(|((_, j, _), index)| *index = first + j);
        *count = part.len_of(Axis(1));
    });
    assert!(indices.indexed_iter().all(|((_, j, _), index)| *index == j));
    assert!(counts.iter().all(|count| (3..=4).contains(count)), "{counts:?}");
}

#[test]
fn threads_start_at_32_768_points_inside_the_pool() {
    let pool = rayon::ThreadPoolBuilder::new().num_threads(3).build().unwrap();
    let counts = pool.install(|| [32_767, 32_768, 1 << 20].map(task_count));
    assert_eq!(counts, [1, 2, 3]);
}

#[test]
fn buffers_and_their_clones_start_on_a_pair_of_cache_lines() {
    for len in 1..20 {
        let buffer = Aligned::<f32>::zeros(len);
        assert_eq!(buffer.as_ptr().addr() % 128, 0);
        assert_eq!(buffer.clone().as_ptr().addr() % 128, 0);
    }
}

#[test]
fn large_buffers_start_at_different_places_in_their_pages() {
    let buffers = [(); 8].map(|()| Aligned::<f64>::zeros(1 << 16));
    let places: HashSet<usize> =
        buffers.iter().map(|buffer| buffer.as_ptr().addr() % 4096).collect();
    assert!(places.len() == 8 && places.iter().all(|place| place % 128 == 0), "{places:?}");
    assert!(buffers.iter().all(|buffer| buffer.len() == 1 << 16));
}

#[test]
fn parts_cover_every_unit_once_and_know_where_they_start() {
    for count in [0, 1, 2, 3, 7, 100] {
        let (mut rows, mut values) = ([0; 7], [0; 19]);
        let whole = (&mut rows[..], [Runs { values: &mut values[..], len: 3 }]);
        for_each_part(whole, count, &|first, (rows, [runs])| {
            for (index, (row, run)) in (first..).zip(rows.iter_mut().zip(runs)) {
                *row += 1;
                run.fill(index);
            }
        });
        assert_eq!(rows, [1; 7]);
        assert_eq!(values, std::array::from_fn(|index| index / 3));
    }
}
