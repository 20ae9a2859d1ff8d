//! Builds an object's site table.

use alloc::collections::BTreeMap;
use alloc::vec::Vec;

use super::{Site, VERSION};

/// One piece of an entry.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Field<'a> {
    Byte(u8),
    Number(u32),
    /// The offset of an earlier entry.
    Reference(usize),
    Text(&'a [u8]),
}

/// Writes each distinct string, scope, shape and site once.
#[derive(Default)]
pub struct TableWriter<'a> {
    bytes: Vec<u8>,
    offsets: BTreeMap<Vec<Field<'a>>, usize>,
}

impl<'a> TableWriter<'a> {
    /// Returns the offset of the site's record.
    pub fn add(&mut self, site: &Site<&'a [u8]>) -> usize {
        use Field::{Byte, Number, Reference, Text};

        let file = self.entry(&[Text(site.file)]);
        let type_name = self.entry(&[Text(site.shape.type_name)]);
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
        let function = self.entry(&[Text(site.function)]);
        let scope = self.entry(&[Reference(file), Reference(function)]);
        self.entry(&[
            Byte(VERSION),
            Reference(scope),
            Reference(shape),
            Number(site.line),
            Number(site.column),
        ])
    }

    pub fn bytes(&self) -> &[u8] {
        &self.bytes
    }

    fn entry(&mut self, fields: &[Field<'a>]) -> usize {
        if let Some(&offset) = self.offsets.get(fields) {
            return offset;
        }
        let start = self.bytes.len();
        for &field in fields {
            match field {
                Field::Byte(byte) => self.bytes.push(byte),
                Field::Number(number) => self.number(number as usize),
                Field::Reference(offset) => self.number(start - offset),
                Field::Text(text) => self.bytes.extend(text.iter().chain(&[0])),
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
