//! Says what went wrong, with the operands' values and the type.

use obcheck_abi::message::{Circumstance, Placeholder};
use obcheck_abi::packed;
use obcheck_abi::packed::Packed;
use obcheck_abi::site::{Class, Operation, without_typedefs};
use obcheck_abi::token::{Reason, Verdict};

use crate::number::{self, Integer};
use crate::text::Text;
use crate::violation::Violation;
use crate::wording::{Part, Wording};

pub fn write(text: &mut Text, violation: &Violation) {
    let is_met = |circumstance| is_in(circumstance, violation);
    expand(text, violation, Wording::of_fault(violation.fault, is_met));
}

fn is_in(circumstance: Circumstance, violation: &Violation) -> bool {
    let first = violation.operands[0];
    match circumstance {
        Circumstance::IsRemainder => violation.operation == Operation::Remainder,
        Circumstance::IsCall => violation.operation == Operation::Call,
        Circumstance::IsAccess => violation.operation == Operation::Access,
        Circumstance::FirstIsNegative => Integer::of(first).is_negative(),
        Circumstance::FirstIsNull => first.address() == 0,
        Circumstance::IsPromise => violation.operation == Operation::Promise,
        Circumstance::ResultIsNull => leads_to_null(violation),
        Circumstance::CalleeIsKnown => !violation.callee.name.is_empty(),
    }
}

fn leads_to_null(violation: &Violation) -> bool {
    let [base, index] = violation.operands;
    let bytes = index.address().wrapping_mul(base.of_type.bits as usize);
    let is_back = violation.operation == Operation::Subtract;
    base.of_type.class == Class::Element
        && base.address() == if is_back { bytes } else { bytes.wrapping_neg() }
}

fn expand(text: &mut Text, violation: &Violation, wording: Wording) {
    wording.for_each_part(&mut |part| match part {
        Part::Byte(byte) => _ = text.byte(byte),
        Part::Placeholder(placeholder) => substitute(text, violation, placeholder),
    });
}

#[inline(never)]
fn substitute(text: &mut Text, violation: &Violation, placeholder: Placeholder) {
    use Placeholder as P;

    let [first, second] = &violation.operands;
    match placeholder {
        P::First if first.of_type.class == Class::TypeName => {
            number::type_name::write(text, violation.found_type);
        }
        P::First => number::write(text, *first),
        P::Second => number::write(text, *second),
        P::Operation => expand(text, violation, Wording::of_operation(violation.operation)),
        P::Use => expand(text, violation, Wording::of_operation(pointer_use(violation.operation))),
        P::Type | P::PointerType | P::ShiftedType if !violation.type_name.is_empty() => {
            write_type(text, violation.type_name);
        }
        P::Type => describe_unnamed_type(text, violation),
        P::PointerType => _ = text.str("pointer"),
        P::ShiftedType => _ = text.number(second.of_type.bits).str(" bits"),
        P::Number if second.is_integer() => number::write(text, *second),
        P::Number => _ = text.number(second.of_type.bits),
        P::NumberBelow => _ = text.number(second.of_type.bits.saturating_sub(1)),
        P::LeftSide => write_left_side(text, violation),
        // An integer division overflows only if its divisor is -1, so that is not passed.
        P::Divisor if first.is_integer() => _ = text.str("-1"),
        P::Divisor => number::write(text, *second),
        P::Finding => _ = text.escaped(violation.type_name),
        P::Callee => _ = text.quoted(violation.callee.name),
        P::CalleeType => write_type(text, violation.callee.type_name),
        P::Fate => write_fate(text, violation),
    }
}

const fn fate(reason: Reason) -> &'static str {
    match reason {
        Reason::NeverWritten => "was never written",
        Reason::NotBuilt => "is not yet built",
        Reason::PartDestroyed | Reason::Destroyed => "has been destroyed",
        Reason::Freed => "was freed",
        Reason::OutOfScope => "is out of scope",
    }
}

fn write_fate(text: &mut Text, violation: &Violation) {
    const FATES: Packed = packed!(fate, for Reason);
    let verdict = Verdict::decode(violation.operands[0].address() as u64);
    text.str(FATES.get(verdict.map_or(0, |it| it.reason as usize)));
    if !violation.freed_at.is_empty() {
        text.str(" at ").escaped(violation.freed_at);
    }
}

fn write_type(text: &mut Text, name: &[u8]) {
    text.quoted(name);
    if without_typedefs(name).is_some() {
        text.byte(b')');
    }
}

/// An operation that is no use of a pointer counts as an access.
fn pointer_use(operation: Operation) -> Operation {
    use Operation::*;

    match operation {
        Load | Store | Call | MemberCall | BindReference | Construct | Access | Promise => {
            operation
        }
        Add | Subtract | Multiply | MultiplyAdd | Divide | Remainder | Negate | Absolute
        | ShiftLeft | ShiftRight | Convert | Other => Access,
    }
}

/// Integer arithmetic passes its wrapped result, so the operation has to be undone.
fn write_left_side(text: &mut Text, violation: &Violation) {
    let [first, second] = violation.operands;
    if !first.is_integer() {
        number::write(text, first);
    } else if violation.operation == Operation::Add {
        Integer::wrapping_difference(first, second).write(text);
    } else {
        Integer::wrapping_sum(first, second).write(text);
    }
}

