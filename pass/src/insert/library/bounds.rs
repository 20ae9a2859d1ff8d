//! Follows a pointer back to the start of its buffer, through offsets, choices and local variables.
//! This needs no optimiser, so a size that the source shows is known at `-O0` too.

use std::collections::{HashMap, HashSet};

use obcheck_front::operation::SizedStart;

use crate::insert::marker;
use crate::llvm::{Builder, IntPredicate, Opcode, Unit, Value};
use crate::prove::{const_marker, objects};

/// A pointer with more than this many ways back is left to the optimiser.
const MOST_STEPS: usize = 200;

/// What counts as a buffer.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Scope {
    /// What a `BufferStart` marks.
    Marked,
    /// A variable or an allocation.
    Object,
}

/// A pointer is at `offset` in a buffer of `size` bytes. A size of -1 means that it is unknown.
#[derive(Clone, Copy)]
struct Position {
    offset: Value,
    size: Value,
}

#[derive(Clone, Copy)]
pub struct Bounds {
    pub offset: Value,
    pub size: Value,
    /// True at run time if these numbers say nothing.
    pub is_excused: Value,
    /// The size is known however control gets here.
    pub is_complete: bool,
}

/// One step back from a pointer.
enum Source {
    Start(SizedStart),
    Object(Position),
    Offset {
        base: Value,
        constant: i64,
        terms: Vec<(Value, i64)>,
    },
    /// A phi or a select.
    Choice(Vec<Value>),
    Variable {
        variable: Value,
        stores: Vec<Value>,
    },
    Unknown,
}

#[derive(Default)]
pub struct Buffers {
    starts: HashMap<Value, SizedStart>,
    positions: HashMap<(Value, Scope), Position>,
    /// For a local pointer, the two variables that hold the position of its present value.
    shadows: HashMap<(Value, Scope), Position>,
}

impl Buffers {
    pub fn note_start(&mut self, marker: Value, start: SizedStart) {
        self.starts.insert(marker, start);
    }

    /// None if no way back leads to a buffer. `builder` stands where the pointer is used.
    pub fn bounds(
        &mut self,
        unit: Unit,
        builder: &Builder,
        pointer: Value,
        scope: Scope,
    ) -> Option<Bounds> {
        let (mut pending, mut seen) = (vec![pointer], HashSet::new());
        let (mut is_known, mut is_complete, mut may_lead_back) = (false, true, false);
        while let Some(pointer) = pending.pop() {
            if !seen.insert(pointer) {
                continue;
            } else if seen.len() > MOST_STEPS {
                return None;
            }
            match self.source(unit, pointer, scope) {
                // From a member the program may go back to the structure that holds it.
                Source::Start(start) => {
                    (is_known, may_lead_back) = (true, true);
                    is_complete &= !start.is_passed;
                }
                Source::Object(_) => {
                    is_known = true;
                    may_lead_back |= objects::may_have_a_header(unit, pointer);
                }
                Source::Offset { base, .. } => pending.push(base),
                Source::Choice(arms) => pending.extend(arms),
                Source::Variable { stores, .. } => {
                    pending.extend(stores.iter().map(|store| store.operand(0)));
                }
                Source::Unknown => is_complete = false,
            }
        }
        let Position { offset, size } = is_known.then(|| self.position(unit, pointer, scope))?;
        let mut is_excused = builder.boolean(false);
        if !is_complete {
            is_excused = builder.compare(IntPredicate::EQ, size, size.ty().constant(-1));
        }
        if may_lead_back {
            let is_before = builder.compare(IntPredicate::SLT, offset, offset.ty().zero());
            is_excused = builder.or(is_excused, is_before);
        }
        Some(Bounds { offset, size, is_excused, is_complete })
    }

