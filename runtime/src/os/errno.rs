//! This thread's `errno`, which a report must leave as it was.

use core::ffi::c_int;

use super::system::__obcheck_errno;

pub fn errno() -> c_int {
    // SAFETY: the location is this thread's own.
    unsafe { *__obcheck_errno() }
}

pub fn keeping_errno<T>(call: impl FnOnce() -> T) -> T {
    let saved = errno();
    let result = call();
    // SAFETY: the location is this thread's own.
    unsafe { *__obcheck_errno() = saved };
    result
}
