//! All that the runtime asks of the C library. A freestanding program has none: it gets no variable
//! and no memory from here, and so never comes to a file or a process.

#![allow(unsafe_code)]

use core::ffi::{CStr, c_char};

pub mod errno;
pub mod file;
mod memory;
pub mod process;
mod system;

pub use memory::{Kept, Mapping, Words};
use system::{__obcheck_abort, __obcheck_has_libc, __obcheck_variable, syscall};

/// Ignores a failure, since there is nowhere else to report it.
pub fn write_to_stderr(bytes: &[u8]) {
    _ = file::write_safely(libc::STDERR_FILENO, bytes);
}

pub fn write_to_stdout(bytes: &[u8]) {
    _ = file::write_safely(libc::STDOUT_FILENO, bytes);
}

/// Passes the value of an environment variable, which is empty if it is unset or if the program
/// is set-uid or set-gid.
pub fn with_variable<T>(name: &CStr, read: impl FnOnce(&CStr) -> T) -> T {
    #[inline(never)]
    fn value_of<'a>(name: *const c_char) -> &'a CStr {
        // SAFETY: the name is a C string, and so is a result that is not null.
        unsafe {
            let value = __obcheck_variable(name);
            CStr::from_ptr(if value.is_null() { c"".as_ptr() } else { value })
        }
    }
    read(value_of(name.as_ptr()))
}

pub fn sleep_a_millisecond() {
    if __obcheck_has_libc() {
        let time: [libc::c_long; 2] = [0, 1_000_000];
        // SAFETY: the pointer is to a time, in seconds and nanoseconds.
        unsafe { syscall!(SYS_nanosleep, &raw const time) };
    }
}

pub fn abort() -> ! {
    __obcheck_abort()
}
