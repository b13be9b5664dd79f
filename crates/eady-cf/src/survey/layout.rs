//! Which dimension of a variable is which.

use std::collections::HashMap;
use std::sync::Arc;

use super::coordinate::{Coordinate, Meaning, Placed, declared_meaning, meaning};
use super::horizontal::{Horizontal, Horizontals};
use super::index::{Survey, lists};
use super::scalars::digits;
use super::steps::Steps;
use super::vertical::Vertical;
use crate::roles::named_level;
use crate::{CfError, Header};

/// The longest dimension whose coordinates are read.
const MAX_AXIS: usize = 1 << 24;

/// The axes of one variable in one source.
#[derive(Debug)]
pub(crate) struct Layout {
    /// Which of the dimensions are the level, the row and the column.
    pub dimensions: [Option<usize>; 3],
    /// The horizontal grid, or the reason why the variable has none that can be used.
    pub horizontal: Result<Arc<Horizontal>, String>,
    pub vertical: Option<Vertical>,
    /// Time, or failing that the one other dimension with more than one entry.
    pub steps: Steps,
    /// All further dimensions, such as ensemble members, and a scalar that numbers a member.
    pub further: Vec<Placed>,
}

/// The layouts of one source, each worked out once.
#[derive(Default)]
pub(crate) struct Layouts {
    layouts: HashMap<String, Result<Arc<Layout>, String>>,
    horizontals: Horizontals,
}

impl Layouts {
    pub fn of(
        &mut self,
        survey: &mut Survey<'_>,
        variable: &Header,
    ) -> Result<Arc<Layout>, CfError> {
        let texts = ["coordinates", "grid_mapping", "cell_methods", "cell_method"];
        let key = format!(
            "{:?}",
            (
                variable.group(),
                &variable.dimensions,
                texts.map(|key| variable.attributes.text(key)),
                variable.attributes.get("GRIB_pv"),
                named_level(variable).map(|level| (level, digits(variable))),
            )
        );
        if !self.layouts.contains_key(&key) {
            let layout = survey.layout(variable, &mut self.horizontals).map(Arc::new);
            let reason = |error| match error {
                CfError::Variable { variable: name, reason } if name == variable.name => reason,
                other => format!("has unreadable coordinates: {other}"),
            };
            self.layouts.insert(key.clone(), layout.map_err(reason));
        }
        self.layouts[&key].clone().map_err(|reason| CfError::variable(&variable.name, reason))
    }
}

