//! Makes a program ask the linker for the heap watcher, and show it the blocks that are freed.

use obcheck_abi::heap::WATCHER;

use super::bridge::{is_of_a_program, is_sanitized};
use crate::llvm::{Module, Value};

/// Returns whether the module needs support/Allocator.cpp. A library must not have it: where its
/// names are local, its `free` would pass over the allocator of the program.
pub fn request(module: &Module) -> bool {
    if !is_of_a_program(module) || is_sanitized(module) {
        return false;
    }
    module.request_member(WATCHER);
    let is_own = |name: &&str| module.function(name).is_some_and(Value::has_body);
    let is_taken = |name: &&str| module.variable(name).is_some() || module.has_alias(name);
    let names = ["malloc", "free", "realloc", "dlsym"];
    if !module.target().is_gnu() || names.iter().any(|name| is_own(name) || is_taken(name)) {
        return false;
    }
    for name in ["free", "realloc"] {
        let Some(function) = module.function(name) else { continue };
        let stand_in = module.procedure(&format!("__obcheck_v1_call_{name}"), &[], &["nounwind"]);
        for call in Vec::from_iter(function.users().filter(|it| it.callee() == Some(function))) {
            call.set_operand(call.operand_count() - 1, stand_in);
        }
    }
    true
}
