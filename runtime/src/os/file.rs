//! Reads and appends to files.

use core::ffi::{CStr, c_char, c_int, c_long};
use core::ptr;
use core::sync::atomic::Ordering::{Acquire, Release};
use core::sync::atomic::{AtomicPtr, AtomicU64};

use super::errno::errno;
use super::helper;
use super::memory::{Mapping, map};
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

/// An open file or socket, which is closed when this is dropped.
pub(super) struct Descriptor(pub c_int);

impl Descriptor {
    /// Takes the result of a call that makes a descriptor.
    pub fn new(result: c_long) -> Result<Self, Error> {
        if result < 0 { Err(Error(errno())) } else { Ok(Self(result as c_int)) }
    }

    #[inline(never)]
    fn open(path: &CStr, flags: c_int) -> Result<Self, Error> {
        let flags = flags | libc::O_CLOEXEC;
        // SAFETY: the path is a C string.
        Self::new(unsafe { syscall!(SYS_openat, libc::AT_FDCWD, path.as_ptr(), flags, 0o666) })
    }

    /// Returns the new position, or 0 if this is no file that has one.
    #[inline(never)]
    fn seek(&self, offset: u64, from: c_int) -> u64 {
        // SAFETY: it has no precondition.
        unsafe { syscall!(SYS_lseek, self.0, offset, from) }.max(0) as u64
    }
}

impl Drop for Descriptor {
    #[inline(never)]
    fn drop(&mut self) {
        // SAFETY: the descriptor is this value's own.
        unsafe { syscall!(SYS_close, self.0) };
    }
}

/// The file's bytes and their number. It may be a pipe, so its size is not known beforehand.
pub fn read(path: &CStr, limit: usize) -> Result<(Mapping, usize), Error> {
    let mut buffer = Mapping::new(limit).ok_or(Error(libc::ENOMEM))?;
    let length = read_all(Descriptor::open(path, libc::O_RDONLY)?.0, buffer.bytes())?;
    Ok((buffer, length))
}

/// Returns where the bytes end in the file, or 0 if that is not known.
///
/// The kernel appends each `write` whole, whoever else has the file open. No descriptor is kept,
/// because programs close and reuse descriptors that are not theirs, and logs are rotated.
pub fn append(path: &CStr, bytes: &[u8]) -> Result<u64, Error> {
    let attempt = &|| {
        let flags = libc::O_WRONLY | libc::O_CREAT | libc::O_APPEND | libc::O_NONBLOCK;
        let file = Descriptor::open(path, flags)?;
        write_safely(file.0, bytes).map(|()| file.seek(0, libc::SEEK_CUR))
    };
    match attempt() {
        // A helper process can close the program's descriptors.
        Err(Error(libc::EMFILE)) if helper::run(&mut || attempt().is_ok()) => Ok(0),
        result => result,
    }
}

/// Writes `new` over `old`, if it is as long and the file still has `old` before the offset `end`.
pub fn replace(path: &CStr, end: u64, old: &[u8], new: &[u8]) -> Option<()> {
    let start = end.checked_sub(old.len() as u64).filter(|_| old.len() == new.len())?;
    let (file, mut found) = (Descriptor::open(path, libc::O_RDWR).ok()?, Mapping::new(old.len())?);
    file.seek(start, libc::SEEK_SET);
    // Filling the buffer counts as an error.
    _ = read_all(file.0, found.bytes());
    (found.contents() == old && file.seek(start, libc::SEEK_SET) == start).then_some(())?;
    write_safely(file.0, new).ok()
}

/// A counter at the start of a file. Adding to it needs no descriptor, and so cannot fail.
pub struct Counter(AtomicPtr<AtomicU64>);

impl Counter {
    pub const fn new() -> Self {
        Self(AtomicPtr::new(ptr::null_mut()))
    }

    pub fn open(&self, path: &CStr) {
        const SIZE: usize = size_of::<AtomicU64>();
        if !path.is_empty()
            && let Ok(file) = Descriptor::open(path, libc::O_RDWR)
            && file.seek(0, libc::SEEK_END) == SIZE as u64
            && let Some(start) = map(SIZE, libc::MAP_SHARED, file.0)
        {
            self.0.store(start.cast(), Release);
        }
    }

    pub fn is_open(&self) -> bool {
        !self.0.load(Acquire).is_null()
    }

    pub fn add_one(&self) {
        // SAFETY: the pointer is null, or to a mapping that stays until `close`.
        if let Some(count) = unsafe { self.0.load(Acquire).as_ref() } {
            count.fetch_add(1, Release);
        }
    }

    /// # Safety
    /// The counter must never be used again.
    pub unsafe fn close(&self) {
        if self.is_open() {
            // SAFETY: the mapping belongs to `self`.
            unsafe { syscall!(SYS_munmap, self.0.load(Acquire), size_of::<AtomicU64>()) };
        }
    }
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
