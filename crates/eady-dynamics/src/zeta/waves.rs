//! Single waves, on a flow and a terrain that do not vary along the channel.

use std::f64::consts::{PI, TAU};

use eady_grid::internal::{finite, positive, require};
use ndarray::{Array1, Axis};
use num_complex::Complex64;

use super::{State, Variable, Zeta};
use crate::{GrowingMode, ModeSearch, ModelError, StateVector};

impl Zeta {
    /// Finds the fastest-growing normal mode whose wavelength is the length of the channel.
    ///
    /// It runs a [`ModeSearch`] with this `tolerance`, over intervals of half a day.
    ///
    /// ```
    /// let grid = eady_grid::Grid::channel([12, 9], [4e6, 8e6])?.with_f_plane(1e-4)?;
    /// let builder = eady_dynamics::zeta::Zeta::builder(&grid).with_layers(6, 10e3).with_diffusivity(0.0);
    /// let mut model = builder.with_wind(|_, z| 2e-3 * z).build()?;
    /// let mode = model.fastest_wave(1e-2)?;
    /// assert!((mode.growth_rate * 86_400.0 - 0.5).abs() < 0.06); // near Eady's
    /// let start = model.state_of_wave(&mode.cosine, 2, 3.0)?;
    /// let v = start.get(eady_dynamics::zeta::Variable::NorthwardWind).unwrap();
    /// assert!((v.fold(0.0, |most, v| v.max(most)) - 3.0).abs() < 0.5 && (v[[0, 4, 1]] - v[[0, 4, 7]]).abs() < 1e-6);
    /// # Ok::<(), eady_dynamics::ModelError>(())
    /// ```
    ///
    /// # Errors
    ///
    /// Fails if the terrain varies along `x`, or if `f` does not keep one sign across the channel.
    /// It also fails as [`ModeSearch::run`] does.
    #[doc(alias = "most unstable mode", alias = "normal mode")]
    pub fn fastest_wave(&mut self, tolerance: f64) -> Result<GrowingMode<State>, ModelError> {
        if self.terrain.values().rows().into_iter().any(|row| row.iter().any(|h| *h != row[0])) {
            return Err(ModelError::Setting(
                "a single wave needs a terrain that does not vary along x".to_owned(),
            ));
        }
        let length = self.grid.x().length();
        let width = self.grid.y().length();
        // The seed tilts with height and has no symmetry across the channel, so that it projects on
        // every mode.
        let across = |y: f64| (PI * y / width).sin() * (1.0 + 0.5 * (PI * y / width).cos());
        let seed =
            self.balanced_state(|[x, y, z]| 1e-3 * (TAU * x / length + z / 6e3).cos() * across(y))?;
        let steady = self.undisturbed();
        let stepper = self.stepper();
        let search = ModeSearch::new(43_200.0)
            .with_tolerance(tolerance)
            .with_filter(|state: &mut State| repeat_wave(&state.clone(), state, 1.0));
        search.run(self, &stepper, &steady, &seed)
    }

    /// Returns the undisturbed state plus a train of `waves` waves, each shaped like zonal
    /// wavenumber one of `source`.
    ///
    /// The largest northward wind of the waves is about `amplitude`, in m s⁻¹. The source may come
    /// from a model with a different number of columns.
    ///
    /// # Errors
    ///
    /// Fails if `source` has other rows, levels or variables, or has no northward wind at
    /// wavenumber one. It also fails unless `waves` is at least 1 and less than half the number of
    /// columns, if `amplitude` is not finite, or as [`remove_divergence`](Self::remove_divergence)
    /// does.
    pub fn state_of_wave(
        &mut self,
        source: &State,
        waves: usize,
        amplitude: f64,
    ) -> Result<State, ModelError> {
        let mut wave = self.undisturbed();
        let mut state = self.undisturbed();
        let [levels, rows, columns] = wave.blocks[0].shape.dim();
        let given = source.blocks[0].shape.dim();
        if source.variables() != wave.variables() || given[..2] != [levels, rows] {
            return Err(ModelError::Setting(
                "the wave belongs to a model with other rows, levels or variables".to_owned(),
            ));
        }
        let fits = (1..columns.div_ceil(2)).contains(&waves);
        repeat_wave(
            source,
            &mut wave,
            require(fits, "the number of waves", "from 1 to under half the columns", waves as f64)?,
        );
        let wind = wave.get(Variable::NorthwardWind).into_iter().flatten();
        let fastest =
            positive("the northward wind of the wave", wind.copied().fold(0.0, f64::max))?;
        state.add_scaled(finite("the amplitude", amplitude)? / fastest, &wave);
        self.remove_divergence(&mut state)?;
        Ok(state)
    }
}

/// Fills `target` with a train of `waves` waves, each shaped like zonal wavenumber one of `source`.
fn repeat_wave(source: &State, target: &mut State, waves: f64) {
    for &variable in source.variables() {
        let Some((from, mut to)) = source.get(variable).zip(target.get_mut(variable)) else {
            continue;
        };
        let shift = if variable == Variable::EastwardWind { 0.5 } else { 0.0 };
        let phases = |len: usize, waves: f64| {
            Array1::from_shape_fn(len, |i| {
                Complex64::cis(TAU * waves * (i as f64 + shift) / len as f64)
            })
        };
        let old = phases(from.len_of(Axis(2)), 1.0);
        let new = phases(to.len_of(Axis(2)), waves);
        for (from, mut to) in from.rows().into_iter().zip(to.rows_mut()) {
            let sum: Complex64 =
                from.iter().zip(&old).map(|(value, phase)| value * phase.conj()).sum();
            to.zip_mut_with(&new, |value, phase| {
                *value = 2.0 * (sum * phase).re / old.len() as f64
            });
        }
    }
}
