use super::operation::Operation;
use super::read::{InSlice, TooNew};
use super::record::{Class, Context, OperandType, Shape, Site};
use super::write::TableWriter;
use crate::semantic::Semantic;
use crate::table::Fault;

fn read(table: &[u8], offset: usize) -> Result<Site<&[u8]>, TooNew> {
    Ok(Site::read(InSlice(table, offset))?.map(InSlice::string))
}

const SHIFT: Site<&[u8]> = Site {
    file: b"a.c",
    function: b"f",
    line: 300,
    column: 7,
    shape: Shape {
        fault: Fault::ShiftExponent,
        semantic: Semantic::Observe,
        operation: Operation::ShiftLeft,
        operands: [
            OperandType { class: Class::Signed, bits: 32 },
            OperandType { class: Class::Unsigned, bits: 200 },
        ],
        type_name: b"int",
    },
    context: Context { class: b"", member: b"", macro_operation: b"", system_paths: b"" },
};

/// `SHIFT` as version 1 stores it, with the site at offset 21. Every release must read this.
const VERSION_1: &[u8] =
    b"a.c\0int\0\x03\x02\x07\x01\x20\x02\xc8\x01\x04f\0\x13\x02\x01\x02\x0d\xac\x02\x07";

#[test]
fn version_1_is_stable() {
    let mut table = TableWriter::default();
    assert_eq!(table.add(&SHIFT), 21);
    assert_eq!(table.bytes(), VERSION_1);
    assert_eq!(read(VERSION_1, 21), Ok(SHIFT));
}

#[test]
fn sites_share_what_they_can_and_read_back() {
    let sites = [1, 127, 128, 1 << 14, u32::MAX].map(|line| Site { line, ..SHIFT });
    let mut table = TableWriter::default();
    let offsets = sites.map(|site| table.add(&site));
    assert_eq!(offsets[1] - offsets[0], 5);
    assert_eq!(table.add(&sites[2]), offsets[2]);
    assert_eq!(offsets.map(|offset| read(table.bytes(), offset).unwrap()), sites);
}

#[test]
fn a_later_release_is_never_misread() {
    assert_eq!(read(&[2], 0), Err(TooNew::Version(2)));
    // These bytes hold the fault, the semantic, the operation and an operand's class.
    let counts = [Fault::COUNT, Semantic::ALL.len(), Operation::ALL.len(), Class::ALL.len()];
    for (offset, count) in (8..).zip(counts) {
        for unknown in (0..=u8::MAX).skip(count) {
            let mut table = VERSION_1.to_vec();
            table[offset] = unknown;
            assert_eq!(read(&table, 21), Err(TooNew::Number(unknown)));
        }
    }
}

#[test]
fn each_part_of_the_context_reads_back() {
    let mut table = TableWriter::default();
    for (parts, column) in (0..16).zip([0, 127, 128, u32::MAX].into_iter().cycle()) {
        let part = |bit: u8, text: &'static [u8]| if parts & bit != 0 { text } else { b"" };
        let context = Context {
            class: part(1, b"Box<int>::"),
            member: part(2, b"get"),
            macro_operation: part(4, b"SUM"),
            system_paths: part(8, b"/usr/\n"),
        };
        let site = Site { function: &b"Box::get"[..], column, context, ..SHIFT };
        let offset = table.add(&site);
        assert_eq!(read(table.bytes(), offset), Ok(site));
    }
}
