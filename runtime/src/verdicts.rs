//! Remembers a yes or a no for each place, without a lock.

use crate::seen::{Seen, Slot, Visit};

/// A place has a slot for each answer, and the slot of the true one is marked as written.
pub struct Verdicts(Seen);

impl Verdicts {
    pub const fn new() -> Self {
        Self(Seen::new())
    }

    pub fn get(&self, place: u64) -> Option<bool> {
        let is_given = |&answer: &bool| self.slot(place, answer).is_some_and(|it| it.is_written());
        [false, true].into_iter().find(is_given)
    }

    pub fn set(&self, place: u64, answer: bool) {
        if let Some(slot) = self.slot(place, answer) {
            slot.mark_written();
        }
    }

    fn slot(&self, place: u64, answer: bool) -> Option<Slot<'_>> {
        match self.0.visit(if answer { place } else { !place }) {
            Visit::First(slot) | Visit::Again(slot) => Some(slot),
            Visit::Unknown => None,
        }
    }
}

#[test]
fn a_place_has_no_verdict_until_it_is_given_one() {
    let verdicts = Verdicts::new();
    verdicts.set(0x100, true);
    verdicts.set(0x200, false);
    assert_eq!([0x100, 0x200, 0x300].map(|it| verdicts.get(it)), [Some(true), Some(false), None]);
}
