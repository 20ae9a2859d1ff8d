//! The functions that `c/watcher.c` declares, and those that it defines.

#![allow(unsafe_code)]

use obcheck_abi::heap::{Origin, Question, Refusal};
use obcheck_abi::token::{Reason, Verdict, WINDOW, WINDOW_SIZE};

use crate::layout::Layout;
use crate::objects::{Details, FirstBytes, Objects};
use crate::quarantine::Quarantine;

unsafe extern "C" {
    safe fn __obcheck_heap_is_watched() -> bool;
    safe fn __obcheck_heap_is_no_block(address: usize) -> bool;
    safe fn __obcheck_heap_is_readable(address: usize) -> bool;
}

static OBJECTS: Objects = Objects::new();
static QUARANTINE: Quarantine = Quarantine::new();

/// # Safety
/// An object of the layout lies at the address, or at least four bytes of some object.
unsafe fn first_bytes(address: usize, layout: Layout) -> FirstBytes {
    // SAFETY: the caller's promise. The read is volatile, as the bytes may have no value.
    let read = || u32::from_ne_bytes(unsafe { (address as *const [u8; 4]).read_volatile() });
    (layout.size() >= 4).then(read).filter(|word| word.wrapping_sub(WINDOW) >= WINDOW_SIZE)
}

/// # Safety
/// `layout` is 0 or a layout that `count` objects at the address have. `frame` is null or readable.
#[unsafe(no_mangle)]
unsafe extern "C" fn __obcheck_heap_remember(
    address: usize,
    origin: Origin,
    layout: usize,
    count: u32,
    frame: Option<&usize>,
) {
    if address == 0 || (origin != Origin::Local && !__obcheck_heap_is_watched()) {
        return;
    }
    let details = (layout != 0).then(|| Details {
        layout,
        count,
        // SAFETY: the caller's promise.
        first_bytes: (count != 0)
            .then(|| unsafe { first_bytes(address, Layout::at(layout)) })
            .flatten(),
        frame: frame.map_or([0; 2], |slot| [(&raw const *slot).addr(), *slot]),
    });
    OBJECTS.remember(address, origin, details);
}

#[unsafe(no_mangle)]
extern "C" fn __obcheck_heap_forget(address: usize) {
    OBJECTS.forget(address);
}

#[unsafe(no_mangle)]
extern "C" fn __obcheck_heap_forget_block(block: usize) {
    OBJECTS.forget_block(block);
}

/// A library is going, with the layouts and the places that it holds.
#[unsafe(no_mangle)]
extern "C" fn __obcheck_heap_forget_all() {
    OBJECTS.forget_all();
    QUARANTINE.forget_places();
}

#[unsafe(no_mangle)]
extern "C" fn __obcheck_heap_announce(block: usize, size: usize, place: usize) {
    QUARANTINE.announce(block, size, place);
}

#[unsafe(no_mangle)]
extern "C" fn __obcheck_heap_exchange(block: usize, is_only_thread: bool) -> usize {
    OBJECTS.forget_block(block);
    QUARANTINE.exchange(block, is_only_thread)
}

#[unsafe(no_mangle)]
extern "C" fn __obcheck_heap_place_of(address: usize) -> usize {
    QUARANTINE.place_of(address)
}

#[unsafe(no_mangle)]
extern "C" fn __obcheck_heap_ask(address: usize, question: Question, class: u64, size: u64) -> u64 {
    use Question::*;
    let may_come_from = |origins: &[Origin]| refusal(address, size as usize, origins);
    match question {
        Starts | IsInside | IsElement | IsWhole => {
            other_type(address, question, class, size).map_or(0, |it| it.name() as u64)
        }
        MayFree => may_come_from(&[Origin::Malloc]),
        MayDelete => may_come_from(&[Origin::New]),
        MayDeleteArray => may_come_from(&[Origin::NewArray]),
        MayDeallocate => may_come_from(&[Origin::Malloc, Origin::New, Origin::NewArray]),
        MayDeleteVirtually if OBJECTS.origin(address) == Some(Origin::NewArray) => {
            Refusal::OtherAllocator as u64
        }
        MayDeleteVirtually => 0,
    }
}

fn refusal(address: usize, cookie: usize, origins: &[Origin]) -> u64 {
    if address == 0 || !__obcheck_heap_is_watched() {
        0
    } else if let Some(place) = QUARANTINE.place_of_block(address.wrapping_sub(cookie)) {
        Verdict { reason: Reason::Freed, place }.encode()
    } else if __obcheck_heap_is_no_block(address) {
        Refusal::NeverAllocated as u64
    } else {
        // A local object may lie on a coroutine's stack that has since been freed.
        let origin = OBJECTS.origin(address).filter(|&it| it != Origin::Local);
        origin.filter(|it| !origins.contains(it)).map_or(0, |_| Refusal::OtherAllocator as u64)
    }
}

/// The type of the object at the address, if that is known and is not what the question expects.
fn other_type(address: usize, question: Question, class: u64, size: u64) -> Option<Layout> {
    let Details { layout, count, first_bytes: at_birth, frame } = OBJECTS.details(address)?;
    // SAFETY: checked code passed it, and a library that is unloaded empties the table first.
    let layout = unsafe { Layout::at(layout) };
    let is_wrong = match question {
        Question::IsInside => true,
        Question::IsElement => layout.starts_with_base(class) && layout.size() != size,
        Question::IsWhole => layout.starts_with_base(class),
        _ => !layout.may_start_with(class),
    };
    if !is_wrong || !is_running(frame) {
        return None;
    }
    let cannot_fit =
        question == Question::Starts && count != 0 && size > layout.size() * u64::from(count);
    // SAFETY: the object is there, or else the one that has taken its storage.
    let is_unchanged = || at_birth.is_none() || at_birth == unsafe { first_bytes(address, layout) };
    // Nobody builds another object in storage that they then give to `delete` as a base of the first.
    (cannot_fit || question == Question::IsWhole || is_unchanged()).then_some(layout)
}

fn is_running([slot, return_address]: [usize; 2]) -> bool {
    // SAFETY: the kernel has just said that the word can be read.
    let read = || unsafe { (slot as *const usize).read_volatile() };
    slot == 0 || (__obcheck_heap_is_readable(slot) && read() == return_address)
}

#[cfg(panic = "abort")]
#[panic_handler]
fn panic(_: &core::panic::PanicInfo) -> ! {
    unsafe extern "C" {
        safe fn abort() -> !;
    }
    abort()
}
