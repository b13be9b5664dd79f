//! Reading the inputs of the jobs at one time.

use std::collections::HashMap;
use std::rc::Rc;

use eady_cf::Role;
use eady_compute::worth_threads;
use rayon::prelude::*;

use super::fields::{Fields, Input, Volume};
use super::job::Job;
use super::shared_keys;
use crate::data::{Data, count_gaps, record};
use crate::error::Result;

/// Reads one time step, and each variable on each grid only once.
pub(crate) struct Reader {
    pub step: usize,
    read: HashMap<(Option<Role>, String), Vec<Rc<Volume>>>,
    /// In a band of the first time, the missing values and all the values of each variable.
    pub gaps: Vec<(String, [usize; 2])>,
}

impl Reader {
    pub fn new(step: usize) -> Self {
        Self { step, read: HashMap::new(), gaps: Vec::new() }
    }

    fn known(&self, (role, variable): &Input) -> Option<&Rc<Volume>> {
        let grid = variable.grid().ok()?;
        let versions = self.read.get(&(*role, variable.name().to_owned()))?;
        versions.iter().find(|field| field.grid().check_same(grid).is_ok())
    }

    /// Reads the inputs that no earlier job has read, each on a thread if they are large.
    fn fetch(&mut self, job: &Job<'_>, data: &Data<'_>) -> Result<()> {
        let step = self.step;
        let unread: Vec<&Input> =
            job.inputs.iter().filter(|input| self.known(input).is_none()).collect();
        let read = |(role, variable): &&Input| match role {
            Some(role) => variable.read_role(step, *role),
            None => variable.read(step),
        };
        let size = record::step_shape(job.first_input().1)?.iter().product();
        let fields: Vec<_> = match worth_threads(size) {
            true => unread.par_iter().map(read).collect(),
            false => unread.iter().map(read).collect(),
        };
        for ((role, variable), field) in unread.into_iter().zip(fields) {
            let field = field?;
            match step {
                0 if job.is_band => {
                    self.gaps.push((variable.name().to_owned(), count_gaps(&field)))
                }
                0 => data.note_gaps(variable, &field),
                _ => {}
            }
            role.iter().for_each(|&role| data.check_values(variable, role, &field));
            self.read.entry((*role, variable.name().to_owned())).or_default().push(Rc::new(field));
        }
        Ok(())
    }

    pub fn read(&mut self, job: &Job<'_>, data: &Data<'_>) -> Result<Fields> {
        self.fetch(job, data)?;
        let mut fields = Vec::new();
        for input @ (role, _) in &job.inputs {
            let mut field = self.known(input).expect("it has just been read").clone();
            if job.declaration.is_over_time || shared_keys::is_composite(data.settings) {
                record::check_not_empty(data, &field)?;
            }
            if *role == Some(Role::SurfacePressure) && job.sigma_top > 0.0 {
                field = Rc::new(field.map(|surface| surface - job.sigma_top));
            }
            fields.push((*role, field));
        }
        for pair in [
            [Role::EastwardWind, Role::NorthwardWind],
            [Role::EastwardFriction, Role::NorthwardFriction],
        ] {
            if let [Some(x), Some(y)] =
                pair.map(|role| fields.iter().position(|(other, _)| *other == Some(role)))
                && data.needs_turning(&job.inputs[x].1)
            {
                let turned = fields[x].1.grid().to_grid_axes(&*fields[x].1, &*fields[y].1)?;
                (fields[x].1, fields[y].1) = (turned.x.into(), turned.y.into());
            }
        }
        if let Some(to_heights) = &job.to_heights {
            fields = to_heights.apply(&Fields(fields))?.0;
        }
        if job.is_opened {
            for (_, field) in &mut fields {
                *field = Rc::new(job.grid.field(field.values().to_owned())?);
            }
        }
        match &job.lift {
            Some(lift) => lift.apply(&Fields(fields), job.first_input().1, &job.calculus),
            None => Ok(Fields(fields)),
        }
    }
}