    fn source(&self, unit: Unit, pointer: Value, scope: Scope) -> Source {
        let same = |base| Source::Offset { base, constant: 0, terms: Vec::new() };
        if !pointer.ty().is_plain_pointer() {
            return Source::Unknown;
        } else if let (Scope::Marked, Some(&start)) = (scope, self.starts.get(&pointer)) {
            return Source::Start(start);
        } else if marker::is_on_pointer(pointer)
            || const_marker::is_call(pointer)
            || pointer.calls_intrinsic("threadlocal.address")
        {
            return same(pointer.operand(0));
        }
        match pointer.opcode() {
            Some(Opcode::GetElementPtr) => match pointer.offset_terms() {
                Some((constant, terms)) => {
                    Source::Offset { base: pointer.operand(0), constant, terms }
                }
                None => Source::Unknown,
            },
            Some(Opcode::Phi) => Source::Choice(pointer.operands().collect()),
            Some(Opcode::Select) => Source::Choice(pointer.operands().skip(1).collect()),
            Some(Opcode::Load) if pointer.is_simple_access() => {
                let variable = marker::unwrapped(pointer.operand(0));
                // A union or an array may be set in parts.
                let is_pointer =
                    |ty| variable.is_static_alloca() && variable.allocated_type() == ty;
                let stores = marker::stores_to(variable).filter(|stores| {
                    is_pointer(pointer.ty())
                        && stores.iter().all(|it| is_pointer(it.operand(0).ty()))
                });
                stores.map_or(Source::Unknown, |stores| Source::Variable { variable, stores })
            }
            _ if scope == Scope::Object => match unit.extent_of(pointer) {
                Some((offset, size)) => Source::Object(Position { offset, size }),
                None => Source::Unknown,
            },
            _ => Source::Unknown,
        }
    }

    /// The position is computed where the pointer is, so it can be used wherever the pointer can.
    fn position(&mut self, unit: Unit, pointer: Value, scope: Scope) -> Position {
        if let Some(&known) = self.positions.get(&(pointer, scope)) {
            return known;
        }
        let place = if pointer.is_instruction() { pointer } else { unit.entry().first() };
        let builder = Builder::before(place);
        let word = builder.integer_type(64);
        let position = match self.source(unit, pointer, scope) {
            Source::Start(start) => {
                let size = size_of_start(&builder, start, pointer.operand(2));
                Position { offset: word.zero(), size }
            }
            Source::Object(Position { offset, size }) => Position {
                offset: builder.resize(offset, word, true),
                size: builder.resize(size, word, false),
            },
            Source::Offset { base, constant, terms } => {
                let Position { offset, size } = self.position(unit, base, scope);
                let scaled = terms.into_iter().map(|(index, scale)| {
                    let index = builder.resize(index, word, true);
                    builder.binary(Opcode::Mul, index, word.constant(scale.into()))
                });
                let steps = scaled.chain((constant != 0).then(|| word.constant(constant.into())));
                Position { offset: steps.fold(offset, |sum, it| builder.add(sum, it)), size }
            }
            Source::Choice(arms) if pointer.is(Opcode::Select) => {
                let [first, second] = [0, 1].map(|arm| self.position(unit, arms[arm], scope));
                let choose = |first, second| builder.select(pointer.operand(0), first, second);
                Position {
                    offset: choose(first.offset, second.offset),
                    size: choose(first.size, second.size),
                }
            }
            Source::Choice(_) => {
                let own = Position { offset: builder.phi(word, &[]), size: builder.phi(word, &[]) };
                self.positions.insert((pointer, scope), own);
                for (arm, from) in pointer.incoming() {
                    let Position { offset, size } = self.position(unit, arm, scope);
                    own.offset.add_incoming(offset, from);
                    own.size.add_incoming(size, from);
                }
                own
            }
            Source::Variable { variable, stores } => {
                let Position { offset, size } = self.shadow(unit, variable, &stores, scope);
                Position { offset: builder.load(word, offset), size: builder.load(word, size) }
            }
            Source::Unknown => Position { offset: word.zero(), size: word.constant(-1) },
        };
        self.positions.insert((pointer, scope), position);
        position
    }

    fn shadow(&mut self, unit: Unit, variable: Value, stores: &[Value], scope: Scope) -> Position {
        if let Some(&known) = self.shadows.get(&(variable, scope)) {
            return known;
        }
        let entry = Builder::before(variable);
        let word = entry.integer_type(64);
        let [offset, size] = [0, -1].map(|first| {
            let slot = entry.alloca(word);
            entry.store(word.constant(first), slot);
            slot
        });
        self.shadows.insert((variable, scope), Position { offset, size });
        for &store in stores {
            let stored = self.position(unit, store.operand(0), scope);
            let builder = Builder::before(store);
            builder.store(stored.offset, offset);
            builder.store(stored.size, size);
        }
        Position { offset, size }
    }
}

/// A negative count is none, unless it is what `pass_object_size` gives for an unknown size.
fn size_of_start(builder: &Builder, start: SizedStart, units: Value) -> Value {
    if start.is_passed {
        return units;
    }
    let ty = units.ty();
    let bytes = builder.binary(Opcode::Mul, units, ty.constant(start.unit.into()));
    builder.select(builder.compare(IntPredicate::SLT, units, ty.zero()), ty.zero(), bytes)
}
