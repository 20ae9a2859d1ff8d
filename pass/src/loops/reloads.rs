//! Counts the checks that repeat an earlier one, but on values that have been loaded again.
//!
//! A handler may write anywhere, so a checked loop reloads a container's pointer and size after each
//! check, and checks them again. A copy that leaves has no handler, and LLVM merges all of those. The
//! count only says whether such a copy is worth its size, and no proof rests on it.

use std::collections::{HashMap, HashSet};

use super::nest::Nest;
use crate::assertion::Assertion;
use crate::llvm::{Opcode, Value};

pub fn repeated_checks(nest: &Nest, assertions: &[Assertion]) -> usize {
    // Each instruction is mapped to the first one that computes the same.
    let (mut leaders, mut by_form) = (HashMap::new(), HashMap::new());
    let lead = |leaders: &HashMap<Value, Value>, it| leaders.get(&it).copied().unwrap_or(it);
    for it in nest.instructions() {
        let is_pure = match it.opcode() {
            Some(Opcode::Load) => !nest.is_overwritten(it),
            _ => it.is(Opcode::GetElementPtr) || it.can_widen(),
        };
        if is_pure {
            let operands: Vec<Value> = it.operands().map(|it| lead(&leaders, it)).collect();
            let form = (it.opcode().map(|opcode| opcode as u32), operands);
            leaders.insert(it, *by_form.entry(form).or_insert(it));
        }
    }
    let distinct = |merges: bool| {
        let operand = |it| if merges { lead(&leaders, it) } else { it };
        let claim = |it: &Assertion| {
            (it.site.condition, it.operands().into_iter().map(operand).collect::<Vec<_>>())
        };
        assertions.iter().map(claim).collect::<HashSet<_>>().len()
    };
    distinct(false) - distinct(true)
}
