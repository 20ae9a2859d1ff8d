//! Makes the vector form of scalar code.

use inkwell::llvm_sys::core::*;
use inkwell::llvm_sys::prelude::LLVMBuilderRef;

use super::{Builder, UNNAMED};
use crate::llvm::kinds::InstructionRef;
use crate::llvm::{IntPredicate, Opcode, Type, Value};

unsafe extern "C" {
    fn obcheck_can_widen(instruction: InstructionRef) -> bool;
    fn obcheck_widen(
        builder: LLVMBuilderRef,
        instruction: InstructionRef,
        vectors: *const Value,
        count: usize,
    ) -> Value;
}

impl Type {
    pub fn vector(self, lanes: u32) -> Self {
        assert!(lanes > 0 && (self.is_integer() || self.is_floating()));
        Self::new(llvm!(LLVMVectorType(self.raw(), lanes)))
    }

    /// A constant vector of this integer type.
    pub fn constants(self, numbers: impl Iterator<Item = i128>) -> Value {
        let mut lanes: Vec<_> = numbers.map(|number| self.constant(number).raw()).collect();
        assert!(!lanes.is_empty());
        Value::new(llvm!(LLVMConstVector(lanes.as_mut_ptr(), lanes.len() as u32)))
    }

    /// The 32-bit floating type, in this type's context.
    pub fn float(self) -> Self {
        Self::of(self.context().f32_type())
    }
}

impl Value {
    /// Whether this instruction has a form that works on each lane of vectors.
    pub fn can_widen(self) -> bool {
        self.is_instruction() && llvm!(obcheck_can_widen(self))
    }

    /// The operands of an instruction, without the callee of a call.
    pub fn inputs(self) -> impl Iterator<Item = Value> {
        self.operands().take((self.operand_count() - u32::from(self.is(Opcode::Call))) as usize)
    }
}

impl Builder {
    /// Builds the instruction on vectors, of which it takes one for each of its inputs.
    pub fn widen(&self, instruction: Value, vectors: &[Value]) -> Value {
        let (lanes, _) = vectors[0].ty().lanes().expect("the inputs are vectors");
        let types = instruction.inputs().map(|input| input.ty().vector(lanes));
        assert!(instruction.can_widen() && types.eq(vectors.iter().map(|vector| vector.ty())));
        llvm!(obcheck_widen(self.raw(), instruction, vectors.as_ptr(), vectors.len()))
    }

    pub fn broadcast(&self, scalar: Value, lanes: u32) -> Value {
        self.splat(scalar, scalar.ty().vector(lanes))
    }

    /// Picks lanes by their indices, which run through `first` and then through `second`.
    pub fn shuffle(&self, first: Value, second: Value, picks: impl Iterator<Item = u32>) -> Value {
        assert!(first.ty() == second.ty() && first.ty().lanes().is_some());
        let mask = self.integer_type(32).constants(picks.map(i128::from)).raw();
        let (first, second) = (first.raw(), second.raw());
        Value::new(llvm!(LLVMBuildShuffleVector(self.raw(), first, second, mask, UNNAMED)))
    }

    pub fn any_lane_is_negative(&self, vector: Value) -> Value {
        let signs = self.compare_lanes(IntPredicate::SLT, vector, vector.ty().zero());
        self.intrinsic("llvm.vector.reduce.or", &[signs.ty()], &[signs])
    }
}

impl Value {
    /// Gives a vector load or store the alignment of its elements, if their own access claims that.
    pub fn align_like(self, element: Value) {
        assert!(self.is_simple_access() && element.is_simple_access());
        let natural = 1 << element.access_size().trailing_zeros();
        llvm!(LLVMSetAlignment(self.raw(), LLVMGetAlignment(element.raw()).min(natural)));
    }
}