/// IR that did not come through the Clang plugin has no names for its types.
fn describe_unnamed_type(text: &mut Text, violation: &Violation) {
    let first = violation.operands[0].of_type;
    if violation.operation == Operation::Convert {
        text.str("the target type");
    } else if matches!(first.class, Class::Absent | Class::Address | Class::Element) {
        text.str("pointer");
    } else {
        text.number(first.bits).str(" bits");
    }
}

#[cfg(test)]
mod tests {
    use obcheck_abi::Fault;
    use obcheck_abi::site::OperandType;

    use super::*;
    use crate::text::written;
    use crate::violation::Operand;
    use Fault::*;
    use Operation::*;

    fn described(
        fault: Fault,
        operation: Operation,
        operands: [(Class, u32, u64); 2],
        type_name: &str,
    ) -> String {
        let violation = Violation {
            operation,
            operands: operands.each_ref().map(|(class, bits, word)| Operand {
                of_type: OperandType { class: *class, bits: *bits },
                parts: core::slice::from_ref(word),
            }),
            type_name: type_name.as_bytes(),
            found_type: b"3Cat",
            ..Violation::of(fault)
        };
        written(|text| write(text, &violation))
    }

    /// The message for operands of type `int`, which come with rubbish in their upper halves.
    fn message(fault: Fault, operation: Operation, values: [i32; 2], type_name: &str) -> String {
        let int = |value| (Class::Signed, 32, 0xdead_beef << 32 | u64::from(value as u32));
        described(fault, operation, values.map(int), type_name)
    }

    #[test]
    fn addresses_are_hexadecimal_and_not_undone() {
        let from = |fault, operation, address, second| {
            described(fault, operation, [(Class::Address, 64, address), second], "int *")
        };
        let (four, index) = ((Class::Absent, 4, 0), (Class::Signed, 64, -3_i64 as u64));
        assert_eq!(
            from(Alignment, Store, 0x1001, four),
            "store through a misaligned 'int *': 0x1001 is not a multiple of 4"
        );
        assert_eq!(from(PointerOverflow, Add, 0x10, index), "0x10 + -3 wraps around in 'int *'");
        assert_eq!(from(PointerOverflow, Subtract, 0, index), "0x00 - -3 offsets a null 'int *'");
        assert_eq!(from(PointerOverflow, Access, 0, four), "member of a null 'int *'");
    }

    #[test]
    fn a_null_result_is_no_wrap() {
        let from = |operation, address, index: i64| {
            let operands = [(Class::Element, 4, address), (Class::Signed, 64, index as u64)];
            described(PointerOverflow, operation, operands, "int *")
        };
        assert_eq!(from(Subtract, 0x10, 4), "0x10 - 4 gives a null 'int *'");
        assert_eq!(from(Add, 0x10, -4), "0x10 + -4 gives a null 'int *'");
        assert_eq!(from(Add, 0x10, -5), "0x10 + -5 wraps around in 'int *'");
    }

    #[test]
    fn floating_operands_are_written_as_they_come() {
        let of = |fault, operation, values: [f64; 2]| {
            described(fault, operation, values.map(|x| (Class::Ieee, 64, x.to_bits())), "double")
        };
        assert_eq!(of(FloatOverflow, Add, [1e308; 2]), "1e+308 + 1e+308 does not fit in 'double'");
        assert_eq!(
            of(FloatDivideByZero, Divide, [1.5, -0.0]),
            "1.5 / -0 divides by zero in 'double'"
        );
        assert_eq!(
            of(FloatInvalid, Subtract, [f64::INFINITY; 2]),
            "inf - inf is an invalid operation in 'double'"
        );
    }

    #[test]
    fn a_wrong_object_is_named_by_its_dynamic_type() {
        let operands = [(Class::TypeName, 64, 0), (Class::Absent, 0, 0)];
        let message = described(Downcast, Other, operands, "Dog");
        assert_eq!(message, "downcast to 'Dog' of an object of type 'Cat'");
    }

    #[test]
    fn bounds_come_with_the_index() {
        assert_eq!(
            message(ArrayBounds, Access, [-1, 4], "int[4]"),
            "index -1 is out of bounds for 'int[4]' of length 4"
        );
        assert_eq!(
            message(ObjectSize, Load, [14, 16], "int *"),
            "load through 'int *' at offset 14 does not fit in an object of size 16"
        );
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
    fn a_sanitizer_speaks_for_itself() {
        for &fault in Fault::ALL.iter().filter(|fault| fault.is_bridged()) {
            assert_eq!(message(fault, Other, [0, 0], "a\n{first}"), r"a\x0a{first}");
        }
    }

    #[test]
    fn every_message_names_the_type() {
        let typeless = [
            Noreturn,
            Unreachable,
            Assumption,
            DeallocationThrows,
            ExitDuringDestruction,
            CoroutineResumed,
            CoroutineDestroyed,
            EndlessLoop,
        ];
        for &fault in Fault::ALL.iter().filter(|fault| !fault.is_bridged()) {
            for &operation in Operation::ALL {
                let message = message(fault, operation, [1, 2], "a\n{first}");
                assert_eq!(
                    message.contains(r"'a\x0a{first}'"),
                    !typeless.contains(&fault),
                    "{message}"
                );
            }
        }
    }
}
