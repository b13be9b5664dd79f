//! The `eady` command.

fn main() -> std::process::ExitCode {
    eady_cli::run(std::env::args_os().collect()).into()
}
