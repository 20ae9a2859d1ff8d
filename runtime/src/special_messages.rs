//! The messages that a few faults have for particular circumstances.
//!
//! They are copied out of the table of checks at compile time, so that its prose is not linked.

use obcheck_abi::message::Circumstance;
use obcheck_abi::packed::Packed;
use obcheck_abi::{Fault, packed};

/// The first of the fault's special messages whose circumstance is met.
pub fn find(fault: Fault, is_met: impl Fn(Circumstance) -> bool) -> Option<&'static str> {
    let index = KEYS.iter().position(|&(of, circumstance)| of == fault && is_met(circumstance))?;
    Some(TEXTS.get(index))
}

/// The special message at this index, counting through all faults in the order of their numbers.
const fn nth(mut index: usize) -> Option<(Fault, Circumstance, &'static str)> {
    let mut faults = Fault::ALL;
    while let [fault, later @ ..] = faults {
        let messages = fault.row().special_messages;
        if index < messages.len() {
            return Some((*fault, messages[index].0, messages[index].1));
        }
        (index, faults) = (index - messages.len(), later);
    }
    None
}

const COUNT: usize = {
    let mut count = 0;
    while nth(count).is_some() {
        count += 1;
    }
    count
};

const KEYS: [(Fault, Circumstance); COUNT] = {
    let (mut keys, mut index) = ([(Fault::Null, Circumstance::IsCall); _], 0);
    while let Some((fault, circumstance, _)) = nth(index) {
        keys[index] = (fault, circumstance);
        index += 1;
    }
    keys
};

const TEXTS: Packed = packed!(text, below COUNT);

const fn text(index: usize) -> &'static str {
    nth(index).unwrap().2
}
