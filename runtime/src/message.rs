//! Says what went wrong, with the operands' values and the type.

use obcheck_abi::packed::Packed;
use obcheck_abi::site::{Class, Operation};
use obcheck_abi::{Fault, packed};

use crate::number::{self, Integer};
use crate::text::{Text, take_until};
use crate::violation::Violation;

const TEMPLATES: Packed = packed!(template, for Fault);
const PHRASES: Packed = packed!(phrase, for Operation);

pub fn write(text: &mut Text, violation: &Violation) {
    let mut forms = TEMPLATES.get(violation.fault as usize).as_bytes();
    for _ in 0..form(violation) {
        take_until(&mut forms, b'|');
    }
    expand(text, violation, take_until(&mut forms, b'|'));
}

/// The forms of a fault's message, between bars. `substitute` says what each `$` stands for.
const fn template(fault: Fault) -> &'static str {
    use Fault::*;

    match fault {
        SignedOverflow | QuotientOverflow | OverflowBehavior | UnsignedOverflow => {
            "$O$F|the quotient of $O$F"
        }
        FloatCast | FloatNarrowing | FloatNarrowingCast | IntegerToFloat | ImplicitConversion => {
            "$1$F"
        }
        FloatOverflow => "$O$F",
        FloatInvalid => "$O is an invalid operation in $T",
        DivideByZero | FloatDivideByZero => "$O divides by zero in $T",
        ShiftExponent => "shift count $1 is outside the range 0 to $H for $T",
        ShiftBase => "$O$F|$O shifts a negative value in $T",
        EnumCast => "$1 is outside the range of $T",
        Builtin => "clz or ctz of zero in $T",
        Null => "$U a null $T",
        Alignment => "$U a misaligned $T: $1 is not a multiple of $N",
        ArrayBounds => "index $1 is out of bounds for $T of length $2",
        ObjectSize => "$U $T at offset $1 does not fit in an object of size $2",
        PointerOverflow => "$O wraps around in $T|$O offsets a null $T|member of a null $T",
        PointerDifference => "subtraction of two $T that point into different objects",
        AssignmentOverlap => "the $T at $1 is assigned from one at $2 that overlaps it",
        Bool | Enum => "load of $1, which is not a valid $T",
        Return => "the function ends without returning its $T",
        CoroutineReturn => "the coroutine that returns $T ends without co_return",
        Noreturn => "a noreturn function returns",
        Unreachable => "unreachable code is reached",
        Assumption => "the assumption is false",
        Unsequenced => "unsequenced write and access to the $T at $1",
        MemberPointer => "access through a null $T",
        MemberFunctionPointer => "call through a null $T",
        PlacementNew => "placement new at a null $T",
        DeallocationThrows => "a deallocation function throws",
        PureVirtualCall => "pure virtual call in $T",
        VlaBound => "size $1 is not positive for $T",
        NonNullArgument => "argument $N is declared nonnull, but is a null $T",
        NonNullResult => "the result is declared nonnull, but is a null $T",
        Uninitialized => "read of an uninitialised $T",
        FunctionType => "call through $T of a function of another type",
        PointerDowncast | Downcast => "downcast to $T of $1",
        DeleteType | DeleteArrayType => "delete as $T of $1",
        ConstModified | ConstReplaced => "$U $T changes a const object",
        StaticRecursion => "the initialiser of a static $T reaches its own declaration",
        StaticDestroyed => "the static $T has been destroyed",
        ExitDuringDestruction => {
            "exit is called while a static or thread-local object is destroyed"
        }
        CoroutineResumed => "resumed coroutine is not suspended|resumed coroutine has finished",
        CoroutineDestroyed => "destroyed coroutine is not suspended",
        UnionMember => "read of a member of $T that is not active",
        // Nothing can tell whether a loop ends.
        EndlessLoop => "",
        MemberOfOther | VirtualBaseOfOther | PointerCastOfOther | CastOfOther => "use as $T of $1",
        PointerMemberOfDestroyed
        | AccessOfDestroyed
        | MemberCallOfDestroyed
        | PointerVirtualBaseOfDestroyed
        | VirtualBaseOfDestroyed
        | PointerCastOfDestroyed
        | CastOfDestroyed
        | DeleteOfDestroyed
        | DestructorOfDestroyed => "the $T has been destroyed",
        AddressDangling
        | AddressOverrun
        | AddressZeroSize
        | AddressDelete
        | AddressDeleteArray
        | AddressDeleteType
        | AddressDeleteArrayType
        | AddressOther
        | MemoryUninitialized
        | MemoryDestroyed
        | MemoryDangling
        | ThreadRace
        | ThreadDangling
        | ThreadOther
        | TypeAliasing => "$S",
    }
}

