//! Does work in a child process that the program cannot notice.

use core::ffi::{c_int, c_uint};

use super::errno::errno;
use super::system::syscall;

/// Returns whether the work was done and returned true. It has none of the program's files but stdout
/// and stderr, and it must not lock or allocate.
///
/// The child sends no signal when it ends, so the program's `wait` does not see it. `fork` would also
/// run the program's fork handlers and take the allocator's locks.
#[inline(never)]
pub fn run(work: &mut dyn FnMut() -> bool) -> bool {
    let (every_signal, mut status): (u64, c_int) = (u64::MAX, 1);
    // SAFETY: the pointers are to a signal set and a status, and the child never returns.
    unsafe {
        let child = syscall!(SYS_clone, 0, 0);
        if child == 0 {
            syscall!(
                SYS_rt_sigprocmask,
                libc::SIG_BLOCK,
                &raw const every_signal,
                0,
                size_of::<u64>()
            );
            syscall!(SYS_close, libc::STDIN_FILENO);
            syscall!(SYS_close_range, libc::STDERR_FILENO + 1, c_uint::MAX, 0);
            syscall!(SYS_exit_group, !work());
        }
        while child > 0
            && syscall!(SYS_wait4, child, &raw mut status, libc::__WALL, 0) < 0
            && errno() == libc::EINTR
        {}
    }
    status == 0
}
