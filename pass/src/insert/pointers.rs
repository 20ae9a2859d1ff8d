//! Finds the use or offset that a marker on a pointer or an index stands for.

use std::collections::HashMap;
use std::iter::successors;

use obcheck_abi::Fault;
use obcheck_abi::site::Operation;

use super::marked::Marked;
use super::marker::NumberMarker;
use super::{Inserter, Origin, overlap, tracked};
use crate::assertion::Unwind;
use crate::checks::{pointer, state};
use crate::condition::Offset;
use crate::frontend::facts::{Mark, Operator, POINTER_MARKER};
use crate::frontend::faults;
use crate::llvm::{Builder, Opcode, Value};
use crate::prove::constants;
use crate::signature::{self, Signature};

/// The way from a marked pointer to where it is used. CodeGen may put much between the two: in
/// `p[f()]` nothing is accessed if `f` throws.
struct Path {
    /// The marker, and the offsets and other markers up to the final address.
    steps: Vec<Value>,
    /// The checks go before this.
    place: Value,
    /// False if the way forks, as it does at a sanitizer's own check, and may yet lead backwards.
    is_complete: bool,
}

#[derive(Default)]
pub(super) struct Pointers {
    paths: HashMap<Value, Path>,
    /// Instructions that only hold a place after an address.
    anchors: HashMap<Value, Value>,
    /// For a step of a path, the violations that have been reported for it.
    violations: HashMap<Value, Vec<Value>>,
    /// For an offset, where an exception goes once its index has been evaluated.
    unwinds: HashMap<Value, Unwind>,
    unsequenced: overlap::Pairs,
}

pub(super) fn is_marker(call: Value) -> bool {
    call.callee().is_some_and(|callee| callee.name() == POINTER_MARKER.as_bytes())
}

fn use_of(operator: Operator) -> Option<Operation> {
    Some(match operator {
        Operator::Load => Operation::Load,
        Operator::Store | Operator::Modify => Operation::Store,
        Operator::Call | Operator::CallAs => Operation::Call,
        Operator::MemberCall => Operation::MemberCall,
        Operator::BindReference => Operation::BindReference,
        Operator::Access => Operation::Access,
        _ => return None,
    })
}

