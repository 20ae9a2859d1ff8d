//! The notation of the messages in the table of checks. The runtime fills them in.

use crate::packed::are_equal;
use crate::site::Operation;

named! {
    /// What a name in braces stands for in a message.
    Placeholder {
        /// The value of the first operand.
        First = "first",
        /// The value of the second operand.
        Second = "second",
        /// The whole operation with its operands, such as `2147483647 + 1`.
        Operation = "operation",
        /// How a pointer is used, such as `load` or `member call`.
        Use = "use",
        /// The site's type name in quotes. IR without type names gets a description of the type.
        Type = "type",
        /// The site's type name in quotes, or else the word `pointer`.
        PointerType = "pointer type",
        /// The site's type name in quotes, or else the width that `Number` gives.
        ShiftedType = "shifted type",
        /// The constant that an absent second operand carries in place of its width.
        Number = "number",
        /// One less than `Number`.
        NumberBelow = "number - 1",
        /// The left side of an addition or a subtraction.
        LeftSide = "left side",
        /// The divisor of a division that overflows or has floating-point operands.
        Divisor = "divisor",
        /// A sanitizer's own words, which its site holds in place of a type name.
        Finding = "finding",
        /// The name of the called function in quotes.
        Callee = "callee",
        /// The type of the called function in quotes.
        CalleeType = "callee type",
        /// What a token says has become of its storage, such as `was freed at app.c:7`.
        Fate = "fate",
    }
}

impl Placeholder {
    pub const fn from_name(name: &[u8]) -> Option<Self> {
        let mut candidates = Self::ALL;
        while let [candidate, later @ ..] = candidates {
            if are_equal(candidate.name().as_bytes(), name) {
                return Some(*candidate);
            }
            candidates = later;
        }
        None
    }
}

/// A fact about a violation that calls for other words than the fault's usual message.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Circumstance {
    /// The site's operation is `Remainder`.
    IsRemainder,
    /// The site's operation is `Call`.
    IsCall,
    /// The site's operation is `Access`.
    IsAccess,
    /// The first operand is a negative integer.
    FirstIsNegative,
    /// The first operand is a null pointer.
    FirstIsNull,
    /// The site's operation is `Promise`.
    IsPromise,
    /// The first operand is an address, and the offset in the second leads from there to null.
    ResultIsNull,
    /// The name of the called function is known.
    CalleeIsKnown,
}

/// The words for an operation, in the notation of a message.
pub const fn phrase(operation: Operation) -> &'static str {
    use Operation::*;

    match operation {
        Add => "{left side} + {second}",
        Subtract => "{left side} - {second}",
        Multiply => "{first} * {second}",
        MultiplyAdd => "{first} * {second} with its addend",
        Divide => "{first} / {divisor}",
        Remainder => "{first} % {divisor}",
        Negate => "-({first})",
        Absolute => "abs({first})",
        ShiftLeft => "{first} << {second}",
        ShiftRight => "{first} >> {second}",
        Convert => "{first}",
        Load => "load",
        Store => "store",
        Call => "call",
        MemberCall => "member call",
        BindReference => "reference bound",
        Access => "access",
        Construct => "construction",
        Other => "the result",
        Promise => "promise",
    }
}

/// Whether each opening brace in the message starts a placeholder.
pub(crate) const fn is_well_formed(message: &str) -> bool {
    let mut rest = message.as_bytes();
    while let [byte, after @ ..] = rest {
        rest = after;
        if *byte == b'{' {
            let mut length = 0;
            while length < rest.len() && rest[length] != b'}' {
                length += 1;
            }
            if length == rest.len() || Placeholder::from_name(rest.split_at(length).0).is_none() {
                return false;
            }
        }
    }
    true
}

#[test]
fn a_misspelt_placeholder_is_refused() {
    assert!(is_well_formed("{first} does not fit in {type}") && is_well_formed(""));
    for message in ["{frist}", "{}", "in {type", "{first} {Type}"] {
        assert!(!is_well_formed(message), "{message}");
    }
}
