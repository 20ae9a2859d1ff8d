//! What a profile says about a module.

use std::ffi::c_void;

use inkwell::llvm_sys::prelude::LLVMModuleRef;
use obcheck_logic::hotness::Cutoff;

use super::{Block, Module, Unit};

unsafe extern "C" {
    fn obcheck_profile_summary(
        module: LLVMModuleRef,
        rows: *mut c_void,
        add: extern "C" fn(rows: *mut c_void, millionths: u32, least_count: u64),
    );
    fn obcheck_gathers_profile(module: LLVMModuleRef) -> bool;
    fn obcheck_profile_count(unit: Unit, block: Block, count: &mut u64) -> bool;
}

impl Module {
    /// The summary is of the whole program. It is empty if there is no profile.
    pub fn profile_summary(&self) -> Vec<Cutoff> {
        extern "C" fn add(rows: *mut c_void, millionths: u32, least_count: u64) {
            // SAFETY: the shim passes back the address of the vector below, during the call.
            unsafe { &mut *rows.cast::<Vec<Cutoff>>() }.push(Cutoff { millionths, least_count });
        }
        let mut rows: Vec<Cutoff> = Vec::new();
        llvm!(obcheck_profile_summary(self.raw(), (&raw mut rows).cast(), add));
        rows
    }

    /// Whether the module has been given the counters that write a profile.
    pub fn gathers_profile(&self) -> bool {
        llvm!(obcheck_gathers_profile(self.raw()))
    }
}

impl Unit {
    /// How often the block ran, or None if the profile does not cover the function.
    pub fn profile_count(self, block: Block) -> Option<u64> {
        let mut count = 0;
        llvm!(obcheck_profile_count(self, block, &mut count)).then_some(count)
    }
}
