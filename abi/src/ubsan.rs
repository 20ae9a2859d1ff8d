//! The names that UBSan takes. The rows of the table of checks say which faults each one means.

use crate::hash;
use crate::packed::are_equal;
use crate::table::Fault;

/// One of the checks of Clang 22's UBSan.
pub struct Check {
    pub name: &'static str,
    /// The groups that include it in `-fsanitize=`, besides `all`.
    pub groups: &'static [&'static str],
}

const fn check(name: &'static str, groups: &'static [&'static str]) -> Check {
    Check { name, groups }
}

pub const UNDEFINED: &str = "undefined";

const CONVERSION: &str = "implicit-conversion";
const INTEGER_CONVERSION: &str = "implicit-integer-conversion";
const TRUNCATION: &str = "implicit-integer-truncation";
const VALUE_CHANGE: &str = "implicit-integer-arithmetic-value-change";

pub const CHECKS: &[Check] = &[
    check("alignment", &[UNDEFINED]),
    check("array-bounds", &["bounds", UNDEFINED]),
    check("bool", &[UNDEFINED]),
    check("builtin", &[UNDEFINED]),
    check("enum", &[UNDEFINED]),
    check("float-cast-overflow", &[UNDEFINED]),
    check("float-divide-by-zero", &[]),
    check("function", &[UNDEFINED]),
    check("implicit-bitfield-conversion", &[CONVERSION]),
    check(
        "implicit-integer-sign-change",
        &[VALUE_CHANGE, INTEGER_CONVERSION, CONVERSION, "integer"],
    ),
    check(
        "implicit-signed-integer-truncation",
        &[TRUNCATION, VALUE_CHANGE, INTEGER_CONVERSION, CONVERSION, "integer"],
    ),
    check(
        "implicit-unsigned-integer-truncation",
        &[TRUNCATION, INTEGER_CONVERSION, CONVERSION, "integer"],
    ),
    check("integer-divide-by-zero", &["integer", UNDEFINED]),
    check("local-bounds", &["bounds"]),
    check("nonnull-attribute", &[UNDEFINED]),
    check("null", &[UNDEFINED]),
    check("nullability-arg", &["nullability"]),
    check("nullability-assign", &["nullability"]),
    check("nullability-return", &["nullability"]),
    check("objc-cast", &[]),
    check("object-size", &[UNDEFINED]),
    check("pointer-overflow", &[UNDEFINED]),
    check("return", &[UNDEFINED]),
    check("returns-nonnull-attribute", &[UNDEFINED]),
    check("shift-base", &["shift", "integer", UNDEFINED]),
    check("shift-exponent", &["shift", "integer", UNDEFINED]),
    check("signed-integer-overflow", &["integer", UNDEFINED]),
    check("unreachable", &[UNDEFINED]),
    check("unsigned-integer-overflow", &["integer"]),
    check("unsigned-shift-base", &["integer"]),
    check("vla-bound", &[UNDEFINED]),
    check("vptr", &[]),
];

const GROUPS: &[&str] = &[
    UNDEFINED,
    "bounds",
    "integer",
    "nullability",
    "shift",
    CONVERSION,
    INTEGER_CONVERSION,
    TRUNCATION,
    VALUE_CHANGE,
];

/// The other names, each with the checks or groups that it stands for. All but the first are those
/// of a suppressions file.
const ALIASES: &[(&str, &[&str])] = &[
    ("undefined-trap", &[UNDEFINED]),
    ("cfi", &[]),
    ("invalid-builtin-use", &["builtin"]),
    ("invalid-objc-cast", &["objc-cast"]),
    ("vptr_check", &["vptr"]),
    (
        "implicit-signed-integer-truncation,implicit-integer-sign-change",
        &["implicit-signed-integer-truncation", "implicit-integer-sign-change"],
    ),
];

const COUNT: usize = CHECKS.len() + GROUPS.len() + ALIASES.len();

/// A name, and the names by which the rows know it.
const fn nth(index: usize) -> (&'static str, &'static [&'static str]) {
    const FIRST_GROUP: usize = CHECKS.len();
    const FIRST_ALIAS: usize = FIRST_GROUP + GROUPS.len();
    let name = match index {
        0..FIRST_GROUP => &CHECKS[index].name,
        FIRST_GROUP..FIRST_ALIAS => &GROUPS[index - FIRST_GROUP],
        FIRST_ALIAS.. => return ALIASES[index - FIRST_ALIAS],
    };
    (name, core::slice::from_ref(name))
}

/// Every name. The runtime must not call this, since it keeps only their hashes.
pub fn names() -> impl Iterator<Item = &'static str> {
    (0..COUNT).map(|index| nth(index).0)
}

const HASHES: &[u32; COUNT] = &{
    let (mut hashes, mut index) = ([0; _], 0);
    while index < COUNT {
        hashes[index] = hash::of_first_word(nth(index).0.as_bytes()).0;
        index += 1;
    }
    hashes
};

/// For each fault, a bit for each name that means it.
const NAMES_OF_FAULTS: &[u64; Fault::COUNT] = &{
    let (mut all, mut index) = ([0; _], 0);
    while index < COUNT {
        let mut meanings = nth(index).1;
        while let [meaning, later_meanings @ ..] = meanings {
            let mut faults = Fault::ALL;
            while let [fault, later @ ..] = faults {
                all[*fault as usize] |= (means(meaning, *fault) as u64) << index;
                faults = later;
            }
            meanings = later_meanings;
        }
        index += 1;
    }
    all
};

/// The distinct values of `NAMES_OF_FAULTS`, their number, and which of them each fault has. These
/// take a third of the room.
const DISTINCT: ([u64; Fault::COUNT], usize, [u8; Fault::COUNT]) = {
    let (mut sets, mut count, mut set_of, mut fault) = ([0; _], 0, [0; _], 0);
    while fault < Fault::COUNT {
        sets[count] = NAMES_OF_FAULTS[fault];
        let mut first = 0;
        while sets[first] != sets[count] {
            first += 1;
        }
        set_of[fault] = first as u8;
        (count, fault) = (count + (first == count) as usize, fault + 1);
    }
    (sets, count, set_of)
};

/// Whether the name of a check or a group means the fault. The runtime must not call this.
pub const fn means(name: &str, fault: Fault) -> bool {
    let check = fault.check_row();
    let is_of_the_check = is_among(name, check.in_ubsan)
        || is_among(name, check.exempted_by)
        || are_equal(name.as_bytes(), check.name.as_bytes());
    is_of_the_check && !is_among(name, fault.row().is_not)
}

const fn is_among(name: &str, mut names: &[&str]) -> bool {
    while let [first, later @ ..] = names
        && !are_equal(first.as_bytes(), name.as_bytes())
    {
        names = later;
    }
    !names.is_empty()
}

/// One of the names, in a form that the runtime can use.
#[derive(Clone, Copy)]
pub struct Name(usize);

impl Name {
    pub fn parse(word: &[u8]) -> Option<Self> {
        let hash = hash::of(word);
        HASHES.iter().position(|&known| known == hash).map(Self)
    }

    #[inline(never)]
    pub fn covers(self, fault: Fault) -> bool {
        const SETS: &[u64; DISTINCT.1] = &{ *DISTINCT.0.first_chunk().unwrap() };
        const SET_OF: &[u8; Fault::COUNT] = &{ DISTINCT.2 };
        SETS.get(usize::from(SET_OF[fault as usize])).is_some_and(|set| set >> self.0 & 1 != 0)
    }

    /// Whether it is `undefined`, in either spelling.
    pub fn is_undefined(self) -> bool {
        self.0 == CHECKS.len() || self.0 == CHECKS.len() + GROUPS.len()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn name(word: &str) -> Name {
        Name::parse(word.as_bytes()).unwrap()
    }

    #[test]
    fn a_name_covers_what_it_exempts() {
        for word in CHECKS.iter().map(|check| check.name).chain(GROUPS.iter().copied()) {
            for &fault in Fault::ALL {
                let exempts = fault.sanitizer_names().any(|known| known == word);
                assert_eq!(name(word).covers(fault), exempts, "{word} and {fault:?}");
            }
        }
    }

    #[test]
    fn a_group_covers_what_its_checks_cover() {
        for check in CHECKS {
            for group in check.groups.iter().filter(|&&group| group != UNDEFINED) {
                for &fault in Fault::ALL.iter().filter(|&&fault| means(check.name, fault)) {
                    assert!(name(group).covers(fault), "{group} must exempt from {fault:?}");
                }
            }
        }
    }

    #[test]
    fn each_name_has_a_hash_of_its_own() {
        for (index, word) in names().enumerate() {
            assert_eq!(name(word).0, index);
            assert_eq!(name(word).is_undefined(), word.starts_with(UNDEFINED));
        }
    }
}