impl Survey<'_> {
    fn layout(
        &mut self,
        variable: &Header,
        horizontals: &mut Horizontals,
    ) -> Result<Layout, CfError> {
        let mut axes = Vec::new();
        for (index, dimension @ (name, len)) in variable.dimensions.iter().enumerate() {
            if *len > MAX_AXIS {
                let reason = format!("has {len} points along {name}, and the limit is {MAX_AXIS}");
                return Err(CfError::variable(&variable.name, reason));
            }
            axes.push(Placed {
                dimension: Some(index),
                coordinate: self.axis(variable, dimension)?,
            });
        }
        let [y, x] = match self.rectilinear(variable, &mut axes) {
            Some(pair) => pair.map(Some),
            None => take_horizontal(&mut axes),
        };
        let level = take(&mut axes, Meaning::Level);
        let level = level.or_else(|| self.take_listed_level(variable, &mut axes));
        let time = take(&mut axes, Meaning::Time);
        let horizontal = self.horizontal(variable, [y.as_ref(), x.as_ref()], horizontals);

        let is_long = |&n: &usize| axes[n].coordinate.values.len() > 1 && !axes[n].is_expver();
        let long: Vec<usize> = (0..axes.len()).filter(is_long).collect();
        let record = match (time, &long[..]) {
            (None, &[only]) if y.is_some() || x.is_some() => Some(axes.remove(only)),
            (None, _) => self.scalar(variable, Meaning::Time)?,
            (time, _) => time,
        };
        let level = if level.is_some() { level } else { self.scalar(variable, Meaning::Level)? };
        axes.extend(self.member(variable)?);
        Ok(Layout {
            dimensions: [&level, &y, &x].map(|axis| axis.as_ref()?.dimension),
            horizontal,
            vertical: level.map(|level| self.vertical(variable, &level)),
            steps: self.steps(variable, record.as_ref()),
            further: axes,
        })
    }

    /// The coordinate that says most about a dimension.
    fn axis(
        &mut self,
        variable: &Header,
        dimension: &(String, usize),
    ) -> Result<Arc<Coordinate>, CfError> {
        let indexed =
            self.along(variable, dimension).into_iter().map(|index| (index, self.header(index)));
        let candidates: Vec<(usize, &Header)> = indexed
            .filter(|(_, other)| other.is_numeric() && other.name != variable.name)
            .collect();
        let first = |is_it: &dyn Fn(&Header) -> bool| {
            candidates.iter().copied().find(|(_, other)| is_it(other))
        };
        let is_time = |other: &Header| other.attributes.text("standard_name") == Some("time");
        let is_place = |other: &Header| {
            matches!(meaning("", &other.attributes), Some(Meaning::Latitude | Meaning::Longitude))
        };
        let is_index = |other: &Header| matches!(other.attributes.text("units"), None | Some("1"));

        let own = first(&|other| other.local_name() == dimension.0);
        // Along the start or the lead of forecasts, the time they are valid for is the one that counts.
        let valid_time = || first(&|other| is_time(other) && lists(variable, other));
        let place_of_index = || {
            own.filter(|(_, own)| is_index(own))
                .and(first(&|other| is_place(other) && lists(variable, other)))
        };
        let describes_axis =
            |other: &Header| declared_meaning(other.local_name(), &other.attributes).is_some();
        let bare = Coordinate::bare(&dimension.0, dimension.1);
        // Data that lie along a dimension, such as a series named `t`, do not say what it is.
        let agrees = |other: &Header| {
            let theirs = meaning(other.local_name(), &other.attributes);
            bare.meaning != Some(Meaning::Time) || theirs == Some(Meaning::Time)
        };
        let best = own
            .filter(|(_, own)| is_time(own))
            .or_else(valid_time)
            .or_else(place_of_index)
            .or(own)
            .or_else(|| first(&|other| describes_axis(other) && agrees(other)))
            .or_else(|| first(&|other| is_place(other) && agrees(other)));
        match best {
            Some((index, _)) => self.read(index),
            None => Ok(Arc::new(bare)),
        }
    }

    /// A dimension that only an auxiliary coordinate shows to be vertical.
    fn take_listed_level(&mut self, variable: &Header, axes: &mut Vec<Placed>) -> Option<Placed> {
        let position = axes.iter().position(|axis| {
            axis.coordinate.meaning.is_none() && !self.auxiliary_levels(variable, axis).is_empty()
        });
        position.map(|position| axes.remove(position))
    }
}

fn take(axes: &mut Vec<Placed>, wanted: Meaning) -> Option<Placed> {
    let position = axes.iter().position(|axis| axis.coordinate.meaning == Some(wanted));
    position.map(|position| axes.remove(position))
}

/// `[y, x]` of the first kind of which there are both, or else of the first of which there is one.
fn take_horizontal(axes: &mut Vec<Placed>) -> [Option<Placed>; 2] {
    let kinds = [
        [Meaning::Latitude, Meaning::Longitude],
        [Meaning::RotatedLatitude, Meaning::RotatedLongitude],
        [Meaning::Y, Meaning::X],
    ];
    let count = |kind: &[Meaning; 2]| {
        kind.iter()
            .filter(|&&wanted| axes.iter().any(|axis| axis.coordinate.meaning == Some(wanted)))
            .count()
    };
    let kind =
        [2, 1].into_iter().find_map(|least| kinds.into_iter().find(|kind| count(kind) == least));
    kind.map_or([None, None], |kind| kind.map(|wanted| take(axes, wanted)))
}
