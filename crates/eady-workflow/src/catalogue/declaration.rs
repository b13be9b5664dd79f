//! All that is known of a diagnostic before it runs.

use eady_cf::{LevelType, Role};
use eady_grid::VerticalCoordinate;

use super::shared_keys::{FILTER, METHOD, VAR};
use crate::settings::Key;
use crate::statistics::filter_design;

/// The scope says how much of the data one value of a diagnostic depends on. It decides what is read when only a region
/// or some levels are selected.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub enum Scope {
    /// A value depends on the neighbouring points on its own level.
    Level,
    /// A value depends on the neighbouring points on all levels.
    Column,
    /// A value depends on the neighbouring points on all levels, and the result has no levels. It describes the layer
    /// that [`Task::layer`](super::Task::layer) returns.
    Layer,
    /// A value depends on the whole selected region, on all levels.
    Domain,
    /// A value depends on the whole selected region, on its own level.
    Region,
    /// A value depends on all the data on its own level, whatever region is selected.
    Surface,
    /// A value depends on the whole selected region on a single level, and the result has no levels.
    Sheet,
    /// A value depends on the whole selected region on the selected levels, and the result has no levels.
    Block,
}

impl Scope {
    pub(crate) fn is_vertical(self) -> bool {
        matches!(self, Self::Column | Self::Layer | Self::Domain | Self::Block)
    }
}

/// The levels on which an equation holds.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) enum Holds {
    /// On any levels, or on none.
    Anywhere,
    /// The same, but on levels that follow the terrain it has a part that is due to their slope.
    AlongAnyLevels,
    On(&'static [LevelType]),
    /// On these, or for a field without levels, which is taken to lie on one of them.
    OnOrWithout(&'static [LevelType]),
}

impl Holds {
    pub const ISOBARIC: Self = Self::On(&[LevelType::Pressure]);
    pub const ISOBARIC_OR_FLAT: Self = Self::OnOrWithout(&[LevelType::Pressure]);
    pub const LEVEL_SURFACES: Self = Self::On(&[LevelType::Pressure, LevelType::Height]);
    pub const LEVEL_SURFACES_OR_FLAT: Self =
        Self::OnOrWithout(&[LevelType::Pressure, LevelType::Height]);
    pub const ISOBARIC_OR_SIGMA: Self = Self::On(&[LevelType::Pressure, LevelType::Sigma]);
}

/// What a diagnostic needs of the horizontal axes.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) enum Horizontal {
    /// Nothing: each column stands alone.
    Columns,
    /// The latitude. A zonal mean is taken as a flow that is the same at every longitude.
    Latitude,
    /// The latitude, and the waves along it.
    Waves,
}

/// What the setting `var` does.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) enum VariableUse {
    ReplacesLastInput,
    IsAdded,
}

/// When the eddies are what passes a filter.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) enum Filtering {
    IfAsked,
    Always,
}

/// The pressure levels that are taken unless others are chosen, in Pa.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) enum UsualLevels {
    All,
    At(f64),
    /// From the bottom to the top.
    Within([f64; 2]),
}

/// The surfaces to which the inputs are taken unless others are chosen.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) enum UsualSurfaces {
    None,
    /// These, in the unit that people use. The diagnostic is the fields on surfaces of this kind.
    Own(VerticalCoordinate, &'static [f64]),
    /// That of 2 PVU, if the data allow.
    Tropopause,
}

/// What a diagnostic does with potential vorticity on isentropes.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) enum PvUse {
    None,
    FollowsIt,
    WritesItIfKnown,
}

