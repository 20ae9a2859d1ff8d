//! The functions that `obcheck.h` and `c/internal.h` declare, and the symbols that C defines.

#![allow(unsafe_code)]

use core::ffi::{CStr, c_char, c_uint};
use core::slice;

use obcheck_abi::Semantic;

use crate::os;
use crate::os::errno::keeping_errno;
use crate::record::{Pointer, RawViolation};
use crate::settings::{self, Settings};
use crate::{announce, message, report};

unsafe extern "C" {
    static __obcheck_link_policy: c_char;
    static __obcheck_library_policy: c_char;
}

static SETTINGS: Settings = Settings::new();

/// Reads the settings on first use, because another constructor may have a violation before the
/// runtime's own constructor has run.
fn settings() -> &'static Settings {
    if !SETTINGS.are_read() {
        // SAFETY: C defines both as arrays that a string literal initialises.
        let (link, library) = unsafe {
            (
                CStr::from_ptr(&raw const __obcheck_link_policy),
                CStr::from_ptr(&raw const __obcheck_library_policy),
            )
        };
        keeping_errno(|| SETTINGS.read(link.to_bytes(), library.to_bytes()));
    }
    &SETTINGS
}

#[unsafe(no_mangle)]
extern "C" fn __obcheck_refuse_exception() -> ! {
    os::write_to_stderr(
        b"obcheck: the handler threw into code compiled without -fplugin-arg-obcheck-throwing\n",
    );
    os::abort()
}

#[unsafe(no_mangle)]
extern "C" fn __obcheck_wants_stack() -> bool {
    settings().wants_stack()
}

#[unsafe(no_mangle)]
extern "C" fn __obcheck_read_exit_code() -> u8 {
    settings::read_exit_code()
}

#[unsafe(no_mangle)]
extern "C" fn __obcheck_announce(has_checks: bool, has_own_handler: bool) {
    keeping_errno(|| announce::write(has_checks, has_own_handler, &SETTINGS.policy));
}

#[unsafe(no_mangle)]
extern "C" fn __obcheck_semantic_at(site: Pointer) -> Semantic {
    let site = site.read_site();
    if site.shape.semantic != Semantic::Deferred {
        return site.shape.semantic;
    }
    let (fault, settings) = (site.shape.fault, settings());
    match settings.suppressions.cover(fault, || [site.file.string(), site.function.string()]) {
        true => fault.effective(Semantic::Ignore),
        false => settings.policy.semantic(fault).unwrap_or(Semantic::Enforce),
    }
}

#[unsafe(no_mangle)]
extern "C" fn __obcheck_report(raw: &RawViolation, frames: *const usize, count: usize) {
    // SAFETY: `c/stack.c` passes part of an array that it has filled, or a count of 0.
    let frames = if count == 0 { &[] } else { unsafe { slice::from_raw_parts(frames, count) } };
    keeping_errno(|| report::once(raw, frames, &SETTINGS.log));
}

#[unsafe(no_mangle)]
extern "C" fn obcheck_violation_check(raw: &RawViolation) -> *const c_char {
    raw.site().shape.fault.check().as_ptr().cast()
}

#[unsafe(no_mangle)]
extern "C" fn obcheck_violation_identifier(raw: &RawViolation) -> *const c_char {
    raw.site().shape.fault.identifier().as_ptr().cast()
}

#[unsafe(no_mangle)]
extern "C" fn obcheck_violation_category(raw: &RawViolation) -> *const c_char {
    raw.site().shape.fault.category().name().as_ptr().cast()
}

#[unsafe(no_mangle)]
extern "C" fn obcheck_violation_comment(raw: &RawViolation) -> *const c_char {
    raw.comment_or_fill(|text| message::write(text, &raw.decode()))
}

#[unsafe(no_mangle)]
extern "C" fn obcheck_violation_file(raw: &RawViolation) -> Pointer {
    raw.site().file
}

#[unsafe(no_mangle)]
extern "C" fn obcheck_violation_function(raw: &RawViolation) -> Pointer {
    raw.site().function
}

#[unsafe(no_mangle)]
extern "C" fn obcheck_violation_line(raw: &RawViolation) -> c_uint {
    raw.site().line
}

#[unsafe(no_mangle)]
extern "C" fn obcheck_violation_column(raw: &RawViolation) -> c_uint {
    raw.site().column
}

#[unsafe(no_mangle)]
extern "C" fn obcheck_violation_semantic(raw: &RawViolation) -> c_uint {
    raw.semantic as c_uint
}
