//! Files of suppressions.

use super::output::{assert_is_one_line, composed};
use crate::suppressions::{SET_SIZE, compile, matches};
use crate::text::Text;

pub fn check(source: &[u8]) {
    let rules = composed(&|text| compile(source, text, &mut |_, _, _| {}));
    let mut complaints = 0;
    compile(source, &mut Text::new(&mut []), &mut |_, _, word| {
        assert_is_one_line(&composed(&|text| _ = text.quoted(word)));
        complaints += 1;
    });

    let source = source.strip_prefix("\u{feff}".as_bytes()).unwrap_or(source);
    let lines = source.split(|byte| b"\r\n".contains(byte)).map(<[u8]>::trim_ascii);
    let lines: Vec<_> = lines.filter(|line| !matches!(line, [] | [b'#', ..])).collect();
    let rules: Vec<_> = rules.split_inclusive(|&byte| byte == b'\n').collect();
    assert_eq!(rules.len() + complaints, lines.len(), "each line counts or is named");

    for rule in rules.iter().take(8) {
        let (faults, pattern) = rule[..rule.len() - 1].split_at(SET_SIZE);
        assert!(
            faults.iter().all(|byte| byte >> 7 == 1) && !pattern.is_empty() && !rule.contains(&0)
        );
        for name in lines.iter().take(8) {
            assert_eq!(matches(pattern, name), matches_plainly(pattern, name));
        }
    }
}

/// Another way to match, which tracks every place in the name that the pattern so far may end at.
fn matches_plainly(pattern: &[u8], name: &[u8]) -> bool {
    let after_tie = pattern.strip_prefix(b"^");
    let pattern = after_tie.unwrap_or(pattern);
    let before_tie = pattern.strip_suffix(b"$");
    let mut ends: Vec<_> = (0..=if after_tie.is_some() { 0 } else { name.len() }).collect();
    for byte in before_tie.unwrap_or(pattern) {
        ends = match (byte, ends.first()) {
            (b'*', Some(&first)) => (first..=name.len()).collect(),
            _ => ends.iter().filter(|&&at| name.get(at) == Some(byte)).map(|at| at + 1).collect(),
        };
    }
    ends.iter().any(|&end| before_tie.is_none() || end == name.len())
}

#[test]
fn holds_for_seeded_inputs() {
    let dictionary = include_str!("../../../fuzz/dictionaries/suppressions.dict");
    obcheck_abi::seeded::inputs(dictionary, 3000).for_each(|input| check(&input));
}
