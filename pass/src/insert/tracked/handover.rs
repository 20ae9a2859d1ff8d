//! Hands the active member of a union from a function to one that it calls, and back.
//!
//! The knowledge travels in three words of the thread: the union's address, the member, and a *baton*
//! that says for whom it is meant. No other code runs between the store of a baton and its load, so
//! none can have changed the union. A function of the same name from another file ignores the words,
//! and leaves no baton of its own.

use crate::llvm::{Builder, IntPredicate, Value};

const WORDS: &str = "obcheck.union";

/// The variables that hold a union's address, or null, and the bit of its active member.
#[derive(Clone, Copy)]
pub struct Knowledge {
    pub address: Value,
    pub member: Value,
}

/// Who is to take the knowledge: this function as it starts, or its caller as it returns.
#[derive(Clone, Copy)]
pub enum Baton {
    Into(Value),
    OutOf(Value),
}

impl Baton {
    /// The function's address is not used, since that would keep it from being dropped.
    fn number(self) -> i128 {
        let hash = |function: Value| obcheck_abi::hash_of_name(function.name()) | 2;
        match self {
            Self::Into(function) => (hash(function) | 1).into(),
            Self::OutOf(function) => (hash(function) & !1).into(),
        }
    }
}

fn words(builder: &Builder, place: Value) -> [Value; 3] {
    let variable = place.module().thread_words(WORDS, 3);
    let start = builder.intrinsic("llvm.threadlocal.address", &[variable.ty()], &[variable]);
    [0, 8, 16].map(|offset| builder.offset(start, builder.integer_type(64).constant(offset)))
}

impl Knowledge {
    pub fn give(self, place: Value, to: Baton) {
        let builder = Builder::before(place);
        let (word, [address, member, baton]) = (builder.integer_type(64), words(&builder, place));
        builder.store(builder.load(self.address.ty(), self.address), address);
        builder.store(builder.load(word, self.member), member);
        builder.store(word.constant(to.number()), baton);
    }

    pub fn copy_from(self, other: Self, place: Value) {
        let builder = Builder::before(place);
        builder.store(builder.load(other.address.ty(), other.address), self.address);
        builder.store(builder.load(builder.integer_type(64), other.member), self.member);
    }

    pub fn take(self, place: Value, expected: Baton) {
        let builder = Builder::before(place);
        let (word, [address, member, baton]) = (builder.integer_type(64), words(&builder, place));
        let (given, pointer) = (builder.load(word, baton), self.address.ty());
        let is_ours = builder.compare(IntPredicate::EQ, given, word.constant(expected.number()));
        builder.store(
            builder.select(is_ours, builder.load(pointer, address), pointer.zero()),
            self.address,
        );
        builder.store(builder.load(word, member), self.member);
        builder.store(word.zero(), baton);
    }
}
