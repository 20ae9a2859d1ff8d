//! Follows a marked pointer to where it is used. CodeGen may put much between the two: in `p[f()]`
//! nothing is accessed if `f` throws.

use std::collections::HashMap;
use std::iter::successors;

use obcheck_abi::{Fault, site};
use obcheck_front::operation::{Dereference, OnPointer, Operation};
use obcheck_front::{FaultSet, Skip};

use super::ends::Ends;
use super::inserter::Inserter;
use super::marked::Marked;
use super::marker;
use crate::assertion::Unwind;
use crate::checks::{Origin, pointer};
use crate::llvm::{Builder, Opcode, Value};

pub struct Path {
    /// The marker, and the offsets and other markers up to the final address.
    pub steps: Vec<Value>,
    /// The checks go before this.
    place: Value,
    /// False if the way forks, as it does at a sanitizer's own check, and may yet lead backwards.
    pub is_complete: bool,
}

#[derive(Default)]
pub struct Paths {
    of_markers: HashMap<Value, Path>,
    /// For an address, an instruction that only holds the place after it.
    anchors: HashMap<Value, Value>,
    /// For a step of a path, the values that are true if it has been reported.
    pub violations: HashMap<Value, Vec<Value>>,
    /// For an offset, where an exception goes once its index has been evaluated.
    pub unwinds: HashMap<Value, Unwind>,
    pub ends: Ends,
}

impl Paths {
    pub fn trace(markers: &[&Marked]) -> Self {
        let mut paths = Self::default();
        for marked in markers {
            let how = match marked.operation {
                Operation::PointerOperand(OnPointer::Use(used)) => used.how,
                Operation::PointerOperand(OnPointer::CallAs { .. }) => Dereference::Call,
                _ => continue,
            };
            // Placement `new` is checked before anything is evaluated for the object.
            if how != Dereference::Construct {
                let path = paths.follow(marked.call, how == Dereference::BindReference);
                paths.of_markers.insert(marked.call, path);
            }
        }
        paths
    }

    /// The path that `trace` has found for a marker, or else one that ends at the marker.
    pub fn take(&mut self, marker: Value) -> Path {
        let at_once = Path { steps: vec![marker.operand(0)], place: marker, is_complete: true };
        self.of_markers.remove(&marker).unwrap_or(at_once)
    }

    pub fn follow(&mut self, start: Value, is_binding: bool) -> Path {
        let next = |&address: &Value| {
            address.only_user().filter(|&user| {
                (user.is(Opcode::GetElementPtr) || marker::is_on_pointer(user))
                    && user.operand(0) == address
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
            is_complete: !address
                .users()
                .any(|user| may_lead_back(user) || marker::is_on_pointer(user)),
            steps,
            place,
        }
    }

    pub fn finish(self) {
        self.anchors.into_values().for_each(Value::erase);
    }

    /// Where to check a use, and its origin with the way that an exception takes from there. An index
    /// or an argument may have made temporaries that the marker's own landing pad does not destroy.
    pub fn place_of_use(&self, marked: &Marked, path: &Path) -> (Value, Origin) {
        let own = marked.origin.unwind;
        let (place, unwind) = if own == Unwind::Never {
            (path.place, own)
        } else if path.place.is(Opcode::Invoke) {
            (path.place, Unwind::To(path.place.landing_pad()))
        } else if path.place.is(Opcode::Call) {
            (marked.call, own)
        } else {
            let last_index = path.steps.iter().rev().find_map(|step| self.unwinds.get(step));
            (path.place, last_index.copied().unwrap_or(own))
        };
        (place, Origin { unwind, ..marked.origin.clone() })
    }

    /// Checks that the object at the end of the path has room for `size` bytes.
    pub fn check_size(
        &self,
        inserter: &mut Inserter,
        marked: &Marked,
        path: &Path,
        how: site::Operation,
        size: u64,
    ) {
        if !path.is_complete {
            return inserter.leave_unchecked(
                marked,
                FaultSet::of(Fault::ObjectSize),
                Skip::PathForks,
            );
        }
        let earlier: Vec<Value> = path
            .steps
            .iter()
            .filter_map(|step| self.violations.get(step))
            .flatten()
            .copied()
            .collect();
        let address = path.steps[path.steps.len() - 1];
        pointer::in_object(
            &mut inserter.guard(path.place, &marked.origin),
            address,
            how,
            size,
            &earlier,
        );
    }
}
