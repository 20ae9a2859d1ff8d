//! Says what the policy asks a function to do with its storage.

use obcheck_abi::{Fault, Semantic};

use crate::insert::marked::Marked;

#[derive(Clone, Copy)]
pub struct Wanted {
    /// New storage is filled with tokens.
    pub births: bool,
    /// So is storage that is given up.
    pub deaths: bool,
    /// The heap watcher is told of each `malloc`.
    pub origins: bool,
}

impl Wanted {
    pub fn by(marked: &Marked) -> Self {
        let checks_any = |faults: &[Fault]| faults.iter().any(|&it| marked.origin.checks(it));
        let is_alone = !marked.marks.sanitizers.address;
        Self {
            births: replaces_unwritten(marked) || checks_any(&[Fault::ReadOfUnbuilt]),
            deaths: is_alone
                && checks_any(&[
                    Fault::ReadOfReleased,
                    Fault::ReferenceToReleased,
                    Fault::FreedTwice,
                ]),
            origins: is_alone && checks_any(&[Fault::DeleteMismatch, Fault::DeleteArrayMismatch]),
        }
    }
}

/// An exemption is `ignore` even where nobody has asked for the check, and must then cost nothing.
pub fn replaces_unwritten(marked: &Marked) -> bool {
    let is_covered = |semantic| semantic != Semantic::Assume;
    is_covered(marked.origin.policy.semantic(Fault::Indeterminate))
        && (marked.marks.checks_anywhere(Fault::Indeterminate)
            || is_covered(marked.marks.policies()[0].semantic(Fault::Indeterminate)))
}
