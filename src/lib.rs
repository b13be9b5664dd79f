//! eady
