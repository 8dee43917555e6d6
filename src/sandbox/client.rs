//! The judge's end of a sandbox.

use std::fs::{File, OpenOptions};
use std::io::{self, Seek};
use std::os::fd::{AsFd, AsRawFd, BorrowedFd, OwnedFd};
use std::os::unix::fs::OpenOptionsExt;
use std::os::unix::process::CommandExt;
use std::path::{Path, PathBuf};
use std::process::{self, Child, Stdio};
use std::sync::Arc;

use rustix::fs::{Mode, OFlags, openat};
use rustix::net::{AddressFamily, SocketFlags, SocketType, socketpair};

use super::machine::probe_landlock_abi;
use super::memory_file::seal;
use super::model::{Command, Isolation, Measurement};
use super::view::View;
use super::wire::{Channel, HELPER_NAME, Reply, Request};
use super::{helper, memory_file};

#[derive(Debug, Clone, Copy)]
pub(crate) enum Stdin<'a> {
    /// A pipe, or a memory file that nothing else reads.
    Private(BorrowedFd<'a>),
    /// A user's file, opened from this absolute path; the program gets no way to alter it.
    Shared(&'a File, &'a Path),
}

/// News from a program that was started with [`Sandbox::launch`].
#[derive(Debug)]
pub(crate) enum Progress {
    Idle,
    Finished(Measurement),
}

#[derive(Debug)]
struct Scratch {
    view: View,
    folder: OwnedFd,
    inside: String,
    is_clean: bool,
}

#[derive(Debug)]
pub(crate) struct Sandbox {
    channel: Channel,
    helper: Child,
    scratch: Option<Scratch>,
    output_folder: Option<OwnedFd>,
    is_running: bool,
    /// The id of the language that it was last taken for.
    pub(super) language: String,
}

impl Sandbox {
    pub(crate) fn start(isolation: Isolation, cold_start: bool) -> io::Result<Self> {
        // A library user's linker must not drop the code that recognises a helper.
        std::hint::black_box(&helper::ENTRY);
        let (ours, theirs) = socketpair(
            AddressFamily::UNIX,
            SocketType::SEQPACKET,
            SocketFlags::CLOEXEC,
            None,
        )?;
        let helper = process::Command::new("/proc/self/exe")
            .arg0(HELPER_NAME)
            .env_clear()
            .stdin(theirs)
            .stdout(Stdio::null())
            .stderr(Stdio::null())
            .spawn()?;
        let mut sandbox = Self {
            channel: Channel::new(ours),
            helper,
            scratch: None,
            output_folder: None,
            is_running: false,
            language: String::new(),
        };
        let temp_folder = std::path::absolute(std::env::temp_dir())?;
        sandbox.channel.send(
            &Request::SetUp {
                isolation,
                landlock_abi: probe_landlock_abi(),
                temp_folder,
                cold_start,
            },
            &[],
        )?;
        match sandbox.channel.receive()? {
            (Reply::Ready, mut descriptors) => {
                sandbox.output_folder = descriptors.pop();
                Ok(sandbox)
            }
            (other, _) => Err(unexpected(other)),
        }
    }

    /// Makes an empty file in memory for a program's output. It has no name and outlives the sandbox.
    pub(crate) fn output_file(&self) -> io::Result<File> {
        let Some(folder) = &self.output_folder else {
            return memory_file();
        };
        let flags = OFlags::TMPFILE | OFlags::EXCL | OFlags::RDWR | OFlags::CLOEXEC;
        Ok(openat(folder, c".", flags, Mode::RWXU)?.into())
    }

    pub(super) fn socket(&self) -> &Arc<OwnedFd> {
        &self.channel.socket
    }

    /// Gives the next run this view and an empty scratch folder. It does nothing if the
    /// sandbox already has both.
    pub(crate) fn prepare(&mut self, view: &View) -> io::Result<()> {
        if self
            .scratch
            .as_ref()
            .is_some_and(|scratch| scratch.is_clean && scratch.view == *view)
        {
            return Ok(());
        }
        self.scratch = None;
        self.channel.send(&Request::Prepare(view.clone()), &[])?;
        let (reply, mut descriptors) = self.channel.receive()?;
        match (reply, descriptors.pop()) {
            (Reply::Prepared(inside), Some(folder)) => {
                self.scratch = Some(Scratch {
                    view: view.clone(),
                    folder,
                    inside,
                    is_clean: true,
                });
                Ok(())
            }
            (other, _) => Err(unexpected(other)),
        }
    }

    /// Whether the sandbox is new or already shows these files, so that its root need not be built
    /// again.
    pub(super) fn could_show(&self, view: &View) -> bool {
        self.scratch
            .as_ref()
            .is_none_or(|scratch| scratch.view.shows_same_files(view))
    }

    /// Whether the sandbox can show these files without losing its root and its warm interpreter.
    pub(super) fn has_layout_of(&self, view: &View) -> bool {
        let scratch = self.scratch.as_ref();
        scratch.is_some_and(|scratch| scratch.view.has_same_layout(view))
    }

