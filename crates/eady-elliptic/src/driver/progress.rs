//! The history of one solve.

use eady_grid::SolveError;

use crate::Options;

const DEFAULT_CYCLES: usize = 100;

pub(crate) struct Progress<'a> {
    /// The relative residual after each cycle.
    history: &'a mut Vec<f64>,
    /// The norm of the residual, as last computed.
    pub norm: f64,
    reference: f64,
    tolerance: f64,
    limit: usize,
    /// The norm at the last clear gain, and the cycles until then.
    best: (f64, usize),
}

impl<'a> Progress<'a> {
    pub fn new(history: &'a mut Vec<f64>, options: &Options, reference: f64, norm: f64) -> Self {
        let limit = options.max_cycles.unwrap_or(DEFAULT_CYCLES);
        history.clear();
        history.reserve(limit.min(1 << 17));
        Self { history, norm, reference, tolerance: options.tolerance, limit, best: (norm, 0) }
    }

    pub fn cycles(&self) -> usize {
        self.history.len()
    }

    pub fn residual(&self) -> f64 {
        self.norm / self.reference
    }

    pub fn is_met(&self) -> bool {
        self.residual() <= self.tolerance
    }

    pub fn is_spent(&self) -> bool {
        self.cycles() >= self.limit
    }

    /// Counts a cycle that left a residual of this norm, and says whether another is worth while. It is not after
    /// `patience` cycles without a gain of one percent.
    pub fn record(&mut self, norm: f64, patience: usize) -> bool {
        self.norm = norm;
        self.history.push(self.residual());
        if norm < 0.99 * self.best.0 {
            self.best = (norm, self.cycles());
        }
        !self.is_met()
            && !self.is_spent()
            && norm.is_finite()
            && self.cycles() - self.best.1 < patience
    }

    /// Counts a pass of a direct method, whose residual is not known yet.
    pub fn record_pass(&mut self) {
        self.history.push(f64::NAN);
    }

    /// Takes the true residual in place of the estimate of the last cycle.
    pub fn confirm(&mut self, norm: f64) {
        self.norm = norm;
        self.history.last_mut().into_iter().for_each(|last| *last = norm / self.reference);
    }

    pub fn failure(&self) -> SolveError {
        let cycles = self.cycles();
        let residual = self.residual();
        let history = self.history.clone();
        SolveError::NotConverged { cycles, residual, tolerance: self.tolerance, history }
    }
}
