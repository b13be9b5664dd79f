//! What the page asks of the model.

use std::sync::mpsc::Sender;

use anyhow::{Context, Result, bail, ensure};
use serde_json::Value;

use super::spot::Spot;

/// An action, and the place for its answer. Only a download answers with any bytes.
pub type Order = (Action, Sender<Result<Vec<u8>>>);

pub enum Action {
    Play,
    Pause,
    Step,
    Restart,
    /// A multiple of the usual speed.
    Speed(f64),
    /// A key and its new value.
    Set(String, String),
    /// A heating, with its peak in K/day.
    Heat(Spot, f64),
    /// A vortex, with its fastest wind in m/s. It is cyclonic if that is positive.
    Vortex(Spot, f64),
    RemoveHeat,
    Download,
}

impl Action {
    pub fn parse(body: &[u8]) -> Result<Self> {
        let fields: Value = serde_json::from_slice(body).context("the request is not JSON")?;
        let text = |name: &str| {
            let text = fields.get(name).and_then(Value::as_str);
            text.map(str::to_owned).with_context(|| format!("the request needs the text {name}"))
        };
        let number = |name: &str, least: f64, most: f64| {
            let number = fields.get(name).and_then(Value::as_f64).unwrap_or(f64::NAN);
            ensure!(
                (least..=most).contains(&number),
                "{name} must be a number from {least} to {most}"
            );
            Ok(number)
        };
        let spot = || {
            anyhow::Ok(Spot {
                level: number("level", 0.0, 1e6)? as usize,
                row: number("row", 0.0, 1e6)? as usize,
                column: number("column", 0.0, 1e6)? as usize,
            })
        };
        Ok(match text("action")?.as_str() {
            "play" => Self::Play,
            "pause" => Self::Pause,
            "step" => Self::Step,
            "restart" => Self::Restart,
            "speed" => Self::Speed(number("speed", 0.01, 1000.0)?),
            "set" => Self::Set(text("key")?, text("value")?),
            "heat" => Self::Heat(spot()?, number("strength", -1000.0, 1000.0)?),
            "vortex" => Self::Vortex(spot()?, number("strength", -1000.0, 1000.0)?),
            "remove-heat" => Self::RemoveHeat,
            other => bail!("there is no action {other:?}"),
        })
    }
}
