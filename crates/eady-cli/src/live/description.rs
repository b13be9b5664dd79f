//! What a page needs to know once for each run: its axes, its fields and its settings.

use eady_workflow::dynamics::OutputField;
use eady_workflow::grid::{Grid, VerticalCoordinate};
use eady_workflow::settings::{Key, Kind, Value as Setting};
use eady_workflow::simulation::CaseSettings;
use serde_json::{Value, json};

/// Whether the page may change a key. A text may name a file, and the page must not be able to read one.
pub fn is_changeable(key: &Key) -> bool {
    !matches!(key.kind(), Kind::Text | Kind::Phrase(_) | Kind::Phrases(_))
}

pub fn describe(settings: &CaseSettings, grid: &Grid, fields: &[OutputField]) -> Value {
    let field = |field: &OutputField| json!({"name": field.name, "title": field.long_name, "units": field.units, "hasLevels": field.values.ndim() == 3});
    let [x, y] = horizontal_axes(grid);
    json!({
        "name": settings.case().name(),
        "summary": settings.case().summary(),
        "x": x,
        "y": y,
        "levels": levels(grid),
        "fields": fields.iter().map(field).collect::<Vec<_>>(),
        "settings": settings.keys().map(|key| setting(settings, key)).collect::<Vec<_>>(),
    })
}

fn axis(title: &str, units: &str, values: &[f64], unit: f64) -> Value {
    json!({"title": title, "units": units, "values": values.iter().map(|value| value / unit).collect::<Vec<_>>()})
}

fn horizontal_axes(grid: &Grid) -> [Value; 2] {
    match grid.longitudes().zip(grid.latitudes()) {
        Some((x, y)) => [axis("Longitude", "°E", x, 1.0), axis("Latitude", "°N", y, 1.0)],
        None => [axis("x", "km", grid.x().points(), 1e3), axis("y", "km", grid.y().points(), 1e3)],
    }
}

fn levels(grid: &Grid) -> Value {
    let Some(levels) = grid.levels() else { return axis("Level", "", &[0.0], 1.0) };
    match levels.coordinate() {
        VerticalCoordinate::Pressure => axis("Pressure", "hPa", levels.values(), 100.0),
        VerticalCoordinate::Sigma => axis("Sigma", "", levels.values(), 1.0),
        _ => axis("Height", "km", levels.values(), 1e3),
    }
}

fn setting(settings: &CaseSettings, key: &Key) -> Value {
    let value = match settings.value(key.name()) {
        Some(Setting::Text(text)) => text,
        Some(Setting::List(numbers)) => {
            let words: Vec<String> = numbers.iter().map(f64::to_string).collect();
            words.join(if matches!(key.kind(), Kind::Pair) { ":" } else { "," })
        }
        other => other.map(|value| value.to_string()).unwrap_or_default(),
    };
    let choices: Vec<&str> = match key.kind() {
        // "all" stands for several runs.
        Kind::Choice(words) => words.iter().copied().filter(|word| *word != "all").collect(),
        Kind::Flag => vec!["true", "false"],
        _ => Vec::new(),
    };
    json!({"key": key.name(), "meaning": key.meaning(), "value": value, "choices": choices, "isChangeable": is_changeable(key)})
}
