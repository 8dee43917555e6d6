//! What this machine offers.

use std::collections::BTreeSet;
use std::{env, fs, thread};

use rustix::process::{Resource, Rlimit, getrlimit, setrlimit};

/// One job per physical core, as sibling threads slow each other; fewer if memory is short.
pub(crate) fn default_jobs(memory_limit_bytes: u64) -> usize {
    let threads = thread::available_parallelism().map_or(1, usize::from);
    let fitting = available_memory_bytes().map_or(usize::MAX, |bytes| {
        (bytes / memory_limit_bytes.max(1)) as usize
    });
    physical_cores()
        .unwrap_or(threads)
        .min(threads)
        .min(fitting)
        .max(1)
}

fn physical_cores() -> Option<usize> {
    let allowed = rustix::thread::sched_getaffinity(None).ok()?;
    let siblings = (0..rustix::thread::CpuSet::MAX_CPU)
        .filter(|cpu| allowed.is_set(*cpu))
        .map(|cpu| {
            fs::read(format!(
                "/sys/devices/system/cpu/cpu{cpu}/topology/thread_siblings_list"
            ))
            .ok()
        });
    siblings
        .collect::<Option<BTreeSet<_>>>()
        .map(|cores| cores.len())
}

fn available_memory_bytes() -> Option<u64> {
    let meminfo = fs::read_to_string("/proc/meminfo").ok()?;
    let machine_bytes = kib_field(&meminfo, "MemAvailable:")?;
    let container_bytes = fs::read_to_string("/sys/fs/cgroup/memory.max")
        .ok()
        .and_then(|text| text.trim().parse().ok());
    Some(machine_bytes.min(container_bytes.unwrap_or(u64::MAX)))
}

/// The bytes on a line such as `RssAnon:  12 kB`.
pub(super) fn kib_field(text: &str, name: &str) -> Option<u64> {
    let value = text.lines().find_map(|line| line.strip_prefix(name))?;
    Some(value.split_whitespace().next()?.parse::<u64>().ok()? * 1024)
}

/// The kernel's Landlock version, 0 for none. `JURY_LANDLOCK_ABI` lowers it, to try an older kernel's guards.
pub(crate) fn probe_landlock_abi() -> u32 {
    const ASK_VERSION: u32 = 1;
    // SAFETY: with a null pointer and this flag the call only returns a number.
    let version = unsafe {
        libc::syscall(
            libc::SYS_landlock_create_ruleset,
            0usize,
            0usize,
            ASK_VERSION,
        )
    };
    let cap = env::var("JURY_LANDLOCK_ABI")
        .ok()
        .and_then(|text| text.parse().ok());
    u32::try_from(version)
        .unwrap_or(0)
        .min(cap.unwrap_or(u32::MAX))
}

/// Each job holds a dozen descriptors, which passes the usual soft limit on a large machine.
pub(crate) fn raise_descriptor_limit() {
    let maximum = getrlimit(Resource::Nofile).maximum;
    // Without it a large -j fails later, with a clear error.
    let _ = setrlimit(
        Resource::Nofile,
        Rlimit {
            current: maximum,
            maximum,
        },
    );
}

/// Whether this process was started with `signal` ignored.
pub(crate) fn is_signal_ignored(signal: i32) -> bool {
    // SAFETY: with no new action the call only fills in the old one, which is plain data.
    unsafe {
        let mut action: libc::sigaction = std::mem::zeroed();
        libc::sigaction(signal, std::ptr::null(), &mut action) == 0
            && action.sa_sigaction == libc::SIG_IGN
    }
}
