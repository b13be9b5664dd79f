//! Dividing an analysis by time, for a scheduler such as Dask that runs the portions wherever it likes.
//!
//! Every portion sees the coordinates of the whole record. It reads only its own steps, those within the reach of a filter, and
//! the first.

use std::cell::RefCell;
use std::collections::VecDeque;
use std::ops::Range;

use eady_cf::Variable;

/// The sums of one statistic after another.
pub type Sums = Vec<Vec<f64>>;

/// How an analysis can be divided.
#[derive(Debug, Clone)]
pub struct Outline {
    /// An input, at the steps that the portions count.
    pub variable: Variable,
    /// Whether the portions must first gather sums and merge them.
    pub gathers: bool,
    /// Whether each step has a result, so that each portion concludes by itself.
    pub keeps_steps: bool,
    /// The number of steps that a portion reads beyond each of its ends.
    pub reach: usize,
    /// The notes that need no values.
    pub notes: Vec<String>,
}

/// One task of a divided analysis.
#[derive(Debug)]
pub struct Portion {
    pub(crate) steps: Range<usize>,
    /// Whether it gives results. Otherwise it gives sums.
    pub(crate) concludes: bool,
    received: RefCell<Vec<VecDeque<Vec<f64>>>>,
    sent: RefCell<Sums>,
}

impl Portion {
    /// Makes the task that works on `steps`, and takes in the sums of some others.
    pub fn new(steps: Range<usize>, received: Vec<Sums>, concludes: bool) -> Self {
        let received = RefCell::new(received.into_iter().map(VecDeque::from).collect());
        Self { steps, concludes, received, sent: RefCell::default() }
    }

    /// Returns the sums of a task that has run and does not conclude.
    pub fn into_sums(self) -> Sums {
        self.sent.into_inner()
    }

    /// Its own steps in a record of this length.
    pub(crate) fn steps_within(&self, count: usize) -> Range<usize> {
        self.steps.start.min(count)..self.steps.end.min(count)
    }

    /// The next statistic of each other task that has seen a step.
    pub(crate) fn receive(&self) -> Sums {
        let mut received = self.received.borrow_mut();
        received
            .iter_mut()
            .filter_map(VecDeque::pop_front)
            .filter(|sums| !sums.is_empty())
            .collect()
    }

    pub(crate) fn send(&self, sums: Vec<f64>) {
        self.sent.borrow_mut().push(sums);
    }
}
