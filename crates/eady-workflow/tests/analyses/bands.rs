//! Large fields are diagnosed in bands of levels. With a figure they are not, which gives the results to compare.

use eady_workflow::cf::{Dataset, Header, Memory};
use eady_workflow::ndarray::Array4;
use eady_workflow::{Host, Results};

use crate::diagnose;

struct Wanting {
    figure: bool,
}

impl Host for Wanting {
    fn wants_figure(&self) -> bool {
        self.figure
    }
}

/// A band has two of these levels.
fn large(has_gaps: bool) -> Dataset {
    let levels = [300.0, 400.0, 500.0, 700.0, 850.0];
    let lat: Vec<f64> = (0..226).map(|j| 90.0 - 0.8 * j as f64).collect();
    let lon: Vec<f64> = (0..450).map(|i| 0.8 * i as f64).collect();
    let axes = [("time", 2), ("level", levels.len()), ("lat", lat.len()), ("lon", lon.len())];
    let mut arrays = Memory::new("large")
        .with_axis("time", &[0.0, 6.0], "hours since 2000-01-01")
        .and_then(|arrays| arrays.with_axis("level", &levels, "hPa"))
        .and_then(|arrays| arrays.with_axis("lat", &lat, "degrees_north"))
        .and_then(|arrays| arrays.with_axis("lon", &lon, "degrees_east"))
        .unwrap();
    for (name, units, mean) in
        [("u", "m/s", 9.0), ("v", "m/s", 1.0), ("T", "K", 260.0), ("gh", "m", 0.0)]
    {
        let values = Array4::from_shape_fn(axes.map(|(_, len)| len), |(n, k, j, i)| {
            let phase = (3.0 * lon[i] + 5.0 * lat[j]).to_radians() + (n + 2 * k) as f64 + mean;
            let height = if name == "gh" { 7400.0 * (1013.0 / levels[k]).ln() } else { 0.0 };
            let is_missing = has_gaps && k >= 3 && j > 200 - 20 * k;
            if is_missing {
                f64::NAN
            } else {
                mean + height + 7.0 * phase.sin() * lat[j].to_radians().cos()
            }
        });
        arrays = arrays
            .with_variable(Header::new(name, &axes).with("units", units), values.into_dyn())
            .unwrap();
    }
    Dataset::new([arrays]).unwrap()
}

fn contents(results: Results) -> (Vec<String>, Vec<(String, Vec<u64>)>) {
    let dataset = results.dataset.unwrap();
    let variables = dataset.variables().iter().map(|variable| {
        let values = variable.read_all().unwrap();
        (variable.name().to_owned(), values.iter().map(|value| value.to_bits()).collect())
    });
    let mut notes = results.notes;
    notes.retain(|note| !note.contains("figure"));
    (notes, variables.collect())
}

#[test]
fn bands_of_levels_give_the_values_and_the_notes_of_whole_fields() {
    for (names, line, has_gaps) in [
        ("vorticity,stretching-deformation,advection,geostrophic-wind", "", true),
        ("okubo-weiss,divergence", "level=850,700,400,300 lat=-88:89 lon=5:-15", true),
        ("vorticity-advection", "method=spectral truncation=30", false),
    ] {
        let data = large(has_gaps);
        let [banded, whole] = [false, true]
            .map(|figure| contents(diagnose(names, line).run(&data, &Wanting { figure }).unwrap()));
        assert_eq!(banded.0, whole.0);
        assert_eq!(banded.0.iter().any(|note| note.contains("is missing")), has_gaps);
        assert!(banded.1 == whole.1, "{names}");
    }
}
