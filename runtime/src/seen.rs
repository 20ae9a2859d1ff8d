//! What the runtime remembers of places, by their keys and without a lock.
//!
//! A key has a short run of entries in each of a series of growing tables, and takes the first that
//! is free. No entry is ever freed, so threads that bring the same key meet at the same entry.

#![allow(unsafe_code)]

use core::sync::atomic::Ordering::{AcqRel, Acquire, Release};
use core::sync::atomic::{AtomicPtr, AtomicU64};
use core::{ptr, slice};

use crate::os::{Kept, Mapping};

const FIRST_TABLE_ENTRIES: usize = 8;
const FIRST_MAPPED_ENTRIES: usize = 512;
/// Each table is larger than the one before by this many doublings.
const DOUBLINGS: usize = 3;
const MAPPED_TABLES: usize = 7;
const RUN: usize = 8;

/// These are the lowest bits of an entry's first word. Its other bits hold the key.
#[derive(Clone, Copy)]
pub enum Flag {
    Taken = 1,
    /// A thread is reporting the place, or has done so.
    Started = 2,
    Finished = 4,
    /// The log has been given the place's hits.
    Updated = 8,
    /// For the key of a suppression's subject: a rule matches, or none does.
    Suppressed = 16,
    Unsuppressed = 32,
}
const FLAGS: u64 = 63;

pub static SEEN: Seen = Seen::new();

pub struct Seen {
    first: [Entry; FIRST_TABLE_ENTRIES],
    mapped: [AtomicPtr<Entry>; MAPPED_TABLES],
}

/// An entry of zeros is free.
pub struct Entry {
    key: AtomicU64,
    pub hits: AtomicU64,
    pub text: Kept,
    /// Where the place's record ends in the log.
    pub end_in_log: AtomicU64,
}

impl Entry {
    /// Returns whether this call was the one that raised it.
    pub fn raise(&self, flag: Flag) -> bool {
        !self.has(flag) && self.key.fetch_or(flag as u64, Release) & flag as u64 == 0
    }

    pub fn has(&self, flag: Flag) -> bool {
        self.key.load(Acquire) & flag as u64 != 0
    }

    const fn free() -> Self {
        let (key, hits, end_in_log) = (AtomicU64::new(0), AtomicU64::new(0), AtomicU64::new(0));
        Self { key, hits, text: Kept::new(), end_in_log }
    }
}

impl Seen {
    const fn new() -> Self {
        Self {
            first: [const { Entry::free() }; _],
            mapped: [const { AtomicPtr::new(ptr::null_mut()) }; _],
        }
    }

    /// Gives nothing if there is no memory to remember the key in.
    pub fn entry(&self, key: u64) -> Option<&Entry> {
        self.search(key, true)
    }

    pub fn find(&self, key: u64) -> Option<&Entry> {
        self.search(key, false)
    }

    pub fn for_each(&self, mut visit: impl FnMut(&Entry)) {
        for level in 0..=MAPPED_TABLES {
            self.table(level, false).iter().for_each(&mut visit);
        }
    }

    #[inline(never)]
    fn search(&self, key: u64, may_add: bool) -> Option<&Entry> {
        let (wanted, home) =
            (key & !FLAGS | Flag::Taken as u64, (key >> FLAGS.count_ones()) as usize);
        for level in 0..=MAPPED_TABLES {
            let table = self.table(level, may_add);
            for at in home..home + RUN {
                let entry = table.get(at & table.len().wrapping_sub(1))?;
                // A repeat only reads, so threads do not fight over the cache line.
                if may_add && entry.key.load(Acquire) == 0 {
                    _ = entry.key.compare_exchange(0, wanted, AcqRel, Acquire);
                }
                if (entry.key.load(Acquire) ^ wanted) & (!FLAGS | Flag::Taken as u64) == 0 {
                    return Some(entry);
                }
            }
        }
        None
    }

    /// The table is empty if it has not been mapped.
    #[inline(never)]
    fn table(&self, level: usize, may_map: bool) -> &[Entry] {
        let Some(table) = self.mapped.get(level.wrapping_sub(1)) else { return &self.first };
        let entries = FIRST_MAPPED_ENTRIES << (DOUBLINGS * (level - 1));
        if may_map {
            Mapping::keep_in(table, entries * size_of::<Entry>());
        }
        match table.load(Acquire) {
            start if start.is_null() => &[],
            // SAFETY: a level's pointer is set once, to a zeroed mapping of this size that stays.
            start => unsafe { slice::from_raw_parts(start, entries) },
        }
    }
}

#[cfg(test)]
mod tests {
    use std::thread;

    use super::*;

    #[test]
    fn the_key_0_is_a_key_like_any_other() {
        let seen = Seen::new();
        assert!(seen.find(0).is_none());
        assert!(seen.entry(0).unwrap().raise(Flag::Started));
        let found = seen.find(0).unwrap();
        assert!(!found.raise(Flag::Started) && !found.has(Flag::Finished));
    }

    #[test]
    fn each_of_many_keys_is_first_for_exactly_one_thread() {
        const KEYS: u64 = 100_000;
        let seen = Seen::new();
        let key = |n: u64| n.wrapping_mul(0x9e37_79b9_7f4a_7c15) << FLAGS.count_ones();
        let is_first = |&n: &u64| seen.entry(key(n)).expect("there is room").raise(Flag::Started);
        let mut firsts: Vec<u64> = thread::scope(|scope| {
            let visit_all = || (0..KEYS).filter(is_first).collect::<Vec<_>>();
            let threads = [(); 8].map(|()| scope.spawn(visit_all));
            threads.into_iter().flat_map(|thread| thread.join().unwrap()).collect()
        });
        firsts.sort_unstable();
        assert!(firsts.into_iter().eq(0..KEYS));
    }
}
