//! Calls the runtime. docs/abi.md describes both conventions.

use std::fmt::Write;

use obcheck_abi::site::{ENTRY, REPLACEABLE_SYMBOLS, THROWING_ENTRY, X86_64_ENTRIES};

use super::SiteTable;
use crate::assertion::{Assertion, Unwind};
use crate::llvm::{Builder, Kind, Module, Opcode, Unit, Value};

pub struct Reporter<'a> {
    unit: Unit,
    module: Module,
    table: &'a mut SiteTable,
    is_final: bool,
    /// Present if the target has entries that keep the caller's registers.
    clobbers: Option<String>,
    /// For each of the two words, the memory through which a wide operand is passed.
    spills: [Option<(Value, u32)>; 2],
}

impl<'a> Reporter<'a> {
    pub fn new(unit: Unit, table: &'a mut SiteTable, is_final: bool) -> Self {
        let module = unit.module();
        let triple = module.triple();
        let keeps_registers = triple.starts_with("x86_64")
            && triple.contains("-linux")
            && !triple.ends_with("x32")
            && !module.has_large_code_model()
            // AddressSanitizer finds no use after return in a function with inline assembly.
            && !unit.has_attribute("sanitize_address");
        let clobbers = keeps_registers.then(|| clobbers(unit, is_final));
        Self { unit, module, table, is_final, clobbers, spills: [None; 2] }
    }

    /// With `then_faults`, the program ends afterwards as it would on an access through null.
    pub fn call(
        &mut self,
        builder: &Builder,
        assertion: Assertion,
        values: &[Value],
        then_faults: bool,
    ) -> Value {
        if self.table.is_empty() {
            for symbol in REPLACEABLE_SYMBOLS {
                builder.intrinsic("llvm.reloc.none", &[], &[builder.metadata(symbol)]);
            }
        }
        let (table, offset) = self.table.record(&self.module, assertion);
        let offset = builder.integer_type(32).constant(offset as i128);
        let words: Vec<_> = values
            .iter()
            .enumerate()
            .map(|(index, &value)| self.word(builder, index, value))
            .collect();
        let may_throw = assertion.site.unwind != Unwind::Never;
        let clobbers = self.clobbers.as_ref().filter(|_| !may_throw);
        let call = match clobbers {
            Some(clobbers) => {
                self.call_x86_64(builder, [table, offset], &words, clobbers, then_faults)
            }
            None => self.call_portably(builder, builder.offset(table, offset), &words, may_throw),
        };
        builder.add_attribute(call, "nomerge");
        if then_faults && clobbers.is_none() {
            builder.store(builder.boolean(false), table.ty().zero()).set_volatile();
        }
        call
    }

    /// The value as an integer of 32 or 64 bits, or the address of its 64-bit parts.
    fn word(&mut self, builder: &Builder, index: usize, value: Value) -> Value {
        if value.ty().is_plain_pointer() {
            return builder.cast(Opcode::PtrToInt, value, builder.integer_type(64));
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

    fn call_portably(
        &self,
        builder: &Builder,
        site: Value,
        words: &[Value],
        may_throw: bool,
    ) -> Value {
        let ty = builder.integer_type(64);
        let word =
            |index| words.get(index).map_or(ty.poison(), |&word| builder.resize(word, ty, false));
        let (name, attributes): (_, &[_]) =
            if may_throw { (THROWING_ENTRY, &["cold"]) } else { (ENTRY, &["cold", "nounwind"]) };
        let entry = self.module.procedure(name, &[site.ty(), ty, ty], attributes);
        builder.call(entry, &[site, word(0), word(1)])
    }

    /// To the register allocator this is no call at all: the operands are pushed from wherever they
    /// are, and the site's address rides in the instruction after the call.
    fn call_x86_64(
        &self,
        builder: &Builder,
        [table, offset]: [Value; 2],
        words: &[Value],
        clobbers: &str,
        then_faults: bool,
    ) -> Value {
        let (call, entry) = self.x86_64_entry(words.len());
        // Without PIC, LLVM drops an offset that is part of a `Ws` operand.
        let mut arguments = vec![entry, table, offset];
        let (mut text, mut constraints) = (String::new(), String::from("^Ws,^Ws,i"));
        for &word in words.iter().rev() {
            let is_immediate = word.as_i64().is_some_and(|number| i32::try_from(number).is_ok());
            let _ = write!(text, "pushq ${{{}:q}}\n\t", arguments.len());
            constraints += if is_immediate { ",e" } else { ",r" };
            arguments.push(word);
        }
        text += call;
        // `test` has no effect that matters, and `hlt` raises SIGSEGV outside the kernel.
        let opcode = if then_faults { "0xf4" } else { "0xa9" };
        let _ = write!(text, "\n\t.byte {opcode}\n\t.long ${{1:p}}+${{2:c}}-.");
        constraints += clobbers;
        // The pushes would overwrite anything kept below the stack pointer. The attribute is the
        // cheaper way to say so, but inlining would lose it.
        self.unit.add_attribute("noredzone");
        builder.assembly(&text, &constraints, &arguments, !self.is_final)
    }

    /// The instruction that calls the entry, and its operand. The way is through the GOT, as a lazy
    /// PLT would not keep every register. A stub for that saves a byte in each cold path.
    fn x86_64_entry(&self, words: usize) -> (&'static str, Value) {
        let entry = self.module.procedure(X86_64_ENTRIES[words], &[], &["nounwind"]);
        if !self.is_final {
            return ("callq *${0:p}@GOTPCREL(%rip)", entry);
        }
        let (name, jump) = (format!("obcheck.entry.{words}"), "jmpq *${0:p}@GOTPCREL(%rip)");
        ("callq ${0:p}", self.module.naked_function(&name, jump, "^Ws", &[entry]))
    }
}

/// The registers that the entry does not keep. Naming one costs compile time at every call, so
/// those that the function cannot use are left out, unless it may yet be inlined elsewhere.
fn clobbers(unit: Unit, is_final: bool) -> String {
    let is_open = !is_final || unit.tag("target-features").is_none();
    let may_use = |feature| is_open || unit.has_feature(feature);
    let is_x87 = |value: Value| value.ty().kind() == Kind::LLVMX86_FP80TypeKind;
    let uses_x87 = || unit.instructions().flat_map(Value::operands).any(is_x87);

    let mut registers = vec!["memory".to_owned(), "flags".to_owned()];
    if !is_final || !may_use("sse2") || uses_x87() {
        registers.push("st".to_owned());
        registers.extend((1..8).map(|number| format!("st({number})")));
    }
    if may_use("avx512f") {
        registers.extend((16..32).map(|number| format!("xmm{number}")));
        registers.extend((0..8).map(|number| format!("k{number}")));
    }
    if may_use("egpr") {
        registers.extend((16..32).map(|number| format!("r{number}")));
    }
    registers.iter().map(|register| format!(",~{{{register}}}")).collect()
}
