//! Finds the values that cannot be tokens, once LLVM has forwarded stores to their loads.

use std::collections::HashSet;

use crate::assertion::Finder;
use crate::llvm::{Opcode, Value};

/// Lemma: a token reaches a read only by being copied, whole or in pieces. What the program has
/// computed it has written, and what it passes as a scalar it has read, with a check of its own.
pub fn is_known(finder: Finder, value: Value) -> bool {
    use Opcode::*;
    const MOST_VALUES: usize = 32;
    let (mut pending, mut seen) = (vec![value], HashSet::new());
    while let Some(value) = pending.pop() {
        if value.is_constant() || !seen.insert(value) {
            continue;
        } else if seen.len() > MOST_VALUES {
            return false;
        }
        let is_extreme =
            ["smin", "smax", "umin", "umax"].iter().any(|it| value.calls_intrinsic(it));
        let is_replacement = || finder.assertion(value.operand(0)).is_some();
        match value.opcode() {
            Some(
                Add | Sub | Mul | SDiv | UDiv | SRem | URem | AShr | SExt | GetElementPtr | Alloca
                | FAdd | FSub | FMul | FDiv | FRem | FNeg | FPExt | FPTrunc | FPToSI | FPToUI
                | SIToFP | UIToFP,
            ) => {}
            Some(Select) if is_replacement() => {}
            Some(Select) => pending.extend(value.operands().skip(1)),
            Some(
                Phi | Freeze | BitCast | PtrToInt | IntToPtr | And | Or | Xor | Shl | LShr | Trunc,
            ) => {
                pending.extend(value.operands());
            }
            Some(ZExt) if value.operand(0).bits() == 1 => {}
            Some(ZExt) => pending.push(value.operand(0)),
            Some(Call) if is_extreme => pending.extend(value.operands().take(2)),
            Some(Call) if value.calls_any_intrinsic() && value.ty().is_floating() => {}
            // Clang gives `noundef` to a scalar, and not to a structure that travels in a register.
            Some(Call | Invoke)
                if value.value_slots().next().is_some_and(|it| it.has("noundef")) => {}
            None if value.parameter_slot().is_some_and(|it| it.has("noundef")) => {}
            _ => return false,
        }
    }
    true
}
