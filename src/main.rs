//! The `jury` command.

fn main() -> std::process::ExitCode {
    jury::run_command_line()
}
