//! `eady live`: a page on which a running case is watched and steered.
//!
//! The `engine` owns the model, and puts its newest picture on a `board`. The threads of the `server` only read the board and
//! queue `action`s, so no browser can hold the model up.

mod action;
mod board;
mod command;
mod description;
mod engine;
mod frame;
mod guard;
mod run;
mod series;
mod server;
mod spot;

pub use self::command::{Arguments, execute};
