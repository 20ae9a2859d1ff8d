//! Locates the accesses and calls through pointers.

use obcheck_abi::{Fault, site};
use obcheck_front::operation::PointerUse;
use obcheck_front::{NameId, Skip};

use super::inserter::{Inserter, Located};
use super::marked::Marked;
use super::paths::Paths;
use crate::checks::{pointer, state};
use crate::signature::{self, Signature};

pub fn dereference(
    inserter: &mut Inserter,
    paths: &mut Paths,
    marked: &Marked,
    used: PointerUse,
) -> Located {
    let (pointer, how, path) =
        (marked.call.operand(0), used.how.reported_as(), paths.take(marked.call));
    if path.is_complete {
        paths.ends.check_use(inserter, marked, &path.steps);
    }
    let (place, origin) = paths.place_of_use(marked, &path);
    let mut guard = inserter.guard(place, &origin);
    if used.writes && marked.marks.drops_const {
        state::mutable(&mut guard, used.how.fault_if_const(), pointer, how);
    }
    if used.may_be_null {
        pointer::non_null(&mut guard, used.how.fault_if_null(), pointer, how, 0);
        // A null pointer has no object, so object-size cannot report it a second time.
        guard.violations.clear();
    }
    if used.alignment > 1 {
        pointer::aligned(&mut guard, pointer, how, used.alignment.into());
    }
    paths.violations.entry(path.steps[0]).or_default().extend(guard.violations);
    if used.used_size != 0 {
        paths.check_size(inserter, marked, &path, how, used.used_size);
    }
    Ok(())
}

/// For a pointer that is not used here, but must not be null. `number` is that of an argument.
pub fn non_null(inserter: &mut Inserter, marked: &Marked, fault: Fault, number: u32) -> Located {
    let mut guard = inserter.guard(marked.call, &marked.origin);
    pointer::non_null(
        &mut guard,
        fault,
        marked.call.operand(0),
        site::Operation::Access,
        number.into(),
    );
    Ok(())
}

pub fn call_as(
    inserter: &mut Inserter,
    paths: &mut Paths,
    marked: &Marked,
    spelling: NameId,
) -> Located {
    require_signatures(inserter, marked)?;
    let path = paths.take(marked.call);
    let (place, origin) = paths.place_of_use(marked, &path);
    let expected = Signature::of(&marked.marks.name(spelling));
    state::signature(&mut inserter.guard(place, &origin), marked.call.operand(0), expected);
    Ok(())
}

pub fn give_signature(inserter: &Inserter, marked: &Marked, spelling: NameId) {
    if marked.is_checked() && require_signatures(inserter, marked).is_ok() {
        Signature::of(&marked.marks.name(spelling)).give_to(inserter.unit);
    }
}

/// In a freestanding program a signature may displace the code that starts the image.
fn require_signatures(inserter: &Inserter, marked: &Marked) -> Located {
    if marked.marks.language.is_freestanding {
        return Err(Skip::Freestanding);
    }
    signature::exists_for(inserter.unit).then_some(()).ok_or(Skip::UnsupportedTarget)
}