impl Pointers {
    pub fn trace<'a>(markers: impl Iterator<Item = &'a Marked<'a>>) -> Self {
        let mut pointers = Self::default();
        for marked in markers {
            if let Some(operation) = use_of(marked.mark.operator) {
                let path = pointers.path_from(marked.call, operation == Operation::BindReference);
                pointers.paths.insert(marked.call, path);
            }
        }
        pointers
    }

    fn path_from(&mut self, start: Value, is_binding: bool) -> Path {
        let next = |&address: &Value| {
            address.only_user().filter(|&user| {
                (user.is(Opcode::GetElementPtr) || is_marker(user)) && user.operand(0) == address
            })
        };
        let steps: Vec<Value> = successors(Some(start), next).collect();
        let address = steps[steps.len() - 1];
        let uses_it =
            |user: &Value| user.accessed_address() == Some(address) || user.callee().is_some();
        let place =
            address.only_user().filter(|user| !is_binding && uses_it(user)).unwrap_or_else(|| {
                let after =
                    Builder::before(address.next().expect("a block ends with a terminator"));
                *self.anchors.entry(address).or_insert_with(|| after.freeze(address.ty().poison()))
            });
        let may_lead_back = |user: Value| {
            user.is(Opcode::GetElementPtr) && user.constant_offset().is_none_or(|bytes| bytes < 0)
        };
        Path {
            is_complete: !address.users().any(|user| may_lead_back(user) || is_marker(user)),
            steps,
            place,
        }
    }

    pub fn finish(self) {
        self.anchors.into_values().for_each(Value::erase);
    }

    /// For the marker on an index.
    pub fn check_index(
        &mut self,
        inserter: &mut Inserter,
        marked: &Marked,
        marker: &NumberMarker,
    ) -> Option<()> {
        use Opcode::{GetElementPtr, SExt, Sub, Trunc, ZExt};
        let (mark, index) =
            (marked.mark, Some(marker.operand()).filter(|index| index.bits() <= 64)?);
        let converted = |value: &Value| {
            value.users().find(|user| {
                matches!(user.opcode(), Some(SExt | ZExt | Trunc | Sub))
                    && !user.is_instrumentation()
            })
        };
        let address = successors(Some(marker.carrier), converted).find_map(|value| {
            value.users().find(|user| user.is(GetElementPtr) && user.ty().is_plain_pointer())
        })?;
        let path = (mark.used_size != 0).then(|| self.path_from(address, false));
        self.unwinds.insert(address, marked.origin.unwind);

        let mut guard = inserter.guard(address, &marked.origin);
        if mark.operator == Operator::Index {
            let wide = guard.builder.integer_type(64);
            let has_count = marked.call.operand_count() > 2;
            let count =
                if has_count { marked.call.operand(1) } else { wide.constant(mark.size.into()) };
            let index = match mark.negates {
                true => (
                    guard.builder.sub(
                        wide.zero(),
                        guard.builder.resize(index, wide, mark.operand.is_signed),
                    ),
                    true,
                ),
                false => (index, mark.operand.is_signed),
            };
            pointer::in_bounds(&mut guard, index, count, mark.is_used);
        } else if mark.size != 0 {
            pointer::offset(&mut guard, address, index, offset_of(mark));
        }
        self.violations.insert(address, guard.violations);
        path.map(|path| self.check_size(inserter, marked, &path, Operation::Access))
    }

    /// For the marker on a pointer.
    pub fn check(&mut self, inserter: &mut Inserter, marked: &Marked) -> Option<()> {
        let (mark, call) = (marked.mark, marked.call);
        let pointer = Some(call.operand(0)).filter(|pointer| pointer.ty().is_plain_pointer())?;
        let fault = faults::of(mark.operator)[0];
        match mark.operator {
            Operator::MemberAddress | Operator::Argument | Operator::Result => {
                pointer::non_null(
                    &mut inserter.guard(call, &marked.origin),
                    fault,
                    pointer,
                    Operation::Access,
                    mark.size,
                );
            }
            Operator::PointerStep => {
                let address = pointer.users().find(|user| user.is(Opcode::GetElementPtr))?;
                let mut guard = inserter.guard(address, &marked.origin);
                let one = guard.builder.integer_type(64).constant(1);
                pointer::offset(&mut guard, address, one, offset_of(mark));
            }
            Operator::Difference => {
                let difference =
                    call.only_user()?.only_user().filter(|user| user.is(Opcode::Sub))?;
                let left = difference.operand(0).converted_pointer()?;
                pointer::same_object(
                    &mut inserter.guard(difference, &marked.origin),
                    left,
                    pointer,
                );
            }
            Operator::Assign => overlap::check_assignment(inserter, marked)?,
            Operator::Unsequenced => self.unsequenced.check(inserter, marked),
            Operator::NameConst if marked.drops_const && marked.is_checked() => {
                constants::name(&inserter.unit.module(), call);
            }
            Operator::Resume => tracked::coroutines::check_resume(
                &mut inserter.guard(call, &marked.origin),
                pointer,
            ),
            Operator::Load
            | Operator::Store
            | Operator::Call
            | Operator::MemberCall
            | Operator::BindReference
            | Operator::Access
            | Operator::Construct
            | Operator::Modify
            | Operator::CallAs => self.check_use(inserter, marked, fault),
            _ => tracked::objects::check(inserter, marked),
        }
        Some(())
    }

    fn check_use(&mut self, inserter: &mut Inserter, marked: &Marked, if_null: Fault) {
        let (mark, call, pointer) = (marked.mark, marked.call, marked.call.operand(0));
        let operation = use_of(mark.operator).unwrap_or(Operation::Construct);
        let path = self.paths.remove(&call).unwrap_or(Path {
            steps: vec![pointer],
            place: call,
            is_complete: true,
        });
        let (place, unwind) = self.way_out(marked, &path);
        let unit = inserter.unit;
        let mut guard = inserter.guard(place, &Origin { unwind, ..marked.origin.clone() });
        if mark.operator == Operator::CallAs {
            if signature::exists_for(unit) {
                state::signature(&mut guard, pointer, Signature::of(&marked.symbol));
            }
            return;
        }
        if marked.drops_const && (mark.writes || mark.operator == Operator::Construct) {
            state::mutable(&mut guard, pointer, operation);
        }
        if !mark.skips_null && mark.operator != Operator::Modify {
            pointer::non_null(&mut guard, if_null, pointer, operation, 0);
            // A null pointer has no object, so its report cannot be doubled.
            guard.violations.clear();
        }
        if mark.alignment > 1 {
            pointer::aligned(&mut guard, pointer, operation, mark.alignment.into());
        }
        self.violations.entry(path.steps[0]).or_default().extend(guard.violations);
        if mark.used_size != 0 {
            self.check_size(inserter, marked, &path, operation);
        }
    }

    /// Where to check a use, and where an exception goes from there. An index or an argument may
    /// have made temporaries that the marker's own landing pad does not destroy.
    fn way_out(&self, marked: &Marked, path: &Path) -> (Value, Unwind) {
        let own = marked.origin.unwind;
        if own == Unwind::Never {
            (path.place, own)
        } else if path.place.is(Opcode::Invoke) {
            (path.place, Unwind::To(path.place.landing_pad()))
        } else if path.place.is(Opcode::Call) {
            (marked.call, own)
        } else {
            let last_index = path.steps.iter().rev().find_map(|step| self.unwinds.get(step));
            (path.place, last_index.copied().unwrap_or(own))
        }
    }

    fn check_size(
        &self,
        inserter: &mut Inserter,
        marked: &Marked,
        path: &Path,
        operation: Operation,
    ) {
        if !path.is_complete {
            return;
        }
        let earlier: Vec<Value> = path
            .steps
            .iter()
            .filter_map(|step| self.violations.get(step))
            .flatten()
            .copied()
            .collect();
        let mut guard = inserter.guard(path.place, &marked.origin);
        pointer::in_object(
            &mut guard,
            path.steps[path.steps.len() - 1],
            operation,
            marked.mark.used_size,
            &earlier,
        );
    }
}

fn offset_of(mark: &Mark<u32>) -> Offset {
    let scale = mark.size as i64;
    Offset {
        scale: if mark.negates { -scale } else { scale },
        index_is_signed: mark.operand.is_signed,
        is_accessed: mark.is_used,
    }
}
