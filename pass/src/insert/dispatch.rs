//! Hands each marker to the locator for its kind of operation, and then removes the marker.

use obcheck_abi::Fault;
use obcheck_front::Skip;
use obcheck_front::operation::{AtPoint, OnFloat, OnFunction, OnInteger, OnPointer, Operation};
use obcheck_front::symbols::FUNCTION_MARK_PREFIX;

use super::inserter::{Inserter, Located};
use super::marked::{Marked, Marks};
use super::marker::{self, NumberMarker};
use super::paths::Paths;
use super::tracked::{constants, coroutines, frames, objects, statics, unions, variables};
use super::{
    alignments, atomics, calls, floats, integers, lanes, library, memory, non_null, noreturn,
    offsets, overlap, points, uses, values,
};
use crate::assertion::Unwind;
use crate::checks::control;
use crate::llvm::{Opcode, Value};

pub fn check_all(inserter: &mut Inserter, marks: &Marks) {
    let unit = inserter.unit;
    let mut markers = find_markers(inserter, marks);
    let on_memory = memory::take(inserter, &mut markers);
    let (pointers, numbers): (Vec<_>, Vec<_>) =
        markers.into_iter().partition(|it| marker::is_on_pointer(it.0));
    let on_pointers: Vec<_> = pointers.iter().filter_map(|(_, marked)| marked.as_ref()).collect();

    // The way from a pointer to its use is plain only until checks start to use the pointer too.
    let paths = Paths::trace(&on_pointers);
    variables::remove_initialisers(inserter, &on_pointers);
    unions::check_all(inserter, marks, &on_pointers);
    variables::check_all(inserter, &on_pointers);
    let mut locators = Locators {
        inserter,
        paths,
        fused: floats::Fused::default(),
        pairs: overlap::Pairs::default(),
        received: non_null::Received::default(),
        returns: noreturn::Returns::default(),
        buffers: library::bounds::Buffers::default(),
    };
    // These follow their arguments back, and would get in the way of the other locators.
    let (buffer_calls, numbers): (Vec<_>, Vec<_>) = numbers.into_iter().partition(|(_, marked)| {
        let operation = marked.as_ref().map(|it| it.operation);
        matches!(operation, Some(Operation::Point(AtPoint::AfterBufferCall(_))))
    });
    numbers.into_iter().for_each(|marker| locators.check_number(marker));
    on_pointers.into_iter().for_each(|marked| locators.check(marked));
    std::mem::take(&mut locators.paths).finish();
    buffer_calls.into_iter().for_each(|marker| locators.check_number(marker));
    pointers.into_iter().for_each(|(call, _)| call.replace_and_erase(call.operand(0)));

    let notes = unit.tag("llvm.assume").unwrap_or_default();
    let numbers =
        notes.split(',').filter_map(|it| it.strip_prefix(FUNCTION_MARK_PREFIX)?.parse().ok());
    let of_function = |number| marks.get(unit.entry().terminator(), number, Unwind::Never);
    let of_function = Vec::from_iter(numbers.filter_map(of_function));
    memory::check_all(locators.inserter, on_memory, &of_function);
    // A locator may split the first block, so each mark gets its instruction afresh.
    for marked in of_function {
        locators.check(&Marked { call: unit.entry().terminator(), ..marked });
    }
    constants::finish_if_initialiser(unit);
    if marks.checks_anywhere(Fault::StaticRecursion) {
        frames::keep_records_out(unit);
    }
    atomics::report_once(locators.inserter);
}

/// Gives the call of each marker, with its mark if it has one. One that may throw becomes a plain call.
fn find_markers<'a>(inserter: &Inserter, marks: &'a Marks) -> Vec<(Value, Option<Marked<'a>>)> {
    let unit = inserter.unit;
    let may_throw = inserter.is_throwing && !unit.has_attribute("nounwind");
    let found: Vec<_> =
        unit.instructions().filter_map(|it| Some((it, marker::number(it)?))).collect();
    let look_up = |(call, number): (Value, u32)| {
        let (call, unwind) = match call.is(Opcode::Invoke).then(|| call.into_call()) {
            Some((call, pad)) => (call, Unwind::To(pad)),
            None => (call, if may_throw { Unwind::ToCaller } else { Unwind::Never }),
        };
        (call, marks.get(call, number, unwind))
    };
    found.into_iter().map(look_up).collect()
}

/// What the locators remember from one marker to the next.
struct Locators<'a, 'i> {
    inserter: &'a mut Inserter<'i>,
    paths: Paths,
    fused: floats::Fused,
    pairs: overlap::Pairs,
    received: non_null::Received,
    returns: noreturn::Returns,
    buffers: library::bounds::Buffers,
}

impl Locators<'_, '_> {
    fn check_number(&mut self, (call, marked): (Value, Option<Marked>)) {
        marked.iter().for_each(|marked| self.check(marked));
        let divides =
            marked.is_some_and(|it| matches!(it.operation, Operation::FloatingOperand(_)));
        call.replace_and_erase(call.ty().constant(divides.into()));
    }

