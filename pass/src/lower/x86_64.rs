//! The inline assembly that calls an x86-64 entry. docs/abi.md describes the convention.
//!
//! To the register allocator it is no call at all. The site's address and the operands' registers
//! ride in the instructions after the call, which have no effect that matters.

use std::cell::OnceCell;
use std::fmt::{self, Write};

use obcheck_abi::site::X86_64_ENTRIES;
use obcheck_logic::target::Processor;

use crate::llvm::{Builder, Kind, Module, Unit, Value};

/// When the assembly makes its call.
#[derive(Clone, Copy)]
pub enum Trigger {
    Always,
    IfNull(Value),
    /// The call is made if the low byte of the value has any bit of the mask.
    IfAnyBit(Value, u8),
}

pub struct Report {
    pub trigger: Trigger,
    pub table: Value,
    pub offset: usize,
    pub words: Vec<Value>,
    pub then_faults: bool,
}

pub struct Assembler {
    unit: Unit,
    module: Module,
    /// Whether only the back end follows, and no link-time optimiser.
    is_final: bool,
    is_intel: bool,
    clobbers: String,
    entries: [OnceCell<Value>; 2],
}

/// Whether the function may use the entries at all.
pub fn has_entries(unit: Unit) -> bool {
    let module = unit.module();
    module.target().linux64_processor() == Some(Processor::X86_64) && !module.has_large_code_model()
}

impl Assembler {
    /// Returns None if the function has to make ordinary calls.
    pub fn new(unit: Unit, is_final: bool) -> Option<Self> {
        let module = unit.module();
        let keeps_registers = has_entries(unit)
            // AddressSanitizer finds no use after return in a function with inline assembly.
            && !unit.has_attribute("sanitize_address");
        keeps_registers.then(|| Self {
            unit,
            is_final,
            is_intel: module.prints_intel_syntax(),
            clobbers: clobbers(unit, is_final),
            entries: Default::default(),
            module,
        })
    }

    /// Builds one piece of assembly that makes the reports in their order.
    pub fn call(&self, builder: &Builder, reports: &[Report]) -> Value {
        let (mut text, mut operands) = (String::new(), Operands::default());
        for report in reports {
            self.write(&mut text, &mut operands, report).expect("a string takes any text");
        }
        let (text, constraints) = (text.trim(), operands.constraints + &self.clobbers);
        builder.assembly(&self.in_own_syntax(text), &constraints, &operands.values, !self.is_final)
    }

    fn write(&self, text: &mut String, operands: &mut Operands, report: &Report) -> fmt::Result {
        match report.trigger {
            Trigger::Always => {}
            Trigger::IfNull(pointer) => {
                let pointer = operands.register(pointer);
                write!(text, "\n\ttestq ${{{pointer}:q}}, ${{{pointer}:q}}\n\tjnz 1f")?;
            }
            Trigger::IfAnyBit(value, mask) => {
                write!(text, "\n\ttestb $${mask}, ${{{}:b}}\n\tjz 1f", operands.register(value))?;
            }
        }
        let entry = operands.symbol(self.entry(!report.words.is_empty()));
        let way = if self.is_final { "" } else { "*" };
        let suffix = if self.is_final { "" } else { "@GOTPCREL(%rip)" };
        write!(text, "\n\tcallq {way}${{{entry}:p}}{suffix}")?;
        // The marker runs as a `test`, or as a `hlt`, which raises SIGSEGV outside the kernel.
        let opcode = if report.then_faults { "0xf4" } else { "0xa9" };
        let (table, offset) = (operands.symbol(report.table), report.offset);
        write!(text, "\n\t.byte {opcode}\n\t.long ${{{table}:p}}+{offset}-.")?;
        if let (Some(&first), Some(&second)) = (report.words.first(), report.words.last()) {
            let first = operands.register(first);
            match second.as_i64().filter(|&number| i32::try_from(number).is_ok()) {
                Some(number) => write!(text, "\n\tcmpl $${number}, ${{{first}:k}}")?,
                None => {
                    write!(text, "\n\tcmpl ${{{}:k}}, ${{{first}:k}}", operands.register(second))?
                }
            }
        }
        match report.trigger {
            Trigger::Always => Ok(()),
            Trigger::IfNull(_) | Trigger::IfAnyBit(..) => write!(text, "\n1:"),
        }
    }

    /// Returns the function that a report calls. An entry must be reached through the GOT, as lazy
    /// binding in the PLT would not keep every register. A stub that does so saves a byte in each
    /// cold path, but a link-time optimiser might not keep the stub.
    fn entry(&self, has_operands: bool) -> Value {
        let make = || {
            // The call would overwrite anything kept below the stack pointer. The attribute is the
            // cheaper way to say so, but inlining would lose it.
            self.unit.add_attribute("noredzone");
            let name = X86_64_ENTRIES[usize::from(has_operands)];
            let entry = self.module.procedure(name, &[], &["nounwind"]);
            if !self.is_final {
                return entry;
            }
            let jump = self.in_own_syntax("jmpq *${0:p}@GOTPCREL(%rip)");
            let stub =
                self.module.naked_function(&format!("obcheck.stub.{name}"), &jump, "^Ws", &[entry]);
            if let Some(kind) = self.unit.address().own_slot().get("uwtable") {
                stub.own_slot().set("uwtable", kind);
            }
            stub
        };
        *self.entries[usize::from(has_operands)].get_or_init(make)
    }

    /// Under `-masm=intel`, switches to AT&T syntax round the text. An external assembler gets the
    /// text unchanged, in the middle of the compiler's own output.
    fn in_own_syntax(&self, text: &str) -> String {
        match self.is_intel {
            true => format!(".att_syntax\n\t{text}\n\t.intel_syntax noprefix"),
            false => text.to_owned(),
        }
    }
}

#[derive(Default)]
struct Operands {
    values: Vec<Value>,
    /// The constraints of the values, each followed by a comma.
    constraints: String,
}

/// Each method adds an operand unless it is there already, and returns the operand's number.
impl Operands {
    fn register(&mut self, value: Value) -> usize {
        self.add(value, "r,")
    }

    fn symbol(&mut self, value: Value) -> usize {
        self.add(value, "^Ws,")
    }

    fn add(&mut self, value: Value, constraint: &str) -> usize {
        self.values.iter().position(|&known| known == value).unwrap_or_else(|| {
            self.values.push(value);
            self.constraints += constraint;
            self.values.len() - 1
        })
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
    registers.iter().map(|register| format!("~{{{register}}}")).collect::<Vec<_>>().join(",")
}
