//! Works out what a call such as `strncat` copies, and checks that for overlap.

use obcheck_abi::Fault;
use obcheck_front::library::functions::{Buffer, Copying, Ending, Extent};

use super::call::Call;
use super::extents::Measure;
use crate::checks::{Guard, Outcome, library};
use crate::llvm::{Builder, IntPredicate, Value};

/// The parts of a copy, in bytes.
#[derive(Clone, Copy)]
pub struct Copied {
    /// The string that the target already holds, which stays.
    kept: Value,
    moved: Value,
    /// The zeros that follow what is moved.
    filled: Value,
    /// What is moved and what is filled.
    stored: Value,
    read: Value,
    /// False if `memccpy` does not find its character, and so returns null.
    has_end: Value,
}

impl Copied {
    pub fn of(call: &Call, source: Buffer, how: Copying) -> Self {
        let (measure, builder) = (Measure::new(call, source), Builder::before(call.instruction));
        let word = builder.integer_type(64);
        let (one, mut has_end) = (word.constant(1), builder.boolean(true));
        let limit = source.extent.counts().next().map(|limit| measure.count(limit));
        let (moved, read) = match (source.extent, limit) {
            (Extent::Count(_), Some(count)) => (count, count),
            (Extent::UpTo { value, .. }, Some(limit)) => {
                let found = measure.find(value, limit);
                has_end = builder.compare(IntPredicate::NE, found, found.ty().zero());
                let moved =
                    builder.select(has_end, builder.add(measure.distance_to(found), one), limit);
                (moved, moved)
            }
            (Extent::String { .. }, _) => {
                let length = measure.length(limit);
                let is_cut = |limit| builder.compare(IntPredicate::EQ, length, limit);
                let is_cut = limit.map_or(builder.boolean(false), is_cut);
                (length, builder.select(is_cut, length, builder.add(length, one)))
            }
            _ => unreachable!("no function copies from such a source"),
        };
        let filled = match (how.ending, limit) {
            (Ending::Terminator, _) => one,
            (Ending::Padding, Some(limit)) => builder.sub(limit, moved),
            (Ending::Nothing | Ending::Padding, _) => word.zero(),
        };
        let kept =
            if how.appends { Measure::new(call, call.row.first).length(None) } else { word.zero() };
        let [kept, moved, filled, read] =
            [kept, moved, filled, read].map(|it| measure.in_bytes(it));
        let stored = match (how.ending, limit) {
            (Ending::Terminator, _) => builder.add(moved, filled),
            (Ending::Padding, Some(limit)) => measure.in_bytes(limit),
            (Ending::Nothing | Ending::Padding, _) => moved,
        };
        Self { kept, moved, filled, stored, read, has_end }
    }

    /// The bytes that the target must have.
    pub fn needed(&self, builder: &Builder) -> Value {
        if self.kept.is_zero() { self.stored } else { builder.add(self.kept, self.stored) }
    }

    /// Checks for overlap, and gives the call its replacement.
    pub fn check_overlap(&self, guard: &mut Guard, call: &Call, how: Copying) {
        let (start, source) = (call.argument(0), call.argument(1));
        let target =
            if self.kept.is_zero() { start } else { guard.builder.offset(start, self.kept) };
        let (ranges, sizes) = ([target, source], [self.stored, self.read]);
        // `memmove` costs what `memcpy` does, so it needs no branch.
        if call.is_intrinsic() && !call.callee_has("inline") {
            library::without_overlap(ranges, sizes, |claim| guard.report_unless(claim));
            if guard.goes_on_after(Fault::BufferOverlap) {
                let copy = call.instruction;
                let types = [0, 1, 2].map(|index| copy.operand(index).ty());
                let replacement = guard.builder.intrinsic_function("llvm.memmove", &types);
                copy.set_operand(copy.operand_count() - 1, replacement);
            }
        } else if let Outcome::Either(overlaps) =
            library::without_overlap(ranges, sizes, |claim| guard.require(claim))
        {
            self.move_instead(overlaps, call, how, target);
        }
    }

    /// Where the ranges overlap, does the work of the call in its place.
    fn move_instead(&self, overlaps: Value, call: &Call, how: Copying, target: Value) {
        const ODDS: u32 = 1 << 20;
        let (original, source) = (call.instruction, call.argument(1));
        let head = original.block();
        let usual = original.split_before();
        let after = original.next().expect("a block ends with a terminator").split_before();
        let (jump, rare) = (head.terminator(), Builder::before(original).new_block(c"overlap"));
        Builder::before(jump).branch_rarely(overlaps, ODDS, rare, usual);
        jump.erase();

        let builder = Builder::at_end(rare, original);
        let (pointer, word, not_volatile) = (target.ty(), self.moved.ty(), builder.boolean(false));
        let arguments = [target, source, self.moved, not_volatile];
        builder.intrinsic("llvm.memmove", &[pointer, pointer, word], &arguments);
        let end = builder.offset(target, self.moved);
        if how.ending != Ending::Nothing {
            let arguments = [end, builder.integer_type(8).zero(), self.filled, not_volatile];
            builder.intrinsic("llvm.memset", &[pointer, word], &arguments);
        }
        let result = match how.returns_end {
            true => builder.select(self.has_end, end, pointer.zero()),
            false => call.argument(0),
        };
        builder.jump(after);
        if original.is_used() {
            let either = Builder::before(after.first()).phi(pointer, &[(result, rare)]);
            original.replace_uses(either);
            either.add_incoming(original, usual);
        }
    }
}
