//! Strings that cross to or from C++. They need not be UTF-8, nor end with a zero.

use std::ffi::c_char;
use std::marker::PhantomData;

#[repr(C)]
#[derive(Clone, Copy)]
pub struct Bytes<'a> {
    data: *const c_char,
    size: usize,
    borrow: PhantomData<&'a [u8]>,
}

impl<'a> Bytes<'a> {
    pub fn new(bytes: &'a [u8]) -> Self {
        Self { data: bytes.as_ptr().cast(), size: bytes.len(), borrow: PhantomData }
    }

    pub fn get(self) -> &'a [u8] {
        // SAFETY: both `new` and the C++ side take the fields from one string that outlives 'a.
        unsafe { slice(self.data, self.size) }
    }
}

/// # Safety
/// Unless `size` is zero, `data` points to that many bytes, which outlive `'a`.
pub(super) unsafe fn slice<'a>(data: *const c_char, size: usize) -> &'a [u8] {
    if size == 0 {
        return &[];
    }
    // SAFETY: the caller's promise.
    unsafe { std::slice::from_raw_parts(data.cast(), size) }
}
