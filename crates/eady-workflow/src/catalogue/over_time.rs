//! The pass over the record that gathers all statistics. Each rank takes a run of the times, and the first has the results.

use std::cell::RefCell;
use std::ops::Range;

use super::diagnostic::Compute;
use super::feed::Feed;
use super::output::Output;
use super::panels::Panels;
use super::reader::Reader;
use super::step::Step;
use super::stream::Stream;
use super::work::{Part, Work};
use crate::error::{Context, Result};

struct Gathering<'a> {
    part: &'a Part<'a>,
    stream: Box<dyn Stream + 'a>,
    feed: Feed<'a>,
    /// The steps that this rank shows it.
    steps: Range<usize>,
}

pub(super) fn gather(work: &Work<'_>, mut panels: Option<&mut Panels>) -> Result<Vec<Output>> {
    let mut gatherings = start(work)?;
    let count = if gatherings.is_empty() { 0 } else { work.records.len() };
    for index in work.data.own_steps(count) {
        work.data.host.progress("statistics", index, count)?;
        let mut reader = Reader::new(index);
        for Gathering { part, stream, feed, .. } in
            gatherings.iter_mut().filter(|own| own.steps.contains(&index))
        {
            let pushed = feed.read(&mut reader).and_then(|(fields, eddies)| {
                let task = work.task(part, None);
                stream.push(&Step { task, fields: &fields, eddies: eddies.as_ref(), index })
            });
            pushed.with_context(|| work.describe(part, index))?;
        }
    }
    // The statistics of the eddies come last in the file.
    gatherings.sort_by_key(|gathering| gathering.part.job.declaration.is_of_eddies);
    let mut outputs = Vec::new();
    for gathering in gatherings {
        outputs.extend(conclude(work, gathering, panels.as_deref_mut())?);
    }
    Ok(outputs)
}

fn start<'a>(work: &'a Work<'a>) -> Result<Vec<Gathering<'a>>> {
    let team = work.data.team();
    let count = work.records.len();
    let mut gatherings = Vec::new();
    for part in &work.parts {
        let Compute::OverTime(start) = part.compute else { continue };
        let stream = start(&work.task(part, None)).context(part.job.declaration.name)?;
        // Events are followed from one time to the next, so one rank sees them all.
        let steps = match part.job.declaration.shapes {
            Some(_) => 0..if team.is_first() { count } else { 0 },
            None if work.data.host.portion().is_some() => work.data.own_steps(count),
            None => team.share(count),
        };
        let feed = Feed::new(&part.job, work.data).context(part.job.declaration.name)?;
        gatherings.push(Gathering { part, stream, feed, steps });
    }
    Ok(gatherings)
}

/// Joins the sums of one diagnostic, from the ranks or from the portions.
fn conclude(
    work: &Work<'_>,
    gathering: Gathering<'_>,
    panels: Option<&mut Panels>,
) -> Result<Vec<Output>> {
    let Gathering { part, mut stream, steps, .. } = gathering;
    let team = work.data.team();
    let portion = work.data.host.portion();
    let mut has_sums = !steps.is_empty();
    let mut absorb = |numbers: Vec<f64>| {
        if numbers.is_empty() {
            return Ok(());
        }
        has_sums = true;
        let fields = Reader::new(0).read(&part.job, work.data)?;
        let example = Step { task: work.task(part, None), fields: &fields, eddies: None, index: 0 };
        stream.absorb(&mut &numbers[..], &example)
    };
    portion.iter().flat_map(|portion| portion.receive()).try_for_each(&mut absorb)?;
    if team.is_first() {
        (1..team.count()).try_for_each(|rank| absorb(team.receive(rank)?))?;
    }
    if !team.is_first() || work.data.only_gathers() {
        let mut numbers = Vec::new();
        if has_sums {
            stream.save(&mut numbers);
        }
        match portion {
            Some(portion) => portion.send(numbers),
            None => team.send(&numbers),
        }
        return Ok(Vec::new());
    }
    let maps = RefCell::default();
    let task = work.task(part, panels.is_some().then_some(&maps));
    let finish = || {
        let results = work.cropped(stream.finish(&task)?)?;
        panels.map_or(Ok(()), |panels| {
            panels.add_summary(task.declaration(), &results, maps.take(), &task.period())
        })?;
        Result::<_>::Ok(results)
    };
    finish().context(part.job.declaration.name)
}
