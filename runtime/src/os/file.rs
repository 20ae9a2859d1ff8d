//! Reads and appends to files.

use core::ffi::{CStr, c_char, c_int};

use super::errno::errno;
use super::memory::Mapping;
use super::system::{__obcheck_has_libc, __obcheck_write, syscall};

#[derive(Clone, Copy)]
pub struct Error(c_int);

impl Error {
    /// The error's description in English. `strerror` would translate it, and so allocate.
    pub fn description(self) -> &'static [u8] {
        unsafe extern "C" {
            safe fn strerrordesc_np(number: c_int) -> *const c_char;
        }
        let text = strerrordesc_np(self.0);
        // SAFETY: a result that is not null is a constant C string.
        if text.is_null() { &[] } else { unsafe { CStr::from_ptr(text) }.to_bytes() }
    }
}

/// Writes all the bytes. That takes a single `write`, unless a signal cuts it short.
fn write_all(descriptor: c_int, mut bytes: &[u8]) -> Result<(), Error> {
    while !bytes.is_empty() {
        // SAFETY: the pointer and the length are those of a slice.
        match unsafe { __obcheck_write(descriptor, bytes.as_ptr(), bytes.len()) } {
            written @ 1.. => bytes = bytes.get(written as usize..).unwrap_or_default(),
            -1 if errno() == libc::EINTR => {}
            _ => return Err(Error(errno())),
        }
    }
    Ok(())
}

/// Reads to the end, and returns the length. A full buffer is an error.
pub(super) fn read_all(descriptor: c_int, buffer: &mut [u8]) -> Result<usize, Error> {
    let mut length = 0;
    while let Some(rest @ [_, ..]) = buffer.get_mut(length..) {
        // SAFETY: the pointer and the length are those of a slice.
        match unsafe { syscall!(SYS_read, descriptor, rest.as_mut_ptr(), rest.len()) } {
            0 => return Ok(length),
            count @ 1.. => length += count as usize,
            _ if errno() == libc::EINTR => {}
            _ => return Err(Error(errno())),
        }
    }
    Err(Error(libc::EFBIG))
}

fn with_open<T>(
    path: &CStr,
    flags: c_int,
    use_it: impl FnOnce(c_int) -> Result<T, Error>,
) -> Result<T, Error> {
    // SAFETY: the path is a C string.
    let descriptor = unsafe {
        syscall!(SYS_openat, libc::AT_FDCWD, path.as_ptr(), flags | libc::O_CLOEXEC, 0o666)
    } as c_int;
    if descriptor < 0 {
        return Err(Error(errno()));
    }
    let result = use_it(descriptor);
    // SAFETY: the descriptor is this function's own.
    unsafe { syscall!(SYS_close, descriptor) };
    result
}

/// The file's bytes and their number. It may be a pipe, so its size is not known beforehand.
pub fn read(path: &CStr, limit: usize) -> Result<(Mapping, usize), Error> {
    let mut buffer = Mapping::new(limit).ok_or(Error(libc::ENOMEM))?;
    let length = with_open(path, libc::O_RDONLY, |file| read_all(file, buffer.bytes()))?;
    Ok((buffer, length))
}

/// The kernel appends each `write` whole, whoever else has the file open. No descriptor is kept,
/// because programs close and reuse descriptors that are not theirs.
pub fn append(path: &CStr, bytes: &[u8]) -> Result<(), Error> {
    let flags = libc::O_WRONLY | libc::O_CREAT | libc::O_APPEND | libc::O_NONBLOCK;
    with_open(path, flags, |file| write_safely(file, bytes))
}

/// Ignores a failure, which shows when a file in the folder is opened.
pub fn make_folder(path: &CStr) {
    // SAFETY: the path is a C string.
    unsafe { syscall!(SYS_mkdirat, libc::AT_FDCWD, path.as_ptr(), 0o755) };
}

/// Writes with `SIGXFSZ` and `SIGPIPE` blocked. Otherwise a write past the limit on file size, or
/// to a pipe with no reader, would end the program.
pub(super) fn write_safely(descriptor: c_int, bytes: &[u8]) -> Result<(), Error> {
    static FATAL: u64 = 1 << (libc::SIGXFSZ - 1) | 1 << (libc::SIGPIPE - 1);
    if !__obcheck_has_libc() {
        return write_all(descriptor, bytes);
    }
    let (mut before, no_time, set_size) = (0u64, [0u64; 2], size_of::<u64>());
    // SAFETY: each pointer is null, or to one of the kernel's signal sets or to a time.
    unsafe {
        syscall!(SYS_rt_sigprocmask, libc::SIG_BLOCK, &raw const FATAL, &raw mut before, set_size);
        let result = write_all(descriptor, bytes);
        if let Err(Error(libc::EFBIG | libc::EPIPE)) = result {
            syscall!(SYS_rt_sigtimedwait, &raw const FATAL, 0, &raw const no_time, set_size);
        }
        syscall!(SYS_rt_sigprocmask, libc::SIG_SETMASK, &raw const before, 0, set_size);
        result
    }
}

/// Passes what a symbolic link points to, or nothing.
#[inline(never)]
pub fn with_link_target(link: &CStr, read: &mut dyn FnMut(&[u8])) {
    let mut target = [0u8; libc::PATH_MAX as usize];
    // SAFETY: the link is a C string, and the pointer and the length are those of an array.
    let length = unsafe {
        syscall!(SYS_readlinkat, libc::AT_FDCWD, link.as_ptr(), target.as_mut_ptr(), target.len())
    };
    read(target.get(..length as usize).unwrap_or_default());
}
