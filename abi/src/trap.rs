//! The number in a check's trap, which says which check it is.
//!
//! The trap is that of `llvm.ubsantrap`. UBSan's own numbers lie below ours, so a program can have both.

use crate::table::Fault;

const FIRST: u8 = 32;
const _: () = assert!(FIRST as usize + Fault::COUNT <= 1 << u8::BITS);

pub const fn number_of(fault: Fault) -> u8 {
    FIRST + fault as u8
}

pub fn fault_of(number: u8) -> Option<Fault> {
    Fault::from_number(number.checked_sub(FIRST)?)
}
