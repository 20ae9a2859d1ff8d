//! Takes back what CodeGen has promised LLVM, where a false promise would hide a violation.
//!
//! `nonnull`, `align` or `nnan` may be false in just the programs that the checks are for. LLVM
//! would carry such a fact to a check's operand, here or in a link-time optimiser. Once they are
//! gone, whatever it infers follows from the code itself. Inlining mixes the functions of a module,
//! so a promise goes from all of them if any has a check that it concerns.

use obcheck_abi::Fault;

use super::marker;
use crate::llvm::{Opcode, Slot, Unit, Value};

const ON_NULL: [Fault; 8] = [
    Fault::Null,
    Fault::NonNullArgument,
    Fault::NonNullResult,
    Fault::NullabilityArgument,
    Fault::NullabilityAssignment,
    Fault::NullabilityResult,
    Fault::PlacementNew,
    Fault::PointerOverflow,
];
const ON_FLOATS: [Fault; 5] = [
    Fault::FloatCast,
    Fault::FloatOverflow,
    Fault::FloatInvalid,
    Fault::FloatNarrowing,
    Fault::FloatNarrowingCast,
];

/// Which promises go.
#[derive(Clone, Copy, Default)]
pub struct Distrust {
    null: bool,
    alignment: bool,
    finite: bool,
    values: bool,
    purity: bool,
}

impl Distrust {
    /// `is_covered` says whether any code checks a fault, or gives it its replacement behaviour.
    pub fn new(is_covered: impl Fn(Fault) -> bool) -> Self {
        Self {
            null: ON_NULL.into_iter().any(&is_covered),
            alignment: is_covered(Fault::Alignment),
            finite: ON_FLOATS.into_iter().any(&is_covered),
            values: is_covered(Fault::Bool) || is_covered(Fault::Enum),
            purity: Fault::ALL.iter().any(|&fault| is_covered(fault)),
        }
    }

    pub fn apply_to(self, unit: Unit) {
        self.withdraw_attributes(unit.address(), unit.address());
        for instruction in unit.instructions() {
            if let Some(callee) =
                instruction.callee().filter(|_| !instruction.calls_any_intrinsic())
            {
                self.withdraw_attributes(instruction, callee);
                if callee.is_function() {
                    self.withdraw_attributes(callee, callee);
                }
            } else if instruction.is(Opcode::Load) && instruction.ty().is_plain_pointer() {
                let kinds = [(self.null, "nonnull"), (self.alignment, "align")].into_iter();
                kinds.filter(|kind| kind.0).for_each(|kind| instruction.remove_metadata(kind.1));
            } else if self.values && instruction.is(Opcode::Load) {
                instruction.remove_metadata("range");
            }
            if self.finite {
                instruction.allow_special_results();
            }
        }
    }

    /// This comes after the locators, which read an alignment and its offset from its assumption.
    pub fn erase_assumptions(self, unit: Unit) {
        let is_distrusted = |instruction: &Value| self.alignment && instruction.assumes_alignment();
        unit.instructions().filter(is_distrusted).for_each(Value::erase);
    }

    /// `owner` is `callee`, or a call of it.
    fn withdraw_attributes(self, owner: Value, callee: Value) {
        let own = owner.own_slot();
        // LLVM drops and merges the calls of a `pure` or `const` function, and its checks with them.
        if self.purity && callee.has_body() {
            ["memory", "willreturn"].into_iter().for_each(|name| own.remove(name));
            // The program's own `operator new` may keep a header before the block. To LLVM, all that a
            // builtin one returns is uninitialised, and the checks would judge what it makes of that.
            own.remove("builtin");
        }
        if self.finite {
            ["no-nans-fp-math", "no-infs-fp-math"].into_iter().for_each(|tag| own.remove_tag(tag));
        }
        // The global `operator new` keeps its word, or the program has no memory to check.
        let allocates = callee.is_function() && callee.own_slot().has("nobuiltin");
        owner.value_slots().skip(allocates.into()).for_each(|slot| self.withdraw_from(slot));
    }

    fn withdraw_from(self, slot: Slot) {
        if self.null {
            slot.remove("nonnull");
            if let Some(bytes) = slot.get("dereferenceable") {
                slot.remove("dereferenceable");
                slot.set("dereferenceable_or_null", bytes);
            }
        }
        // The memory of these is the caller's own, and their alignment is part of the convention.
        if self.alignment && !["byval", "byref", "sret"].iter().any(|name| slot.has(name)) {
            ["align", "allocalign"].into_iter().for_each(|name| slot.remove(name));
        }
        if self.finite {
            slot.remove("nofpclass");
        }
    }
}

/// The replacement for an offset that overflows is an address that wraps. That may be stored or
/// passed anywhere, so any pointer may be one, and `inbounds` would make poison of what is computed
/// from it. The flag stays only where the code itself needs an object to be there.
pub fn let_addresses_wrap(unit: Unit) {
    for address in unit.instructions().filter(|it| it.is(Opcode::GetElementPtr)) {
        let base = address.operand(0);
        if address.ty().is_plain_pointer()
            && !is_accessed(address, LONGEST_PATH)
            && !base.users().take(MOST_USERS).any(|user| user != address && accesses(user, base, 2))
            && !is_in_an_object(base)
        {
            address.set_in_bounds(false);
        }
    }
}

const LONGEST_PATH: u32 = 16;
const MOST_USERS: usize = 4;

/// Each use of an lvalue has its own instructions, so the first user speaks for all.
fn is_accessed(address: Value, steps: u32) -> bool {
    address.users().next().is_some_and(|user| accesses(user, address, steps))
}

/// Whether `user` reads or writes at the address or further on, or binds a reference to it.
fn accesses(user: Value, address: Value, steps: u32) -> bool {
    if user.is(Opcode::GetElementPtr) || marker::is_on_pointer(user) {
        return steps > 0 && is_accessed(user, steps - 1);
    } else if user.callee().is_some() {
        let mut arguments = user.operands().zip(user.value_slots().skip(1));
        return user.calls_any_intrinsic()
            || arguments.any(|it| it.0 == address && is_reference(it.1));
    }
    user.accessed_address() == Some(address)
}

fn is_reference(slot: Slot) -> bool {
    slot.has("dereferenceable") || slot.has("dereferenceable_or_null")
}

/// Whether this is the address of a variable, a reference or `this`, or of a part of one.
fn is_in_an_object(mut pointer: Value) -> bool {
    for _ in 0..LONGEST_PATH {
        pointer = pointer.without_offsets();
        if !marker::is_on_pointer(pointer) {
            break;
        }
        pointer = pointer.operand(0);
    }
    match pointer.opcode() {
        Some(Opcode::Alloca) => true,
        Some(Opcode::Load) => pointer.has_metadata("nonnull") || holds_this(pointer.operand(0)),
        Some(Opcode::Call | Opcode::Invoke) => pointer.value_slots().take(1).any(is_reference),
        _ => pointer.object().is_variable(),
    }
}

/// CodeGen stores `this` once and loads it once.
fn holds_this(variable: Value) -> bool {
    let is_this = |value: Value| value.parameter_slot().is_some_and(is_reference);
    variable.is(Opcode::Alloca)
        && variable.users().nth(2).is_none()
        && variable.users().any(|user| user.stores_to(variable) && is_this(user.operand(0)))
}
