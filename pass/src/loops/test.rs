//! A test that chooses between a loop and its copy. It runs the rules of `obcheck_logic`.

use obcheck_logic::machine::{Comparison, Machine, Operation};
use obcheck_logic::range::{Arithmetic, Range};

use crate::condition::arithmetic;
use crate::llvm::{Block, Builder, IntPredicate, Opcode, Value};

pub type Interval = obcheck_logic::interval::Interval<Value>;

/// The range of a signed 64-bit word.
pub const I64: Range = (i64::MIN as i128, i64::MAX as i128);

/// How rarely the test is expected to fail. Short loops take that way too, so it is not very cold.
const ODDS_OF_FALLBACK: u32 = 32;

/// A chain of blocks that goes on while all that was required holds.
pub struct Test {
    pub block: Block,
    holds: Value,
    never_holds: bool,
    /// New instructions take their position in the source from this one.
    position_source: Value,
}

impl Test {
    pub fn new(block: Block, position_source: Value) -> Self {
        Self {
            block,
            holds: Builder::before(position_source).boolean(true),
            never_holds: false,
            position_source,
        }
    }

    pub fn builder(&self) -> Builder {
        Builder::at_end(self.block, self.position_source)
    }

    /// Whether anything has been required since the last branch.
    pub fn is_undecided(&self) -> bool {
        self.holds.as_i64() != Some(-1)
    }

    pub fn never_holds(&self) -> bool {
        self.never_holds
    }

    /// Ends the current block, and goes on in `next`.
    pub fn branch(&mut self, next: Block, fallback: Block) {
        let builder = self.builder();
        builder.branch_rarely(builder.not(self.holds), ODDS_OF_FALLBACK, fallback, next);
        (self.block, self.holds) = (next, builder.boolean(true));
    }

    /// Ends the chain with a branch that may well go either way.
    pub fn choose(self, if_holds: Block, otherwise: Block) {
        self.builder().branch(self.holds, if_holds, otherwise);
    }

    /// Converts an integer's signed value, or a pointer's address, to a 64-bit word.
    pub fn word(&self, value: Value) -> Value {
        let builder = self.builder();
        let word = builder.integer_type(Self::BITS);
        match value.ty().is_integer() {
            true => builder.resize(value, word, true),
            false => builder.cast(Opcode::PtrToInt, value, word),
        }
    }

    /// The interval of one value that is not poison.
    pub fn point(&self, value: Value, limits: Range) -> Interval {
        let word = self.word(value);
        Interval::between(word, word, limits)
    }
}

impl Machine for Test {
    type Word = Value;
    type Truth = Value;

    const BITS: u32 = 64;

    fn constant(&self, number: i128) -> Value {
        self.holds.ty().with_bits(Self::BITS).constant(number)
    }

    fn known(&self, word: Value) -> Option<i128> {
        word.as_i64().map(i128::from)
    }

    fn compute(&mut self, operation: Operation, left: Value, right: Value) -> Value {
        let builder = self.builder();
        let better = |beats| builder.select(builder.compare(beats, right, left), right, left);
        match operation {
            Operation::Arithmetic(which) => arithmetic::wrapping(&builder, which, left, right),
            Operation::And => builder.and(left, right),
            Operation::ShiftRight => builder.ashr(left, right),
            Operation::Divide => builder.binary(Opcode::SDiv, left, right),
            Operation::Remainder => builder.binary(Opcode::SRem, left, right),
            Operation::Least => better(IntPredicate::SLT),
            Operation::Greatest => better(IntPredicate::SGT),
        }
    }

    fn exactly(&mut self, operation: Arithmetic, left: Value, right: Value) -> Value {
        let builder = self.builder();
        let pair = arithmetic::with_overflow(&builder, operation, true, left, right);
        self.require(builder.not(builder.extract(pair, 1)));
        builder.extract(pair, 0)
    }

    fn compare(&mut self, left: Value, how: Comparison, right: Value) -> Value {
        let predicate = match how {
            Comparison::Equal => IntPredicate::EQ,
            Comparison::Less => IntPredicate::SLT,
            Comparison::AtMost => IntPredicate::SLE,
        };
        self.builder().compare(predicate, left, right)
    }

    fn either(&mut self, first: Value, second: Value) -> Value {
        self.builder().or(first, second)
    }

    fn require(&mut self, truth: Value) {
        self.holds = self.builder().and(self.holds, truth);
        self.never_holds |= truth.is_zero();
    }
}
