//! The functions that `obcheck.h` and `c/internal.h` declare, and the symbols that C defines.

#![allow(unsafe_code)]

use core::ffi::{CStr, c_char, c_uint, c_ulong};
use core::slice;
use core::sync::atomic::AtomicU64;
use core::sync::atomic::Ordering::Relaxed;

use obcheck_abi::Semantic;

use crate::os::errno::keeping_errno;
use crate::quiet::QuietSites;
use crate::record::{Pointer, RawViolation};
use crate::seen::SEEN;
use crate::settings::{self, Settings};
use crate::{announce, caller, message, os, place, report, ubsan};

unsafe extern "C" {
    static __obcheck_link_policy: c_char;
    static __obcheck_library_policy: c_char;
    safe fn __obcheck_ubsan_defaults() -> *const c_char;
    safe fn __obcheck_is_fuzzer() -> bool;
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
        let (link, library) = (link.to_bytes(), library.to_bytes());
        keeping_errno(|| {
            if !ubsan::IS_REPLACED {
                return SETTINGS.read(link, library, None);
            }
            // SAFETY: it returns a C string.
            let defaults = unsafe { CStr::from_ptr(__obcheck_ubsan_defaults()) }.to_bytes();
            ubsan::with_options(defaults, |options| SETTINGS.read(link, library, Some(options)));
        });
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
extern "C" fn __obcheck_process_id() -> u32 {
    os::process::id()
}

#[unsafe(no_mangle)]
extern "C" fn __obcheck_wants_stack() -> bool {
    settings().wants_stack()
}

#[unsafe(no_mangle)]
extern "C" fn __obcheck_needs_unwinder() -> bool {
    settings().wants_stack() || SETTINGS.suppressions.exist()
}

#[unsafe(no_mangle)]
extern "C" fn __obcheck_has_log() -> bool {
    settings().log.exists()
}

#[unsafe(no_mangle)]
extern "C" fn __obcheck_exit_as_ubsan() {
    // libFuzzer saves the input that failed only if the program ends by a signal.
    if ubsan::IS_REPLACED && !__obcheck_is_fuzzer() {
        // A handler of the program's own may have run without anything reading the options.
        settings();
        if let Some(status) = ubsan::halting_status() {
            os::process::exit_at_once(status);
        }
    }
}

#[unsafe(no_mangle)]
extern "C" fn __obcheck_read_exit_code() -> u8 {
    settings::read_exit_code()
}

#[unsafe(no_mangle)]
extern "C" fn __obcheck_announce(has_checks: bool, has_own_handler: bool) {
    keeping_errno(|| announce::write(has_checks, has_own_handler, &SETTINGS.policy));
}

/// Whether the run has a say in a site that was compiled with this semantic. UBSan's options and
/// suppressions apply to each check that can recover.
fn is_open(compiled: Semantic) -> bool {
    compiled == Semantic::Deferred || ubsan::IS_REPLACED && compiled == Semantic::Observe
}

/// `Suppression` in `c/internal.h`.
#[repr(u8)]
enum Suppression {
    None,
    OfPlace,
    OfObject,
    DependsOnCall,
}

#[unsafe(no_mangle)]
extern "C" fn __obcheck_suppression(raw: &RawViolation) -> Suppression {
    if !is_open(raw.site().shape.semantic) || !settings().suppressions.exist() {
        return Suppression::None;
    }
    if SETTINGS.suppressions.cover_dynamic_type(&raw.decode()) {
        return Suppression::OfObject;
    }
    match keeping_errno(|| SETTINGS.suppressions.cover_place(raw)) {
        Some(true) => Suppression::OfPlace,
        Some(false) => Suppression::None,
        None => Suppression::DependsOnCall,
    }
}

#[unsafe(no_mangle)]
extern "C" fn __obcheck_examine_call(raw: &RawViolation, return_address: usize) {
    keeping_errno(|| SETTINGS.suppressions.examine_call(raw, return_address));
}

#[unsafe(no_mangle)]
extern "C" fn __obcheck_semantic_at(raw: &RawViolation, is_suppressed: bool) -> Semantic {
    let shape = raw.site().shape;
    if is_suppressed {
        shape.fault.effective(Semantic::Ignore)
    } else if is_open(shape.semantic) {
        settings().policy.semantic(shape.fault).unwrap_or(Semantic::Enforce)
    } else {
        shape.semantic
    }
}

#[unsafe(no_mangle)]
extern "C" fn __obcheck_has_varying_fault(raw: &RawViolation) -> bool {
    raw.has_varying_fault()
}

#[unsafe(no_mangle)]
extern "C" fn __obcheck_is_in_system_header(raw: &RawViolation) -> bool {
    !raw.site().context.system_paths.string().is_empty()
}

/// `Frames` in `c/internal.h`.
#[repr(C)]
struct Frames {
    first: *const usize,
    count: usize,
}

impl Frames {
    fn get(&self) -> &[usize] {
        // SAFETY: `c/stack.c` passes part of an array that it has filled, or a count of 0.
        if self.count == 0 { &[] } else { unsafe { slice::from_raw_parts(self.first, self.count) } }
    }
}

/// Returns whether a suppression names the caller.
#[unsafe(no_mangle)]
extern "C" fn __obcheck_set_caller(raw: &mut RawViolation, frames: Frames) -> bool {
    keeping_errno(|| {
        if let Some(found) = caller::find(&raw.decode(), frames.get()) {
            raw.set_caller(found);
        }
        is_open(raw.site().shape.semantic) && SETTINGS.suppressions.cover_caller(raw)
    })
}

/// Returns the count of the place's violations, which now includes this one.
#[unsafe(no_mangle)]
extern "C" fn __obcheck_count_hit(raw: &mut RawViolation) -> Option<&'static AtomicU64> {
    let hits = keeping_errno(|| SEEN.entry(place::key(&raw.decode()))).map(|place| &place.hits);
    raw.hits = hits.map_or(0, |hits| hits.fetch_add(1, Relaxed)) + 1;
    hits
}

