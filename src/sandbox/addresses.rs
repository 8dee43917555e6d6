//! Finds out whether programs get the same addresses in every run.

use std::os::fd::AsFd;
use std::os::unix::fs::FileExt;
use std::time::Duration;

use super::client::Stdin;
use super::memory_file::memory_file;
use super::model::{Command, RunLimits};
use super::pool::Sandboxes;
use super::view::View;
use crate::model::units::MIB;
use crate::model::{IoContext, Result};

/// Field 28 of that file is the address at which the stack starts.
const PRINT_STACK_ADDRESS: &str = "read -r line </proc/self/stat; set -- $line; echo ${28}";

/// Compares two real runs, since a host can refuse the request or undo it when a program starts.
pub(crate) fn has_fixed_addresses(sandboxes: &mut Sandboxes) -> Result<bool> {
    let command = Command {
        argv: ["/bin/sh", "-c", PRINT_STACK_ADDRESS]
            .map(str::to_owned)
            .into(),
        env: Vec::new(),
        limits: RunLimits {
            cpu: Duration::from_secs(5),
            wall: Duration::from_secs(5),
            memory_bytes: 64 * MIB,
            output_bytes: MIB,
        },
        output_files: Vec::new(),
    };
    let mut sandbox = sandboxes.take(View::new(Vec::new(), MIB), "")?;
    let mut address = || {
        let (stdin, stdout) = (memory_file()?, memory_file()?);
        sandbox.run(&command, Stdin::Private(stdin.as_fd()), stdout.as_fd())?;
        let mut digits = [0; 32];
        stdout.read_at(&mut digits, 0).map(|_| digits)
    };
    let first = address().doing("run /bin/sh")?;
    let second = address().doing("run /bin/sh")?;
    sandboxes.give_back(sandbox);
    Ok(first[0].is_ascii_digit() && first == second)
}
