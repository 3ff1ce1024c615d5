//! The `polyrex` command.

fn main() -> std::process::ExitCode {
    polyrex_cli::run()
}
