//! Looks up the table's columns for a fault.
//!
//! The rows hold the manual's prose, so any use of a row at run time would link all of it. The
//! methods that the runtime calls read compact copies of their columns, made at compile time.

use crate::check::{Check, Enabled, FaultRow, Group};
use crate::p3100::Category;
use crate::packed::Packed;
use crate::semantic::Semantic;
use crate::table::{BY_NUMBER, Fault};

/// The columns that decide which rules of a policy apply to a fault.
#[derive(Clone, Copy)]
struct PolicyColumns {
    /// There is a bit for each group, at the group's number.
    groups: u8,
    category: Category,
    default: Enabled,
}

const _: () = assert!(Group::ALL.len() <= u8::BITS as usize);

const POLICY_COLUMNS: &[PolicyColumns; Fault::COUNT] = &{
    let mut all =
        [PolicyColumns { groups: 0, category: Category::Bounds, default: Enabled::On }; _];
    let mut number = 0;
    while number < Fault::COUNT {
        let (check, fault) = BY_NUMBER[number];
        let (mut bits, mut groups) = (0, check.groups);
        while let [group, later @ ..] = groups {
            (bits, groups) = (bits | 1 << *group as u8, later);
        }
        all[number] =
            PolicyColumns { groups: bits, category: fault.category, default: check.default };
        number += 1;
    }
    all
};

/// What the runtime may call.
impl Fault {
    pub const COUNT: usize = Self::ALL.len();

    /// The name of the fault's check. A zero byte follows it.
    #[inline(never)]
    pub const fn check(self) -> &'static str {
        const fn column(fault: Fault) -> &'static str {
            fault.check_row().name
        }
        const NAMES: Packed = crate::packed!(column, for Fault);
        NAMES.get(self as usize)
    }

    /// The P3100 identifier, or the empty string where the paper has none. A zero byte follows it.
    #[inline(never)]
    pub const fn identifier(self) -> &'static str {
        const fn column(fault: Fault) -> &'static str {
            fault.row().identifier
        }
        const IDENTIFIERS: Packed = crate::packed!(column, for Fault);
        IDENTIFIERS.get(self as usize)
    }

    pub const fn category(self) -> Category {
        POLICY_COLUMNS[self as usize].category
    }

    pub const fn default(self) -> Enabled {
        POLICY_COLUMNS[self as usize].default
    }

    pub const fn is_in(self, group: Group) -> bool {
        POLICY_COLUMNS[self as usize].groups & 1 << group as u8 != 0
    }

    /// Whether the check is compiled in only if a rule names it.
    pub const fn is_on_request(self, is_finite_math: bool) -> bool {
        match self.default() {
            Enabled::OnRequest => true,
            Enabled::UnderFiniteMath => !is_finite_math,
            Enabled::On | Enabled::Always | Enabled::WithSanitizer => false,
        }
    }

    /// Whether a sanitizer finds the fault, and the runtime's bridge passes it on.
    pub const fn is_bridged(self) -> bool {
        matches!(self.default(), Enabled::WithSanitizer)
    }

    /// Whether the source itself asked for the check, so that nothing may switch it off.
    pub const fn is_mandatory(self) -> bool {
        matches!(self.default(), Enabled::Always)
    }

    /// The semantic that the fault gets when a policy chooses `semantic` for it.
    pub const fn effective(self, semantic: Semantic) -> Semantic {
        let is_unchecked = matches!(semantic, Semantic::Ignore | Semantic::Assume);
        if is_unchecked && self.is_mandatory() { Semantic::QuickEnforce } else { semantic }
    }
}

/// What the runtime may call only at compile time.
impl Fault {
    pub const fn check_row(self) -> &'static Check {
        BY_NUMBER[self as usize].0
    }

    pub const fn row(self) -> &'static FaultRow {
        BY_NUMBER[self as usize].1
    }

    pub const fn groups(self) -> &'static [Group] {
        self.check_row().groups
    }

    /// The names that exempt code from this fault, in `no_sanitize` or an ignore list's section.
    pub fn sanitizer_names(self) -> impl Iterator<Item = &'static str> {
        let Check { name, in_ubsan, exempted_by, .. } = self.check_row();
        let others = in_ubsan.iter().filter(move |&other| other != name).chain(*exempted_by);
        let older_spelling = exempted_by.contains(&"undefined").then_some("undefined-trap");
        let names = [name, "all"].into_iter().chain(others.copied()).chain(older_spelling);
        let can_be_exempt = !self.is_mandatory() && !self.is_bridged();
        names.filter(move |name| can_be_exempt && !self.row().is_not.contains(name))
    }

    /// Whether a `type:` entry of an ignore list applies, as it does in UBSan.
    pub const fn is_exempt_by_type(self) -> bool {
        self.check_row().is_exempt_by_type
    }

    /// Whether an `__ob_wrap` type defines the operation.
    pub const fn is_defined_by_wrap(self) -> bool {
        self.check_row().is_defined_by_wrap
    }
}

#[cfg(test)]
mod tests {
    use alloc::collections::BTreeSet;
    use alloc::vec::Vec;

    use super::*;
    use crate::p3100;
    use crate::table::checks;

    #[test]
    fn numbers_index_the_table() {
        for (index, &fault) in Fault::ALL.iter().enumerate() {
            assert_eq!((fault as usize, usize::from(fault.row().number)), (index, index));
            assert_eq!(Fault::from_number(fault as u8), Some(fault));
        }
    }

    #[test]
    fn no_two_rows_have_one_name() {
        let mut names = BTreeSet::new();
        for check in checks() {
            assert!(names.insert(check.name), "{} has two rows", check.name);
        }
    }

    #[test]
    fn core_local_and_tracked_never_grow() {
        let released = [
            (
                Group::Core,
                "enum-cast float-cast-overflow integer-divide-by-zero null shift-base \
                 shift-exponent signed-integer-overflow",
            ),
            (
                Group::Local,
                "alignment array-bounds assignment-overlap assumption bool builtin \
                 deallocation-throws enum member-pointer-null nonnull-attribute noreturn \
                 object-size overflow-behavior placement-new-null pointer-difference \
                 pointer-overflow pure-virtual-call return returns-nonnull-attribute unreachable \
                 unsequenced vla-bound",
            ),
            (
                Group::Tracked,
                "address-sanitizer const-object coroutine-state delete-type downcast \
                 exit-during-destruction function memory-sanitizer static-destroyed \
                 static-recursion thread-sanitizer type-sanitizer uninitialized",
            ),
        ];
        for (group, names) in released {
            let members = checks().filter(|check| check.groups.contains(&group));
            let members: BTreeSet<_> = members.map(|check| check.name).collect();
            assert_eq!(Vec::from_iter(members).join(" "), names, "{group:?} must not change");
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
