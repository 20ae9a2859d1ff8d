//! Builds the uses of support/Tokens.cpp.

use obcheck_abi::heap::{Origin, Question};
use obcheck_abi::token::Reason;

use crate::llvm::{Builder, Effects, Module, Value};

/// For each reason it holds a run of tokens of `PATTERN_BYTES`.
const PATTERNS: &str = "__obcheck_v1_tokens";
pub const PATTERN_BYTES: u64 = 512;

const JUDGE: &str = "__obcheck_v1_judge";
const RELABEL: &str = "__obcheck_v1_relabel";
const RELEASE: &str = "__obcheck_v1_release";
const REMEMBER: &str = "__obcheck_v1_remember";
const FORGET: &str = "__obcheck_v1_forget";
const ASK: &str = "__obcheck_v1_ask_heap";

/// Which storage a call fills.
#[derive(Clone, Copy)]
pub enum Fill {
    Any,
    OnStack,
    UnlessStatic,
}

impl Fill {
    fn function(self) -> &'static str {
        match self {
            Self::Any => "__obcheck_v1_fill",
            Self::OnStack => "__obcheck_v1_fill_on_stack",
            Self::UnlessStatic => "__obcheck_v1_fill_unless_static",
        }
    }
}

/// Drops the declarations that the optimiser has left unused, and says whether any remain.
pub fn are_used(module: &Module) -> bool {
    let fills = [Fill::Any, Fill::OnStack, Fill::UnlessStatic].map(Fill::function);
    let functions = [&[JUDGE, RELABEL, RELEASE, REMEMBER, FORGET, ASK][..], &fills].concat();
    functions.iter().for_each(|name| module.erase_function_if_unused(name));
    module.variable(PATTERNS).is_some_and(|it| it.initialiser().is_none())
        || functions.iter().any(|name| module.function(name).is_some_and(|it| !it.has_body()))
}

pub struct Tokens {
    module: Module,
    pub builder: Builder,
}

impl Tokens {
    pub fn before(instruction: Value) -> Self {
        Self { module: instruction.module(), builder: Builder::before(instruction) }
    }

    pub fn word(&self, number: u64) -> Value {
        self.builder.integer_type(64).constant(number.into())
    }

    fn small(&self, number: u32) -> Value {
        self.builder.integer_type(32).constant(number.into())
    }

    pub fn null(&self) -> Value {
        self.builder.integer_type(64).pointer().zero()
    }

    /// Until its definition is linked in, LLVM takes the variable for a constant. So it can keep a
    /// token in a register, and drop one that nothing reads.
    pub fn pattern(&self, reason: Reason) -> Value {
        let size = Reason::ALL.len() as u64 * PATTERN_BYTES;
        let patterns = self.module.external_constant(PATTERNS, size as u32, 64);
        self.builder.offset(patterns, self.word(reason as u64 * PATTERN_BYTES))
    }

    /// Fills the start of the storage by a copy, which LLVM can take apart or drop. Returns the copy.
    pub fn copy(&self, start: Value, size: u64, reason: Reason, is_volatile: bool) -> Value {
        let (size, source) = (self.word(size.min(PATTERN_BYTES) & !3), self.pattern(reason));
        let arguments = [start, source, size, self.builder.boolean(is_volatile)];
        let copy = self.builder.intrinsic(
            "llvm.memcpy",
            &[start.ty(), source.ty(), size.ty()],
            &arguments,
        );
        self.builder.add_tag(copy, "call-inline-cost", "0");
        copy
    }

    pub fn fill(&self, which: Fill, start: Value, size: Value, reason: Reason) {
        self.change(which.function(), &[start, size, self.small(reason as u32)]);
    }

    pub fn relabel(&self, start: Value, size: u64, old: Reason, new: Reason) {
        self.change(
            RELABEL,
            &[start, self.word(size), self.small(old as u32), self.small(new as u32)],
        );
    }

    /// `size` is zero if it is unknown, and `place` is null or a string.
    pub fn release(&self, block: Value, size: Value, place: Value, is_by_operator: bool) {
        self.change(RELEASE, &[block, size, place, self.small(is_by_operator.into())]);
    }

    /// `frame` is null, or where the return address of a local object's function lies.
    pub fn remember(
        &self,
        address: Value,
        origin: Origin,
        layout: Value,
        count: u64,
        frame: Value,
    ) {
        let count = self.small(count.try_into().unwrap_or(0));
        self.change(REMEMBER, &[address, self.small(origin as u32), layout, count, frame]);
    }

    pub fn forget(&self, address: Value) {
        self.change(FORGET, &[address]);
    }

    pub fn ask(&self, address: Value, question: Question, class: u64, size: u64) -> Value {
        let arguments = [address, self.small(question as u32), self.word(class), self.word(size)];
        let call = self.builder.call(self.declare_question(ASK, &arguments), &arguments);
        call.set_effects(Effects::Reads);
        self.builder.add_tag(call, "call-inline-cost", "0");
        call
    }

    /// Gives a verdict if the value is a token for one of the reasons, and otherwise zero. The two
    /// pointers may be null.
    pub fn judge(&self, value: Value, reasons: u8, address: Value, window: Value) -> Value {
        let how = u32::from(reasons) | u32::from(value.bits() == 32) << Reason::ALL.len();
        let word = self.builder.resize(value, self.builder.integer_type(64), false);
        let arguments = [word, self.small(how), address, window];
        let function = self.declare_question(JUDGE, &arguments).keeping_registers();
        let call = self.builder.call(function, &arguments);
        // It tells the reads apart by its return address.
        call.own_slot().set("nomerge", 0);
        call
    }

    fn declare_question(&self, name: &str, arguments: &[Value]) -> Value {
        let types = Vec::from_iter(arguments.iter().map(|it| it.ty()));
        let word = self.builder.integer_type(64);
        self.module.typed_function(name, word, &types, &["nounwind", "willreturn"])
    }

    /// Calls a function that touches only its own state, and what its arguments point to.
    fn change(&self, name: &str, arguments: &[Value]) {
        let types = Vec::from_iter(arguments.iter().map(|it| it.ty()));
        let function = self.module.procedure(name, &types, &["nounwind", "willreturn", "nofree"]);
        let call = self.builder.call(function, arguments);
        call.set_effects(Effects::OwnAndArguments);
        call.set_pointers_not_kept();
        self.builder.add_tag(call, "call-inline-cost", "0");
    }
}
