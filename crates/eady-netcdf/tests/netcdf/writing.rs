use eady_grid::{Grid, Levels};
use eady_netcdf::*;
use ndarray::arr0;

use crate::assert_says;

#[test]
fn what_is_written_reads_back_bit_for_bit_on_the_same_grid() {
    let grids = [
        Grid::lat_lon(&[10.0, -5.0, -40.0], &[170.0, -175.0])
            .unwrap()
            .with_levels(Levels::pressure(&[92_500.0, 50.0]).unwrap()),
        Grid::channel([5, 3], [7e6, 2e6])
            .unwrap()
            .with_beta_plane(-1e-4, 2e-11)
            .unwrap()
            .with_levels(Levels::height(&[0.0, 9.0]).unwrap()),
        Grid::periodic([4, 7], [1.0, 3.0]).unwrap().with_levels(Levels::sigma(&[0.995]).unwrap()),
    ];
    for grid in grids {
        let file = tempfile::NamedTempFile::new().unwrap();
        let units = TimeUnits::parse("months since 0001-01-01", Calendar::Day360).unwrap();
        let mut writer = Writer::builder(&grid)
            .with_time(&units)
            .with_attribute("history", "naïve \"text\"\n")
            .with_variable(VariableSpec::new("θ", "K", Extent::Levels))
            .with_variable(
                VariableSpec::new("flat", "", Extent::AtPressure(12_345.0)).in_single_precision(),
            )
            .with_variable(VariableSpec::new("number", "1", Extent::Scalar))
            .create(&file)
            .unwrap();
        let volume = |time: f64| {
            grid.sample_levels(|x, y, level| (x + 3.0 * y + level + time).sin()).unwrap()
        };
        let flat = grid.sample(|x, _| if x == grid.x().points()[0] { f64::NAN } else { 0.1 });
        for time in [0.0, 13.0] {
            writer
                .append(
                    time,
                    &[
                        volume(time).values().into_dyn(),
                        flat.values().into_dyn(),
                        arr0(time).view().into_dyn(),
                    ],
                )
                .unwrap();
        }
        writer.finish().unwrap();

        let data = Dataset::open([file.path()]).unwrap();
        let [theta, flat, number] = data.variables() else { panic!("{:?}", data.variables()) };
        theta.grid().unwrap().check_same(&grid).unwrap();
        assert_eq!(theta.read(1).unwrap().values(), volume(13.0).values());
        assert_eq!(theta.records().unwrap().label(1), "0002-02-01T00:00");
        assert_eq!(flat.grid().unwrap().levels().unwrap().values(), [12_345.0]);
        assert!(
            flat.read(0).unwrap()[[0, 1, 0]].is_nan()
                && flat.read(0).unwrap()[[0, 1, 1]] == f64::from(0.1f32)
        );
        assert_eq!(number.read_all().unwrap().as_slice().unwrap(), [0.0, 13.0]);
        assert_eq!(data.files()[0].attribute("history"), Some("naïve \"text\"\n"));
    }
}

#[test]
fn a_file_in_memory_has_the_bytes_of_one_on_the_disk() {
    let (grid, file) =
        (Grid::periodic([3, 2], [1.0; 2]).unwrap(), tempfile::NamedTempFile::new().unwrap());
    let builder = Writer::builder(&grid)
        .with_time(&TimeUnits::parse("days since 2000-01-01", Calendar::NoLeap).unwrap())
        .with_variable(VariableSpec::new("a", "m", Extent::Surface));
    let values = grid.sample(|x, y| x - 2.0 * y);
    let [_, in_memory] =
        [builder.clone().create(&file), builder.create_in_memory("a")].map(|writer| {
            let mut writer = writer.unwrap();
            (0..2)
                .for_each(|day| writer.append(day.into(), &[values.values().into_dyn()]).unwrap());
            writer.read_back().unwrap()
        });
    let bytes = std::fs::read(&file).unwrap();
    assert_eq!(in_memory.bytes(), Some(&bytes[..]));
    let data = cf::Dataset::new([in_memory]).unwrap();
    assert_eq!(
        data.variable("a").unwrap().read(1).unwrap().layer(0).unwrap().values(),
        values.values()
    );
    assert_says(NetcdfFile::from_bytes("a", &bytes[..bytes.len() - 1]), "truncated");
    assert_says(NetcdfFile::from_bytes("a", &b"lat,lon"[..]), "not a NetCDF file");
}

