//! Tells from its instruction which check a trap belongs to.

use obcheck_abi::{Fault, trap};
use object::elf::{EM_386, EM_AARCH64, EM_X86_64};

/// No trap is longer than this.
pub const LONGEST: u64 = 8;

#[derive(Debug, PartialEq)]
pub enum Trap {
    Of(Fault),
    /// It names no check, as under `merge-traps` or in the runtime.
    Plain,
}

pub fn decode(machine: u16, code: &[u8]) -> Option<Trap> {
    let number = match (machine, code) {
        // This is `ud1 NUMBER(%eax), %eax`, which has an address-size prefix on x86-64.
        (EM_X86_64, [0x67, rest @ ..]) => return decode(EM_386, rest),
        (EM_386, [0x0f, 0xb9, 0x40, number, ..] | [0x0f, 0xb9, 0x80, number, 0, 0, 0, ..]) => {
            *number
        }
        (EM_386 | EM_X86_64, [0x0f, 0x0b, ..]) => return Some(Trap::Plain),
        (EM_AARCH64, &[a, b, c, d, ..]) => {
            const BRK: u32 = 0xd420_0000;
            const OPERAND: u32 = 0xffff << 5;
            let instruction = u32::from_le_bytes([a, b, c, d]);
            match ((instruction & OPERAND) >> 5).to_be_bytes() {
                _ if instruction & !OPERAND != BRK => return None,
                [_, _, b'U', number] => number,
                _ => return Some(Trap::Plain),
            }
        }
        _ => return None,
    };
    trap::fault_of(number).map(Trap::Of)
}

#[test]
fn only_our_own_numbers_name_a_check() {
    let null = Some(Trap::Of(Fault::Null));
    assert_eq!(decode(EM_X86_64, b"\x67\x0f\xb9\x40\x27"), null);
    assert_eq!(decode(EM_AARCH64, &0xd42a_a4e0_u32.to_le_bytes()), null);
    assert_eq!(decode(EM_AARCH64, &0xd420_0020_u32.to_le_bytes()), Some(Trap::Plain));
    let late = decode(EM_X86_64, b"\x67\x0f\xb9\x80\x80\0\0\0");
    assert_eq!(late, Fault::from_number(96).map(Trap::Of));
    for ubsans_or_none in [&b"\x67\x0f\xb9\x40\x16"[..], b"\x67\x0f\xb9", b"\x90", b""] {
        assert_eq!(decode(EM_X86_64, ubsans_or_none), None);
    }
}
