//! The transforms against ducc0 and NCL, and the global model against Dinosaur and PUMA.

use eady::diagnostics::{Accumulator, EddyStatistics, Quantity, Snapshot, storm_track};
use eady::dynamics::sphere::{JablonowskiWilliamson, StormTrack};
use eady::dynamics::{Leapfrog, integrate};
use eady::grid::{Calculus, Levels, Planet};
use eady::spectral::Harmonics;
use eady::stats::{Band, Filter, Sampling};
use ndarray::{Ix2, Ix3, s};

use crate::{Volume, errors, first, variable};

const ERA5: &str = "data/era5_uv850_2025120100_2.5x2.5.nc";

/// Vorticity, divergence, streamfunction, velocity potential, and the truncated wind.
fn spectral_fields(u: &Volume, v: &Volume) -> [Volume; 6] {
    let harmonics = Harmonics::new(u.grid()).unwrap();
    let (parts, wind) = (
        harmonics.helmholtz_parts(u, v).unwrap(),
        harmonics.regrid_vector(u, v, &harmonics).unwrap(),
    );
    // The two ways to a derivative: through the tensor, and directly.
    let [vorticity] = harmonics.map_velocity_gradient(u, v, |gradient| [gradient.curl()]).unwrap();
    [
        vorticity,
        harmonics.divergence(u, v).unwrap(),
        parts.streamfunction,
        parts.velocity_potential,
        wind.x,
        wind.y,
    ]
}

/// The values of `found` on the grid of `reference`, whose rows may run the other way.
fn laid_on(reference: &Volume, found: &Volume) -> Volume {
    let starts = [reference, found].map(|field| field.grid().y().points()[0].signum());
    let step = if starts[0] == starts[1] { 1 } else { -1 };
    reference.grid().field(found.values().slice(s![.., ..;step, ..]).to_owned()).unwrap()
}

#[test]
#[ignore = "needs EADY_TEST_DATA"]
fn ducc0_on_regular_and_gaussian_grids() {
    let inputs = [
        ("regular", first("data/uwnd_mean.nc", "uwnd"), first("data/vwnd_mean.nc", "vwnd")),
        ("gaussian", first("data/uv300.nc", "U"), first("data/uv300.nc", "V")),
        ("era5", first(ERA5, "u"), first(ERA5, "v")),
    ];
    let names = [
        "vorticity",
        "divergence",
        "streamfunction",
        "velocity_potential",
        "u_truncated",
        "v_truncated",
    ];
    for (file, u, v) in inputs {
        for (name, found) in names.into_iter().zip(spectral_fields(&u, &v)) {
            let reference = first(&format!("reference/spectral_{file}.nc"), name);
            let miss = errors(&laid_on(&reference, &found), &reference, |_, _| true);
            println!("ducc0, {file} {name}: {miss:?}");
            assert!(miss.max < 1e-9);
        }
    }
}

#[test]
#[ignore = "needs EADY_TEST_DATA"]
fn ncl_on_its_own_radius() {
    let [u, v] = ["u", "v"].map(|name| first(ERA5, name));
    let grid = u.grid().clone().with_planet(Planet::EARTH.with_radius(6_371_220.0).unwrap());
    let found = spectral_fields(
        &grid.field(u.into_values()).unwrap(),
        &grid.field(v.into_values()).unwrap(),
    );
    for ((file, name), found) in
        [("vodv", "vo"), ("vodv", "dv"), ("sfvp", "sf"), ("sfvp", "vp")].into_iter().zip(found)
    {
        let reference = first(&format!("data/era5_{file}850_2025120100_2.5x2.5_ncl.nc"), name);
        let miss = errors(&laid_on(&reference, &found), &reference, |_, _| true);
        println!("NCL, {name}: {miss:?}");
        // The files are in single precision, which rounds by 6e-8.
        assert!(miss.max < 1e-7);
    }
}

#[test]
#[ignore = "needs EADY_TEST_DATA, and is a long model run"]
fn the_baroclinic_wave_is_dinosaur_s() {
    let reference = variable("reference/dinosaur_baroclinic_wave.nc", "ps")
        .read_all()
        .unwrap()
        .into_dimensionality::<Ix3>()
        .unwrap();
    let mut model = JablonowskiWilliamson::default().builder(42, 20).unwrap().build().unwrap();
    let (mut state, mut stepper) = (
        JablonowskiWilliamson::default().state(&model).unwrap(),
        Leapfrog::new(600.0, 0.02).unwrap(),
    );
    for day in 1..=9 {
        integrate(&mut model, &mut stepper, &mut state, 144, |_, _, _| Ok(())).unwrap();
        let (ours, theirs) = (
            model.fields(&state).unwrap().surface_pressure.into_values(),
            reference.slice(s![day - 1, ..;-1, ..]),
        );
        let miss = ((&ours - &theirs).pow2().sum() / (&theirs - 1e5).pow2().sum()).sqrt();
        let lowest = [ours.view(), theirs]
            .map(|field| field.fold(f64::MAX, |least, value| value.min(least)) / 100.0);
        println!("Dinosaur, day {day}: rms {miss:.3} of the departure; lowest {lowest:.2?} hPa");
        // The tolerances of the reference, which leave room for another vertical scheme.
        assert!(day < 8 || (miss < 0.08 && (lowest[0] - lowest[1]).abs() < 2.0));
    }
}

/// The command's test compares the rest of the climate.
#[test]
#[ignore = "needs EADY_TEST_DATA, and is a long model run"]
fn the_high_passed_height_is_puma_s() {
    let mut model = StormTrack::default().builder(21, 5).unwrap().build().unwrap();
    let (mut state, mut stepper) =
        (model.rest(StormTrack::basic_temperature).unwrap(), Leapfrog::new(3600.0, 0.02).unwrap());
    model.perturb(&mut state, 1e-4, 2).unwrap();
    // So many weights come close to the sharp cut of the reference.
    let filter = Filter::lanczos(Band::shorter_than(8.0).unwrap(), 1.0, 241).unwrap();
    let mut statistics =
        EddyStatistics::filtered(&filter, &Sampling::regular(3600, 1.0).unwrap()).unwrap();
    for day in 0..3960 {
        integrate(&mut model, &mut stepper, &mut state, 24, |_, _, _| Ok(())).unwrap();
        if day >= 360 {
            let fields = model.fields(&state).unwrap();
            let height = fields
                .on_pressure_levels(&fields.height, &Levels::pressure(&[5e4]).unwrap())
                .unwrap();
            statistics.push(Snapshot::new().with(Quantity::Height, &height)).unwrap();
        }
    }
    let track = storm_track(&statistics.finish().unwrap(), Quantity::Height).unwrap().into_values();
    let reference = variable("reference/puma_storm_track_ne.nc", "z500_highpass_sd");
    assert!(reference.grid().unwrap().latitudes().unwrap()[0] < 3.0);
    let theirs = reference.read_all().unwrap().into_dimensionality::<Ix2>().unwrap();
    let miss =
        ((&track.slice(s![0, ..16;-1, ..]) - &theirs).pow2().sum() / theirs.pow2().sum()).sqrt();
    println!("PUMA, high-passed height: relative rms {miss:.3}");
    assert!(miss < 0.1);
}
