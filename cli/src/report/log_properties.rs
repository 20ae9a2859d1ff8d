//! What holds for every log. A unit test tries seeded inputs, and a target in `fuzz/` searches for
//! more.

use super::log::{self, Sink};
use super::record::Record;

const RECORD: &[u8] = br#"{"version":1,"file":"last","line":1,"column":2,"check":"null"}"#;

/// The files of the records, and whether the log was accepted.
fn read(log: &[u8]) -> (Vec<String>, bool) {
    let mut files = Vec::new();
    let visit = &mut |record: Record| files.push(record.file.into_owned());
    let is_accepted =
        log::read("log".as_ref(), log, &mut Sink { visit, is_source: &|_| false }, &mut |_| {})
            .is_ok();
    (files, is_accepted)
}

pub fn check(log: &[u8]) {
    let (files, is_accepted) = read(log);
    let (mut with_more, is_still_accepted) = read(&[log, b"\n", RECORD].concat());
    if is_still_accepted || with_more.len() > files.len() {
        assert_eq!(with_more.pop().as_deref(), Some("last"), "what came before hid a record");
    }
    assert_eq!(with_more, files);
    assert!(is_still_accepted || !is_accepted);

    let lines: Vec<_> = log.split(|&byte| byte == b'\n').collect();
    assert_eq!(read(&lines.join(&b"\r\n\n"[..])), (files, is_accepted));

    // A writer may die at any byte, and the next one then goes on in the same line.
    let (after_a_tear, is_accepted) = read(&[log, RECORD].concat());
    assert!(!is_accepted || after_a_tear.iter().any(|file| file == "last"));
}

#[test]
fn holds_for_seeded_inputs() {
    let dictionary = include_str!("../../../fuzz/dictionaries/logs.dict");
    obcheck_abi::seeded::inputs(dictionary, 3000).for_each(|input| check(&input));
}
