//! A list of ranges of addresses, without a lock.

use core::ops::Range;
use core::sync::atomic::AtomicU64;
use core::sync::atomic::Ordering::Relaxed;

use crate::os::Words;

const CAPACITY: usize = 4096;

// A range is one word, so that no reader sees half of it: its first page, and then its length in
// pages.
const PAGE_BITS: u32 = 12;
const LENGTH_BITS: u32 = 24;
const NEVER_USED: u64 = 0;
const VACATED: u64 = 1 << LENGTH_BITS;

#[repr(transparent)]
pub struct Regions(Words<CAPACITY>);

impl Regions {
    pub const fn new() -> Self {
        Self(Words::new())
    }

    /// Adds the whole pages of the range. Returns false if it has none, or if there is no room.
    pub fn add(&self, addresses: Range<usize>) -> bool {
        let Some(word) = pack(addresses) else { return false };
        let claim = |found| matches!(found, NEVER_USED | VACATED).then_some(word);
        let slots = self.0.get_or_map();
        slots.iter().any(|slot| slot.fetch_update(Relaxed, Relaxed, claim).is_ok())
    }

    pub fn remove(&self, addresses: Range<usize>) {
        let word = pack(addresses);
        if let Some(slot) = self.used().find(|slot| Some(slot.load(Relaxed)) == word) {
            slot.store(VACATED, Relaxed);
        }
    }

    pub fn contains(&self, address: usize) -> bool {
        let page = address as u64 >> PAGE_BITS;
        let has_page = |word: u64| page.wrapping_sub(word >> LENGTH_BITS) < word % VACATED;
        self.used().any(|slot| has_page(slot.load(Relaxed)))
    }

    fn used(&self) -> impl Iterator<Item = &AtomicU64> {
        self.0.get().iter().take_while(|slot| slot.load(Relaxed) != NEVER_USED)
    }
}

fn pack(addresses: Range<usize>) -> Option<u64> {
    let first = (addresses.start as u64).div_ceil(1 << PAGE_BITS);
    let length = (addresses.end as u64 >> PAGE_BITS).saturating_sub(first);
    let fits = first >> (u64::BITS - LENGTH_BITS) == 0 && length >> LENGTH_BITS == 0;
    (fits && length > 0).then_some(first << LENGTH_BITS | length)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_whole_pages_count() {
        let regions = Regions::new();
        assert!(!regions.add(0x1001..0x2fff) && regions.add(0x4fff..0x7001));
        let found = [0x2000, 0x4fff, 0x5000, 0x6fff, 0x7000].map(|it| regions.contains(it));
        assert_eq!(found, [false, false, true, true, false]);
    }

    #[test]
    fn a_removed_range_makes_room_and_hides_no_other() {
        let regions = Regions::new();
        let page = |number: usize| number << PAGE_BITS..(number + 1) << PAGE_BITS;
        assert!((1..=CAPACITY).all(|number| regions.add(page(number))));
        assert!(!regions.add(page(9999)));
        regions.remove(page(1));
        assert!(!regions.contains(page(1).start) && regions.contains(page(2).start));
        assert!(regions.add(page(9999)));
    }
}
