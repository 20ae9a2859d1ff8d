//! Builds the code that finds how much of a buffer a call will use. All numbers have 64 bits.

use obcheck_front::Skip;
use obcheck_front::library::functions::{Argument, Buffer, Extent};

use super::call::Call;
use crate::condition::Arithmetic;
use crate::condition::arithmetic::with_overflow;
use crate::link::support;
use crate::llvm::{Builder, IntPredicate, Opcode, Type, Unit, Value};

/// Measures one buffer, just before its call.
pub struct Measure<'a> {
    builder: Builder,
    call: &'a Call,
    buffer: Buffer,
    word: Type,
    size_t: Type,
}

impl<'a> Measure<'a> {
    pub fn new(call: &'a Call, buffer: Buffer) -> Self {
        let builder = Builder::before(call.instruction);
        let [word, size_t] =
            [64, call.instruction.address_bits()].map(|it| builder.integer_type(it));
        Self { builder, call, buffer, word, size_t }
    }

    pub fn start(&self) -> Value {
        self.call.argument(self.buffer.argument)
    }

    /// The value of an argument that counts. `fgets` takes an `int`, and a negative one counts nothing.
    pub fn count(&self, argument: Argument) -> Value {
        let (builder, mut count) = (&self.builder, self.call.argument(argument));
        if self.call.row.name.starts_with("fget") {
            let is_negative = builder.compare(IntPredicate::SLT, count, count.ty().zero());
            count = builder.select(is_negative, count.ty().zero(), count);
        }
        builder.resize(count, self.word, false)
    }

    /// Whether a count of zero makes the call leave the buffer alone.
    pub fn is_unused(&self) -> Value {
        let is_zero = |it| self.builder.compare(IntPredicate::EQ, self.count(it), self.word.zero());
        let counts = self.call.row.counts_of(self.buffer).map(is_zero);
        counts.fold(self.builder.boolean(false), |any, it| self.builder.or(any, it))
    }

    /// A product that does not fit becomes the greatest number.
    pub fn product(&self, left: Value, right: Value) -> Value {
        match [left, right].map(|it| it.as_i64().map(i64::cast_unsigned)) {
            [Some(1), _] => right,
            [_, Some(1)] => left,
            [Some(left), Some(right)] => self.word.constant(left.saturating_mul(right).into()),
            _ => {
                let builder = &self.builder;
                let product = with_overflow(builder, Arithmetic::Multiply, false, left, right);
                let (value, overflows) = (builder.extract(product, 0), builder.extract(product, 1));
                builder.select(overflows, self.word.constant(-1), value)
            }
        }
    }

    pub fn in_bytes(&self, characters: Value) -> Value {
        self.product(characters, self.word.constant(self.call.width(self.buffer)))
    }

    fn in_characters(&self, bytes: Value) -> Value {
        match self.call.width(self.buffer).ilog2() {
            0 => bytes,
            shift => self.builder.lshr(bytes, self.word.constant(shift.into())),
        }
    }

    fn ask(&self, [narrow, wide]: [&str; 2], result: Type, arguments: &[Value]) -> Value {
        self.builder.ask_library(if self.buffer.is_wide { wide } else { narrow }, result, arguments)
    }

    fn as_size(&self, number: Value) -> Value {
        self.builder.resize(number, self.size_t, false)
    }

    /// The characters before the string's terminator, or `limit` if that is less.
    pub fn length(&self, limit: Option<Value>) -> Value {
        let length = match limit {
            Some(limit) => {
                self.ask(["strnlen", "wcsnlen"], self.size_t, &[self.start(), self.as_size(limit)])
            }
            None => self.ask(["strlen", "wcslen"], self.size_t, &[self.start()]),
        };
        self.builder.resize(length, self.word, false)
    }

    /// The address of the first of `limit` characters that equals an argument, or null.
    pub fn find(&self, value: Argument, limit: Value) -> Value {
        let arguments = [self.start(), self.call.argument(value), self.as_size(limit)];
        self.ask(["memchr", "wmemchr"], self.start().ty(), &arguments)
    }

