//! The places in a cell at which a field may lie.

use crate::real::Sealed;
use crate::{Axis, Grid};

/// A position in a cell of Arakawa's C grid. The trait is sealed, so other crates cannot implement it.
pub trait Position: Sealed + Send + Sync + 'static {
    /// Whether the position lies on the cell edges along `[y, x]`.
    const ON_EDGES: [bool; 2];

    /// The `[rows, columns]` of a layer at this position.
    fn shape(grid: &Grid) -> [usize; 2] {
        [places(grid.y(), Self::ON_EDGES[0]).len(), places(grid.x(), Self::ON_EDGES[1]).len()]
    }
}

macro_rules! position {
    ($doc:literal, $name:ident, $on_edges:expr) => {
        #[doc = $doc]
        #[derive(Debug, Clone, Copy, PartialEq, Eq)]
        pub enum $name {}

        impl Sealed for $name {}

        impl Position for $name {
            const ON_EDGES: [bool; 2] = $on_edges;
        }
    };
}

position!(
    "The grid's own points, where scalars and all unstaggered fields lie.",
    Centre,
    [false, false]
);
position!("The faces between columns, where `u` lies.", XFace, [false, true]);
position!("The faces between rows, where `v` lies.", YFace, [true, false]);
position!("The corners, where vorticity and streamfunction lie.", Corner, [true, true]);

/// The coordinates of the edges or of the points of an axis.
pub(crate) fn places(axis: &Axis, on_edges: bool) -> &[f64] {
    if on_edges {
        &axis.edges()[..axis.len() + usize::from(!axis.is_periodic())]
    } else {
        axis.points()
    }
}
