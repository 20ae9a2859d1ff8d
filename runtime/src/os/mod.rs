//! All that the runtime asks of the C library. A freestanding program has none: it gets no variable
//! and no memory from here, and so never comes to a file or a process.

#![allow(unsafe_code)]

use core::ffi::{CStr, c_char};

pub mod errno;
pub mod file;
pub mod helper;
mod memory;
pub mod module;
pub mod process;
pub mod syslog;
mod system;

pub use memory::{Kept, Mapping, Words, has_kept_memory, release_kept_memory};
use system::{__obcheck_abort, __obcheck_default, __obcheck_has_libc, __obcheck_variable, syscall};

/// Ignores a failure, since there is nowhere else to report it.
pub fn write_to_stderr(bytes: &[u8]) {
    _ = file::write_safely(libc::STDERR_FILENO, bytes);
}

pub fn write_to_stdout(bytes: &[u8]) {
    _ = file::write_safely(libc::STDOUT_FILENO, bytes);
}

/// The value of an environment variable, which is empty if it is unset or if the program is set-uid
/// or set-gid. It must be copied if it is needed after start-up.
#[inline(never)]
pub fn variable(name: &CStr) -> &CStr {
    // SAFETY: the name is a C string, and so is a result that is not null.
    unsafe { string_or_empty(__obcheck_variable(name.as_ptr())) }
}

/// What `OBCHECK_DEFAULT` gives for a variable, or the empty string.
#[inline(never)]
pub fn default(name: &CStr) -> &CStr {
    // SAFETY: the name is a C string, and so is a result that is not null.
    unsafe { string_or_empty(__obcheck_default(name.as_ptr())) }
}

#[inline(never)]
pub fn variable_or_default(name: &CStr) -> &CStr {
    Some(variable(name)).filter(|value| !value.is_empty()).unwrap_or_else(|| default(name))
}

/// The standard library's search for the zero is many times the size.
pub fn c_string(bytes: &[u8]) -> &CStr {
    // SAFETY: the bytes end with a zero.
    if bytes.last() == Some(&0) { unsafe { CStr::from_ptr(bytes.as_ptr().cast()) } } else { c"" }
}

unsafe fn string_or_empty<'a>(string: *const c_char) -> &'a CStr {
    // SAFETY: the caller passes a C string, or null.
    unsafe { CStr::from_ptr(if string.is_null() { c"".as_ptr() } else { string }) }
}

pub fn seconds_since_1970() -> u64 {
    let mut time: [libc::c_long; 2] = [0; 2];
    // SAFETY: the pointer is to a time, in seconds and nanoseconds.
    unsafe { syscall!(SYS_clock_gettime, libc::CLOCK_REALTIME, &raw mut time) };
    time[0] as u64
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
