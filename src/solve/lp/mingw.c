/* MinGW runs the destructors of C++ thread-local objects after it has freed their storage. That of HiGHS's scheduler
 * then corrupts the heap when a thread that solved exits. `solve::lp` releases the scheduler itself, so this stands
 * in for the runtime's function and leaves that one destructor out. The program's own are registered as usual.
 *
 * build.rs puts it into the crate's archive, which, unlike a linker flag, reaches the crates that depend on ours. */

typedef void (*destructor)(void *);

/* HighsTaskExecutor::ExecutorHandle::~ExecutorHandle() */
void _ZN17HighsTaskExecutor14ExecutorHandleD1Ev(void *);

int __mingw_cxa_thread_atexit(destructor destroy, void *object, void *module);

int __cxa_thread_atexit(destructor destroy, void *object, void *module) {
    if (destroy == _ZN17HighsTaskExecutor14ExecutorHandleD1Ev) return 0;
    return __mingw_cxa_thread_atexit(destroy, object, module);
}