#[test]
fn an_unfinished_file_leaves_the_old_one_and_nothing_else() {
    let folder = tempfile::tempdir().unwrap();
    let (path, grid) = (folder.path().join("out.nc"), Grid::periodic([3, 2], [1.0; 2]).unwrap());
    std::fs::write(&path, "old").unwrap();
    let start = |name| {
        Writer::builder(&grid)
            .with_variable(VariableSpec::new(name, "m", Extent::Surface))
            .create(&path)
    };
    let mut writer = start("a").unwrap();
    let values = grid.sample(|x, _| x).into_values().into_dyn();
    assert_says(writer.append(0.0, &[values.t()]), "has the shape [2, 3]");
    writer.append(0.0, &[values.view()]).unwrap();
    assert_says(writer.append(1.0, &[values.view()]), "up to 1 step");
    drop(writer);
    assert_says(start("a").unwrap().finish(), "not all written");
    assert_says(start("a/b"), "not a name");
    assert_says(start("x"), "twice");
    assert_eq!(
        (
            std::fs::read_to_string(&path).unwrap().as_str(),
            folder.path().read_dir().unwrap().count()
        ),
        ("old", 1)
    );
}

#[test]
fn a_compressed_file_is_smaller_and_loses_nothing() {
    let grid = Grid::channel([70, 33], [7e6, 2e6])
        .unwrap()
        .with_levels(Levels::height(&[0.0, 9.0, 50.0]).unwrap());
    let units = TimeUnits::parse("days since 2001-02-03", Calendar::Day360).unwrap();
    let builder = Writer::builder(&grid)
        .with_time(&units)
        .with_attribute("history", "naïve \"text\"")
        .with_variable(VariableSpec::new("θ", "K", Extent::Levels))
        .with_variable(VariableSpec::new("single", "m", Extent::Levels).in_single_precision());
    let folder = tempfile::tempdir().unwrap();
    let wordy = builder.clone().compressed().with_attribute("comment", &"x".repeat(65_001));
    let error = wordy.create(folder.path().join("wordy.nc")).unwrap_err();
    assert!(error.to_string().contains("comment is longer"), "{error}");
    let empty = builder.clone().compressed().create(folder.path().join("long.nc")).unwrap();
    assert!(empty.check_size(25_000).is_ok() && empty.check_size(26_000).is_err());

    let [plain, small] = [("plain.nc", builder.clone()), ("small.nc", builder.compressed())].map(
        |(name, builder)| {
            let path = folder.path().join(name);
            let mut writer = builder.create(&path).unwrap();
            for time in [0.0, 1.5, 3.0] {
                let value = |x: f64, y: f64, z: f64| {
                    if x < y { f64::NAN } else { (x * 1e-5 + z + time).round() / 3.0 }
                };
                let field = grid.sample_levels(value).unwrap();
                writer
                    .append(time, &[field.values().into_dyn(), field.values().into_dyn()])
                    .unwrap();
            }
            writer.finish().unwrap();
            (path.metadata().unwrap().len(), Dataset::open([&path]).unwrap())
        },
    );
    assert!(small.0 < plain.0 / 2);
    for name in ["θ", "single"] {
        let [plain, small] = [&plain, &small].map(|(_, data)| data.variable(name).unwrap());
        assert_eq!(small.units(), plain.units());
        assert_eq!(small.records().unwrap().difference(plain.records().unwrap()), None);
        let bits = |variable: &Variable| variable.read_all().unwrap().mapv(f64::to_bits);
        assert_eq!(bits(small), bits(plain));
    }
}
