//! The eight bytes before a function's code that say what type it has.

use obcheck_logic::target::Processor;
use serde::{Deserialize, Serialize};

use crate::link::support;
use crate::llvm::{Builder, IntPredicate, Opcode, Unit, Value};

/// These bytes announce a signature. On x86 they start a `nop` that no assembler writes. If the
/// hash of a type ever changes, they must change too.
const TAG: [u8; 4] = [0x0f, 0x1f, 0x84, 0x6f];
const SIZE: u32 = 8;
const PAGE: u32 = 4096;
const MOST_PADDING: u32 = 64;
const ATTRIBUTE: &str = "obcheck-signature";

/// A hash of a function's type.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub struct Signature(u32);

/// Whether functions can have signatures on this function's target.
pub fn exists_for(unit: Unit) -> bool {
    unit.module().target().can_read_code() && !unit.has_feature("execute-only")
}

impl Signature {
    pub fn of(spelling: &[u8]) -> Self {
        let hash = support::hash(spelling);
        Self((hash ^ hash >> 32) as u32)
    }

    /// Records that the function has this signature. The record includes a hash of the function's
    /// name, because the parts of a split coroutine inherit its attributes but not its type.
    pub fn give_to(self, unit: Unit) {
        unit.add_tag(ATTRIBUTE, &format!("{} {}", self.0, support::hash(unit.name())));
    }

    fn given_to(function: Value) -> Option<Self> {
        let tag = function.tag(ATTRIBUTE)?;
        let (signature, name) = tag.split_once(' ')?;
        (name.parse() == Ok(support::hash(function.name())))
            .then_some(Self(signature.parse().ok()?))
    }

    fn word(self) -> u64 {
        u64::from(self.0) << 32 | u64::from(u32::from_le_bytes(TAG))
    }

    /// Whether `callee` is known to be a function of this type.
    pub fn suits(self, callee: Value) -> bool {
        callee.is_function() && Self::given_to(callee) == Some(self)
    }

    /// Builds a test that is true if `callee` has a signature, and that signature is not this one.
    pub fn differs_at(self, builder: &Builder, callee: Value) -> Value {
        let (word, half) = (builder.integer_type(64), builder.integer_type(32));
        // The memory before a function that starts a page may be unmapped. In that case the test
        // reads the function's own code, which does not start with the tag.
        let address = builder.cast(Opcode::PtrToInt, callee, half);
        let in_page = builder.and(address, half.constant((PAGE - SIZE).into()));
        let starts_page = builder.compare(IntPredicate::EQ, in_page, half.zero());
        let back = builder.select(starts_page, word.zero(), word.constant(-i128::from(SIZE)));
        let found = builder.peek(word, builder.offset(callee, back));
        // With its halves exchanged, the difference is from 1 to 2^32 - 1 only if the tag is there
        // and the hash is another.
        let difference = builder.xor(found, word.constant(self.word().into()));
        let exchanged =
            builder.intrinsic("llvm.fshl", &[word], &[difference, difference, word.constant(32)]);
        builder.compare(
            IntPredicate::ULT,
            builder.sub(exchanged, word.constant(1)),
            word.constant(u32::MAX.into()),
        )
    }
}

/// Puts the function's signature before its code. This runs last, when it is known which functions
/// still have their address taken.
pub fn place_before(unit: Unit) {
    let Some(signature) = Signature::given_to(unit.address()) else { return };
    let alignment = unit.alignment();
    // A function in a section of the user's may be expected at its start.
    if !unit.may_be_pointed_to()
        || unit.has_prefix()
        || unit.address().has_section()
        || alignment > MOST_PADDING
    {
        return;
    }
    let mut bytes = vec![0; alignment.saturating_sub(SIZE) as usize];
    bytes.extend(signature.word().to_le_bytes());
    unit.set_prefix(&bytes);
    // With this alignment the code never starts a page. AArch64 does without it, because there LLVM
    // would infer that the code itself is aligned.
    if alignment == 0 && !unit.module().target().is(Processor::AArch64) {
        unit.set_alignment(2 * SIZE);
    }
}
