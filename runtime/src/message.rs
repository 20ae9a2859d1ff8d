//! Says what went wrong, with the operands' values and the type.

use obcheck_abi::Fault;
use obcheck_abi::site::Operation;

use crate::number::{self, Integer};
use crate::text::Text;
use crate::violation::Violation;

pub fn write(text: &mut Text, violation: &Violation) {
    let [first, second] = violation.operands;
    let mut rest = template(violation).bytes();
    while let Some(byte) = rest.next() {
        if byte != b'$' {
            text.byte(byte);
            continue;
        }
        match rest.next() {
            Some(b'1') => number::write(text, first),
            Some(b'2') => number::write(text, second),
            Some(b'-') => Integer::wrapping_difference(first, second).write(text),
            Some(b'+') => Integer::wrapping_sum(first, second).write(text),
            Some(b'H') => _ = text.number(second.of_type.bits.saturating_sub(1)),
            Some(b'T') => write_type(text, violation),
            _ => unreachable!(),
        }
    }
}

/// `$1` and `$2` stand for the operands, and `$T` for the type. `$-` and `$+` are the operands'
/// wrapped difference and sum, which undo the operation to find its left side. `$H` is the highest
/// shift count.
fn template(violation: &Violation) -> &'static str {
    use Operation::*;

    // A trap type fails as the operation would in a plain type.
    let fault = match (violation.fault, violation.operation) {
        (Fault::OverflowBehavior, Divide | Remainder) => Fault::QuotientOverflow,
        (Fault::OverflowBehavior, Convert) => Fault::FloatCast,
        (Fault::OverflowBehavior, _) => Fault::SignedOverflow,
        (fault, _) => fault,
    };
    match (fault, violation.operation) {
        (Fault::SignedOverflow, Add) => "$- + $2 does not fit in $T",
        (Fault::SignedOverflow, Subtract) => "$+ - $2 does not fit in $T",
        (Fault::SignedOverflow, Multiply) => "$1 * $2 does not fit in $T",
        (Fault::SignedOverflow, Negate) => "-($1) does not fit in $T",
        (Fault::SignedOverflow, Absolute) => "abs($1) does not fit in $T",
        (Fault::SignedOverflow | Fault::OverflowBehavior, _) => "the result does not fit in $T",
        (Fault::QuotientOverflow, Remainder) => "the quotient of $1 % -1 does not fit in $T",
        (Fault::QuotientOverflow, _) => "$1 / -1 does not fit in $T",
        (Fault::DivideByZero, Remainder) => "$1 % 0 divides by zero in $T",
        (Fault::DivideByZero, _) => "$1 / 0 divides by zero in $T",
        (Fault::ShiftExponent, _) => "shift count $1 is outside the range 0 to $H for $T",
        (Fault::ShiftBase, _) if Integer::of(violation.operands[0]).is_negative() => {
            "$1 << $2 shifts a negative value in $T"
        }
        (Fault::ShiftBase, _) => "$1 << $2 does not fit in $T",
        (Fault::FloatCast, _) => "$1 does not fit in $T",
        (Fault::EnumCast, _) => "$1 is outside the range of $T",
        (Fault::Null, Load) => "load through a null $T",
        (Fault::Null, Store) => "store through a null $T",
        (Fault::Null, Call) => "call through a null $T",
        (Fault::Null, MemberCall) => "member call through a null $T",
        (Fault::Null, BindReference) => "reference bound through a null $T",
        (Fault::Null, _) => "access through a null $T",
    }
}

/// IR that no front end marked has no names for its types.
fn write_type(text: &mut Text, violation: &Violation) {
    let [first, second] = violation.operands.map(|operand| operand.of_type.bits);
    match violation.fault {
        _ if !violation.type_name.is_empty() => text.quoted(violation.type_name),
        Fault::Null => text.str("pointer"),
        Fault::FloatCast | Fault::EnumCast => text.str("the target type"),
        Fault::ShiftExponent => text.number(second).str(" bits"),
        _ => text.number(first).str(" bits"),
    };
}

#[cfg(test)]
mod tests {
    use obcheck_abi::Semantic;
    use obcheck_abi::site::{Class, OperandType};

    use super::*;
    use crate::text::written;
    use crate::violation::Operand;
    use Fault::*;
    use Operation::*;

    /// The message for operands of type `int`, which come with rubbish in their upper halves.
    fn message(fault: Fault, operation: Operation, values: [i32; 2], type_name: &str) -> String {
        let words = values.map(|value| [0xdead_beef << 32 | u64::from(value as u32)]);
        let of_type = OperandType { class: Class::Signed, bits: 32 };
        let violation = Violation {
            file: b"",
            line: 0,
            column: 0,
            fault,
            semantic: Semantic::Observe,
            operation,
            operands: words.each_ref().map(|parts| Operand { of_type, parts }),
            type_name: type_name.as_bytes(),
        };
        written(|text| write(text, &violation))
    }

    #[test]
    fn the_left_side_is_recovered_from_the_wrapped_result() {
        let sum = message(SignedOverflow, Add, [i32::MIN, 1], "int");
        assert_eq!(sum, "2147483647 + 1 does not fit in 'int'");
        let difference = message(SignedOverflow, Subtract, [i32::MAX, 2], "int");
        assert_eq!(difference, "-2147483647 - 2 does not fit in 'int'");
    }

    #[test]
    fn a_bad_shift_base_is_negative_or_too_large() {
        let shift = |value| message(ShiftBase, ShiftLeft, [value, 31], "int");
        assert_eq!(shift(-1), "-1 << 31 shifts a negative value in 'int'");
        assert_eq!(shift(2), "2 << 31 does not fit in 'int'");
    }

    #[test]
    fn a_type_without_a_name_is_described() {
        let unnamed = |fault, operation| message(fault, operation, [40, 0], "");
        assert_eq!(unnamed(DivideByZero, Divide), "40 / 0 divides by zero in 32 bits");
        assert_eq!(unnamed(Null, Store), "store through a null pointer");
        assert_eq!(unnamed(FloatCast, Convert), "40 does not fit in the target type");
    }

    #[test]
    fn every_message_names_the_type() {
        for &fault in Fault::ALL {
            for &operation in Operation::ALL {
                assert!(message(fault, operation, [1, 2], "a\n$1").ends_with(r"'a\x0a$1'"));
            }
        }
    }
}
