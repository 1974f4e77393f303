//! The only place that starts threads, and what keeps our code and the host's from harming each other.

mod float_environment;
mod panics;

use std::io;
use std::panic::resume_unwind;
use std::thread::{self, Builder, JoinHandle, Scope, ScopedJoinHandle};

use crate::model::Error;

const STACK_BYTES: usize = 32 << 20;

/// Starts a thread fit for searching. The caller joins it, and passes a panic on with `resume_unwind`.
pub(crate) fn spawn_scoped<'scope, T: Send + 'scope>(
    scope: &'scope Scope<'scope, '_>,
    work: impl FnOnce() -> T + Send + 'scope,
) -> io::Result<ScopedJoinHandle<'scope, T>> {
    builder().spawn_scoped(scope, || isolated(work).unwrap_or_else(|message| resume_unwind(Box::new(message))))
}

/// Starts a thread that outlives the call. The caller must join it.
pub(crate) fn spawn(work: impl FnOnce() + Send + 'static) -> Result<JoinHandle<()>, Error> {
    builder().spawn(|| _ = isolated(work)).map_err(no_thread)
}

/// Runs `work` on a thread of ours and waits for it, since the host's stack may be small.
pub(crate) fn run<T: Send>(work: impl FnOnce() -> Result<T, Error> + Send) -> Result<T, Error> {
    run_beside(work, || ())
}

/// [`run`], with something for the calling thread to do before it waits.
pub(crate) fn run_beside<T: Send>(
    work: impl FnOnce() -> Result<T, Error> + Send,
    meanwhile: impl FnOnce(),
) -> Result<T, Error> {
    thread::scope(|scope| {
        let worker = spawn_scoped(scope, work).map_err(no_thread)?;
        meanwhile();
        worker.join().unwrap_or_else(|payload| Err(Error::Internal(panics::message(&*payload).to_owned())))
    })
}

/// Runs `work` on this thread in the default floating-point environment. A panic prints nothing and
/// comes back as its message.
pub(crate) fn isolated<T>(work: impl FnOnce() -> T) -> Result<T, String> {
    let _restored_on_drop = float_environment::Saved::enter_default();
    panics::catch(work)
}

fn builder() -> Builder {
    Builder::new().name("rectplan".into()).stack_size(STACK_BYTES)
}

fn no_thread(error: io::Error) -> Error {
    Error::System(format!("cannot start a thread: {error}"))
}
