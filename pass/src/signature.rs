//! The bytes before a function's code that say what type it has, and what it is called.
//!
//! The last eight are a tag and a hash of the type. `obcheck_abi::site::callee` describes the rest.

use obcheck_abi::hash_of_name;
use obcheck_abi::site::callee::{PAGE, TAG_DISTANCE, TAG_WITH_HASH, TAG_WITHOUT_HASH};
use obcheck_logic::target::Processor;
use serde::{Deserialize, Serialize};

use crate::llvm::{Builder, IntPredicate, Module, Opcode, Unit, Value};

const SIZE: usize = 8;
const ATTRIBUTE: &str = "obcheck-signature";
const DESCRIPTION: &str = "obcheck-description";

/// Which calls a signature is for. A call ignores those of the other kinds.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub enum Kind {
    Function,
    /// Programs in C call virtual functions through plain pointers, as the platform's ABI lets them.
    Member,
    WithoutPrototype,
}

impl Kind {
    /// These bytes announce a signature. On x86 they start a `nop` that no assembler writes. If the
    /// hash of a type ever changes, they must change too.
    fn tag(self) -> [u8; 4] {
        match self {
            Self::Function => [0x0f, 0x1f, 0x84, 0x6f],
            Self::Member => [0x0f, 0x1f, 0x84, 0xaf],
            Self::WithoutPrototype => TAG_WITH_HASH,
        }
    }

    /// How far before the code the tag stands.
    fn distance(self) -> usize {
        if self == Self::WithoutPrototype { TAG_DISTANCE } else { SIZE }
    }
}

/// A hash of a function's type.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub struct Signature {
    kind: Kind,
    hash: u32,
}

/// All that stands before a function's code.
pub struct Prefix<'a> {
    pub signature: Signature,
    pub without_prototype: Option<Signature>,
    pub name: &'a [u8],
    pub type_name: &'a [u8],
}

/// Whether functions can have signatures on this function's target.
pub fn exists_for(unit: Unit) -> bool {
    unit.module().target().can_read_code() && !unit.has_feature("execute-only")
}

impl Signature {
    pub fn of(kind: Kind, spelling: &[u8]) -> Self {
        let hash = hash_of_name(spelling);
        Self { kind, hash: (hash ^ hash >> 32) as u32 }
    }

    fn word(self) -> u64 {
        u64::from(self.hash) << 32 | u64::from(u32::from_le_bytes(self.kind.tag()))
    }

    /// Whether `callee` is known to be a function of this type.
    pub fn suits(self, callee: Value) -> bool {
        callee.is_function() && words_of(callee).is_some_and(|words| words.contains(&self.word()))
    }

