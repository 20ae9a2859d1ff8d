//! Every name that selects a check, stored once for the policy parser and for reports.

use crate::check::{Fault, Group};
use crate::p3100::Category;
use crate::packed::Packed;

pub const ALL: usize = 0;
pub const CHECKS: usize = ALL + 1;
pub const GROUPS: usize = CHECKS + Fault::COUNT;
pub const CATEGORIES: usize = GROUPS + Group::ALL.len();
pub const IDENTIFIERS: usize = CATEGORIES + Category::ALL.len();
pub const COUNT: usize = IDENTIFIERS + Fault::COUNT;

const fn spelling(index: usize) -> &'static str {
    match index {
        ALL => "all",
        CHECKS..GROUPS => Fault::ALL[index - CHECKS].spellings().0,
        GROUPS..CATEGORIES => Group::ALL[index - GROUPS].spelling(),
        CATEGORIES..IDENTIFIERS => Category::ALL[index - CATEGORIES].spelling(),
        _ => Fault::ALL[index - IDENTIFIERS].spellings().1,
    }
}

/// A zero byte follows each name. A fault that has no identifier has an empty one.
#[inline(never)]
pub const fn nth(index: usize) -> &'static str {
    const NAMES: Packed = crate::packed!(spelling, below COUNT);
    NAMES.get(index)
}

#[test]
fn no_name_is_of_two_kinds() {
    let kind = |index| [CHECKS, GROUPS, CATEGORIES, IDENTIFIERS].partition_point(|&at| at <= index);
    for (a, b) in (0..COUNT).flat_map(|a| (0..a).map(move |b| (a, b))) {
        assert!(nth(a) != nth(b) || kind(a) == kind(b), "{}", nth(a));
    }
}
