//! The attributes of a function or of a call, and the promises that instructions carry.

use inkwell::attributes::Attribute;
use llvm_sys::core::*;
use llvm_sys::{LLVMAttributeFunctionIndex, LLVMFastMathNoInfs, LLVMFastMathNoNaNs};

use super::{Opcode, Value};

/// The result of a function or of a call, one of its parameters, or the whole of it.
#[derive(Clone, Copy)]
pub struct Slot {
    owner: Value,
    index: u32,
}

impl Value {
    fn with_attributes(self) -> Self {
        assert!(self.is_function() || self.callee().is_some());
        self
    }

    pub fn own_slot(self) -> Slot {
        Slot { owner: self.with_attributes(), index: LLVMAttributeFunctionIndex }
    }

    /// The result, and then each parameter or argument.
    pub fn value_slots(self) -> impl Iterator<Item = Slot> {
        let count = match self.with_attributes().is_function() {
            true => llvm!(LLVMCountParams(self.raw())),
            false => llvm!(LLVMGetNumArgOperands(self.raw())),
        };
        (0..=count).map(move |index| Slot { owner: self, index })
    }

    pub fn is_parameter(self) -> bool {
        !llvm!(LLVMIsAArgument(self.raw())).is_null()
    }

    /// None unless this is a parameter of a function.
    pub fn parameter_slot(self) -> Option<Slot> {
        self.is_parameter().then_some(())?;
        let function = Value::new(llvm!(LLVMGetParamParent(self.raw())));
        let is_own =
            |slot: &Slot| llvm!(LLVMGetParam(function.raw(), slot.index - 1)) == self.raw();
        function.value_slots().skip(1).find(is_own)
    }

    pub fn has_body(self) -> bool {
        self.is_function() && llvm!(LLVMIsDeclaration(self.raw())) == 0
    }

    pub fn has_metadata(self, name: &str) -> bool {
        !llvm!(LLVMGetMetadata(self.instruction().raw(), self.metadata_kind(name))).is_null()
    }

    pub fn remove_metadata(self, name: &str) {
        let (instruction, kind) = (self.instruction().raw(), self.metadata_kind(name));
        llvm!(LLVMSetMetadata(instruction, kind, std::ptr::null_mut()));
    }

    /// Whether this is an `llvm.assume` of a pointer's alignment.
    pub fn assumes_alignment(self) -> bool {
        let is_alignment = |index| {
            let (bundle, mut size) = (llvm!(LLVMGetOperandBundleAtIndex(self.raw(), index)), 0);
            let tag = llvm!(super::bytes::slice(LLVMGetOperandBundleTag(bundle, &mut size), size));
            let is_alignment = tag == b"align";
            llvm!(LLVMDisposeOperandBundle(bundle));
            is_alignment
        };
        self.calls_intrinsic("assume")
            && (0..llvm!(LLVMGetNumOperandBundles(self.raw()))).any(is_alignment)
    }

    /// Lets an instruction other than a comparison give a NaN or an infinity.
    pub fn allow_special_results(self) {
        if llvm!(LLVMCanValueUseFastMathFlags(self.raw())) != 0 && !self.is(Opcode::FCmp) {
            let kept = llvm!(LLVMGetFastMathFlags(self.raw()));
            llvm!(LLVMSetFastMathFlags(
                self.raw(),
                kept & !(LLVMFastMathNoNaNs | LLVMFastMathNoInfs)
            ));
        }
    }
}

impl Slot {
    /// The number that goes with an attribute, which is zero if it takes none.
    pub fn get(self, name: &str) -> Option<u64> {
        let read = match self.owner.is_function() {
            true => LLVMGetEnumAttributeAtIndex,
            false => LLVMGetCallSiteEnumAttribute,
        };
        let kind = Attribute::get_named_enum_kind_id(name);
        let attribute = llvm!(read(self.owner.raw(), self.index, kind));
        let has_number = || llvm!(LLVMIsEnumAttribute(attribute)) != 0;
        let number = || if has_number() { llvm!(LLVMGetEnumAttributeValue(attribute)) } else { 0 };
        (!attribute.is_null()).then(number)
    }

    pub fn has(self, name: &str) -> bool {
        self.get(name).is_some()
    }

    pub fn set(self, name: &str, number: u64) {
        let add = match self.owner.is_function() {
            true => LLVMAddAttributeAtIndex,
            false => LLVMAddCallSiteAttribute,
        };
        let (context, kind) = (self.owner.ty().context(), Attribute::get_named_enum_kind_id(name));
        llvm!(add(self.owner.raw(), self.index, LLVMCreateEnumAttribute(context, kind, number)));
    }

    pub fn remove(self, name: &str) {
        let remove = match self.owner.is_function() {
            true => LLVMRemoveEnumAttributeAtIndex,
            false => LLVMRemoveCallSiteEnumAttribute,
        };
        llvm!(remove(self.owner.raw(), self.index, Attribute::get_named_enum_kind_id(name)));
    }

    /// For an attribute that is a string.
    pub fn remove_tag(self, tag: &str) {
        let remove = match self.owner.is_function() {
            true => LLVMRemoveStringAttributeAtIndex,
            false => LLVMRemoveCallSiteStringAttribute,
        };
        llvm!(remove(self.owner.raw(), self.index, tag.as_ptr().cast(), tag.len() as u32));
    }
}
