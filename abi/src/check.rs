//! The columns of the table of checks. The rows are in `table/`.

use crate::message::Circumstance;
use crate::p3100::Category;

/// One file of rows, which is also one section of the manual's page of checks.
pub struct Topic {
    pub title: &'static str,
    /// What holds for all of the topic's checks, in Markdown. It may be empty.
    pub notes: &'static str,
    pub checks: &'static [Check],
}

/// Everything that is known about one check, apart from how the compiler finds and tests it.
///
/// `obcheck explain` and the manual show the prose. The runtime contains none of it.
pub struct Check {
    /// The name in policies and reports. It is UBSan's name wherever UBSan has the same check.
    pub name: &'static str,
    pub faults: &'static [FaultRow],
    pub default: Enabled,
    pub groups: &'static [Group],
    /// The checks of UBSan that look for the same violations, by their names in `-fsanitize=`.
    pub in_ubsan: &'static [&'static str],
    /// Further names that exempt code from this check in `no_sanitize` or an ignore list. Most are
    /// groups of UBSan. The check's own name, `all` and the names in `in_ubsan` need no mention.
    pub exempted_by: &'static [&'static str],
    /// Whether a `type:` entry of an ignore list applies to this check, as it does in UBSan.
    pub is_exempt_by_type: bool,
    /// Whether an `__ob_wrap` type defines the operation, so that there is nothing to report.
    pub is_defined_by_wrap: bool,
    /// One sentence of plain text that says what a violation is.
    pub summary: &'static str,
    /// The operations that are checked, in Markdown.
    pub operations: &'static str,
    /// What the program goes on with under `ignore` and `observe`, in Markdown.
    pub replacement: Option<&'static str>,
    /// What the check leaves out and what may surprise its user, as list items in Markdown.
    pub limits: &'static [&'static str],
    /// What the operation, the operands and the type name of a site record mean, in Markdown.
    pub record: &'static str,
    pub example: Example,
    /// The usual remedy, in plain text.
    pub fix: &'static str,
}

/// One way to violate a check. A check has a fault for each of its P3100 identifiers.
#[derive(Clone, Copy)]
pub struct FaultRow {
    /// Compiled objects store this number, so it may never change or be reused.
    pub number: u8,
    /// The name that P3100 gives to the case, or the empty string if the paper has none.
    pub identifier: &'static str,
    pub category: Category,
    /// The names in the check's `in_ubsan` and `exempted_by` that mean only its other faults. Most
    /// rows leave this out.
    pub is_not: &'static [&'static str],
    /// What a report says. Each name in braces is a [`Placeholder`](crate::message::Placeholder).
    pub message: &'static str,
    /// What a report says instead in a particular circumstance. The first that applies is used.
    pub special_messages: &'static [(Circumstance, &'static str)],
}

/// When a check is compiled in, if no rule of the policy names it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Enabled {
    /// The check is on, and the selector `all` covers it.
    On,
    /// The check is off until a rule names it, its own identifier or one of its groups.
    OnRequest,
    /// The check is on with `-ffinite-math-only`, which makes infinities and NaN undefined.
    /// Otherwise it is on request.
    UnderFiniteMath,
    /// The source itself asks for the check, so no policy can switch it off.
    Always,
    /// A sanitizer finds the violations, so only the link and the run can choose their semantic.
    WithSanitizer,
}

named! {
    /// The named sets of checks that a policy can select, besides `all`.
    ///
    /// `Core`, `Local` and `Tracked` never gain a check, so that a policy which names them costs
    /// the same in later releases. A rule that names a group switches on all of its checks.
    Group {
        Core = "core",
        Local = "local",
        Tracked = "tracked",
        Shift = "shift",
        Vptr = "vptr",
        FloatingPoint = "floating-point",
        Library = "library",
        Objects = "objects",
    }
}

/// A whole program that violates a check. `tests/docs/examples.test` runs each one.
pub struct Example {
    pub language: Language,
    /// What `obcheck cc` needs besides the source, such as the policy that requests the check.
    pub flags: &'static [&'static str],
    /// The indentation that all its lines share is not part of the program.
    pub source: &'static str,
}

named! {
    Language {
        C = "C",
        Cxx = "C++",
    }
}
