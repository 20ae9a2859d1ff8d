//! Basic blocks.

use std::iter::successors;
use std::ptr::NonNull;

use inkwell::basic_block::BasicBlock;
use inkwell::llvm_sys::LLVMBasicBlock;
use inkwell::llvm_sys::core::*;
use inkwell::llvm_sys::prelude::*;

use super::{Opcode, Value};

/// An unchecked pointer to a basic block. Like a [`Value`], it dangles once the block is erased.
#[repr(transparent)]
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Block(NonNull<LLVMBasicBlock>);

impl Block {
    pub(super) fn new(raw: LLVMBasicBlockRef) -> Self {
        Self(NonNull::new(raw).expect("LLVM gave no block"))
    }

    pub(super) fn of(block: BasicBlock) -> Self {
        Self::new(block.as_mut_ptr())
    }

    pub(super) fn inkwell(self) -> BasicBlock<'static> {
        llvm!(BasicBlock::new(self.raw())).expect("a handle is not null")
    }

    pub(super) fn raw(self) -> LLVMBasicBlockRef {
        self.0.as_ptr()
    }

    pub(super) fn as_value(self) -> Value {
        Value::new(llvm!(LLVMBasicBlockAsValue(self.raw())))
    }

    pub fn first(self) -> Value {
        Value::of(self.inkwell().get_first_instruction().expect("the block is not empty"))
    }

    pub fn terminator(self) -> Value {
        Value::of(self.inkwell().get_terminator().expect("the block is complete"))
    }

    /// The iterator looks one ahead, so the caller may erase or move the instruction that it was
    /// given.
    pub fn instructions(self) -> impl Iterator<Item = Value> {
        successors(Some(self.first()), |instruction| instruction.next())
    }

    /// This block and those after it, in the order in which the function lists them.
    pub fn onwards(self) -> impl Iterator<Item = Block> {
        successors(Some(self), |block| block.inkwell().get_next_basic_block().map(Self::of))
    }

    pub fn phis(self) -> impl Iterator<Item = Value> {
        self.instructions().take_while(|instruction| instruction.is(Opcode::Phi))
    }

    pub fn successors(self) -> impl Iterator<Item = Block> {
        let terminator = self.terminator().raw();
        (0..llvm!(LLVMGetNumSuccessors(terminator)))
            .map(move |index| Block::new(llvm!(LLVMGetSuccessor(terminator, index))))
    }

    /// Redirects one edge. The old successor must have no phis.
    pub fn set_successor(self, index: u32, successor: Block) {
        let old = self.successors().nth(index as usize).expect("there is such an edge");
        assert!(old.phis().next().is_none());
        llvm!(LLVMSetSuccessor(self.terminator().raw(), index, successor.raw()));
    }

    /// Yields each predecessor once for each of its edges to this block.
    pub fn predecessors(self) -> impl Iterator<Item = Block> {
        self.as_value().users().filter(|user| user.is_instruction()).map(Value::block)
    }

    pub fn only_predecessor(self) -> Option<Block> {
        let mut predecessors = self.predecessors();
        predecessors.next().filter(|_| predecessors.next().is_none())
    }

    /// The condition on which this block branches, and the value that leads to `successor`.
    pub fn condition_for(self, successor: Block) -> Option<(Value, bool)> {
        let branch = self.terminator();
        if !branch.is(Opcode::Br) || branch.operand_count() != 3 {
            return None;
        }
        let mut targets = self.successors().map(|target| target == successor);
        let (if_true, if_false) = (targets.next()?, targets.next()?);
        (if_true != if_false).then(|| (branch.operand(0), if_true))
    }
}
