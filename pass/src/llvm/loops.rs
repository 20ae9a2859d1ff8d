//! What the loop optimiser needs of LLVM. A loop is named by its header.

use inkwell::llvm_sys::core::*;
use inkwell::values::FastMathFlags;

use super::instruction::DebugLocation;
use super::kinds::{GepRef, InstructionRef, PhiRef, ShuffleRef};
use super::{Block, Bytes, Opcode, Unit, Value};

unsafe extern "C" {
    fn obcheck_loop_header(unit: Unit, block: Block, outer: bool) -> Option<Block>;
    fn obcheck_loop_blocks(unit: Unit, header: Block, blocks: *mut Block, room: usize) -> usize;
    fn obcheck_canonicalise_loop(unit: Unit, header: Block) -> bool;
    fn obcheck_loop_position(unit: Unit, header: Block) -> DebugLocation;
    fn obcheck_constant_trips(unit: Unit, header: Block) -> u32;
    fn obcheck_unroll(unit: Unit, header: Block, trips: u32) -> bool;
    fn obcheck_profiled_trips(unit: Unit, header: Block) -> i64;
    fn obcheck_vector_bits(unit: Unit, header: Block) -> u32;
    fn obcheck_hint(latch: InstructionRef, name: Bytes);
    fn obcheck_splatted(shuffle: ShuffleRef) -> Option<Value>;
    fn obcheck_excuse_from_vectorising(unit: Unit, header: Block);
    fn obcheck_may_alias(unit: Unit, first: InstructionRef, second: InstructionRef) -> bool;
    fn obcheck_clone_blocks(blocks: *const Block, copies: *mut Block, count: usize);
    fn obcheck_erase_blocks(blocks: *const Block, count: usize);
    fn obcheck_set_incoming(phi: PhiRef, old: Block, value: Value, new: Block);
    fn obcheck_can_speculate(instruction: InstructionRef) -> bool;
    fn obcheck_may_be_poison(value: Value) -> bool;
    fn obcheck_makes_poison(instruction: InstructionRef) -> bool;
    fn obcheck_is_simple_access(instruction: InstructionRef) -> bool;
    fn obcheck_access_size(access: InstructionRef) -> u64;
    fn obcheck_drop_promises(instruction: InstructionRef);
    fn obcheck_offset_terms(
        address: GepRef,
        constant: &mut i64,
        indices: *mut Value,
        scales: *mut i64,
        room: i32,
    ) -> i32;
}

impl Unit {
    /// Returns the header of the innermost loop that contains `block`.
    pub fn loop_of(self, block: Block) -> Option<Block> {
        llvm!(obcheck_loop_header(self, block, false))
    }

    pub fn parent_loop(self, header: Block) -> Option<Block> {
        llvm!(obcheck_loop_header(self, header, true))
    }

    fn header(self, header: Block) -> Block {
        assert_eq!(self.loop_of(header), Some(header));
        header
    }

    /// Returns the loop's blocks in reverse post-order, unless there are more than `most`.
    pub fn loop_blocks(self, header: Block, most: usize) -> Option<Vec<Block>> {
        let mut blocks = vec![header; most];
        let count =
            llvm!(obcheck_loop_blocks(self, self.header(header), blocks.as_mut_ptr(), most));
        blocks.truncate(count);
        (count <= most).then_some(blocks)
    }

    /// Puts each loop of the nest into loop-simplify and LCSSA form: it gets a preheader, one latch,
    /// and phis for the values that are used after it. Returns whether the nest can now be copied.
    ///
    /// # Invalidates
    /// LLVM may fold phis and exiting blocks of the nest, so handles into it may dangle afterwards.
    pub fn canonicalise_loop(self, header: Block) -> bool {
        llvm!(obcheck_canonicalise_loop(self, self.header(header)))
    }

    pub fn loop_position(self, header: Block) -> DebugLocation {
        llvm!(obcheck_loop_position(self, self.header(header)))
    }

    /// Returns the loop's trip count if that is a constant and no pragma has a say in unrolling.
    pub fn constant_trips(self, header: Block) -> Option<u32> {
        Some(llvm!(obcheck_constant_trips(self, self.header(header)))).filter(|&trips| trips != 0)
    }

    /// Replaces a canonical loop by `trips` copies of its body. Returns whether that worked.
    ///
    /// # Invalidates
    /// Any handle to a block or an instruction in or next to the loop may dangle afterwards.
    pub fn unroll(self, header: Block, trips: u32) -> bool {
        let changed = llvm!(obcheck_unroll(self, self.header(header), trips));
        self.forget_analyses();
        changed
    }

    /// Returns the usual trip count according to the build's profile, which is zero for a cold
    /// loop.
    pub fn profiled_trips(self, header: Block) -> Option<u64> {
        llvm!(obcheck_profiled_trips(self, self.header(header))).try_into().ok()
    }

    /// The width of the vectors that the loop may use, which is zero if it may use none.
    pub fn vector_bits(self, header: Block) -> u32 {
        llvm!(obcheck_vector_bits(self, self.header(header)))
    }

