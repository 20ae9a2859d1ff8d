//! Builds an object's site table.

use alloc::collections::BTreeMap;
use alloc::vec::Vec;

use super::record::{Context, Site, VERSION};

/// One piece of an entry.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Field {
    Byte(u8),
    Number(u32),
    /// The offset of an earlier entry.
    Reference(usize),
    /// Lengthens the number before it by a byte, which says that more fields follow.
    Extension,
}

/// Writes each distinct string, scope, shape and site once.
#[derive(Default)]
pub struct TableWriter {
    bytes: Vec<u8>,
    offsets: BTreeMap<Vec<Field>, usize>,
    strings: BTreeMap<Vec<u8>, usize>,
}

impl TableWriter {
    /// Returns the offset of the site's record.
    pub fn add(&mut self, site: &Site<&[u8]>) -> usize {
        use Field::{Byte, Number, Reference};

        let file = self.string(site.file);
        let type_name = self.string(site.shape.type_name);
        let [first, second] = site.shape.operands;
        let shape = self.entry(&[
            Byte(site.shape.fault as u8),
            Byte(site.shape.semantic as u8),
            Byte(site.shape.operation as u8),
            Byte(first.class as u8),
            Number(first.bits),
            Byte(second.class as u8),
            Number(second.bits),
            Reference(type_name),
        ]);
        let function = self.string(site.function);
        let Context { class, member, macro_operation, system_paths } = site.context;
        let mut scope = Vec::from([Reference(file), Reference(function)]);
        self.extend(&mut scope, &[class, member, system_paths]);
        let scope = self.entry(&scope);
        let mut fields = Vec::from([
            Byte(VERSION),
            Reference(scope),
            Reference(shape),
            Number(site.line),
            Number(site.column),
        ]);
        self.extend(&mut fields, &[macro_operation]);
        self.entry(&fields)
    }

    /// Adds fields for the strings, unless all of them are empty.
    fn extend(&mut self, fields: &mut Vec<Field>, strings: &[&[u8]]) {
        if strings.iter().any(|string| !string.is_empty()) {
            fields.push(Field::Extension);
            fields.extend(strings.iter().map(|&string| match string {
                [] => Field::Number(0),
                _ => Field::Reference(self.string(string)),
            }));
        }
    }

    pub fn bytes(&self) -> &[u8] {
        &self.bytes
    }

    fn string(&mut self, text: &[u8]) -> usize {
        if let Some(&offset) = self.strings.get(text) {
            return offset;
        }
        let start = self.bytes.len();
        self.bytes.extend(text.iter().chain(&[0]));
        self.strings.insert(text.to_vec(), start);
        // The second part of an instance's name is often the end of the function's.
        if let Some(scope) = text.windows(2).rposition(|pair| pair == b"::") {
            self.strings.entry(text[scope + 2..].to_vec()).or_insert(start + scope + 2);
        }
        start
    }

    fn entry(&mut self, fields: &[Field]) -> usize {
        if let Some(&offset) = self.offsets.get(fields) {
            return offset;
        }
        let start = self.bytes.len();
        for &field in fields {
            match field {
                Field::Byte(byte) => self.bytes.push(byte),
                Field::Number(number) => self.number(number as usize),
                Field::Reference(offset) => self.number(start - offset),
                Field::Extension => {
                    *self.bytes.last_mut().expect("a number comes before") |= 0x80;
                    self.bytes.push(0);
                }
            }
        }
        self.offsets.insert(fields.to_vec(), start);
        start
    }

    fn number(&mut self, mut number: usize) {
        while number >= 0x80 {
            self.bytes.push(number as u8 | 0x80);
            number >>= 7;
        }
        self.bytes.push(number as u8);
    }
}
