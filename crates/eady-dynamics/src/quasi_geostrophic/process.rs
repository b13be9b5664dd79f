//! The terms of the tendency.

#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) enum Process {
    Advection,
    Drag(f64),
    Hyperdiffusion(f64),
    Heating,
}

impl Process {
    /// Returns advection, and each kind of damping whose coefficient is positive.
    pub fn unheated(drag: f64, hyperviscosity: f64) -> Vec<Self> {
        let mut processes = vec![Self::Advection];
        processes.extend((drag > 0.0).then_some(Self::Drag(drag)));
        processes.extend((hyperviscosity > 0.0).then_some(Self::Hyperdiffusion(hyperviscosity)));
        processes
    }

    pub fn name(self) -> &'static str {
        match self {
            Self::Advection => "advection",
            Self::Drag(_) => "drag",
            Self::Hyperdiffusion(_) => "hyperdiffusion",
            Self::Heating => "heating",
        }
    }
}

/// The terms that a scheme sums in one pass.
#[derive(Debug, Clone, Copy, Default)]
pub(crate) struct Rates {
    pub advection: bool,
    pub drag: f64,
    pub hyperviscosity: f64,
    pub heating: bool,
}

impl Rates {
    pub fn of(processes: &[Process]) -> Self {
        processes.iter().fold(Self::default(), |rates, process| match *process {
            Process::Advection => Self { advection: true, ..rates },
            Process::Drag(drag) => Self { drag, ..rates },
            Process::Hyperdiffusion(hyperviscosity) => Self { hyperviscosity, ..rates },
            Process::Heating => Self { heating: true, ..rates },
        })
    }
}
