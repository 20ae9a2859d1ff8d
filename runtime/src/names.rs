//! The names in the table of checks as C strings, laid out at compile time with no relocation.

use core::ffi::c_char;

use obcheck_abi::Fault;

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
}

const KINDS: usize = 3;
const COUNT: usize = Fault::COUNT * KINDS;

const fn name(index: usize) -> &'static [u8] {
    let fault = Fault::ALL[index / KINDS];
    [fault.check(), fault.identifier(), fault.category().name()][index % KINDS].as_bytes()
}

/// Where each name starts, and then where the last one ends.
static STARTS: [u16; COUNT + 1] = {
    let mut starts = [0; COUNT + 1];
    let mut index = 0;
    while index < COUNT {
        starts[index + 1] = starts[index] + name(index).len() as u16 + 1;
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
