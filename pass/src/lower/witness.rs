//! Turns a witness into a test that ends the program if the proof behind it was wrong.

use super::cold::ODDS_OF_FAILURE;
use crate::assertion::Assertion;
use crate::llvm::{Builder, Module, Unit};
use crate::witness::{OF_ACCESS, read_by};

const STANDARD_ERROR: i128 = 2;

/// Lowers the witness of a check. The code needs no runtime, so it works under `quick-enforce` too.
pub fn lower(unit: Unit, witness: Assertion) {
    let (call, module) = (witness.call, unit.module());
    let violated = witness.site.condition.violated(&Builder::before(call), &witness.operands());
    let (head, rest) = (call.block(), call.split_before());
    let failed = Builder::before(call).new_block(c"obcheck.disproved");
    head.terminator().erase();
    Builder::at_end(head, call).branch_rarely(violated, ODDS_OF_FAILURE, failed, rest);

    let builder = Builder::at_end(failed, call);
    if unit.is_hosted() {
        complain(&module, &builder, witness);
    }
    builder.intrinsic("llvm.trap", &[], &[]);
    builder.unreachable();
    witness.erase();
}

/// Turns each witness of an access into a volatile load. Returns whether there were any.
pub fn lower_reads(unit: Unit) -> bool {
    if unit.module().function(OF_ACCESS).is_none() {
        return false;
    }
    let reads: Vec<_> = unit.instructions().filter_map(|it| Some((it, read_by(it)?))).collect();
    for &(call, address) in &reads {
        let builder = Builder::before(call);
        builder.peek(builder.integer_type(8), address).set_volatile();
        call.erase();
    }
    !reads.is_empty()
}

fn complain(module: &Module, builder: &Builder, witness: Assertion) {
    let record = &witness.site.record;
    let text = format!(
        "obcheck: internal error: {}:{}:{}: the {} check fails, but was proved to hold\n",
        String::from_utf8_lossy(&record.file),
        record.line,
        record.column,
        witness.check()
    );
    let name = format!("obcheck.disproved.{}", witness.index);
    let message = module.constant_bytes(&name, text.as_bytes());
    let size = builder.integer_type(witness.call.address_bits()).constant(text.len() as i128);
    let descriptor = builder.integer_type(32).constant(STANDARD_ERROR);
    builder.call_library(module, "write", &[descriptor, message, size]);
    builder.call_library(module, "abort", &[]);
}
