//! A function, with LLVM's analyses of it.

use std::ffi::c_void;
use std::iter::successors;

use inkwell::attributes::{Attribute, AttributeLoc};
use inkwell::llvm_sys::core::*;
use inkwell::values::FunctionValue;

use super::kinds::{FunctionRef, InstructionRef};
use super::{Block, Module, Value};

/// What a range is worked out from. Each level adds to the one before, and costs more.
#[repr(u8)]
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Effort {
    Operands,
    Branches,
    Loops,
}

/// The address of LLVM's `FunctionAnalysisManager`.
type AnalysesRef = *mut c_void;

/// A function with a body, and the pass manager's analyses of it. Only the shim makes one, and it
/// is valid for one run of a pass.
#[repr(C)]
#[derive(Clone, Copy)]
pub struct Unit {
    pub(super) function: FunctionRef,
    analyses: AnalysesRef,
}

unsafe extern "C" {
    fn obcheck_forget_analyses(unit: Unit, keep_control_flow: bool);
    fn obcheck_dominates(unit: Unit, definition: Value, user: InstructionRef) -> bool;
    fn obcheck_immediate_dominator(unit: Unit, block: Block) -> Option<Block>;
    fn obcheck_preheader(unit: Unit, header: Block) -> Option<Block>;
    fn obcheck_is_never_null(unit: Unit, pointer: Value) -> bool;
    fn obcheck_is_below(
        unit: Unit,
        left: Value,
        right: Value,
        may_equal: bool,
        at: InstructionRef,
        effort: Effort,
    ) -> bool;
    fn obcheck_range(
        unit: Unit,
        value: Value,
        at: InstructionRef,
        is_signed: bool,
        effort: Effort,
        words: &mut [u64; 4],
    ) -> bool;
    fn obcheck_delete_body(function: FunctionRef);
}

impl Unit {
    pub fn name(&self) -> &[u8] {
        self.function.name()
    }

    pub fn address(self) -> Value {
        self.function
    }

    pub fn parameter(self, index: u32) -> Option<Value> {
        self.inkwell().get_nth_param(index).map(Value::of)
    }

    pub fn module(self) -> Module {
        llvm!(Module::borrow(LLVMGetGlobalParent(self.function.raw())))
    }

    pub(super) fn inkwell(self) -> FunctionValue<'static> {
        self.function.as_function()
    }

    pub fn has_attribute(self, name: &str) -> bool {
        let kind = Attribute::get_named_enum_kind_id(name);
        self.inkwell().get_enum_attribute(AttributeLoc::Function, kind).is_some()
    }

    pub fn add_attribute(self, name: &str) {
        let context = self.inkwell().get_type().get_context();
        let attribute = context.create_enum_attribute(Attribute::get_named_enum_kind_id(name), 0);
        self.inkwell().add_attribute(AttributeLoc::Function, attribute);
    }

    /// Returns the value of one of the function's string attributes, which are called tags here.
    pub fn tag(self, tag: &str) -> Option<String> {
        self.function.tag(tag)
    }

    /// Whether it runs in a Linux process. In a kernel or on bare metal, address zero may be mapped.
    pub fn is_hosted(self) -> bool {
        self.module().target().is_linux() && self.tag("no-builtins").is_none()
    }

    /// Whether the function may use an extension of the instruction set.
    pub fn has_feature(self, name: &str) -> bool {
        let features = self.tag("target-features").unwrap_or_default();
        features.split(',').any(|feature| feature.strip_prefix('+') == Some(name))
    }

    pub fn add_tag(self, tag: &str, value: &str) {
        let tag = self.inkwell().get_type().get_context().create_string_attribute(tag, value);
        self.inkwell().add_attribute(AttributeLoc::Function, tag);
    }

    /// Keeps the function within its module, and returns its address.
    pub fn make_private(self) -> Value {
        self.inkwell().set_linkage(inkwell::module::Linkage::Private);
        self.inkwell().as_global_value().set_visibility(inkwell::GlobalVisibility::Default);
        self.function
    }

    pub fn entry(self) -> Block {
        Block::of(self.inkwell().get_first_basic_block().expect("the function has a body"))
    }

    pub fn blocks(self) -> impl Iterator<Item = Block> {
        successors(Some(self.entry()), |block| {
            block.inkwell().get_next_basic_block().map(Block::of)
        })
    }

    pub fn instructions(self) -> impl Iterator<Item = Value> {
        self.blocks().flat_map(Block::instructions)
    }

    /// Turns the function into a declaration, for when its body can no longer be trusted.
    ///
    /// # Invalidates
    /// Every handle to a block or an instruction of the function dangles afterwards.
    pub fn delete_body(self) {
        self.forget_analyses();
        llvm!(obcheck_delete_body(self.function));
    }

    /// Drops LLVM's cached analyses. Call this after blocks or edges have changed.
    pub fn forget_analyses(self) {
        llvm!(obcheck_forget_analyses(self, false));
    }

    pub fn dominates(self, definition: Value, user: Value) -> bool {
        llvm!(obcheck_dominates(self, definition, user.instruction()))
    }

    /// Returns None for the entry block, and for a block that cannot be reached.
    pub fn immediate_dominator(self, block: Block) -> Option<Block> {
        llvm!(obcheck_immediate_dominator(self, block))
    }

    /// Returns the only block that leads into the loop with this header, if there is one.
    pub fn preheader(self, header: Block) -> Option<Block> {
        llvm!(obcheck_preheader(self, header))
    }

    /// Whether the pointer's definition alone shows that it is not null.
    pub fn is_never_null(self, pointer: Value) -> bool {
        llvm!(obcheck_is_never_null(self, pointer))
    }

    /// Whether the branches that lead to an instruction show that the first of two unsigned numbers is
    /// less than the second, or at most equal to it.
    pub fn is_below(
        self,
        [left, right]: [Value; 2],
        may_equal: bool,
        at: Value,
        effort: Effort,
    ) -> bool {
        assert!(left.ty().is_integer() && left.ty() == right.ty());
        llvm!(obcheck_is_below(self, left, right, may_equal, at.instruction(), effort))
    }

    /// The least and the greatest value of an integer at an instruction, if they fit an `i128`.
    pub fn range(
        self,
        value: Value,
        at: Value,
        is_signed: bool,
        effort: Effort,
    ) -> Option<(i128, i128)> {
        assert!(value.ty().is_integer());
        let mut words = [0; 4];
        let join = |low: u64, high: u64| i128::from(high as i64) << 64 | i128::from(low);
        llvm!(obcheck_range(self, value, at.instruction(), is_signed, effort, &mut words))
            .then(|| (join(words[0], words[1]), join(words[2], words[3])))
    }
}
