//! Values and their types.

use std::iter::successors;
use std::num::NonZero;
use std::ptr::NonNull;

use inkwell::AddressSpace;
use inkwell::context::ContextRef;
use inkwell::llvm_sys::core::*;
use inkwell::llvm_sys::prelude::*;
use inkwell::llvm_sys::{LLVMType, LLVMValue};
use inkwell::types::{AsTypeRef, BasicType, BasicTypeEnum, IntType, PointerType};
use inkwell::values::{AsValueRef, BasicValueEnum};

pub use inkwell::llvm_sys::LLVMTypeKind as Kind;

#[repr(transparent)]
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Type(NonNull<LLVMType>);

impl Type {
    pub(super) fn new(raw: LLVMTypeRef) -> Self {
        Self(NonNull::new(raw).expect("LLVM gave no type"))
    }

    pub(super) fn raw(self) -> LLVMTypeRef {
        self.0.as_ptr()
    }

    pub(super) fn of(ty: impl AsTypeRef) -> Self {
        Self::new(ty.as_type_ref())
    }

    /// Returns inkwell's view of this type, which must be one that a variable could have.
    pub(super) fn basic(self) -> BasicTypeEnum<'static> {
        llvm!(BasicTypeEnum::new(self.raw()))
    }

    /// Returns inkwell's view of this type, which must be an integer type.
    pub(super) fn integer(self) -> IntType<'static> {
        self.basic().into_int_type()
    }

    pub(super) fn context(self) -> ContextRef<'static> {
        llvm!(ContextRef::new(LLVMGetTypeContext(self.raw())))
    }

    pub fn kind(self) -> Kind {
        llvm!(LLVMGetTypeKind(self.raw()))
    }

    pub fn is_integer(self) -> bool {
        self.kind() == Kind::LLVMIntegerTypeKind
    }

    pub fn is_floating(self) -> bool {
        !self.is_integer() && self.bits() != 0
    }

    /// Whether this is a pointer in address space zero, where no object lies at null.
    pub fn is_plain_pointer(self) -> bool {
        self.kind() == Kind::LLVMPointerTypeKind
            && llvm!(PointerType::new(self.raw())).get_address_space() == AddressSpace::default()
    }

    /// The width of an integer or floating type, and zero for any other.
    pub fn bits(self) -> u32 {
        match self.kind() {
            Kind::LLVMIntegerTypeKind => llvm!(IntType::new(self.raw())).get_bit_width(),
            Kind::LLVMHalfTypeKind | Kind::LLVMBFloatTypeKind => 16,
            Kind::LLVMFloatTypeKind => 32,
            Kind::LLVMDoubleTypeKind => 64,
            Kind::LLVMX86_FP80TypeKind => 80,
            Kind::LLVMFP128TypeKind | Kind::LLVMPPC_FP128TypeKind => 128,
            _ => 0,
        }
    }

    /// The integer type of that width, in this type's context.
    pub fn with_bits(self, bits: u32) -> Self {
        let ty =
            NonZero::new(bits).and_then(|bits| self.context().custom_width_int_type(bits).ok());
        Self::of(ty.expect("LLVM has integers of this width"))
    }

    /// The pointer type, in this type's context.
    pub fn pointer(self) -> Self {
        Self::of(self.context().ptr_type(AddressSpace::default()))
    }

    pub fn array(self, length: u32) -> Self {
        Self::of(self.basic().array_type(length))
    }
}

/// An unchecked pointer to an instruction, a constant, a parameter or a global.
///
/// It dangles once that object has been erased, and calling any method is then undefined behaviour.
/// Comparing and hashing stay harmless, but a new value may be given the same address.
#[repr(transparent)]
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Value(NonNull<LLVMValue>);

impl Value {
    pub(super) fn new(raw: LLVMValueRef) -> Self {
        Self::maybe(raw).expect("LLVM gave no value")
    }

    pub(super) fn maybe(raw: LLVMValueRef) -> Option<Self> {
        NonNull::new(raw).map(Self)
    }

    pub(super) fn raw(self) -> LLVMValueRef {
        self.0.as_ptr()
    }

    pub(super) fn of(value: impl AsValueRef) -> Self {
        Self::new(value.as_value_ref())
    }

    /// Returns inkwell's view of this value, which must have a type that a variable could have.
    pub(super) fn basic(self) -> BasicValueEnum<'static> {
        llvm!(BasicValueEnum::new(self.raw()))
    }

    pub fn ty(self) -> Type {
        Type::new(llvm!(LLVMTypeOf(self.raw())))
    }

    pub fn bits(self) -> u32 {
        self.ty().bits()
    }

    pub fn name(&self) -> &[u8] {
        let mut size = 0;
        llvm!(super::bytes::slice(LLVMGetValueName2(self.raw(), &mut size), size))
    }

    pub fn is_constant(self) -> bool {
        llvm!(LLVMIsConstant(self.raw())) != 0
    }

    /// Yields each user once for each use. LLVM keeps no uses of a constant number.
    pub fn users(self) -> impl Iterator<Item = Value> {
        let first = NonNull::new(llvm!(LLVMGetFirstUse(self.raw())));
        successors(first, |used| NonNull::new(llvm!(LLVMGetNextUse(used.as_ptr()))))
            .map(|used| Value::new(llvm!(LLVMGetUser(used.as_ptr()))))
    }

    pub fn only_user(self) -> Option<Value> {
        let mut users = self.users();
        users.next().filter(|_| users.next().is_none())
    }

    pub fn is_used(self) -> bool {
        self.users().next().is_some()
    }

    pub fn replace_uses(self, replacement: Value) {
        assert_eq!(self.ty(), replacement.ty());
        if self != replacement {
            llvm!(LLVMReplaceAllUsesWith(self.raw(), replacement.raw()));
        }
    }
}
