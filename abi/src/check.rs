//! The one table of checks. Policies, reports and site records all derive from it.

use crate::names;
use crate::p3100::Category;
use crate::semantic::Semantic;

/// The named sets of checks that a policy can select, besides `all`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Group {
    Core,
    Local,
    Tracked,
    Shift,
    Vptr,
    FloatingPoint,
}

impl Group {
    pub const ALL: &'static [Self] =
        &[Self::Core, Self::Local, Self::Tracked, Self::Shift, Self::Vptr, Self::FloatingPoint];

    pub const fn name(self) -> &'static str {
        names::nth(names::GROUPS + self as usize)
    }

    pub(crate) const fn spelling(self) -> &'static str {
        match self {
            Self::Core => "core",
            Self::Local => "local",
            Self::Tracked => "tracked",
            Self::Shift => "shift",
            Self::Vptr => "vptr",
            Self::FloatingPoint => "floating-point",
        }
    }
}

macro_rules! faults {
    ($($fault:ident = $number:literal: $check:literal, $identifier:literal, $category:ident,
       [$($group:ident),*], [$($sanitizer:literal),*];)*) => {
        numbered! {
            /// One way to violate a check. A check has a fault for each of its P3100 identifiers.
            Fault { $($fault = $number,)* }
        }

        impl Fault {
            /// The check and the identifier, for `names` to store.
            pub(crate) const fn spellings(self) -> (&'static str, &'static str) {
                match self { $(Self::$fault => ($check, $identifier),)* }
            }

            pub const fn category(self) -> Category {
                match self { $(Self::$fault => Category::$category,)* }
            }

            pub const fn groups(self) -> &'static [Group] {
                match self { $(Self::$fault => &[$(Group::$group),*],)* }
            }

            /// A bit for each group, which takes less room than `groups`.
            const fn group_bits(self) -> u8 {
                match self { $(Self::$fault => 0 $(| 1 << Group::$group as u8)*,)* }
            }

            /// The names in `-fsanitize=` that cover this fault, besides the check's own and `all`.
            const fn sanitizer_aliases(self) -> &'static [&'static str] {
                match self { $(Self::$fault => &[$($sanitizer),*],)* }
            }
        }
    };
}

