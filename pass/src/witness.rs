//! A witness is a call that `verify` leaves where a proof has removed a check. It is lowered to a
//! test that ends the program if the proof was wrong. The proofs ignore witnesses, and a loop that
//! has them is copied like any other.

use crate::llvm::{Builder, Effects, Value};

/// The witness of a check takes the same arguments as the assertion that it replaces.
pub const OF_CHECK: &str = "obcheck.witness.check";

/// The witness of an access reads the byte at its last argument. A proof may rest on the fault that
/// an access would cause, and the optimiser may drop or move the access itself.
pub const OF_ACCESS: &str = "obcheck.witness.access";

pub fn is_witness(instruction: Value) -> bool {
    instruction.callee().is_some_and(|callee| callee.name().starts_with(b"obcheck.witness."))
}

pub fn of_check(assertion: Value) {
    let arguments: Vec<Value> =
        (0..assertion.operand_count() - 1).map(|it| assertion.operand(it)).collect();
    call(OF_CHECK, assertion, &arguments);
}

pub fn of_access(access: Value, address: Value) {
    let mut earlier = access.preceding().take_while(|&it| is_witness(it));
    // A volatile or atomic access is never dropped or moved, and must not be repeated.
    let may_go = access.is_simple_access() || access.calls_any_intrinsic();
    if may_go && !earlier.any(|it| read_by(it) == Some(address)) {
        call(OF_ACCESS, access, &[address.ty().with_bits(32).zero(), address]);
    }
}

/// Returns the address that the instruction reads, if it is the witness of an access.
pub fn read_by(instruction: Value) -> Option<Value> {
    instruction
        .callee()
        .filter(|it| it.name() == OF_ACCESS.as_bytes())
        .map(|_| instruction.operand(1))
}

fn call(name: &str, place: Value, arguments: &[Value]) {
    let attributes = ["nounwind", "nomerge", "call-inline-cost=0"];
    let call = Builder::before(place)
        .call(place.module().variadic_predicate(name, &attributes), arguments);
    call.set_effects(Effects::Own);
    call.set_pointers_only_tested();
}
