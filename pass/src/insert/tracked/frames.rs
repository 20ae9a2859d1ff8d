//! Tells whether the call that started an initialiser is still running. A `longjmp` may have left it,
//! and then the next attempt is no recursion.
//!
//! That call leaves a record in its own frame: the record's address, where the return address lies,
//! and its value. The call counts as running if the record is above the stack pointer and intact.

use crate::llvm::{Builder, IntPredicate, Unit, Value};

pub struct Record(Value);

impl Record {
    pub fn new(unit: Unit, pointer: Value) -> Self {
        Self(Builder::before(unit.entry().first()).alloca(pointer.ty().array(3)))
    }

    /// Fills in the record, and stores its address in `latest`.
    pub fn leave(&self, builder: &Builder, latest: Value) {
        let ty = self.0.ty();
        let slot = builder.intrinsic("llvm.addressofreturnaddress", &[ty], &[]);
        for (index, value) in [self.0, slot, builder.peek(ty, slot)].into_iter().enumerate() {
            builder.store(value, field(builder, self.0, index)).set_volatile();
        }
        builder.store(self.0, latest);
    }

    /// Whether `is_started` holds, and the record that `latest` points to is of another running call.
    pub fn is_of_a_caller(&self, builder: &Builder, is_started: Value, latest: Value) -> Value {
        let ty = self.0.ty();
        let read = |address| builder.freeze(builder.peek(ty, address));
        let (other, stack) = (read(latest), builder.intrinsic("llvm.stacksave", &[ty], &[]));
        let is_above = builder.and(
            builder.compare(IntPredicate::UGE, other, stack),
            builder.compare(IntPredicate::NE, other, self.0),
        );
        // Until an address is known to be good, this call's own record is read in its place.
        let may_read = builder.and(is_started, is_above);
        let record = builder.select(may_read, other, self.0);
        let is_intact =
            builder.and(may_read, builder.compare(IntPredicate::EQ, read(record), other));
        let slot = builder.select(is_intact, read(field(builder, record, 1)), self.0);
        builder.and(
            is_intact,
            builder.compare(IntPredicate::EQ, read(slot), read(field(builder, record, 2))),
        )
    }
}

/// The frame of a function that calls `setjmp` outlives the jump, so no record may be inlined into it.
pub fn keep_records_out(unit: Unit) {
    let calls = || unit.instructions().filter_map(|it| Some((it, it.callee()?)));
    let has_local_statics = || unit.module().variables().any(|it| it.name().starts_with(b"_ZGVZ"));
    if calls().any(|(call, _)| call.own_slot().has("returns_twice")) && has_local_statics() {
        let may_be_inlined =
            |callee: Value| callee.has_body() && !callee.own_slot().has("alwaysinline");
        calls()
            .filter(|it| may_be_inlined(it.1))
            .for_each(|(call, _)| call.own_slot().set("noinline", 0));
    }
}

fn field(builder: &Builder, record: Value, index: usize) -> Value {
    builder.offset(record, builder.integer_type(64).constant(8 * index as i128))
}
