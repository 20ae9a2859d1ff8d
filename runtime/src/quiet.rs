//! The set of sites at which nothing more will happen, so that a repeat only has to be counted.
//!
//! A site has a slot for each page of stack from which it fails. No two threads run on one page, so
//! counting needs no atomic instruction. The set is a cache without a lock: a site that is missing is
//! only decided again. `c/x86_64.S` and other copies of the runtime use it too, and docs/abi.md gives
//! its layout.

#![allow(unsafe_code)]

use core::ops::Range;
use core::sync::atomic::Ordering::{Acquire, Relaxed, Release};
use core::sync::atomic::{AtomicBool, AtomicPtr, AtomicU64, AtomicUsize};
use core::{ptr, slice};

use crate::os::Mapping;
use crate::regions::Regions;

/// A key lies in one of this many slots from its home on. A table has as many slots after its last
/// home, so its very last slot stays empty and ends every search.
const RUN: usize = 8;
const FIRST_HOMES: usize = 112;
const GROWTH: usize = 8;
const MOST_TABLES: usize = 5;
/// In a table this sparse nearly every key is in its home.
const HOMES_FOR_EACH_KEY: usize = 8;
const GOLDEN_RATIO: u64 = 0x9e37_79b9_7f4a_7c15;
const PAGE: usize = 4096;

#[repr(C)]
struct Slot {
    key: AtomicU64,
    repeats: AtomicU64,
    site: AtomicUsize,
    /// The count that the repeats belong to. It is null if they are not violations to report.
    hits: AtomicPtr<AtomicU64>,
}

/// The key that ends every search until there is a table.
static NO_KEY: u64 = 0;

#[repr(C)]
pub struct QuietSites {
    /// It is written after `slots` and read before it, so it never exceeds the table's size.
    homes: AtomicUsize,
    slots: AtomicPtr<Slot>,
    count: AtomicUsize,
    /// The libraries whose sites may enter the set. After `dlclose` a new site may take the address
    /// of an old one, so each either stays loaded or takes its sites out before it goes.
    pub libraries: Regions,
    /// Every table so far. An old one keeps its counts, and other threads may still add to them.
    tables: [AtomicPtr<Slot>; MOST_TABLES],
    is_growing: AtomicBool,
}

fn key(site: usize, stack: usize) -> u64 {
    (site as u64).wrapping_add(((stack / PAGE) as u64).wrapping_mul(GOLDEN_RATIO))
}

impl QuietSites {
    pub const fn new() -> Self {
        Self {
            homes: AtomicUsize::new(0),
            slots: AtomicPtr::new((&raw const NO_KEY).cast_mut().cast()),
            count: AtomicUsize::new(0),
            libraries: Regions::new(),
            tables: [const { AtomicPtr::new(ptr::null_mut()) }; _],
            is_growing: AtomicBool::new(false),
        }
    }

    /// Counts a repeat if the site is quiet. `stack` is an address in the caller's frame.
    #[inline(always)]
    pub fn count_repeat(&self, site: usize, stack: usize) -> bool {
        let key = key(site, stack);
        let slot = self.run(key).iter().find(|slot| slot.key.load(Relaxed) == key);
        slot.inspect(|slot| slot.repeats.store(slot.repeats.load(Relaxed) + 1, Relaxed)).is_some()
    }

    /// The entries look the site up in frames that are less than a page above `stack`.
    pub fn insert(&self, site: usize, stack: usize, hits: Option<&'static AtomicU64>) {
        if self.count.load(Relaxed) >= self.homes.load(Relaxed) / HOMES_FOR_EACH_KEY {
            self.grow();
        }
        for key in (0..2).map(|above| key(site, stack + above * PAGE)) {
            for slot in self.run(key).iter().take_while(|slot| slot.key.load(Relaxed) != key) {
                if slot.site.compare_exchange(0, site, Acquire, Relaxed).is_ok() {
                    slot.hits.store(hits.map_or(ptr::null(), ptr::from_ref).cast_mut(), Relaxed);
                    slot.key.store(key, Release);
                    self.count.fetch_add(1, Relaxed);
                    break;
                }
            }
        }
    }

