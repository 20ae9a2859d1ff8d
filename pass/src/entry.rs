//! The functions through which LLVM and the shim call the pass. No panic gets past them.

// `no_mangle` is sound here because each name is ours, or the one that LLVM asks for.
#![allow(unsafe_code)]

use std::ffi::{c_char, c_void};
use std::panic::{self, AssertUnwindSafe};
use std::sync::Once;

use llvm_sys::prelude::LLVMModuleRef;

use crate::llvm::{Bytes, Module, Unit};
use crate::lower::Position;
use crate::pipeline::{Session, Stage};

/// The address of LLVM's `PassBuilder`.
type PassBuilderRef = *mut c_void;

pub const PLUGIN_API_VERSION: u32 = 2;

/// LLVM's `PassPluginLibraryInfo`. shim/Pipeline.cpp checks that the two agree.
#[repr(C)]
pub struct PluginInfo {
    api_version: u32,
    name: *const c_char,
    version: *const c_char,
    register_passes: unsafe extern "C" fn(builder: PassBuilderRef),
    before_code_generation: extern "C" fn(LLVMModuleRef, *mut c_void, i32, *mut c_void) -> bool,
}

unsafe extern "C" {
    fn obcheck_register_passes(builder: PassBuilderRef);
}

#[unsafe(no_mangle)]
extern "C" fn llvmGetPassPluginInfo() -> PluginInfo {
    PluginInfo {
        api_version: PLUGIN_API_VERSION,
        name: c"obcheck".as_ptr(),
        version: concat!(env!("CARGO_PKG_VERSION"), "\0").as_ptr().cast(),
        register_passes: obcheck_register_passes,
        before_code_generation,
    }
}

/// Runs just before the back end. It returns false to say that LLVM must still generate the code.
extern "C" fn before_code_generation(
    module: LLVMModuleRef,
    _: *mut c_void,
    _: i32,
    _: *mut c_void,
) -> bool {
    // SAFETY: LLVM passes the module that it is about to compile.
    let module = unsafe { Module::borrow(module) };
    contain(&module, || "the module".into(), || crate::link::bridge::request_recovery(&module));
    false
}

#[unsafe(no_mangle)]
extern "C" fn obcheck_session_new() -> Box<Session> {
    Box::default()
}

#[unsafe(no_mangle)]
extern "C" fn obcheck_session_free(_: Box<Session>) {}

#[unsafe(no_mangle)]
extern "C" fn obcheck_session_begin(
    session: &mut Session,
    module: LLVMModuleRef,
    parameter: Bytes,
) {
    // SAFETY: the shim passes the module that its pass is running on.
    let module = unsafe { Module::borrow(module) };
    contain(&module, || "the module".into(), || session.begin(&module, parameter.get()));
}

#[unsafe(no_mangle)]
extern "C" fn obcheck_session_resume(session: &mut Session, module: LLVMModuleRef) {
    // SAFETY: the shim passes the module that its pass is running on.
    let module = unsafe { Module::borrow(module) };
    contain(&module, || "the module".into(), || session.resume(&module));
}

#[unsafe(no_mangle)]
extern "C" fn obcheck_session_suspend(session: &mut Session, module: LLVMModuleRef) {
    // SAFETY: the shim passes the module that its pass is running on.
    let module = unsafe { Module::borrow(module) };
    contain(&module, || "the module".into(), || session.suspend(&module));
}

#[unsafe(no_mangle)]
extern "C" fn obcheck_session_end(session: &mut Session, module: LLVMModuleRef) {
    // SAFETY: the shim passes the module that its pass is running on.
    let module = unsafe { Module::borrow(module) };
    contain(&module, || "the module".into(), || session.end(&module));
}

/// Returns whether the function changed. Any analysis that became stale has been dropped.
#[unsafe(no_mangle)]
extern "C" fn obcheck_session_run(
    session: &mut Session,
    stage: Stage,
    position: Position,
    unit: Unit,
) -> bool {
    let subject = || format!("function '{}'", String::from_utf8_lossy(unit.name()));
    contain(&unit.module(), subject, || session.run(stage, position, unit)).unwrap_or_else(|| {
        // The pipeline goes on after an error, and must not meet a half-rewritten body.
        unit.delete_body();
        true
    })
}

/// Runs `work`, and turns a panic into a compiler error.
fn contain<T>(
    module: &Module,
    subject: impl Fn() -> String,
    work: impl FnOnce() -> T,
) -> Option<T> {
    thread_local!(static PANIC: std::cell::Cell<String> = const { std::cell::Cell::new(String::new()) });
    // The hook belongs to this library's own copy of std, so no other Rust code is affected.
    static HOOK: Once = Once::new();
    HOOK.call_once(|| {
        panic::set_hook(Box::new(|info| PANIC.set(info.to_string().replace('\n', " "))))
    });

    let outcome = panic::catch_unwind(AssertUnwindSafe(work)).ok();
    if outcome.is_none() {
        module.error(&format!("internal error in {}: {}", subject(), PANIC.take()));
    }
    outcome
}
