//! Putting a variable on the points of another grid.

use eady_grid::Grid;

use super::Variable;
use super::mosaic::{Tap, Window};
use super::points::{Points, regridded, share_a_surface};
use crate::CfError;

/// Enough columns for differences of fourth order, and for the wave that a vector has at a pole.
const COLUMNS_OF_A_CIRCLE: usize = 8;

impl Variable {
    /// Puts the variable on the horizontal points of another grid.
    ///
    /// The variable's rows and columns may run the other way, start elsewhere, or cover a larger area. They may also be
    /// staggered by half a cell, as winds and heights are in some CMIP models. The variable is then interpolated
    /// linearly, and gains a [note](Self::notes).
    ///
    /// # Errors
    ///
    /// Fails if the variable has no [`grid`](Self::grid), or if that differs from `target` in any other way.
    pub fn on_grid(&self, target: &Grid) -> Result<Self, CfError> {
        let window = self.window()?;
        let planet = if self.mosaic()?.horizontal.has_own_planet {
            window.grid.planet()
        } else {
            target.planet()
        };
        let own = window.grid.clone().with_planet(*planet);
        let grid = own
            .levels()
            .into_iter()
            .cloned()
            .fold(target.clone().without_levels(), Grid::with_levels);
        let Err(mismatch) = target.check_same_horizontally(&own) else {
            return Ok(self.with_window(Window { grid, ..window.clone() }));
        };
        let is_plain = window.taps.iter().flatten().all(|tap| tap.share == 0.0);
        let is_comparable = share_a_surface(target, &own)
            && planet == target.planet()
            && target.beta_plane() == own.beta_plane();
        let (have, want) = (Points::of(&own), Points::of(target));
        let found =
            [0, 1].map(|axis| taps(&have[axis], &want[axis]).filter(|_| is_plain && is_comparable));
        let [Some(rows), Some(columns)] = found else { return Err(mismatch.into()) };
        let mut taps = [rows, columns];
        for (taps, own) in taps.iter_mut().zip(&window.taps) {
            taps.iter_mut().for_each(|tap| tap.ends = tap.ends.map(|end| own[end].ends[0]));
        }
        let is_staggered = taps.iter().flatten().any(|tap| tap.share != 0.0);
        let mut moved = self.with_window(Window { grid, levels: window.levels.clone(), taps });
        if is_staggered {
            moved.notes.push(format!("{} is staggered by half a cell, and is interpolated linearly to the other inputs' points", self.name()));
        } else if own.shape() != target.shape() {
            moved.notes.push(format!(
                "{} has more points than the other inputs, and only theirs are used",
                self.name()
            ));
        }
        Ok(moved)
    }

    /// Expands a [zonal mean](Self::is_zonal_mean) into a field on whole circles of latitude, with the same value at
    /// every longitude.
    ///
    /// # Errors
    ///
    /// Fails if the variable is not a zonal mean on a latitude-longitude grid.
    pub fn around_the_globe(&self) -> Result<Self, CfError> {
        let window = self.window()?;
        let places =
            window.grid.latitudes().zip(window.grid.longitudes()).filter(|_| self.is_zonal_mean());
        let (latitudes, longitudes) = places.ok_or_else(|| self.error("is not a zonal mean"))?;
        let step = 360.0 / COLUMNS_OF_A_CIRCLE as f64;
        let longitudes: Vec<f64> =
            (0..COLUMNS_OF_A_CIRCLE).map(|i| longitudes[0] + step * i as f64).collect();
        Ok(self.with_window(Window {
            grid: regridded(&window.grid, latitudes, &longitudes)?,
            levels: window.levels.clone(),
            taps: [window.taps[0].clone(), vec![window.taps[1][0]; COLUMNS_OF_A_CIRCLE]],
        }))
    }
}

/// Either every wanted place is a point, or every one is half a cell from the points.
fn taps(have: &Points, want: &Points) -> Option<Vec<Tap>> {
    let exact = want.values.iter().map(|&place| have.position(place).map(Tap::at));
    let step = |values: &[f64]| {
        Some((values.last()? - values[0]).abs() / (values.len() - 1) as f64)
            .filter(|step| *step > 0.0)
    };
    exact.collect::<Option<_>>().or_else(|| {
        let step = step(&have.values).filter(|own| {
            step(&want.values).is_some_and(|other| (own / other - 1.0).abs() < 0.02)
        })?;
        want.values.iter().map(|&place| halfway(have, place, step)).collect()
    })
}

/// Half a cell beyond an end, the line through the last two points is carried on.
fn halfway(points: &Points, place: f64, step: f64) -> Option<Tap> {
    let is_half = |(distance, _): &(f64, usize)| (distance.abs() / step - 0.5).abs() < 0.03;
    match points.around(place).map(|side| side.filter(is_half)) {
        [Some((below, a)), Some((above, b))] => {
            Some(Tap { ends: [a, b], share: below / (below - above) })
        }
        [Some((distance, end)), None] | [None, Some((distance, end))] => {
            let inner = if end == 0 { 1 } else { end - 1 };
            let is_end = end == 0 || end + 1 == points.values.len();
            let share = -(distance / (points.values[inner] - points.values[end])).abs();
            is_end.then_some(Tap { ends: [end, inner], share })
        }
        [None, None] => None,
    }
}