    fn check(&mut self, marked: &Marked) {
        self.inserter.require_position(marked);
        let located = match marked.operation {
            Operation::IntegerOperand(what) => {
                NumberMarker::remove_after(marked.call, |it| self.on_integer(marked, it, what))
            }
            Operation::FloatingOperand(what) => {
                NumberMarker::remove_after(marked.call, |it| self.on_float(marked, it, what))
            }
            Operation::PointerOperand(what) => self.on_pointer(marked, what),
            Operation::Point(what) => self.at_point(marked, what),
            Operation::Function(what) => return self.on_function(marked, what),
            Operation::Memory(_) | Operation::DropConst => Err(Skip::Unrecognised),
        };
        if let Err(why) = located {
            self.inserter.leave_unchecked(marked, marked.faults(), why);
        }
    }

    fn on_integer(&mut self, marked: &Marked, marker: &NumberMarker, what: OnInteger) -> Located {
        let Self { inserter, paths, .. } = self;
        match what {
            OnInteger::Arithmetic(operator, how) => {
                integers::arithmetic(inserter, marked, marker, operator, how)
            }
            OnInteger::DefinedSum(operator, how) => {
                integers::defined_sum(inserter, marked, marker, operator, how)
            }
            OnInteger::Divide(how) => integers::division(inserter, marked, marker, how),
            OnInteger::DivideLanes { .. } => lanes::division(inserter, marked, marker),
            OnInteger::DivideComplex => lanes::complex_division(inserter, marked, marker),
            OnInteger::ShiftLanes { bits, count_is_signed } => {
                lanes::shift(inserter, marked, marker, bits, count_is_signed)
            }
            OnInteger::ShiftLeft { shift, count_is_signed } => {
                let limit = shift.shift_limit(marked.marks.language);
                integers::shift(inserter, marked, marker, shift, count_is_signed, limit)
            }
            OnInteger::ShiftRight { shift, count_is_signed } => {
                integers::shift(inserter, marked, marker, shift, count_is_signed, None)
            }
            OnInteger::Bitwise(how) => integers::bitwise(inserter, marked, marker, how),
            OnInteger::Convert(how) => integers::conversion(inserter, marked, marker, how),
            OnInteger::Absolute => integers::absolute(inserter, marked, marker),
            OnInteger::ToEnum { source_is_signed, target, values } => {
                integers::to_enum(inserter, marked, marker, source_is_signed, target, values)
            }
            OnInteger::ToFloat { source_is_signed } => {
                floats::from_integer(inserter, marked, marker, source_is_signed)
            }
            OnInteger::Index(index) => offsets::index(inserter, paths, marked, marker, index),
            OnInteger::Lane { is_signed, count } => {
                offsets::lane(inserter, marked, marker, is_signed, count)
            }
            OnInteger::Offset(offset) => offsets::offset(inserter, paths, marked, marker, offset),
            OnInteger::OffsetFromNull(offset) => {
                offsets::from_null(inserter, marked, marker, offset)
            }
            OnInteger::LoadBool => values::boolean(inserter, marked, marker),
            OnInteger::LoadEnum { is_bit_field, is_signed, values } => {
                values::enumeration(inserter, marked, marker, is_bit_field, is_signed, values)
            }
            OnInteger::CountZeros => values::count_zeros(inserter, marked, marker),
            OnInteger::Assume => values::assumption(inserter, marked, marker),
            OnInteger::MemberPointer => {
                values::is_set(inserter, marked, marker, Fault::MemberPointer)
            }
            OnInteger::MemberFunctionPointer => {
                values::is_set(inserter, marked, marker, Fault::MemberFunctionPointer)
            }
            OnInteger::NonNull(what) => {
                self.received.check(inserter, marked, what, (marker.carrier, marker.operand()))
            }
        }
    }

    fn on_float(&mut self, marked: &Marked, marker: &NumberMarker, what: OnFloat) -> Located {
        let Self { inserter, fused, .. } = self;
        match what {
            OnFloat::Sum { bits } => floats::sum(inserter, fused, marked, marker, bits),
            OnFloat::Product { bits } => floats::product(inserter, fused, marked, marker, bits),
            OnFloat::Narrow => floats::narrowing(inserter, marked, marker, Fault::FloatNarrowing),
            OnFloat::NarrowingCast => {
                floats::narrowing(inserter, marked, marker, Fault::FloatNarrowingCast)
            }
            OnFloat::ToInteger { target, values } => {
                floats::to_integer(inserter, marked, marker, target, values.get())
            }
            OnFloat::AtomicSum { target, subtracts } => {
                floats::atomic_sum(inserter, marked, marker, target, subtracts)
            }
        }
    }

