//! A program in a job object, whose processes Windows ends when its last handle closes.

#![allow(unsafe_code, reason = "job objects have no safe interface")]

use std::io;
use std::os::windows::io::{AsRawHandle, HandleOrNull, OwnedHandle};
use std::os::windows::process::CommandExt;
use std::process::{Child, ChildStdout, Command, ExitStatus};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError, Weak};
use windows_sys::Win32::System::JobObjects::{
    AssignProcessToJobObject, CreateJobObjectW, JOB_OBJECT_LIMIT_KILL_ON_JOB_CLOSE,
    JOBOBJECT_EXTENDED_LIMIT_INFORMATION, JobObjectExtendedLimitInformation,
    SetInformationJobObject, TerminateJobObject,
};
use windows_sys::Win32::System::Threading::CREATE_NEW_PROCESS_GROUP;

static LIVE_JOBS: Mutex<Vec<Weak<OwnedHandle>>> = Mutex::new(Vec::new());

/// The job is ended when this is dropped, or when this process is killed.
pub struct JobOfProcesses {
    program: Child,
    job: Arc<OwnedHandle>,
}

impl JobOfProcesses {
    /// Starts `command`, whose output must be piped.
    pub fn start(command: &mut Command) -> io::Result<(Self, ChildStdout)> {
        let (mut live, job) = (live_jobs(), Arc::new(new_job()?));
        // In a group of its own it does not hear the Ctrl-C that is meant for this process.
        let mut program = command.creation_flags(CREATE_NEW_PROCESS_GROUP).spawn()?;
        // SAFETY: both handles are open. The call fails if the program has ended already.
        unsafe { AssignProcessToJobObject(job.as_raw_handle(), program.as_raw_handle()) };
        live.retain(|job| job.strong_count() > 0);
        live.push(Arc::downgrade(&job));
        let output = program.stdout.take().expect("the output was piped");
        Ok((Self { program, job }, output))
    }

    /// Ends every program. Until the result is dropped, none starts and none is seen to have died.
    #[cfg(feature = "cli")]
    pub fn end_all() -> impl Sized {
        let live = live_jobs();
        live.iter().filter_map(Weak::upgrade).for_each(|job| end_job(&job));
        live
    }

    /// The program's status, if it has exited.
    pub fn status(&mut self) -> io::Result<Option<ExitStatus>> {
        let _not_ending = live_jobs();
        self.program.try_wait()
    }
}

impl Drop for JobOfProcesses {
    fn drop(&mut self) {
        end_job(&self.job);
        let _ = self.program.kill();
        let _ = self.program.wait();
    }
}

fn live_jobs() -> MutexGuard<'static, Vec<Weak<OwnedHandle>>> {
    LIVE_JOBS.lock().unwrap_or_else(PoisonError::into_inner)
}

fn new_job() -> io::Result<OwnedHandle> {
    // SAFETY: no name and no attributes are allowed, and the result is a new handle or null.
    let job = unsafe {
        HandleOrNull::from_raw_handle(CreateJobObjectW(std::ptr::null(), std::ptr::null()))
    };
    let job = OwnedHandle::try_from(job).map_err(|_| io::Error::last_os_error())?;
    let mut limits = JOBOBJECT_EXTENDED_LIMIT_INFORMATION::default();
    limits.BasicLimitInformation.LimitFlags = JOB_OBJECT_LIMIT_KILL_ON_JOB_CLOSE;
    let (kind, size) = (JobObjectExtendedLimitInformation, size_of_val(&limits) as u32);
    // SAFETY: the handle is open, and `limits` has the type and the size that `kind` asks for.
    match unsafe {
        SetInformationJobObject(job.as_raw_handle(), kind, (&raw const limits).cast(), size)
    } {
        0 => Err(io::Error::last_os_error()),
        _ => Ok(job),
    }
}

fn end_job(job: &OwnedHandle) {
    // SAFETY: the handle is open.
    unsafe { TerminateJobObject(job.as_raw_handle(), 1) };
}
