//! The attributes of a function or of a call, and the promises that instructions carry.

use std::cell::RefCell;
use std::collections::HashMap;
use std::iter::once;

use inkwell::attributes::{Attribute, AttributeLoc};
use inkwell::llvm_sys::core::*;
use inkwell::values::{CallSiteValue, FastMathFlags};

use super::{Opcode, Value};

/// A place that holds attributes: the result of a function or call, one of its parameters, or the
/// function or call as a whole.
#[derive(Clone, Copy)]
pub struct Slot {
    owner: Value,
    location: AttributeLoc,
}

impl Value {
    fn with_attributes(self) -> Self {
        assert!(self.is_function() || self.callee().is_some());
        self
    }

    /// Returns inkwell's view of this value, which must be a call or an invoke.
    pub(super) fn as_call(self) -> CallSiteValue<'static> {
        llvm!(CallSiteValue::new(self.expect(&[Opcode::Call, Opcode::Invoke]).raw()))
    }

    pub fn is_musttail_call(self) -> bool {
        self.is(Opcode::Call)
            && self.as_call().get_tail_call_kind()
                == inkwell::llvm_sys::LLVMTailCallKind::LLVMTailCallKindMustTail
    }

    pub fn own_slot(self) -> Slot {
        Slot { owner: self.with_attributes(), location: AttributeLoc::Function }
    }

    /// Yields the slot of the result, and then that of each parameter or argument.
    pub fn value_slots(self) -> impl Iterator<Item = Slot> {
        let count = match self.with_attributes().is_function() {
            true => self.as_function().count_params(),
            false => self.as_call().count_arguments(),
        };
        let locations = once(AttributeLoc::Return).chain((0..count).map(AttributeLoc::Param));
        locations.map(move |location| Slot { owner: self, location })
    }

    pub fn is_parameter(self) -> bool {
        !llvm!(LLVMIsAArgument(self.raw())).is_null()
    }

    /// Returns None unless this is a parameter of a function.
    pub fn parameter_slot(self) -> Option<Slot> {
        self.is_parameter().then_some(())?;
        let function = Value::new(llvm!(LLVMGetParamParent(self.raw())));
        let is_own = |&index: &u32| llvm!(LLVMGetParam(function.raw(), index)) == self.raw();
        let index = (0..function.as_function().count_params()).find(is_own)?;
        Some(Slot { owner: function, location: AttributeLoc::Param(index) })
    }

    pub fn has_body(self) -> bool {
        self.is_function() && !self.as_function().as_global_value().is_declaration()
    }

    pub fn has_metadata(self, name: &str) -> bool {
        self.as_instruction().get_metadata(self.metadata_kind(name)).is_some()
    }

    /// Attaches an empty node.
    pub fn add_metadata(self, name: &str) {
        let (empty, kind) = (self.ty().context().metadata_node(&[]), self.metadata_kind(name));
        self.as_instruction().set_metadata(empty, kind).expect("the metadata is a node");
    }

    pub fn remove_metadata(self, name: &str) {
        let (instruction, kind) = (self.instruction().raw(), self.metadata_kind(name));
        llvm!(LLVMSetMetadata(instruction, kind, std::ptr::null_mut()));
    }

    /// Whether this is an `llvm.assume` of a pointer's alignment.
    pub fn assumes_alignment(self) -> bool {
        self.calls_intrinsic("assume")
            && self.as_call().get_operand_bundles().any(|bundle| bundle.get_tag() == Ok("align"))
    }

    /// Returns None unless this is an instruction that can have fast-math flags.
    pub(super) fn fast_math_flags(self) -> Option<FastMathFlags> {
        self.is_instruction().then(|| self.as_instruction().get_fast_math_flags().ok())?
    }

    /// Lets an instruction other than a comparison give a NaN or an infinity.
    pub fn allow_special_results(self) {
        if let Some(flags) = self.fast_math_flags().filter(|_| !self.is(Opcode::FCmp)) {
            let kept = flags - (FastMathFlags::NoNaNs | FastMathFlags::NoInfs);
            self.as_instruction().set_fast_math_flags(kept).expect("it has such flags");
        }
    }
}

impl Slot {
    /// Returns the number that goes with an attribute, which is zero if it takes none.
    pub fn get(self, name: &str) -> Option<u64> {
        let kind = kind_of(name);
        let attribute = match self.owner.is_function() {
            true => self.owner.as_function().get_enum_attribute(self.location, kind),
            false => self.owner.as_call().get_enum_attribute(self.location, kind),
        }?;
        Some(if attribute.is_enum() { attribute.get_enum_value() } else { 0 })
    }

    pub fn has(self, name: &str) -> bool {
        self.get(name).is_some()
    }

    pub fn set(self, name: &str, number: u64) {
        let kind = kind_of(name);
        let attribute = self.owner.ty().context().create_enum_attribute(kind, number);
        match self.owner.is_function() {
            true => self.owner.as_function().add_attribute(self.location, attribute),
            false => self.owner.as_call().add_attribute(self.location, attribute),
        }
    }

    pub fn remove(self, name: &str) {
        let kind = kind_of(name);
        match self.owner.is_function() {
            true => self.owner.as_function().remove_enum_attribute(self.location, kind),
            false => self.owner.as_call().remove_enum_attribute(self.location, kind),
        }
    }

    /// Removes a string attribute.
    pub fn remove_tag(self, tag: &str) {
        match self.owner.is_function() {
            true => self.owner.as_function().remove_string_attribute(self.location, tag),
            false => self.owner.as_call().remove_string_attribute(self.location, tag),
        }
    }
}

/// Returns the number of the attribute with this name. LLVM finds it by trying each name in turn,
/// which would be a fiftieth of a debug build.
fn kind_of(name: &str) -> u32 {
    thread_local!(static KINDS: RefCell<HashMap<String, u32>> = RefCell::default());
    KINDS.with_borrow_mut(|kinds| match kinds.get(name) {
        Some(&kind) => kind,
        None => *kinds.entry(name.to_owned()).or_insert(Attribute::get_named_enum_kind_id(name)),
    })
}
