//! Decides which violations count as repeats of one report.

use obcheck_abi::site::Context;

use crate::violation::Violation;

/// Hashes the file, line, column, check and semantic, and what else tells findings apart. The
/// record's address would not do, because each object that includes a header has a record of its own.
pub fn key(violation: &Violation) -> u64 {
    let Context { class, member, macro_operation, .. } = violation.context;
    let mut hash = Hash::default();
    hash.path(violation.file);
    hash.path(violation.caller.location);
    for name in [violation.fault.check().as_bytes(), class, member, macro_operation] {
        hash.bytes(name);
    }
    hash.word(u64::from(violation.line) << 32 | u64::from(violation.column));
    hash.word(violation.semantic as u64);
    hash.0
}

/// A key for one record of a place. The address alone would not do, because after `dlclose` another
/// record may take it.
pub fn key_of_record(violation: &Violation, address: usize) -> u64 {
    let mut hash = Hash(key(violation));
    // A suppression tells the faults of a check apart, and the spellings of a path.
    hash.word(violation.fault as u64);
    hash.bytes(violation.file);
    hash.bytes(violation.function);
    hash.word(address as u64);
    hash.0
}

/// A key for the fault and the dynamic type that it found, wherever that was.
pub fn key_of_type(violation: &Violation) -> u64 {
    let mut hash = Hash::default();
    hash.word(violation.fault as u64);
    hash.bytes(violation.found_type);
    hash.0
}

/// The key of a stack that has one more frame than that of `inner`.
pub fn key_with_frame(inner: u64, return_address: usize) -> u64 {
    let mut hash = Hash(inner);
    hash.word(return_address as u64);
    hash.0
}

#[derive(Default)]
struct Hash(u64);

impl Hash {
    /// Each step is a bijection, and the shifts bring the well-mixed upper bits down.
    fn word(&mut self, word: u64) {
        const GOLDEN_RATIO: u64 = 0x9e37_79b9_7f4a_7c15;
        self.0 ^= word;
        for _ in 0..2 {
            self.0 = self.0.wrapping_mul(GOLDEN_RATIO);
            self.0 ^= self.0 >> 32;
        }
    }

    fn bytes(&mut self, bytes: &[u8]) {
        let (words, rest) = bytes.as_chunks();
        self.word(bytes.len() as u64);
        for &word in words {
            self.word(u64::from_le_bytes(word));
        }
        self.word(rest.iter().fold(0, |word, &byte| word << 8 | u64::from(byte)));
    }

    /// Leaves out `./` and `x/../`. Going backwards, that takes a counter instead of a stack.
    fn path(&mut self, path: &[u8]) {
        let mut levels_up = 0;
        for component in path.rsplit(|&byte| byte == b'/') {
            match component {
                b"" | b"." => {}
                b".." => levels_up += 1,
                _ if levels_up > 0 => levels_up -= 1,
                name => self.bytes(name),
            }
        }
        self.word(if path.starts_with(b"/") { u64::MAX } else { levels_up });
    }
}

#[cfg(test)]
mod tests {
    use std::collections::HashSet;

    use obcheck_abi::{Fault, Semantic};

    use super::*;

    fn at(file: &str, line: u32, column: u32) -> Violation<'_> {
        Violation { file: file.as_bytes(), line, column, ..Violation::of(Fault::SignedOverflow) }
    }

    #[test]
    fn spellings_of_a_path_are_one_place() {
        for path in ["./src/a.h", "src//a.h", "lib/../src/./a.h", "x/y/../../src/z/../a.h"] {
            assert_eq!(key(&at(path, 1, 2)), key(&at("src/a.h", 1, 2)), "{path}");
        }
    }

    #[test]
    fn other_places_have_other_keys() {
        let mut keys = HashSet::new();
        for path in ["", "a.h", "/a.h", "../a.h", "../../a.h", "x/a.h", "xa.h", "a.h/x"] {
            for position in 0..10_000 {
                assert!(keys.insert(key(&at(path, position / 100, position % 100))));
            }
        }
    }

    #[test]
    fn the_check_and_the_semantic_count_but_not_the_identifier() {
        let here = || at("a.c", 1, 2);
        assert_ne!(key(&here()), key(&Violation { fault: Fault::DivideByZero, ..here() }));
        assert_ne!(key(&here()), key(&Violation { semantic: Semantic::Enforce, ..here() }));
        assert_eq!(key(&here()), key(&Violation { fault: Fault::QuotientOverflow, ..here() }));
    }
}
