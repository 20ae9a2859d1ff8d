//! The names that WG21's P3100R6 gives to the cases of undefined behaviour.

use crate::check::Fault;
use crate::names;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Category {
    Initialization,
    Bounds,
    TypeAndLifetime,
    Arithmetic,
    Threading,
    Sequencing,
    Assumptions,
    ControlFlow,
    ReplacementFunctions,
    Coroutines,
}

impl Category {
    pub const ALL: &'static [Self] = &[
        Self::Initialization,
        Self::Bounds,
        Self::TypeAndLifetime,
        Self::Arithmetic,
        Self::Threading,
        Self::Sequencing,
        Self::Assumptions,
        Self::ControlFlow,
        Self::ReplacementFunctions,
        Self::Coroutines,
    ];

    /// A zero byte follows it.
    pub const fn name(self) -> &'static str {
        names::nth(names::CATEGORIES + self as usize)
    }

    pub(crate) const fn spelling(self) -> &'static str {
        match self {
            Self::Initialization => "initialization",
            Self::Bounds => "bounds",
            Self::TypeAndLifetime => "type-and-lifetime",
            Self::Arithmetic => "arithmetic",
            Self::Threading => "threading",
            Self::Sequencing => "sequencing",
            Self::Assumptions => "assumptions",
            Self::ControlFlow => "control-flow",
            Self::ReplacementFunctions => "replacement-functions",
            Self::Coroutines => "coroutines",
        }
    }

    const fn identifiers(self) -> &'static str {
        match self {
            Self::Initialization => "basic.indet.value",
            Self::Bounds => {
                "basic.stc.alloc.zero.dereference expr.delete.mismatch \
                 expr.delete.array.mismatch expr.add.out.of.bounds expr.add.sub.diff.pointers"
            }
            Self::TypeAndLifetime => {
                "intro.object.implicit.create intro.object.implicit.pointer \
                 basic.align.object.alignment lifetime.outside.pointer.delete \
                 lifetime.outside.pointer.member lifetime.outside.pointer.virtual \
                 lifetime.outside.pointer.dynamic.cast lifetime.outside.glvalue.access \
                 lifetime.outside.glvalue.member lifetime.outside.glvalue.virtual \
                 lifetime.outside.glvalue.dynamic.cast original.type.implicit.destructor \
                 creating.within.const.complete.obj basic.compound.invalid.pointer \
                 expr.basic.lvalue.strict.aliasing.violation \
                 expr.basic.lvalue.union.initialization expr.type.reference.lifetime \
                 conv.lval.valid.representation conv.ptr.virtual.base \
                 conv.member.missing.member expr.call.different.type \
                 expr.ref.member.not.similar expr.dynamic.cast.pointer.lifetime \
                 expr.dynamic.cast.glvalue.lifetime expr.static.cast.base.class \
                 expr.static.cast.downcast.wrong.derived.type \
                 expr.static.cast.does.not.contain.original.member expr.unary.dereference \
                 expr.delete.dynamic.type.differ expr.delete.dynamic.array.dynamic.type.differ \
                 expr.mptr.oper.not.contain.member expr.mptr.oper.member.func.null \
                 expr.add.not.similar expr.assign.overlap dcl.type.cv.modify.const.obj \
                 dcl.type.cv.access.volatile dcl.ref.incompatible.function \
                 dcl.ref.incompatible.type dcl.ref.uninitialized.reference \
                 class.dtor.no.longer.exists class.abstract.pure.virtual \
                 class.base.init.mem.fun class.cdtor.before.ctor class.cdtor.after.dtor \
                 class.cdtor.convert.pointer class.cdtor.form.pointer class.cdtor.virtual.not.x \
                 class.cdtor.typeid class.cdtor.dynamic.cast except.handle.handler.ctor.dtor"
            }
            Self::Arithmetic => {
                "expr.expr.eval conv.double.out.of.range conv.fpint.float.not.represented \
                 conv.fpint.int.not.represented expr.static.cast.enum.outside.range \
                 expr.static.cast.fp.outside.range expr.mul.div.by.zero \
                 expr.mul.representable.type.result expr.shift.neg.and.width"
            }
            Self::Threading => "intro.races.data intro.progress.stops",
            Self::Sequencing => "intro.execution.unsequenced.modification",
            Self::Assumptions => "dcl.attr.assume.false",
            Self::ControlFlow => {
                "basic.start.main.exit.during.destruction \
                 basic.start.term.use.after.destruction stmt.return.flow.off \
                 stmt.dcl.local.static.init.recursive dcl.attr.noreturn.eventually.returns"
            }
            Self::ReplacementFunctions => {
                "basic.stc.alloc.dealloc.constraint basic.stc.alloc.dealloc.throw \
                 expr.new.non.allocating.null"
            }
            Self::Coroutines => {
                "stmt.return.coroutine.flow.off dcl.fct.def.coroutine.resume.not.suspended \
                 dcl.fct.def.coroutine.destroy.not.suspended"
            }
        }
    }
}

