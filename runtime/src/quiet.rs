//! The set of sites at which nothing more will happen, so that a repeat costs one look-up.
//!
//! It is a cache without a lock. A site that is missing is only decided again, so a race may lose
//! an entry. `c/x86_64.S` and other copies of the runtime read the set too, and docs/abi.md gives
//! its layout.

#![allow(unsafe_code)]

use core::ops::Range;
use core::slice;
use core::sync::atomic::Ordering::{Acquire, Relaxed, Release};
use core::sync::atomic::{AtomicBool, AtomicPtr, AtomicUsize};

use crate::os::Mapping;
use crate::regions::Regions;

/// A site lies in one of this many slots from its home on. A table has as many slots after its last
/// home, so its very last slot stays empty and ends every search.
const RUN: usize = 8;
const FIRST_HOMES: usize = 32;
const GROWTH: usize = 8;
/// In a table this sparse nearly every site is in its home.
const HOMES_FOR_EACH_SITE: usize = 8;
const GOLDEN_RATIO: u32 = 0x9e37_79b1;

/// The table that serves until there are many sites, or for good if no memory can be had.
pub type FirstTable = [AtomicUsize; FIRST_HOMES + RUN];

#[repr(C)]
pub struct QuietSites {
    /// It is written after `slots` and read before it, so it never exceeds the table's size.
    homes: AtomicUsize,
    slots: AtomicPtr<AtomicUsize>,
    count: AtomicUsize,
    /// The libraries whose sites may enter the set. After `dlclose` a new site may take the address
    /// of an old one, so each either stays loaded or takes its sites out before it goes.
    pub libraries: Regions,
    is_growing: AtomicBool,
}

impl QuietSites {
    pub const fn new(first: &'static FirstTable) -> Self {
        Self {
            homes: AtomicUsize::new(FIRST_HOMES),
            slots: AtomicPtr::new(first.as_ptr().cast_mut()),
            count: AtomicUsize::new(0),
            libraries: Regions::new(),
            is_growing: AtomicBool::new(false),
        }
    }

    #[inline(always)]
    pub fn contains(&self, site: usize) -> bool {
        for slot in self.run(site) {
            match slot.load(Relaxed) {
                found if found == site => return true,
                0 => break,
                _ => {}
            }
        }
        false
    }

    pub fn insert(&self, site: usize) {
        if self.count.load(Relaxed) >= self.homes.load(Relaxed) / HOMES_FOR_EACH_SITE {
            self.grow();
        }
        let run = self.run(site);
        for slot in run {
            match slot.compare_exchange(0, site, Relaxed, Relaxed) {
                Ok(_) => {
                    self.count.fetch_add(1, Relaxed);
                    return;
                }
                Err(found) if found == site => return,
                Err(_) => {}
            }
        }
        // The run is full, and the site that failed last is the likeliest to fail again.
        run[0].store(site, Relaxed);
    }

    pub fn forget(&self, addresses: Range<usize>) {
        for slot in self.table() {
            let site = slot.load(Relaxed);
            if site != 0 && addresses.contains(&site) {
                slot.store(0, Relaxed);
                _ = self.count.fetch_update(Relaxed, Relaxed, |count| count.checked_sub(1));
            }
        }
    }

    /// The new table starts empty, because a copy could bring back a site that another thread has
    /// just forgotten. The old table stays mapped for those who still read it.
    fn grow(&self) {
        if self.is_growing.swap(true, Acquire) {
            return;
        }
        let homes = self.homes.load(Relaxed) * GROWTH;
        if let Some(mapping) = Mapping::new((homes + RUN) * size_of::<AtomicUsize>()) {
            self.slots.store(mapping.start().cast(), Release);
            self.homes.store(homes, Release);
            self.count.store(0, Relaxed);
            mapping.keep_for_ever();
        }
        self.is_growing.store(false, Release);
    }

    #[inline(always)]
    fn table(&self) -> &[AtomicUsize] {
        let homes = self.homes.load(Acquire);
        // SAFETY: every table stays mapped, and the one that is read second is at least this large.
        unsafe { slice::from_raw_parts(self.slots.load(Acquire), homes + RUN) }
    }

    #[inline(always)]
    fn run(&self, site: usize) -> &[AtomicUsize; RUN] {
        let table = self.table();
        let fraction = u64::from((site as u32).wrapping_mul(GOLDEN_RATIO));
        let home = (fraction * (table.len() - RUN) as u64) >> u32::BITS;
        // SAFETY: the fraction is below one, so the home is at least `RUN` slots from the end.
        unsafe { &*table.as_ptr().add(home as usize).cast() }
    }
}

#[cfg(test)]
mod tests {
    use std::thread;

    use super::*;

    fn empty() -> QuietSites {
        QuietSites::new(Box::leak(Box::new([const { AtomicUsize::new(0) }; _])))
    }

    /// Does what a loop that violates each of the sites would, and returns how many it missed.
    fn violate(quiet: &QuietSites, sites: impl Iterator<Item = usize>) -> usize {
        sites.filter(|&site| !quiet.contains(site)).map(|site| quiet.insert(site)).count()
    }

    #[test]
    fn the_sites_of_many_threads_all_become_quiet_and_no_others() {
        let quiet = &empty();
        let sites = |library: usize| (0..20_000).map(move |n| (library << 21) + 7 * n);
        thread::scope(|scope| {
            for library in 1..=4 {
                scope.spawn(move || violate(quiet, sites(library)));
            }
        });
        let all = || (1..=4).flat_map(sites);
        assert!((0..3).any(|_| violate(quiet, all()) == 0));
        assert!(!all().any(|site| quiet.contains(site + 1)));
    }

    #[test]
    fn a_library_takes_only_its_own_sites_out() {
        let quiet = empty();
        violate(&quiet, [0x1000, 0x1fff, 0x2000].into_iter());
        quiet.forget(0x1000..0x2000);
        assert_eq!([0x1000, 0x1fff, 0x2000].map(|it| quiet.contains(it)), [false, false, true]);
    }

    #[test]
    fn loading_a_library_again_and_again_takes_no_more_memory() {
        let quiet = empty();
        for _ in 0..1000 {
            assert_eq!(violate(&quiet, [0x1000, 0x1007].into_iter()), 2);
            quiet.forget(0x1000..0x2000);
        }
        assert_eq!(quiet.homes.load(Relaxed), FIRST_HOMES);
    }

    #[test]
    fn the_last_slot_stays_empty_in_a_table_that_cannot_grow() {
        let quiet = empty();
        quiet.is_growing.store(true, Relaxed);
        for site in 1..1000 {
            quiet.insert(site);
            assert!(quiet.contains(site));
        }
        assert_eq!(quiet.table().last().unwrap().load(Relaxed), 0);
    }
}
