//! Talking to the user.

use std::borrow::Cow;
use std::cell::Cell;
use std::ffi::OsString;
use std::io::{ErrorKind, Write};
use std::sync::OnceLock;

use anyhow::Result;
use indicatif::{ProgressBar, ProgressFinish, ProgressStyle};

/// Writes to standard output. A reader that has seen enough is no failure.
pub fn print(text: &str) -> Result<()> {
    match std::io::stdout().write_all(text.as_bytes()) {
        Err(error) if error.kind() != ErrorKind::BrokenPipe => Err(error.into()),
        _ => Ok(()),
    }
}

/// Writes one line to standard error.
pub fn report(kind: &str, message: &str) {
    // There is nowhere left to report a failure of this.
    let _ = writeln!(std::io::stderr(), "{kind}: {}", one_line(message));
}

/// Text from a file, made unable to break a line or steer the terminal.
pub fn one_line(text: &str) -> String {
    text.replace(char::is_control, " ")
}

thread_local! {
 /// Set on the threads of an ensemble's members, whose bars would overwrite each other.
 pub static IS_QUIET: Cell<bool> = const { Cell::new(false) };
}

/// A bar that shows only on a terminal, and leaves nothing behind.
pub fn progress(total: u64, what: impl Into<Cow<'static, str>>) -> ProgressBar {
    if IS_QUIET.get() {
        return ProgressBar::hidden();
    }
    let style = ProgressStyle::with_template("{msg} {wide_bar} {pos}/{len}, {eta} left")
        .expect("the template is valid");
    ProgressBar::new(total)
        .with_style(style)
        .with_message(what)
        .with_finish(ProgressFinish::AndClear)
}

static ARGUMENTS: OnceLock<Vec<OsString>> = OnceLock::new();

/// Under Python, the arguments of the process are not those of the command.
pub fn remember_command_line(words: &[OsString]) {
    ARGUMENTS.get_or_init(|| words.iter().skip(1).cloned().collect());
}

/// The command as a shell would take it, for the `history` of a file.
pub fn command_line() -> String {
    let quote = |word: &OsString| {
        let word = word.to_string_lossy();
        let is_plain = !word.is_empty()
            && word.chars().all(|letter| letter.is_alphanumeric() || "-_=:,./+".contains(letter));
        if is_plain { word.into_owned() } else { format!("'{}'", word.replace('\'', r"'\''")) }
    };
    ["eady".to_owned()]
        .into_iter()
        .chain(ARGUMENTS.get().into_iter().flatten().map(quote))
        .collect::<Vec<_>>()
        .join(" ")
}
