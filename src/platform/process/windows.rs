//! Limits by a job object, and the console.

use std::{os::windows::process::CommandExt, process::Command, ptr};

use windows_sys::Win32::System::{
    Console::GetConsoleProcessList,
    Diagnostics::Debug::{SEM_FAILCRITICALERRORS, SetErrorMode},
    JobObjects::{
        AssignProcessToJobObject, CreateJobObjectW, JOB_OBJECT_LIMIT_DIE_ON_UNHANDLED_EXCEPTION,
        JOB_OBJECT_LIMIT_PROCESS_MEMORY, JOB_OBJECT_LIMIT_PROCESS_TIME,
        JOBOBJECT_EXTENDED_LIMIT_INFORMATION, JobObjectExtendedLimitInformation,
        SetInformationJobObject,
    },
    Threading::{
        CREATE_NEW_PROCESS_GROUP, GetCurrentProcess, GetCurrentThread, SetThreadPriority,
        THREAD_PRIORITY_BELOW_NORMAL,
    },
};

const TICKS_PER_SECOND: u64 = 10_000_000;

pub(super) fn prepare() {
    // A look at an unplugged drive then fails, in place of opening a dialog.
    // SAFETY: it takes no pointer.
    unsafe { SetErrorMode(SEM_FAILCRITICALERRORS) };
}

/// The system's allocator does this by itself.
pub fn release_memory() {}

pub fn memory_limit() -> Option<u64> {
    None
}

pub fn confine(memory: u64, cpu_seconds: u64) {
    let mut limits = JOBOBJECT_EXTENDED_LIMIT_INFORMATION {
        ProcessMemoryLimit: memory as usize,
        ..Default::default()
    };
    let basic = &mut limits.BasicLimitInformation;
    basic.PerProcessUserTimeLimit = (cpu_seconds * TICKS_PER_SECOND).cast_signed();
    basic.LimitFlags = JOB_OBJECT_LIMIT_PROCESS_MEMORY
        | JOB_OBJECT_LIMIT_PROCESS_TIME
        | JOB_OBJECT_LIMIT_DIE_ON_UNHANDLED_EXCEPTION;
    // SAFETY: the limits outlive the call that reads them. The job stays open for good.
    unsafe {
        let job = CreateJobObjectW(ptr::null(), ptr::null());
        SetInformationJobObject(
            job,
            JobObjectExtendedLimitInformation,
            ptr::from_ref(&limits).cast(),
            size_of_val(&limits) as u32,
        );
        AssignProcessToJobObject(job, GetCurrentProcess());
    }
}

pub fn detach_from_terminal(command: &mut Command) {
    command.creation_flags(CREATE_NEW_PROCESS_GROUP);
}

pub fn lower_thread_priority() {
    // SAFETY: the handle is this thread's, and needs no closing.
    unsafe { SetThreadPriority(GetCurrentThread(), THREAD_PRIORITY_BELOW_NORMAL) };
}

pub fn has_own_window() -> bool {
    let mut processes = [0; 2];
    // SAFETY: the list is as long as the call is told.
    unsafe { GetConsoleProcessList(processes.as_mut_ptr(), 2) == 1 }
}
