//! The functions through which LLVM and the shim call the pass. No panic gets past them.

// `no_mangle` is sound here because each name is ours, or the one that LLVM asks for.
#![allow(unsafe_code)]

use std::ffi::{c_char, c_void};
use std::panic::{self, AssertUnwindSafe};
use std::sync::Once;

use inkwell::llvm_sys::prelude::LLVMModuleRef;

use crate::llvm::{Bytes, Module, Unit};
use crate::lower::Position;
use crate::pipeline::{Session, Stage};

/// The address of LLVM's `PassBuilder`.
type PassBuilderRef = *mut c_void;

unsafe extern "C" {
    #[expect(dead_code, reason = "the Clang plugin and the shim call it")]
    fn obcheck_register_passes(builder: PassBuilderRef);
}

/// Only what Rust defines is exported from the library, so this jumps to shim/Loading.cpp.
// SAFETY: a jump leaves the arguments and the result to a function of the C convention.
#[unsafe(naked)]
#[unsafe(no_mangle)]
extern "C" fn llvmGetPassPluginInfo() {
    std::arch::naked_asm!(
        #[cfg(target_arch = "x86_64")]
        "jmp obcheck_describe_plugin",
        #[cfg(not(target_arch = "x86_64"))]
        "b obcheck_describe_plugin",
    )
}

#[unsafe(no_mangle)]
extern "C" fn obcheck_release() -> *const c_char {
    concat!(env!("CARGO_PKG_VERSION"), "\0").as_ptr().cast()
}

/// Runs after the sanitizers' passes.
#[unsafe(no_mangle)]
extern "C" fn obcheck_request_recovery(module: LLVMModuleRef) {
    // SAFETY: the shim passes the module that its pass is running on.
    let module = unsafe { Module::borrow(module) };
    contain(&module, || "the module".into(), || crate::link::bridge::request_recovery(&module));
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
