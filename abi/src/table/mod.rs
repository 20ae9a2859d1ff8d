//! The table of checks, with a file for each topic and a row for each check.
//!
//! Policies, reports, `obcheck explain` and the manual's tables all derive from these rows.
//! `check.rs` describes the columns. After changing a row, bring the manual up to date with
//!
//! ```text
//! UPDATE_EXPECT=1 cargo test -p obcheck-abi --test manual
//! ```

#[macro_use]
mod syntax;

mod calls;
mod floating_point;
mod integers;
mod library;
mod memory;
mod objects;
mod pointers;
mod sanitizers;
mod statics;
mod values;

use crate::check::{Check, FaultRow};

table!(
    integers,
    floating_point,
    pointers,
    library,
    values,
    objects,
    memory,
    calls,
    statics,
    sanitizers
);

/// Every check, in the order in which the manual lists them.
pub fn checks() -> impl Iterator<Item = &'static Check> {
    TOPICS.iter().flat_map(|topic| topic.checks)
}

/// The rows of each fault and of its check, at the index that is the fault's number.
pub const BY_NUMBER: &[(&Check, &FaultRow); Fault::ALL.len()] = &{
    let any_check = &TOPICS[0].checks[0];
    let mut by_number = [(any_check, &any_check.faults[0]); _];
    let mut topics = TOPICS;
    while let [topic, later_topics @ ..] = topics {
        let mut checks = topic.checks;
        while let [check, later_checks @ ..] = checks {
            let mut faults = check.faults;
            while let [fault, later_faults @ ..] = faults {
                by_number[fault.number as usize] = (check, fault);
                faults = later_faults;
            }
            checks = later_checks;
        }
        topics = later_topics;
    }
    by_number
};
