//! Computes the indices of a copy in 64 bits.
//!
//! LLVM widens an `int` index early, because `nsw` lets it. A checked loop has missed that, and is
//! left with extensions in its addresses, which hide their strides from the vectoriser.

use super::copy::Copy;
use super::nest::Nest;
use super::ranges::{Findings, as_arithmetic};
use crate::condition::Arithmetic;
use crate::llvm::{Builder, Opcode, Value};

/// Whether this turns a narrower index into a 64-bit one, in any of LLVM's ways.
pub fn is_extension(value: Value) -> bool {
    let by = || value.operand(1).as_i64();
    value.bits() == 64
        && value.ty().is_integer()
        && match value.opcode() {
            Some(Opcode::SExt | Opcode::ZExt) => value.operand(0).bits() == 32,
            Some(Opcode::AShr) => by().is_some_and(|count| (28..=32).contains(&count)),
            Some(Opcode::And) => by() == Some(u32::MAX.into()),
            _ => false,
        }
}

pub struct Widener<'a> {
    pub nest: &'a Nest<'a>,
    pub copy: &'a Copy,
    pub findings: &'a Findings,
}

impl Widener<'_> {
    /// The same value, for an extension that is known to change nothing.
    pub fn without(&self, extension: Value) -> Option<Value> {
        let (builder, narrow) = (Builder::before(self.copy.value(extension)), extension.operand(0));
        match extension.opcode()? {
            Opcode::And => Some(self.copy.value(narrow)),
            Opcode::AShr => {
                self.shifted_down(&builder, narrow, extension.operand(1).as_i64()? as u32)
            }
            _ => Some(self.wide(&builder, narrow)),
        }
    }

    fn exact_arithmetic(&self, value: Value) -> Option<(Arithmetic, Value)> {
        self.findings.exact.contains(&(value, false)).then(|| as_arithmetic(value)).flatten()
    }

    fn wide(&self, builder: &Builder, value: Value) -> Value {
        let ty = builder.integer_type(64);
        if let Some((operation, right)) = self.exact_arithmetic(value) {
            return exactly(
                builder,
                operation,
                self.wide(builder, value.operand(0)),
                self.wide(builder, right),
            );
        }
        let source = if self.findings.lossless.contains(&value) && value.is(Opcode::Trunc) {
            value.operand(0)
        } else {
            value
        };
        builder.resize(self.copy.value(source), ty, true)
    }

    /// `value >> count`, where LLVM has moved the arithmetic into the upper half of a word.
    fn shifted_down(&self, builder: &Builder, value: Value, count: u32) -> Option<Value> {
        let (operation, right) =
            self.exact_arithmetic(value).filter(|_| self.nest.contains(value))?;
        let shifted =
            right.as_i64().filter(|constant| constant.trailing_zeros() >= count)? >> count;
        let left = match operation {
            Arithmetic::Multiply => self.copy.value(value.operand(0)),
            Arithmetic::Add | Arithmetic::Subtract => {
                self.shifted_down(builder, value.operand(0), count)?
            }
        };
        Some(exactly(builder, operation, left, right.ty().constant(shifted.into())))
    }
}

fn exactly(builder: &Builder, operation: Arithmetic, left: Value, right: Value) -> Value {
    let result = builder.binary(operation.opcode(), left, right);
    if result.is_instruction() {
        result.set_no_signed_wrap();
    }
    result
}
