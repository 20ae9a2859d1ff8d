//! Numbers every name that selects a check, so that the policy parser can search them in one loop.
//!
//! Each constant is the index at which the names of one kind start.

use crate::check::Group;
use crate::p3100::Category;
use crate::table::Fault;

pub const ALL: usize = 0;
pub const CHECKS: usize = ALL + 1;
pub const GROUPS: usize = CHECKS + Fault::COUNT;
pub const CATEGORIES: usize = GROUPS + Group::ALL.len();
pub const IDENTIFIERS: usize = CATEGORIES + Category::ALL.len();
pub const COUNT: usize = IDENTIFIERS + Fault::COUNT;

/// The name is empty for a fault that has no identifier, and for an index past the last name.
#[inline(never)]
pub const fn nth(index: usize) -> &'static str {
    match index {
        ALL => "all",
        CHECKS..GROUPS => Fault::ALL[index - CHECKS].check(),
        GROUPS..CATEGORIES => Group::ALL[index - GROUPS].name(),
        CATEGORIES..IDENTIFIERS => Category::ALL[index - CATEGORIES].name(),
        IDENTIFIERS..COUNT => Fault::ALL[index - IDENTIFIERS].identifier(),
        COUNT.. => "",
    }
}

#[test]
fn no_name_is_of_two_kinds() {
    let kind = |index| [CHECKS, GROUPS, CATEGORIES, IDENTIFIERS].partition_point(|&at| at <= index);
    for (a, b) in (0..COUNT).flat_map(|a| (0..a).map(move |b| (a, b))) {
        assert!(nth(a) != nth(b) || kind(a) == kind(b), "{}", nth(a));
    }
}
