//! Latitudes and longitudes that are stored for every point.

use std::sync::Arc;

use super::Survey;
use super::coordinate::{Coordinate, Meaning, Placed};
use crate::{Attributes, CfError, Header};

/// Single precision rounds a longitude by less than this many degrees.
const ROUNDING: f64 = 1e-4;

/// The latitude and longitude of each point in degrees north and east, by row and column.
pub(super) struct Places {
    latitudes: Vec<f64>,
    longitudes: Vec<f64>,
    strides: [usize; 2],
}

impl Places {
    pub fn latitude(&self, row: usize, column: usize) -> f64 {
        self.latitudes[row * self.strides[0] + column * self.strides[1]]
    }

    pub fn longitude(&self, row: usize, column: usize) -> f64 {
        self.longitudes[row * self.strides[0] + column * self.strides[1]]
    }
}

impl Survey<'_> {
    /// The latitudes or longitudes that share two dimensions with the variable.
    pub(super) fn place_variable(&self, variable: &Header, wanted: Meaning) -> Option<usize> {
        let of_kind = self.places.iter().filter(|(_, meaning)| *meaning == wanted);
        let candidates: Vec<usize> = of_kind.map(|(index, _)| *index).collect();
        self.visible(variable, &candidates).into_iter().find(|&index| {
            let dimensions = self.header(index).dimensions.iter();
            dimensions.filter(|dimension| variable.dimensions.contains(dimension)).count() >= 2
        })
    }

    /// The places, if they lie along just these dimensions of the variable, which are `[y, x]`.
    pub(super) fn places_on(
        &mut self,
        variable: &Header,
        axes: [usize; 2],
    ) -> Option<Result<Places, CfError>> {
        let [y, x] = axes.map(|axis| variable.dimensions[axis].clone());
        let latitudes = self.place_variable(variable, Meaning::Latitude)?;
        let longitudes = self.place_variable(variable, Meaning::Longitude)?;
        let dimensions = &self.header(latitudes).dimensions;
        let strides = match &dimensions[..] {
            _ if *dimensions != self.header(longitudes).dimensions => return None,
            [first, second] if [first, second] == [&y, &x] => [x.1, 1],
            [first, second] if [first, second] == [&x, &y] => [1, y.1],
            _ => return None,
        };
        let mut degrees = |index| self.read(index).map(|coordinate| coordinate.degrees());
        let mut read = || {
            Ok(Places { latitudes: degrees(latitudes)?, longitudes: degrees(longitudes)?, strides })
        };
        Some(read())
    }

    /// Takes the rows and columns from `axes`, if they are those of a latitude-longitude grid that
    /// is stored point by point and has no other description.
    pub(super) fn rectilinear(
        &mut self,
        variable: &Header,
        axes: &mut Vec<Placed>,
    ) -> Option<[Placed; 2]> {
        let is_described = |axis: &Placed| {
            let coordinate = &axis.coordinate;
            coordinate.variable.is_some()
                && matches!(coordinate.meaning, Some(Meaning::Latitude | Meaning::RotatedLatitude))
        };
        let is_projected =
            matches!(self.mapping(variable, None), Ok(Some(mapping)) if mapping.is_projected());
        if axes.iter().any(is_described) || is_projected {
            return None;
        }
        let [first, second] =
            &self.header(self.place_variable(variable, Meaning::Latitude)?).dimensions[..]
        else {
            return None;
        };
        let position =
            |wanted| variable.dimensions.iter().position(|dimension| dimension == wanted);
        let (first, second) = (position(first)?, position(second)?);
        let pair = [[first, second], [second, first]]
            .into_iter()
            .find_map(|pair| self.as_axes(variable, pair))?;
        axes.retain(|axis| pair.iter().all(|taken| taken.dimension != axis.dimension));
        Some(pair)
    }

    fn as_axes(&mut self, variable: &Header, pair: [usize; 2]) -> Option<[Placed; 2]> {
        let places = self.places_on(variable, pair)?.ok()?;
        let [rows, columns] = pair.map(|axis| variable.dimensions[axis].1);
        let is_aligned = |(j, i)| {
            (places.latitude(j, i) - places.latitude(j, 0)).abs() < ROUNDING
                && (places.longitude(j, i) - places.longitude(0, i)).abs() < ROUNDING
        };
        if rows < 2 || columns < 2 || !ndarray::indices((rows, columns)).into_iter().all(is_aligned)
        {
            return None;
        }
        let axis = |dimension: usize, meaning, values| {
            let coordinate = Coordinate {
                name: variable.dimensions[dimension].0.clone(),
                attributes: Attributes::default(),
                meaning: Some(meaning),
                values,
                variable: self.place_variable(variable, meaning),
            };
            Placed { dimension: Some(dimension), coordinate: Arc::new(coordinate) }
        };
        Some([
            axis(pair[0], Meaning::Latitude, (0..rows).map(|j| places.latitude(j, 0)).collect()),
            axis(
                pair[1],
                Meaning::Longitude,
                (0..columns).map(|i| places.longitude(0, i)).collect(),
            ),
        ])
    }
}
