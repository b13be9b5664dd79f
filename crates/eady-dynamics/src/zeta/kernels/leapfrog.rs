//! The end of a leapfrog step in one pass through memory: the lid's acceleration, both new time levels, and the test for a blow-up.
//! [`Leapfrog`](crate::Leapfrog) has the same arithmetic in separate passes.

use std::sync::atomic::AtomicBool;
use std::sync::atomic::Ordering::Relaxed;

use super::barotropic::Barotropic;
use crate::c_grid::block::{Point, each, sweep};
use crate::c_grid::mesh::Mesh;
use crate::model::{BLOWN_UP, Leap};
use crate::state_loops::is_row_within;
use crate::zeta::State;

/// `tendency` lacks the acceleration by the `lid`. Returns whether the new state is sound.
pub(in crate::zeta) fn finish_step(
    mesh: &Mesh,
    lid: &Barotropic,
    Leap { time_step, filter, .. }: Leap,
    [present, earlier]: [&mut State; 2],
    tendency: &State,
) -> bool {
    let is_sound = AtomicBool::new(true);
    let levels = present.blocks.iter_mut().zip(&mut earlier.blocks);
    for (field, (present, earlier)) in levels.enumerate() {
        sweep([present, earlier], mesh.shape.rows(0), &|j, [present, earlier]| {
            let (per_step, circulation) = lid.acceleration(mesh, field, j);
            for p in (0..mesh.shape.nz).map(|k| Point::row(j, k)) {
                each!(
                    present = present.level(p.k), earlier = earlier.level(p.k);
                    rate = tendency.blocks[field].at(p), circulation = circulation
                    => {
                        let mean = time_step * (rate + per_step * circulation) + *earlier;
                        *earlier = 2.0 * mean - *earlier;
                        *present = (1.0 - 2.0 * filter) * *present + 2.0 * filter * mean;
                    }
                );
                if !is_row_within(earlier.level(p.k), BLOWN_UP) {
                    is_sound.store(false, Relaxed);
                }
            }
        });
    }
    is_sound.into_inner()
}
