//! Named metadata that holds strings. Unlike a private variable, it survives every optimisation.

use inkwell::llvm_sys::prelude::LLVMModuleRef;
use inkwell::values::BasicMetadataValueEnum;

use super::Module;
use crate::llvm::Bytes;

unsafe extern "C" {
    fn obcheck_metadata_string<'a>(
        module: LLVMModuleRef,
        name: Bytes,
        node: u32,
        operand: u32,
    ) -> Bytes<'a>;
    fn obcheck_erase_metadata(module: LLVMModuleRef, name: Bytes);
}

impl Module {
    /// Adds one node of strings to the metadata of this name. They must not contain a zero byte.
    pub fn add_metadata(&self, name: &str, strings: &[&str]) {
        let context = self.0.get_context();
        let operands: Vec<BasicMetadataValueEnum> =
            strings.iter().map(|text| context.metadata_string(text).into()).collect();
        self.0.add_global_metadata(name, &context.metadata_node(&operands)).expect("it is a node");
    }

    /// Erases the metadata of this name, and returns the first `N` operands of each of its nodes.
    /// An operand that is missing, or is not a string, comes back empty.
    pub fn take_metadata<const N: usize>(&self, name: &str) -> Vec<[Vec<u8>; N]> {
        let nodes = 0..self.0.get_global_metadata_size(name);
        let (module, name) = (self.0.as_mut_ptr(), Bytes::new(name.as_bytes()));
        // inkwell would crash on an operand that is null.
        let string = |node, operand: usize| {
            llvm!(obcheck_metadata_string(module, name, node, operand as u32)).get().to_vec()
        };
        let taken = nodes.map(|node| std::array::from_fn(|it| string(node, it))).collect();
        llvm!(obcheck_erase_metadata(module, name));
        taken
    }
}
