//! The `cutplane` command.

fn main() -> std::process::ExitCode {
    cutplane_cli::run(std::env::args_os())
}
