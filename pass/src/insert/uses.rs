//! Locates the accesses through pointers.

use obcheck_front::operation::PointerUse;

use super::inserter::{Inserter, Located};
use super::marked::Marked;
use super::paths::Paths;
use crate::checks::{pointer, state};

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
