//! Checks the calls in a module against the sites that were stored with them. The IR may have been
//! edited in between, and the later stages take the form of each call for granted.

use crate::assertion::{self, Sites, Word};
use crate::llvm::{Module, Opcode, Type, Value};
use crate::witness;

/// Whether anything in the module needs a list of sites.
pub fn has_assertions(module: &Module) -> bool {
    [assertion::FUNCTION, witness::OF_CHECK]
        .iter()
        .any(|name| module.function(name).is_some_and(Value::is_used))
}

/// The error is the name of a function that is used wrongly.
pub fn check(module: &Module, sites: &Sites) -> Result<(), &'static str> {
    let suits_site = |index: i64, operands: &[Type]| {
        let site = usize::try_from(index).ok().and_then(|index| sites.all().get(index));
        let exists = |word: &Word| match *word {
            Word::Operand(index) => index < operands.len(),
            Word::Result => true,
            Word::Room => operands.len() == 4,
        };
        site.is_some_and(|site| site.condition.accepts(operands) && site.words.iter().all(exists))
    };
    check_uses(module, assertion::FUNCTION, suits_site)?;
    check_uses(module, witness::OF_CHECK, suits_site)?;
    check_uses(
        module,
        witness::OF_ACCESS,
        |_, operands| matches!(operands, [address] if address.is_plain_pointer()),
    )
}

/// Each use must be a call that gives an `i1`, and takes a constant and then suitable operands.
fn check_uses(
    module: &Module,
    name: &'static str,
    suits: impl Fn(i64, &[Type]) -> bool,
) -> Result<(), &'static str> {
    let Some(function) = module.function(name) else { return Ok(()) };
    let is_well_formed = |user: Value| {
        if !user.is(Opcode::Call) || user.callee() != Some(function) || user.bits() != 1 {
            return false;
        }
        // The last operand of a call is its callee.
        let operands: Vec<Type> =
            (1..user.operand_count() - 1).map(|index| user.operand(index).ty()).collect();
        user.operand(0).as_i64().is_some_and(|index| suits(index, &operands))
    };
    function.users().all(is_well_formed).then_some(()).ok_or(name)
}
