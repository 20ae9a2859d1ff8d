//! A screen is a cheap test that stands before the exact test of a pointer's offset. In user space
//! both ends of an offset are positive, and then it cannot have wrapped. The exact test runs only
//! if the screen leaves a doubt.

use super::cold::ODDS_OF_FAILURE;
use crate::assertion::Assertion;
use crate::condition::{Condition, Range};
use crate::llvm::{Builder, Effort, IntPredicate, Opcode, Unit, Value};

/// With an index and a scale below these, an offset is less than 2^62 bytes.
const INDEX_BITS: u32 = 32;
const SCALE_BITS: u32 = 30;

#[derive(Clone, Copy)]
pub struct Screen {
    scale: i64,
    index: Range,
}

impl Screen {
    /// Returns None if the assertion is not about an offset, or a screen would not pay for its
    /// size.
    pub fn of(unit: Unit, assertion: Assertion) -> Option<Self> {
        let (call, Condition::Offsets(offset)) = (assertion.call, assertion.site.condition) else {
            return None;
        };
        if call.is_used() || unit.has_attribute("optsize") || offset.scale.abs() >= 1 << SCALE_BITS
        {
            return None;
        }
        // Most indices in a loop are counters, which only its analysis shows not to be negative.
        let effort =
            if unit.loop_of(call.block()).is_some() { Effort::Loops } else { Effort::Operands };
        let index = unit.range(assertion.operand(1), call, offset.index_is_signed, effort)?;
        let screen = Self { scale: offset.scale, index };
        // The exact test of a constant offset has only one more instruction.
        (index.0 != index.1 || (screen.is_forwards() && unit.loop_of(call.block()).is_some()))
            .then_some(screen)
    }

    fn is_forwards(self) -> bool {
        if self.scale > 0 { self.index.0 >= 0 } else { self.index.1 <= 0 }
    }

    /// Whether the screen of `offset` also clears `next`, which tests its base for null.
    pub fn also_clears(offset: Assertion, next: Assertion) -> bool {
        matches!(offset.site.condition, Condition::Offsets(_))
            && (next.site.condition, next.operand(0)) == (Condition::NonNull, offset.operand(0))
            && !next.call.is_used()
            && offset.call.is_straight_before(next.call)
    }

    /// Moves the assertion, and any null check that goes with it, to a block of their own, which
    /// only a doubt leads to.
    pub fn put_before(self, assertion: Assertion, null_check: Option<Assertion>) {
        let call = assertion.call;
        let after = |it: Value| it.next().expect("a block ends with a terminator");
        if let Some(null_check) = null_check.filter(|it| it.call != after(call)) {
            null_check.call.move_before(after(call));
        }
        let doubts = self.doubts(&Builder::before(call), assertion);
        let mut head = call.block();
        let rest = after(null_check.map_or(call, |it| it.call)).split_before();
        let exact = call.split_before();
        head.terminator().erase();
        for (count, &doubt) in (1..).zip(&doubts) {
            let builder = Builder::at_end(head, call);
            head = if count == doubts.len() { rest } else { builder.new_block(c"obcheck.screen") };
            builder.branch_rarely(doubt, ODDS_OF_FAILURE, exact, head);
        }
    }

    /// Builds the screen's tests. If all of them are false, the assertion holds.
    fn doubts(self, builder: &Builder, assertion: Assertion) -> Vec<Value> {
        use IntPredicate::{NE, SLE, UGT};
        let (index, (least, greatest)) = (assertion.operand(1), self.index);
        let (ty, is_signed) = (index.ty(), least < 0);
        let base = builder.cast(Opcode::PtrToInt, assertion.operand(0), ty);
        let mut doubts = vec![builder.compare(SLE, base, ty.zero())];
        let is_small = least >= -1 << INDEX_BITS && greatest < 1 << INDEX_BITS;
        let counts_bytes = is_signed && self.scale == 1;
        if !is_small && !counts_bytes {
            doubts.push(if is_signed {
                let low = builder.resize(index, builder.integer_type(INDEX_BITS), true);
                builder.compare(NE, builder.resize(low, ty, true), index)
            } else {
                builder.compare(UGT, index, ty.constant(i32::MAX.into()))
            });
        }
        // A step of less than 2^63 forwards from an address below 2^63 cannot wrap. Any other step
        // needs a test of its result.
        if !self.is_forwards() {
            let bytes = builder.binary(Opcode::Mul, index, ty.constant(self.scale.into()));
            doubts.push(builder.compare(SLE, builder.add(base, bytes), ty.zero()));
        }
        doubts
    }
}
