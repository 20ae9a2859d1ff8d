//! Turns a copy of the loop into the scan of a block.

use super::copy::Copy;
use super::ranges::{BlockData, Magnitude, Ranges};
use crate::llvm::{Block, Builder, IntPredicate, Opcode, Type, Value};

/// `start` is the block that leads into the scan.
pub fn prepare(ranges: &Ranges, scan: &mut Copy, block: &mut BlockData, start: Block) {
    let nest = ranges.guard.nest;
    let gatherer = |ty| Gatherer::new(ty, nest.unit.entry(), start);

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
        let magnitudes = gatherer(ty);
        magnitudes.gather(&builder, Opcode::Or, magnitude);
        let placeholder = measurement.placeholder;
        placeholder.replace_and_erase(magnitudes.result(&Builder::before(placeholder)));
    }
    for test in &block.tested {
        let builder = Builder::before(scan.value(test.place));
        let operands: Vec<Value> =
            test.operands.iter().map(|&operand| scan.value(operand)).collect();
        let violated = test.condition.may_be_violated_in_vectors(&builder, &operands);
        // A count as wide as the data takes one subtraction of the comparison's mask.
        let ty = builder
            .integer_type(operands[operands.len() - 1].bits().next_power_of_two().clamp(16, 64));
        let failures = gatherer(ty);
        failures.gather(&builder, Opcode::Add, builder.resize(violated, ty, false));
        let builder = block.test.builder();
        block.test.require(builder.compare(IntPredicate::EQ, failures.result(&builder), ty.zero()));
    }

    // Its remainder is not worth any more code.
    scan.block(nest.outermost().latch).terminator().hint("llvm.loop.unroll.runtime.disable");

    // The scan runs on past a violation, so there nothing may be undefined.
    for original in nest.instructions() {
        let copy = scan.value(original);
        if original.is(Opcode::Store)
            || original.calls_intrinsic("assume")
            || original.calls_intrinsic("lifetime")
        {
            copy.erase();
        } else if ranges.data.contains(&original) && !original.is(Opcode::Load) {
            copy.drop_promises();
            if makes_poison(copy) {
                freeze_in_place(copy);
            }
        }
    }
    scan.simplify(ranges, &nest.assertions, false);
}

/// Whether an instruction without flags can still turn ordinary operands into poison.
fn makes_poison(instruction: Value) -> bool {
    match instruction.opcode() {
        Some(Opcode::FPToSI | Opcode::FPToUI) => true,
        Some(Opcode::Shl | Opcode::LShr | Opcode::AShr) => !instruction.operand(1).is_constant(),
        _ => ["abs", "ctlz", "cttz"].iter().any(|name| instruction.calls_intrinsic(name)),
    }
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
struct Gatherer {
    ty: Type,
    slot: Value,
}

impl Gatherer {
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