#[unsafe(no_mangle)]
extern "C" fn __obcheck_report(raw: &RawViolation, frames: Frames) {
    keeping_errno(|| report::once(raw, frames.get(), &SETTINGS));
}

#[unsafe(no_mangle)]
extern "C" fn __obcheck_log_hits() {
    if SETTINGS.log.exists() {
        OWN_QUIET.forget(0..usize::MAX);
        keeping_errno(|| SEEN.for_each(|place| SETTINGS.log.update(place)));
    }
}

/// A child answers for its own violations, even those that only repeat its parent's. Of the hits so
/// far it keeps the one that the parent's record stands for.
#[unsafe(no_mangle)]
extern "C" fn __obcheck_after_fork() {
    OWN_QUIET.forget(0..usize::MAX);
    SEEN.for_each(|place| {
        if place.hits.load(Relaxed) > 1 {
            place.hits.store(1, Relaxed);
        }
    });
}

#[unsafe(no_mangle)]
extern "C" fn __obcheck_has_memory() -> bool {
    os::has_kept_memory() || SETTINGS.log.tally.is_open()
}

#[unsafe(no_mangle)]
extern "C" fn __obcheck_release_memory() {
    // SAFETY: the last destructor calls this, and only when its library is being unloaded.
    unsafe {
        SETTINGS.log.tally.close();
        os::release_kept_memory();
    }
}

#[unsafe(export_name = "__obcheck_own_quiet")]
static OWN_QUIET: QuietSites = QuietSites::new();

#[unsafe(no_mangle)]
extern "C" fn __obcheck_quiet_count_repeat(quiet: &QuietSites, site: usize) -> bool {
    quiet.count_repeat(site, (&raw const site).addr())
}

#[unsafe(no_mangle)]
extern "C" fn __obcheck_quiet_insert(
    quiet: &QuietSites,
    site: usize,
    is_own: bool,
    hits: Option<&'static AtomicU64>,
) {
    if is_own || quiet.libraries.contains(site) {
        keeping_errno(|| quiet.insert(site, (&raw const site).addr(), hits));
    }
}

#[unsafe(no_mangle)]
extern "C" fn __obcheck_quiet_admit(quiet: &QuietSites, start: usize, end: usize) -> bool {
    keeping_errno(|| quiet.libraries.add(start..end))
}

#[unsafe(no_mangle)]
extern "C" fn __obcheck_quiet_dismiss(quiet: &QuietSites, start: usize, end: usize) {
    quiet.libraries.remove(start..end);
    quiet.forget(start..end);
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

#[unsafe(no_mangle)]
extern "C" fn obcheck_violation_hits(raw: &RawViolation) -> c_ulong {
    raw.hits as c_ulong
}
