//! What holds for every file. A unit test tries damaged copies of one, and a target in `fuzz/` searches
//! for more.

use std::io::{self, Cursor};

use obcheck_abi::inventory::Inventory;
use obcheck_abi::{Rules, Semantic};

use super::summary::Summary;
use super::trap;
use crate::elf::Contents;

pub fn check(bytes: &[u8]) {
    if let Ok(inventory) = Inventory::decode(bytes) {
        assert_eq!(Inventory::decode(&inventory.encode()), Ok(inventory));
    }
    let Ok(contents) = Contents::read(Cursor::new(bytes), "/nowhere".as_ref()) else { return };
    trap::decode(contents.machine, bytes);
    contents.offset_of(bytes.len() as u64);
    let required = Rules::NONE.and(Semantic::Enforce, |_| true);
    let mut text = Vec::new();
    let summary = Summary::new(String::new(), &contents, Some(required));
    summary.write(&mut anstream::StripStream::new(&mut text as &mut dyn io::Write)).unwrap();
    assert!(!String::from_utf8(text).unwrap().contains(|it: char| it.is_control() && it != '\n'));
}

#[test]
fn holds_for_damage_to_each_byte_of_the_headers() {
    let mut bytes = std::fs::read("/bin/true").unwrap();
    assert!(Contents::read(Cursor::new(&bytes), "".as_ref()).is_ok());
    for at in (0..1024).chain(bytes.len() - 2048..bytes.len()) {
        bytes[at] ^= 0xff;
        check(&bytes);
        check(&bytes[..at]);
        bytes[at] ^= 0xff;
    }
}
