//! Turns a copy of the loop into the scan of a block.

use obcheck_logic::machine::Machine;
use obcheck_logic::magnitude::Magnitude;

use super::copy::{NestCopy, Role};
use super::ranges::{BlockData, Ranges};
use crate::condition::Condition;
use crate::llvm::{Block, Builder, IntPredicate, Opcode, Type, Value};
use crate::witness::is_witness;

/// Makes `scan` gather what `block` asks for, and removes its stores. `start` is the basic block
/// that leads into the scan.
pub fn prepare(ranges: &Ranges, scan: &mut NestCopy, block: &mut BlockData, start: Block) {
    let nest = ranges.guard.nest;
    let reduction = |ty| Reduction::new(ty, nest.unit.entry(), start);

    for measurement in &block.measurements {
        let (value, ty) = (scan.value(measurement.value), measurement.value.ty());
        let builder = Builder::before(value.block().terminator());
        let magnitude = match measurement.magnitude {
            Magnitude::Unsigned => value,
            Magnitude::Absolute => {
                builder.intrinsic("llvm.abs", &[ty], &[value, builder.boolean(false)])
            }
            Magnitude::Complement => {
                builder.xor(value, builder.ashr(value, ty.constant((ty.bits() - 1).into())))
            }
        };
        let magnitudes = reduction(ty);
        magnitudes.gather(&builder, Opcode::Or, magnitude);
        let placeholder = measurement.placeholder;
        placeholder.replace_and_erase(magnitudes.result(&Builder::before(placeholder)));
    }
    for test in &block.tested {
        let builder = Builder::before(scan.value(test.place));
        let operands: Vec<Value> =
            test.operands.iter().map(|&operand| scan.value(operand)).collect();
        let mut violated = test.condition.may_be_violated_in_vectors(&builder, &operands);
        if let Condition::ShiftFits(_) = test.condition {
            // After a count that is too large, whose own test fails, this one is poison.
            violated = builder.freeze(violated);
        }
        // A count as wide as the data takes one subtraction of the comparison's mask.
        let ty = builder
            .integer_type(operands[operands.len() - 1].bits().next_power_of_two().clamp(16, 64));
        let failures = reduction(ty);
        failures.gather(&builder, Opcode::Add, builder.resize(violated, ty, false));
        let builder = block.test.builder();
        block.test.require(builder.compare(IntPredicate::EQ, failures.result(&builder), ty.zero()));
    }

    // Unrolling the scan would add a remainder loop, which is not worth its code.
    scan.block(nest.outermost().latch).terminator().hint("llvm.loop.unroll.runtime.disable");

    // The scan runs on past a violation, so nothing that may be computed from one can be poison.
    let tests_counters = block.tests_more_than(&ranges.data_dependent);
    for original in nest.instructions() {
        let copy = scan.value(original);
        let is_suspect = match tests_counters {
            true => !ranges.guard.is_invariant(original),
            false => ranges.data_dependent.contains(&original),
        };
        let computes = || {
            !original.is(Opcode::Load) && !original.has_side_effects() && original.next().is_some()
        };
        let is_hint = original.calls_intrinsic("assume") || original.is_lifetime_marker();
        if original.is(Opcode::Store) || is_hint || is_witness(original) {
            copy.erase();
        } else if is_suspect && computes() {
            copy.drop_promises();
            if copy.makes_poison() {
                freeze_in_place(copy);
            }
        }
    }
    scan.simplify(ranges, &nest.assertions, Role::Scan);
}

/// Gives the users of an instruction some ordinary value in place of poison.
fn freeze_in_place(instruction: Value) {
    let builder = Builder::before(instruction.next().expect("it is no terminator"));
    let frozen = builder.freeze(instruction.ty().poison());
    instruction.replace_uses(frozen);
    frozen.set_operand(0, instruction);
}

/// A reduction of values from all iterations. It lives in memory until `mem2reg` has run, which finds
/// its way through the branches of the body.
struct Reduction {
    ty: Type,
    slot: Value,
}

impl Reduction {
    fn new(ty: Type, entry: Block, start: Block) -> Self {
        let slot = Builder::before(entry.first()).alloca(ty);
        Builder::before(start.terminator()).store(ty.zero(), slot);
        Self { ty, slot }
    }

    fn gather(&self, builder: &Builder, opcode: Opcode, value: Value) {
        builder.store(builder.binary(opcode, self.result(builder), value), self.slot);
    }

    fn result(&self, builder: &Builder) -> Value {
        builder.load(self.ty, self.slot)
    }
}
