//! Checks the buffers of a call of the C library: for null, alignment, size and overlap.

use obcheck_abi::site::Operation;
use obcheck_abi::{Fault, Semantic};
use obcheck_front::library::functions::{Access, Buffer, Extent};
use obcheck_front::operation::{BufferArgument, BufferCall, NullBuffer};
use obcheck_front::{FaultSet, Skip};

use super::bounds::{Bounds, Buffers, Scope};
use super::call::Call;
use super::copies::Copied;
use super::extents::Measure;
use crate::checks::library::{self, Room};
use crate::checks::{self, pointer};
use crate::insert::inserter::{Inserter, Located};
use crate::insert::marked::Marked;
use crate::insert::marker;
use crate::llvm::{Builder, IntPredicate, Opcode, Value};
use crate::prove::{const_marker, room};

pub fn check(
    inserter: &mut Inserter,
    buffers: &mut Buffers,
    marked: &Marked,
    described: BufferCall,
) -> Located {
    let mut call = Call::before(marked.call, described)?;
    if call.row.copying.is_some() {
        call.forbid_unwinding();
    }
    let mut checker =
        Checker { inserter, buffers, marked, call: &call, copied: None, violations: Vec::new() };
    let arguments = Vec::from_iter(call.row.buffers().zip(described.buffers));
    for &(buffer, argument) in &arguments {
        checker.check_pointer(buffer, argument);
    }
    if described.is_in_library {
        return Ok(());
    }
    // How much a copy writes depends on its source, so that is checked first.
    let is_copy = call.row.copying.is_some();
    let order = if is_copy { Vec::from_iter(arguments.into_iter().rev()) } else { arguments };
    for (buffer, argument) in order {
        let fault = BufferCall::size_fault(buffer.access);
        checker.attempt(fault, |checker| checker.check_size(fault, buffer, argument));
    }
    checker.attempt(Fault::BufferOverlap, Checker::check_overlap);
    Ok(())
}

struct Checker<'a, 'i> {
    inserter: &'a mut Inserter<'i>,
    buffers: &'a mut Buffers,
    marked: &'a Marked<'a>,
    call: &'a Call,
    copied: Option<Copied>,
    /// For each check of a size so far, whether it failed. One report is enough for a call.
    violations: Vec<Value>,
}

impl Checker<'_, '_> {
    fn attempt(&mut self, fault: Fault, check: impl FnOnce(&mut Self) -> Located) {
        if let Err(why) = check(self) {
            self.inserter.leave_unchecked(self.marked, FaultSet::of(fault), why);
        }
    }

    fn check_pointer(&mut self, buffer: Buffer, argument: BufferArgument) {
        let (call, marked) = (self.call, self.marked);
        let (start, type_name) =
            (call.argument(buffer.argument), marked.marks.type_name(argument.type_name));
        let origin = marked.origin_with_type(&type_name);
        if let Some(fault) = argument.null.fault().filter(|&fault| origin.checks(fault))
            && !self.inserter.unit.is_never_null(start)
        {
            let builder = Builder::before(call.instruction);
            let not_null = builder.cast(Opcode::IntToPtr, builder.boolean(true), start.ty());
            let tested = builder.select(Measure::new(call, buffer).is_unused(), not_null, start);
            if argument.null == NullBuffer::Declared {
                let origin =
                    marked.origin_with_type(&[&type_name, call.row.name.as_bytes()].join(&0));
                let guard = &mut self.inserter.guard(call.instruction, &origin);
                checks::call::non_null(guard, fault, tested, Some(u32::from(buffer.argument) + 1));
            } else {
                let how =
                    if buffer.access == Access::Reads { Operation::Load } else { Operation::Store };
                let guard = &mut self.inserter.guard(call.instruction, &origin);
                pointer::non_null(guard, fault, tested, how, 0);
            }
        }
        if buffer.access == Access::Writes
            && marked.marks.drops_const
            && origin.checks(Fault::ConstModified)
        {
            let is_unused = Measure::new(call, buffer).is_unused();
            let guard = &mut self.inserter.guard(call.instruction, &origin);
            checks::state::mutable_unless(guard, start, is_unused);
        }
        let alignment = call.trusted_alignment(buffer).max(argument.alignment.into());
        if alignment > 1 {
            let guard = &mut self.inserter.guard(call.instruction, &origin);
            pointer::aligned(guard, start, Operation::Access, alignment);
        }
    }

    fn check_size(&mut self, fault: Fault, buffer: Buffer, argument: BufferArgument) -> Located {
        if !self.marked.origin.checks(fault) {
            return Ok(());
        }
        let is_counted = |extent| matches!(extent, Extent::Count(_) | Extent::Product(..));
        let is_string = matches!(
            buffer.extent,
            Extent::String { .. } | Extent::Compared { .. } | Extent::Searched
        );
        if is_string && argument.is_literal {
            return Ok(());
        }
        if !is_counted(self.source_of(buffer).extent) && self.marked.marks.language.is_freestanding
        {
            return Err(Skip::Freestanding);
        }
        let (builder, start) =
            (Builder::before(self.call.instruction), self.call.argument(buffer.argument));
        let bounds = self.bounds(&builder, start, argument.has_start);
        if let Some(Bounds { offset, size, is_excused, .. }) = bounds {
            self.require_room(fault, buffer, Room::Known { offset, size }, is_excused)?;
        }
        // Formatting twice is too dear for a size that may never show.
        let can_wait = !matches!(buffer.extent, Extent::Formatted { .. })
            && !self.inserter.unit.has_attribute("optnone");
        if can_wait && !bounds.is_some_and(|it| it.is_complete) {
            self.require_room(fault, buffer, Room::Awaited(start), builder.boolean(false))?;
        }
        Ok(())
    }

