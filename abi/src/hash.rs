//! Hashes names, for the runtime to recognise those whose text would take too much room.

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
