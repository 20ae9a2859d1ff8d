//! Collects and judges the text that the runtime writes.

use crate::text::Text;

pub fn composed(compose: &dyn Fn(&mut Text)) -> Vec<u8> {
    let mut nowhere = Text::new(&mut []);
    compose(&mut nowhere);
    let mut bytes = vec![0; nowhere.length()];
    compose(&mut Text::new(&mut bytes));
    bytes
}

/// Text from outside must not be able to forge a report or steer a terminal.
pub fn assert_is_one_line(bytes: &[u8]) {
    let line = str::from_utf8(bytes).expect("output is UTF-8");
    assert!(!line.contains(char::is_control), "{line:?}");
}
