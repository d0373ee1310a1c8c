//! The `cutplane` command.

#[cfg(all(target_os = "linux", feature = "openblas"))]
mod idle_blas;

fn main() -> std::process::ExitCode {
    #[cfg(all(target_os = "linux", feature = "openblas"))]
    idle_blas::dismiss_workers();
    cutplane_cli::run(std::env::args_os())
}