faults! {
    SignedOverflow = 0: "signed-integer-overflow", "expr.expr.eval", Arithmetic, [Core], ["integer", "undefined"];
    QuotientOverflow = 1: "signed-integer-overflow", "expr.mul.representable.type.result", Arithmetic, [Core], ["integer", "undefined"];
    DivideByZero = 2: "integer-divide-by-zero", "expr.mul.div.by.zero", Arithmetic, [Core], ["integer", "undefined"];
    ShiftExponent = 3: "shift-exponent", "expr.shift.neg.and.width", Arithmetic, [Core, Shift], ["shift", "integer", "undefined"];
    ShiftBase = 4: "shift-base", "", Arithmetic, [Core, Shift], ["shift", "integer", "undefined"];
    FloatCast = 5: "float-cast-overflow", "conv.fpint.float.not.represented", Arithmetic, [Core], ["undefined"];
    EnumCast = 6: "enum-cast", "expr.static.cast.enum.outside.range", Arithmetic, [Core], ["enum", "undefined"];
    Null = 7: "null", "expr.unary.dereference", TypeAndLifetime, [Core], ["undefined"];
    OverflowBehavior = 8: "overflow-behavior", "", Arithmetic, [Local], [];
    Alignment = 9: "alignment", "basic.align.object.alignment", TypeAndLifetime, [Local], ["undefined"];
    ArrayBounds = 10: "array-bounds", "expr.add.out.of.bounds", Bounds, [Local], ["bounds", "undefined"];
    ObjectSize = 11: "object-size", "expr.add.out.of.bounds", Bounds, [Local], ["local-bounds", "bounds", "undefined"];
    PointerOverflow = 12: "pointer-overflow", "expr.add.out.of.bounds", Bounds, [Local], ["undefined"];
    PointerDifference = 13: "pointer-difference", "expr.add.sub.diff.pointers", Bounds, [Local], ["undefined"];
    AssignmentOverlap = 14: "assignment-overlap", "expr.assign.overlap", TypeAndLifetime, [Local], ["undefined"];
    Bool = 15: "bool", "conv.lval.valid.representation", TypeAndLifetime, [Local], ["undefined"];
    Enum = 16: "enum", "conv.lval.valid.representation", TypeAndLifetime, [Local], ["undefined"];
    Return = 17: "return", "stmt.return.flow.off", ControlFlow, [Local], ["undefined"];
    CoroutineReturn = 18: "return", "stmt.return.coroutine.flow.off", Coroutines, [Local], ["undefined"];
    Noreturn = 19: "noreturn", "dcl.attr.noreturn.eventually.returns", ControlFlow, [Local], ["unreachable", "undefined"];
    Unreachable = 20: "unreachable", "", ControlFlow, [Local], ["undefined"];
    Assumption = 21: "assumption", "dcl.attr.assume.false", Assumptions, [Local], ["builtin", "undefined"];
    Unsequenced = 22: "unsequenced", "intro.execution.unsequenced.modification", Sequencing, [Local], ["undefined"];
    MemberPointer = 23: "member-pointer-null", "", TypeAndLifetime, [Local], ["undefined"];
    MemberFunctionPointer = 24: "member-pointer-null", "expr.mptr.oper.member.func.null", TypeAndLifetime, [Local], ["undefined"];
    PlacementNew = 25: "placement-new-null", "expr.new.non.allocating.null", ReplacementFunctions, [Local], ["null", "undefined"];
    DeallocationThrows = 26: "deallocation-throws", "basic.stc.alloc.dealloc.throw", ReplacementFunctions, [Local], ["undefined"];
    PureVirtualCall = 27: "pure-virtual-call", "class.abstract.pure.virtual", TypeAndLifetime, [Local], ["undefined"];
    VlaBound = 28: "vla-bound", "", Bounds, [Local], ["undefined"];
    NonNullArgument = 29: "nonnull-attribute", "", TypeAndLifetime, [Local], ["undefined"];
    NonNullResult = 30: "returns-nonnull-attribute", "", TypeAndLifetime, [Local], ["undefined"];
    Builtin = 31: "builtin", "", Arithmetic, [Local], ["undefined"];
    FloatOverflow = 32: "float-overflow", "expr.expr.eval", Arithmetic, [FloatingPoint], [];
    FloatInvalid = 33: "float-invalid", "expr.expr.eval", Arithmetic, [FloatingPoint], [];
    FloatDivideByZero = 34: "float-divide-by-zero", "expr.mul.div.by.zero", Arithmetic, [FloatingPoint], [];
    FloatNarrowing = 35: "float-conversion-overflow", "conv.double.out.of.range", Arithmetic, [FloatingPoint], [];
    FloatNarrowingCast = 36: "float-conversion-overflow", "expr.static.cast.fp.outside.range", Arithmetic, [FloatingPoint], [];
    IntegerToFloat = 37: "float-conversion-overflow", "conv.fpint.int.not.represented", Arithmetic, [FloatingPoint], [];
    UnsignedOverflow = 38: "unsigned-integer-overflow", "", Arithmetic, [], ["integer"];
    ImplicitConversion = 39: "implicit-conversion", "", Arithmetic, [], ["implicit-integer-conversion", "implicit-integer-truncation", "implicit-signed-integer-truncation", "implicit-unsigned-integer-truncation", "implicit-integer-sign-change", "implicit-integer-arithmetic-value-change", "integer"];
    Uninitialized = 40: "uninitialized", "basic.indet.value", Initialization, [Tracked], ["memory", "undefined"];
    FunctionType = 41: "function", "expr.call.different.type", TypeAndLifetime, [Tracked], ["undefined"];
    PointerDowncast = 42: "downcast", "expr.static.cast.downcast.wrong.derived.type", TypeAndLifetime, [Tracked, Vptr], ["vptr", "undefined"];
    Downcast = 43: "downcast", "expr.static.cast.base.class", TypeAndLifetime, [Tracked, Vptr], ["vptr", "undefined"];
    DeleteType = 44: "delete-type", "expr.delete.dynamic.type.differ", TypeAndLifetime, [Tracked], ["vptr", "undefined"];
    DeleteArrayType = 45: "delete-type", "expr.delete.dynamic.array.dynamic.type.differ", TypeAndLifetime, [Tracked], ["vptr", "undefined"];
    ConstModified = 46: "const-object", "dcl.type.cv.modify.const.obj", TypeAndLifetime, [Tracked], ["undefined"];
    ConstReplaced = 47: "const-object", "creating.within.const.complete.obj", TypeAndLifetime, [Tracked], ["undefined"];
    StaticRecursion = 48: "static-recursion", "stmt.dcl.local.static.init.recursive", ControlFlow, [Tracked], ["undefined"];
    StaticDestroyed = 49: "static-destroyed", "basic.start.term.use.after.destruction", ControlFlow, [Tracked], ["undefined"];
    ExitDuringDestruction = 50: "exit-during-destruction", "basic.start.main.exit.during.destruction", ControlFlow, [Tracked], ["undefined"];
    CoroutineResumed = 51: "coroutine-state", "dcl.fct.def.coroutine.resume.not.suspended", Coroutines, [Tracked], ["undefined"];
    CoroutineDestroyed = 52: "coroutine-state", "dcl.fct.def.coroutine.destroy.not.suspended", Coroutines, [Tracked], ["undefined"];
    UnionMember = 53: "union-member", "lifetime.outside.glvalue.access", TypeAndLifetime, [], ["undefined"];
    EndlessLoop = 54: "endless-loop", "intro.progress.stops", Threading, [], [];
    MemberOfOther = 55: "dynamic-type", "expr.ref.member.not.similar", TypeAndLifetime, [Vptr], ["vptr", "undefined"];
    VirtualBaseOfOther = 56: "dynamic-type", "conv.ptr.virtual.base", TypeAndLifetime, [Vptr], ["vptr", "undefined"];
    PointerCastOfOther = 57: "dynamic-type", "expr.dynamic.cast.pointer.lifetime", TypeAndLifetime, [Vptr], ["vptr", "undefined"];
    CastOfOther = 58: "dynamic-type", "expr.dynamic.cast.glvalue.lifetime", TypeAndLifetime, [Vptr], ["vptr", "undefined"];
    PointerMemberOfDestroyed = 59: "dynamic-type", "lifetime.outside.pointer.member", TypeAndLifetime, [Vptr], ["vptr", "undefined"];
    AccessOfDestroyed = 60: "dynamic-type", "lifetime.outside.glvalue.access", TypeAndLifetime, [Vptr], ["vptr", "undefined"];
    MemberCallOfDestroyed = 61: "dynamic-type", "lifetime.outside.glvalue.member", TypeAndLifetime, [Vptr], ["vptr", "undefined"];
    PointerVirtualBaseOfDestroyed = 62: "dynamic-type", "lifetime.outside.pointer.virtual", TypeAndLifetime, [Vptr], ["vptr", "undefined"];
    VirtualBaseOfDestroyed = 63: "dynamic-type", "lifetime.outside.glvalue.virtual", TypeAndLifetime, [Vptr], ["vptr", "undefined"];
    PointerCastOfDestroyed = 64: "dynamic-type", "lifetime.outside.pointer.dynamic.cast", TypeAndLifetime, [Vptr], ["vptr", "undefined"];
    CastOfDestroyed = 65: "dynamic-type", "lifetime.outside.glvalue.dynamic.cast", TypeAndLifetime, [Vptr], ["vptr", "undefined"];
    DeleteOfDestroyed = 66: "dynamic-type", "lifetime.outside.pointer.delete", TypeAndLifetime, [Vptr], ["vptr", "undefined"];
    DestructorOfDestroyed = 67: "dynamic-type", "class.dtor.no.longer.exists", TypeAndLifetime, [Vptr], ["vptr", "undefined"];
    AddressDangling = 68: "address-sanitizer", "basic.compound.invalid.pointer", TypeAndLifetime, [Tracked], [];
    AddressOverrun = 69: "address-sanitizer", "expr.add.out.of.bounds", Bounds, [Tracked], [];
    AddressZeroSize = 70: "address-sanitizer", "basic.stc.alloc.zero.dereference", Bounds, [Tracked], [];
    AddressDelete = 71: "address-sanitizer", "expr.delete.mismatch", Bounds, [Tracked], [];
    AddressDeleteArray = 72: "address-sanitizer", "expr.delete.array.mismatch", Bounds, [Tracked], [];
    AddressDeleteType = 73: "address-sanitizer", "expr.delete.dynamic.type.differ", TypeAndLifetime, [Tracked], [];
    AddressDeleteArrayType = 74: "address-sanitizer", "expr.delete.dynamic.array.dynamic.type.differ", TypeAndLifetime, [Tracked], [];
    AddressOther = 75: "address-sanitizer", "", TypeAndLifetime, [Tracked], [];
    MemoryUninitialized = 76: "memory-sanitizer", "basic.indet.value", Initialization, [Tracked], [];
    MemoryDestroyed = 77: "memory-sanitizer", "class.cdtor.after.dtor", TypeAndLifetime, [Tracked], [];
    MemoryDangling = 78: "memory-sanitizer", "basic.compound.invalid.pointer", TypeAndLifetime, [Tracked], [];
    ThreadRace = 79: "thread-sanitizer", "intro.races.data", Threading, [Tracked], [];
    ThreadDangling = 80: "thread-sanitizer", "basic.compound.invalid.pointer", TypeAndLifetime, [Tracked], [];
    ThreadOther = 81: "thread-sanitizer", "", Threading, [Tracked], [];
    TypeAliasing = 82: "type-sanitizer", "expr.basic.lvalue.strict.aliasing.violation", TypeAndLifetime, [Tracked], [];
}

