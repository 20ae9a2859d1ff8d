//! The messages of the table of checks, as `build.rs` has compressed them.

use obcheck_abi::Fault;
use obcheck_abi::message::{Circumstance, Placeholder};
use obcheck_abi::site::Operation;

use crate::text::take_until;

include!(concat!(env!("OUT_DIR"), "/wording.rs"));

/// The number of a message.
#[derive(Clone, Copy)]
pub struct Wording(u8);

pub enum Part {
    Byte(u8),
    Placeholder(Placeholder),
}

impl Wording {
    /// The first of the fault's special messages whose circumstance is met, or else its usual one.
    pub fn of_fault(fault: Fault, is_met: impl Fn(Circumstance) -> bool) -> Self {
        let special = SPECIAL.iter().find(|&&(of, when, _)| of == fault && is_met(when));
        Self(special.map_or(OF_FAULT[fault as usize], |found| found.2))
    }

    pub fn of_operation(operation: Operation) -> Self {
        Self(OF_OPERATION[operation as usize])
    }

    pub fn for_each_part(self, visit: &mut impl FnMut(Part)) {
        let mut rest = TEXT;
        let codes = (0..=self.0).fold(TEXT, |_, _| take_until(&mut rest, 0));
        unpack(codes, visit);
    }
}

fn unpack(codes: &[u8], visit: &mut impl FnMut(Part)) {
    for &code in codes {
        let placeholder = Placeholder::ALL.get(usize::from(code).wrapping_sub(1));
        match (code.checked_sub(FIRST_PAIR), placeholder) {
            (Some(index), _) => unpack(&PAIRS[usize::from(index)], visit),
            (None, Some(&placeholder)) => visit(Part::Placeholder(placeholder)),
            (None, None) => visit(Part::Byte(code)),
        }
    }
}

#[test]
fn every_message_unpacks_to_that_of_the_table() {
    let unpacked = |wording: Wording| {
        let mut text = String::new();
        wording.for_each_part(&mut |part| match part {
            Part::Byte(b'{') => panic!("a placeholder is misspelt after '{text}'"),
            Part::Byte(byte) => text.push(byte.into()),
            Part::Placeholder(it) => text += &format!("{{{}}}", it.name()),
        });
        text
    };
    for &fault in Fault::ALL {
        assert_eq!(unpacked(Wording::of_fault(fault, |_| false)), fault.row().message);
        for &(circumstance, message) in fault.row().special_messages {
            assert_eq!(unpacked(Wording::of_fault(fault, |it| it == circumstance)), message);
        }
    }
    for &operation in Operation::ALL {
        let phrase = obcheck_abi::message::phrase(operation);
        assert_eq!(unpacked(Wording::of_operation(operation)), phrase);
    }
}
