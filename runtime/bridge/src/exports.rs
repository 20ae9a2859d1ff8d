//! What `c/bridge.c` calls. It owns the memory, since Rust has no thread-local storage without
//! `std`, and since no Rust frame may be on the stack while the handler runs.

#![allow(unsafe_code)]

use core::ffi::{CStr, c_char};
use core::mem::{self, MaybeUninit};
use core::ptr;

use crate::frame::Frame;
use crate::reader::Reader;
use crate::record::Table;

unsafe extern "C" {
    safe fn __obcheck_is_poisoned(address: usize) -> bool;
}

/// The size of `Room` in `c/bridge.c`.
const ROOM: usize = 4096;
const _: () = assert!(size_of::<Thread>() <= ROOM && size_of::<Table>() <= ROOM);

/// The state of one thread. C allocates it, and fills it with zeros at first.
#[repr(C)]
struct Thread {
    has_reader: bool,
    reader: MaybeUninit<Reader>,
}

impl Thread {
    fn reader(&mut self) -> &mut Reader {
        if !self.has_reader {
            self.reader.write(Reader::NEW);
            self.has_reader = true;
        }
        // SAFETY: the flag says that it has been written.
        unsafe { self.reader.assume_init_mut() }
    }
}

#[unsafe(no_mangle)]
extern "C" fn __obcheck_report_wants_stack(thread: &mut Thread) -> bool {
    thread.reader().finding().is_some_and(|finding| mem::take(&mut finding.wants_stack))
}

/// The frames are C strings, and an empty one follows the last.
#[unsafe(no_mangle)]
extern "C" fn __obcheck_read_frames(thread: &mut Thread, frames: *const u8, size: usize) -> bool {
    let Some(finding) = thread.reader().finding() else { return false };
    let mut offset = 0;
    while offset < size {
        // SAFETY: the sanitizer ends each string within the buffer.
        let fields = unsafe { CStr::from_ptr(frames.add(offset).cast()) }.to_bytes();
        let Some(frame) = Frame::from_fields(fields) else { break };
        finding.read_live_frame(&frame);
        offset += fields.len() + 1;
    }
    !finding.is_in_own_source()
}

/// A null `text` says that the report is over. Returns a site in `table`, or null.
#[unsafe(no_mangle)]
extern "C" fn __obcheck_read_report(
    thread: &mut Thread,
    text: *const c_char,
    table: &mut MaybeUninit<Table>,
) -> *const u8 {
    let reader = thread.reader();
    let finding = if text.is_null() {
        reader.finish()
    } else {
        // SAFETY: a sanitizer passes a C string.
        reader.read(unsafe { CStr::from_ptr(text) }.to_bytes(), |at| __obcheck_is_poisoned(at))
    };
    finding.map_or(ptr::null(), |finding| {
        let table = table.write(Table::EMPTY);
        let site = table.add(&finding);
        table.bytes().as_ptr().wrapping_add(site)
    })
}

#[cfg(panic = "abort")]
#[panic_handler]
fn panic(_: &core::panic::PanicInfo) -> ! {
    unsafe extern "C" {
        safe fn abort() -> !;
    }
    abort()
}
