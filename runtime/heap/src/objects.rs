//! The complete objects that checked code has made last, by their addresses.
//!
//! An address has one slot, and takes it from whichever had it before. Threads that write one slot at
//! once may leave a mixture of two entries, which the seal then refuses.

use core::sync::atomic::Ordering::Relaxed;
use core::sync::atomic::{AtomicU64, AtomicUsize};

use obcheck_abi::heap::Origin;

const SLOTS: usize = 1 << 13;
const ORIGIN_BITS: u32 = 2;
/// The elements of an array from `new[]` start at most this far into their block.
pub const LONGEST_COOKIE: usize = 16;

/// What is known of an object that has a type.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Details {
    pub layout: usize,
    /// The number of elements, or 0 if that is unknown.
    pub count: u32,
    /// The first bytes of the object when it was made, if they said anything. Other code may build
    /// another object in its place, which these then give away.
    pub first_bytes: FirstBytes,
    /// For a local object: where its function's return address lies, and that address. An exception
    /// or a `longjmp` may end the call without a word.
    pub frame: [usize; 2],
}

pub type FirstBytes = Option<u32>;

pub struct Objects {
    /// Each is an address with its origin. They lie apart, because every `free` reads them.
    keys: [AtomicUsize; SLOTS],
    details: [[AtomicU64; 5]; SLOTS],
}

fn slot_of(address: usize) -> usize {
    (address / 16 + address % 16 * 509) % SLOTS
}

fn seal(key: usize, words: [u64; 4]) -> u64 {
    let mix =
        |hash: u64, word: u64| (hash ^ word).wrapping_mul(0x9e37_79b9_7f4a_7c15).rotate_left(29);
    words.into_iter().fold(key as u64, mix)
}

impl Objects {
    pub const fn new() -> Self {
        Self {
            keys: [const { AtomicUsize::new(0) }; _],
            details: [const { [const { AtomicU64::new(0) }; _] }; _],
        }
    }

    pub fn remember(&self, address: usize, origin: Origin, details: Option<Details>) {
        let (slot, key) = (slot_of(address), address << ORIGIN_BITS | origin as usize);
        self.keys[slot].store(key, Relaxed);
        let Some(Details { layout, count, first_bytes, frame }) = details else { return };
        let layout = (layout as u64) << 1 | u64::from(first_bytes.is_some());
        let numbers = u64::from(count) << 32 | u64::from(first_bytes.unwrap_or(0));
        let words = [layout, numbers, frame[0] as u64, frame[1] as u64];
        let [stored @ .., stored_seal] = &self.details[slot];
        stored.iter().zip(words).for_each(|(stored, word)| stored.store(word, Relaxed));
        stored_seal.store(seal(key, words), Relaxed);
    }

    pub fn origin(&self, address: usize) -> Option<Origin> {
        let key = self.keys[slot_of(address)].load(Relaxed);
        let origin = Origin::from_number((key % (1 << ORIGIN_BITS)) as u8);
        origin.filter(|_| address != 0 && key >> ORIGIN_BITS == address)
    }

    pub fn details(&self, address: usize) -> Option<Details> {
        let key = address << ORIGIN_BITS | self.origin(address)? as usize;
        let [words @ .., found] =
            self.details[slot_of(address)].each_ref().map(|it| it.load(Relaxed));
        let [layout, numbers, frame @ ..] = words;
        (found == seal(key, words)).then_some(Details {
            layout: (layout >> 1) as usize,
            count: (numbers >> 32) as u32,
            first_bytes: (layout & 1 != 0).then_some(numbers as u32),
            frame: frame.map(|word| word as usize),
        })
    }

    #[inline(always)]
    pub fn forget(&self, address: usize) {
        let key = &self.keys[slot_of(address)];
        if key.load(Relaxed) >> ORIGIN_BITS == address {
            key.store(0, Relaxed);
        }
    }

    #[inline(always)]
    pub fn forget_block(&self, block: usize) {
        self.forget(block);
        self.forget(block + LONGEST_COOKIE / 2);
        self.forget(block + LONGEST_COOKIE);
    }

    pub fn forget_all(&self) {
        self.keys.iter().filter(|it| it.load(Relaxed) != 0).for_each(|it| it.store(0, Relaxed));
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    const LEAF: Details = Details { layout: 0x5000, count: 3, first_bytes: Some(0), frame: [7, 9] };

    #[test]
    fn an_object_is_known_until_its_block_goes() {
        static OBJECTS: Objects = Objects::new();
        for cookie in [0, 8, 16] {
            OBJECTS.remember(0x1000 + cookie, Origin::NewArray, Some(LEAF));
            assert_eq!(OBJECTS.details(0x1000 + cookie), Some(LEAF));
            OBJECTS.forget_block(0x1000 + 16 * SLOTS);
            assert_eq!(OBJECTS.origin(0x1000 + cookie), Some(Origin::NewArray));
            OBJECTS.forget_block(0x1000);
            assert_eq!(OBJECTS.origin(0x1000 + cookie), None);
        }
        assert_eq!(OBJECTS.origin(0), None);
    }

    #[test]
    fn a_slot_never_answers_for_its_last_owner() {
        static OBJECTS: Objects = Objects::new();
        OBJECTS.remember(0x1000, Origin::New, Some(LEAF));
        OBJECTS.remember(0x1000, Origin::Malloc, None);
        assert_eq!(OBJECTS.details(0x1000), None);
        OBJECTS.remember(0x1000 + 16 * SLOTS, Origin::New, Some(LEAF));
        assert_eq!(OBJECTS.origin(0x1000), None);
    }

    #[test]
    fn threads_that_share_a_slot_see_their_own_entry_or_none() {
        static OBJECTS: Objects = Objects::new();
        std::thread::scope(|scope| {
            for thread in 1..5 {
                scope.spawn(move || {
                    let (address, own) = (thread * 16 * SLOTS, Details { layout: thread, ..LEAF });
                    for _ in 0..100_000 {
                        OBJECTS.remember(address, Origin::New, Some(own));
                        assert!(OBJECTS.details(address).is_none_or(|it| it == own));
                    }
                });
            }
        });
    }
}