    /// Withdraws a pragma's demand for vector code, which would otherwise end in a warning.
    pub fn excuse_from_vectorising(self, header: Block) {
        llvm!(obcheck_excuse_from_vectorising(self, self.header(header)));
    }

    /// Whether two loads or stores may touch the same memory, in any two iterations.
    pub fn may_alias(self, first: Value, second: Value) -> bool {
        llvm!(obcheck_may_alias(self, first.load_or_store(), second.load_or_store()))
    }
}

impl Block {
    /// Copies the blocks. The copies refer to each other wherever the originals do.
    pub fn clone_all(blocks: &[Block]) -> Vec<Block> {
        let mut copies = blocks.to_vec();
        llvm!(obcheck_clone_blocks(blocks.as_ptr(), copies.as_mut_ptr(), blocks.len()));
        copies
    }

    /// Erases the blocks. Nothing outside them may refer to them.
    ///
    /// # Invalidates
    /// Handles to the blocks and to their instructions dangle afterwards.
    pub fn erase_all(blocks: &[Block]) {
        llvm!(obcheck_erase_blocks(blocks.as_ptr(), blocks.len()));
    }

    /// Makes this block's edges to `old` lead to `new`. The caller must update the phis of both.
    pub fn redirect(self, old: Block, new: Block) {
        for (index, _) in self.successors().enumerate().filter(|&(_, successor)| successor == old) {
            llvm!(LLVMSetSuccessor(self.terminator().raw(), index as u32, new.raw()));
        }
    }
}

impl Value {
    fn load_or_store(self) -> Self {
        self.expect(&[Opcode::Load, Opcode::Store])
    }

    /// Makes a phi take `value` from `new`, in place of what it took from `old`.
    pub fn set_incoming(self, old: Block, value: Value, new: Block) {
        assert_eq!(self.incoming_from(old).ty(), value.ty());
        llvm!(obcheck_set_incoming(self, old, value, new));
    }

    /// Whether it is harmless to execute this where the program would not.
    pub fn can_speculate(self) -> bool {
        llvm!(obcheck_can_speculate(self.instruction()))
    }

    pub fn may_be_poison(self) -> bool {
        llvm!(obcheck_may_be_poison(self))
    }

    /// Whether this can turn ordinary operands into poison.
    pub fn makes_poison(self) -> bool {
        llvm!(obcheck_makes_poison(self.instruction()))
    }

    /// Whether this is a load or store that is neither volatile nor atomic.
    pub fn is_simple_access(self) -> bool {
        matches!(self.opcode(), Some(Opcode::Load | Opcode::Store))
            && llvm!(obcheck_is_simple_access(self))
    }

    pub fn access_size(self) -> u64 {
        llvm!(obcheck_access_size(self.load_or_store()))
    }

    pub fn is_disjoint_or(self) -> bool {
        self.is(Opcode::Or) && self.as_instruction().get_disjoint_flag() == Ok(true)
    }

    /// Whether this is floating-point arithmetic that may be reordered.
    pub fn allows_reassociation(self) -> bool {
        self.fast_math_flags().is_some_and(|flags| flags.contains(FastMathFlags::AllowReassoc))
    }

    /// Adds a hint to the branch of a loop's latch.
    pub fn hint(self, name: &str) {
        llvm!(obcheck_hint(
            self.expect(&[Opcode::Br, Opcode::Switch]),
            Bytes::new(name.as_bytes())
        ));
    }

    /// The scalar that a shuffle puts into every lane.
    pub fn splatted(self) -> Option<Value> {
        self.is(Opcode::ShuffleVector).then(|| llvm!(obcheck_splatted(self))).flatten()
    }

    /// Whether the back end may fuse this floating-point arithmetic with its neighbour.
    pub fn allows_contraction(self) -> bool {
        self.fast_math_flags().is_some_and(|flags| flags.contains(FastMathFlags::AllowContract))
    }

    /// Gives a latch's branch the pragmas of the one that it replaces.
    pub fn take_loop_hints(self, old: Value) {
        let kind = self.metadata_kind("llvm.loop");
        llvm!(LLVMSetMetadata(
            self.instruction().raw(),
            kind,
            LLVMGetMetadata(old.instruction().raw(), kind)
        ));
    }

    /// Removes `nsw` and all else that holds only while the program is correct.
    pub fn drop_promises(self) {
        llvm!(obcheck_drop_promises(self.instruction()));
    }

    /// The offset that a GEP adds to its first operand: a constant, and indices with their scales.
    pub fn offset_terms(self) -> Option<(i64, Vec<(Value, i64)>)> {
        const ROOM: usize = 4;
        let (mut constant, mut indices, mut scales) = (0, [self; ROOM], [0; ROOM]);
        let address = self.expect(&[Opcode::GetElementPtr]);
        let count = llvm!(obcheck_offset_terms(
            address,
            &mut constant,
            indices.as_mut_ptr(),
            scales.as_mut_ptr(),
            ROOM as i32
        ));
        Some((constant, indices.into_iter().zip(scales).take(count.try_into().ok()?).collect()))
    }
}
