//! The arguments of `eady live`, and its start.

use std::path::PathBuf;
use std::sync::Arc;
use std::sync::mpsc::sync_channel;

use anyhow::Result;

use super::board::Board;
use super::engine::Engine;
use super::server;
use crate::run::{parse_assignment, settings_of};
use crate::terminal::print;

/// The most actions that wait for the model. Further ones are refused.
const QUEUE: usize = 32;

#[derive(clap::Args)]
#[group(id = "live")]
pub struct Arguments {
    /// The name of a case that `eady cases` lists, or the path of a case file
    #[arg(value_name = "CASE|CASE.toml")]
    case: PathBuf,
    /// Change one setting of the case; `eady cases CASE` prints the settings with their units
    #[arg(long, value_name = "KEY=VALUE", value_parser = parse_assignment)]
    set: Vec<(String, String)>,
    /// The port on which to serve the page, to this computer only [default: any that is free]
    #[arg(long, value_name = "N")]
    port: Option<u16>,
}

/// Runs until the process is stopped.
pub fn execute(arguments: &Arguments) -> Result<()> {
    let (mut settings, _) = settings_of(&arguments.case)?;
    for (key, value) in &arguments.set {
        settings.set(key, value.as_str())?;
    }
    let name = settings.case().name();
    let board = Arc::new(Board::default());
    let mut engine = Engine::start(settings, board.clone())?;
    let (sender, orders) = sync_channel(QUEUE);
    let address = server::start(arguments.port.unwrap_or(0), board, sender)?;
    print(&format!(
        "Open http://{address}/ in a browser to watch {name}. Press Ctrl-C to stop.\n"
    ))?;
    engine.run(&orders);
    Ok(())
}
