//! The set of places that have been reported, without a lock.
//!
//! A key has a short run of slots in each of a series of growing tables, and takes the first that
//! is free. No slot is ever freed, so threads that bring the same key meet at the same slot.

#![allow(unsafe_code)]

use core::sync::atomic::Ordering::{AcqRel, Acquire, Release};
use core::sync::atomic::{AtomicPtr, AtomicU64};
use core::{ptr, slice};

use crate::os::Mapping;

const FIRST_TABLE_SLOTS: usize = 8;
const FIRST_MAPPED_SLOTS: usize = 1024;
/// Each table is larger than the one before by this many doublings.
const DOUBLINGS: usize = 3;
const MAPPED_TABLES: usize = 7;
const RUN: usize = 8;

// These flags are a slot's two lowest bits. Its other bits hold the key.
const TAKEN: u64 = 1;
const WRITTEN: u64 = 2;

pub struct Seen {
    first: [AtomicU64; FIRST_TABLE_SLOTS],
    mapped: [AtomicPtr<AtomicU64>; MAPPED_TABLES],
}

pub enum Visit<'a> {
    First(Slot<'a>),
    Again(Slot<'a>),
    /// There is no memory to remember the key in.
    Unknown,
}

pub struct Slot<'a>(&'a AtomicU64);

impl Slot<'_> {
    pub fn mark_written(&self) {
        self.0.fetch_or(WRITTEN, Release);
    }

    pub fn is_written(&self) -> bool {
        self.0.load(Acquire) & WRITTEN != 0
    }
}

impl Seen {
    pub const fn new() -> Self {
        Self {
            first: [const { AtomicU64::new(0) }; _],
            mapped: [const { AtomicPtr::new(ptr::null_mut()) }; _],
        }
    }

    pub fn visit(&self, key: u64) -> Visit<'_> {
        let entry = key & !WRITTEN | TAKEN;
        let home = (key >> 2) as usize;
        let mapped = (0..MAPPED_TABLES).map_while(|level| self.mapped_table(level));
        for table in [&self.first[..]].into_iter().chain(mapped) {
            for slot in (home..home + RUN).filter_map(|at| table.get(at & (table.len() - 1))) {
                // A repeat only reads, so threads do not fight over the cache line.
                let claim = |found| (found == 0).then_some(entry);
                match slot.fetch_update(AcqRel, Acquire, claim) {
                    Ok(_) => return Visit::First(Slot(slot)),
                    Err(found) if found & !WRITTEN == entry => return Visit::Again(Slot(slot)),
                    Err(_) => {}
                }
            }
        }
        Visit::Unknown
    }

    fn mapped_table(&self, level: usize) -> Option<&[AtomicU64]> {
        let slots = FIRST_MAPPED_SLOTS << (DOUBLINGS * level);
        let table = self.mapped.get(level)?;
        if table.load(Acquire).is_null() {
            let mapping = Mapping::new(slots * size_of::<AtomicU64>())?;
            let start = mapping.start().cast();
            if table.compare_exchange(ptr::null_mut(), start, AcqRel, Acquire).is_ok() {
                mapping.keep_for_ever();
            }
        }
        // SAFETY: a level's pointer is set once, to a zeroed mapping of this size that stays.
        Some(unsafe { slice::from_raw_parts(table.load(Acquire), slots) })
    }
}

#[cfg(test)]
mod tests {
    use std::thread;

    use super::*;

    #[test]
    fn a_later_visitor_learns_when_the_line_is_out() {
        let seen = Seen::new();
        let (Visit::First(first), Visit::Again(second)) = (seen.visit(0), seen.visit(0)) else {
            panic!("the key 0 is a key like any other");
        };
        assert!(!second.is_written());
        first.mark_written();
        assert!(second.is_written());
        assert!(matches!(seen.visit(0), Visit::Again(_)));
    }

    #[test]
    fn each_of_many_keys_is_first_for_exactly_one_thread() {
        const KEYS: u64 = 100_000;
        let seen = Seen::new();
        let is_first = |&n: &u64| match seen.visit(n.wrapping_mul(0x9e37_79b9_7f4a_7c15) << 2) {
            Visit::First(_) => true,
            Visit::Again(_) => false,
            Visit::Unknown => panic!("no room for key {n}"),
        };
        let mut firsts: Vec<u64> = thread::scope(|scope| {
            let visit_all = || (0..KEYS).filter(is_first).collect::<Vec<_>>();
            let threads = [(); 8].map(|()| scope.spawn(visit_all));
            threads.into_iter().flat_map(|thread| thread.join().unwrap()).collect()
        });
        firsts.sort_unstable();
        assert!(firsts.into_iter().eq(0..KEYS));
    }
}
