//! The names that WG21's P3100R6 gives to the cases of undefined behaviour.

named! {
    Category {
        Initialization = "initialization",
        Bounds = "bounds",
        TypeAndLifetime = "type-and-lifetime",
        Arithmetic = "arithmetic",
        Threading = "threading",
        Sequencing = "sequencing",
        Assumptions = "assumptions",
        ControlFlow = "control-flow",
        ReplacementFunctions = "replacement-functions",
        Coroutines = "coroutines",
    }
}

pub(crate) const CASE_COUNT: usize = 80;

/// The identifiers that P3100R8 adds. A policy may name them, but no check reports them.
pub(crate) const LATER_IDENTIFIERS: [&str; 3] = [
    "basic.compound.pointer.before.storage.duration",
    "expr.reinterpret.cast.invalid.pointer.value",
    "expr.sub.pointers.representable",
];

impl Category {
    /// The identifiers of the category's cases, with one space between them.
    pub(crate) const fn identifiers(self) -> &'static str {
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

#[test]
fn there_are_eighty_cases() {
    assert_eq!((cases().count(), CASE_COUNT), (80, 80));
}
