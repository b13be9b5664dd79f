//! The Krylov iterations that accelerate the cycles. Each pass over the fields does all that it can
//! while a slab is in the cache.

use std::ops::ControlFlow;

use eady_compute::task_count;

use super::hierarchy::Hierarchy;
use super::work::Work;
use crate::Acceleration;
use crate::conjugate_gradients::{DefiniteSystem, Step, conjugate_gradients};
use crate::driver::{Driver, Progress, Vectors};
use crate::kernels::{dot, update, update_both};
use crate::layout::{Buffer, Scalar};

/// The number of search directions after which conjugate residuals restart.
const MEMORY: usize = 20;
/// The number of cycles without progress after which an iteration gives up.
const PATIENCE: usize = 25;

/// A search direction `p`, with its image `−A p` and the squared norm of that image.
#[derive(Debug, Clone, Default)]
pub(super) struct Direction {
    step: Buffer<f64>,
    image: Buffer<f64>,
    square: f64,
}

pub(super) type Directions = Vec<Direction>;

/// Allocates `count` directions. Pages that are never touched take no memory.
fn make_room(directions: &mut Directions, count: usize, len: usize) {
    directions.resize_with(directions.len().max(count), Direction::default);
    for Direction { step, image, .. } in &mut directions[..count] {
        [step, image].into_iter().for_each(|field| _ = field.resize(len));
    }
}

/// Conjugate gradients have found that the operator or its cycle is not definite. Three rough cross
/// terms can cause this.
struct NotDefinite;

pub(super) struct Iteration<'a, 'p, T: Scalar> {
    pub driver: &'a Driver,
    pub hierarchy: &'a Hierarchy<T>,
    pub work: &'a mut Work<T>,
    pub vectors: &'a mut Vectors,
    pub progress: &'a mut Progress<'p>,
}

impl<T: Scalar> Iteration<'_, '_, T> {
    pub fn run(
        mut self,
        (acceleration, starts_full): (Acceleration, bool),
        directions: &mut Directions,
    ) {
        let layout = self.driver.layout();
        let mut count = if acceleration == Acceleration::ConjugateResiduals { MEMORY } else { 1 };
        make_room(directions, count, layout.len());
        let r = &self.vectors.r;
        let per_unit = self.progress.norm.recip();
        let rhs = self.hierarchy.prepare(self.work, task_count(layout.len()));
        layout.for_each(rhs, |j, rhs| update(rhs, layout.slab(r, j), |_, r| T::of(per_unit * r)));

        let mut unit = self.progress.norm;
        if starts_full && self.progress.cycles() == 0 {
            self.hierarchy.full_cycle(self.work);
            if !self.correct(&mut directions[..1], false, &mut unit) {
                return;
            }
        }
        if acceleration == Acceleration::ConjugateGradients {
            let mut search = Search {
                iteration: &mut self,
                direction: &mut directions[0],
                unit: &mut unit,
                pending_length: 0.0,
            };
            if conjugate_gradients(&mut search).is_ok() {
                return;
            }
            count = MEMORY;
            make_room(directions, count, layout.len());
        }
        for used in (1..=count).cycle() {
            self.hierarchy.cycle(self.work);
            if !self.correct(&mut directions[..used], acceleration != Acceleration::None, &mut unit)
            {
                return;
            }
        }
    }

    /// Adds `length × image` to the residual, and tells whether to go on.
    ///
    /// The residual divided by the new `unit` becomes the right side of the next cycle. That
    /// scaling keeps it in the range of single precision.
    fn advance_residual(&mut self, length: f64, image: &[f64], unit: &mut f64) -> bool {
        *unit = self.progress.norm;
        let layout = self.driver.layout();
        let per_unit = unit.recip();
        let squares = layout.sum_slabs(&mut self.vectors.r, self.work.rhs_mut(), &|j, r, rhs| {
            update_both(r, rhs, layout.slab(image, j), move |r, _, image| {
                let r = r + length * image;
                (r, T::of(per_unit * r))
            });
            dot(r, r)
        });
        self.progress.record(squares.sqrt(), PATIENCE)
    }

    fn advance_solution(&mut self, length: f64, step: &[f64]) {
        let layout = self.driver.layout();
        layout.for_each(&mut self.vectors.x, |j, x| {
            update(x, layout.slab(step, j), |x, step| x + length * step)
        });
    }

