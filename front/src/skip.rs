//! Why an operation gets no check.

use crate::FaultSet;

#[repr(u8)]
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Skip {
    AddressEscapes,
    AddressSpace,
    AssumptionHasEffects,
    BitField,
    DoubleDouble,
    FlexibleArray,
    Freestanding,
    LargeExpression,
    LateUnionMember,
    ManyUnions,
    NewInterpreter,
    NoAddress,
    NoGuard,
    NoMeasure,
    NoSignature,
    NoTypeInformation,
    OwnMemmove,
    PathForks,
    SizeAfterIndex,
    TailCall,
    ThrowingHandler,
    UnsupportedTarget,

    /// The plugin found no operand that could carry the marker. This is a fault of obcheck's.
    NoCarrier,
    /// The marker of another operation replaced the same node. This is a fault of obcheck's.
    Preempted,
    /// CodeGen emitted something that the pass does not know. This is a fault of obcheck's.
    Unrecognised,
}

impl Skip {
    /// False if the check should have been there, which `verify` makes an error.
    pub fn is_explained(self) -> bool {
        !matches!(self, Self::NoCarrier | Self::Preempted | Self::Unrecognised)
    }

    fn reason(self) -> &'static str {
        match self {
            Self::AddressEscapes => "the variable's address escapes, so other code may set it",
            Self::AddressSpace => "the pointer leads into another address space",
            Self::AssumptionHasEffects => "the condition has side effects, so it is not evaluated",
            Self::BitField => "the operand is a bit-field",
            Self::DoubleDouble => "the type is PowerPC's pair of doubles",
            Self::FlexibleArray => "the array has no size, or may be a flexible array member",
            Self::Freestanding => "the check needs a hosted program, and this is freestanding",
            Self::LargeExpression => "the expression is too deep, or has too many accesses",
            Self::LateUnionMember => "only the first 64 members of a union are tracked",
            Self::ManyUnions => "only 32 unions are tracked in one function",
            Self::NewInterpreter => "the experimental constant interpreter could not evaluate it",
            Self::NoAddress => "the operand's address cannot be taken",
            Self::NoGuard => "Clang initialises the variable without a guard",
            Self::NoMeasure => "the size cannot be found without running the program's own code",
            Self::NoSignature => "the function's type is compatible with types that differ from it",
            Self::NoTypeInformation => "there is no RTTI, or vtables are relative or signed",
            Self::OwnMemmove => "this file defines memmove, which may rely on such a copy",
            Self::PathForks => "the address has other uses on its way to the access",
            Self::SizeAfterIndex => "the array's size is computed after the index",
            Self::TailCall => "nothing may run after a musttail call",
            Self::ThrowingHandler => "handlers may throw, and statics are not thread-safe",
            Self::UnsupportedTarget => "the check does not exist for this target",
            Self::NoCarrier => "obcheck found no operand to mark",
            Self::Preempted => "obcheck marked another operation in its place",
            Self::Unrecognised => "obcheck does not recognise the code that Clang emitted",
        }
    }

    /// What to tell the user about these lost faults. None if there are none.
    pub fn message(self, lost: FaultSet) -> Option<String> {
        let mut checks: Vec<&str> = lost.iter().map(|fault| fault.check()).collect();
        checks.sort_unstable();
        checks.dedup();
        let list = match checks.split_last()? {
            (only, []) => (*only).to_owned(),
            (last, others) => format!("{} or {last}", others.join(", ")),
        };
        Some(format!("no {list} check here: {}", self.reason()))
    }
}

#[cfg(test)]
mod tests {
    use obcheck_abi::Fault;

    use super::*;

    #[test]
    fn a_message_names_each_lost_check_once() {
        let message = |lost: &[Fault]| Skip::BitField.message(lost.iter().copied().collect());
        assert_eq!(message(&[]), None);
        assert_eq!(
            message(&[Fault::SignedOverflow, Fault::QuotientOverflow]).unwrap(),
            "no signed-integer-overflow check here: the operand is a bit-field"
        );
        assert_eq!(
            message(&[Fault::Null, Fault::Alignment, Fault::Bool]).unwrap(),
            "no alignment, bool or null check here: the operand is a bit-field"
        );
    }
}
