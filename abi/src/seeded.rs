//! Inputs for property tests: the same on every run, and made of a fuzzing dictionary's words.

use alloc::vec::Vec;

/// Runs of words, in which a few bytes are random or missing.
pub fn inputs(dictionary: &str, count: u64) -> impl Iterator<Item = Vec<u8>> {
    let quoted = dictionary.lines().filter_map(|line| line.strip_prefix('"')?.strip_suffix('"'));
    let words: Vec<_> = quoted.map(unescaped).collect();
    (0..count).map(move |mut seed| {
        let mut below = |limit: usize| {
            seed = seed.wrapping_add(1).wrapping_mul(0x9e37_79b9_7f4a_7c15);
            seed ^= seed >> 29;
            (seed >> 32) as usize % limit
        };
        let mut input = Vec::new();
        for _ in 0..below(24) {
            match below(16) {
                0 => input.push(below(256) as u8),
                1 => _ = input.pop(),
                _ => input.extend(&words[below(words.len())]),
            }
        }
        input
    })
}

/// libFuzzer knows `\xHH`, `\"` and `\\`.
fn unescaped(word: &str) -> Vec<u8> {
    let (mut rest, mut bytes) = (word.as_bytes(), Vec::new());
    loop {
        let byte;
        (byte, rest) = match rest {
            [b'\\', b'x', high, low, after @ ..] => {
                let digit = |&digit| char::from(digit).to_digit(16).expect("a hexadecimal digit");
                ((digit(high) << 4 | digit(low)) as u8, after)
            }
            [b'\\', byte, after @ ..] | [byte, after @ ..] => (*byte, after),
            [] => return bytes,
        };
        bytes.push(byte);
    }
}
