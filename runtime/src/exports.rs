//! The functions that `obcheck.h` and `c/dispatch.c` declare, and the symbols that C defines.

#![allow(unsafe_code)]

use core::ffi::{CStr, c_char, c_uint};

use obcheck_abi::{Policy, Semantic};

use crate::names::Name;
use crate::policy::{Chosen, Source};
use crate::record::{Pointer, RawViolation};
use crate::{message, os, report};

unsafe extern "C" {
    static __obcheck_link_policy: c_char;
    static __obcheck_library_policy: c_char;
}

static CHOSEN: Chosen = Chosen::new();

#[cold]
fn choose_policy() -> Policy {
    // SAFETY: C defines both as arrays that a string literal initialises.
    let (link, library) = unsafe {
        (
            CStr::from_ptr(&raw const __obcheck_link_policy),
            CStr::from_ptr(&raw const __obcheck_library_policy),
        )
    };
    os::with_variable(c"OBCHECK_SEMANTIC", |variable| {
        CHOSEN.choose(&[
            Source { name: "OBCHECK_POLICY", rules: link.to_bytes() },
            Source { name: "the library", rules: library.to_bytes() },
            Source { name: "OBCHECK_SEMANTIC", rules: variable },
        ])
    })
}

#[unsafe(no_mangle)]
extern "C" fn __obcheck_read_policy() {
    if !CHOSEN.is_complete() {
        choose_policy();
    }
}

#[unsafe(no_mangle)]
extern "C" fn __obcheck_semantic_at(site: Pointer) -> Semantic {
    let shape = site.read_site().shape;
    match shape.semantic {
        Semantic::Deferred => {
            CHOSEN.semantic(shape.fault).unwrap_or_else(|| choose_policy().semantic(shape.fault))
        }
        compiled => compiled,
    }
}

#[unsafe(no_mangle)]
extern "C" fn obcheck_default_handler(raw: &RawViolation) {
    report::once(&raw.decode());
}

#[unsafe(no_mangle)]
extern "C" fn obcheck_violation_check(raw: &RawViolation) -> *const c_char {
    Name::Check.of(raw.site().shape.fault)
}

#[unsafe(no_mangle)]
extern "C" fn obcheck_violation_identifier(raw: &RawViolation) -> *const c_char {
    Name::Identifier.of(raw.site().shape.fault)
}

#[unsafe(no_mangle)]
extern "C" fn obcheck_violation_category(raw: &RawViolation) -> *const c_char {
    Name::Category.of(raw.site().shape.fault)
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
