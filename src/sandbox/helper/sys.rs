//! Raw system calls that the helper needs and no safe wrapper offers.

use std::ffi::{CString, c_long};
use std::os::fd::{FromRawFd, OwnedFd};
use std::os::unix::ffi::OsStrExt;
use std::path::Path;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::time::Duration;
use std::{io, mem, ptr};

use rustix::process::Resource;
use rustix::thread::{CapabilitySet, CapabilitySets};

use crate::sandbox::inherited::lift_soft_limits;
use crate::sandbox::model::Exit;

/// The helper lives under the filter that its programs inherit, since loading one per run costs
/// more than the rest of the sandbox. This random number, given as an unused sixth argument, lets
/// the helper's own calls through. `execve` clears it from the memory and registers of a program.
static PASS: AtomicUsize = AtomicUsize::new(0);

pub(super) fn choose_pass() -> io::Result<u64> {
    let mut pass = 0usize;
    // SAFETY: the buffer is `pass`, of the stated size; requests this small are never cut short.
    let filled = unsafe { libc::getrandom(ptr::from_mut(&mut pass).cast(), size_of::<usize>(), 0) };
    check(filled as c_long)?;
    PASS.store(pass, Ordering::Relaxed);
    Ok(pass as u64)
}

/// Makes a call that the filter denies to programs. Allocates nothing.
///
/// # Safety
/// The arguments must be valid for that call.
pub(super) unsafe fn privileged<const N: usize>(
    number: c_long,
    given: [usize; N],
) -> io::Result<c_long> {
    let mut args = [0; 5];
    args[..N].copy_from_slice(&given);
    // SAFETY: the caller vouches for the arguments; none of these calls reads a sixth.
    let result = unsafe {
        libc::syscall(
            number,
            args[0],
            args[1],
            args[2],
            args[3],
            args[4],
            PASS.load(Ordering::Relaxed),
        )
    };
    check(result)
}

pub(super) fn check(result: c_long) -> io::Result<c_long> {
    if result < 0 {
        Err(io::Error::last_os_error())
    } else {
        Ok(result)
    }
}

/// Names the step in an error.
pub(super) fn during<E: Into<io::Error>>(step: &str) -> impl Fn(E) -> io::Error {
    move |error| io::Error::other(format!("cannot {step}: {}", error.into()))
}

pub(super) fn c_path(path: &Path) -> io::Result<CString> {
    Ok(CString::new(path.as_os_str().as_bytes())?)
}

pub(super) fn exit_now() -> ! {
    // SAFETY: ends the process without running anything else.
    unsafe { libc::_exit(0) }
}

/// Sheds the caller's terminal, descriptors, signal settings and soft limits.
pub(super) fn detach_from_caller() -> io::Result<()> {
    rustix::process::setsid()?;
    rustix::process::chdir("/")?;
    rustix::process::umask(rustix::fs::Mode::from_raw_mode(0o022));
    // Programs are judged by resident memory; a bound on addresses would make them crash instead.
    lift_soft_limits()?;
    let inherited: Vec<i32> = std::fs::read_dir("/proc/self/fd")?
        .flatten()
        .filter_map(|entry| entry.file_name().to_str()?.parse().ok())
        .collect();
    // SAFETY: nothing in this process owns a descriptor above 2 yet, and it has no signal handlers.
    // The structures are plain data, valid when zeroed.
    unsafe {
        for descriptor in inherited.into_iter().filter(|descriptor| *descriptor > 2) {
            libc::close(descriptor);
        }
        for signal in 1..=libc::SIGRTMAX() {
            libc::signal(signal, libc::SIG_DFL);
        }
        // Only the closing of the socket ends the helper, so that it always cleans up.
        let mut all = mem::zeroed();
        libc::sigfillset(&mut all);
        libc::sigprocmask(libc::SIG_SETMASK, &all, ptr::null_mut());
        // Root ignores the hard process limit, so there the helper must outrun a fork bomb.
        if libc::geteuid() == 0 {
            libc::setpriority(libc::PRIO_PROCESS, 0, -10);
        }
    }
    Ok(())
}

/// Programs start at the normal priority, whatever the helper's. Under the batch policy the helper
/// does not push aside the judge's thread that woke it, which would often leave another core idle.
pub(super) fn keep_priority_private() {
    // SAFETY: sched_param is plain data, valid when zeroed. On failure programs share the priority.
    unsafe {
        libc::sched_setscheduler(
            0,
            libc::SCHED_BATCH | libc::SCHED_RESET_ON_FORK,
            &mem::zeroed(),
        )
    };
}

/// Turns address randomisation off for every program that this process starts, so that one with
/// undefined behaviour does the same in each run. Some containers refuse; `jury doctor` tells.
pub(super) fn fix_addresses() {
    const QUERY: libc::c_ulong = 0xffff_ffff;
    // SAFETY: takes no pointers.
    unsafe {
        let current = libc::personality(QUERY).max(0);
        libc::personality((current | libc::ADDR_NO_RANDOMIZE) as libc::c_ulong);
    }
}