    /// The buffer whose extent decides how much of this one is used.
    fn source_of(&self, buffer: Buffer) -> Buffer {
        self.call.row.second.filter(|_| buffer.extent == Extent::Copied).unwrap_or(buffer)
    }

    /// The nearer of the end of the marked buffer and the end of the object.
    fn bounds(&mut self, builder: &Builder, start: Value, has_start: bool) -> Option<Bounds> {
        let mut of = |scope| self.buffers.bounds(self.inserter.unit, builder, start, scope);
        match (has_start.then(|| of(Scope::Marked)).flatten(), of(Scope::Object)) {
            (Some(marked), Some(object)) => {
                let [first, second] = [marked, object].map(|it| {
                    let room = builder.sub_or_zero(it.size, it.offset);
                    builder.select(it.is_excused, room.ty().constant(-1), room)
                });
                let is_less = builder.compare(IntPredicate::ULT, first, second);
                Some(Bounds {
                    offset: first.ty().zero(),
                    size: builder.select(is_less, first, second),
                    is_excused: builder.boolean(false),
                    is_complete: object.is_complete,
                })
            }
            (marked, object) => marked.or(object),
        }
    }

    fn require_room(
        &mut self,
        fault: Fault,
        buffer: Buffer,
        room: Room,
        is_excused: Value,
    ) -> Located {
        let (call, unit) = (self.call, self.inserter.unit);
        let (measure, builder) = (Measure::new(call, buffer), Builder::before(call.instruction));
        let word = builder.integer_type(64);
        let mut operation = match buffer.access {
            Access::Reads => Operation::Load,
            Access::Writes => Operation::Store,
            Access::MayWrite => Operation::Access,
        };
        let needed = match buffer.extent {
            Extent::Count(count) => measure.in_bytes(measure.count(count)),
            Extent::Product(left, right) => {
                measure.product(measure.count(left), measure.count(right))
            }
            Extent::Formatted { format, has_list } => measure.formatted(unit, format, has_list)?,
            Extent::Copied => self.copied().needed(&builder),
            Extent::String { .. }
            | Extent::UpTo { .. }
            | Extent::Compared { .. }
            | Extent::Searched => {
                operation = Operation::Access;
                let room = match room {
                    Room::Known { offset, size } => builder.sub_or_zero(size, offset),
                    Room::Awaited(start) => room::ask(&unit.module(), &builder, start),
                };
                builder.resize(measure.overruns(room), word, true)
            }
        };
        let is_excused = self.violations.iter().fold(is_excused, |any, &it| builder.or(any, it));
        let needed = builder.select(is_excused, word.zero(), needed);
        let origin = self.marked.origin_with_type(call.row.name.as_bytes());
        let mut guard = self.inserter.guard(call.instruction, &origin);
        library::has_room(&mut guard, fault, operation, needed, room);
        self.violations.append(&mut guard.violations);
        Ok(())
    }

    fn copied(&mut self) -> Copied {
        let (source, how) =
            self.call.row.second.zip(self.call.row.copying).expect("the call copies");
        *self.copied.get_or_insert_with(|| Copied::of(self.call, source, how))
    }

    fn check_overlap(&mut self) -> Located {
        let (call, unit) = (self.call, self.inserter.unit);
        let Some(how) = call.row.copying else { return Ok(()) };
        if self.marked.origin.policy.semantic(Fault::BufferOverlap) == Semantic::Assume
            || self.cannot_overlap()
        {
            return Ok(());
        } else if self.marked.marks.language.is_freestanding {
            return Err(Skip::Freestanding);
        } else if unit.module().function("memmove").is_some_and(Value::has_body) {
            return Err(Skip::OwnMemmove);
        }
        let (copied, origin) =
            (self.copied(), self.marked.origin_with_type(call.row.name.as_bytes()));
        copied.check_overlap(&mut self.inserter.guard(call.instruction, &origin), call, how);
        unit.forget_analyses();
        Ok(())
    }

    /// Lemma: a range that overlaps another lies in the same object. So there is no overlap if the two
    /// objects differ. And if one of two ranges of equal size is a whole object, the other is the same
    /// range or lies elsewhere. That settles `memcpy(&value, bytes, sizeof value)`.
    fn cannot_overlap(&self) -> bool {
        let (call, unit) = (self.call, self.inserter.unit);
        let ends = [0, 1].map(|argument| without_markers(call.argument(argument)));
        let objects = ends.map(Value::object);
        if objects[0] != objects[1] && objects.iter().all(|it| it.is_whole_object()) {
            return true;
        }
        let source = self.source_of(call.row.first);
        let Extent::Count(count) = source.extent else { return false };
        let measure = Measure::new(call, source);
        let Some(bytes) =
            call.argument(count).as_i64().map(|_| measure.in_bytes(measure.count(count)))
        else {
            return false;
        };
        let is_whole = |end: Value| {
            end.is_whole_object()
                && unit.extent_of(end).is_some_and(|(_, size)| size.as_i64() == bytes.as_i64())
        };
        matches!(bytes.as_i64(), Some(0 | 1)) || ends.into_iter().any(is_whole)
    }
}

fn without_markers(mut pointer: Value) -> Value {
    while marker::is_on_pointer(pointer)
        || const_marker::is_call(pointer)
        || (pointer.is(Opcode::GetElementPtr) && pointer.constant_offset() == Some(0))
    {
        pointer = pointer.operand(0);
    }
    pointer
}
