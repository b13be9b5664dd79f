//! The passage of a baroclinic wave over a zonal ridge.

use eady_grid::Field;
use eady_grid::internal::{finite, positive, require};
use ndarray::Ix2;

use crate::error::DiagnosticError;
use crate::tracking::{Centre, CentreTracker, Extremum};

/// The time after the wave's arrival, in s, within which a low to the south is attributed to that wave.
const WINDOW: f64 = 2.0 * 86_400.0;
/// How far a centre may move between two times, in m.
const SEARCH_RADIUS: f64 = 400e3;

/// Follows the first mature wave that passes a zonal ridge on a plane, and the lee cyclone that it forms to the south.
///
/// The wave has arrived when the size of the pressure perturbation `p′` exceeds a threshold north of the western end of
/// the crest. From then on, the pressure dipole is measured across the crest at `y_c`. For a ridge of half-width `a` it
/// is
///
/// ```math
/// Δp = \max_x \left[ p'(x, y_c + a) − p'(x, y_c − a) \right]
/// ```
///
/// The lee cyclone is the deepest closed low that forms within two days and within `4a` south of the crest. It is
/// followed until it fills or leaves the ridge, and it may move up to 400 km between two times. See Orlanski and Gross
/// (1994), J. Atmos. Sci. 51, 589–611, figures 3 to 5.
///
/// ```
/// let grid = eady_grid::Grid::channel([60, 41], [6000e3, 4000e3])?;
/// let mut passage = eady_diagnostics::LeePassage::new([2000e3, 4000e3], 2000e3, 300e3, 400.0)?;
/// for time in [0.0, 21_600.0, 43_200.0f64] {
///     let bump = |x: f64, y: f64| (1e-5 * time - (x.hypot(y) / 400e3).powi(2)).exp();
///     let low = grid.sample(|x, y| bump(x - 2500e3, y - 1500e3));
///     let pressure = grid.sample(|x, y| 600.0 * bump(x - 2000e3, y - 2400e3) - 500.0 * bump(x - 2500e3, y - 1500e3));
///     passage.push(time, &pressure, &low)?;
/// }
/// assert_eq!((passage.arrival(), passage.low().len()), (Some(0.0), 3));
/// assert!((passage.vorticity().growth_rate().unwrap() - 1e-5).abs() < 1e-12); // exact but for rounding
/// # Ok::<(), eady_diagnostics::DiagnosticError>(())
/// ```
#[doc(alias = "lee cyclogenesis")]
#[derive(Debug, Clone, PartialEq)]
pub struct LeePassage {
    west: f64,
    east: f64,
    /// The eastern end of the stretch along which the low may form.
    search_east: f64,
    crest: f64,
    half_width: f64,
    threshold: f64,
    arrival: Option<f64>,
    dipole: Vec<[f64; 2]>,
    low: Vec<Centre>,
    low_tracker: CentreTracker,
    vorticity: CentreTracker,
    has_ended: bool,
}

impl LeePassage {
    /// Creates a tracker for a crest that runs from `west` to `east` at `y = crest`.
    ///
    /// The positions and the half-width are in m. The `threshold` of arrival is in the units of the pressure that will
    /// be pushed.
    ///
    /// # Errors
    ///
    /// Fails unless the positions are finite and in order, and the half-width and the threshold are positive.
    pub fn new(
        [west, east]: [f64; 2],
        crest: f64,
        half_width: f64,
        threshold: f64,
    ) -> Result<Self, DiagnosticError> {
        finite("the place of the ridge", west + east + crest)?;
        require(east >= west, "the eastern end of the ridge", "east of the western", east)?;
        Ok(Self {
            west,
            east,
            search_east: east,
            crest,
            half_width: positive("the half-width of the ridge", half_width)?,
            threshold: positive("the threshold of arrival", threshold)?,
            arrival: None,
            dipole: Vec::new(),
            low: Vec::new(),
            low_tracker: CentreTracker::new(Extremum::Minimum, [0.0; 2], SEARCH_RADIUS)?,
            vorticity: CentreTracker::new(Extremum::Maximum, [0.0; 2], SEARCH_RADIUS)?,
            has_ended: false,
        })
    }

    /// Looks for the formation of the low only as far east as `x`, in m, so that ridges of different lengths can be
    /// compared.
    #[must_use]
    pub fn with_search_up_to(self, x: f64) -> Self {
        Self { search_east: x.min(self.east).max(self.west), ..self }
    }

