// Makes the linker take the runtime out of its archive. Without this it would not, if a shared
// library came first with a copy of its own, or if only shared libraries had checks.

__asm__(".globl __obcheck_own_entry");
