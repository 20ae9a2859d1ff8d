//! What a value can do if it is a function or a global variable.

use llvm_sys::core::*;
use llvm_sys::{LLVMAttributeFunctionIndex, LLVMCallConv};

use super::kinds::{FunctionRef, VariableRef};
use super::{Block, Bytes, Type, Unit, Value};

unsafe extern "C" {
    fn obcheck_variable_like(model: VariableRef, ty: Type, name: Bytes) -> Value;
    fn obcheck_padded_copy(original: VariableRef, padding: u32, name: Bytes) -> Value;
    fn obcheck_may_be_pointed_to(function: FunctionRef) -> bool;
    fn obcheck_is_destructor(function: FunctionRef) -> bool;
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

    fn variable(self) -> Self {
        assert!(self.is_variable());
        self
    }

    fn function(self) -> Self {
        assert!(self.is_function());
        self
    }

    /// The value of a function's string attribute.
    pub fn tag(self, tag: &str) -> Option<String> {
        let (key, mut size) = (tag.as_ptr().cast(), 0);
        let attribute = llvm!(LLVMGetStringAttributeAtIndex(
            self.function().raw(),
            LLVMAttributeFunctionIndex,
            key,
            tag.len() as u32
        ));
        (!attribute.is_null()).then(|| {
            let text = llvm!(super::bytes::slice(
                LLVMGetStringAttributeValue(attribute, &mut size),
                size as usize
            ));
            String::from_utf8_lossy(text).into_owned()
        })
    }

    /// Gives a function the convention in which a call changes hardly any register.
    pub fn keeping_registers(self) -> Self {
        llvm!(LLVMSetFunctionCallConv(
            self.function().raw(),
            LLVMCallConv::LLVMPreserveMostCallConv as u32
        ));
        self
    }

    /// None unless this is a variable with an initialiser.
    pub fn initialiser(self) -> Option<Value> {
        self.is_variable().then(|| Value::maybe(llvm!(LLVMGetInitializer(self.raw()))))?
    }

    pub fn is_read_only(self) -> bool {
        llvm!(LLVMIsGlobalConstant(self.variable().raw())) != 0
    }

    pub fn is_thread_local(self) -> bool {
        llvm!(LLVMIsThreadLocal(self.variable().raw())) != 0
    }

    pub fn has_section(self) -> bool {
        assert!(self.is_function() || self.is_variable());
        !llvm!(LLVMGetSection(self.raw())).is_null()
    }

    pub fn erase_variable(self) {
        assert!(!self.is_used());
        llvm!(LLVMDeleteGlobal(self.variable().raw()));
    }

    /// A new zero that is shared between objects, and between threads, as this variable is.
    pub fn companion(self, ty: Type, name: &str) -> Value {
        llvm!(obcheck_variable_like(self.variable(), ty, Bytes::new(name.as_bytes())))
    }

    /// A private constant with `padding` bytes, and then this variable's value.
    pub fn padded_copy(self, padding: u32, name: &str) -> Value {
        assert!(self.initialiser().is_some());
        llvm!(obcheck_padded_copy(self, padding, Bytes::new(name.as_bytes())))
    }
}

impl Unit {
    /// Whether a pointer to the function may exist, under its own name alone.
    pub fn may_be_pointed_to(self) -> bool {
        llvm!(obcheck_may_be_pointed_to(self.function))
    }

    pub fn is_destructor(self) -> bool {
        llvm!(obcheck_is_destructor(self.function))
    }

    /// Zero if the back end may choose.
    pub fn alignment(self) -> u32 {
        llvm!(LLVMGetAlignment(self.function.raw()))
    }

    pub fn set_alignment(self, bytes: u32) {
        llvm!(LLVMSetAlignment(self.function.raw(), bytes));
    }

    pub fn has_prefix(self) -> bool {
        llvm!(LLVMHasPrefixData(self.function.raw())) != 0
    }

    /// The bytes go before the function's code. It is they that get its alignment.
    pub fn set_prefix(self, bytes: &[u8]) {
        let context = self.function.ty().context();
        let data = llvm!(LLVMConstStringInContext2(context, bytes.as_ptr().cast(), bytes.len(), 1));
        llvm!(LLVMSetPrefixData(self.function.raw(), data));
    }

    /// Takes back the promise that the function and each of its loops end or have an effect.
    pub fn allow_endless_loops(self) {
        llvm!(obcheck_allow_endless_loops(self.function));
    }

    /// A landing pad that only lets the exception go on.
    pub fn new_cleanup(self) -> Block {
        llvm!(obcheck_new_cleanup(self.function))
    }
}
