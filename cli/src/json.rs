//! Writes the arrays of the command's JSON.

use std::io::{self, Write};

use serde::Serialize;

/// Writes an item a line, which keeps a committed baseline's changes easy to read.
pub fn write_array(out: &mut dyn Write, items: impl Iterator<Item: Serialize>) -> io::Result<()> {
    write!(out, "[")?;
    for (index, item) in items.enumerate() {
        out.write_all(if index == 0 { b"\n" } else { b",\n" })?;
        out.write_all(for_a_terminal(serde_json::to_string(&item)?).as_bytes())?;
    }
    write!(out, "\n]")
}

/// JSON may hold DEL and the C1 controls as they are, but a terminal would act on them.
fn for_a_terminal(json: String) -> String {
    if !json.contains(char::is_control) {
        return json;
    }
    let escape = |it: char| match it.is_control() {
        true => format!("\\u{:04x}", u32::from(it)),
        false => it.to_string(),
    };
    json.chars().map(escape).collect()
}
