//! Runs that are killed, and disks that are full.

use std::process::{Command, Stdio};
use std::time::Duration;

use eady_netcdf::Dataset;

use crate::{Desk, bits};

const CASE: &str = "run cyclone --set nx=16 --set ny=13 --set levels=4 --set equations=qg --set restart_days=1 --set output_hours=6";

fn records(desk: &Desk, file: &str) -> usize {
    desk.variable(file, "u").records().unwrap().len()
}

/// Each kill falls at a random share of the time that extending the run by two days takes, and a quarter more.
#[test]
#[ignore = "starts and kills a run 100 times"]
fn a_hundred_kills_lose_no_finished_output_and_no_restart() {
    let desk = Desk::new();
    desk.eady(&format!("{CASE} --days 1 -o run"));
    let start = std::time::Instant::now();
    desk.eady("run cyclone --resume --days 3 -o run");
    let span = start.elapsed();
    let mut days = 3;
    let mut random = 1u64;
    let mut killed = 0;
    while killed < 100 {
        let before = records(&desk, "run/history.nc");
        let mut command = Command::new(env!("CARGO_BIN_EXE_eady"));
        let mut child = command
            .args(["run", "cyclone", "--resume", "-o", "run", "--days", &(days + 2).to_string()])
            .current_dir(&desk.0)
            .stdout(Stdio::null())
            .spawn()
            .unwrap();
        random =
            random.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1_442_695_040_888_963_407);
        // Most of the time goes on the figure, so the early moments are favoured.
        std::thread::sleep(
            span.mul_f64(1.25 * ((random >> 40) as f64 / f64::from(1 << 24)).powi(2))
                + Duration::from_millis(1),
        );
        child.kill().unwrap();
        let status = child.wait().unwrap();
        assert!(status.success() || status.code().is_none(), "a resumed run failed");
        killed += usize::from(!status.success());
        days += 2 * usize::from(records(&desk, "run/history.nc") > 4 * days + 4);
        assert!(
            records(&desk, "run/history.nc") >= before
                && Dataset::open([desk.path("run/restart.nc")]).is_ok()
        );
        assert!(
            crate::summary(&desk, "run")["days"].is_number()
                && std::fs::read(desk.path("run/cyclone.png"))
                    .unwrap()
                    .ends_with(b"IEND\xaeB`\x82")
        );
    }
    desk.eady(&format!("run cyclone --resume --days {} -o run", days + 2));
    desk.eady(&format!("{CASE} --days {} -o whole", days + 2));
    assert!(bits(&desk, "run/history.nc") == bits(&desk, "whole/history.nc"));
}

/// A limit on the size of files makes writes fail as a full disk does.
#[test]
#[cfg(unix)]
fn a_write_that_fails_is_a_clear_error_and_spares_what_was_there() {
    let desk = Desk::new();
    desk.eady(&format!("{CASE} --days 1 -o run"));
    desk.eady("diagnose vorticity wind.nc -o out.nc");
    let files = ["out.nc", "run/history.nc", "run/restart.nc", "run/summary.json"];
    let before = files.map(|file| std::fs::read(desk.path(file)).unwrap());
    for command in [
        "diagnose divergence wind.nc -o out.nc",
        "run cyclone --resume --days 3 -o run",
        "plot mass.nc --var gh -o out.gif",
    ] {
        let script = format!("trap '' XFSZ; ulimit -f 40; exec \"$0\" {command}");
        let output = Command::new("sh")
            .args(["-c", &script, env!("CARGO_BIN_EXE_eady")])
            .current_dir(&desk.0)
            .output()
            .unwrap();
        let message = String::from_utf8(output.stderr).unwrap();
        assert!(
            output.status.code() == Some(1)
                && message.lines().count() == 1
                && message.contains("File too large"),
            "{command}: {message}"
        );
        assert!(
            before == files.map(|file| std::fs::read(desk.path(file)).unwrap())
                && !desk.path("out.gif").exists()
        );
    }
}
