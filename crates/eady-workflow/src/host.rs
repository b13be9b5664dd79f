//! What a front end provides to an analysis.

use std::io::Write;
use std::ops::Range;

use crate::error::Result;
use crate::output::Destination;
use crate::portion::Portion;

/// A host is the caller's side of an analysis. It decides where the results go, and is told of the progress.
///
/// Every method has a default. With the defaults, the analysis runs silently, in memory and in one process.
pub trait Host {
    /// Returns where the NetCDF output goes, or `None` if only the figure is wanted.
    fn destination(&self) -> Option<Destination> {
        Some(Destination::Memory)
    }

    /// Returns whether a figure of the results is wanted.
    fn wants_figure(&self) -> bool {
        false
    }

    /// Returns whether the output will be turned into a [table](crate::write_csv). The analysis then stops as soon as its
    /// results are too large for one.
    fn wants_table(&self) -> bool {
        false
    }

    /// Returns the first line of the output's `history` attribute, such as the command that was typed.
    fn history(&self) -> String {
        String::new()
    }

    /// Is called before each step of a task, with the number of steps that are done.
    ///
    /// # Errors
    ///
    /// Return an error to stop the analysis. The analysis passes it back to its caller.
    fn progress(&self, _task: &str, _done: usize, _total: usize) -> Result<()> {
        Ok(())
    }

    /// Opens a further output file, such as `jet_axes.csv`. With `None`, the file is returned among the results
    /// instead.
    ///
    /// An analysis that starts again calls this again, and the file must then start afresh.
    ///
    /// # Errors
    ///
    /// Return an error if the file cannot be opened. It stops the analysis.
    fn attachment(&self, _name: &str) -> Result<Option<Attachment>> {
        Ok(None)
    }

    /// Returns the team of processes that run the same analysis, if there is one.
    fn team(&self) -> Option<&dyn Team> {
        None
    }

    /// Returns the one portion of the analysis that is to be run, if it has been divided.
    #[doc(hidden)]
    fn portion(&self) -> Option<&Portion> {
        None
    }
}

/// The host whose methods are all the defaults, except that it may want a figure.
#[derive(Debug, Clone, Copy)]
pub(crate) struct InMemory {
    pub wants_figure: bool,
}

impl Host for InMemory {
    fn wants_figure(&self) -> bool {
        self.wants_figure
    }
}

/// An attachment is a further output file of an analysis, open for writing.
pub struct Attachment {
    pub(crate) location: String,
    pub(crate) writer: Box<dyn Write>,
}

impl Attachment {
    /// Wraps a writer. The notes of the analysis tell the user its `location`.
    pub fn new(location: impl ToString, writer: impl Write + 'static) -> Self {
        Self { location: location.to_string(), writer: Box::new(writer) }
    }
}

impl std::fmt::Debug for Attachment {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_tuple("Attachment").field(&self.location).finish()
    }
}

/// A team is a group of processes that share the times of one analysis, as the ranks of MPI do. Rank 0 receives the
/// results.
#[doc(alias("communicator", "MPI"))]
pub trait Team {
    /// Returns the rank of this process, counted from 0.
    fn rank(&self) -> usize;

    /// Returns the number of processes.
    #[doc(alias = "size")]
    fn count(&self) -> usize;

    /// Sends numbers to rank 0.
    fn send(&self, numbers: &[f64]);

    /// Receives the next numbers that another rank has sent. Only rank 0 calls this.
    ///
    /// # Errors
    ///
    /// Fails if the other rank has failed.
    fn receive(&self, rank: usize) -> Result<Vec<f64>>;

    /// Returns the numbers of rank 0 on every rank, once all ranks have called this.
    ///
    /// # Errors
    ///
    /// Fails if rank 0 has failed.
    fn broadcast(&self, numbers: Vec<f64>) -> Result<Vec<f64>>;
}

/// The team of a process that has no other.
pub(crate) struct Alone;

impl Team for Alone {
    fn rank(&self) -> usize {
        0
    }

    fn count(&self) -> usize {
        1
    }

    fn send(&self, _: &[f64]) {
        unreachable!("rank 0 only receives")
    }

    fn receive(&self, _: usize) -> Result<Vec<f64>> {
        unreachable!("there is no other rank")
    }

    fn broadcast(&self, numbers: Vec<f64>) -> Result<Vec<f64>> {
        Ok(numbers)
    }
}

impl dyn Team + '_ {
    pub(crate) fn is_first(&self) -> bool {
        self.rank() == 0
    }

    /// The rank of an item, when they are dealt out in turn.
    pub(crate) fn owner(&self, item: usize) -> usize {
        item % self.count()
    }

    pub(crate) fn owns(&self, item: usize) -> bool {
        self.owner(item) == self.rank()
    }

    /// This rank's run of `len` items. That of rank 0 is never empty.
    pub(crate) fn share(&self, len: usize) -> Range<usize> {
        let edge = |rank: usize| (rank * len).div_ceil(self.count());
        edge(self.rank())..edge(self.rank() + 1)
    }

    /// The numbers of all ranks, in their order.
    pub(crate) fn join(&self, mut numbers: Vec<f64>) -> Result<Vec<f64>> {
        if self.is_first() {
            for rank in 1..self.count() {
                numbers.extend(self.receive(rank)?);
            }
        } else {
            self.send(&numbers);
        }
        self.broadcast(numbers)
    }
}
