//! What a value can do if it is an instruction.

use inkwell::llvm_sys::core::*;
use inkwell::llvm_sys::target::{LLVMGetModuleDataLayout, LLVMPointerSize};
use inkwell::values::InstructionValue;

use super::kinds::{AllocaRef, CallRef, GepRef, InstructionRef};
use super::{Block, Bytes, IntPredicate, Module, Opcode, Value};

/// The memory that a call may touch.
#[repr(u8)]
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Effects {
    /// The call touches only memory that the program cannot see.
    Own,
    OwnAndReadsAll,
    /// The call also touches what its arguments point to.
    OwnAndArguments,
    /// The call only reads.
    Reads,
    All,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Remark {
    /// `-Rpass` shows this kind.
    Done,
    /// `-Rpass-missed` shows this kind.
    Missed,
}

/// A place in the source, or none. It lives as long as the module.
#[repr(transparent)]
#[derive(Clone, Copy)]
pub struct DebugLocation(*const std::ffi::c_void);

unsafe extern "C" {
    fn obcheck_set_effects(call: CallRef, effects: Effects);
    fn obcheck_set_only_tested(call: CallRef, argument: u32);
    fn obcheck_set_not_kept(call: CallRef, argument: u32);
    fn obcheck_has_side_effects(instruction: InstructionRef) -> bool;
    fn obcheck_is_static_alloca(alloca: AllocaRef) -> bool;
    fn obcheck_constant_offset(address: GepRef, offset: &mut i64) -> bool;
    fn obcheck_merge_position(instruction: InstructionRef, other: InstructionRef);
    fn obcheck_move_before(instruction: InstructionRef, place: InstructionRef);
    fn obcheck_split_before(instruction: InstructionRef) -> Block;
    fn obcheck_erase_if_dead(value: Value);
    fn obcheck_wants_remarks(instruction: InstructionRef) -> bool;
    fn obcheck_remark_on_source(
        instruction: InstructionRef,
        file: Bytes,
        line: u32,
        column: u32,
        message: Bytes,
    );
    fn obcheck_remark(
        instruction: InstructionRef,
        position: DebugLocation,
        is_missed: bool,
        message: Bytes,
    );
}

impl Value {
    pub fn opcode(self) -> Option<Opcode> {
        self.is_instruction().then(|| llvm!(InstructionValue::new(self.raw())).get_opcode())
    }

    pub fn is(self, opcode: Opcode) -> bool {
        self.opcode() == Some(opcode)
    }

    pub fn is_instruction(self) -> bool {
        !llvm!(LLVMIsAInstruction(self.raw())).is_null()
    }

    /// Returns this value, and panics unless it is an instruction.
    pub(super) fn instruction(self) -> Self {
        assert!(self.is_instruction());
        self
    }

    /// Returns inkwell's view of this value, which must be an instruction.
    pub(super) fn as_instruction(self) -> InstructionValue<'static> {
        llvm!(InstructionValue::new(self.instruction().raw()))
    }

    pub(super) fn expect(self, opcodes: &[Opcode]) -> Self {
        assert!(self.opcode().is_some_and(|opcode| opcodes.contains(&opcode)), "not {opcodes:?}");
        self
    }

    pub fn block(self) -> Block {
        Block::of(self.as_instruction().get_parent().expect("the instruction is in a block"))
    }

    fn raw_module(self) -> inkwell::llvm_sys::prelude::LLVMModuleRef {
        llvm!(LLVMGetGlobalParent(LLVMGetBasicBlockParent(self.block().raw())))
    }

    pub fn module(self) -> Module {
        llvm!(Module::borrow(self.raw_module()))
    }

    /// The width of a pointer on this instruction's target.
    pub fn address_bits(self) -> u32 {
        8 * llvm!(LLVMPointerSize(LLVMGetModuleDataLayout(self.raw_module())))
    }

    pub fn next(self) -> Option<Value> {
        self.as_instruction().get_next_instruction().map(Value::of)
    }

    /// The first instruction that runs only once this call has returned, if code may be put there.
    pub fn after_return(self) -> Option<Value> {
        let in_next_block = || {
            let block = self.block().successors().next()?;
            block.only_predecessor()?;
            block.instructions().find(|it| !it.is(Opcode::Phi))
        };
        self.next().or_else(in_next_block).filter(|_| !self.is_musttail_call())
    }

    /// The instructions after this one in its block.
    pub fn following(self) -> impl Iterator<Item = Value> {
        std::iter::successors(self.next(), |instruction| instruction.next())
    }

    /// The instructions before this one in its block, the nearest first.
    pub fn preceding(self) -> impl Iterator<Item = Value> {
        let previous = |it: &Value| it.as_instruction().get_previous_instruction().map(Value::of);
        std::iter::successors(previous(&self), previous)
    }

    pub fn operand_count(self) -> u32 {
        self.as_instruction().get_num_operands()
    }

    pub fn operand(self, index: u32) -> Value {
        assert!(index < self.operand_count());
        Value::new(llvm!(LLVMGetOperand(self.raw(), index)))
    }

    pub fn operands(self) -> impl Iterator<Item = Value> {
        (0..self.operand_count()).map(move |index| self.operand(index))
    }

    pub fn set_operand(self, index: u32, value: Value) {
        assert_eq!(self.operand(index).ty(), value.ty());
        llvm!(LLVMSetOperand(self.raw(), index, value.raw()));
    }

    pub fn callee(self) -> Option<Value> {
        matches!(self.opcode(), Some(Opcode::Call | Opcode::Invoke))
            .then(|| Value::new(llvm!(LLVMGetCalledValue(self.raw()))))
    }

    /// The pointer through which this calls, unless it names a function or is inline assembly.
    pub fn indirect_callee(self) -> Option<Value> {
        self.callee().filter(|callee| {
            llvm!(
                LLVMIsAGlobalValue(callee.raw()).is_null()
                    && LLVMIsAInlineAsm(callee.raw()).is_null()
            )
        })
    }

    /// Whether this calls the intrinsic `llvm.NAME`, for any types.
    pub fn calls_intrinsic(self, name: &str) -> bool {
        self.callee().is_some_and(|callee| {
            let rest = callee.name().strip_prefix(b"llvm.");
            let rest = rest.and_then(|rest| rest.strip_prefix(name.as_bytes()));
            rest.is_some_and(|rest| matches!(rest.first(), None | Some(b'.')))
        })
    }

    pub fn calls_any_intrinsic(self) -> bool {
        !llvm!(LLVMIsAIntrinsicInst(self.raw())).is_null()
    }

    pub fn has_side_effects(self) -> bool {
        llvm!(obcheck_has_side_effects(self.instruction()))
    }

    pub fn is_static_alloca(self) -> bool {
        self.is(Opcode::Alloca) && llvm!(obcheck_is_static_alloca(self))
    }

    /// The address that a load, store or atomic operation touches.
    pub fn accessed_address(self) -> Option<Value> {
        match self.opcode()? {
            Opcode::Load | Opcode::AtomicRMW | Opcode::AtomicCmpXchg => Some(self.operand(0)),
            Opcode::Store => Some(self.operand(1)),
            _ => None,
        }
    }

    pub fn set_volatile(self) {
        self.as_instruction().set_volatile(true).expect("it accesses memory");
    }

    /// The pointer from which this one was reached by offsets within one object.
    pub fn without_offsets(self) -> Value {
        // In a block that cannot be reached, an offset may be its own base.
        const LONGEST_CHAIN: usize = 32;
        let base = |address: &Value| address.is_offset_in_bounds().then(|| address.operand(0));
        std::iter::successors(Some(self), base).take(LONGEST_CHAIN).last().unwrap_or(self)
    }

    fn is_offset_in_bounds(self) -> bool {
        self.is(Opcode::GetElementPtr) && self.as_instruction().get_in_bounds_flag() == Ok(true)
    }

    pub fn constant_offset(self) -> Option<i64> {
        let mut offset = 0;
        llvm!(obcheck_constant_offset(self.expect(&[Opcode::GetElementPtr]), &mut offset))
            .then_some(offset)
    }

    pub fn predicate(self) -> Option<IntPredicate> {
        self.is(Opcode::ICmp).then(|| self.as_instruction().get_icmp_predicate())?
    }

    pub fn has_no_signed_wrap(self) -> bool {
        self.as_instruction().get_no_signed_wrap_flag().expect("it is arithmetic")
    }

    pub fn set_no_signed_wrap(self) {
        self.as_instruction().set_no_signed_wrap_flag(true).expect("it is arithmetic");
    }

    /// Yields each incoming value of a phi, with the block that it comes from.
    pub fn incoming(self) -> impl Iterator<Item = (Value, Block)> {
        let phi = self.expect(&[Opcode::Phi]);
        (0..phi.operand_count()).map(move |index| {
            (phi.operand(index), Block::new(llvm!(LLVMGetIncomingBlock(phi.raw(), index))))
        })
    }

    pub fn incoming_from(self, block: Block) -> Value {
        self.incoming().find(|&(_, from)| from == block).expect("the block is a predecessor").0
    }

    pub fn add_incoming(self, value: Value, from: Block) {
        assert_eq!(self.expect(&[Opcode::Phi]).ty(), value.ty());
        llvm!(LLVMAddIncoming(self.raw(), &mut value.raw(), &mut from.raw(), 1));
    }

    pub fn set_effects(self, effects: Effects) {
        llvm!(obcheck_set_effects(self.expect(&[Opcode::Call]), effects));
    }

    /// Whether a call has been given narrower effects than `Effects::All`.
    pub fn has_narrow_effects(self) -> bool {
        self.own_slot().has("memory")
    }

    /// Says that the callee only looks at the addresses that it is given.
    pub fn set_pointers_only_tested(self) {
        for argument in 0..self.expect(&[Opcode::Call]).operand_count() - 1 {
            if self.operand(argument).ty().is_plain_pointer() {
                llvm!(obcheck_set_only_tested(self, argument));
            }
        }
    }

    /// Says that nothing is accessed through the callee's pointers once it has returned.
    pub fn set_pointers_not_kept(self) {
        for argument in 0..self.expect(&[Opcode::Call]).operand_count() - 1 {
            if self.operand(argument).ty().is_plain_pointer() {
                llvm!(obcheck_set_not_kept(self, argument));
            }
        }
    }

    /// Whether a tool has marked this as its own code, which sanitizers leave alone.
    pub fn is_instrumentation(self) -> bool {
        self.has_metadata("nosanitize")
    }

    pub(super) fn metadata_kind(self, name: &str) -> u32 {
        self.ty().context().get_kind_id(name)
    }

    /// The conditions whose values are known if this one has the value `is_true`.
    pub fn conjuncts(self, is_true: bool) -> Vec<(Value, bool)> {
        const MOST_TERMS: usize = 16;
        let mut terms = vec![(self, is_true)];
        for index in 0..MOST_TERMS {
            let Some(&(term, _)) = terms.get(index) else { break };
            let constant_at = |index, value| term.operand(index).as_i64() == Some(value);
            let parts = match (term.opcode(), is_true) {
                (Some(Opcode::And), true) | (Some(Opcode::Or), false) => [0, 1],
                // `a && b` and `a || b`
                (Some(Opcode::Select), true) if constant_at(2, 0) => [0, 1],
                (Some(Opcode::Select), false) if constant_at(1, -1) => [0, 2],
                _ => continue,
            };
            terms.extend(parts.map(|part| (term.operand(part), is_true)));
        }
        terms
    }

    /// The file, line and column in the debug information.
    pub fn source_position(&self) -> Option<(&[u8], u32, u32)> {
        let raw = self.instruction().raw();
        let mut size = 0;
        self.as_instruction().get_debug_location().map(|location| {
            let file =
                llvm!(super::bytes::slice(LLVMGetDebugLocFilename(raw, &mut size), size as usize));
            (file, location.get_line(), location.get_column())
        })
    }

    /// Gives this instruction a source position that is true of `other` as well.
    pub fn merge_position(self, other: Value) {
        llvm!(obcheck_merge_position(self.instruction(), other.instruction()));
    }

    pub fn move_before(self, place: Value) {
        llvm!(obcheck_move_before(self.instruction(), place.instruction()));
    }

    /// Moves this and all that follows to a new block, to which the old one then branches.
    pub fn split_before(self) -> Block {
        llvm!(obcheck_split_before(self.instruction()))
    }

    /// Erases this instruction, which must have no uses.
    ///
    /// # Invalidates
    /// Every handle to this instruction dangles afterwards.
    pub fn erase(self) {
        assert!(!self.is_used());
        self.as_instruction().erase_from_basic_block();
    }

    /// Gives the uses of this instruction to `replacement`, and erases the instruction.
    ///
    /// # Invalidates
    /// Every handle to this instruction dangles afterwards.
    pub fn replace_and_erase(self, replacement: Value) {
        self.replace_uses(replacement);
        self.erase();
    }

    /// Erases this value if it is an instruction that nothing needs, and then likewise its operands.
    ///
    /// # Invalidates
    /// Handles to this value, and to any instruction that only it needed, may dangle afterwards.
    pub fn erase_if_dead(self) {
        llvm!(obcheck_erase_if_dead(self));
    }

    pub fn remark(self, kind: Remark, message: impl FnOnce() -> String) {
        self.remark_at(DebugLocation(std::ptr::null()), kind, message);
    }

    pub fn remark_at(
        self,
        position: DebugLocation,
        kind: Remark,
        message: impl FnOnce() -> String,
    ) {
        if llvm!(obcheck_wants_remarks(self.instruction())) {
            llvm!(obcheck_remark(
                self,
                position,
                kind == Remark::Missed,
                Bytes::new(message().as_bytes())
            ));
        }
    }

    /// Makes a remark for `-Rpass-analysis`, at a place in the source of this instruction's function.
    pub fn remark_on_source(self, file: &[u8], line: u32, column: u32, message: &str) {
        let (file, message) = (Bytes::new(file), Bytes::new(message.as_bytes()));
        llvm!(obcheck_remark_on_source(self.instruction(), file, line, column, message));
    }
}