    /// The characters from the start of the buffer to this address.
    pub fn distance_to(&self, address: Value) -> Value {
        let [from, to] =
            [self.start(), address].map(|it| self.builder.cast(Opcode::PtrToInt, it, self.word));
        self.in_characters(self.builder.sub(to, from))
    }

    /// For an extent that depends on the buffer's contents: whether the call will read on after the
    /// `room` bytes that are there. This takes about as long as the call, however large the buffer is.
    pub fn overruns(&self, room: Value) -> Value {
        use IntPredicate::{EQ, UGE, UGT};
        let (builder, room) = (&self.builder, self.in_characters(room));
        let is_zero = |it: Value| builder.compare(EQ, it, it.ty().zero());
        // Given a condition, the next search looks at the whole room if it holds, and else at nothing.
        let room_if = |condition| builder.select(condition, room, self.word.zero());
        let and_has_no_end = |condition| {
            builder.and(condition, builder.compare(EQ, self.length(Some(room_if(condition))), room))
        };
        let may_go_on = match self.buffer.extent.counts().next() {
            Some(limit) => builder.compare(UGT, self.count(limit), room),
            None => builder.boolean(true),
        };
        if may_go_on.is_zero() {
            return may_go_on;
        }
        match self.buffer.extent {
            Extent::String { .. } => and_has_no_end(may_go_on),
            Extent::UpTo { value, .. } => {
                builder.and(may_go_on, is_zero(self.find(value, room_if(may_go_on))))
            }
            Extent::Compared { other, by, .. } => {
                let limit = self.as_size(room_if(may_go_on));
                let arguments = [self.start(), self.call.argument(other), limit];
                let order = builder.ask_library(by, builder.integer_type(32), &arguments);
                and_has_no_end(builder.and(may_go_on, is_zero(order)))
            }
            // No form of these searches takes a limit, so this one may overrun as the call would.
            Extent::Searched => {
                let arguments = [0, 1].map(|argument| self.call.argument(argument));
                let found =
                    builder.ask_library(self.call.row.name, self.call.instruction.ty(), &arguments);
                and_has_no_end(match found.ty().is_integer() {
                    true => builder.compare(UGE, builder.resize(found, self.word, false), room),
                    false => {
                        let is_beyond = builder.compare(UGE, self.distance_to(found), room);
                        builder.or(is_zero(found), is_beyond)
                    }
                })
            }
            Extent::Count(_) | Extent::Product(..) | Extent::Formatted { .. } | Extent::Copied => {
                unreachable!("the size of this extent is known")
            }
        }
    }

    /// The bytes that `sprintf` or `vsprintf` will store, which a first run without a target counts.
    pub fn formatted(&self, unit: Unit, format: Argument, has_list: bool) -> Result<Value, Skip> {
        let (builder, call) = (&self.builder, self.call.instruction);
        // A fortified call has a flag and a size before its format.
        let format = self.call.position(format) + if self.call.callee_has("_chk") { 2 } else { 0 };
        let pointer = self.start().ty();
        let mut leading = vec![pointer.zero(), self.size_t.zero(), call.operand(format)];
        let length = if has_list {
            // Where the support functions exist, a `va_list` is passed by address, and has this size.
            const WORDS_OF_A_LIST: u32 = 4;
            if !support::exists_for(&call.module()) {
                return Err(Skip::UnsupportedTarget);
            }
            let entry = Builder::before(unit.entry().first());
            let copy = entry.alloca(self.word.array(WORDS_OF_A_LIST));
            builder.intrinsic("llvm.va_copy", &[pointer], &[copy, call.operand(format + 1)]);
            leading.push(copy);
            let length = builder.call_library_for("vsnprintf", call.ty(), &leading);
            builder.intrinsic("llvm.va_end", &[pointer], &[copy]);
            length
        } else {
            builder.call_with_rest("snprintf", &leading, call, format + 1)
        };
        // After an error the length is -1, which needs no room.
        Ok(builder.add(builder.resize(length, self.word, true), self.word.constant(1)))
    }
}