/// The checks for a result that does not fit its integer type.
const WRAPPING: [&str; 3] =
    ["signed-integer-overflow", "unsigned-integer-overflow", "implicit-conversion"];

impl Fault {
    pub const COUNT: usize = Self::ALL.len();

    /// The name of the check, which is UBSan's wherever UBSan has it. A zero byte follows it.
    pub const fn check(self) -> &'static str {
        names::nth(names::CHECKS + self as usize)
    }

    /// The P3100 identifier, or the empty string where the paper has none. A zero byte follows it.
    pub const fn identifier(self) -> &'static str {
        names::nth(names::IDENTIFIERS + self as usize)
    }

    pub const fn is_in(self, group: Group) -> bool {
        self.group_bits() & 1 << group as u8 != 0
    }

    /// Whether the check is compiled in only if a rule names it. Without infinities and NaN, the
    /// results that the floating-point checks look for are undefined.
    pub fn is_on_request(self, is_finite_math: bool) -> bool {
        let is_default =
            self.is_in(Group::Core) || self.is_in(Group::Local) || self.is_in(Group::Tracked);
        !(is_default || self.is_in(Group::FloatingPoint) && is_finite_math)
    }

    /// Whether a sanitizer finds it, so that only the link and the run can choose its semantic.
    pub const fn is_bridged(self) -> bool {
        Self::AddressDangling as u8 <= self as u8 && self as u8 <= Self::TypeAliasing as u8
    }

    /// Whether the source itself asked for the check, so that nothing may switch it off.
    pub const fn is_mandatory(self) -> bool {
        matches!(self, Self::OverflowBehavior)
    }

    /// What a semantic counts as for this fault.
    pub const fn effective(self, semantic: Semantic) -> Semantic {
        match semantic {
            Semantic::Ignore | Semantic::Assume if self.is_mandatory() => Semantic::QuickEnforce,
            _ => semantic,
        }
    }

    /// The names that exempt code from this fault, in `no_sanitize` or an ignore list's section.
    pub fn sanitizer_names(self) -> impl Iterator<Item = &'static str> {
        let aliases = self.sanitizer_aliases();
        let older = aliases.contains(&"undefined").then_some("undefined-trap");
        let names = [self.check(), "all"].into_iter().chain(aliases.iter().copied()).chain(older);
        names.filter(move |_| !self.is_mandatory() && !self.is_bridged())
    }

    /// Whether a `type:` entry of an ignore list applies, as it does in UBSan.
    pub fn is_exempt_by_type(self) -> bool {
        self.sanitizer_names()
            .any(|name| WRAPPING.contains(&name) || matches!(name, "enum" | "vptr"))
    }

    /// Whether a `wrap` type defines the operation.
    pub fn is_defined_by_wrap(self) -> bool {
        WRAPPING.contains(&self.check()) || matches!(self, Self::ShiftBase)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::p3100;

    #[test]
    fn numbers_index_the_table() {
        for (index, &fault) in Fault::ALL.iter().enumerate() {
            assert_eq!(fault as usize, index);
        }
    }

    #[test]
    fn sanitizer_names_mean_what_they_mean_in_ubsan() {
        let covers = |name, fault: Fault| fault.sanitizer_names().any(|other| other == name);
        assert!(covers("integer", Fault::ShiftBase) && !covers("integer", Fault::FloatCast));
        assert!(covers("undefined-trap", Fault::Null) && covers("all", Fault::Null));
        assert_eq!(Fault::OverflowBehavior.sanitizer_names().count(), 0);
    }

    #[test]
    fn the_bridged_faults_are_the_sanitizers() {
        for fault in Fault::ALL {
            assert_eq!(fault.is_bridged(), fault.check().ends_with("-sanitizer"));
        }
    }

    #[test]
    fn identifiers_and_categories_are_the_papers() {
        for fault in Fault::ALL.iter().filter(|fault| !fault.identifier().is_empty()) {
            let listed = p3100::cases().find(|&(identifier, _)| identifier == fault.identifier());
            assert_eq!(listed, Some((fault.identifier(), fault.category())));
        }
    }
}
