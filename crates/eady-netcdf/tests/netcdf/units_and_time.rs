use eady_netcdf::*;
use std::cell::Cell;

use proptest::prelude::*;
use proptest::test_runner::{RngSeed, TestRunner, contextualize_config};

use crate::{assert_says, fixture};

fn date(text: &str) -> DateTime {
    *DateTime::period(text).unwrap().start()
}

#[test]
fn dates_agree_with_cftime() {
    let table = std::fs::read_to_string(fixture("dates.csv")).unwrap();
    assert!(table.lines().count() > 60);
    for line in table.lines() {
        let [calendar, units, value, expected] = line.split(',').collect::<Vec<_>>()[..] else {
            panic!("{line}")
        };
        let units = TimeUnits::parse(units, calendar.parse().unwrap()).unwrap();
        assert_eq!(units.decode(value.parse().unwrap()).unwrap(), date(expected), "{line}");
    }
}

#[test]
fn the_first_of_march_is_found_in_every_calendar() {
    for (calendar, days) in [
        ("gregorian", [59.0, 425.0]),
        ("365_day", [59.0, 424.0]),
        ("ALL_LEAP", [60.0, 426.0]),
        ("360_day", [60.0, 420.0]),
    ] {
        let units = TimeUnits::parse("days since 2003-01-01", calendar.parse().unwrap()).unwrap();
        assert_eq!(
            days.map(|day| units.decode(day).unwrap()),
            [date("2003-03-01"), date("2004-03-01")]
        );
    }
}

#[test]
fn only_utc_counts_leap_seconds() {
    let elapsed = |calendar| {
        TimeUnits::parse("seconds since 1972-01-01", calendar)
            .unwrap()
            .encode(date("2017-01-01"))
            .unwrap()
    };
    assert_eq!(elapsed(Calendar::Utc) - elapsed(Calendar::Tai), 27.0);
}

#[test]
fn origins_are_read_in_every_usual_form() {
    let forms = [
        "2001-02-03 04:00:00",
        "2001-2-3T4Z",
        "2001-02-03 04:00:0.0 UTC",
        "2001-02-02 22:00 -6:00",
        "2001-02-03T09:30:00+0530",
        "20010203 04",
        "2001/02/03_04:00",
    ];
    for origin in forms {
        let units = TimeUnits::parse(&format!("Hrs since {origin}"), Calendar::Standard).unwrap();
        assert_eq!(units.to_string(), "hours since 2001-02-03 04:00:00", "{origin}");
    }
    let parse = |text| TimeUnits::parse(text, Calendar::Standard);
    assert_says(parse("days since 1582-10-10"), "lacks");
    assert_says(parse("days since 0000-01-01"), "lacks");
    assert_says(parse("day as %Y%m%d.%f"), "no date");
    assert_says(parse("metres since 2000-1-1"), "unit of time");
    assert_says(parse("days since 2000-1-1").unwrap().decode(f64::NAN), "not a date");
    assert_says("lunar".parse::<Calendar>(), "lunar");
}

#[test]
fn units_are_read_in_any_case_and_spelling() {
    let spellings: [(&str, f64, &[&str]); 9] = [
        (
            "m s-1",
            1.0,
            &[
                "m/s",
                "M/S",
                "m s**-1",
                "m s^-1",
                "m.s-1",
                "ms-1",
                "m s⁻¹",
                "meters per second",
                "metre_second-1",
                "m sec-1",
                "m s^{-1}",
                "[m/s]",
                "m/sec",
            ],
        ),
        ("K", 1.0, &["degK", "Kelvin", "degrees_K", "deg K", "°K", "degrees Kelvin", "k"]),
        ("K", 274.15, &["degC", "Celsius", "°C", "degree_Celsius", "C", "deg. C"]),
        ("Pa", 100.0, &["hPa", "HPA", "mb", "millibar", "Millibars", "mbar", "hectopascals"]),
        ("m", 1.0, &["gpm", "Meters", "geopotential metres", "M"]),
        ("m2 s-2", 1.0, &["m**2 s**-2", "m^2/s^2", "m2/s2", "J/kg", "m² s⁻²", "m2s-2"]),
        ("Pa s-1", 1.0, &["Pascal/s", "Pa/s", "Pa s**-1"]),
        ("K s-1", 1.0 / 86_400.0, &["K/day", "degC/day", "K d-1"]),
        ("m2 kg-1 s-1", 1e-3, &["1e-3 m2/(kg s)", "0.001 m2/kg/s"]),
    ];
    for (target, expected, forms) in spellings {
        for form in forms {
            assert!(
                (Conversion::between(form, target).expect(form).apply(1.0) / expected - 1.0).abs()
                    < 1e-14,
                "{form}"
            );
        }
    }
    assert!((Conversion::between("degF", "degC").unwrap().apply(212.0) - 100.0).abs() < 1e-12);
    for unknown in ["", "ms", "m/", "degrees", "m999"] {
        assert!(Conversion::between(unknown, "m").is_err(), "{unknown}");
    }
}

proptest! {
    #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(1582), failure_persistence: None, ..ProptestConfig::default() })]

    #[test]
    fn encoding_undoes_decoding(calendar in "standard|proleptic_gregorian|julian|noleap|all_leap|360_day", seconds in -40_000_000_000..40_000_000_000i64) {
        let units = TimeUnits::parse("seconds since 1600-01-01", calendar.parse().unwrap()).unwrap();
        prop_assert_eq!(units.encode(units.decode(seconds as f64).unwrap()).unwrap(), seconds as f64);
    }
}

#[test]
fn any_units_that_parse_can_be_written_and_read_again() {
    let noise = "(days|s|é) since [-0-9 :.+TZé/]{0,24}";
    let near_a_date = "(days|s) since -?[0-9]{1,4}-1?[0-9]-[0-3]?[0-9]([ T][0-2]?[0-9]:[0-6][0-9](:[0-6][0-9](\\.[0-9]{1,3})?)?( ?(Z|[-+][01]?[0-9](:[03]0)?))?)?";
    let config = ProptestConfig {
        rng_seed: RngSeed::Fixed(1582),
        failure_persistence: None,
        ..ProptestConfig::default()
    };
    let mut runner = TestRunner::new(contextualize_config(config));
    let valid = Cell::new(0);
    let outcome = runner.run(&prop_oneof![noise, near_a_date], |text| {
        if let Ok(units) = TimeUnits::parse(&text, Calendar::NoLeap) {
            valid.set(valid.get() + 1);
            prop_assert_eq!(TimeUnits::parse(&units.to_string(), Calendar::NoLeap), Ok(units));
        }
        Ok(())
    });
    outcome.unwrap();
    let cases = runner.config().cases;
    println!("{} of {cases} texts are valid", valid.get());
    assert!(10 * valid.get() >= cases, "too few texts are valid for the test to mean anything");
}