    /// Builds a test that is true if `callee` has a signature, and that signature is not this one.
    pub fn differs_at(self, builder: &Builder, callee: Value) -> Value {
        let word = builder.integer_type(64);
        let found = builder.peek(word, back_in_page(builder, callee, self.kind.distance()));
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

    /// Builds the address at which the callee's prefix ends. A patchable entry has nops between that
    /// and the code, where its patcher expects them. `gaps` are the sizes of those that may occur.
    pub fn end_of_prefix(self, builder: &Builder, callee: Value, gaps: &[usize]) -> Value {
        let tag_type = builder.integer_type(32);
        let tag = tag_type.constant(u32::from_le_bytes(self.kind.tag()).into());
        gaps.iter().fold(callee, |end, &gap| {
            let is = |ty, distance, wanted| {
                let found = builder.peek(ty, back_in_page(builder, callee, distance));
                builder.compare(IntPredicate::EQ, found, wanted)
            };
            // Without the nop, that could be the signature of a tiny function before the callee.
            let byte = builder.integer_type(8);
            let has_nop = builder.or(
                is(byte, 1, byte.constant(X86_NOP.into())),
                is(tag_type, 4, tag_type.constant(AARCH64_NOP.into())),
            );
            let has_tag = is(tag_type, gap + self.kind.distance(), tag);
            let before_gap = builder.offset(callee, tag_type.constant(-(gap as i128)));
            builder.select(builder.and(has_nop, has_tag), before_gap, end)
        })
    }
}

const X86_NOP: u8 = 0x90;
const AARCH64_NOP: u32 = 0xd503_201f;

/// The memory before a function's own page may be unmapped. Where `distance` leads there, this gives
/// the function's own code, which does not start with a tag.
fn back_in_page(builder: &Builder, callee: Value, distance: usize) -> Value {
    let (word, half) = (builder.integer_type(64), builder.integer_type(32));
    let address = builder.cast(Opcode::PtrToInt, callee, half);
    let leaves_page = if distance.is_power_of_two() {
        let upper_bits = builder.and(address, half.constant(PAGE.saturating_sub(distance) as i128));
        builder.compare(IntPredicate::EQ, upper_bits, half.zero())
    } else {
        let in_page = builder.and(address, half.constant(PAGE as i128 - 1));
        builder.compare(IntPredicate::ULT, in_page, half.constant(distance as i128))
    };
    let back = builder.select(leaves_page, word.zero(), word.constant(-(distance as i128)));
    builder.offset(callee, back)
}

/// The bytes of nops that `patchable_function_entry` puts before a function's code.
pub fn gap_before(function: Value, module: &Module) -> usize {
    let nops = function.tag("patchable-function-prefix").and_then(|it| it.parse().ok());
    nops.unwrap_or(0) * if module.target().is(Processor::AArch64) { 4 } else { 1 }
}

impl Prefix<'_> {
    /// Records the prefix in the function's attributes. The record includes hashes of the function's
    /// names, because the parts of a split coroutine inherit its attributes but not its type. LLVM may
    /// give a function the name of its alias.
    pub fn give_to(&self, unit: Unit) {
        let no_hash = u32::from_le_bytes(TAG_WITHOUT_HASH).into();
        let words =
            [self.without_prototype.map_or(no_hash, Signature::word), self.signature.word()];
        let function = unit.address();
        let names = function.users().filter(|user| user.is_alias()).chain([function]);
        let numbers = words.into_iter().chain(names.map(|it| hash_of_name(it.name())));
        unit.add_tag(ATTRIBUTE, &Vec::from_iter(numbers.map(|it| it.to_string())).join(" "));
        let description = [self.name, self.type_name].map(String::from_utf8_lossy).join("\n");
        unit.add_tag(DESCRIPTION, &description);
    }
}

/// The last two words of the prefix that the function has been given.
fn words_of(function: Value) -> Option<[u64; 2]> {
    let tag = function.tag(ATTRIBUTE)?;
    let mut numbers = tag.split(' ').filter_map(|it| it.parse().ok());
    let words = [numbers.next()?, numbers.next()?];
    numbers.any(|name| name == hash_of_name(function.name())).then_some(words)
}

/// Puts the function's prefix before its code. This runs last, when it is known which functions
/// still have their address taken.
pub fn place_before(unit: Unit) {
    let function = unit.address();
    let Some([first, last]) = words_of(function) else { return };
    let is_taken = unit.is_address_taken();
    // A function in a section of the user's may be expected at its start. The parts of `.text` have no
    // symbol for their start.
    let is_text = |name: Vec<u8>| name == b".text" || name.starts_with(b".text.");
    if !(is_taken || unit.is_external())
        || unit.has_prefix()
        || !function.section().is_none_or(is_text)
    {
        return;
    }
    // C++ has many inline and member functions, and few are ever called through a pointer.
    let is_member = last.to_le_bytes().starts_with(&Kind::Member.tag());
    let description =
        unit.tag(DESCRIPTION).filter(|_| is_taken || !(is_member || unit.is_copied()));
    let mut bytes = Vec::new();
    if let Some(text) = &description {
        bytes.extend(text.replacen('\n', "\0", 1).bytes().take(u8::MAX.into()));
        bytes.push(bytes.len() as u8);
        bytes.extend(first.to_le_bytes());
    }
    bytes.extend(last.to_le_bytes());

    // With these numbers the code keeps its alignment, and shares a page with the tags that a reader
    // looks for. The prefix starts at a multiple of `period`, which divides a page.
    let tags = if description.is_some() { TAG_DISTANCE } else { SIZE };
    let (step, gap) = (SIZE.max(unit.alignment() as usize), gap_before(function, &unit.module()));
    let period = (step.max(tags) + gap + 1).next_power_of_two();
    if period > PAGE {
        return;
    }
    let mut size = bytes.len().next_multiple_of(step);
    // AArch64 does without the period, because there LLVM would infer that the code itself has it.
    if !unit.module().target().is(Processor::AArch64) {
        while !(tags..period - gap).contains(&(size % period)) {
            size += step;
        }
        unit.set_alignment(period as u32);
    }
    unit.set_prefix(&[vec![0; size - bytes.len()], bytes].concat());
}
