//! Questions about the language that a few facts from the AST answer.

use crate::{Integer, Maybe};

/// An array of constant size, and where it is declared.
#[repr(C)]
#[derive(Clone, Copy)]
pub struct DeclaredArray {
    pub count: u64,
    /// It is the last member of a struct, or any member of a union.
    pub is_trailing: bool,
    /// Its structure is in turn a member, and another member follows that.
    pub is_followed: bool,
    /// Its class is a template's instance or has member functions, so it is no C structure.
    pub is_in_modern_class: bool,
}

impl DeclaredArray {
    /// Whether the program may have allocated more elements than it declared. `strictness` is the
    /// number in `-fstrict-flex-arrays=`.
    pub fn is_flexible(self, strictness: u8) -> bool {
        match self.count {
            0 => strictness <= 2,
            1 => self.is_trailing && strictness <= 1,
            _ => {
                self.is_trailing && strictness == 0 && !self.is_followed && !self.is_in_modern_class
            }
        }
    }
}

/// Whether the source has values that the target lacks.
pub fn store_may_fail(source: Integer, target: Integer) -> bool {
    let may_change_sign =
        source.is_signed != target.is_signed && (source.is_signed || source.bits == target.bits);
    target.bits < source.bits || may_change_sign
}

/// The target or the source of an assignment.
#[repr(C)]
#[derive(Clone, Copy)]
pub struct AssignmentSide {
    pub size: u64,
    /// It is a whole variable, named as such.
    pub is_variable: bool,
    pub is_in_union: bool,
    pub is_character: bool,
}

/// Whether the two sides are worth testing for a partial overlap. `record_alignment` is that of the
/// target, if it is a struct or a union.
pub fn assignment_may_overlap(
    target: AssignmentSide,
    source: AssignmentSide,
    record_alignment: Maybe<u64>,
) -> bool {
    match record_alignment {
        // Aligned objects of one size overlap in part only if they are larger than their alignment.
        Maybe::Some(alignment) => {
            !target.is_variable && !source.is_variable && target.size > alignment
        }
        // Converting a buffer in place is common and harmless, so only a named integer counts.
        Maybe::None => {
            let takes_own_byte = target.is_variable && !source.is_variable && source.is_character;
            target.size != source.size
                && (takes_own_byte || (target.is_in_union && source.is_in_union))
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_level_of_strictness_takes_one_kind_of_flexible_array_away() {
        let levels = |count, is_trailing, is_in_modern_class| {
            let array =
                DeclaredArray { count, is_trailing, is_followed: false, is_in_modern_class };
            (0..=3).filter(|&level| array.is_flexible(level)).collect::<Vec<_>>()
        };
        assert_eq!(levels(0, false, false), [0, 1, 2]);
        assert_eq!(levels(1, true, true), [0, 1]);
        assert_eq!(levels(8, true, false), [0]);
        assert!(levels(8, true, true).is_empty() && levels(1, false, false).is_empty());
    }

    #[test]
    fn only_a_placeholder_may_run_on_into_the_next_member() {
        let followed = |count| DeclaredArray {
            count,
            is_trailing: true,
            is_followed: true,
            is_in_modern_class: false,
        };
        assert_eq!([0, 1, 2].map(|count| followed(count).is_flexible(0)), [true, true, false]);
    }

    #[test]
    fn a_store_is_checked_exactly_if_some_value_does_not_fit() {
        let types = || {
            [3, 8, 16, 32, 64, 127]
                .into_iter()
                .flat_map(|bits| [false, true].map(|is_signed| Integer { bits, is_signed }))
        };
        for (source, target) in types().flat_map(|source| types().map(move |it| (source, it))) {
            let fits = obcheck_logic::range::inside(source.range(), target.range());
            assert_eq!(store_may_fail(source, target), !fits, "{source:?} {target:?}");
        }
    }

    #[test]
    fn only_some_assignments_are_tested_for_overlap() {
        let side = |size| AssignmentSide {
            size,
            is_variable: false,
            is_in_union: false,
            is_character: size == 1,
        };
        let variable = |size| AssignmentSide { is_variable: true, ..side(size) };
        let member = |size| AssignmentSide { is_in_union: true, ..side(size) };
        assert!(assignment_may_overlap(side(8), side(8), Maybe::Some(4)));
        assert!(!assignment_may_overlap(side(8), side(8), Maybe::Some(8)));
        assert!(!assignment_may_overlap(variable(8), side(8), Maybe::Some(4)));
        assert!(assignment_may_overlap(variable(4), side(1), Maybe::None));
        assert!(assignment_may_overlap(member(4), member(2), Maybe::None));
        assert!(!assignment_may_overlap(side(4), side(1), Maybe::None));
    }
}