    fn on_pointer(&mut self, marked: &Marked, what: OnPointer) -> Located {
        let Self { inserter, paths, pairs, .. } = self;
        if !marked.call.operand(0).ty().is_plain_pointer() {
            return Err(Skip::AddressSpace);
        }
        match what {
            OnPointer::Use(how) => uses::dereference(inserter, paths, marked, how),
            OnPointer::CallAs { signature, has_prototype } => {
                calls::through_pointer(inserter, paths, marked, signature, has_prototype)
            }
            OnPointer::CallMemberAs { signature } => {
                calls::through_member_pointer(inserter, marked, signature)
            }
            OnPointer::MemberAddress => offsets::member(inserter, marked),
            OnPointer::NonNull(what) => {
                self.received.check(inserter, marked, what, (marked.call, marked.call.operand(0)))
            }
            OnPointer::NameConst { is_global } => constants::name(inserter, marked, is_global),
            OnPointer::UpdateBool => values::updated_boolean(inserter, marked),
            OnPointer::AlignmentPromise { alignment } => {
                alignments::promise(inserter, marked, alignment)
            }
            OnPointer::Allocation { alignment, must_not_be_null } => {
                alignments::allocation(inserter, marked, alignment, must_not_be_null)
            }
            OnPointer::Step { scale, is_variable } => {
                offsets::step(inserter, marked, scale, is_variable)
            }
            OnPointer::Difference => offsets::difference(inserter, marked),
            OnPointer::Assign => overlap::assignment(inserter, marked),
            OnPointer::Unsequenced(access) => pairs.unsequenced(inserter, marked, access),
            OnPointer::Downcast { class_name, base_offset, unfinished, is_glvalue } => {
                let fault = OnPointer::downcast_fault(is_glvalue);
                objects::downcast(
                    inserter,
                    marked,
                    fault,
                    class_name,
                    base_offset,
                    unfinished.get(),
                )
            }
            OnPointer::Delete { class_name } => objects::delete(inserter, marked, class_name),
            OnPointer::DeleteArray { class_name, has_cookie } => {
                objects::delete_array(inserter, marked, class_name, has_cookie)
            }
            OnPointer::DeleteAlive { class_name } => {
                objects::delete_alive(inserter, marked, class_name)
            }
            OnPointer::UseObject(how) => objects::use_object(inserter, marked, how),
            OnPointer::Resume => coroutines::resume(inserter, marked),
            OnPointer::BufferStart(start) => {
                self.buffers.note_start(marked.call, start);
                Ok(())
            }
            // `check_all` has given these to locators that look at the whole function at once.
            OnPointer::Declare
            | OnPointer::ReadVariable
            | OnPointer::InitialiseMember(_)
            | OnPointer::AssignMember(_)
            | OnPointer::ReadMember(_) => Ok(()),
        }
    }

    fn at_point(&mut self, marked: &Marked, what: AtPoint) -> Located {
        let inserter = &mut *self.inserter;
        let mut unreached = |fault, has_code_after| {
            control::unreached(
                &mut inserter.guard(marked.call, &marked.origin),
                fault,
                has_code_after,
            );
            Ok(())
        };
        match what {
            AtPoint::FlowOff { returns_zero } => unreached(Fault::Return, returns_zero),
            AtPoint::FlowOffCoroutine => unreached(Fault::CoroutineReturn, true),
            AtPoint::Noreturn => unreached(Fault::Noreturn, false),
            AtPoint::NoreturnReturn => self.returns.check(inserter, marked),
            AtPoint::NoreturnCall { callee } => noreturn::call(inserter, marked, callee),
            AtPoint::Unreachable => unreached(Fault::Unreachable, false),
            AtPoint::DeallocationThrows => unreached(Fault::DeallocationThrows, true),
            AtPoint::PureVirtual => points::pure_virtual(inserter, marked),
            AtPoint::ArraySize { ty } => points::array_size(inserter, marked, ty),
            AtPoint::PassStatic => statics::declaration(inserter, marked),
            AtPoint::Exit => statics::exit(inserter, marked),
            AtPoint::AfterBufferCall(call) => {
                library::buffers::check(inserter, &mut self.buffers, marked, call)
            }
            AtPoint::Precondition { requirement, callee } => {
                library::precondition::check(inserter, marked, requirement, callee)
            }
        }
    }

    /// These only prepare for checks that stand elsewhere, and that say so if they cannot be made.
    fn on_function(&mut self, marked: &Marked, what: OnFunction) {
        let inserter = &mut *self.inserter;
        match what {
            OnFunction::Signature(function) => calls::give_signature(inserter, marked, function),
            OnFunction::Destructor { class_name, address_point, has_virtual_bases } => {
                objects::destructor(inserter, marked, class_name, address_point, has_virtual_bases);
            }
            OnFunction::Coroutine => coroutines::track(inserter, marked),
            // No check can tell that a loop is endless, so every semantic but `assume` only keeps it.
            OnFunction::Loops => inserter.unit.allow_endless_loops(),
            // `memory::check_all` has seen these.
            OnFunction::Storage { .. } | OnFunction::DestroysPart { .. } => {}
        }
    }
}
