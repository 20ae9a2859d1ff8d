//! Judges whether LLVM could vectorise an innermost loop, if it had no checks.
//!
//! For one test before the loop this only says whether a copy is worth it. A scan also relies on
//! it: the loop has one exit, nothing in it can trap but a load, and each access has a stride.

use std::collections::HashSet;

use obcheck_logic::Refusal;

use super::guard::Guard;
use super::induction::{Strides, exit_tests, step};
use super::nest::{Loop, Nest};
use crate::llvm::{Opcode, Value};

/// The widest stride, in elements. Wider ones take so many shuffles that the vectoriser leaves the
/// loop scalar.
const WIDEST_STRIDE: u64 = 8;

/// Refuses a loop that LLVM could not vectorise. Otherwise returns the values that depend on a
/// reduction.
pub fn judge(guard: &Guard, innermost: &Loop) -> Result<HashSet<Value>, Refusal> {
    use Opcode::{SDiv, SRem, UDiv, URem};
    let nest = guard.nest;
    if !innermost.exiting().eq([innermost.latch])
        || !exit_tests(nest, innermost).iter().any(|test| test.is_sole)
    {
        return Err("it can leave early, or has no counter");
    }
    let mut strides = Strides::new(innermost, |value| guard.is_invariant(value));
    let instructions = innermost.blocks.iter().flat_map(|block| block.instructions());
    for instruction in instructions.filter(|&instruction| !guard.is_invariant(instruction)) {
        if matches!(instruction.opcode(), Some(SDiv | UDiv | SRem | URem))
            && !instruction.can_speculate()
        {
            return Err("vector code cannot divide by a variable");
        }
        if instruction.is_simple_access() {
            let is_small = |&stride: &i64| {
                stride.unsigned_abs() <= WIDEST_STRIDE * instruction.access_size()
                    && (stride != 0 || instruction.is(Opcode::Load))
            };
            instruction
                .accessed_address()
                .and_then(|address| strides.of(address))
                .filter(is_small)
                .ok_or("it does not walk memory in small steps")?;
        }
    }
    running_totals(nest, innermost)
}

/// Fails if the loop carries anything but counters, reductions and values of the last iteration.
fn running_totals(nest: &Nest, only: &Loop) -> Result<HashSet<Value>, Refusal> {
    use Opcode::*;
    let is_extreme = |value: Value| {
        ["smin", "smax", "umin", "umax"].iter().any(|name| value.calls_intrinsic(name))
    };
    let mut running_total_users = HashSet::new();
    for phi in only.header.phis().filter(|&phi| step(only, phi).is_none()) {
        let mut family = nest.dependents([phi]);
        family.retain(|value| only.blocks.contains(&value.block()));
        if !family.contains(&phi.incoming_from(only.latch)) {
            continue;
        }
        let reduces = |&value: &Value| {
            matches!(
                value.opcode(),
                Some(Add | Sub | Mul | And | Or | Xor | Phi | Select | ICmp | SExt | ZExt | Trunc)
            ) || is_extreme(value)
                || value.calls_intrinsic("minnum")
                || value.calls_intrinsic("maxnum")
                || value.allows_reassociation()
        };
        if !family.iter().all(reduces) {
            return Err("each iteration needs the one before");
        }
        running_total_users.extend(family);
    }
    Ok(running_total_users)
}
