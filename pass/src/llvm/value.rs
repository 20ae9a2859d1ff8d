//! Values and their types.

use std::iter::successors;
use std::ptr::NonNull;

use llvm_sys::core::*;
use llvm_sys::prelude::*;
use llvm_sys::{LLVMType, LLVMValue};

pub use llvm_sys::LLVMTypeKind as Kind;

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

    pub(super) fn context(self) -> LLVMContextRef {
        llvm!(LLVMGetTypeContext(self.raw()))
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

    /// A pointer in the address space where nothing lies at null.
    pub fn is_plain_pointer(self) -> bool {
        self.kind() == Kind::LLVMPointerTypeKind
            && llvm!(LLVMGetPointerAddressSpace(self.raw())) == 0
    }

    /// The width of an integer or floating type, and zero for any other.
    pub fn bits(self) -> u32 {
        match self.kind() {
            Kind::LLVMIntegerTypeKind => llvm!(LLVMGetIntTypeWidth(self.raw())),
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
        Self::new(llvm!(LLVMIntTypeInContext(self.context(), bits)))
    }

    /// The pointer type, in this type's context.
    pub fn pointer(self) -> Self {
        Self::new(llvm!(LLVMPointerTypeInContext(self.context(), 0)))
    }

    pub fn array(self, length: u32) -> Self {
        Self::new(llvm!(LLVMArrayType2(self.raw(), length.into())))
    }
}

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

    /// Each user once for each use. A constant number has none.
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
