//! Files that live in memory and vanish with their last descriptor.

use std::fs::File;
use std::io::{self, Seek};

use rustix::fs::{MemfdFlags, SealFlags, fcntl_add_seals, memfd_create};

pub(crate) fn memory_file() -> io::Result<File> {
    Ok(memfd_create(c"jury", MemfdFlags::CLOEXEC | MemfdFlags::ALLOW_SEALING)?.into())
}

/// Rewinds a [`memory_file`] and makes it unchangeable, even through /proc/self/fd.
pub(crate) fn seal(file: &mut File) -> io::Result<()> {
    file.rewind()?;
    Ok(fcntl_add_seals(
        file,
        SealFlags::WRITE | SealFlags::GROW | SealFlags::SHRINK | SealFlags::SEAL,
    )?)
}
