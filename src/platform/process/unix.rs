//! Limits by `setrlimit`, and the settings that keep a process alive on a small machine.

use std::process::Command;

use rustix::process::{Resource, Rlimit, getrlimit, setrlimit};

pub(super) fn prepare() {
    // SAFETY: no call takes a pointer, and no other thread runs.
    unsafe {
        // A write past `ulimit -f` then fails like any other, in place of ending the process.
        libc::signal(libc::SIGXFSZ, libc::SIG_IGN);
        // The C allocator, which SQLite uses, would keep freed memory apart for nearly each thread,
        // in arenas that take 64 MB of addresses each.
        #[cfg(all(target_os = "linux", target_env = "gnu"))]
        libc::mallopt(
            libc::M_ARENA_MAX,
            getrlimit(Resource::As).current.map_or(2, |_| 1),
        );
    }
    let maximum = getrlimit(Resource::Nofile).maximum;
    let current = Some(maximum.unwrap_or(u64::MAX).min(8192));
    if getrlimit(Resource::Nofile)
        .current
        .is_some_and(|now| Some(now) < current)
    {
        setrlimit(Resource::Nofile, Rlimit { current, maximum }).ok();
    }
}

/// Hands back to the system what the C allocator has kept of freed memory.
pub fn release_memory() {
    // SAFETY: it takes no pointer, and any thread may call it.
    #[cfg(all(target_os = "linux", target_env = "gnu"))]
    unsafe {
        libc::malloc_trim(0);
    }
}

/// The lower of `ulimit -v` and `ulimit -d`, in bytes, if either is set.
pub fn memory_limit() -> Option<u64> {
    let limits = [Resource::As, Resource::Data].map(|it| getrlimit(it).current);
    limits.into_iter().flatten().min()
}

/// Limits this process's memory and processor time for good. macOS heeds only the time.
pub fn confine(memory: u64, cpu_seconds: u64) {
    for (resource, most) in [
        (Resource::Data, memory),
        (Resource::Cpu, cpu_seconds),
        (Resource::Core, 0),
    ] {
        let (current, maximum) = (Some(most), Some(most));
        // This fails only where a stricter limit is in force already.
        setrlimit(resource, Rlimit { current, maximum }).ok();
    }
}

/// Keeps Ctrl-C in the terminal from reaching a child process.
pub fn detach_from_terminal(command: &mut Command) {
    std::os::unix::process::CommandExt::process_group(command, 0);
}

/// Lets other threads have the processor before this one. On Linux, its new threads inherit that.
pub fn lower_thread_priority() {
    // Elsewhere, this call would lower the whole process.
    #[cfg(target_os = "linux")]
    rustix::process::nice(10).ok();
    // SAFETY: it takes no pointer.
    #[cfg(target_os = "macos")]
    unsafe {
        libc::pthread_set_qos_class_self_np(libc::qos_class_t::QOS_CLASS_UTILITY, 0);
    }
}

/// Whether the program's window will close with it, as after a double click on Windows.
pub fn has_own_window() -> bool {
    false
}
