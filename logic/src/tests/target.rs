use crate::target::Processor::{AArch64, X86_64};
use crate::target::Target;

#[test]
fn triples_are_understood() {
    // The columns are the 64-bit Linux processor, readable code and tolerance of misalignment.
    let targets = [
        ("x86_64-pc-linux-gnu", Some(X86_64), true, true),
        ("x86_64-pc-linux-gnux32", None, true, true),
        ("x86_64-unknown-openbsd", None, false, true),
        ("x86_64-unknown-none-elf", None, true, true),
        ("i686-pc-linux-gnu", None, true, true),
        ("aarch64-unknown-linux-musl", Some(AArch64), true, true),
        ("aarch64-unknown-linux-android21", Some(AArch64), false, true),
        ("aarch64_be-unknown-linux-gnu", None, false, true),
        ("riscv64-unknown-linux-gnu", None, false, false),
        ("", None, false, false),
    ];
    for (triple, processor, can_read_code, is_tolerant) in targets {
        let target = Target::new(triple);
        assert_eq!(target.linux64_processor(), processor, "{triple}");
        assert_eq!(target.can_read_code(), can_read_code, "{triple}");
        assert_eq!(target.tolerates_misalignment(), is_tolerant, "{triple}");
    }
}
