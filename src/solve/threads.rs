//! The only place that starts threads.

use std::io;
use std::thread::{Builder, Scope, ScopedJoinHandle};

const STACK_BYTES: usize = 32 << 20;

/// Starts a thread fit for searching. The caller joins it, and passes a panic on with `resume_unwind`.
pub(crate) fn spawn_scoped<'scope, T: Send + 'scope>(
    scope: &'scope Scope<'scope, '_>,
    work: impl FnOnce() -> T + Send + 'scope,
) -> io::Result<ScopedJoinHandle<'scope, T>> {
    Builder::new().name("rectplan".into()).stack_size(STACK_BYTES).spawn_scoped(scope, work)
}
