//! Leaves in the object the note that `obcheck inspect` reads.

use obcheck_abi::Semantic;
use obcheck_abi::inventory::{Inventory, NOTE_NAME, NOTE_TYPE, SECTION};

use crate::llvm::Module;

/// The note is loaded with the program, so no tool strips it. That of freestanding code is not,
/// because a linker script for firmware has no place for it.
pub fn emit(module: &Module, inventory: &Inventory, is_freestanding: bool) {
    let is_plain = inventory.entries().all(|(fault, semantic, count)| {
        count == 0 && semantic == fault.effective(Semantic::Assume)
    });
    if is_plain || !module.target().has_elf_objects() {
        return;
    }
    let bytes: Vec<_> = inventory.encode().iter().map(u8::to_string).collect();
    let flags = if is_freestanding { "" } else { "a" };
    module.append_assembly(&format!(
        ".pushsection {SECTION},\"{flags}\",%note\n.balign 4\n.long {},{},{NOTE_TYPE}\n\
         .asciz \"{NOTE_NAME}\"\n.byte {}\n.balign 4\n.popsection",
        NOTE_NAME.len() + 1,
        bytes.len(),
        bytes.join(",")
    ));
}
