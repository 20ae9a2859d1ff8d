//! Joins a loop with a copy that may leave for it at any point.

use inkwell::llvm_sys::core::LLVMIsAInlineAsm;

use super::bytes::Bytes;
use super::kinds::InstructionRef;
use super::{Unit, Value};

unsafe extern "C" {
    fn obcheck_join_with_copy(original: InstructionRef, copy: InstructionRef);
    fn obcheck_clobbers_memory(assembly: InstructionRef) -> bool;
    fn obcheck_are_independent(unit: Unit, first: InstructionRef, second: InstructionRef) -> bool;
    fn obcheck_has_hint(latch: InstructionRef, name: Bytes) -> bool;
}

/// A loop that runs only when its copy cannot is not worth unrolling.
const FALLBACK: &str = "llvm.loop.unroll.disable";

impl Unit {
    /// Whether two loads or stores of one run through a block touch different memory.
    pub fn are_independent(self, first: Value, second: Value) -> bool {
        assert!(first.accessed_address().is_some() && second.accessed_address().is_some());
        llvm!(obcheck_are_independent(self, first, second))
    }
}

impl Value {
    /// False only for a call of inline assembly that does not write to memory.
    pub fn clobbers_memory(self) -> bool {
        let callee = self.callee().expect("this is a call");
        llvm!(LLVMIsAInlineAsm(callee.raw())).is_null() || llvm!(obcheck_clobbers_memory(self))
    }

    /// Gives each use of this instruction whichever of it and its copy has run last.
    pub fn join_with_copy(self, copy: Value) {
        assert_eq!(self.ty(), copy.ty());
        llvm!(obcheck_join_with_copy(self.instruction(), copy.instruction()));
    }

    /// Says of a latch's branch that its loop runs only when a copy cannot.
    pub fn make_fallback_latch(self) {
        self.hint(FALLBACK);
    }

    pub fn is_fallback_latch(self) -> bool {
        self.next().is_none()
            && llvm!(obcheck_has_hint(self.instruction(), Bytes::new(FALLBACK.as_bytes())))
    }
}
