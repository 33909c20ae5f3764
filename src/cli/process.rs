//! Settings of the process itself, which keep it alive under the limits of a small machine.

use std::env;

use rustix::process::{Resource, Rlimit, getrlimit, setrlimit};

/// It must be called before any thread is started.
pub fn prepare() {
    // SAFETY: no call takes a pointer, and no other thread runs.
    unsafe {
        // A compose file passes on a variable that is not set as an empty one.
        for (name, value) in env::vars_os() {
            if value.is_empty() && name.as_encoded_bytes().starts_with(b"POCKETBOORU_") {
                env::remove_var(name);
            }
        }
        // A write past `ulimit -f` then fails like any other, in place of ending the process.
        libc::signal(libc::SIGXFSZ, libc::SIG_IGN);
        // The C allocator, which SQLite uses, would take 64 MB of addresses for each thread.
        #[cfg(all(target_os = "linux", target_env = "gnu"))]
        if getrlimit(Resource::As).current.is_some() {
            libc::mallopt(libc::M_ARENA_MAX, 1);
        }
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
