//! What `c/system.c` defines. Unit tests and fuzzers link no C, and always have the C library.

#[cfg(not(any(test, fuzzing)))]
unsafe extern "C" {
    pub safe fn __obcheck_has_libc() -> bool;
    pub safe fn __obcheck_errno() -> *mut libc::c_int;
    pub fn __obcheck_write(descriptor: libc::c_int, bytes: *const u8, count: usize) -> isize;
    pub safe fn __obcheck_abort() -> !;
}

#[cfg(any(test, fuzzing))]
unsafe extern "C" {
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
