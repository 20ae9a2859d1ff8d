//! The module's functions, variables and target.

mod linking;
mod metadata;
mod naked;

use std::mem::ManuallyDrop;

use inkwell::attributes::{Attribute, AttributeLoc};
use inkwell::llvm_sys::core::*;
use inkwell::llvm_sys::prelude::*;
use inkwell::module::Linkage;
use inkwell::types::{BasicMetadataTypeEnum, BasicType, FunctionType};
use inkwell::values::{FunctionValue, GlobalValue, UnnamedAddress};
use inkwell::{AddressSpace, GlobalVisibility};
use obcheck_logic::target::Target;

use super::{Bytes, Type, Value};

unsafe extern "C" {
    fn obcheck_has_large_code_model(module: LLVMModuleRef) -> bool;
    fn obcheck_prints_intel_syntax(module: LLVMModuleRef) -> bool;
    fn obcheck_link(module: LLVMModuleRef, bitcode: Bytes) -> bool;
    fn obcheck_error(module: LLVMModuleRef, message: Bytes);
    fn obcheck_warning(module: LLVMModuleRef, message: Bytes);
}

/// A module that the pass manager owns.
pub struct Module(ManuallyDrop<inkwell::module::Module<'static>>);

impl Module {
    /// # Safety
    /// `raw` is a module that outlives the result.
    pub unsafe fn borrow(raw: LLVMModuleRef) -> Self {
        // SAFETY: the caller's promise; `ManuallyDrop` keeps inkwell from disposing of it.
        Self(ManuallyDrop::new(unsafe { inkwell::module::Module::new(raw) }))
    }

    pub fn source_name(&self) -> &[u8] {
        let mut size = 0;
        llvm!(super::bytes::slice(LLVMGetSourceFileName(self.0.as_mut_ptr(), &mut size), size))
    }

    pub fn target(&self) -> Target {
        Target::new(&self.0.get_triple().as_str().to_string_lossy())
    }

    pub fn has_large_code_model(&self) -> bool {
        llvm!(obcheck_has_large_code_model(self.0.as_mut_ptr()))
    }

    /// Whether the back end for x86 writes assembly as `-masm=intel` asks.
    pub fn prints_intel_syntax(&self) -> bool {
        llvm!(obcheck_prints_intel_syntax(self.0.as_mut_ptr()))
    }

    /// Makes the compilation fail.
    pub fn error(&self, message: &str) {
        let message = format!("obcheck: {message}");
        llvm!(obcheck_error(self.0.as_mut_ptr(), Bytes::new(message.as_bytes())));
    }

    pub fn warning(&self, message: &str) {
        let message = format!("obcheck: {message}");
        llvm!(obcheck_warning(self.0.as_mut_ptr(), Bytes::new(message.as_bytes())));
    }

    pub(super) fn raw(&self) -> LLVMModuleRef {
        self.0.as_mut_ptr()
    }

    pub fn function(&self, name: &str) -> Option<Value> {
        self.0.get_function(name).map(Value::of)
    }

    pub fn functions(&self) -> impl Iterator<Item = Value> {
        self.0.get_functions().map(Value::of)
    }

    pub fn variable(&self, name: &str) -> Option<Value> {
        self.0.get_global(name).map(Value::of)
    }

    pub fn variables(&self) -> impl Iterator<Item = Value> {
        self.0.get_globals().map(Value::of)
    }

    /// Erases the function of this name, if there is one and nothing refers to it.
    ///
    /// # Invalidates
    /// Every handle to an erased function dangles afterwards.
    pub fn erase_function_if_unused(&self, name: &str) {
        if let Some(function) = self.function(name).filter(|function| !function.is_used()) {
            llvm!(function.as_function().delete());
        }
    }

    /// Declares `void NAME(parameters)`, unless the module has it.
    pub fn procedure(&self, name: &str, parameters: &[Type], attributes: &[&str]) -> Value {
        let ty = self.0.get_context().void_type().fn_type(&inkwell_types(parameters), false);
        self.declare(name, ty, attributes)
    }

    /// Declares `result NAME(parameters)`, unless the module has it.
    pub fn typed_function(
        &self,
        name: &str,
        result: Type,
        parameters: &[Type],
        attributes: &[&str],
    ) -> Value {
        self.declare(name, result.basic().fn_type(&inkwell_types(parameters), false), attributes)
    }

    /// Adds the definitions in the bitcode to the module.
    ///
    /// # Invalidates
    /// A definition replaces its declaration, so handles to such a declaration dangle afterwards.
    pub fn link(&self, bitcode: &[u8]) {
        assert!(llvm!(obcheck_link(self.0.as_mut_ptr(), Bytes::new(bitcode))), "cannot link");
    }

    /// Returns the variable of this name, and first adds it as a private constant if it is missing.
    pub fn constant_bytes(&self, name: &str, bytes: &[u8]) -> Value {
        self.variable(name).unwrap_or_else(|| Value::of(self.private_bytes(name, bytes)))
    }

    /// Adds a private constant, which LLVM may merge with an equal one.
    pub fn unnamed_bytes(&self, bytes: &[u8]) -> Value {
        let variable = self.private_bytes("obcheck.bytes", bytes);
        variable.set_unnamed_address(UnnamedAddress::Global);
        Value::of(variable)
    }

    /// Declares a constant that this program or library defines, unless the module has it.
    pub fn external_constant(&self, name: &str, size: u32, alignment: u32) -> Value {
        self.variable(name).unwrap_or_else(|| {
            let variable =
                self.0.add_global(self.0.get_context().i8_type().array_type(size), None, name);
            variable.set_constant(true);
            variable.set_alignment(alignment);
            variable.set_visibility(GlobalVisibility::Hidden);
            Value::of(variable)
        })
    }

    /// Returns the private variable of this name that each thread has, and first adds it if it is missing.
    pub fn thread_words(&self, name: &str, count: u32) -> Value {
        self.variable(name).unwrap_or_else(|| {
            let ty = self.0.get_context().i64_type().array_type(count);
            let variable = self.0.add_global(ty, None, name);
            variable.set_initializer(&ty.const_zero());
            variable.set_linkage(Linkage::Private);
            variable.set_thread_local(true);
            Value::of(variable)
        })
    }

    pub fn has_alias(&self, name: &str) -> bool {
        !llvm!(LLVMGetNamedGlobalAlias(self.raw(), name.as_ptr().cast(), name.len())).is_null()
    }

    /// Declares `i1 NAME(i32, ...)`, unless the module has it.
    pub fn variadic_predicate(&self, name: &str, attributes: &[&str]) -> Value {
        let context = self.0.get_context();
        self.declare(
            name,
            context.bool_type().fn_type(&[context.i32_type().into()], true),
            attributes,
        )
    }

    /// Declares a function unless the module has it. Each attribute is given as LLVM's name for it,
    /// or as `key=value`.
    fn declare(&self, name: &str, ty: FunctionType<'static>, attributes: &[&str]) -> Value {
        self.function(name).unwrap_or_else(|| {
            let function: FunctionValue = self.0.add_function(name, ty, None);
            let context = self.0.get_context();
            for attribute in attributes {
                let attribute = match attribute.split_once('=') {
                    Some((key, value)) => context.create_string_attribute(key, value),
                    None => context
                        .create_enum_attribute(Attribute::get_named_enum_kind_id(attribute), 0),
                };
                function.add_attribute(AttributeLoc::Function, attribute);
            }
            Value::of(function)
        })
    }

    /// Erases a variable that holds a string, and returns its bytes.
    ///
    /// # Invalidates
    /// Every handle to the variable dangles afterwards.
    pub fn take_string(&self, name: &str) -> Option<Vec<u8>> {
        let variable = self.0.get_global(name)?;
        let string = variable.get_initializer().filter(|value| value.is_array_value())?;
        let bytes = string.into_array_value().as_const_string()?.to_vec();
        llvm!(variable.delete());
        Some(bytes)
    }

    /// Adds a private variable of one byte, which starts as zero.
    pub fn new_counter(&self, name: &str) -> Value {
        self.new_variable(self.0.get_context().i8_type(), name)
    }

    /// Adds a private variable of 32 bits, which starts as zero.
    pub fn new_word(&self, name: &str) -> Value {
        self.new_variable(self.0.get_context().i32_type(), name)
    }

    /// Adds a private variable, which starts as this integer.
    pub fn new_number(&self, name: &str, first: Value) -> Value {
        let variable = self.0.add_global(first.ty().integer(), None, name);
        variable.set_initializer(&first.basic());
        variable.set_linkage(Linkage::Private);
        Value::of(variable)
    }

    fn new_variable(&self, ty: inkwell::types::IntType<'static>, name: &str) -> Value {
        let variable = self.0.add_global(ty, None, name);
        variable.set_initializer(&ty.const_zero());
        variable.set_linkage(Linkage::Private);
        Value::of(variable)
    }

    /// Adds a private constant whose bytes `define_bytes` will give later.
    pub fn reserve_bytes(&self) -> Value {
        Value::of(self.private_bytes("", &[]))
    }

    /// Replaces a constant that `reserve_bytes` made by one that holds these bytes.
    ///
    /// # Invalidates
    /// `reserved` dangles afterwards.
    pub fn define_bytes(&self, reserved: Value, name: &str, bytes: &[u8]) {
        reserved.replace_uses(Value::of(self.private_bytes(name, bytes)));
        reserved.erase_variable();
    }

    fn private_bytes(&self, name: &str, bytes: &[u8]) -> GlobalValue<'static> {
        let value = self.0.get_context().const_string(bytes, false);
        let variable = self.0.add_global(value.get_type(), Some(AddressSpace::default()), name);
        variable.set_initializer(&value);
        variable.set_constant(true);
        variable.set_linkage(Linkage::Private);
        variable.set_unnamed_address(UnnamedAddress::None);
        variable.set_alignment(1);
        variable
    }
}

fn inkwell_types(types: &[Type]) -> Vec<BasicMetadataTypeEnum<'static>> {
    types.iter().map(|ty| ty.basic().into()).collect()
}
