//! The blocks that checked code has freed last, which the allocator does not get yet.
//!
//! An allocator writes its own links over the start of a free block, and hands it out again at once.
//! While a block is held here its tokens stay, and a second `free` is known to be one.

use core::sync::atomic::AtomicUsize;
use core::sync::atomic::Ordering::{AcqRel, Relaxed};

const SMALL_SLOTS: usize = 128;
const LARGE_SLOTS: usize = 8;
const SMALL_BLOCK: usize = 512;
/// A larger block goes straight back, so that at most 320 KiB are held.
const LARGE_BLOCK: usize = 32 << 10;

struct Slot {
    /// The block that checked code is about to free.
    announced: AtomicUsize,
    held: AtomicUsize,
    /// These two are of the announced block, and only improve a report.
    size: AtomicUsize,
    place: AtomicUsize,
}

pub struct Quarantine {
    small: [Slot; SMALL_SLOTS],
    large: [Slot; LARGE_SLOTS],
}

impl Slot {
    const fn new() -> Self {
        let [announced, held, size, place] = [const { AtomicUsize::new(0) }; _];
        Self { announced, held, size, place }
    }
}

impl Quarantine {
    pub const fn new() -> Self {
        Self { small: [const { Slot::new() }; _], large: [const { Slot::new() }; _] }
    }

    #[inline(always)]
    fn slots_of(&self, block: usize) -> [&Slot; 2] {
        [&self.small[block / 16 % SMALL_SLOTS], &self.large[block / SMALL_BLOCK % LARGE_SLOTS]]
    }

    fn slots(&self) -> impl Iterator<Item = &Slot> {
        self.small.iter().chain(&self.large)
    }

    /// Says that checked code has filled the block with tokens, and will now free it.
    pub fn announce(&self, block: usize, size: usize, place: usize) {
        let [small, large] = self.slots_of(block);
        if size <= LARGE_BLOCK {
            let slot = if size <= SMALL_BLOCK { small } else { large };
            slot.size.store(size, Relaxed);
            slot.place.store(place, Relaxed);
            slot.announced.store(block, Relaxed);
        }
    }

    /// Takes a block that is being freed. Returns the one that the allocator gets in its place, or 0.
    #[inline(always)]
    pub fn exchange(&self, block: usize, is_only_thread: bool) -> usize {
        let [small, large] = self.slots_of(block);
        let is_for = |slot: &Slot| slot.announced.load(Relaxed) == block;
        let slot = match (is_for(small), is_for(large)) {
            (true, _) => small,
            (_, true) => large,
            _ => return if self.place_of_block(block).is_some() { 0 } else { block },
        };
        if slot.held.load(Relaxed) == block {
            0
        } else if is_only_thread {
            // An atomic exchange would cost as much as all the rest.
            let evicted = slot.held.load(Relaxed);
            slot.held.store(block, Relaxed);
            self.evict(evicted)
        } else {
            self.evict(slot.held.swap(block, AcqRel))
        }
    }

    #[inline(always)]
    fn evict(&self, block: usize) -> usize {
        // Its next owner may be code without checks, which announces nothing.
        for slot in self.slots_of(block) {
            if slot.announced.load(Relaxed) == block {
                slot.announced.store(0, Relaxed);
            }
        }
        block
    }

    /// Where the block was freed, or 0 if that is unknown. None unless it is held.
    #[inline(always)]
    pub fn place_of_block(&self, block: usize) -> Option<usize> {
        let [small, large] = self.slots_of(block);
        let is_in = |slot: &Slot| block != 0 && slot.held.load(Relaxed) == block;
        let slot = if is_in(small) { small } else { is_in(large).then_some(large)? };
        Some(if slot.announced.load(Relaxed) == block { slot.place.load(Relaxed) } else { 0 })
    }

    /// Where the block round this address was freed, or 0.
    pub fn place_of(&self, address: usize) -> usize {
        let block = self.slots().find_map(|slot| {
            let block = slot.held.load(Relaxed);
            (block != 0 && address.wrapping_sub(block) < slot.size.load(Relaxed)).then_some(block)
        });
        block.and_then(|it| self.place_of_block(it)).unwrap_or(0)
    }

    pub fn forget_places(&self) {
        self.slots().for_each(|slot| slot.place.store(0, Relaxed));
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_an_announced_block_is_held_until_the_next_takes_its_slot() {
        let (quarantine, first, second) = (Quarantine::new(), 0x1000, 0x1000 + 16 * SMALL_SLOTS);
        assert_eq!(quarantine.exchange(first, true), first);
        quarantine.announce(first, 32, 77);
        assert_eq!(quarantine.exchange(first, true), 0);
        assert_eq!([31, 32].map(|offset| quarantine.place_of(first + offset)), [77, 0]);
        quarantine.announce(second, 32, 88);
        assert_eq!(quarantine.exchange(second, false), first);
        assert_eq!([first, second].map(|it| quarantine.place_of_block(it)), [None, Some(88)]);
        assert_eq!(quarantine.exchange(first, true), first);
    }

    #[test]
    fn a_block_that_is_freed_twice_reaches_the_allocator_once() {
        let quarantine = Quarantine::new();
        quarantine.announce(0x1000, LARGE_BLOCK, 0);
        assert_eq!([0x1000; 2].map(|it| quarantine.exchange(it, true)), [0, 0]);
        quarantine.announce(0x2000, LARGE_BLOCK + 1, 0);
        assert_eq!(quarantine.exchange(0x2000, true), 0x2000);
    }
}
