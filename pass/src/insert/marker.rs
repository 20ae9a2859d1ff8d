//! Takes apart the markers that front/src/operation/any.rs describes.

use obcheck_front::Skip;
use obcheck_front::symbols::{NUMBER_MARKER, POINTER_MARKER};

use crate::llvm::{Opcode, Value};

/// The number of the mark, if this instruction calls a marker.
pub fn number(call: Value) -> Option<u32> {
    if !call.callee()?.name().starts_with(NUMBER_MARKER.as_bytes()) {
        return None;
    }
    let position = is_on_pointer(call).into();
    Some(call.operand(position).as_i64().expect("a marker's number is a constant") as u32)
}

pub fn is_on_pointer(call: Value) -> bool {
    call.callee().is_some_and(|callee| callee.name().starts_with(POINTER_MARKER.as_bytes()))
}

/// The pointer inside any markers.
pub fn unwrapped(mut pointer: Value) -> Value {
    while is_on_pointer(pointer) {
        pointer = pointer.operand(0);
    }
    pointer
}

/// `operand | (T)mark(N)` or `operand / (T)mark(N)`. A complex integer has `+`, and the marker is
/// then on its real part.
pub struct NumberMarker {
    /// The call, and the conversions of its result.
    neutral: Vec<Value>,
    /// The `|`, `+` or `/`, which the operation uses in place of the operand.
    pub carrier: Value,
}

impl NumberMarker {
    /// Lets `locate` work with the marker at this call, and then takes out all of it but the call,
    /// which a sanitizer's own check may still use.
    pub fn remove_after(
        call: Value,
        locate: impl FnOnce(&Self) -> Result<(), Skip>,
    ) -> Result<(), Skip> {
        let marker = Self::at(call).ok_or(Skip::Unrecognised)?;
        let located = locate(&marker);
        marker.remove();
        located
    }

    fn at(call: Value) -> Option<Self> {
        let mut neutral = vec![call];
        loop {
            let last = neutral[neutral.len() - 1];
            let carries = |user: &Value| {
                let is_neutral_operation =
                    matches!(user.opcode(), Some(Opcode::Or | Opcode::Add | Opcode::FDiv))
                        || user.calls_intrinsic("experimental.constrained.fdiv");
                is_neutral_operation && user.operand(1) == last
            };
            if let Some(carrier) = last.users().find(carries) {
                return Some(Self { neutral, carrier });
            }
            neutral.push(last.only_user().filter(|user| !user.is(Opcode::Phi))?);
        }
    }

    pub fn operand(&self) -> Value {
        self.carrier.operand(0)
    }

    /// Whether the operand is a complex floating number, both of whose parts are divided.
    pub fn has_two_parts(&self) -> bool {
        self.carrier.operand(1).users().count() == 2
    }

    /// Clang divides a 16-bit float as a `float`. Narrowing it again may take a library function
    /// that the program does not otherwise need.
    fn undo_promotion(&self) {
        let is =
            |value: Value, opcode, intrinsic| value.is(opcode) || value.calls_intrinsic(intrinsic);
        if is(self.operand(), Opcode::FPExt, "experimental.constrained.fpext")
            && let Some(narrowed) = self.carrier.only_user()
            && is(narrowed, Opcode::FPTrunc, "experimental.constrained.fptrunc")
            && narrowed.ty() == self.operand().operand(0).ty()
        {
            narrowed.replace_and_erase(self.operand().operand(0));
        }
    }

    fn remove(self) {
        self.undo_promotion();
        self.carrier.replace_and_erase(self.operand());
        for &conversion in self.neutral[1..].iter().rev().take_while(|value| !value.is_used()) {
            conversion.erase();
        }
    }
}

/// The stores to a local variable. None if it is anything else, or if its address escapes.
pub fn stores_to(variable: Value) -> Option<Vec<Value>> {
    fn collect(address: Value, stores: &mut Vec<Value>) -> bool {
        address.users().all(|user| match user {
            _ if user.stores_to(address) => {
                stores.push(user);
                true
            }
            _ if is_on_pointer(user) => collect(user, stores),
            _ => user.is(Opcode::Load) || user.is_lifetime_marker(),
        })
    }
    let mut stores = Vec::new();
    (variable.is_static_alloca() && collect(variable, &mut stores)).then_some(stores)
}