/// A declaration gives the name, equation, inputs, levels, options and outputs of a diagnostic.
///
/// [`each_time`](Self::each_time) or [`of_climate`](Self::of_climate) adds the function that computes it.
#[derive(Debug, Clone)]
pub struct Declaration {
    pub(crate) name: &'static str,
    pub(crate) long_name: &'static str,
    pub(crate) units: &'static str,
    pub(crate) standard_name: &'static str,
    equation: &'static str,
    pub(crate) inputs: &'static [&'static [Role]],
    /// Those of its form for height levels, if it has one.
    pub(super) inputs_on_heights: &'static [&'static [Role]],
    endings: &'static [&'static str],
    options: Vec<Key>,
    /// Whether it is itself the form of a diagnostic for height levels.
    pub(super) is_for_heights: bool,
    /// The options that only its form for height levels heeds.
    pub(super) options_on_heights: Vec<&'static str>,
    pub(crate) scope: Scope,
    pub(crate) holds: Holds,
    pub(crate) horizontal: Horizontal,
    /// Roles that are read if a switch is on.
    pub(crate) switched_inputs: Vec<(&'static str, Role)>,
    /// An input that may end below the others without cutting them short.
    pub(crate) shallow_input: Option<Role>,
    pub(crate) variable_use: Option<VariableUse>,
    pub(crate) filtering: Option<Filtering>,
    pub(crate) usual_levels: UsualLevels,
    pub(crate) usual_surfaces: UsualSurfaces,
    /// The only kind of surface to which its inputs may be taken.
    pub(crate) only_surfaces: Option<VerticalCoordinate>,
    pub(crate) pv_use: PvUse,
    pub(crate) fails_on_equator: bool,
    pub(crate) prefers_harmonics: bool,
    /// Whether it reads the times beside those that were chosen.
    pub(crate) looks_around: bool,
    /// Whether it takes the orography of the data without being asked.
    pub(crate) needs_ground: bool,
    /// The columns of its table of lines: their properties, and the values along them.
    pub(crate) shapes: Option<[&'static str; 2]>,
    /// What the arrows of its section show.
    pub(crate) arrows: &'static str,
    pub(crate) is_over_time: bool,
    pub(crate) is_of_eddies: bool,
}

impl Declaration {
    /// Declares a diagnostic that is valid on any levels and has the scope [`Scope::Level`].
    ///
    /// The name has hyphens, and the output variable has underscores in their place. `inputs` lists alternative sets of
    /// roles. The first set that the data can supply is read.
    pub fn new(
        name: &'static str,
        long_name: &'static str,
        units: &'static str,
        inputs: &'static [&'static [Role]],
    ) -> Self {
        Self {
            name,
            long_name,
            units,
            standard_name: "",
            equation: "",
            inputs,
            inputs_on_heights: &[],
            endings: &[],
            options: Vec::new(),
            is_for_heights: false,
            options_on_heights: Vec::new(),
            scope: Scope::Level,
            holds: Holds::Anywhere,
            horizontal: Horizontal::Latitude,
            switched_inputs: Vec::new(),
            shallow_input: None,
            variable_use: None,
            filtering: None,
            usual_levels: UsualLevels::All,
            usual_surfaces: UsualSurfaces::None,
            only_surfaces: None,
            pv_use: PvUse::None,
            fails_on_equator: false,
            prefers_harmonics: false,
            looks_around: false,
            needs_ground: false,
            shapes: None,
            arrows: "the flow",
            is_over_time: false,
            is_of_eddies: false,
        }
    }

    /// Sets the equation of the diagnostic, or its definition in words.
    #[must_use]
    pub fn with_equation(self, equation: &'static str) -> Self {
        Self { equation, ..self }
    }

    /// Sets the CF standard name of the result.
    #[must_use]
    pub fn with_standard_name(self, standard_name: &'static str) -> Self {
        Self { standard_name, ..self }
    }

    /// Sets the scope, which says how much of the data one value depends on.
    #[must_use]
    pub fn with_scope(self, scope: Scope) -> Self {
        Self { scope, ..self }
    }

    /// Declares the suffixes, such as `_x`, that the names of further output variables may have. A name may continue
    /// after its suffix.
    #[must_use]
    pub fn with_endings(self, endings: &'static [&'static str]) -> Self {
        Self { endings, ..self }
    }

    /// Adds options that the function of the diagnostic reads. Several diagnostics may share a key.
    #[must_use]
    pub fn with_options(mut self, keys: &[Key]) -> Self {
        self.options.extend(
            keys.iter().map(|key| if key.topic().is_empty() { key.under(METHOD) } else { *key }),
        );
        self
    }

    /// Adds a flag that makes the diagnostic read further roles.
    #[must_use]
    pub fn with_switched_inputs(mut self, switch: Key, roles: &[Role]) -> Self {
        self.switched_inputs.extend(roles.iter().map(|&role| (switch.name(), role)));
        self.with_options(&[switch])
    }

    /// Restricts the diagnostic to the kinds of level on which its equation holds. Data on other levels are refused,
    /// unless they are interpolated first.
    #[must_use]
    pub fn on_levels(self, kinds: &'static [LevelType]) -> Self {
        self.holding(Holds::On(kinds))
    }

    /// Returns the name by which the diagnostic is requested.
    pub fn name(&self) -> &'static str {
        self.name
    }

    /// Returns the descriptive name, which becomes the `long_name` of the output.
    pub fn long_name(&self) -> &'static str {
        self.long_name
    }

    /// Returns the units of the main result.
    pub fn units(&self) -> &'static str {
        self.units
    }

    /// Returns the equation of the diagnostic, or its definition in words.
    #[doc(alias = "formula")]
    pub fn equation(&self) -> &'static str {
        self.equation
    }

    /// Returns the alternative sets of input roles. Any one set is enough.
    pub fn inputs(&self) -> &'static [&'static [Role]] {
        self.inputs
    }

    /// Returns the sets of input roles of the anelastic form, which is used on height levels and on levels with a known
    /// altitude. The list is empty if the diagnostic has no such form.
    pub fn inputs_on_heights(&self) -> &'static [&'static [Role]] {
        self.inputs_on_heights
    }

    /// Returns the suffixes of the names of further output variables.
    #[doc(alias = "suffixes")]
    pub fn endings(&self) -> &'static [&'static str] {
        self.endings
    }

    /// Returns the options of this diagnostic, without those that every diagnostic takes.
    pub fn options(&self) -> &[Key] {
        &self.options
    }

    /// Returns the kinds of level on which the diagnostic is valid, or `None` if it is valid on all.
    pub fn level_types(&self) -> Option<&'static [LevelType]> {
        match self.holds {
            Holds::On(kinds) | Holds::OnOrWithout(kinds) => Some(kinds),
            Holds::Anywhere | Holds::AlongAnyLevels => None,
        }
    }

    /// Returns whether the diagnostic gives one result for all selected times, rather than one for each time.
    pub fn is_over_time(&self) -> bool {
        self.is_over_time
    }

    pub(crate) fn takes(&self, option: &str) -> bool {
        self.options.iter().any(|key| key.name() == option)
    }

    /// The start of its form for height levels, which has the same name and traits, and no options yet.
    pub(super) fn for_heights(&self, inputs: &'static [&'static [Role]]) -> Self {
        Self {
            inputs,
            is_for_heights: true,
            holds: Holds::On(&[LevelType::Height]),
            options: Vec::new(),
            switched_inputs: Vec::new(),
            shallow_input: None,
            filtering: None,
            ..self.clone()
        }
    }

    pub(crate) fn holding(self, holds: Holds) -> Self {
        Self { holds, ..self }
    }

    pub(crate) fn needing(self, horizontal: Horizontal) -> Self {
        Self { horizontal, ..self }
    }

    /// It looks at the waves of one level, by default 500 hPa.
    pub(crate) fn of_one_level(self) -> Self {
        Self {
            scope: Scope::Sheet,
            usual_levels: UsualLevels::At(5e4),
            horizontal: Horizontal::Waves,
            ..self
        }
    }

    /// `var` may take the place of its last input.
    pub(crate) fn of_any_variable(self) -> Self {
        Self { variable_use: Some(VariableUse::ReplacesLastInput), ..self.with_options(&[VAR]) }
    }

    /// It is the inputs and any `var` on surfaces of one kind, by default these.
    pub(crate) fn writing_surfaces(self, kind: VerticalCoordinate, usual: &'static [f64]) -> Self {
        Self {
            scope: Scope::Column,
            usual_surfaces: UsualSurfaces::Own(kind, usual),
            variable_use: Some(VariableUse::IsAdded),
            ..self.with_options(&[VAR])
        }
    }

    pub(crate) fn filtered(self, filtering: Filtering) -> Self {
        Self {
            filtering: Some(filtering),
            ..self.with_options(&[FILTER]).with_options(&filter_design::KEYS)
        }
    }

    /// For the traits that few diagnostics have.
    pub(crate) fn with(mut self, change: impl FnOnce(&mut Self)) -> Self {
        change(&mut self);
        self
    }
}
