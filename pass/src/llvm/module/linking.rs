//! What a module says to the linker.

use inkwell::GlobalVisibility;
use inkwell::attributes::{Attribute, AttributeLoc};
use inkwell::llvm_sys::core::LLVMAppendModuleInlineAsm;
use inkwell::module::Linkage;

use super::Module;
use crate::llvm::Value;

impl Module {
    /// Makes the linker take the archive member that defines the name. It is no error if none does.
    pub fn request_member(&self, name: &str) {
        self.append_assembly(&format!(".globl {name}"));
    }

    /// Defines a name that takes no room, so that the linker looks for it in no archive.
    pub fn define_marker(&self, name: &str) {
        self.append_assembly(&format!(".weak {name}\n.hidden {name}\n.set {name}, 1"));
    }

    pub fn append_assembly(&self, text: &str) {
        llvm!(LLVMAppendModuleInlineAsm(self.0.as_mut_ptr(), text.as_ptr().cast(), text.len()));
    }

    /// Whether it is compiled so that it may go into a shared library.
    pub fn is_for_a_library(&self) -> bool {
        self.0.get_flag("PIC Level").is_some() && self.0.get_flag("PIE Level").is_none()
    }

    pub fn has_function_with(&self, attribute: &str) -> bool {
        let kind = Attribute::get_named_enum_kind_id(attribute);
        self.0
            .get_functions()
            .any(|it| it.get_enum_attribute(AttributeLoc::Function, kind).is_some())
    }

    pub fn has_function_named(&self, is_wanted: impl Fn(&[u8]) -> bool) -> bool {
        self.0.get_functions().any(|function| is_wanted(function.get_name().to_bytes()))
    }

    /// The first instruction and parameter of a function that the module defines strongly.
    pub fn strong_definition(&self, name: &str) -> Option<(Value, Option<Value>)> {
        let function =
            self.0.get_function(name).filter(|it| it.get_linkage() == Linkage::External)?;
        let first = function.get_first_basic_block()?.get_first_instruction()?;
        let parameter = function.get_first_param().map(Value::of);
        Some((Value::of(first), parameter))
    }

    /// Gives a declared procedure an empty body, which any other definition in the link replaces.
    pub fn define_as_fallback(&self, name: &str) {
        let (context, function) =
            (self.0.get_context(), self.0.get_function(name).expect("declared"));
        function.set_linkage(Linkage::WeakAny);
        function.as_global_value().set_visibility(GlobalVisibility::Hidden);
        let builder = context.create_builder();
        builder.position_at_end(context.append_basic_block(function, ""));
        builder.build_return(None).expect("the builder has a position");
    }
}
