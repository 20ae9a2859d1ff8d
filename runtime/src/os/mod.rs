//! All that the runtime asks of the C library. A freestanding program has none: it gets no variable
//! and no memory from here, and so never comes to a file or a process.

#![allow(unsafe_code)]

use core::ffi::{CStr, c_char, c_int};
use core::sync::atomic::AtomicPtr;
use core::sync::atomic::Ordering::{Acquire, Release};
use core::{mem, ptr, slice};

/// A function of the C library costs every program 70 bytes of dynamic linking, and may be a
/// cancellation point or a sanitizer's interceptor. Like one, this returns -1 and sets `errno`.
macro_rules! syscall {
    ($name:ident $(, $argument:expr)*) => {{
        let [first, second, third, fourth, fifth, ..] = [$($argument as usize,)* 0, 0, 0, 0, 0];
        $crate::os::system::__obcheck_syscall(libc::$name, first, second, third, fourth, fifth)
    }};
}

pub mod file;
pub mod process;
mod system;

use system::{__obcheck_abort, __obcheck_errno, __obcheck_has_libc, __obcheck_variable};

fn errno() -> c_int {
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

/// There is nobody to tell of a failure.
pub fn write_to_stderr(bytes: &[u8]) {
    _ = file::write_safely(libc::STDERR_FILENO, bytes);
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

/// Zeroed, page-aligned memory straight from the kernel, which a signal handler may ask for.
pub struct Mapping {
    start: *mut u8,
    length: usize,
}

impl Mapping {
    pub fn new(length: usize) -> Option<Self> {
        if !__obcheck_has_libc() {
            return None;
        }
        let access = libc::PROT_READ | libc::PROT_WRITE;
        let kind = libc::MAP_PRIVATE | libc::MAP_ANONYMOUS;
        // SAFETY: the kernel chooses the address, so no other memory is affected.
        let start = unsafe { libc::mmap(ptr::null_mut(), length, access, kind, -1, 0) };
        (start != libc::MAP_FAILED).then(|| Self { start: start.cast(), length })
    }

    pub fn start(&self) -> *mut u8 {
        self.start
    }

    pub fn bytes(&mut self) -> &mut [u8] {
        // SAFETY: the mapping is initialised, has this length and belongs to `self`.
        unsafe { slice::from_raw_parts_mut(self.start, self.length) }
    }

    pub fn contents(&self) -> &[u8] {
        // SAFETY: the mapping is initialised, has this length and belongs to `self`.
        unsafe { slice::from_raw_parts(self.start, self.length) }
    }

    pub fn keep_for_ever(self) {
        mem::forget(self);
    }
}

/// A string that is set at start-up and stays.
pub struct Kept(AtomicPtr<c_char>);

impl Kept {
    pub const fn new() -> Self {
        Self(AtomicPtr::new(ptr::null_mut()))
    }

    pub fn set(&self, mut string: Mapping) {
        if let Some(last) = string.bytes().last_mut() {
            *last = 0;
            self.0.store(string.start.cast(), Release);
            string.keep_for_ever();
        }
    }

    pub fn get(&self) -> Option<&[u8]> {
        let start = self.0.load(Acquire);
        // SAFETY: `set` ended the string, and gave up the right to change or unmap it.
        (!start.is_null()).then(|| unsafe { CStr::from_ptr(start) }.to_bytes())
    }
}

impl Drop for Mapping {
    fn drop(&mut self) {
        // SAFETY: the mapping belongs to `self`, and nothing borrows from it any more.
        unsafe { syscall!(SYS_munmap, self.start, self.length) };
    }
}
