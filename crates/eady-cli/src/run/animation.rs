//! Animates the histories of some runs as a GIF.

use std::fs::File;
use std::io::BufWriter;
use std::path::{Path, PathBuf};

use anyhow::Result;
use eady_netcdf::Dataset;
use eady_workflow::simulation::HistoryAnimation;

use super::folder::HISTORY;
use crate::output::Staging;
use crate::terminal::progress;

/// Writes the animation of `variable` to `target`. An empty name selects the default variable.
pub fn write(places: &[PathBuf], variable: &str, target: &Path) -> Result<()> {
    let mut histories = Vec::new();
    for place in places {
        let name = place.file_name().and_then(|name| name.to_str()).unwrap_or_default();
        histories.push((name, Dataset::open([place.join(HISTORY)])?.into()));
    }
    let animation =
        HistoryAnimation::new(&histories, Some(variable).filter(|name| !name.is_empty()))?;
    let mut staging = Staging::protecting([]);
    let bar = progress(0, "frames");
    animation.write_gif(BufWriter::new(File::create(staging.stage(target)?)?), |done, total| {
        bar.set_length(total as u64);
        bar.set_position(done as u64);
        Ok(())
    })?;
    staging.commit()
}
