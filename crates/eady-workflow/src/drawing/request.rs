//! What a figure is asked to show.

use eady_cf::Variable;
use eady_plot::Colours;

use crate::error::Result;
use crate::settings::{Key, Kind, Settings};

pub(crate) const KEYS: [Key; 6] = [
    Key::optional(
        "var",
        Kind::Text,
        "Name of the variable to draw in colour. By default it is drawn at its first time, and \
         on the level nearest 500 hPa.",
    )
    .shown_as("V")
    .required(),
    Key::optional("contours", Kind::Text, "Name of a second variable to draw as contours.")
        .shown_as("V"),
    Key::optional(
        "arrows",
        Kind::Text,
        "Names of the two components of a vector to draw as arrows.",
    )
    .shown_as("U,V"),
    Key::optional(
        "polar",
        Kind::Any,
        "Draw a polar map that reaches out to this latitude, in degrees north. A negative \
         latitude selects the south pole.",
    )
    .shown_as("LATITUDE"),
    Key::optional(
        "title",
        Kind::Text,
        "Title of the figure. The default names the variable, the level and the time.",
    ),
    Key::optional(
        "colours",
        Kind::Choice(&["diverging", "sequential"]),
        "Kind of colour scale. The default is diverging if the values have both signs, and \
         sequential otherwise.",
    ),
];

pub(super) struct Request<'a> {
    pub var: &'a str,
    pub contours: Option<&'a str>,
    pub arrows: Option<&'a str>,
    pub polar: Option<f64>,
    pub title: Option<&'a str>,
    pub colours: Option<&'a str>,
    is_animated: bool,
    /// The first step that is drawn.
    pub first: usize,
}

impl<'a> Request<'a> {
    pub fn new(settings: &'a Settings, is_animated: bool) -> Self {
        Self {
            var: settings.text("var").unwrap_or_default(),
            contours: settings.text("contours"),
            arrows: settings.text("arrows"),
            polar: settings.optional_number("polar"),
            title: settings.text("title"),
            colours: settings.text("colours"),
            is_animated,
            first: 0,
        }
    }

    pub fn colours(&self) -> Colours {
        match self.colours {
            Some("diverging") => Colours::Diverging,
            Some(_) => Colours::Sequential,
            None => Colours::Automatic,
        }
    }

    /// All steps for an animation, and otherwise the one that is drawn.
    pub fn drawn_steps(&self, variable: &Variable, step: usize) -> Result<Variable> {
        Ok(if self.is_animated { variable.clone() } else { variable.select_steps(&[step])? })
    }
}

pub(super) fn description(variable: &Variable) -> &str {
    variable.attribute("long_name").unwrap_or(variable.name())
}
