//! What LLVM knows about the objects behind pointers.

use super::kinds::{CallRef, FunctionRef, GepRef, InvokeRef};
use super::{Block, Opcode, Unit, Value};

unsafe extern "C" {
    fn obcheck_object(pointer: Value) -> Value;
    fn obcheck_converted_pointer(integer: Value) -> Option<Value>;
    fn obcheck_is_whole_object(object: Value) -> bool;
    fn obcheck_extent(
        unit: Unit,
        pointer: Value,
        offset: &mut Option<Value>,
        room: &mut Option<Value>,
    ) -> bool;
    fn obcheck_are_apart(
        unit: Unit,
        first: Value,
        first_size: u64,
        second: Value,
        second_size: u64,
    ) -> bool;
    fn obcheck_is_library_function(unit: Unit, function: FunctionRef) -> bool;
    fn obcheck_trailing_zeros(value: Value) -> u32;
    fn obcheck_set_in_bounds(address: GepRef, holds: bool);
    fn obcheck_to_call(invoke: InvokeRef) -> Value;
    fn obcheck_to_invoke(call: CallRef, unwind: Block) -> Block;
    fn obcheck_replace_in_initialiser(variable: Value, old: Value, new: Value) -> bool;
}

impl Unit {
    /// The offset of a pointer in its object, and that object's size, computed where the pointer is.
    pub fn extent_of(self, pointer: Value) -> Option<(Value, Value)> {
        let (mut offset, mut room) = (None, None);
        llvm!(obcheck_extent(self, pointer.plain_pointer(), &mut offset, &mut room))
            .then(|| offset.zip(room))
            .flatten()
    }

    /// Whether LLVM knows what this function does from its name.
    pub fn is_library_function(self, function: Value) -> bool {
        assert!(function.is_function());
        llvm!(obcheck_is_library_function(self, function))
    }

    /// Whether the two cannot overlap, whatever their types. A huge size stands for any.
    pub fn are_apart(self, pointers: [Value; 2], sizes: [u64; 2]) -> bool {
        llvm!(obcheck_are_apart(
            self,
            pointers[0].plain_pointer(),
            sizes[0],
            pointers[1].plain_pointer(),
            sizes[1]
        ))
    }
}

impl Value {
    fn plain_pointer(self) -> Self {
        assert!(self.ty().is_plain_pointer());
        self
    }

    /// The pointer from which this one is derived, as far as can be seen.
    pub fn object(self) -> Value {
        llvm!(obcheck_object(self.plain_pointer()))
    }

    /// The pointer whose address this integer is, as an instruction or as a constant.
    pub fn converted_pointer(self) -> Option<Value> {
        llvm!(obcheck_converted_pointer(self)).filter(|pointer| pointer.ty().is_plain_pointer())
    }

    /// Whether this is a variable that is defined here, or a fresh allocation.
    pub fn is_whole_object(self) -> bool {
        llvm!(obcheck_is_whole_object(self))
    }

    /// How many low bits of an integer or pointer are known to be zero.
    pub fn trailing_zeros(self) -> u32 {
        assert!(self.ty().is_integer() || self.ty().is_plain_pointer());
        llvm!(obcheck_trailing_zeros(self))
    }

    /// Says that a GEP stays within its object, or that it may even wrap.
    pub fn set_in_bounds(self, holds: bool) {
        llvm!(obcheck_set_in_bounds(self.expect(&[Opcode::GetElementPtr]), holds));
    }

    pub fn landing_pad(self) -> Block {
        self.expect(&[Opcode::Invoke]).block().successors().nth(1).expect("an invoke has two")
    }

    /// Replaces an invoke by a call and a branch. Returns the call and the former landing pad.
    ///
    /// # Invalidates
    /// Handles to the invoke dangle afterwards, and so may those to the phis of the landing pad.
    pub fn into_call(self) -> (Value, Block) {
        let unwind = self.landing_pad();
        (llvm!(obcheck_to_call(self)), unwind)
    }

    /// Replaces a call by an invoke that unwinds to a landing pad without phis. Returns the block
    /// that holds the instructions which followed the call.
    ///
    /// # Invalidates
    /// Every handle to this instruction dangles afterwards.
    pub fn into_invoke(self, unwind: Block) -> Block {
        assert!(unwind.phis().next().is_none());
        llvm!(obcheck_to_invoke(self.expect(&[Opcode::Call]), unwind))
    }

    /// Returns whether this is a variable whose initialiser had `old` in it.
    pub fn replace_in_initialiser(self, old: Value, new: Value) -> bool {
        llvm!(obcheck_replace_in_initialiser(self, old, new))
    }
}