pub(super) fn drop_capabilities() -> io::Result<()> {
    // Root's programs would be offered the bounding set when they start. They could not keep it,
    // but the offer alone turns address randomisation back on. Other users need not drop it, and cannot.
    for capability in 0..u64::BITS {
        // SAFETY: takes no pointers.
        unsafe {
            libc::prctl(
                libc::PR_CAPBSET_DROP,
                libc::c_ulong::from(capability),
                0,
                0,
                0,
            )
        };
    }
    let none = CapabilitySet::empty();
    Ok(rustix::thread::set_capabilities(
        None,
        CapabilitySets {
            effective: none,
            permitted: none,
            inheritable: none,
        },
    )?)
}

/// Lets this process keep one capability through `execve`. It gives no power in a user namespace,
/// but the kernel hides a process from those that have fewer capabilities, and shields its memory
/// from them. Allocates nothing.
pub(super) fn keep_idle_capability() -> io::Result<()> {
    const CAP_WAKE_ALARM: usize = 35;
    let mut sets = rustix::thread::capabilities(None)?;
    sets.inheritable = CapabilitySet::WAKE_ALARM;
    rustix::thread::set_capabilities(None, sets)?;
    let raise = [libc::PR_CAP_AMBIENT, libc::PR_CAP_AMBIENT_RAISE].map(|it| it as usize);
    // SAFETY: takes no pointers.
    unsafe { privileged(libc::SYS_prctl, [raise[0], raise[1], CAP_WAKE_ALARM]) }.map(drop)
}

/// Gives a child that has not called `execve` a process group of its own.
pub(super) fn make_group_leader(pid: i32) -> io::Result<()> {
    // SAFETY: takes no pointers.
    unsafe { privileged(libc::SYS_setpgid, [pid as usize; 2]) }.map(drop)
}

/// Sets both the soft and the hard limit of a child.
pub(super) fn set_limit(pid: i32, resource: Resource, limit: u64) -> io::Result<()> {
    let both = [limit; 2];
    let arguments = [pid as usize, resource as usize, both.as_ptr() as usize];
    // SAFETY: the kernel reads two 64-bit numbers, which outlive the call, and writes nothing.
    unsafe { privileged(libc::SYS_prlimit64, arguments) }.map(drop)
}

pub(super) fn memory_file() -> io::Result<OwnedFd> {
    let arguments = [c"jury".as_ptr() as usize, libc::MFD_CLOEXEC as usize];
    // SAFETY: the name is a valid C string, and the call returns a new descriptor.
    unsafe {
        Ok(OwnedFd::from_raw_fd(
            privileged(libc::SYS_memfd_create, arguments)? as i32,
        ))
    }
}

pub(super) fn kill(target: i32) {
    // SAFETY: takes no pointers. Failure means that the target has already gone.
    let _ = unsafe { privileged(libc::SYS_kill, [target as usize, libc::SIGKILL as usize]) };
}

pub(super) fn open_up(folder: &Path) -> io::Result<()> {
    let path = c_path(folder)?;
    // SAFETY: the path is a valid C string for the length of the call.
    unsafe {
        privileged(
            libc::SYS_fchmodat,
            [libc::AT_FDCWD as usize, path.as_ptr() as usize, 0o700],
        )
    }
    .map(drop)
}

pub(super) fn share_memory(first: i32, second: i32) -> bool {
    const KCMP_VM: usize = 1;
    // SAFETY: takes no pointers.
    unsafe { privileged(libc::SYS_kcmp, [first as usize, second as usize, KCMP_VM]) }
        .is_ok_and(|order| order == 0)
}

/// The CPU time of all threads of a process, more exact than the ticks in /proc.
pub(super) fn process_cpu(pid: i32) -> Option<Duration> {
    let (mut clock, mut time) = (
        0,
        libc::timespec {
            tv_sec: 0,
            tv_nsec: 0,
        },
    );
    // SAFETY: both calls only write to the locals that they are given.
    let is_known = unsafe {
        libc::clock_getcpuclockid(pid, &mut clock) == 0
            && libc::clock_gettime(clock, &mut time) == 0
    };
    is_known.then(|| Duration::new(time.tv_sec as u64, time.tv_nsec as u32))
}

pub(super) enum Reaped {
    Child {
        pid: i32,
        exit: Exit,
        cpu: Duration,
        peak_bytes: u64,
        fault_count: u64,
    },
    NoneYet,
    NoneLeft,
}

pub(super) fn reap(block: bool) -> Reaped {
    let flags = libc::__WALL | if block { 0 } else { libc::WNOHANG };
    let mut status = 0;
    // SAFETY: rusage is plain data, valid when zeroed; the call only writes to these locals.
    let (pid, usage) = unsafe {
        let mut usage: libc::rusage = mem::zeroed();
        (libc::wait4(-1, &mut status, flags, &mut usage), usage)
    };
    let duration =
        |time: libc::timeval| Duration::new(time.tv_sec as u64, time.tv_usec as u32 * 1000);
    match pid {
        ..0 => Reaped::NoneLeft,
        0 => Reaped::NoneYet,
        _ => Reaped::Child {
            pid,
            exit: if libc::WIFEXITED(status) {
                Exit::Code(libc::WEXITSTATUS(status))
            } else {
                Exit::Signal(libc::WTERMSIG(status))
            },
            cpu: duration(usage.ru_utime) + duration(usage.ru_stime),
            peak_bytes: usage.ru_maxrss as u64 * 1024,
            fault_count: (usage.ru_minflt + usage.ru_majflt) as u64,
        },
    }
}
