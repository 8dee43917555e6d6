//! Writing files so that nobody ever sees half of one, and reading them without moving a cursor.

use std::fs::{self, File, Permissions};
use std::io::{self, BufWriter, Read, Write};
use std::os::unix::fs::{FileExt, PermissionsExt};
use std::path::{Path, PathBuf};

use tempfile::{TempDir, TempPath};

use crate::model::units::{MIB, show_size};
use crate::model::{Error, IoContext, Result};

/// Starts the name of a file that is not in place yet. The dot hides it from pack readers.
pub(crate) const STAGED_PREFIX: &str = ".jury-";

/// A whole file beside its destination. Dropping it leaves no trace.
#[derive(Debug)]
pub(crate) struct Staged {
    temporary: TempPath,
    destination: PathBuf,
}

impl Staged {
    /// Writes the content through to the disk. A symlink's target is replaced, not the link.
    pub(crate) fn write(
        path: &Path,
        fill: impl FnOnce(&mut dyn Write) -> io::Result<()>,
    ) -> Result<Self> {
        let destination = path
            .canonicalize()
            .or_else(|_| std::path::absolute(path))
            .writing(path)?;
        let stage = || {
            let file = tempfile::Builder::new()
                .prefix(STAGED_PREFIX)
                .permissions(Permissions::from_mode(0o666))
                .tempfile_in(destination.parent().unwrap_or(&destination))?;
            if let Ok(old) = destination.metadata() {
                if !old.is_file() {
                    return Err(io::Error::other("it is not a regular file"));
                }
                file.as_file().set_permissions(old.permissions())?;
            }
            fill_buffered(file.as_file(), fill)?;
            file.as_file().sync_data()?;
            Ok(file.into_temp_path())
        };
        Ok(Self {
            temporary: stage().writing(path)?,
            destination,
        })
    }

    /// Fails if a file has appeared at the destination meanwhile.
    pub(crate) fn commit_as_new(self) -> Result<()> {
        let placed = self.temporary.persist_noclobber(&self.destination);
        placed.map_err(io::Error::from).writing(&self.destination)
    }

    pub(crate) fn commit(self) -> Result<()> {
        self.temporary
            .persist(&self.destination)
            .map_err(io::Error::from)
            .writing(&self.destination)
    }
}

/// A folder that is filled out of sight, and then takes the place of an absent or empty one.
#[derive(Debug)]
pub(crate) struct StagedFolder {
    temporary: TempDir,
    destination: PathBuf,
}

impl StagedFolder {
    pub(crate) fn new(path: &Path) -> Result<Self> {
        let is_taken = match fs::read_dir(path) {
            Ok(mut entries) => entries.next().is_some(),
            Err(_) => path.symlink_metadata().is_ok(),
        };
        if is_taken {
            return Err(Error::in_file(
                path,
                "exists already, and nothing is written over; name a new or empty folder",
            ));
        }
        let destination = path
            .canonicalize()
            .or_else(|_| std::path::absolute(path))
            .writing(path)?;
        let nearest = destination.ancestors().find(|folder| folder.exists());
        let temporary = tempfile::Builder::new()
            .prefix(STAGED_PREFIX)
            .permissions(Permissions::from_mode(0o777))
            .tempdir_in(nearest.unwrap_or(&destination))
            .writing(path)?;
        Ok(Self {
            temporary,
            destination,
        })
    }

    pub(crate) fn path(&self) -> &Path {
        self.temporary.path()
    }

    /// The last part of the destination's path.
    pub(crate) fn name(&self) -> String {
        self.destination
            .file_name()
            .unwrap_or_default()
            .to_string_lossy()
            .into_owned()
    }

    /// A folder that exists is filled, not replaced: it may be a shell's working folder.
    pub(crate) fn commit(self) -> Result<()> {
        let (staged, destination) = (self.path(), &self.destination);
        let place = || {
            if staged.parent() != Some(destination) {
                fs::create_dir_all(destination.parent().unwrap_or(destination))?;
                return fs::rename(staged, destination);
            }
            let entries = fs::read_dir(staged)?.collect::<io::Result<Vec<_>>>()?;
            if fs::read_dir(destination)?.count() > 1 {
                return Err(io::ErrorKind::DirectoryNotEmpty.into());
            }
            entries
                .iter()
                .try_for_each(|entry| fs::rename(entry.path(), destination.join(entry.file_name())))
        };
        place().writing(destination)
    }
}

