//! Memory for a runtime that must not call `malloc`.

use core::ffi::{CStr, c_char};
use core::sync::atomic::Ordering::{AcqRel, Acquire, Release};
use core::sync::atomic::{AtomicPtr, AtomicU64};
use core::{mem, ptr, slice};

use super::system::{__obcheck_has_libc, syscall};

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

impl Drop for Mapping {
    fn drop(&mut self) {
        // SAFETY: the mapping belongs to `self`, and nothing borrows from it any more.
        unsafe { syscall!(SYS_munmap, self.start, self.length) };
    }
}

/// An array of `LENGTH` zeroed words that is mapped when it is first needed, and stays.
#[repr(transparent)]
pub struct Words<const LENGTH: usize>(AtomicPtr<[AtomicU64; LENGTH]>);

impl<const LENGTH: usize> Words<LENGTH> {
    pub const fn new() -> Self {
        Self(AtomicPtr::new(ptr::null_mut()))
    }

    /// The array, which is empty until it has been mapped.
    pub fn get(&self) -> &[AtomicU64] {
        // SAFETY: the pointer is set once, to a zeroed mapping of this size that stays.
        unsafe { self.0.load(Acquire).as_ref() }.map_or(&[], |words| words)
    }

    /// The array, which is empty if there is no memory for it.
    pub fn get_or_map(&self) -> &[AtomicU64] {
        if self.get().is_empty()
            && let Some(mapping) = Mapping::new(size_of::<[AtomicU64; LENGTH]>())
            && (self.0)
                .compare_exchange(ptr::null_mut(), mapping.start.cast(), AcqRel, Acquire)
                .is_ok()
        {
            mapping.keep_for_ever();
        }
        self.get()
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

    pub fn is_set(&self) -> bool {
        !self.0.load(Acquire).is_null()
    }

    pub fn get(&self) -> Option<&[u8]> {
        let start = self.0.load(Acquire);
        // SAFETY: `set` ended the string, and gave up the right to change or unmap it.
        (!start.is_null()).then(|| unsafe { CStr::from_ptr(start) }.to_bytes())
    }
}
