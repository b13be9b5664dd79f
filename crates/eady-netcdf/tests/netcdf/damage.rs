//! Files that are not what they claim.

use eady_netcdf::*;

use crate::{assert_says, fixture, open};

fn open_bytes(bytes: &[u8]) -> Result<Vec<f64>, NetcdfError> {
    let file = tempfile::NamedTempFile::new().unwrap();
    std::fs::write(&file, bytes).unwrap();
    let data = Dataset::open([&file])?;
    let air = data.variable("air")?;
    (0..air.records()?.len().min(3)).map(|step| Ok(air.read(step)?.values().sum())).collect()
}

#[test]
fn a_file_cut_short_anywhere_is_refused() {
    for name in ["packed_early.nc", "packed_late.nc", "packed_celsius.nc"] {
        let bytes = std::fs::read(fixture(name)).unwrap();
        assert!(open_bytes(&bytes).is_ok());
        for len in (8..bytes.len()).rev().step_by(1 + bytes.len() / 300) {
            assert_says(open_bytes(&bytes[..len]), "truncated");
        }
    }
}

#[test]
fn no_damaged_byte_causes_a_panic() {
    for name in ["packed_early.nc", "packed_late.nc", "packed_celsius.nc"] {
        let bytes = std::fs::read(fixture(name)).unwrap();
        let refusals = (0..bytes.len()).step_by(1 + bytes.len() / 1000).filter(|&at| {
            let mut damaged = bytes.clone();
            damaged[at] ^= 0xff;
            open_bytes(&damaged).is_err()
        });
        assert!(refusals.count() > 100, "{name}");
    }
}

#[test]
fn foreign_files_are_named() {
    assert_says(open_bytes(b""), "empty");
    assert_says(open_bytes(b"GRIB\0\0\0\x02 and so on"), "but GRIB");
    assert_says(open_bytes(b"<!DOCTYPE html>"), "failed download");
    assert_says(open_bytes(b"lat,lon\n1,2\n"), "not a NetCDF file");
    assert_says(Dataset::open([fixture("")]), "not a regular file");
    assert_says(Dataset::open([fixture("absent.nc")]), "absent.nc");
}

#[test]
fn claims_beyond_memory_are_refused_before_anything_is_allocated() {
    let mut classic = std::fs::read(fixture("packed_early.nc")).unwrap();
    classic[4] = 0x7f;
    assert_says(open_bytes(&classic), "header declares");

    let data = open("enormous.nc");
    let deep = data.variable("deep").unwrap();
    assert_says(deep.read(0), "68.8 GiB");
    assert_says(data.variable("long").unwrap().read_all(), "the limit is 4 GiB");
    for small in [&deep.select_levels(&[17.0]).unwrap(), data.variable("inner/unwritten").unwrap()]
    {
        assert!(small.read(0).unwrap().values().iter().all(|value| value.is_nan()));
    }
}
