//! The energy of a state.

/// The energy of the perturbation, as domain means per unit mass, in m² s⁻².
///
/// The model conserves the total if the basic winds have no shear and there is no forcing or damping.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct Energy {
    /// The kinetic energy, summed over layers of depth `H_n` whose total depth is `H`.
    ///
    /// ```math
    /// K = \frac{1}{2} \sum_n \frac{H_n}{H} |∇ψ_n|^2
    /// ```
    pub kinetic: f64,
    /// The available potential energy, summed over the interfaces. For two layers it is
    ///
    /// ```math
    /// P = \frac{f_0^2 (ψ_1 − ψ_3)^2}{2 g' H}
    /// ```
    ///
    /// If the layers are equally deep, this equals `¼ λ² (ψ₁ − ψ₃)²`.
    pub potential: f64,
}

impl Energy {
    /// Returns the sum of the kinetic and the potential energy.
    pub fn total(&self) -> f64 {
        self.kinetic + self.potential
    }
}