    /// Makes the result of the last cycle the last of the `directions`, steps along it, and tells
    /// whether to go on.
    ///
    /// If `minimizes` is true, the step leaves the smallest residual that all the directions can
    /// reach (Eisenstat, Elman and Schultz 1983). Otherwise the step has length one.
    fn correct(&mut self, directions: &mut [Direction], minimizes: bool, unit: &mut f64) -> bool {
        let driver = self.driver;
        let layout = self.driver.layout();
        let (Direction { step, image, square }, earlier) =
            directions.split_last_mut().expect("there is one");
        let correction = self.work.solution();
        let factor = *unit * self.hierarchy.scale;
        layout.for_each(step, |j, step| {
            update(step, layout.slab(correction, j), |_, z| factor * z.widen());
            driver.merge_poles(j, step, true);
        });
        layout.for_each(image, |j, image| driver.residual_slab(j, None, step, image));
        driver.regions.iter().for_each(|region| _ = region.balance(image, &driver.volumes));
        for other in earlier {
            let overlap = driver.dot(image, &other.image) / other.square;
            layout.sum_slabs(step, image, &|j, step, image| {
                update(step, layout.slab(&other.step, j), |own, other| own - overlap * other);
                update(image, layout.slab(&other.image, j), |own, other| own - overlap * other);
                0.0
            });
        }
        let mut length = 1.0;
        if minimizes {
            *square = driver.dot(image, image);
            length = -driver.dot(&self.vectors.r, image) / *square;
        }
        if !length.is_finite() {
            return self.progress.record(self.progress.norm, 0);
        }
        self.advance_solution(length, step);
        self.advance_residual(length, image, unit)
    }
}

/// The system as conjugate gradients see it, with a cycle as the preconditioner.
struct Search<'s, 'a, 'p, T: Scalar> {
    iteration: &'s mut Iteration<'a, 'p, T>,
    direction: &'s mut Direction,
    unit: &'s mut f64,
    /// The length of the step that the solution has yet to take. It lags by one iteration, until
    /// the old direction is read anyway.
    pending_length: f64,
}

impl<T: Scalar> Search<'_, '_, '_, T> {
    /// Returns the factor that turns the result of a cycle into the preconditioned residual `z`.
    fn factor(&self) -> f64 {
        *self.unit * self.iteration.hierarchy.scale
    }
}

impl<T: Scalar> DefiniteSystem for Search<'_, '_, '_, T> {
    type Outcome = Result<(), NotDefinite>;

    fn precondition(&mut self) -> ControlFlow<Self::Outcome, f64> {
        let Iteration { driver, hierarchy, work, .. } = &mut *self.iteration;
        hierarchy.cycle(work);
        let layout = driver.layout();
        let sum = layout.sum_over::<()>(&mut [], |j, _| {
            dot(layout.slab(work.rhs(), j), layout.slab(work.solution(), j))
        });
        ControlFlow::Continue(*self.unit * self.factor() * sum)
    }

    fn conjugate(&mut self, beta: Option<f64>) {
        let factor = self.factor();
        let length = self.pending_length;
        let Iteration { driver, work, vectors, .. } = &mut *self.iteration;
        let layout = driver.layout();
        layout.sum_slabs(&mut vectors.x, &mut self.direction.step, &|j, x, step| {
            let correction = layout.slab(work.solution(), j);
            if let Some(beta) = beta {
                update_both(x, step, correction, move |x, step, z| {
                    (x + length * step, factor * z.widen() + beta * step)
                });
            } else {
                update(step, correction, |_, z| factor * z.widen());
            }
            driver.merge_poles(j, step, true);
            0.0
        });
    }

    fn apply(&mut self) -> f64 {
        let Direction { step, image, .. } = &mut *self.direction;
        let driver = self.iteration.driver;
        let layout = driver.layout();
        -layout.sum_over(image, |j, image| {
            driver.residual_slab(j, None, step, image);
            dot(image, layout.slab(step, j))
        })
    }

    fn advance(&mut self, Step { product, length }: Step) -> ControlFlow<Self::Outcome> {
        if !(product > 0.0 && length > 0.0 && length.is_finite()) {
            return ControlFlow::Break(Err(NotDefinite));
        }
        self.pending_length = length;
        if self.iteration.advance_residual(length, &self.direction.image, self.unit) {
            return ControlFlow::Continue(());
        }
        self.iteration.advance_solution(length, &self.direction.step);
        ControlFlow::Break(Ok(()))
    }
}
