//! What a value can do if it is a function or a global variable.

use inkwell::attributes::AttributeLoc;
use inkwell::llvm_sys::LLVMCallConv;
use inkwell::llvm_sys::core::*;
use inkwell::module::Linkage;
use inkwell::values::{FunctionValue, GlobalValue};

use super::kinds::{FunctionRef, VariableRef};
use super::{Block, Bytes, Opcode, Type, Unit, Value};

unsafe extern "C" {
    fn obcheck_variable_like(model: VariableRef, ty: Type, name: Bytes) -> Value;
    fn obcheck_padded_copy(original: VariableRef, padding: u32, name: Bytes) -> Value;
    fn obcheck_is_address_taken(function: FunctionRef) -> bool;
    fn obcheck_is_destructor(symbol: Bytes) -> bool;
    fn obcheck_allow_endless_loops(function: FunctionRef);
    fn obcheck_new_cleanup(function: FunctionRef) -> Block;
}

impl Value {
    pub fn is_function(self) -> bool {
        !llvm!(LLVMIsAFunction(self.raw())).is_null()
    }

    pub fn is_variable(self) -> bool {
        !llvm!(LLVMIsAGlobalVariable(self.raw())).is_null()
    }

    /// Returns inkwell's view of this value, which must be a global variable.
    fn as_variable(self) -> GlobalValue<'static> {
        assert!(self.is_variable());
        llvm!(GlobalValue::new(self.raw()))
    }

    /// Returns inkwell's view of this value, which must be a function.
    pub(super) fn as_function(self) -> FunctionValue<'static> {
        assert!(self.is_function());
        llvm!(FunctionValue::new(self.raw())).expect("a handle is not null")
    }

    /// The value of a function's string attribute.
    pub fn tag(self, tag: &str) -> Option<String> {
        let attribute = self.as_function().get_string_attribute(AttributeLoc::Function, tag)?;
        Some(attribute.get_string_value().to_string_lossy().into_owned())
    }

    /// Gives a function the convention in which a call changes hardly any register.
    pub fn keeping_registers(self) -> Self {
        self.as_function().set_call_conventions(LLVMCallConv::LLVMPreserveMostCallConv as u32);
        self
    }

    pub fn is_destructor(self) -> bool {
        (self.is_function() || self.is_alias())
            && llvm!(obcheck_is_destructor(Bytes::new(self.name())))
    }

    /// The instructions of a function.
    pub fn body(self) -> impl Iterator<Item = Value> {
        self.as_function().get_basic_block_iter().map(Block::of).flat_map(Block::instructions)
    }

    pub fn is_alias(self) -> bool {
        !llvm!(LLVMIsAGlobalAlias(self.raw())).is_null()
    }

    /// Returns None unless this is a variable with an initialiser.
    pub fn initialiser(self) -> Option<Value> {
        self.is_variable().then(|| Value::maybe(llvm!(LLVMGetInitializer(self.raw()))))?
    }

    pub fn is_read_only(self) -> bool {
        self.as_variable().is_constant()
    }

    pub fn is_thread_local(self) -> bool {
        self.as_variable().is_thread_local()
    }

    pub fn section(self) -> Option<Vec<u8>> {
        assert!(self.is_function() || self.is_variable());
        Some(llvm!(GlobalValue::new(self.raw())).get_section()?.to_bytes().to_vec())
    }

    pub fn has_section(self) -> bool {
        self.section().is_some()
    }

    /// Erases this global variable, which must have no uses.
    ///
    /// # Invalidates
    /// Every handle to the variable dangles afterwards.
    pub fn erase_variable(self) {
        assert!(!self.is_used());
        llvm!(self.as_variable().delete());
    }

    /// Adds a variable that starts as zero, and is shared between object files and between threads
    /// in the same way as this one.
    pub fn companion(self, ty: Type, name: &str) -> Value {
        assert!(self.is_variable());
        llvm!(obcheck_variable_like(self, ty, Bytes::new(name.as_bytes())))
    }

    /// Adds a private constant that holds `padding` zero bytes and then this variable's value.
    pub fn padded_copy(self, padding: u32, name: &str) -> Value {
        assert!(self.initialiser().is_some());
        llvm!(obcheck_padded_copy(self, padding, Bytes::new(name.as_bytes())))
    }
}

impl Unit {
    /// Whether the module uses the function other than by calling it with its own type.
    pub fn is_address_taken(self) -> bool {
        llvm!(obcheck_is_address_taken(self.function))
    }

    /// The returns before which code may be put. Nothing may follow a `musttail` call.
    pub fn returns(self) -> Vec<Value> {
        let ends = self.blocks().map(Block::terminator).filter(|it| it.is(Opcode::Return));
        ends.filter(|end| !end.preceding().take(2).any(Value::is_musttail_call)).collect()
    }

    /// Whether other objects can refer to the function.
    pub fn is_external(self) -> bool {
        !matches!(self.inkwell().get_linkage(), Linkage::Internal | Linkage::Private)
    }

    /// Whether each object that uses the function has a copy, as of an inline function.
    pub fn is_copied(self) -> bool {
        self.inkwell().get_linkage() == Linkage::LinkOnceODR
    }

    pub fn is_destructor(self) -> bool {
        self.function.is_destructor()
    }

    /// Returns the alignment of the function's code, or zero if the back end may choose it.
    pub fn alignment(self) -> u32 {
        self.inkwell().as_global_value().get_alignment()
    }

    pub fn set_alignment(self, bytes: u32) {
        self.inkwell().as_global_value().set_alignment(bytes);
    }

    pub fn has_prefix(self) -> bool {
        llvm!(LLVMHasPrefixData(self.function.raw())) != 0
    }

    /// Puts the bytes just before the function's code. The function's alignment then applies to
    /// them, and not to the code.
    pub fn set_prefix(self, bytes: &[u8]) {
        let data = Value::of(self.function.ty().context().const_string(bytes, false));
        llvm!(LLVMSetPrefixData(self.function.raw(), data.raw()));
    }

    /// Takes back the promise that the function and each of its loops end or have an effect.
    pub fn allow_endless_loops(self) {
        llvm!(obcheck_allow_endless_loops(self.function));
    }

    /// Adds a landing pad that only lets the exception go on.
    pub fn new_cleanup(self) -> Block {
        llvm!(obcheck_new_cleanup(self.function))
    }
}