fn fill_buffered(
    file: &File,
    fill: impl FnOnce(&mut dyn Write) -> io::Result<()>,
) -> io::Result<()> {
    let mut writer = BufWriter::new(file);
    fill(&mut writer)?;
    writer.flush()
}

/// Replaces a file in one step. A device or a pipe, such as /dev/stdout, is simply written.
pub(crate) fn write_atomically(
    path: &Path,
    fill: impl FnOnce(&mut dyn Write) -> io::Result<()>,
) -> Result<()> {
    if path
        .metadata()
        .is_ok_and(|metadata| !metadata.is_file() && !metadata.is_dir())
    {
        return File::options()
            .write(true)
            .open(path)
            .and_then(|file| fill_buffered(&file, fill))
            .writing(path);
    }
    Staged::write(path, fill)?.commit()
}

/// Reads a file from its first byte, leaving its cursor to whoever else holds it.
#[derive(Debug)]
pub(crate) struct FromStart<'a> {
    file: &'a File,
    offset: u64,
}

pub(crate) fn from_start(file: &File) -> FromStart<'_> {
    FromStart { file, offset: 0 }
}

impl Read for FromStart<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let read_bytes = self.file.read_at(buffer, self.offset)?;
        self.offset += read_bytes as u64;
        Ok(read_bytes)
    }
}

/// Up to `max_bytes` from the start of a file.
pub(crate) fn head(file: &File, max_bytes: u64) -> io::Result<Vec<u8>> {
    // With no room to start from, a short file would take several reads.
    let mut bytes = Vec::with_capacity(max_bytes.min(512) as usize);
    from_start(file).take(max_bytes).read_to_end(&mut bytes)?;
    Ok(bytes)
}

pub(crate) fn size_bytes(file: &File) -> u64 {
    file.metadata().map_or(0, |metadata| metadata.len())
}

/// Copies all of `file` to a new file at `path`, making its folder if need be.
pub(crate) fn copy_to(file: &File, path: &Path) -> io::Result<()> {
    fs::create_dir_all(path.parent().unwrap_or(path))?;
    copy(file, &File::create(path)?)
}

/// Appends all of `file` to `target`, inside the kernel.
pub(crate) fn copy(file: &File, target: &File) -> io::Result<()> {
    let mut offset = 0;
    while rustix::fs::sendfile(target, file, Some(&mut offset), 1 << 30)? > 0 {}
    Ok(())
}

/// Whether `name`, joined to a folder, stays inside it.
pub(crate) fn is_plain_relative(name: &str) -> bool {
    let mut parts = Path::new(name).components().peekable();
    parts.peek().is_some() && parts.all(|part| matches!(part, std::path::Component::Normal(_)))
}

/// The user's folder for one purpose, by the XDG rules.
pub(crate) fn user_folder(variable: &str, under_home: &str) -> Option<PathBuf> {
    let set = std::env::var_os(variable)
        .map(PathBuf::from)
        .filter(|path| path.is_absolute());
    Some(
        set.or_else(|| Some(std::env::home_dir()?.join(under_home)))?
            .join("jury"),
    )
}

/// The largest configuration file. A Polygon problem.xml with 10,000 tests is about 1 MiB.
pub(crate) const MAX_CONFIG_BYTES: u64 = 8 * MIB;

/// Reads a whole regular file of at most `max_bytes`.
pub(crate) fn read_bounded(path: &Path, max_bytes: u64) -> Result<Vec<u8>> {
    let metadata = path.metadata().reading(path)?;
    if !metadata.is_file() {
        return Err(Error::in_file(path, "not a regular file; name a file here"));
    }
    if metadata.len() > max_bytes {
        let (size, limit) = (show_size(metadata.len()), show_size(max_bytes));
        return Err(Error::in_file(
            path,
            format!("{size} is over the limit of {limit}; check that it is the right file"),
        ));
    }
    let mut bytes = Vec::with_capacity(metadata.len() as usize);
    File::open(path)
        .and_then(|file| file.take(max_bytes).read_to_end(&mut bytes))
        .reading(path)?;
    Ok(bytes)
}

/// Fills as much of `buffer` as one read gives, which for a regular file is all that there is.
pub(crate) fn read_start(file: &File, buffer: &mut [u8]) -> io::Result<usize> {
    file.read_at(buffer, 0)
}
