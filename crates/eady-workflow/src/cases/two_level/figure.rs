//! The wave as it breaks, and how it grew.

use eady_diagnostics::total_deformation;
use eady_dynamics::two_level::Wave;
use eady_grid::FiniteDifference;
use eady_plot::{Chart, Colours, Figure, LineStyle, Map};

use super::records::Records;
use crate::error::Result;
use crate::rounding::rounded;
use crate::simulation::schedule::DAY;

pub fn draw(history: &Records, step: usize, wave: Option<&Wave>) -> Result<Figure> {
    let field = |name| history.field(name, step);
    let psi = field("streamfunction")?;
    let pv = field("potential_vorticity")?;
    let u = field("u")?;
    let v = field("v")?;
    let omega = field("omega")?;
    let deformation = total_deformation(&FiniteDifference::second_order(u.grid())?, &u, &v)?;
    let middle = omega.grid().field((&psi.layer(0)?.values() + &psi.layer(1)?.values()) / 2.0)?;
    let title = |what: &str| format!("{what}, day {}", rounded(history.days[step]));

    let upper = Map::new(&pv.layer(0)?, "s-1")?
        .with_title(&title("Potential vorticity at 250 hPa"))
        .with_colours(Colours::Sequential);
    let upper = upper.with_contours(&psi.layer(0)?, "streamfunction", "m2 s-1")?;
    let vertical_motion = Map::new(&omega.layer(0)?, "Pa s-1")?
        .with_title(&title("Omega at 500 hPa"))
        .with_colours(Colours::Diverging);
    let vertical_motion = vertical_motion.with_contours(&middle, "streamfunction", "m2 s-1")?;
    let lower =
        Map::new(&deformation.layer(1)?, "s-1")?.with_title(&title("Total deformation at 750 hPa"));
    let lower = lower.with_arrows(&u.layer(1)?, &v.layer(1)?, "wind", "m s-1")?;
    Ok(Figure::new(2)
        .with_map(upper)
        .with_map(vertical_motion)
        .with_map(lower)
        .with_chart(growth(history, wave)?))
}

fn growth(history: &Records, wave: Option<&Wave>) -> Result<Chart> {
    let over_time = |values: Vec<f64>| {
        history.days.iter().zip(values).map(|(&day, value)| [day, value]).collect::<Vec<_>>()
    };
    let Some(wave) = wave else {
        let chart = Chart::new(["Time", "days"], ["Largest |v|", "m s-1"])
            .with_title("No wave is unstable");
        return Ok(chart.with_curve("", over_time(history.series("largest_v")?), LineStyle::Solid));
    };
    let measured = over_time(history.series("wave_amplitude")?);
    let largest = measured.iter().map(|[_, amplitude]| *amplitude).fold(0.0, f64::max);
    // The line has the slope of the theory, and meets the run well before the wave saturates.
    let [day0, amplitude0] = *measured
        .iter()
        .take_while(|[_, amplitude]| *amplitude < 0.01 * largest)
        .last()
        .unwrap_or(&measured[0]);
    let theory = history
        .days
        .iter()
        .map(|&day| [day, amplitude0 * (wave.growth_rate * DAY * (day - day0)).exp()]);
    let chart = Chart::new(["Time", "days"], ["Amplitude", "m2 s-1"])
        .with_logarithmic_y()
        .with_title(&format!("Growth of wavenumber {}", wave.zonal_count));
    let theory = theory.filter(|[_, amplitude]| *amplitude < 2.0 * largest);
    Ok(chart.with_curve("model", measured, LineStyle::Solid).with_curve(
        "linear theory",
        theory,
        LineStyle::Dashed,
    ))
}
