//! Site records, and the messages that are made of them.

use obcheck_abi::site::{Class, Cursor, InSlice, Shape, Site, TableWriter};

use super::output::{assert_is_one_line, composed};
use crate::report;
use crate::violation::{Callee, Operand, Violation};

/// Operands of more bits than this are skipped. They reach no further code, and only take longer.
const WIDEST: u32 = 1024;

/// A table whose end joins its start, so that every distance leads somewhere.
#[derive(Clone, Copy)]
struct Ring<'a>(&'a [u8], usize);

impl Cursor for Ring<'_> {
    fn next_byte(&mut self) -> u8 {
        let byte = self.0[self.1];
        self.1 = (self.1 + 1) % self.0.len();
        byte
    }

    fn back(self, distance: usize) -> Self {
        Self(self.0, (self.1 + self.0.len() - distance % self.0.len()) % self.0.len())
    }

    fn empty() -> Self {
        Self(&[0], 0)
    }
}

fn read<'a>(table: &'a [u8], offset: usize) -> Option<Site<&'a [u8]>> {
    let text = |at: &Ring<'a>| InSlice(at.0, at.1).string();
    Some(Site::read(Ring(table, offset)).ok()?.map(text))
}

/// Returns how many sites the bytes hold.
pub fn check(bytes: &[u8]) -> usize {
    let sites: Vec<_> = (0..bytes.len()).filter_map(|at| read(bytes, at)).take(8).collect();
    let mut table = TableWriter::default();
    let offsets: Vec<_> = sites.iter().map(|site| table.add(site)).collect();
    for (site, offset) in sites.iter().zip(offsets) {
        assert_eq!(read(table.bytes(), offset).as_ref(), Some(site));
        if site.shape.operands.iter().all(|operand| operand.bits <= WIDEST) {
            describe(site, bytes);
        }
    }
    sites.len()
}

fn describe(site: &Site<&[u8]>, values: &[u8]) {
    let mut bytes = values.iter().rev().cycle().copied();
    let mut word = || u64::from_be_bytes([(); 8].map(|()| bytes.next().unwrap_or(0)));
    let Shape { fault, semantic, operation, operands, type_name } = site.shape;
    let parts = operands.map(|of_type| match of_type.class {
        Class::Absent => Vec::new(),
        Class::Element => Vec::from([word()]),
        _ => (0..of_type.bits.div_ceil(u64::BITS).max(1)).map(|_| word()).collect(),
    });
    let violation = Violation {
        file: site.file,
        context: site.context,
        line: site.line,
        column: site.column,
        semantic,
        operation,
        operands: [0, 1].map(|index| Operand { of_type: operands[index], parts: &parts[index] }),
        type_name,
        found_type: site.function,
        callee: Callee { name: site.function, type_name: site.file },
        freed_at: site.file,
        ..Violation::of(fault)
    };
    assert_is_one_line(&composed(&|text| report::write(text, &violation)));
}

#[test]
fn holds_for_seeded_inputs() {
    let dictionary = include_str!("../../../fuzz/dictionaries/sites.dict");
    let sites: usize = obcheck_abi::seeded::inputs(dictionary, 1500).map(|it| check(&it)).sum();
    assert!(sites > 500, "only {sites} sites were valid");
}
