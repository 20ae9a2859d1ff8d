//! Drafts the test of an assertion in a form that suits vectors, which have no overflow flag.

use obcheck_logic::range;

use super::body::Body;
use crate::assertion::Assertion;
use crate::condition::{Arithmetic, Condition, arithmetic};
use crate::llvm::{Builder, FloatPredicate, IntPredicate, Opcode, Value};

/// Which bits of an integer raise an alarm. The values of many iterations can be ORed together first.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Signal {
    Sign,
    BitBelowSign,
    /// Any bit from this one upwards.
    BitsFrom(u32),
}

/// A value that a chunk tests in each iteration.
#[derive(Clone, Copy)]
pub struct Alarm {
    pub value: Value,
    pub signal: Signal,
}

/// The alarm is raised if the iteration gets to the assertion and fails it. Of legal operands, only
/// those within two millionths of the limit may raise it too.
pub fn alarm(body: &Body, assertion: Assertion, is_invariant: impl Fn(Value) -> bool) -> Alarm {
    let (builder, operands) = (body.builder(), assertion.operands());
    let sign = |value| Alarm { value, signal: Signal::Sign };
    let Alarm { value, signal } = match (assertion.site.condition, &operands[..]) {
        (Condition::Fits(Arithmetic::Multiply), &[left, right]) if left.bits() <= 32 => {
            let (left, right) = if is_invariant(left) { (right, left) } else { (left, right) };
            match right.as_i64() {
                Some(factor) => {
                    let bounds = range::factors(range::of(left.bits(), true), factor.into());
                    sign(Condition::Within { bounds, is_signed: true }.violated(&builder, &[left]))
                }
                None => product(&builder, left, right),
            }
        }
        (Condition::Fits(sum @ (Arithmetic::Add | Arithmetic::Subtract)), &[left, right])
            if right.as_i64().is_none() =>
        {
            sign(sum_overflows(&builder, sum, left, right))
        }
        (condition, _) => sign(condition.may_be_violated_in_vectors(&builder, &operands)),
    };
    Alarm { value: builder.select(body.mask(assertion.call), value, value.ty().zero()), signal }
}

/// About how many vector operations the alarm takes.
pub fn cost(assertion: Assertion) -> usize {
    if assertion.site.condition == Condition::Fits(Arithmetic::Multiply) { 4 } else { 3 }
}

/// Lemma: a + b wraps exactly if it is below a although b is not negative, or the other way round.
/// That is also when its sign is neither a's nor b's, which needs no comparison of 64-bit lanes. And
/// r = a - b wraps exactly if r + b does.
fn sum_overflows(builder: &Builder, operation: Arithmetic, left: Value, right: Value) -> Value {
    let result = arithmetic::wrapping(builder, operation, left, right);
    let (part, sum) = if operation == Arithmetic::Add { (left, result) } else { (result, left) };
    if left.bits() > 32 {
        return builder.and(builder.xor(sum, part), builder.xor(sum, right));
    }
    let has_fallen = builder.compare(IntPredicate::SLT, sum, part);
    builder.xor(builder.resize(has_fallen, left.ty(), true), right)
}

/// Multiplies in `float`, scaled so that the limit of the type becomes a little more than 2. The bit
/// below the sign is set in just those floats whose magnitude is 2 or more.
///
/// Lemma: each of the four roundings loses less than 2^-23 of the magnitude, in any rounding mode,
/// and the scale has 2^-21 + 2^-23 to spare. Nothing can overflow or underflow.
fn product(builder: &Builder, left: Value, right: Value) -> Alarm {
    let float = left.ty().float();
    let scale = 2f64.powi(2 - left.bits() as i32) * (1.0 + 5.0 * f64::from(f32::EPSILON));
    let [left, right] = [left, right].map(|it| builder.cast(Opcode::SIToFP, it, float));
    let right = builder.binary(Opcode::FMul, right, float.floating(scale));
    let product = builder.binary(Opcode::FMul, left, right);
    let value = builder.cast(Opcode::BitCast, product, builder.integer_type(32));
    Alarm { value, signal: Signal::BitBelowSign }
}

/// Whether the magnitude of a floating value is the limit or more, or is no number.
pub fn reaches(builder: &Builder, value: Value, limit: f64) -> Value {
    let magnitude = builder.intrinsic("llvm.fabs", &[value.ty()], &[value]);
    builder.compare_floats(FloatPredicate::UGE, magnitude, value.ty().floating(limit))
}
