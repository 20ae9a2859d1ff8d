//! What the test of a block asks its scan to find out.

use std::collections::{HashMap, HashSet};

use obcheck_logic::magnitude::Magnitude;

use crate::condition::{Condition, Range};
use crate::llvm::Value;
use crate::loops::test::{Interval, Test};
use obcheck_front::Integer;

/// What is known only for one block of iterations.
pub struct BlockData {
    pub test: Test,
    /// The number of iterations in the block, less one.
    pub steps: Interval,
    /// For each phi of the header, its value at the start of the block.
    pub state: HashMap<Value, Value>,
    /// Whether wide data is measured, or taken to fill its type.
    pub measures: bool,
    /// The values that depend on a running total, which vector code does not have for each
    /// iteration.
    pub running_total_users: HashSet<Value>,
    pub measurements: Vec<Measurement>,
    pub tested: Vec<ScannedTest>,
    /// Whether the target takes the absolute value of a vector in one instruction.
    pub has_vector_abs: bool,
}

/// A condition that the scan tests in every iteration.
pub struct ScannedTest {
    pub place: Value,
    pub condition: Condition,
    pub operands: Vec<Value>,
}

pub struct Measurement {
    pub value: Value,
    pub magnitude: Magnitude,
    /// This value stands for the OR of the magnitudes until the scan exists.
    pub placeholder: Value,
}

impl BlockData {
    pub fn needs_scan(&self) -> bool {
        !self.measurements.is_empty() || !self.tested.is_empty()
    }

    /// Whether the scan tests a condition that has none of `data` as an operand.
    pub fn tests_more_than(&self, data: &HashSet<Value>) -> bool {
        self.tested.iter().any(|test| !test.operands.iter().any(|it| data.contains(it)))
    }

    /// Has the scan measure a value that lies within `limits`.
    pub(super) fn measure(&mut self, value: Value, limits: Range) -> Interval {
        let magnitude = match limits.0 < 0 {
            false => Magnitude::Unsigned,
            true if self.has_vector_abs && value.bits() <= 32 => Magnitude::Absolute,
            true => Magnitude::Complement,
        };
        let builder = self.test.builder();
        let placeholder = builder.freeze(value.ty().poison());
        self.measurements.push(Measurement { value, magnitude, placeholder });

        let gathered = builder.resize(placeholder, builder.integer_type(64), false);
        magnitude.interval(&mut self.test, gathered, limits)
    }

    /// Has the scan test that a converted float uses only half of its range, which then needs no
    /// measuring. That also covers the check of the conversion. Returns the half.
    pub(super) fn leave_headroom(&mut self, conversion: Value) -> Range {
        let [whole, half] =
            [0, 1].map(|less| Integer { bits: conversion.bits() - less, is_signed: true });
        let operands = vec![conversion.operand(0)];
        self.tested.retain(|test| {
            (test.condition, &test.operands, test.place.block())
                != (Condition::Converts(whole), &operands, conversion.block())
        });
        self.tested.push(ScannedTest {
            place: conversion,
            condition: Condition::Converts(half),
            operands,
        });
        half.range()
    }
}
