use obcheck_abi::Fault::{self, *};
use obcheck_abi::Semantic;
use obcheck_abi::site::{OperandType, Operation, Shape, Site, TableWriter};

use crate::finding::Finding;
use crate::frame::{Frame, Merit};
use crate::reader::Reader;
use crate::record::Table;

const POISONED: usize = 0xdead;

/// Prints the report a byte at a time.
fn findings(report: &str) -> Vec<Finding> {
    let mut reader = Reader::NEW;
    let read = |byte| reader.read(&[byte], |address| address == POISONED);
    let mut findings: Vec<_> = report.bytes().filter_map(read).collect();
    findings.extend(reader.finish());
    findings
}

fn faults(headline: &str, rest: &str) -> Vec<Fault> {
    findings(&format!("==7==ERROR: {headline}\n{rest}\n"))
        .iter()
        .map(Finding::final_fault)
        .collect()
}

#[test]
fn frames_of_every_form_give_their_place() {
    use Merit::*;

    for (line, expected, merit) in [
        ("#1 0x12 in main /a b/c.c:3:4", "main|/a b/c.c|3|4", OwnSource),
        ("#1 0x12 in operator/(A, int) src/c.cc:3", "operator/(A, int)|src/c.cc|3|0", OwnSource),
        ("#1 0x12 in f /c.c", "f|/c.c|0|0", WithoutSource),
        ("#0 0x12 in f(void*) asan_rtl.cpp.o", "f(void*)|asan_rtl.cpp.o|0|0", Runtime),
        ("#0 f(int (*)()) /c.c:3:4 (a+0x1) (BuildId: 12)", "f(int (*)())|/c.c|3|4", OwnSource),
        ("#0 0x12 in g(int, int) (/a+0x1) (BuildId: 12)", "g(int, int)|/a+0x1|0|0", WithoutSource),
        ("#0 g <null> (a+0x1)", "g|a+0x1|0|0", WithoutSource),
        ("#0 0x12  (/a+0x1)", "|/a+0x1|0|0", WithoutSource),
        ("#0 0x12 in __asan_memcpy (/a+0x1)", "__asan_memcpy|/a+0x1|0|0", Runtime),
        (
            "#0 0x12 in puts /s/compiler-rt/lib/x.inc:1:2",
            "puts|/s/compiler-rt/lib/x.inc|1|2",
            Runtime,
        ),
        ("#3 0x12 in __libc_start csu/../csu/s.c:1:2", "__libc_start|csu/../csu/s.c|1|2", Runtime),
        ("#0 0x12 in f /usr/include/x.h:1:2", "f|/usr/include/x.h|1|2", SystemHeader),
    ] {
        let frame = Frame::parse(line.as_bytes()).unwrap();
        let [function, file] = [frame.function, frame.file].map(<[u8]>::escape_ascii);
        let found = format!("{function}|{file}|{}|{}", frame.line, frame.column);
        assert_eq!((&*found, frame.merit), (expected, merit));
    }
}

#[test]
fn only_a_live_block_with_a_poisoned_byte_is_empty() {
    let overrun = |history: &str| {
        faults(
            "AddressSanitizer: heap-buffer-overflow",
            &format!("#0 0x1 in f /a.c:1\n\n{history}"),
        )
    };
    assert_eq!(overrun("0 bytes after 1-byte region [0xdead,0xdeae)"), [AddressZeroSize]);
    assert_eq!(overrun("0 bytes after 1-byte region [0xbeef,0xbef0)"), [AddressOverrun]);
    assert_eq!(overrun("4 bytes before 1-byte region [0xdead,0xdeae)"), [AddressOverrun]);
    assert_eq!(overrun("0 bytes after 1-byte region [0xdead,\nfreed by T0"), [AddressOverrun]);
}

#[test]
fn what_is_no_undefined_operation_is_left_to_the_sanitizer() {
    for headline in [
        "LeakSanitizer: detected memory leaks",
        "AddressSanitizer: SEGV on unknown address 0x0",
        "AddressSanitizer: stack-overflow on address 0x1",
        "AddressSanitizer: calloc parameters overflow: count * size",
        "ThreadSanitizer: thread leak (pid=1)",
        "ThreadSanitizer: lock-order-inversion (potential deadlock) (pid=1)",
    ] {
        assert_eq!(faults(headline, "#0 0x1 in f /a.c:1\n"), [], "{headline}");
    }
}

#[test]
fn a_report_without_an_end_is_ended_by_the_next() {
    let second = "==7==ERROR: AddressSanitizer: use-after-poison on address 0x1";
    assert_eq!(
        faults("AddressSanitizer: attempting double-free", second),
        [AddressDangling, AddressOther]
    );
}

#[test]
fn a_finding_becomes_the_site_that_the_compiler_would_write() {
    let function = "f".repeat(10_000);
    let [finding] = &findings(&format!(
        "WARNING: ThreadSanitizer: data race (pid=1)\n  Write of size 4 at 0x10 by main thread:\n\
         #0 memcpy <null> (a+0x1)\n#1 {function} /a.c:300:5 (a+0x2)\n#2 main /a.c:9:1 (a+0x3)\n\n\
         #0 other /a.c:1:1 (a+0x4)\n==================\n"
    ))[..] else {
        panic!("one report is one finding");
    };
    let mut expected = TableWriter::default();
    let site = Site {
        file: &b"/a.c"[..],
        function: &function.as_bytes()[..256],
        line: 300,
        column: 5,
        shape: Shape {
            fault: ThreadRace,
            semantic: Semantic::Deferred,
            operation: Operation::Other,
            operands: [OperandType::ABSENT; 2],
            type_name: b"data race: Write of size 4 at 0x10",
        },
        context: Default::default(),
    };
    let mut table = Table::EMPTY;
    assert_eq!((table.add(finding), table.bytes()), (expected.add(&site), expected.bytes()));
}
