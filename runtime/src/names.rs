//! The names in the table of checks as C strings, laid out at compile time with no relocation.

use core::ffi::c_char;

use obcheck_abi::Fault;

use crate::text::take_until;

#[derive(Clone, Copy)]
pub enum Name {
    Check,
    Identifier,
    Category,
}

impl Name {
    pub fn of(self, fault: Fault) -> *const c_char {
        let start = STARTS[fault as usize * KINDS + self as usize];
        STRINGS.as_ptr().wrapping_add(start.into()).cast()
    }

    pub fn bytes(self, fault: Fault) -> &'static [u8] {
        nth(fault as usize * KINDS + self as usize).unwrap_or_default().as_bytes()
    }
}

/// Counts through every name of every fault.
#[allow(unsafe_code)]
pub fn nth(index: usize) -> Option<&'static str> {
    let mut rest = STRINGS.get(usize::from(*STARTS[..COUNT].get(index)?)..)?;
    // SAFETY: each name was copied whole from a `str`. To check it would take a decoder.
    Some(unsafe { str::from_utf8_unchecked(take_until(&mut rest, 0)) })
}

const KINDS: usize = 3;
const COUNT: usize = Fault::COUNT * KINDS;

const fn name(index: usize) -> &'static [u8] {
    let fault = Fault::ALL[index / KINDS];
    [fault.check(), fault.identifier(), fault.category().name()][index % KINDS].as_bytes()
}

const fn are_equal(left: &[u8], right: &[u8]) -> bool {
    match (left, right) {
        ([a, left @ ..], [b, right @ ..]) => *a == *b && are_equal(left, right),
        _ => left.len() == right.len(),
    }
}

/// Where each name starts, and then where the last one ends. Equal names share their bytes.
static STARTS: [u16; COUNT + 1] = {
    let mut starts = [0; COUNT + 1];
    let mut index = 0;
    while index < COUNT {
        let mut first = index % KINDS;
        while !are_equal(name(first), name(index)) {
            first += KINDS;
        }
        if first == index {
            starts[index] = starts[COUNT];
            starts[COUNT] += name(index).len() as u16 + 1;
        }
        starts[index] = starts[first];
        index += 1;
    }
    starts
};

static STRINGS: [u8; STARTS[COUNT] as usize] = {
    let mut strings = [0; _];
    let mut index = 0;
    while index < COUNT {
        let rest = strings.split_at_mut(STARTS[index] as usize).1;
        rest.split_at_mut(name(index).len()).0.copy_from_slice(name(index));
        index += 1;
    }
    strings
};

#[test]
fn every_name_is_the_tables() {
    let read = |name: Name, fault| {
        let rest = &STRINGS[name.of(fault).addr() - STRINGS.as_ptr().addr()..];
        core::ffi::CStr::from_bytes_until_nul(rest).unwrap().to_str().unwrap()
    };
    for &fault in Fault::ALL {
        assert_eq!(read(Name::Check, fault), fault.check());
        assert_eq!(read(Name::Identifier, fault), fault.identifier());
        assert_eq!(read(Name::Category, fault), fault.category().name());
    }
}
