//! Turns a copy of the loop into the scan of a block.

use super::copy::Copy;
use super::ranges::{BlockData, Ranges};
use crate::llvm::{Block, Builder, IntPredicate, Opcode, Type, Value};

/// `start` is the block that leads into the scan.
pub fn prepare(ranges: &Ranges, scan: &mut Copy, block: &mut BlockData, start: Block) {
    let nest = ranges.guard.nest;
    let gatherer = |ty| Gatherer::new(ty, nest.unit.entry(), start);

    for measurement in &block.measurements {
        let value = scan.value(measurement.value);
        let builder = Builder::before(value.block().terminator());
        let sign = || builder.ashr(value, value.ty().constant((value.bits() - 1).into()));
        let magnitudes = gatherer(value.ty());
        magnitudes
            .add(&builder, if measurement.is_signed { builder.xor(value, sign()) } else { value });
        let placeholder = measurement.placeholder;
        placeholder.replace_and_erase(magnitudes.result(&Builder::before(placeholder)));
    }
    for assertion in &block.tested {
        let builder = Builder::before(scan.value(assertion.call));
        let operands: Vec<Value> =
            assertion.operands().into_iter().map(|operand| scan.value(operand)).collect();
        let violated = assertion.site.condition.violated_in_vectors(&builder, &operands);
        // A mask as wide as the data needs no packing.
        let ty = builder.integer_type(operands[0].bits().next_power_of_two().clamp(8, 64));
        let failures = gatherer(ty);
        failures.add(&builder, builder.resize(violated, ty, true));
        let builder = block.test.builder();
        block.test.require(builder.compare(IntPredicate::EQ, failures.result(&builder), ty.zero()));
    }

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
    scan.simplify(&ranges.findings, &ranges.guard.hoisted, &nest.assertions, false);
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

/// The OR of values from all iterations. It lives in memory until `mem2reg` has run, which finds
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

    fn add(&self, builder: &Builder, value: Value) {
        builder.store(builder.or(self.result(builder), value), self.slot);
    }

    fn result(&self, builder: &Builder) -> Value {
        builder.load(self.ty, self.slot)
    }
}