/// Which of its template's forms a violation takes.
fn form(violation: &Violation) -> u8 {
    use Fault::*;

    let first = violation.operands[0];
    match (violation.fault, violation.operation) {
        (QuotientOverflow | OverflowBehavior, Operation::Remainder) => 1,
        (ShiftBase, _) => Integer::of(first).is_negative().into(),
        (CoroutineResumed, Operation::Call) => 1,
        (PointerOverflow, Operation::Access) => 2,
        (PointerOverflow, _) => (first.address() == 0).into(),
        _ => 0,
    }
}

const fn phrase(operation: Operation) -> &'static str {
    use Operation::*;

    match operation {
        Add => "$L + $2",
        Subtract => "$L - $2",
        Multiply => "$1 * $2",
        MultiplyAdd => "$1 * $2 with its addend",
        Divide => "$1 / $D",
        Remainder => "$1 % $D",
        Negate => "-($1)",
        Absolute => "abs($1)",
        ShiftLeft => "$1 << $2",
        ShiftRight => "$1 >> $2",
        Convert => "$1",
        Load => "load",
        Store => "store",
        Call => "call",
        MemberCall => "member call",
        BindReference => "reference bound",
        Access => "access",
        Construct => "construction",
        Other => "the result",
    }
}

fn expand(text: &mut Text, violation: &Violation, mut template: &[u8]) {
    loop {
        text.bytes(take_until(&mut template, b'$'));
        let Some((&code, rest)) = template.split_first() else { return };
        template = rest;
        substitute(text, violation, code);
    }
}

#[inline(never)]
fn substitute(text: &mut Text, violation: &Violation, code: u8) {
    let [first, second] = &violation.operands;
    match code {
        b'1' if first.of_type.class == Class::TypeName => {
            number::type_name::write(text, violation.found_type);
        }
        b'1' => number::write(text, *first),
        b'2' => number::write(text, *second),
        b'L' => write_left_side(text, violation),
        b'D' => write_divisor(text, violation),
        // A sanitizer's finding has its words in place of a type.
        b'S' => _ = text.escaped(violation.type_name),
        b'T' => write_type(text, violation),
        // The number that an absent operand carries, and the highest shift count.
        b'N' => _ = text.number(second.of_type.bits),
        b'H' => _ = text.number(second.of_type.bits.saturating_sub(1)),
        b'O' => expand(text, violation, PHRASES.get(violation.operation as usize).as_bytes()),
        b'U' => _ = text.str(PHRASES.get(pointer_use(violation) as usize)).str(" through"),
        b'F' => expand(text, violation, b" does not fit in $T"),
        _ => unreachable!(),
    }
}

fn pointer_use(violation: &Violation) -> Operation {
    use Operation::*;

    match violation.operation {
        named @ (Load | Store | Call | MemberCall | BindReference | Construct) => named,
        _ => Access,
    }
}

/// Integer arithmetic passes its wrapped result, so the operation has to be undone.
fn write_left_side(text: &mut Text, violation: &Violation) {
    let [first, second] = violation.operands;
    match violation.operation {
        _ if !first.is_integer() => number::write(text, first),
        Operation::Add => Integer::wrapping_difference(first, second).write(text),
        _ => Integer::wrapping_sum(first, second).write(text),
    }
}

/// An integer divisor is not passed, because the fault implies it.
fn write_divisor(text: &mut Text, violation: &Violation) {
    let [first, second] = violation.operands;
    match violation.fault {
        Fault::DivideByZero => _ = text.byte(b'0'),
        _ if first.is_integer() => _ = text.str("-1"),
        _ => number::write(text, second),
    }
}

/// IR that no front end marked has no names for its types.
fn write_type(text: &mut Text, violation: &Violation) {
    let (first, second) = (violation.operands[0].of_type, violation.operands[1].of_type);
    match violation.fault {
        _ if !violation.type_name.is_empty() => text.quoted(violation.type_name),
        Fault::Null | Fault::ObjectSize => text.str("pointer"),
        Fault::ShiftExponent => text.number(second.bits).str(" bits"),
        _ if violation.operation == Operation::Convert => text.str("the target type"),
        _ if matches!(first.class, Class::Absent | Class::Address) => text.str("pointer"),
        _ => text.number(first.bits).str(" bits"),
    };
}

#[cfg(test)]
mod tests {
    use obcheck_abi::Semantic;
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
            file: b"",
            line: 0,
            column: 0,
            fault,
            semantic: Semantic::Observe,
            operation,
            operands: operands.each_ref().map(|(class, bits, word)| Operand {
                of_type: OperandType { class: *class, bits: *bits },
                parts: core::slice::from_ref(word),
            }),
            type_name: type_name.as_bytes(),
            found_type: b"3Cat",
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
            assert_eq!(message(fault, Other, [0, 0], "a\n$1"), r"a\x0a$1");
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
                let message = message(fault, operation, [1, 2], "a\n$1");
                assert_eq!(message.contains(r"'a\x0a$1'"), !typeless.contains(&fault), "{message}");
            }
        }
    }
}
