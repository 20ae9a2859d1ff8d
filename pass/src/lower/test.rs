//! Builds the hot half of a check.

use crate::assertion::{Assertion, Word};
use crate::condition::arithmetic::{with_overflow, wrapping};
use crate::llvm::{Builder, Opcode, Value};

pub struct Test<'a> {
    pub assertion: Assertion<'a>,
    pub violated: Value,
    /// The wrapped result, if the test computes it anyway.
    pub result: Option<Value>,
}

/// Returns the values that the report shows. `builder` computes any that do not exist yet.
pub fn words(assertion: Assertion, test: Option<&Test>, builder: &Builder) -> Vec<Value> {
    let (operands, result) = (assertion.operands(), test.and_then(|test| test.result));
    let value = |word: &Word| match (*word, assertion.site.condition.arithmetic()) {
        (Word::Operand(index), _) => operands[index],
        (Word::Result, Some((arithmetic, _))) => {
            result.unwrap_or_else(|| wrapping(builder, arithmetic, operands[0], operands[1]))
        }
        (Word::Result, _) => unreachable!("only arithmetic has a result"),
        (Word::Room, _) => builder.sub_or_zero(operands[3], operands[2]),
    };
    assertion.site.words.iter().map(value).collect()
}

/// Builds the test before the assertion. `twins` are the instructions that compute the arithmetic
/// which the assertion tests, and they may be given the test's own result.
pub fn build(assertion: Assertion, mut twins: Vec<Value>) -> Test {
    let builder = Builder::before(assertion.call);
    let (condition, operands) = (assertion.site.condition, assertion.operands());
    if let Some((arithmetic, is_signed)) = condition.arithmetic() {
        let (left, right) = (operands[0], operands[1]);
        twins.retain(|twin| twin.is_used());
        // The back end's loop optimiser must still recognise a counter.
        let is_counter = right.is_constant()
            && twins.iter().any(|twin| twin.users().any(|user| user.is(Opcode::Phi)));
        if !is_counter && !twins.is_empty() {
            let pair = with_overflow(&builder, arithmetic, is_signed, left, right);
            let result = builder.extract(pair, 0);
            twins.into_iter().for_each(|twin| twin.replace_uses(result));
            return Test { assertion, violated: builder.extract(pair, 1), result: Some(result) };
        }
    }
    Test { assertion, violated: condition.violated(&builder, &operands), result: None }
}
