//! Sigma layers, and the vertical differences of Simmons and Burridge (1981), Mon. Weather Rev. 109, 758–766.

use eady_grid::Levels;
use eady_grid::internal::require;

use crate::ModelError;

const MAX_LAYERS: usize = 200;

/// The layers of the vertical coordinate `σ = p/p_s`, from the top down. Each layer has its level
/// in its middle.
#[doc(alias = "sigma coordinate", alias = "sigma levels")]
#[derive(Debug, Clone, PartialEq)]
pub struct SigmaLayers(pub(super) Vec<Layer>);

#[derive(Debug, Clone, Copy, PartialEq)]
pub(super) struct Layer {
    pub sigma: f64,
    pub thickness: f64,
    /// The value of `σ` at the lower edge.
    pub bottom: f64,
    /// The difference of `ln σ` from the upper edge to the lower edge. The top layer does not use
    /// it.
    pub log_span: f64,
    /// The difference of `ln σ` from the level to the lower edge, in the form that conserves
    /// angular momentum.
    pub alpha: f64,
}

impl SigmaLayers {
    /// Makes `count` layers of equal thickness.
    ///
    /// # Errors
    ///
    /// Fails unless `count` is from 1 to 200.
    pub fn equal(count: usize) -> Result<Self, ModelError> {
        check_count(count)?;
        Self::from_edges(&(0..=count).map(|edge| edge as f64 / count as f64).collect::<Vec<_>>())
    }

    /// Makes the layers between the given values of `σ`.
    ///
    /// # Errors
    ///
    /// Fails unless the edges increase strictly from 0 to 1 and bound from 1 to 200 layers.
    pub fn from_edges(edges: &[f64]) -> Result<Self, ModelError> {
        check_count(edges.len().saturating_sub(1))?;
        if edges[0] != 0.0
            || edges[edges.len() - 1] != 1.0
            || !edges.windows(2).all(|pair| pair[0] < pair[1])
        {
            return Err(ModelError::Setting(format!(
                "the edges of sigma layers must rise from 0 to 1, unlike {edges:?}"
            )));
        }
        let layer = |pair: &[f64]| {
            let top = pair[0];
            let bottom = pair[1];
            let thickness = bottom - top;
            let log_span = if top > 0.0 { (bottom / top).ln() } else { 0.0 };
            Layer {
                sigma: 0.5 * (top + bottom),
                thickness,
                bottom,
                log_span,
                alpha: 1.0 - top / thickness * log_span,
            }
        };
        Ok(Self(edges.windows(2).map(layer).collect()))
    }

    /// Returns the value of `σ` at each level.
    pub fn sigmas(&self) -> Vec<f64> {
        self.0.iter().map(|layer| layer.sigma).collect()
    }

    /// Returns the thickness `Δσ` of each layer. These are the weights of a mass-weighted mean over
    /// a column.
    pub fn thicknesses(&self) -> Vec<f64> {
        self.0.iter().map(|layer| layer.thickness).collect()
    }

    pub(super) fn levels(&self) -> Result<Levels, ModelError> {
        Ok(Levels::sigma(&self.sigmas())?)
    }

    /// Returns the weight of `R T` on the level `source` in the geopotential on the level `target`.
    pub(super) fn hydrostatic(&self, target: usize, source: usize) -> f64 {
        match source.cmp(&target) {
            std::cmp::Ordering::Less => 0.0,
            std::cmp::Ordering::Equal => self.0[source].alpha,
            std::cmp::Ordering::Greater => self.0[source].log_span,
        }
    }

    /// Returns the weight of the divergence on the level `source` in `−ω/p` on the level `target`.
    /// It is the mass-weighted transpose of [`hydrostatic`](Self::hydrostatic), which makes the
    /// scheme conserve energy.
    pub(super) fn compression(&self, target: usize, source: usize) -> f64 {
        self.hydrostatic(source, target) * self.0[source].thickness / self.0[target].thickness
    }
}

fn check_count(count: usize) -> Result<(), ModelError> {
    require(
        (1..=MAX_LAYERS).contains(&count),
        "the number of layers",
        "from 1 to 200",
        count as f64,
    )?;
    Ok(())
}
