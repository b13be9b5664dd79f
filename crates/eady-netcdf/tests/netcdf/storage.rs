//! Compression, long headers and odd names (see `fixtures/make_codecs.py`).

use eady_grid::Grid;
use eady_netcdf::*;

use crate::{assert_says, fixture, open};

#[test]
fn every_compression_gives_the_values_back() {
    let data = open("compressed.nc");
    let expected =
        (0..3 * 41 * 200).map(|n: u32| f64::from((n % 2300).pow(2) % 23 + n / 1000 * 300));
    assert_eq!(data.variables().len(), 14);
    for variable in data.variables().iter().filter(|variable| variable.name() != "unsupported") {
        let values =
            variable.read_all().unwrap_or_else(|error| panic!("{}: {error}", variable.name()));
        assert!(values.iter().copied().eq(expected.clone()), "{}", variable.name());
    }
    assert_says(data.variable("unsupported").unwrap().read_all(), "Blosc2");
}

#[test]
fn a_streamed_step_has_the_values_of_one_that_is_read() {
    let mut most_pieces = 0;
    for file in ["compressed.nc", "masks.nc", "messy.nc", "packed_celsius.nc", "projected.nc"] {
        let data = open(file);
        let narrowed =
            data.variables().iter().filter_map(|whole| whole.select_longitudes(20.0, 5.0).ok());
        for variable in data.variables().iter().cloned().chain(narrowed) {
            let Ok(field) = variable.read(0) else { continue };
            let mut pieces = Vec::new();
            variable.stream(0, &mut |piece| pieces.push(piece.to_vec())).unwrap();
            let streamed = pieces.iter().flatten().map(|value| value.to_bits());
            assert!(
                streamed.eq(field.values().iter().map(|value| value.to_bits())),
                "{}",
                variable.name()
            );
            most_pieces = most_pieces.max(pieces.len());
        }
    }
    assert!(most_pieces > 1);
}

#[test]
fn a_variable_knows_how_many_steps_share_a_chunk() {
    let data = open("compressed.nc");
    let steps =
        ["zstd_checked", "blosc_zlib"].map(|name| data.variable(name).unwrap().steps_per_chunk());
    assert_eq!(steps, [2, 1]);
}

#[test]
fn no_damaged_chunk_causes_a_panic() {
    let (bytes, file) =
        (std::fs::read(fixture("compressed.nc")).unwrap(), tempfile::NamedTempFile::new().unwrap());
    let refusals = (0..bytes.len()).step_by(bytes.len() / 150).filter(|&at| {
        let mut damaged = bytes.clone();
        damaged[at] ^= 0xff;
        std::fs::write(&file, damaged).unwrap();
        let failures = |data: Dataset| {
            data.variables().iter().filter(|variable| variable.read_all().is_err()).count()
        };
        Dataset::open([&file]).map_or(true, |data| failures(data) > 1)
    });
    assert!(refusals.count() > 20);
}

#[test]
fn latin1_units_and_a_variable_named_like_a_dimension() {
    let data = open("odd_names.nc");
    assert_eq!(
        data.find(Role::Temperature).unwrap().read_role(0, Role::Temperature).unwrap()[[0, 1, 2]],
        268.15
    );
    assert_eq!(data.variable("z").unwrap().read(0).unwrap()[[0, 1, 2]], 980.0);
}

#[test]
fn a_header_may_have_any_length() {
    let (grid, file) =
        (Grid::lat_lon(&[10.0, 20.0], &[5.0]).unwrap(), tempfile::NamedTempFile::new().unwrap());
    // Each length ends a power of two in another field of the header.
    for (letters, count) in
        (65_400..65_540).step_by(4).map(|letters| (letters, 2)).chain([(5_000_000, 1), (1, 3000)])
    {
        let history = "x".repeat(letters);
        let builder = (0..count).fold(
            Writer::builder(&grid).with_attribute("history", &history),
            |builder, n| {
                let spec = VariableSpec::new(&format!("v{n}"), "K", Extent::Surface);
                builder.with_constant(spec, ndarray::ArrayD::from_elem(vec![2, 1], f64::from(n)))
            },
        );
        let mut writer = builder.create(&file).unwrap();
        writer.append(0.0, &[]).unwrap();
        writer.finish().unwrap();
        let data = Dataset::open([&file]).unwrap();
        assert_eq!(data.files()[0].attribute("history").map(str::len), Some(letters));
        assert_eq!(
            data.variables().last().unwrap().read(0).unwrap()[[0, 1, 0]],
            f64::from(count - 1)
        );
    }
}

#[test]
fn an_absurd_number_of_modes_is_an_error() {
    let (grid, folder) = (Grid::periodic([3, 2], [1.0; 2]).unwrap(), tempfile::tempdir().unwrap());
    for modes in [usize::MAX, 1 << 40] {
        assert_says(
            Writer::builder(&grid).with_modes(modes).create(folder.path().join("out.nc")),
            "the axis mode",
        );
    }
}
