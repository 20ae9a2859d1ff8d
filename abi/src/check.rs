//! The one table of checks. Policies, reports and site records all derive from it.

use crate::p3100::Category;

/// The named sets of checks that a policy can select, besides `all`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Group {
    Core,
    Shift,
}

impl Group {
    pub const ALL: &'static [Self] = &[Self::Core, Self::Shift];

    pub const fn name(self) -> &'static str {
        match self {
            Self::Core => "core",
            Self::Shift => "shift",
        }
    }
}

macro_rules! faults {
    ($($fault:ident = $number:literal: $check:literal, $identifier:literal, $category:ident,
       [$($group:ident),*];)*) => {
        numbered! {
            /// One way to violate a check. A check has a fault for each of its P3100 identifiers.
            Fault { $($fault = $number,)* }
        }

        impl Fault {
            /// The name of the check, which is UBSan's wherever UBSan has it.
            pub const fn check(self) -> &'static str {
                match self { $(Self::$fault => $check,)* }
            }

            /// The P3100 identifier, or the empty string where the paper has none.
            pub const fn identifier(self) -> &'static str {
                match self { $(Self::$fault => $identifier,)* }
            }

            pub const fn category(self) -> Category {
                match self { $(Self::$fault => Category::$category,)* }
            }

            pub const fn groups(self) -> &'static [Group] {
                match self { $(Self::$fault => &[$(Group::$group),*],)* }
            }
        }
    };
}

faults! {
    SignedOverflow = 0: "signed-integer-overflow", "expr.expr.eval", Arithmetic, [Core];
    QuotientOverflow = 1: "signed-integer-overflow", "expr.mul.representable.type.result", Arithmetic, [Core];
    DivideByZero = 2: "integer-divide-by-zero", "expr.mul.div.by.zero", Arithmetic, [Core];
    ShiftExponent = 3: "shift-exponent", "expr.shift.neg.and.width", Arithmetic, [Core, Shift];
    ShiftBase = 4: "shift-base", "", Arithmetic, [Core, Shift];
    FloatCast = 5: "float-cast-overflow", "conv.fpint.float.not.represented", Arithmetic, [Core];
    EnumCast = 6: "enum-cast", "expr.static.cast.enum.outside.range", Arithmetic, [Core];
    Null = 7: "null", "expr.unary.dereference", TypeAndLifetime, [Core];
}

impl Fault {
    pub const COUNT: usize = Self::ALL.len();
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
    fn identifiers_and_categories_are_the_papers() {
        for fault in Fault::ALL.iter().filter(|fault| !fault.identifier().is_empty()) {
            let listed = p3100::cases().find(|&(identifier, _)| identifier == fault.identifier());
            assert_eq!(listed, Some((fault.identifier(), fault.category())));
        }
    }
}
