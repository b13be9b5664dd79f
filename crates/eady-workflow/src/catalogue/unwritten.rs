//! Writing the results of one time while those of the next are computed.

use eady_compute::worth_threads;
use ndarray::Array3;

use super::output::Output;
use crate::error::Result;
use crate::output_file::OutputFile;

pub(super) struct Unwritten {
    pub time: f64,
    pub outputs: Vec<Output>,
    /// The surface term of levels that follow the terrain.
    pub ground: Option<Array3<f64>>,
    /// Whether they are only a band of the levels.
    pub is_band: bool,
}

impl Unwritten {
    pub fn append_to(self, file: &mut OutputFile) -> Result<()> {
        let ground = self.ground.iter().map(|ground| ground.view().into_dyn());
        let values: Vec<_> = self.outputs.iter().map(Output::values).chain(ground).collect();
        if self.is_band {
            file.append_part(self.time, &values)
        } else {
            file.append(self.time, &values)
        }
    }

    /// Appends them on another thread, if that pays, while this thread does the `work`.
    pub fn append_during<R>(
        self,
        file: &mut OutputFile,
        work: impl FnOnce() -> Result<R>,
    ) -> Result<R> {
        let size: usize = self.outputs.iter().map(|output| output.values().len()).sum();
        if !worth_threads(size) {
            self.append_to(file)?;
            return work();
        }
        let mut written = Ok(());
        let result = rayon::in_place_scope(|scope| {
            scope.spawn(|_| written = self.append_to(file));
            work()
        });
        written.and(result)
    }
}
