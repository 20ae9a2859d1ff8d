//! What `c/system.c` and `c/kernel.c` define. Unit tests and fuzzers do not link those files, so
//! they get the C library's functions under the same names.

use core::ffi::{c_char, c_long};
use core::mem::MaybeUninit;

/// An argument that a system call does not take is left unset, which needs no instruction.
pub type Argument = MaybeUninit<usize>;

#[cfg(not(any(test, fuzzing)))]
unsafe extern "C" {
    pub safe fn __obcheck_has_libc() -> bool;
    pub fn __obcheck_variable(name: *const c_char) -> *const c_char;
    pub fn __obcheck_default(name: *const c_char) -> *const c_char;
    pub fn __obcheck_syscall(
        number: c_long,
        _: Argument,
        _: Argument,
        _: Argument,
        _: Argument,
        _: Argument,
    ) -> c_long;
    pub safe fn __obcheck_errno() -> *mut libc::c_int;
    pub fn __obcheck_write(descriptor: libc::c_int, bytes: *const u8, count: usize) -> isize;
    pub safe fn __obcheck_abort() -> !;
}

#[cfg(any(test, fuzzing))]
unsafe extern "C" {
    #[link_name = "secure_getenv"]
    pub fn __obcheck_variable(name: *const c_char) -> *const c_char;
    #[link_name = "getenv"]
    pub fn __obcheck_default(name: *const c_char) -> *const c_char;
    #[link_name = "syscall"]
    pub fn __obcheck_syscall(number: c_long, ...) -> c_long;
    #[link_name = "__errno_location"]
    pub safe fn __obcheck_errno() -> *mut libc::c_int;
    #[link_name = "write"]
    pub fn __obcheck_write(descriptor: libc::c_int, bytes: *const u8, count: usize) -> isize;
    #[link_name = "abort"]
    pub safe fn __obcheck_abort() -> !;
}

#[cfg(any(test, fuzzing))]
pub fn __obcheck_has_libc() -> bool {
    true
}

/// Calls the kernel directly. On failure it returns -1 and sets `errno`, as the C library would.
///
/// Each function of the C library would cost every program 70 bytes of dynamic linking, and may be
/// a cancellation point or a sanitizer's interceptor.
macro_rules! syscall {
    ($name:ident $(, $argument:expr)*) => {{
        use $crate::os::system::Argument;
        let no = Argument::uninit();
        let [first, second, third, fourth, fifth, ..] = [$(Argument::new($argument as usize),)* no, no, no, no, no];
        $crate::os::system::__obcheck_syscall(libc::$name, first, second, third, fourth, fifth)
    }};
}
pub(super) use syscall;
