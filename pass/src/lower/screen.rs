//! Puts a cheaper test before a costly one. Only where that leaves doubt does the exact test run.

use super::cold::ODDS_OF_FAILURE;
use crate::assertion::Assertion;
use crate::condition::{Condition, Range};
use crate::llvm::{Builder, Effort, IntPredicate, Opcode, Unit, Value};

#[derive(Clone, Copy)]
pub enum Screen {
    /// An offset within an object is null only if its base is. Testing the base lets the access
    /// add the offset by itself.
    Base,
    /// In user space both ends of an offset are positive, and then it cannot have wrapped.
    Positive { scale: i64, index: Range },
}

/// With an index and a scale below these, an offset is less than 2^62 bytes.
const INDEX_BITS: u32 = 32;
const SCALE_BITS: u32 = 30;

impl Screen {
    /// None if a screen would not pay for its size.
    pub fn of(unit: Unit, assertion: Assertion) -> Option<Self> {
        if assertion.call.is_used() || unit.has_attribute("optsize") {
            return None;
        }
        let is_in_loop = || unit.loop_of(assertion.call.block()).is_some();
        let pointer = assertion.operand(0);
        match assertion.site.condition {
            Condition::NonNull => {
                (pointer.without_offsets() != pointer && is_in_loop()).then_some(Self::Base)
            }
            Condition::Offsets(offset) if offset.scale.unsigned_abs() < 1 << SCALE_BITS => {
                let (value, is_signed) = (assertion.operand(1), offset.index_is_signed);
                let index = unit.range(value, assertion.call, is_signed, Effort::Operands)?;
                let is_step = index.0 == index.1;
                let pays = !is_step || (is_forwards(offset.scale, index) && is_in_loop());
                pays.then_some(Self::Positive { scale: offset.scale, index })
            }
            _ => None,
        }
    }

    /// Moves the assertion to a block of its own, which only a doubt leads to.
    pub fn put_before(self, assertion: Assertion) {
        let call = assertion.call;
        let doubts = self.doubts(&Builder::before(call), assertion);
        let mut head = call.block();
        let rest = call.next().expect("a block ends with a terminator").split_before();
        let exact = call.split_before();
        head.terminator().erase();
        for (count, &doubt) in (1..).zip(&doubts) {
            let builder = Builder::at_end(head, call);
            head = if count == doubts.len() { rest } else { builder.new_block(c"obcheck.screen") };
            builder.branch_rarely(doubt, ODDS_OF_FAILURE, exact, head);
        }
    }

    /// If all of these are false, the assertion holds.
    fn doubts(self, builder: &Builder, assertion: Assertion) -> Vec<Value> {
        use IntPredicate::{EQ, NE, SLE};
        let Self::Positive { scale, index: range } = self else {
            let base = assertion.operand(0).without_offsets();
            return vec![builder.compare(EQ, base, base.ty().zero())];
        };
        let index = assertion.operand(1);
        let ty = index.ty();
        let base = builder.cast(Opcode::PtrToInt, assertion.operand(0), ty);
        let mut doubts = vec![builder.compare(SLE, base, ty.zero())];
        let is_signed = range.0 < 0;
        // A signed number of bytes cannot be too large.
        if (range.0 < -1 << INDEX_BITS || range.1 >= 1 << INDEX_BITS) && !(is_signed && scale == 1)
        {
            let low = builder.resize(index, builder.integer_type(INDEX_BITS), is_signed);
            doubts.push(builder.compare(NE, builder.resize(low, ty, is_signed), index));
        }
        // From below 2^63, less than 2^63 forwards stays below 2^64.
        if !is_forwards(scale, range) {
            let bytes = builder.binary(Opcode::Mul, index, ty.constant(scale.into()));
            doubts.push(builder.compare(SLE, builder.add(base, bytes), ty.zero()));
        }
        doubts
    }
}

fn is_forwards(scale: i64, index: Range) -> bool {
    if scale > 0 { index.0 >= 0 } else { index.1 <= 0 }
}
