//! Recognises the P3100 identifiers that no check reports, which a policy may name all the same.
//!
//! The runtime keeps only their hashes, which take far less room than their text.

use crate::hash;
use crate::p3100::{CASE_COUNT, Category, LATER_IDENTIFIERS};
use crate::table::Fault;

/// Whether the word is such an identifier. About one other word in 100 million passes too.
pub fn is_unchecked_identifier(word: &[u8]) -> bool {
    const HASHES: [u32; UNCHECKED.1] = *UNCHECKED.0.first_chunk().unwrap();
    HASHES.contains(&hash::of(word))
}

/// The hash of each fault's identifier.
const CHECKED: [u32; Fault::COUNT] = {
    let (mut hashes, mut number) = ([0; _], 0);
    while number < Fault::COUNT {
        hashes[number] = hash::of_first_word(Fault::ALL[number].row().identifier.as_bytes()).0;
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
const UNCHECKED: ([u32; CASE_COUNT + LATER_IDENTIFIERS.len()], usize) = {
    let (mut hashes, mut count, mut categories) = ([0; _], 0, Category::ALL);
    while let [category, later @ ..] = categories {
        let mut words = category.identifiers().as_bytes();
        while !words.is_empty() {
            (hashes[count], words) = hash::of_first_word(words);
            count += !is_of_a_fault(hashes[count]) as usize;
        }
        categories = later;
    }
    let mut added: &[&str] = &LATER_IDENTIFIERS;
    while let [identifier, later @ ..] = added {
        hashes[count] = hash::of_first_word(identifier.as_bytes()).0;
        (count, added) = (count + 1, later);
    }
    (hashes, count)
};

#[test]
fn the_hashes_tell_identifiers_from_slips() {
    for identifier in crate::p3100::cases().map(|case| case.0).chain(LATER_IDENTIFIERS) {
        let is_checked = Fault::ALL.iter().any(|fault| fault.identifier() == identifier);
        assert_eq!(is_unchecked_identifier(identifier.as_bytes()), !is_checked);
        for left_out in 0..identifier.len() {
            let slip = [&identifier[..left_out], &identifier[left_out + 1..]].concat();
            assert!(!is_unchecked_identifier(slip.as_bytes()));
        }
    }
    assert!(!is_unchecked_identifier(b""));
}
