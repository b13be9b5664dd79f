//! Settings that cannot work.

use eady_dynamics::zeta::{Jet, Ridge, Variable, ZetaBuilder};
use eady_dynamics::{ModelError, integrate};

use super::*;

fn grid() -> Grid {
    channel([24, 21], [2.4e6, 2e6], 1e-4, 0.0)
}

fn assert_refused(builder: ZetaBuilder<'_>, words: &str) {
    let error = builder.build().map(drop).unwrap_err().to_string();
    assert!(error.contains(words), "{error}");
}

#[test]
fn bad_terrain_is_refused_with_its_place() {
    for (height, words) in [
        (f64::NAN, "NaN m high at row 3, column 5"),
        (-20.0, "-20 m high at row 3, column 5"),
        (13e3, "must be from 0 to 9000 m"),
        (4e3, "step of 4000 m after row 2, column 5"),
    ] {
        let mut terrain = grid().sample(|_, _| 0.0);
        terrain.values_mut()[[3, 5]] = height;
        assert_refused(Zeta::builder(&grid()).with_terrain(&terrain), words);
    }
    let elsewhere = channel([12, 21], [2.4e6, 2e6], 1e-4, 0.0).sample(|_, _| 0.0);
    assert_refused(Zeta::builder(&grid()).with_terrain(&elsewhere), "grid");
    assert!(Ridge::new(-1.0, [0.0; 2], 1.0).is_err() && Ridge::new(1.0, [0.0; 2], 0.0).is_err());
}

#[test]
fn other_settings_are_refused_by_name() {
    let builder = || Zeta::builder(&grid());
    assert_refused(
        Zeta::builder(&Grid::periodic([8, 8], [1e6; 2]).unwrap().with_f_plane(1e-4).unwrap()),
        "Grid::channel",
    );
    assert_refused(builder().with_layers(0, 1e4), "number of layers");
    assert_refused(builder().with_layers(usize::MAX, 1e4), "number of layers");
    assert_refused(builder().with_layers(5, f64::NAN), "lid");
    assert_refused(builder().with_stretching(-1.0), "stretching");
    assert_refused(builder().with_diffusivity(-1.0), "diffusivity");
    assert_refused(builder().with_time_filter(0.9), "time filter");
    assert_refused(builder().with_tolerance(0.0), "tolerance");
    assert_refused(builder().with_density(|z| 1.0 - z / 11.9e3), "density");
    assert_refused(builder().with_wind(|y, _| (y - 1e6).sqrt()), "basic wind");
    assert_refused(builder().with_wind(|_, z| 1e-6 * z * z), "statically unstable at y =");
    assert_refused(builder().with_sponge_wave(1.0, |_| [1.0.into(); 3]), "needs a sponge");
    assert_refused(
        builder().with_sponge(|_| 1e-5).with_sponge_wave(1.0, |_| [f64::NAN.into(); 3]),
        "wave in the sponge",
    );
    assert!(builder().with_eady_inflow(&Jet::new(0.0).unwrap(), 1e5, 0.0, 1.0).is_err());
}

/// The inversion over the cold side of the jet carries a wave much faster than `N H/π`.
#[test]
fn the_longest_step_that_is_allowed_is_nearly_the_longest_that_is_stable() {
    let (grid, jet) = (channel([8, 67], [8e5, 6.6e6], 1e-4, 1e-11), Jet::new(3.3e6).unwrap());
    let builder = || Zeta::builder(&grid).with_wind(|y, z| jet.wind(y, z)).with_diffusivity(0.0);
    let longest = (1..200)
        .map(|n| 5.0 * f64::from(n))
        .take_while(|&step| builder().with_time_step(step).build().is_ok())
        .last()
        .unwrap();
    assert_refused(builder().with_time_step(longest + 5.0), "is unstable: the fastest wave allows");
    let mut model = builder().build().unwrap();
    let noise = model.state_with(|[x, y, z]| [0.0, 0.0, 1e-8 * (x + 3.0 * y + z).sin()]).unwrap();
    let mut survives = |step: f64| {
        let mut stepper = eady_dynamics::Leapfrog::new(step, 0.05).unwrap();
        match integrate(&mut model, &mut stepper, &mut noise.clone(), 1000, |_, _, _| Ok(())) {
            Err(ModelError::BlewUp { .. }) => false,
            other => other.map(|()| true).unwrap(),
        }
    };
    assert!(survives(0.85 * longest) && !survives(1.15 * longest));
}

#[test]
fn states_of_another_model_or_with_gaps_are_refused() {
    let mut model = Zeta::builder(&grid()).build().unwrap();
    let foreign = Zeta::builder(&grid()).with_layers(3, 1e4).build().unwrap().undisturbed();
    assert!(model.fields(0.0, &foreign).unwrap_err().to_string().contains("another grid"));
    let mut state = model.undisturbed();
    state.get_mut(Variable::Buoyancy).unwrap()[[1, 2, 3]] = f64::NAN;
    assert!(model.integrals(0.0, &state).unwrap_err().to_string().contains("buoyancy"));
    assert!(model.state_with(|_| [f64::INFINITY; 3]).is_err());
    let mut tropical = Zeta::builder(&channel([8, 5], [1e6; 2], 0.0, 2e-11)).build().unwrap();
    assert!(tropical.balanced_state(|_| 0.0).unwrap_err().to_string().contains("one sign"));
}
