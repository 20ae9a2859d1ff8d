//! Recognises the P3100 identifiers that no check reports, which a policy may name all the same.
//!
//! The runtime keeps only their hashes, which take far less room than their text.

use crate::p3100::{CASE_COUNT, Category};
use crate::table::Fault;

/// Whether the letters spell such an identifier. About one other word in 100 million passes too.
pub fn is_unchecked_identifier(letters: impl Iterator<Item = u8>) -> bool {
    const HASHES: [u32; UNCHECKED.1] = *UNCHECKED.0.first_chunk().unwrap();
    HASHES.contains(&letters.fold(EMPTY_HASH, hash_with))
}

const EMPTY_HASH: u32 = 0x811c_9dc5;

/// A step of FNV-1a.
const fn hash_with(hash: u32, letter: u8) -> u32 {
    (hash ^ letter as u32).wrapping_mul(0x0100_0193)
}

/// The hash of the first word, and the words after it.
const fn hash_first(mut letters: &[u8]) -> (u32, &[u8]) {
    let mut hash = EMPTY_HASH;
    loop {
        match letters {
            [b' ', rest @ ..] | rest @ [] => return (hash, rest),
            [letter, rest @ ..] => (hash, letters) = (hash_with(hash, *letter), rest),
        }
    }
}

/// The hash of each fault's identifier.
const CHECKED: [u32; Fault::COUNT] = {
    let (mut hashes, mut number) = ([0; _], 0);
    while number < Fault::COUNT {
        hashes[number] = hash_first(Fault::ALL[number].row().identifier.as_bytes()).0;
        number += 1;
    }
    hashes
};

const fn is_of_a_fault(hash: u32) -> bool {
    let mut checked: &[u32] = &CHECKED;
    while let [first, later @ ..] = checked
        && *first != hash
    {
        checked = later;
    }
    !checked.is_empty()
}

/// The hashes of the identifiers that no fault has, and their number.
const UNCHECKED: ([u32; CASE_COUNT], usize) = {
    let (mut hashes, mut count, mut categories) = ([0; CASE_COUNT], 0, Category::ALL);
    while let [category, later @ ..] = categories {
        let mut words = category.identifiers().as_bytes();
        while !words.is_empty() {
            (hashes[count], words) = hash_first(words);
            count += !is_of_a_fault(hashes[count]) as usize;
        }
        categories = later;
    }
    (hashes, count)
};

#[test]
fn the_hashes_tell_identifiers_from_slips() {
    for (identifier, _) in crate::p3100::cases() {
        let is_checked = Fault::ALL.iter().any(|fault| fault.identifier() == identifier);
        assert_eq!(is_unchecked_identifier(identifier.bytes()), !is_checked);
        for left_out in 0..identifier.len() {
            let slip = identifier.bytes().enumerate().filter(|&(at, _)| at != left_out);
            assert!(!is_unchecked_identifier(slip.map(|(_, letter)| letter)));
        }
    }
    assert!(!is_unchecked_identifier("".bytes()));
}
