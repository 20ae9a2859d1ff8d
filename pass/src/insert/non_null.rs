//! Checks the pointers that an attribute or `_Nonnull` declares never to be null.

use obcheck_abi::Fault;
use obcheck_front::operation::NeverNull;

use super::inserter::{Inserter, Located};
use super::marked::Marked;
use crate::checks::call;
use crate::llvm::{IntPredicate, Value};

/// For each `_Nonnull` parameter of the function, whether it was given a pointer that is not null.
#[derive(Default)]
pub struct Received(Vec<Value>);

impl Received {
    /// `value` is the pointer, or a `bool` that is false for null. The check goes before `place`.
    pub fn check(
        &mut self,
        inserter: &mut Inserter,
        marked: &Marked,
        what: NeverNull,
        (place, mut value): (Value, Value),
    ) -> Located {
        // The attribute's fault has the lower number, and so comes first.
        let Some(fault) = what.faults().checked_by(&marked.origin.policy).iter().next() else {
            return Ok(());
        };
        let (origin, number) = match what {
            NeverNull::Received => {
                self.0.push(value);
                return Ok(());
            }
            NeverNull::Argument { number, callee, .. } => {
                (marked.origin_with_callee(callee), Some(number))
            }
            NeverNull::Result { .. } | NeverNull::Allocation | NeverNull::Stored => {
                (marked.origin.clone(), None)
            }
        };
        let mut guard = inserter.guard(place, &origin);
        if fault == Fault::NullabilityResult && !self.0.is_empty() {
            let builder = &guard.builder;
            let is_set = builder.compare(IntPredicate::NE, value, value.ty().zero());
            value = self.0.iter().fold(is_set, |holds, &it| builder.or(holds, builder.not(it)));
        }
        call::non_null(&mut guard, fault, value, number);
        Ok(())
    }
}