    /// Takes these sites out, and adds their repeats to the hits of their places.
    #[inline(never)]
    pub fn forget(&self, addresses: Range<usize>) {
        let mut homes = FIRST_HOMES;
        for table in self.tables.iter().map(|it| it.load(Acquire)).take_while(|it| !it.is_null()) {
            // SAFETY: `grow` has mapped this many slots, which stay.
            for slot in unsafe { slice::from_raw_parts(table, homes + RUN) } {
                if slot.key.load(Acquire) != 0
                    && addresses.contains(&slot.site.load(Relaxed))
                    && slot.key.swap(0, Acquire) != 0
                {
                    let repeats = slot.repeats.swap(0, Relaxed);
                    // SAFETY: `insert` was given a reference that lasts, or none.
                    if let Some(hits) = unsafe { slot.hits.load(Relaxed).as_ref() } {
                        hits.fetch_add(repeats, Relaxed);
                    }
                    slot.site.store(0, Release);
                    self.count.store(self.count.load(Relaxed).saturating_sub(1), Relaxed);
                }
            }
            homes *= GROWTH;
        }
    }

    /// The new table starts empty, because a copy could bring back a site that another thread has
    /// just forgotten.
    fn grow(&self) {
        if self.is_growing.swap(true, Acquire) {
            return;
        }
        let homes = (self.homes.load(Relaxed) * GROWTH).max(FIRST_HOMES);
        if let Some(table) = self.tables.iter().find(|table| table.load(Relaxed).is_null()) {
            Mapping::keep_in(table, (homes + RUN) * size_of::<Slot>());
            if !table.load(Relaxed).is_null() {
                self.slots.store(table.load(Relaxed), Release);
                self.homes.store(homes, Release);
                self.count.store(0, Relaxed);
            }
        }
        self.is_growing.store(false, Release);
    }

    #[inline(always)]
    fn run(&self, key: u64) -> &[Slot] {
        let homes = self.homes.load(Acquire);
        let fraction = u64::from((key as u32).wrapping_mul((GOLDEN_RATIO >> u32::BITS) as u32));
        let home = ((fraction * homes as u64) >> u32::BITS) as usize;
        let length = if homes == 0 { 0 } else { RUN };
        // SAFETY: every table stays mapped, and the one that is read second has at least these homes.
        // The fraction is below one, so the home is at least `RUN` slots from the end.
        unsafe { slice::from_raw_parts(self.slots.load(Acquire).add(home), length) }
    }
}

#[cfg(test)]
mod tests {
    use std::thread;

    use super::*;

    /// Does what a loop that violates each of the sites would, and returns how many it missed.
    fn violate(
        quiet: &QuietSites,
        sites: impl Iterator<Item = usize>,
        stack: usize,
        hits: &'static AtomicU64,
    ) -> usize {
        let report = |site| {
            hits.fetch_add(1, Relaxed);
            quiet.insert(site, stack, Some(hits));
        };
        sites.filter(|&site| !quiet.count_repeat(site, stack)).map(report).count()
    }

    #[test]
    fn the_sites_of_many_threads_all_become_quiet_and_no_repeat_is_lost() {
        static HITS: AtomicU64 = AtomicU64::new(0);
        const ROUNDS: u64 = 6;
        let quiet = &QuietSites::new();
        let sites = || (0..5000).map(|n| 0x10_0000 + 7 * n);
        thread::scope(|scope| {
            for stack in (1..=4).map(|thread| thread << 23) {
                scope.spawn(move || {
                    (0..ROUNDS).for_each(|_| _ = violate(quiet, sites(), stack, &HITS))
                });
            }
        });
        violate(quiet, sites(), 1 << 23, &HITS);
        assert_eq!(violate(quiet, sites(), 1 << 23, &HITS), 0);
        assert!(!sites().any(|site| quiet.count_repeat(site + 1, 1 << 23)));
        quiet.forget(0..usize::MAX);
        assert_eq!(HITS.load(Relaxed), 5000 * (4 * ROUNDS + 2));
    }

    #[test]
    fn a_library_takes_only_its_own_sites_out_and_leaves_no_memory_behind() {
        static HITS: AtomicU64 = AtomicU64::new(0);
        let quiet = QuietSites::new();
        violate(&quiet, [0x2000].into_iter(), 0, &HITS);
        for _ in 0..1000 {
            assert_eq!(violate(&quiet, [0x1000, 0x1fff, 0x2000].into_iter(), 0, &HITS), 2);
            quiet.forget(0x1000..0x2000);
        }
        assert_eq!(quiet.homes.load(Relaxed), FIRST_HOMES);
    }

    #[test]
    fn the_last_slot_stays_empty_in_a_table_that_cannot_grow() {
        let quiet = QuietSites::new();
        quiet.grow();
        quiet.is_growing.store(true, Relaxed);
        (1..1000).for_each(|site| quiet.insert(site, 0, None));
        // SAFETY: the table has this slot.
        let last = unsafe { &*quiet.slots.load(Relaxed).add(FIRST_HOMES + RUN - 1) };
        assert_eq!(last.key.load(Relaxed), 0);
    }
}
