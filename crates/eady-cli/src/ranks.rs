//! The processes of one command under `mpirun`. Without the feature `mpi` there is one.
//!
//! Messages go to rank 0, which only ever answers. Every other rank ends with a last word, and rank 0 reads up to each before it
//! ends, so a failure anywhere leaves nobody waiting.

use std::cell::RefCell;

use anyhow::{Result, anyhow, bail, ensure};
use eady_workflow::{Team, WorkflowError};

const DATA: u8 = 0;
/// Followed by the text of an error, if there was one.
const LAST: u8 = 1;
const QUESTION: u8 = 2;

pub struct Ranks {
    link: link::Link,
    rank: usize,
    /// On rank 0, whether each has said its last word.
    has_ended: RefCell<Vec<bool>>,
}

impl Ranks {
    /// All later calls must come from this thread.
    pub fn start() -> Result<Self> {
        let (link, rank, count) = link::Link::open()?;
        Ok(Self { link, rank, has_ended: RefCell::new(vec![false; count]) })
    }

    pub fn is_first(&self) -> bool {
        self.rank == 0
    }

    pub fn count(&self) -> usize {
        self.has_ended.borrow().len()
    }

    /// Whether an item is this rank's, when they are dealt out in turn.
    pub fn owns(&self, item: usize) -> bool {
        item % self.count() == self.rank
    }

    pub fn send(&self, bytes: &[u8]) {
        self.link.send(0, &[&[DATA], bytes].concat());
    }

    /// What `decide` gives on rank 0, on all ranks. If that fails, they all stop.
    pub fn agree(&self, decide: impl FnOnce() -> Result<Vec<u8>>) -> Result<Vec<u8>> {
        if !self.is_first() {
            self.link.send(0, &[QUESTION]);
            let mut answer = self.link.receive(0);
            ensure!(answer.remove(0) == DATA, "rank 0 has failed");
            return Ok(answer);
        }
        // Not before all have asked, so that each has read the files as they were.
        let mut asked = 1..1;
        let decision = (1..self.count())
            .try_for_each(|rank| self.receive(rank).map(|_| asked.end += 1))
            .and_then(|()| decide());
        let answer = decision.as_ref().map_or(vec![LAST], |bytes| [&[DATA], &bytes[..]].concat());
        asked.for_each(|rank| self.link.send(rank, &answer));
        decision
    }

    pub fn receive(&self, rank: usize) -> Result<Vec<u8>> {
        let mut bytes = self.link.receive(rank);
        if bytes.remove(0) == LAST {
            self.has_ended.borrow_mut()[rank] = true;
            bail!("on rank {rank}: {}", String::from_utf8_lossy(&bytes));
        }
        Ok(bytes)
    }

    /// Ends the command. Only rank 0 has an outcome to report.
    pub fn finish(self, mut outcome: Result<()>) -> Result<()> {
        if !self.is_first() {
            self.link.send(
                0,
                &[
                    &[LAST],
                    outcome.err().map(|error| format!("{error:#}")).unwrap_or_default().as_bytes(),
                ]
                .concat(),
            );
            return Ok(());
        }
        for rank in (1..self.count()).filter(|&rank| !self.has_ended.borrow()[rank]) {
            let last = std::iter::repeat_with(|| self.link.receive(rank))
                .inspect(|bytes| {
                    if bytes[0] == QUESTION {
                        self.link.send(rank, &[LAST]);
                    }
                })
                .find(|bytes| bytes[0] == LAST)
                .unwrap_or_default();
            if outcome.is_ok() && last.len() > 1 {
                outcome = Err(anyhow!("on rank {rank}: {}", String::from_utf8_lossy(&last[1..])));
            }
        }
        outcome
    }
}

impl Team for Ranks {
    fn rank(&self) -> usize {
        self.rank
    }

    fn count(&self) -> usize {
        self.count()
    }

    /// In parts, as MPI counts the bytes of a message in 32 bits.
    fn send(&self, numbers: &[f64]) {
        numbers.chunks(1 << 24).chain([&[][..]]).for_each(|part| self.send(&to_bytes(part)));
    }

    fn receive(&self, rank: usize) -> Result<Vec<f64>, WorkflowError> {
        let mut numbers = Vec::new();
        while let bytes = self.receive(rank).map_err(WorkflowError::caller)?
            && !bytes.is_empty()
        {
            numbers.extend(from_bytes(&bytes));
        }
        Ok(numbers)
    }

    fn broadcast(&self, numbers: Vec<f64>) -> Result<Vec<f64>, WorkflowError> {
        let bytes = self.agree(|| Ok(to_bytes(&numbers))).map_err(WorkflowError::caller)?;
        Ok(from_bytes(&bytes).collect())
    }
}

fn to_bytes(numbers: &[f64]) -> Vec<u8> {
    numbers.iter().flat_map(|number| number.to_le_bytes()).collect()
}

fn from_bytes(bytes: &[u8]) -> impl Iterator<Item = f64> {
    bytes.as_chunks().0.iter().map(|word| f64::from_le_bytes(*word))
}

/// The number of processes that a launcher says it started.
fn launched() -> usize {
    ["OMPI_COMM_WORLD_SIZE", "PMI_SIZE"]
        .iter()
        .find_map(|name| std::env::var(name).ok()?.parse().ok())
        .unwrap_or(1)
}

#[cfg(feature = "mpi")]
mod link {
    use anyhow::{Context, Result};
    use mpi::environment::Universe;
    use mpi::traits::{Communicator, Destination, Source};

    /// A lone process does not pay for starting MPI.
    pub struct Link(Option<Universe>);

    impl Link {
        pub fn open() -> Result<(Self, usize, usize)> {
            if super::launched() == 1 && std::env::var_os("PMIX_RANK").is_none() {
                return Ok((Self(None), 0, 1));
            }
            let (universe, _) = mpi::initialize_with_threading(mpi::Threading::Funneled)
                .context("MPI was already started")?;
            let rank = universe.world().rank().try_into()?;
            let count = universe.world().size().try_into()?;
            Ok((Self(Some(universe)), rank, count))
        }

        pub fn send(&self, rank: usize, bytes: &[u8]) {
            self.0
                .iter()
                .for_each(|universe| universe.world().process_at_rank(rank as i32).send(bytes));
        }

        pub fn receive(&self, rank: usize) -> Vec<u8> {
            let universe = self.0.as_ref().expect("there are several ranks");
            universe.world().process_at_rank(rank as i32).receive_vec().0
        }
    }
}

#[cfg(not(feature = "mpi"))]
mod link {
    pub struct Link;

    impl Link {
        pub fn open() -> anyhow::Result<(Self, usize, usize)> {
            anyhow::ensure!(
                super::launched() == 1
                    && std::env::var("PMIX_RANK").ok().is_none_or(|rank| rank == "0"),
                "this eady was built without MPI, and its processes would write the same files; install it with --features mpi"
            );
            Ok((Self, 0, 1))
        }

        pub fn send(&self, _: usize, _: &[u8]) {
            unreachable!("there is one rank")
        }

        pub fn receive(&self, _: usize) -> Vec<u8> {
            unreachable!("there is one rank")
        }
    }
}
