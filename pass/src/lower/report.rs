//! Calls the runtime. docs/abi.md describes both conventions.

use std::fmt::Write;

use obcheck_abi::site::{ENTRY, REPLACEABLE_SYMBOLS, X86_64_ENTRIES};

use super::SiteTable;
use crate::assertion::Assertion;
use crate::llvm::{Builder, Module, Opcode, Unit, Value};

pub struct Reporter<'a> {
    unit: Unit,
    module: Module,
    table: &'a mut SiteTable,
    keeps_registers: bool,
    /// For each of the two words, the memory through which a wide operand is passed.
    spills: [Option<(Value, u32)>; 2],
}

impl<'a> Reporter<'a> {
    pub fn new(unit: Unit, table: &'a mut SiteTable) -> Self {
        let module = unit.module();
        let triple = module.triple();
        let keeps_registers = triple.starts_with("x86_64")
            && triple.contains("-linux")
            && !triple.ends_with("x32")
            && !module.has_large_code_model();
        Self { unit, module, table, keeps_registers, spills: [None; 2] }
    }

    pub fn call(&mut self, builder: &Builder, assertion: Assertion, values: &[Value]) {
        if self.table.is_empty() {
            for symbol in REPLACEABLE_SYMBOLS {
                builder.intrinsic("llvm.reloc.none", &[], &[builder.metadata(symbol)]);
            }
        }
        let site = self.table.record(&self.module, builder, assertion);
        let words: Vec<_> = values
            .iter()
            .enumerate()
            .map(|(index, &value)| self.word(builder, index, value))
            .collect();
        let call = match self.keeps_registers {
            true => self.call_x86_64(builder, site, &words),
            false => self.call_portably(builder, site, &words),
        };
        builder.add_attribute(call, "nomerge");
    }

    /// The value as an integer of 32 or 64 bits, or the address of its 64-bit parts.
    fn word(&mut self, builder: &Builder, index: usize, value: Value) -> Value {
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

    fn call_portably(&self, builder: &Builder, site: Value, words: &[Value]) -> Value {
        let ty = builder.integer_type(64);
        let word =
            |index| words.get(index).map_or(ty.poison(), |&word| builder.resize(word, ty, false));
        let entry = self.module.procedure(ENTRY, &[site.ty(), ty, ty], &["nounwind", "cold"]);
        builder.call(entry, &[site, word(0), word(1)])
    }

    /// To the register allocator this is no call at all: the operands are pushed from wherever they
    /// are, and the site's address rides in a no-op after the call.
    fn call_x86_64(&self, builder: &Builder, site: Value, words: &[Value]) -> Value {
        let entry = self.module.procedure(X86_64_ENTRIES[words.len()], &[], &["nounwind"]);
        let mut arguments = vec![entry, site];
        let (mut text, mut constraints) = (String::new(), String::from("^Ws,^Ws"));
        for &word in words.iter().rev() {
            let is_immediate = word.as_i64().is_some_and(|number| i32::try_from(number).is_ok());
            let _ = write!(text, "pushq ${{{}:q}}\n\t", arguments.len());
            constraints += if is_immediate { ",e" } else { ",r" };
            arguments.push(word);
        }
        // Through the GOT, as a lazy PLT would not keep every register.
        text += "callq *${0:p}@GOTPCREL(%rip)\n\t.byte 0x0f, 0x1f, 0x80\n\t.long ${1:p}-.";
        constraints += &self.clobbers();
        builder.calling_assembly(&text, &constraints, &arguments)
    }

    /// The registers that the entry does not keep.
    fn clobbers(&self) -> String {
        let mut clobbers = String::from(",~{memory},~{flags},~{fpsr},~{dirflag},~{st}");
        let mut add = |prefix: &str, numbers: std::ops::Range<u32>, suffix: &str| {
            numbers.for_each(|number| _ = write!(clobbers, ",~{{{prefix}{number}{suffix}}}"));
        };
        add("st(", 1..8, ")");
        add("xmm", 16..32, "");
        add("k", 0..8, "");
        add("r", 16..32, "");
        clobbers
    }
}
