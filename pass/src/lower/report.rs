//! Calls the runtime. docs/abi.md describes both conventions.

use obcheck_abi::site::{ENTRY, REPLACEABLE_SYMBOLS, THROWING_ENTRY, X86_64_CALLED_ENTRY};

use super::position::Position;
use super::table::SiteTable;
use super::x86_64::{self, Assembler, Report, Trigger};
use crate::assertion::{Assertion, Unwind};
use crate::llvm::{Builder, Module, Opcode, Unit, Value};

pub struct Reporter<'a> {
    unit: Unit,
    module: Module,
    table: &'a mut SiteTable,
    /// It is present if the target has runtime entries that keep the caller's registers.
    assembler: Option<Assembler>,
    /// Whether an ordinary call goes to the x86-64 entry that takes arguments.
    calls_x86_64_entry: bool,
    /// For each of the two words, the memory through which a wide operand is passed.
    spills: [Option<(Value, u32)>; 2],
}

impl<'a> Reporter<'a> {
    pub fn new(unit: Unit, table: &'a mut SiteTable, position: Position) -> Self {
        // Unoptimised code keeps nothing in registers across a branch, so inline assembly would
        // spare it no spills. It would only send each cold path to the slow instruction selector
        // and through the assembler's parser.
        let calls_x86_64_entry =
            !position.is_optimised && position.is_final && x86_64::has_entries(unit);
        let assembler =
            if calls_x86_64_entry { None } else { Assembler::new(unit, position.is_final) };
        Self {
            unit,
            module: unit.module(),
            table,
            assembler,
            calls_x86_64_entry,
            spills: [None; 2],
        }
    }

    pub fn assembler(&self) -> Option<&Assembler> {
        self.assembler.as_ref()
    }

    /// Builds the call that reports a violation. With `then_faults`, the program ends afterwards as
    /// it would on an access through null.
    pub fn call(
        &mut self,
        builder: &Builder,
        assertion: Assertion,
        values: &[Value],
        then_faults: bool,
    ) -> Value {
        let report = Report { then_faults, ..self.describe(builder, assertion, values) };
        let (table, may_throw) = (report.table, assertion.site.unwind != Unwind::Never);
        if self.calls_x86_64_entry && !may_throw {
            return self.call_x86_64_entry(builder, &report);
        }
        let assembler = self.assembler.as_ref().filter(|_| !may_throw);
        let call = match assembler {
            Some(assembler) => assembler.call(builder, &[report]),
            None => self.call_portably(builder, &report, may_throw),
        };
        call.own_slot().set("nomerge", 0);
        if then_faults && assembler.is_none() {
            builder.store(builder.boolean(false), table.ty().zero()).set_volatile();
        }
        call
    }

    /// Puts the assertion's record into the table, and its values into words.
    pub fn describe(
        &mut self,
        builder: &Builder,
        assertion: Assertion,
        values: &[Value],
    ) -> Report {
        if self.table.is_empty() {
            for symbol in REPLACEABLE_SYMBOLS {
                builder.refer_to(&self.module, symbol);
            }
        }
        let (table, offset) = self.table.record(&self.module, assertion);
        let words = (0..).zip(values).map(|(index, &it)| self.word(builder, index, it)).collect();
        Report { trigger: Trigger::Always, table, offset, words, then_faults: false }
    }

    /// Converts a value to a pointer or to an integer of 32 or 64 bits. A wider value is stored in
    /// 64-bit parts, and the result is their address.
    fn word(&mut self, builder: &Builder, index: usize, value: Value) -> Value {
        if value.ty().is_plain_pointer() {
            return value;
        }
        let integer = builder.cast(Opcode::BitCast, value, builder.integer_type(value.bits()));
        if value.bits() <= u64::BITS {
            return builder.resize(
                integer,
                builder.integer_type(value.bits().next_power_of_two().max(32)),
                true,
            );
        }
        let (part_type, parts) = (builder.integer_type(64), value.bits().div_ceil(64));
        let memory = match self.spills[index] {
            Some((memory, room)) if room >= parts => memory,
            _ => Builder::before(self.unit.entry().first()).alloca(part_type.array(parts)),
        };
        self.spills[index] =
            self.spills[index].filter(|spill| spill.0 == memory).or(Some((memory, parts)));
        for part in 0..i128::from(parts) {
            let shifted = builder.lshr(integer, integer.ty().constant(part * 64));
            let address = builder.offset(memory, part_type.constant(part * 8));
            builder.store(builder.resize(shifted, part_type, false), address);
        }
        builder.cast(Opcode::PtrToInt, memory, part_type)
    }

    /// The bits above a word's width mean nothing, so no instruction is spent on widening it.
    fn call_x86_64_entry(&self, builder: &Builder, report: &Report) -> Value {
        let offset = builder.integer_type(64).constant(report.offset as i128);
        let arguments = [&[builder.offset(report.table, offset)], &report.words[..]].concat();
        // Lazy binding would take kilobytes of stack.
        let attributes = ["cold", "nounwind", "nonlazybind"];
        let entry = self.module.procedure(X86_64_CALLED_ENTRY, &[], &attributes);
        builder.call_retyped(entry, &arguments)
    }

    fn call_portably(&self, builder: &Builder, report: &Report, may_throw: bool) -> Value {
        let ty = builder.integer_type(64);
        let site = builder.offset(report.table, ty.constant(report.offset as i128));
        let word = |index| match report.words.get(index) {
            Some(&word) if Value::ty(word).is_integer() => builder.resize(word, ty, false),
            Some(&pointer) => builder.cast(Opcode::PtrToInt, pointer, ty),
            None => ty.poison(),
        };
        let (name, attributes): (_, &[_]) =
            if may_throw { (THROWING_ENTRY, &["cold"]) } else { (ENTRY, &["cold", "nounwind"]) };
        let entry = self.module.procedure(name, &[site.ty(), ty, ty], attributes);
        builder.call(entry, &[site, word(0), word(1)])
    }
}