    /// Takes the surface pressure perturbation and the cyclonic vorticity near the ground, at a later `time` in s.
    ///
    /// The fields may be in any units. After the passage [has ended](Self::has_ended), this method does nothing.
    ///
    /// # Errors
    ///
    /// Fails if `time` is not later than the last time at which the low was found, or if a field does not fit its grid.
    pub fn push(
        &mut self,
        time: f64,
        pressure: &impl Field<f64, Ix2>,
        vorticity: &impl Field<f64, Ix2>,
    ) -> Result<(), DiagnosticError> {
        pressure.grid().field(pressure.values())?;
        if self.arrival.is_none() && self.has_arrived(pressure) {
            self.arrival = Some(time);
        }
        let Some(arrival) = self.arrival.filter(|_| !self.has_ended) else { return Ok(()) };
        let Some(difference) = self.pressure_difference_across_crest(pressure) else {
            self.has_ended = true;
            return Ok(());
        };
        if self.low.is_empty() {
            let first = self.deepest_low(pressure)?.unwrap_or([self.west, self.crest]);
            self.low_tracker = CentreTracker::new(Extremum::Minimum, first, SEARCH_RADIUS)?;
        }
        let found = self.low_tracker.push(time, pressure)?;
        let found = found.filter(|low| low.value < 0.0 && self.is_beside(low.position, self.east));
        self.has_ended = found.is_none() && (!self.low.is_empty() || time > arrival + WINDOW);
        if !self.has_ended {
            self.dipole.push([time, difference]);
        }
        if let Some(found) = found {
            if self.low.is_empty() {
                self.vorticity =
                    CentreTracker::new(Extremum::Maximum, found.position, SEARCH_RADIUS)?;
            }
            self.low.push(found);
            self.vorticity.push(time, vorticity)?;
        }
        Ok(())
    }

    /// Returns the time at which the wave arrived, in s, or `None` if it has not arrived.
    pub fn arrival(&self) -> Option<f64> {
        self.arrival
    }

    /// Returns `[time, Δp]` for each time since the arrival, with the time in s. Once there is a low, the maximum is
    /// sought within `2a` of it along `x`.
    pub fn dipole(&self) -> &[[f64; 2]] {
        &self.dipole
    }

    /// Returns the track of the lee cyclone, which is empty if none has formed.
    pub fn low(&self) -> &[Centre] {
        &self.low
    }

    /// Returns the track of the lee cyclone's vorticity maximum, which gives its growth rate.
    pub fn vorticity(&self) -> &CentreTracker {
        &self.vorticity
    }

    /// Tells whether the low has gone or has failed to form, so that later times add nothing.
    pub fn has_ended(&self) -> bool {
        self.has_ended
    }

    fn has_arrived(&self, pressure: &impl Field<f64, Ix2>) -> bool {
        let x = pressure.grid().x().points();
        let y = pressure.grid().y().points();
        pressure.values().indexed_iter().any(|((j, i), value)| {
            let is_upstream = (x[i] - self.west).abs() < self.half_width && y[j] > self.crest;
            is_upstream && value.abs() > self.threshold
        })
    }

    fn is_beside(&self, [x, y]: [f64; 2], east: f64) -> bool {
        (self.west - self.half_width..east + self.half_width).contains(&x)
            && (self.crest - 4.0 * self.half_width..self.crest).contains(&y)
    }

    /// Returns `Δp`, or `None` if no column lies in the range searched or the rows are unevenly spaced.
    fn pressure_difference_across_crest(&self, pressure: &impl Field<f64, Ix2>) -> Option<f64> {
        let [west, east] = self.low.last().map_or([self.west, self.search_east], |low| {
            [-2.0, 2.0].map(|side| low.position[0] + side * self.half_width)
        });
        let y = pressure.grid().y();
        let spacing = y.spacing()?;
        let [south, north] = [-1.0, 1.0].map(|side| {
            let place = self.crest + side * self.half_width - y.points()[0];
            ((place / spacing).round() as usize).min(y.len() - 1)
        });
        let values = pressure.values();
        let x = pressure.grid().x().points();
        let columns = (0..x.len()).filter(|&i| (west..=east).contains(&x[i]));
        columns.map(|i| values[[north, i]] - values[[south, i]]).reduce(f64::max)
    }

    /// Returns the position of the deepest closed low, searching from seeds that lie a half-width apart.
    fn deepest_low(
        &self,
        pressure: &impl Field<f64, Ix2>,
    ) -> Result<Option<[f64; 2]>, DiagnosticError> {
        let seeds = ((self.search_east - self.west) / self.half_width) as usize;
        let mut lows = Vec::new();
        for (j, i) in ndarray::indices([4, seeds.saturating_add(2)]) {
            let seed = [
                self.west + (i as f64 - 0.5) * self.half_width,
                self.crest - (j as f64 + 0.5) * self.half_width,
            ];
            let mut tracker = CentreTracker::new(Extremum::Minimum, seed, self.half_width)?;
            lows.extend(tracker.push(0.0, pressure)?);
        }
        let beside = lows.into_iter().filter(|low| self.is_beside(low.position, self.search_east));
        Ok(beside.min_by(|a, b| a.value.total_cmp(&b.value)).map(|low| low.position))
    }
}
