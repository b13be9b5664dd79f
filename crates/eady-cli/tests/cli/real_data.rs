//! Real files in, and other people's readers on what comes out.

use std::process::Command;

use crate::Desk;

/// A desk with a copy of every real file, and their names.
fn desk_with_data() -> (Desk, Vec<String>) {
    let desk = Desk::new();
    let folder = std::env::var_os("EADY_TEST_DATA").expect("EADY_TEST_DATA is not set");
    let files = std::path::Path::new(&folder).join("data").read_dir().unwrap().map(Result::unwrap);
    let copy = |file: std::fs::DirEntry| {
        std::fs::copy(file.path(), desk.0.path().join(file.file_name()))
            .map(|_| file.file_name().into_string().unwrap())
    };
    let names =
        files.map(|file| copy(file).unwrap()).filter(|name| name.ends_with(".nc")).collect();
    (desk, names)
}

#[test]
#[ignore = "needs EADY_TEST_DATA"]
fn info_describes_every_file() {
    let (desk, names) = desk_with_data();
    assert!(names.len() >= 28);
    for name in names {
        assert!(desk.eady(&format!("info {name}")).contains("    grid    "), "{name}");
    }
}

#[test]
#[ignore = "needs EADY_TEST_DATA, ncdump, and python3 with xarray"]
fn results_from_real_files_open_in_ncdump_and_xarray() {
    let (desk, names) = desk_with_data();
    let cmip = |variable: &str| {
        names.iter().find(|name| name.starts_with(&format!("{variable}_day"))).unwrap()
    };
    let commands = [
        "qg-omega hgt_2022_day5.nc air_2022_day5.nc --time 0 --lat=20:77.5 --plot omega.png",
        "qg-omega Catarina_NCEP-R2.nc --parts --boundary-values --layer 1000:100",
        "ertel-pv,eady-growth-rate,thermal-wind era5_tl31_19590102T00.nc",
        "vorticity,dilatation-axis uv300.nc",
        "ageostrophic-wind eraint_uvz.nc --level 200 --lat=20:70",
        "divergence uwnd_mean.nc vwnd_mean.nc --time 1970-07",
        "okubo-weiss era5_uv850_2025120100_2.5x2.5.nc",
        "geostrophic-wind hgt_djf.nc",
        "geostrophic-wind zg500_EUR-44_ALADIN52_day.nc",
        "geostrophic-wind z500_ei.nc --time 2003-06..2003-08",
        "advection --var shum uwnd_2022_day5.nc vwnd_2022_day5.nc shum_2022_day5.nc",
        "eff,e-vector,eke-budget,ep-flux,hovmoller uwnd_2022_day5.nc vwnd_2022_day5.nc omega_2022_day5.nc air_2022_day5.nc shum_2022_day5.nc hgt_2022_day5.nc",
        "eff,e-vector-divergence Catarina_NCEP-R2.nc --layer 1000:100",
        "storm-track era5_msl_2025-2026_djf_2.5x2.5.nc",
        &format!("kinematic-omega {} {}", cmip("ua"), cmip("va")),
        &format!("ageostrophic-wind {} {} {}", cmip("ua"), cmip("va"), cmip("zg")),
    ];
    let mut outputs = vec!["two-level/history.nc".to_owned(), "two-level/restart.nc".to_owned()];
    desk.eady("run two-level --days 1");
    for (n, command) in commands.iter().enumerate() {
        outputs.push(format!("{n}.nc"));
        desk.eady(&format!("diagnose {command} -o {n}.nc"));
    }
    for command in [
        "filter era5_msl_2025-2026_djf_2.5x2.5.nc --var msl --band 2.5d:6d --lat=40:60 -o filtered.nc",
        "eof sst_ndjfm_anom.nc --var sst --modes 3 -o eof.nc",
    ] {
        desk.eady(command);
        outputs.extend(command.split(' ').next_back().map(str::to_owned));
    }

    let script = "import sys, xarray\nfor name in sys.argv[1:]: print(float(next(iter(xarray.load_dataset(name, decode_coords='all').values())).max()))";
    let python = Command::new("python3")
        .args(["-c", script])
        .args(&outputs)
        .current_dir(&desk.0)
        .output()
        .unwrap();
    assert!(python.status.success(), "{}", String::from_utf8_lossy(&python.stderr));
    let theirs: Vec<f64> = String::from_utf8(python.stdout)
        .unwrap()
        .lines()
        .map(|line| line.parse().unwrap())
        .collect();
    for (n, output) in outputs.iter().enumerate() {
        let ours = eady_netcdf::Dataset::open([desk.path(output)]).unwrap().variables()[0]
            .read_all()
            .unwrap();
        assert_eq!(ours.fold(f64::MIN, |max, value| value.max(max)), theirs[n], "{output}");
        assert!(
            Command::new("ncdump")
                .args(["-c", output])
                .current_dir(&desk.0)
                .output()
                .unwrap()
                .status
                .success(),
            "{output}"
        );
    }
}
