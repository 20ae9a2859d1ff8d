//! What instructions do to memory.

use inkwell::llvm_sys::core::{LLVMGetAllocatedType, LLVMSetAlignment};

use super::kinds::{AllocaRef, InstructionRef};
use super::{Opcode, Type, Value};

unsafe extern "C" {
    fn obcheck_may_write(instruction: InstructionRef) -> bool;
    fn obcheck_may_throw(instruction: InstructionRef) -> bool;
    fn obcheck_may_be_kept(pointer: Value) -> bool;
    fn obcheck_allocated_size(variable: AllocaRef) -> u64;
    fn obcheck_element_size(variable: AllocaRef) -> u64;
    fn obcheck_may_hold_words(variable: AllocaRef) -> bool;
    fn obcheck_objects(pointer: Value, objects: *mut Value, room: usize) -> usize;
    fn obcheck_promote(variable: AllocaRef);
}

impl Value {
    pub fn may_write(self) -> bool {
        llvm!(obcheck_may_write(self.instruction()))
    }

    /// Whether `later` follows soon, with nothing between that can trap or that touches memory.
    pub fn is_straight_before(self, later: Value) -> bool {
        const FARTHEST: usize = 16;
        let is_idle = |it: &Value| !it.is(Opcode::Load) && it.can_speculate();
        self.following().take(FARTHEST).find(|it| !is_idle(it)) == Some(later)
    }

    pub fn may_throw(self) -> bool {
        llvm!(obcheck_may_throw(self.instruction()))
    }

    pub fn set_unaligned(self) {
        assert!(self.accessed_address().is_some());
        llvm!(LLVMSetAlignment(self.raw(), 1));
    }

    /// Returns the type of the value that an alloca holds.
    pub fn allocated_type(self) -> Type {
        Type::new(llvm!(LLVMGetAllocatedType(self.expect(&[Opcode::Alloca]).raw())))
    }

    /// The bytes of an alloca, or zero if they are not a constant.
    pub fn allocated_size(self) -> u64 {
        llvm!(obcheck_allocated_size(self.expect(&[Opcode::Alloca])))
    }

    /// The size of an alloca's type. Its operand says how many of those it holds.
    pub fn element_size(self) -> u64 {
        llvm!(obcheck_element_size(self.expect(&[Opcode::Alloca])))
    }

    /// Whether an alloca's type is aligned for a scalar of four bytes or more.
    pub fn may_hold_words(self) -> bool {
        llvm!(obcheck_may_hold_words(self.expect(&[Opcode::Alloca])))
    }

    /// Whether the pointer may be stored, returned or given to a function that keeps it.
    pub fn may_be_kept(self) -> bool {
        assert!(self.ty().is_plain_pointer());
        llvm!(obcheck_may_be_kept(self))
    }

    pub fn is_lifetime_marker(self) -> bool {
        self.calls_intrinsic("lifetime")
    }

    /// The variable of a lifetime marker. Older versions of LLVM put its size before it.
    pub fn marked_variable(self) -> Value {
        self.operand(self.operand_count() - 2)
    }

    /// Whether this stores to `address`, and not the address itself.
    pub fn stores_to(self, address: Value) -> bool {
        self.is(Opcode::Store) && self.operand(1) == address && self.operand(0) != address
    }

    /// Returns the objects that this pointer may be derived from, through offsets, selects and
    /// phis. Returns None if there are too many.
    pub fn objects(self) -> Option<Vec<Value>> {
        const ROOM: usize = 4;
        assert!(self.ty().is_plain_pointer());
        let mut objects = [self; ROOM];
        let count = llvm!(obcheck_objects(self, objects.as_mut_ptr(), ROOM));
        objects.get(..count).map(<[Value]>::to_vec)
    }

    /// Turns a local variable into SSA values. It must only be loaded, and be set to constants.
    ///
    /// # Invalidates
    /// Handles to the variable, and to its loads and stores, dangle afterwards.
    pub fn promote(self) {
        let is_plain = |user: Value| {
            user.is(Opcode::Load) || (user.stores_to(self) && user.operand(0).is_constant())
        };
        assert!(self.is_static_alloca() && self.users().all(is_plain));
        llvm!(obcheck_promote(self));
    }
}
