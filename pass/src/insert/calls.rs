//! Locates the calls through pointers, and gives functions the signatures that those calls test.

use obcheck_abi::{Fault, Semantic};
use obcheck_front::operation::FunctionSignature;
use obcheck_front::{NameId, Skip};

use super::inserter::{Inserter, Located};
use super::marked::{Marked, shortened};
use super::paths::Paths;
use crate::assertion::{Text, Unwind};
use crate::checks::{self, Origin};
use crate::llvm::{Opcode, Value};
use crate::signature::{self, Kind, Prefix, Signature};

pub fn through_pointer(
    inserter: &mut Inserter,
    paths: &mut Paths,
    marked: &Marked,
    spelling: NameId,
    has_prototype: bool,
) -> Located {
    require_signatures(inserter, marked)?;
    let path = paths.take(marked.call);
    let (place, origin) = paths.place_of_use(marked, &path);
    let kind = if has_prototype { Kind::Function } else { Kind::WithoutPrototype };
    let expected = Signature::of(kind, &marked.marks.name(spelling));
    let (callee, gaps) = (marked.call.operand(0), &marked.marks.patchable_gaps);
    checks::call::signature(&mut inserter.guard(place, &origin), callee, expected, gaps);
    Ok(())
}

/// CodeGen adds the member pointer's adjustment to the marked object, and passes that as `this`.
pub fn through_member_pointer(
    inserter: &mut Inserter,
    marked: &Marked,
    spelling: NameId,
) -> Located {
    require_signatures(inserter, marked)?;
    let adjusted = marked.call.users().filter(|user| user.is(Opcode::GetElementPtr));
    let (call, callee) = adjusted
        .flat_map(Value::users)
        .find_map(|user| Some((user, user.indirect_callee()?)))
        .ok_or(Skip::Unrecognised)?;
    let expected = Signature::of(Kind::Member, &marked.marks.name(spelling));
    let mut guard = inserter.guard(call, &unwinding_like(call, &marked.origin));
    checks::call::signature(&mut guard, callee, expected, &marked.marks.patchable_gaps);
    Ok(())
}

/// The origin for a check at `call`. Its arguments may have made temporaries that the marker's own
/// landing pad does not destroy.
pub fn unwinding_like(call: Value, origin: &Origin) -> Origin {
    let unwind = match origin.unwind {
        Unwind::Never => Unwind::Never,
        _ if call.is(Opcode::Invoke) => Unwind::To(call.landing_pad()),
        own => own,
    };
    Origin { unwind, ..origin.clone() }
}

pub fn give_signature(inserter: &Inserter, marked: &Marked, function: FunctionSignature) {
    if !marked.is_checked() || require_signatures(inserter, marked).is_err() {
        return;
    }
    let hash = |kind, spelling| Signature::of(kind, &marked.marks.name(spelling));
    let kind = if function.is_member { Kind::Member } else { Kind::Function };
    let without_prototype = function.without_prototype.get();
    // Code that only traps writes no report, so it does not pay for names or give them away.
    let [name, type_name] = match marked.origin.policy.semantic(Fault::FunctionType) {
        Semantic::QuickEnforce => [Text::default(), Text::default()],
        _ => [shortened(&marked.origin.function), marked.marks.type_name(function.type_name)],
    };
    let prefix = Prefix {
        signature: hash(kind, function.spelling),
        without_prototype: without_prototype.map(|it| hash(Kind::WithoutPrototype, it)),
        name: &name,
        type_name: &type_name,
    };
    prefix.give_to(inserter.unit);
}

/// In a freestanding program a signature may displace the code that starts the image.
fn require_signatures(inserter: &Inserter, marked: &Marked) -> Located {
    if marked.marks.language.is_freestanding {
        return Err(Skip::Freestanding);
    }
    signature::exists_for(inserter.unit).then_some(()).ok_or(Skip::UnsupportedTarget)
}
