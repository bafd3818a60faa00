//! The `rngauge` command.

fn main() -> std::process::ExitCode {
    rngauge::cli::main()
}
