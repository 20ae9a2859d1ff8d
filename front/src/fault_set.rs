//! A set of faults.

use obcheck_abi::{Fault, Policy, Semantic};
use serde::{Deserialize, Serialize};

/// It has a bit for each number that a fault can have.
#[repr(C)]
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct FaultSet {
    words: [u64; 4],
}

impl FaultSet {
    pub fn of(fault: Fault) -> Self {
        Self::default().and(fault)
    }

    pub fn all_that(is_member: impl Fn(Fault) -> bool) -> Self {
        Fault::ALL.iter().copied().filter(|&fault| is_member(fault)).collect()
    }

    pub fn and(mut self, fault: Fault) -> Self {
        self.words[fault as usize / 64] |= 1 << (fault as usize % 64);
        self
    }

    pub fn and_if(self, condition: bool, fault: Fault) -> Self {
        if condition { self.and(fault) } else { self }
    }

    pub fn union(self, other: Self) -> Self {
        Self { words: std::array::from_fn(|index| self.words[index] | other.words[index]) }
    }

    pub fn overlaps(self, other: Self) -> bool {
        self.words.iter().zip(other.words).any(|(ours, theirs)| ours & theirs != 0)
    }

    pub fn contains(self, fault: Fault) -> bool {
        self.and(fault) == self
    }

    pub fn is_empty(self) -> bool {
        self == Self::default()
    }

    pub fn iter(self) -> impl Iterator<Item = Fault> {
        let members = |(word, mut bits): (usize, u64)| {
            std::iter::from_fn(move || {
                let lowest = (bits != 0).then(|| bits.trailing_zeros() as usize)?;
                bits &= bits - 1;
                Fault::ALL.get(64 * word + lowest).copied()
            })
        };
        self.words.into_iter().enumerate().flat_map(members)
    }

    /// Whether the policy checks any of these, or asks for its replacement behaviour.
    pub fn is_covered_by(self, policy: &Policy) -> bool {
        self.iter().any(|fault| policy.semantic(fault) != Semantic::Assume)
    }

    /// Those for which the policy asks for a check.
    pub fn checked_by(self, policy: &Policy) -> Self {
        let is_off = |fault| matches!(policy.semantic(fault), Semantic::Assume | Semantic::Ignore);
        self.iter().filter(|&fault| !is_off(fault)).collect()
    }
}

impl FromIterator<Fault> for FaultSet {
    fn from_iter<Faults: IntoIterator<Item = Fault>>(faults: Faults) -> Self {
        faults.into_iter().fold(Self::default(), Self::and)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_set_gives_back_what_was_put_in() {
        for &fault in Fault::ALL {
            assert_eq!(FaultSet::of(fault).iter().collect::<Vec<_>>(), [fault]);
            assert!(!FaultSet::all_that(|other| other != fault).contains(fault));
        }
        assert_eq!(FaultSet::all_that(|_| true).iter().collect::<Vec<_>>(), Fault::ALL);
    }
}
