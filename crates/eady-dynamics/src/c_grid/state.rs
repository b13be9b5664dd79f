//! The prognostic variables on the C grid.

use ndarray::{ArrayView3, ArrayViewMut3};

use super::block::{Block, Shape};
use crate::model::BLOWN_UP;
use crate::{ModelError, StateVector, state_loops};

/// A prognostic variable of a model on the C grid. Each is a perturbation from the basic flow.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum Variable {
    /// The geopotential `φ = p′/ρ₀` at the centres, in m² s⁻². The quasi- and semi-geostrophic
    /// equations have it.
    Geopotential,
    /// The eastward wind `u` on the eastern face of each cell, in m s⁻¹. The primitive equations
    /// have it.
    EastwardWind,
    /// The northward wind `v` on the northern face of each cell, in m s⁻¹. The primitive equations
    /// have it.
    NorthwardWind,
    /// The buoyancy `b = g T′/T₀` at the centres, in m s⁻². The primitive equations have it.
    Buoyancy,
    /// The surface pressure over density, `p_s/ρ₀`, in m² s⁻². It has one level, and only the
    /// primitive equations under a free lid have it.
    SurfaceGeopotential,
    /// The temperature of a slab ocean, in K. It has one level.
    SeaTemperature,
}

impl Variable {
    pub(crate) fn name(self) -> &'static str {
        match self {
            Self::Geopotential => "geopotential",
            Self::EastwardWind => "eastward wind",
            Self::NorthwardWind => "northward wind",
            Self::Buoyancy => "buoyancy",
            Self::SurfaceGeopotential => "surface pressure",
            Self::SeaTemperature => "sea temperature",
        }
    }
}

/// A state of a [`Channel`](crate::channel::Channel) or of [`Zeta`](crate::zeta::Zeta), or the
/// tendency of a state.
///
/// Values in the ground or beyond a wall have no effect. In the primitive equations, the outer rows
/// lie a quarter of a grid step inside their walls.
#[derive(Debug, Clone)]
pub struct State {
    variables: Vec<Variable>,
    pub(crate) blocks: Vec<Block>,
}

impl State {
    pub(crate) fn zeros(shape: Shape, variables: Vec<Variable>) -> Self {
        let block = |variable: &Variable| match variable {
            Variable::SurfaceGeopotential | Variable::SeaTemperature => Block::zeros(shape.flat()),
            _ => Block::zeros(shape),
        };
        Self { blocks: variables.iter().map(block).collect(), variables }
    }

    /// Returns the variables that this state has.
    pub fn variables(&self) -> &[Variable] {
        &self.variables
    }

    /// Returns the values of a variable as `[level, y, x]`, from the ground up, or `None` if the
    /// state lacks it.
    pub fn get(&self, variable: Variable) -> Option<ArrayView3<'_, f64>> {
        self.block(variable).map(Block::view)
    }

    /// Returns a mutable view of a variable as `[level, y, x]`, or `None` if the state lacks it.
    pub fn get_mut(&mut self, variable: Variable) -> Option<ArrayViewMut3<'_, f64>> {
        self.block_mut(variable).map(Block::view_mut)
    }

    pub(crate) fn block(&self, variable: Variable) -> Option<&Block> {
        self.variables.iter().position(|own| *own == variable).map(|index| &self.blocks[index])
    }

    pub(crate) fn block_mut(&mut self, variable: Variable) -> Option<&mut Block> {
        self.variables.iter().position(|own| *own == variable).map(|index| &mut self.blocks[index])
    }

    pub(crate) fn check_values(&self) -> Result<(), ModelError> {
        self.variable_beyond(BLOWN_UP).map_or(Ok(()), |variable| {
            let name = variable.name();
            Err(ModelError::Setting(format!("the state's {name} holds missing or enormous values")))
        })
    }

    pub(crate) fn variable_beyond(&self, limit: f64) -> Option<Variable> {
        let is_within = |block: &Block| state_loops::is_within(&block.data, limit);
        self.blocks.iter().position(|block| !is_within(block)).map(|index| self.variables[index])
    }
}

impl PartialEq for State {
    fn eq(&self, other: &Self) -> bool {
        self.has_shape_of(other)
            && self.blocks.iter().zip(&other.blocks).all(|(a, b)| a.view() == b.view())
    }
}

impl StateVector for State {
    fn set_zero(&mut self) {
        self.blocks.iter_mut().for_each(|block| block.data.fill(0.0));
    }

    fn copy_from(&mut self, other: &Self) {
        self.blocks
            .iter_mut()
            .zip(&other.blocks)
            .for_each(|(own, other)| own.data.copy_from_slice(&other.data));
    }

    fn combine(&mut self, own: f64, factor: f64, other: &Self) {
        for (block, other) in self.blocks.iter_mut().zip(&other.blocks) {
            state_loops::combine(&mut block.data, own, factor, &other.data);
        }
    }

    fn inner_product(&self, other: &Self) -> f64 {
        self.blocks.iter().zip(&other.blocks).map(|(own, other)| own.dot(other)).sum()
    }

    fn is_within(&self, limit: f64) -> bool {
        self.variable_beyond(limit).is_none()
    }

    fn has_shape_of(&self, other: &Self) -> bool {
        self.variables == other.variables && self.blocks[0].shape == other.blocks[0].shape
    }

    fn leap(&mut self, earlier: &mut Self, mean: &Self, filter: f64) {
        for ((own, earlier), mean) in
            self.blocks.iter_mut().zip(&mut earlier.blocks).zip(&mean.blocks)
        {
            state_loops::leap([&mut own.data, &mut earlier.data], &mean.data, filter);
        }
    }

    fn exceeds(&self, factor: f64, other: &Self) -> bool {
        let mut pairs = self.blocks.iter().zip(&other.blocks);
        pairs.any(|(own, other)| own.dot(own) > factor * factor * other.dot(other))
    }
}
