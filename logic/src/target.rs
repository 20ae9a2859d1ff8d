//! What the pass needs to know of the machine and the system that a module is compiled for.

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Processor {
    X86,
    X86_64,
    AArch64,
}

/// The facts that an LLVM target triple gives. Each function may add extensions of the instruction
/// set, which are not known here.
#[derive(Clone, Copy, Debug)]
pub struct Target {
    /// The family of the processor, if the pass treats it specially.
    family: Option<Processor>,
    /// Whether the processor is a variant within its family, such as `aarch64_be`.
    is_variant: bool,
    /// Whether the ABI gives a 64-bit processor 32-bit pointers, as x32 does.
    has_narrow_pointers: bool,
    is_linux: bool,
    is_gnu: bool,
    has_elf_objects: bool,
    /// Whether the system may map code so that it can be run but not read.
    may_hide_code: bool,
}

impl Target {
    pub fn new(triple: &str) -> Self {
        const FAMILIES: [(&str, Processor); 4] = [
            ("i386", Processor::X86),
            ("i686", Processor::X86),
            ("x86_64", Processor::X86_64),
            ("aarch64", Processor::AArch64),
        ];
        let found =
            FAMILIES.iter().find_map(|&(name, family)| Some((family, triple.strip_prefix(name)?)));
        Self {
            family: found.map(|(family, _)| family),
            is_variant: found.is_some_and(|(_, rest)| !rest.starts_with('-')),
            has_narrow_pointers: triple.ends_with("32"),
            is_linux: triple.contains("-linux"),
            is_gnu: triple.contains("-linux-gnu"),
            has_elf_objects: ["-linux", "bsd", "-none", "-elf"]
                .iter()
                .any(|it| triple.contains(it)),
            may_hide_code: triple.contains("android") || triple.contains("openbsd"),
        }
    }

    /// Whether the processor belongs to this family.
    pub fn is(self, family: Processor) -> bool {
        self.family == Some(family)
    }

    /// Whether the C library is glibc.
    pub fn is_gnu(self) -> bool {
        self.is_gnu
    }

    /// False too for a system of which that is not known.
    pub fn has_elf_objects(self) -> bool {
        self.has_elf_objects
    }

    pub fn is_linux(self) -> bool {
        self.is_linux
    }

    /// Returns the processor if the target is ordinary 64-bit Linux on x86-64 or AArch64.
    pub fn linux64_processor(self) -> Option<Processor> {
        let is_ordinary = self.is_linux && !self.is_variant && !self.has_narrow_pointers;
        self.family.filter(|&family| is_ordinary && family != Processor::X86)
    }

    /// Whether the bytes before a function can be read through a pointer to the function. On other
    /// targets the pointer may carry a tag, or the code may be unreadable.
    pub fn can_read_code(self) -> bool {
        self.family.is_some() && !self.is_variant && !self.may_hide_code
    }

    /// Whether a scalar load or store is the same instruction whatever its alignment.
    pub fn tolerates_misalignment(self) -> bool {
        self.family.is_some()
    }
}
