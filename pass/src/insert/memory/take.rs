//! Takes the markers of the group `objects` out, and remembers what each stood on.

use obcheck_front::Skip;
use obcheck_front::operation::{OnMemory, Operation};

use crate::insert::inserter::Inserter;
use crate::insert::marked::Marked;
use crate::insert::marker::{self, NumberMarker};
use crate::llvm::{Opcode, Value};

/// An operation whose marker now has no user. Its call stays until `finish`, to hold the place.
pub struct Taken<'a> {
    pub marked: Marked<'a>,
    pub what: OnMemory,
    /// The instruction that the operation became, if that matters: a read, an offset or a call.
    pub subject: Option<Value>,
    /// The pointer that the marker was on. Another user would fork its way to its access.
    pointer: Option<Value>,
}

impl Taken<'_> {
    pub fn operand(&self) -> Value {
        self.pointer.expect("the marker was on a pointer")
    }

    pub fn finish(self) {
        self.marked.call.erase();
    }
}

/// Takes its own from among the markers.
pub fn take<'a>(
    inserter: &Inserter,
    markers: &mut Vec<(Value, Option<Marked<'a>>)>,
) -> Vec<Taken<'a>> {
    let what = |marked: &Marked| match marked.operation {
        Operation::Memory(what) => Some(what),
        _ => None,
    };
    let own = markers.extract_if(.., |it| it.1.as_ref().and_then(what).is_some());
    let own = Vec::from_iter(own.filter_map(|it| it.1).filter_map(|it| Some((what(&it)?, it))));
    let mut taken = Vec::new();
    for (what, marked) in own {
        let call = marked.call;
        let (subject, pointer) = match marker::is_on_pointer(call) {
            true => off_pointer(call, what),
            false => (off_number(call, what), None),
        };
        match subject {
            Ok(subject) => taken.push(Taken { marked, what, subject, pointer }),
            Err(why) => {
                inserter.leave_unchecked(&marked, marked.faults(), why);
                call.erase();
            }
        }
    }
    taken
}

type Subject = Result<Option<Value>, Skip>;

/// CodeGen folds the read of a constant, and does not read again what it has just stored.
fn as_read(value: Value) -> Option<Value> {
    matches!(value.opcode(), Some(Opcode::Load | Opcode::Phi)).then_some(value)
}

fn off_pointer(call: Value, what: OnMemory) -> (Subject, Option<Value>) {
    let operand = call.operand(0);
    let subject = match what {
        _ if !operand.ty().is_plain_pointer() => Err(Skip::AddressSpace),
        OnMemory::Read(_) => Ok(as_read(operand)),
        OnMemory::Update(_) => Ok(load_through(call)),
        OnMemory::Destroy { .. } => {
            Ok(call.users().find(|it| it.callee().is_some_and(Value::is_destructor)))
        }
        _ => Ok(None),
    };
    call.replace_uses(operand);
    call.set_operand(0, operand.ty().zero());
    // The other markers will be gone by the time that this is used.
    (subject, Some(marker::unwrapped(operand)))
}

fn load_through(address: Value) -> Option<Value> {
    address.users().find_map(|user| match marker::is_on_pointer(user) {
        true => load_through(user),
        false => user.is(Opcode::Load).then_some(user),
    })
}

fn off_number(call: Value, what: OnMemory) -> Subject {
    let mut subject = None;
    let is_on_operand = matches!(what, OnMemory::Read(_) | OnMemory::Index { .. });
    let located = match is_on_operand {
        true => NumberMarker::remove_after(call, |marker| {
            subject = match what {
                OnMemory::Read(_) => as_read(marker.operand()),
                _ => offset_by(marker.carrier),
            };
            Ok(())
        }),
        false => Ok(()),
    };
    call.replace_uses(call.ty().zero());
    located.map(|()| subject)
}

/// CodeGen may widen an index, and negate it, on the way to its offset.
fn offset_by(index: Value) -> Option<Value> {
    index.users().find_map(|user| match user.opcode()? {
        Opcode::GetElementPtr => Some(user),
        Opcode::SExt | Opcode::ZExt | Opcode::Trunc | Opcode::Sub => offset_by(user),
        _ => None,
    })
}
