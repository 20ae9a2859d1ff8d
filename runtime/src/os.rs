//! All that the runtime asks of the C library. Each call leaves `errno` as it was.

#![allow(unsafe_code)]

use core::ffi::{CStr, c_char, c_int};
use core::{mem, ptr, slice};

unsafe extern "C" {
    fn secure_getenv(name: *const c_char) -> *const c_char;
}

fn errno() -> c_int {
    // SAFETY: the location is this thread's own.
    unsafe { *libc::__errno_location() }
}

fn keeping_errno<T>(call: impl FnOnce() -> T) -> T {
    let saved = errno();
    let result = call();
    // SAFETY: the location is this thread's own.
    unsafe { *libc::__errno_location() = saved };
    result
}

/// Takes one `write`, unless a signal cuts it short. There is nobody to tell of a failure.
pub fn write_to_stderr(mut bytes: &[u8]) {
    keeping_errno(|| {
        while !bytes.is_empty() {
            // SAFETY: the pointer and the length are those of a slice.
            match unsafe { libc::write(libc::STDERR_FILENO, bytes.as_ptr().cast(), bytes.len()) } {
                written @ 1.. => bytes = bytes.get(written as usize..).unwrap_or_default(),
                -1 if errno() == libc::EINTR => {}
                _ => break,
            }
        }
    });
}

/// Passes the value of an environment variable, which is empty if it is unset or if the program
/// is set-uid or set-gid.
pub fn with_variable<T>(name: &CStr, read: impl FnOnce(&[u8]) -> T) -> T {
    // SAFETY: the name is a C string, and so is a result that is not null.
    read(unsafe {
        let value = secure_getenv(name.as_ptr());
        if value.is_null() { &[] } else { CStr::from_ptr(value).to_bytes() }
    })
}

pub fn sleep_a_millisecond() {
    // SAFETY: no descriptors are passed. Unlike `nanosleep`, POSIX allows this in a signal handler.
    keeping_errno(|| unsafe { libc::poll(ptr::null_mut(), 0, 1) });
}

pub fn abort() -> ! {
    // SAFETY: it has no precondition.
    unsafe { libc::abort() }
}

/// Zeroed, page-aligned memory straight from the kernel, which a signal handler may ask for.
pub struct Mapping {
    start: *mut u8,
    length: usize,
}

impl Mapping {
    pub fn new(length: usize) -> Option<Self> {
        let access = libc::PROT_READ | libc::PROT_WRITE;
        let kind = libc::MAP_PRIVATE | libc::MAP_ANONYMOUS;
        // SAFETY: the kernel chooses the address, so no other memory is affected.
        let start =
            keeping_errno(|| unsafe { libc::mmap(ptr::null_mut(), length, access, kind, -1, 0) });
        (start != libc::MAP_FAILED).then(|| Self { start: start.cast(), length })
    }

    pub fn start(&self) -> *mut u8 {
        self.start
    }

    pub fn bytes(&mut self) -> &mut [u8] {
        // SAFETY: the mapping is initialised, has this length and belongs to `self`.
        unsafe { slice::from_raw_parts_mut(self.start, self.length) }
    }

    pub fn keep_for_ever(self) {
        mem::forget(self);
    }
}

impl Drop for Mapping {
    fn drop(&mut self) {
        // SAFETY: the mapping belongs to `self`, and nothing borrows from it any more.
        keeping_errno(|| unsafe { libc::munmap(self.start.cast(), self.length) });
    }
}
