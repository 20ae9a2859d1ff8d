//! Memory for a runtime that must not call `malloc`.

use core::ffi::{CStr, c_char, c_int};
use core::ptr::NonNull;
use core::sync::atomic::Ordering::{AcqRel, Acquire, Release};
use core::sync::atomic::{AtomicPtr, AtomicU64};
use core::{mem, ptr, slice};

use super::system::{__obcheck_has_libc, syscall};

/// Zeroed memory straight from the kernel, which a signal handler may ask for.
pub struct Mapping {
    start: NonNull<u8>,
    length: usize,
}

/// It stands before the memory of each mapping, and links those that are kept.
#[repr(C, align(32))]
struct Header {
    earlier: *mut Header,
    length: usize,
}

static LAST_KEPT: AtomicPtr<Header> = AtomicPtr::new(ptr::null_mut());

/// Maps memory that can be read and written.
#[inline(never)]
pub(super) fn map(length: usize, kind: c_int, descriptor: c_int) -> Option<*mut u8> {
    let access = libc::PROT_READ | libc::PROT_WRITE;
    // SAFETY: the kernel chooses the address, so no other memory is affected.
    let map = || unsafe { libc::mmap(ptr::null_mut(), length, access, kind, descriptor, 0) };
    __obcheck_has_libc().then(map).filter(|&start| start != libc::MAP_FAILED).map(|it| it.cast())
}

pub fn has_kept_memory() -> bool {
    !LAST_KEPT.load(Acquire).is_null()
}

/// # Safety
/// This copy of the runtime must never run again.
pub unsafe fn release_kept_memory() {
    let mut header = LAST_KEPT.load(Acquire);
    while !header.is_null() {
        // SAFETY: `keep` has written the header, at the start of a mapping.
        unsafe {
            let Header { earlier, length } = header.read();
            drop(Mapping { start: NonNull::new_unchecked(header.add(1).cast()), length });
            header = earlier;
        }
    }
}

impl Mapping {
    pub fn new(length: usize) -> Option<Self> {
        Self::of_kind(length, libc::MAP_PRIVATE)
    }

    /// A child process writes to the same memory.
    pub fn shared(length: usize) -> Option<Self> {
        Self::of_kind(length, libc::MAP_SHARED)
    }

    fn of_kind(length: usize, kind: c_int) -> Option<Self> {
        let header = map(size_of::<Header>() + length, kind | libc::MAP_ANONYMOUS, -1)?;
        Some(Self { start: NonNull::new(header.wrapping_add(size_of::<Header>()))?, length })
    }

    /// Makes the pointer lead to zeroed memory that stays, unless it is set or there is no memory.
    pub fn keep_in<T>(pointer: &AtomicPtr<T>, length: usize) {
        // SAFETY: a pointer to a sized type has the same layout whatever that type is.
        Self::keep_bytes_in(unsafe { &*ptr::from_ref(pointer).cast() }, length);
    }

    #[inline(never)]
    fn keep_bytes_in(pointer: &AtomicPtr<u8>, length: usize) {
        if pointer.load(Acquire).is_null()
            && let Some(mapping) = Self::new(length)
            && pointer
                .compare_exchange(ptr::null_mut(), mapping.start.as_ptr(), AcqRel, Acquire)
                .is_ok()
        {
            mapping.keep();
        }
    }

    pub fn bytes(&mut self) -> &mut [u8] {
        // SAFETY: the mapping is initialised, has this length and belongs to `self`.
        unsafe { slice::from_raw_parts_mut(self.start.as_ptr(), self.length) }
    }

    pub fn contents(&self) -> &[u8] {
        // SAFETY: the mapping is initialised, has this length and belongs to `self`.
        unsafe { slice::from_raw_parts(self.start.as_ptr(), self.length) }
    }

    /// The memory stays for as long as this copy of the runtime is loaded.
    #[inline(never)]
    fn keep(self) {
        let earlier = LAST_KEPT.swap(self.header(), AcqRel);
        // SAFETY: the header is part of the mapping, and nothing else refers to it.
        unsafe { self.header().write(Header { earlier, length: self.length }) };
        mem::forget(self);
    }

    fn header(&self) -> *mut Header {
        self.start.as_ptr().cast::<Header>().wrapping_sub(1)
    }
}

impl Drop for Mapping {
    #[inline(never)]
    fn drop(&mut self) {
        // SAFETY: the mapping belongs to `self`, and nothing borrows from it any more.
        unsafe { syscall!(SYS_munmap, self.header(), size_of::<Header>() + self.length) };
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
        Mapping::keep_in(&self.0, size_of::<[AtomicU64; LENGTH]>());
        self.get()
    }
}

/// A string that stays once it is set.
pub struct Kept(AtomicPtr<c_char>);

impl Kept {
    pub const fn new() -> Self {
        Self(AtomicPtr::new(ptr::null_mut()))
    }

    #[inline(never)]
    pub fn set(&self, string: Option<Mapping>) {
        if let Some(mut string) = string
            && let Some(last) = string.bytes().last_mut()
        {
            *last = 0;
            self.0.store(string.start.as_ptr().cast(), Release);
            string.keep();
        }
    }

    pub fn is_set(&self) -> bool {
        !self.0.load(Acquire).is_null()
    }

    pub fn get(&self) -> Option<&[u8]> {
        self.as_c_string().map(CStr::to_bytes)
    }

    #[inline(never)]
    pub fn as_c_string(&self) -> Option<&CStr> {
        let start = self.0.load(Acquire);
        // SAFETY: `set` ended the string, and gave up the right to change or unmap it.
        (!start.is_null()).then(|| unsafe { CStr::from_ptr(start) })
    }
}
