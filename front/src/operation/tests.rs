use obcheck_abi::Fault::{self, *};
use obcheck_abi::{Policy, Rules, Semantic};

use super::*;
use crate::{Behaviour, Integer, Language, Maybe, NameId};

const NAME: NameId = NameId { index: 0 };
const INT: Computation = Computation {
    ty: Integer { bits: 32, is_signed: true },
    overflow: Behaviour::None,
    is_meant: false,
    left_is_signed_atomic: false,
    store: Maybe::None,
};
const UNSIGNED: Computation = Computation { ty: Integer { bits: 32, is_signed: false }, ..INT };
const INTO_BYTE: Maybe<NarrowStore> = Maybe::Some(NarrowStore {
    ty: Integer { bits: 8, is_signed: true },
    type_name: NAME,
    field: Maybe::None,
    rules_of_place: 0,
    rules_of_type: 0,
});

fn faults(operation: OnInteger, language: Language) -> Vec<Fault> {
    operation.faults(language).iter().collect()
}

fn of_sum(computation: Computation, language: Language) -> Vec<Fault> {
    faults(OnInteger::Arithmetic(Operator::Add, computation), language)
}

#[test]
fn overflow_goes_by_sign_and_by_fwrapv() {
    let (c, wrapv) =
        (Language::default(), Language { signed_overflow_wraps: true, ..Language::default() });
    assert_eq!(of_sum(INT, c), [SignedOverflow]);
    assert_eq!(of_sum(INT, wrapv), [SignedWrap]);
    assert_eq!(of_sum(UNSIGNED, c), [UnsignedOverflow]);
    assert_eq!(faults(OnInteger::Divide(INT), wrapv), [QuotientOverflow, DivideByZero]);
    assert_eq!(faults(OnInteger::Divide(UNSIGNED), c), [DivideByZero]);
}

#[test]
fn an_idiom_excuses_only_what_is_defined() {
    let meant = |it| Computation { is_meant: true, store: INTO_BYTE, ..it };
    assert_eq!(of_sum(meant(UNSIGNED), Language::default()), []);
    assert_eq!(of_sum(meant(INT), Language::default()), [SignedOverflow]);
}

#[test]
fn a_trap_type_takes_over_the_overflow_and_the_store() {
    let stored = Computation { store: INTO_BYTE, ..UNSIGNED };
    assert_eq!(
        of_sum(stored, Language::default()),
        [UnsignedOverflow, SignedTruncation, SignChange, TruncationOrSignChange]
    );
    let trap = Computation { overflow: Behaviour::Trap, is_meant: true, ..stored };
    assert_eq!(of_sum(trap, Language::default()), [OverflowBehavior]);
}

#[test]
fn a_store_gets_the_widest_test_that_is_switched_on() {
    let without = |source: Computation, off: &[Fault]| {
        let rules = Rules::NONE.and(Semantic::Ignore, |fault| off.contains(&fault));
        let stored = Computation { store: INTO_BYTE, ..source };
        stored.store_test(&Policy::default().with(rules)).map(|test| (test.fault, test.change))
    };
    assert_eq!(without(INT, &[]), Some((SignedTruncation, Change::Any)));
    assert_eq!(without(INT, &[SignedTruncation]), Some((SignChange, Change::OfSign)));
    assert_eq!(without(UNSIGNED, &[]), Some((TruncationOrSignChange, Change::Any)));
    assert_eq!(without(UNSIGNED, &[SignChange]), Some((SignedTruncation, Change::OfBits)));
    assert_eq!(without(UNSIGNED, &[SignedTruncation, SignChange]), None);
}

#[test]
fn each_language_has_its_own_limit_on_a_signed_shift() {
    let cxx = Language { is_cxx: true, ..Language::default() };
    assert_eq!(INT.shift_limit(Language::default()), Some(ShiftLimit::BelowSign));
    assert_eq!(INT.shift_limit(cxx), Some(ShiftLimit::IntoSign));
    assert_eq!(INT.shift_limit(Language { is_cxx20: true, ..cxx }), None);
    assert_eq!(INT.shift_limit(Language { signed_overflow_wraps: true, ..cxx }), None);
}

#[test]
fn a_use_has_only_the_faults_that_its_marker_answers_for() {
    let of_use = |it| OnPointer::Use(it).faults().iter().collect::<Vec<_>>();
    let store = PointerUse {
        how: Dereference::Store,
        may_be_null: true,
        alignment: 4,
        used_size: 4,
        writes: true,
    };
    assert_eq!(of_use(store), [Null, Alignment, ObjectSize, ConstModified]);
    assert_eq!(
        of_use(PointerUse { may_be_null: false, alignment: 1, used_size: 0, ..store }),
        [ConstModified]
    );
    let construct = PointerUse { how: Dereference::Construct, ..store };
    assert_eq!(of_use(construct), [Alignment, ObjectSize, PlacementNew, ConstReplaced]);
}

#[test]
fn a_destructor_leaves_its_trace_for_each_use_of_a_destroyed_object() {
    use DynamicUse::*;
    let destructor =
        OnFunction::Destructor { class_name: NAME, address_point: 2, has_virtual_bases: false };
    for how in [DataMember, MemberFunction, Destructor, VirtualBase, DynamicType] {
        for is_glvalue in [false, true] {
            let fault = ObjectUse { how, class_name: NAME, is_glvalue, of_derived: Maybe::None }
                .fault_if_destroyed();
            assert!(destructor.faults().contains(fault), "{fault:?}");
        }
    }
}