/// Every identifier, with its category.
pub fn cases() -> impl Iterator<Item = (&'static str, Category)> {
    Category::ALL.iter().flat_map(|&category| {
        category.identifiers().split_ascii_whitespace().map(move |name| (name, category))
    })
}

/// Whether the letters are those of an identifier that no fault has. It compares hashes, which
/// spares the runtime their text. About one other word in 100 million passes too.
pub(crate) fn is_unchecked_identifier(letters: impl Iterator<Item = u8>) -> bool {
    const HASHES: [u32; UNCHECKED.1] = *UNCHECKED.0.first_chunk().unwrap();
    HASHES.contains(&letters.fold(EMPTY_HASH, hash_with))
}

const COUNT: usize = 80;
const EMPTY_HASH: u32 = 0x811c_9dc5;

/// A step of FNV-1a.
const fn hash_with(hash: u32, letter: u8) -> u32 {
    (hash ^ letter as u32).wrapping_mul(0x0100_0193)
}

/// The hash of the first word, and the words after it.
const fn hash_first(mut letters: &[u8]) -> (u32, &[u8]) {
    let mut hash = EMPTY_HASH;
    loop {
        match letters {
            [b' ', rest @ ..] | rest @ [] => return (hash, rest),
            [letter, rest @ ..] => (hash, letters) = (hash_with(hash, *letter), rest),
        }
    }
}

const fn is_of_a_fault(hash: u32) -> bool {
    let mut faults = Fault::ALL;
    while let [fault, later @ ..] = faults
        && hash_first(fault.spellings().1.as_bytes()).0 != hash
    {
        faults = later;
    }
    !faults.is_empty()
}

/// The hashes of the identifiers that no fault has, and their number.
const UNCHECKED: ([u32; COUNT], usize) = {
    let (mut hashes, mut count, mut categories) = ([0; COUNT], 0, Category::ALL);
    while let [category, later @ ..] = categories {
        let mut words = category.identifiers().as_bytes();
        while !words.is_empty() {
            (hashes[count], words) = hash_first(words);
            count += !is_of_a_fault(hashes[count]) as usize;
        }
        categories = later;
    }
    (hashes, count)
};

#[test]
fn the_hashes_tell_identifiers_from_slips() {
    for (identifier, _) in cases() {
        let is_checked = Fault::ALL.iter().any(|fault| fault.identifier() == identifier);
        assert_eq!(is_unchecked_identifier(identifier.bytes()), !is_checked);
        for left_out in 0..identifier.len() {
            let slip = identifier.bytes().enumerate().filter(|&(at, _)| at != left_out);
            assert!(!is_unchecked_identifier(slip.map(|(_, letter)| letter)));
        }
    }
    assert!(!is_unchecked_identifier("".bytes()));
}

#[test]
fn there_are_eighty_cases() {
    assert_eq!(cases().count(), 80);
}