    /// The helper ends its run and exits when the socket closes. If this fails, it has exited
    /// already.
    pub(super) fn hang_up(&self) {
        let _ = rustix::net::shutdown(&self.channel, rustix::net::Shutdown::Both);
    }

    /// Returns the scratch folder's path as the program sees it. It is also the program's working
    /// folder.
    pub(crate) fn scratch_inside(&self) -> &str {
        self.scratch.as_ref().map_or("", |scratch| &scratch.inside)
    }

    /// Returns the scratch folder's path for the judge. After a run, its symlinks must not be
    /// followed.
    pub(crate) fn scratch(&mut self) -> io::Result<PathBuf> {
        let scratch = self
            .scratch
            .as_mut()
            .ok_or_else(|| io::Error::other("the sandbox is not prepared"))?;
        scratch.is_clean = false;
        Ok(format!("/proc/self/fd/{}/", scratch.folder.as_raw_fd()).into())
    }

    /// Opens a regular file that the program left, at a relative path without symlinks.
    pub(crate) fn open_left_file(&mut self, name: &str) -> io::Result<Option<File>> {
        let mut path = self.scratch()?;
        for part in Path::new(name) {
            path.push(part);
            if path
                .symlink_metadata()
                .map_or(true, |metadata| metadata.is_symlink())
            {
                return Ok(None);
            }
        }
        let opened = OpenOptions::new()
            .read(true)
            .custom_flags(libc::O_NOFOLLOW | libc::O_NONBLOCK)
            .open(path);
        Ok(opened
            .ok()
            .filter(|file| file.metadata().is_ok_and(|metadata| metadata.is_file())))
    }

    /// Runs a program to its end. An error of kind `Unsupported` means that it could not be executed.
    pub(crate) fn run(
        &mut self,
        command: &Command,
        stdin: Stdin<'_>,
        stdout: BorrowedFd<'_>,
    ) -> io::Result<Measurement> {
        self.launch(command, stdin, stdout)?;
        match (self.receive()?, stdin) {
            (Reply::Finished { measurement, .. }, _) => Ok(measurement),
            (Reply::CopyStdin, Stdin::Shared(mut file, _)) => {
                let mut copy = memory_file()?;
                file.rewind()?;
                io::copy(&mut file, &mut copy)?;
                seal(&mut copy)?;
                self.run(command, Stdin::Private(copy.as_fd()), stdout)
            }
            (other, _) => Err(unexpected(other)),
        }
    }

    /// Starts a program; [`Self::progress`] must then be called until it has finished.
    pub(crate) fn launch(
        &mut self,
        command: &Command,
        stdin: Stdin<'_>,
        stdout: BorrowedFd<'_>,
    ) -> io::Result<()> {
        let (stdin, stdin_path) = match stdin {
            Stdin::Private(descriptor) => (descriptor, None),
            Stdin::Shared(file, path) => (file.as_fd(), Some(path.to_owned())),
        };
        self.is_running = true;
        self.channel.send(
            &Request::Run {
                command: command.clone(),
                stdin_path,
                is_scratch_empty: self.scratch.as_ref().is_some_and(|it| it.is_clean),
            },
            &[stdin, stdout],
        )
    }

    /// Waits for the helper's next message. Polling the sandbox's descriptor tells when there is
    /// one.
    pub(crate) fn progress(&mut self) -> io::Result<Progress> {
        match self.receive()? {
            Reply::Idle => Ok(Progress::Idle),
            Reply::Finished { measurement, .. } => Ok(Progress::Finished(measurement)),
            other => Err(unexpected(other)),
        }
    }

    pub(crate) fn stop(&self) -> io::Result<()> {
        self.channel.send(&Request::Stop, &[])
    }

    /// Asks for [`Progress::Idle`] once the program does nothing but wait.
    pub(crate) fn report_idle(&self) -> io::Result<()> {
        self.channel.send(&Request::ReportIdle, &[])
    }

    /// A sandbox that failed in the middle of a run cannot be used again.
    pub(crate) fn is_usable(&self) -> bool {
        !self.is_running
    }

    fn receive(&mut self) -> io::Result<Reply> {
        let reply = self.channel.receive()?.0;
        self.is_running = matches!(reply, Reply::Idle | Reply::Failed(_));
        if let (
            Reply::Finished {
                scratch_changed: true,
                ..
            },
            Some(scratch),
        ) = (&reply, &mut self.scratch)
        {
            scratch.is_clean = false;
        }
        Ok(reply)
    }
}

fn unexpected(reply: Reply) -> io::Error {
    match reply {
        Reply::Failed(reason) => io::Error::other(reason),
        Reply::NotExecutable(code) => io::Error::new(
            io::ErrorKind::Unsupported,
            io::Error::from_raw_os_error(code),
        ),
        other => io::Error::other(format!("the sandbox's helper sent {other:?} out of turn")),
    }
}

impl AsFd for Sandbox {
    fn as_fd(&self) -> BorrowedFd<'_> {
        self.channel.as_fd()
    }
}

impl Drop for Sandbox {
    fn drop(&mut self) {
        self.hang_up();
        let _ = self.helper.wait();
    }
}
