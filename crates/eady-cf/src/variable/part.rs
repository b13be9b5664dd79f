//! The part of a variable that one source holds.

use std::sync::Arc;

use crate::survey::Layout;
use crate::{CfError, Header, SourceInfo};

/// The variable in one source.
#[derive(Debug)]
pub(crate) struct Part {
    pub source: SourceInfo,
    pub index: usize,
    pub layout: Result<Arc<Layout>, CfError>,
}

impl Part {
    pub fn header(&self) -> &Header {
        &self.source.contents().variables[self.index]
    }
}

/// A reason that completes a sentence about a variable, or an error about something else.
#[derive(Debug, Clone)]
pub(super) enum Fault {
    Reason(String),
    Error(CfError),
}

impl From<String> for Fault {
    fn from(reason: String) -> Self {
        Self::Reason(reason)
    }
}

/// A part whose layout is known.
pub(super) struct Piece<'a> {
    pub source: &'a SourceInfo,
    pub layout: &'a Layout,
}
