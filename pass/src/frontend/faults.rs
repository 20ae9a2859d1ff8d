//! Which operations can have which faults.

use obcheck_abi::Fault;
use obcheck_abi::check::Group;

use super::facts::{Behaviour, Language, Mark, Operator};

/// What any such operation can have.
pub fn of(operator: Operator) -> &'static [Fault] {
    use Fault as F;
    use Operator::*;
    match operator {
        Add | Subtract | Multiply | Negate | PostIncrement | PostDecrement => {
            &[F::SignedOverflow, F::UnsignedOverflow, F::ImplicitConversion]
        }
        Absolute => &[F::SignedOverflow],
        Bitwise | Convert => &[F::ImplicitConversion],
        Divide | Remainder => &[F::DivideByZero, F::QuotientOverflow, F::ImplicitConversion],
        ShiftLeft => &[F::ShiftExponent, F::ShiftBase, F::ImplicitConversion],
        ShiftRight => &[F::ShiftExponent],
        FloatToInteger => &[F::FloatCast, F::EnumCast],
        IntegerToEnum => &[F::EnumCast],
        Load | Store | Call | MemberCall | BindReference | Access => {
            &[F::Null, F::Alignment, F::ObjectSize, F::ConstModified]
        }
        Construct => &[F::PlacementNew, F::Alignment, F::ObjectSize, F::ConstReplaced],
        Offset => &[F::PointerOverflow, F::ObjectSize],
        MemberAddress | PointerStep => &[F::PointerOverflow],
        Index => &[F::ArrayBounds],
        Argument => &[F::NonNullArgument],
        Result => &[F::NonNullResult],
        Difference => &[F::PointerDifference],
        Assign => &[F::AssignmentOverlap],
        Unsequenced => &[F::Unsequenced],
        LoadBool => &[F::Bool],
        LoadEnum => &[F::Enum],
        CountZeros => &[F::Builtin],
        Assume => &[F::Assumption],
        MemberPointer => &[F::MemberPointer],
        MemberFunctionPointer => &[F::MemberFunctionPointer],
        // The plugin asks about sums for all of floating point.
        FloatSum | FloatProduct => &[
            F::FloatOverflow,
            F::FloatInvalid,
            F::FloatDivideByZero,
            F::FloatNarrowing,
            F::FloatNarrowingCast,
            F::IntegerToFloat,
        ],
        FloatNarrow => &[F::FloatNarrowing],
        FloatCast => &[F::FloatNarrowingCast],
        IntegerToFloat => &[F::IntegerToFloat],
        FlowOff => &[F::Return],
        FlowOffCoroutine => &[F::CoroutineReturn],
        Noreturn => &[F::Noreturn],
        Unreachable => &[F::Unreachable],
        DeallocationThrows => &[F::DeallocationThrows],
        PureVirtual => &[F::PureVirtualCall],
        ArraySize => &[F::VlaBound],
        Declare | ReadVariable => &[F::Uninitialized],
        Modify | NameConst | DropConst => &[F::ConstModified, F::ConstReplaced],
        ActivateMember | ReadMember => &[F::UnionMember],
        CallAs | DefineFunction => &[F::FunctionType],
        // Each pair is the fault through a pointer, and then that through a glvalue. Of two pairs,
        // the first is for another type and the second for a destroyed object.
        Downcast => &[F::PointerDowncast, F::Downcast],
        Delete => &[F::DeleteType],
        DeleteArray => &[F::DeleteArrayType],
        UseMember => {
            &[F::MemberOfOther, F::MemberOfOther, F::PointerMemberOfDestroyed, F::AccessOfDestroyed]
        }
        UseMemberFunction => &[
            F::MemberOfOther,
            F::MemberOfOther,
            F::PointerMemberOfDestroyed,
            F::MemberCallOfDestroyed,
        ],
        UseVirtualBase => &[
            F::VirtualBaseOfOther,
            F::VirtualBaseOfOther,
            F::PointerVirtualBaseOfDestroyed,
            F::VirtualBaseOfDestroyed,
        ],
        UseDynamicType => {
            &[F::PointerCastOfOther, F::CastOfOther, F::PointerCastOfDestroyed, F::CastOfDestroyed]
        }
        UseDestructor => &[
            F::MemberOfOther,
            F::MemberOfOther,
            F::DestructorOfDestroyed,
            F::DestructorOfDestroyed,
        ],
        UseInDelete => &[F::DeleteOfDestroyed],
        DefineDestructor => &[
            F::PointerMemberOfDestroyed,
            F::AccessOfDestroyed,
            F::MemberCallOfDestroyed,
            F::PointerVirtualBaseOfDestroyed,
            F::VirtualBaseOfDestroyed,
            F::PointerCastOfDestroyed,
            F::CastOfDestroyed,
            F::DeleteOfDestroyed,
            F::DestructorOfDestroyed,
        ],
        Resume => &[F::CoroutineResumed],
        DefineCoroutine => &[F::CoroutineResumed, F::CoroutineDestroyed],
        DefineLoops => &[F::EndlessLoop],
        PassStatic => &[F::StaticRecursion, F::StaticDestroyed],
        Exit => &[F::ExitDuringDestruction],
    }
}

/// What this one can have, by its types and its language.
pub fn possible<Text>(mark: &Mark<Text>, language: Language) -> impl Iterator<Item = Fault> {
    let is_plain = mark.behaviour == Behaviour::None;
    let applies = move |&fault: &Fault| match fault {
        // A wrap type also takes out the tests of -ftrapv and UBSan.
        Fault::SignedOverflow => {
            !is_plain || (mark.ty.is_signed && !language.signed_overflow_wraps)
        }
        Fault::UnsignedOverflow => is_plain && !mark.ty.is_signed && !mark.is_meant,
        Fault::ImplicitConversion => is_plain && mark.stored.bits != 0 && !mark.is_meant,
        Fault::Null => !mark.skips_null,
        Fault::Alignment => mark.alignment > 1,
        Fault::ObjectSize => mark.used_size != 0,
        Fault::ConstModified => mark.writes,
        _ => !(language.is_freestanding && needs_host(fault)),
    };
    let traps = (mark.behaviour == Behaviour::Trap).then_some(Fault::OverflowBehavior);
    of(mark.operator).iter().copied().filter(applies).chain(traps)
}

/// The support code calls the kernel, and a signature may displace the code that starts an image.
fn needs_host(fault: Fault) -> bool {
    use Fault::*;
    fault.is_in(Group::Vptr)
        || matches!(
            fault,
            FunctionType
                | DeleteType
                | DeleteArrayType
                | StaticRecursion
                | StaticDestroyed
                | ExitDuringDestruction
        )
}
