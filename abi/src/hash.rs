//! Hashes names, for the runtime to recognise those whose text would take too much room, and for
//! objects to compare types by.

const EMPTY: u32 = 0x811c_9dc5;

/// Letter case makes no difference to a name, and `_` may stand for `-`.
pub const fn plain(byte: u8) -> u8 {
    if byte == b'_' { b'-' } else { byte.to_ascii_lowercase() }
}

/// A step of FNV-1a.
const fn with(hash: u32, byte: u8) -> u32 {
    (hash ^ plain(byte) as u32).wrapping_mul(0x0100_0193)
}

/// The hash of a word, whose spaces do not count.
#[inline(never)]
pub fn of(word: &[u8]) -> u32 {
    word.iter().copied().filter(|byte| !byte.is_ascii_whitespace()).fold(EMPTY, with)
}

/// The hash of the first word, and the words after it.
pub const fn of_first_word(mut words: &[u8]) -> (u32, &[u8]) {
    let mut hash = EMPTY;
    loop {
        match words {
            [b' ', rest @ ..] | rest @ [] => return (hash, rest),
            [byte, rest @ ..] => (hash, words) = (with(hash, *byte), rest),
        }
    }
}

/// FNV-1a, by which objects compare the names of types. pass/support/Types.cpp has the same.
pub fn hash_of_name(name: &[u8]) -> u64 {
    name.iter().fold(0xcbf2_9ce4_8422_2325, |hash, &byte| {
        (hash ^ u64::from(byte)).wrapping_mul(0x100_0000_01b3)
    })
}
