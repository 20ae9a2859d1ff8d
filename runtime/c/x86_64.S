// The entries that keep the caller's registers, so that a check costs its function no spills.
// docs/abi.md gives the convention. They need nothing of the runtime but __obcheck_violation.

// The bits of XCR0 for the parts of vector registers 0 to 15 above 128 and above 256 bits.
#define YMM 0x04
#define ZMM 0x40
// The other bits of `features`.
#define PROBED 0x01
#define HAS_XINUSE 0x02

// The opcodes of `cmp` but for 0x39, which compares r/m with reg, and two bits of its prefix.
#define CMP_REG_RM 0x3b
#define CMP_EAX_INT32 0x3d
#define CMP_RM_INT32 0x81
#define CMP_RM_INT8 0x83
#define REX_B 0x01
#define REX_R 0x04

// The hash of `QuietSites`, the offsets of its first two fields, and the layout of a slot.
#define GOLDEN_RATIO 0x9e3779b97f4a7c15
#define PAGE_BITS 12
#define HOMES 0
#define SLOTS 8
#define SLOT_BITS 5
#define REPEATS 8

// Marks this object as safe for indirect-branch tracking and for a shadow stack.
#include <cet.h>

	.local	features
	.comm	features, 1, 1

// Under another runtime no site is quiet: the set has no homes, and that zero is its only slot.
	.section .data.rel.ro.obcheck, "awG", @progbits, __obcheck_x86_64, comdat
	.balign	8
	.weak	__obcheck_quiet
	.hidden	__obcheck_quiet
__obcheck_quiet:
	.quad	1f
1:	.quad	0, 1b
golden_ratio:
	.quad	GOLDEN_RATIO

// The archive has this file twice, and the linker keeps one copy. Checked code brings in the first,
// unless a shared library offers these entries. The runtime always brings in the spare, so that a
// program does not come to need a checked build of that library.
#ifdef SPARE
#define SIGN __obcheck_spare_entries
#else
#define SIGN __obcheck_has_checks
#endif
	.section .rodata
	.globl	SIGN
	.hidden	SIGN
SIGN:

	.section .text.obcheck, "axG", @progbits, __obcheck_x86_64, comdat

.macro	save register
	push	%\register
	.cfi_adjust_cfa_offset 8
.endm

.macro	restore_scratch
.irp register, rdx, rcx, rax
	pop	%\register
	.cfi_adjust_cfa_offset -8
.endr
.endm

// Counts a repeat and returns, if the site is quiet. It searches as `QuietSites::count_repeat` does,
// but with three registers, since saving the others would be most of the cost of a repeat.
.macro	return_if_quiet find_site, pushed_operands
	save	rax
	save	rcx
	save	rdx
	\find_site
	mov	%rsp, %rcx
	shr	$PAGE_BITS, %rcx
	imul	golden_ratio(%rip), %rcx
	add	%rcx, %rax
	mov	__obcheck_quiet(%rip), %rdx
	imul	$(GOLDEN_RATIO >> 32 & 0xffffffff), %eax, %ecx
	imul	HOMES(%rdx), %rcx
	shr	$32, %rcx
	shl	$SLOT_BITS, %rcx
	add	SLOTS(%rdx), %rcx
1:	cmp	%rax, (%rcx)
	jne	2f
	incq	REPEATS(%rcx)
	restore_scratch
.if \pushed_operands
	ret	$(8 * \pushed_operands)
.else
	ret
.endif
	.cfi_adjust_cfa_offset 24
2:	add	$(1 << SLOT_BITS), %rcx
	cmpq	$0, -(1 << SLOT_BITS)(%rcx)
	jne	1b
	restore_scratch
.endm

// These are the two ways for `return_if_quiet` to get the site into %rax.
.macro	site_from_marker
	mov	24(%rsp), %rax
	movslq	1(%rax), %rcx
	lea	1(%rax,%rcx), %rax
.endm

.macro	site_from_argument
	mov	%rdi, %rax
.endm

// Each entry is reached through the GOT, so it starts as the target of an indirect branch.
.macro	open_frame find_site=site_from_marker, pushed_operands=0
	endbr64
	return_if_quiet \find_site, \pushed_operands
	push	%rbp
	.cfi_adjust_cfa_offset 8
	.cfi_rel_offset %rbp, 0
	mov	%rsp, %rbp
	.cfi_def_cfa_register %rbp
.endm

// Released objects push their operands.
.macro	entry operands
	.globl	__obcheck_x86_64_\operands
	.type	__obcheck_x86_64_\operands, @function
__obcheck_x86_64_\operands:
	.cfi_startproc
	// The caller's CFI does not know of its pushes, so the operands count as part of this frame.
	.cfi_def_cfa_offset 8 + 8 * \operands
	.cfi_offset %rip, -8 - 8 * \operands
	open_frame site_from_marker, \operands
	push	%rdi
	push	%rsi
	push	%rdx
	push	%rax

	// The return address is that of the marker: an opcode byte, then the distance to the site.
	mov	8(%rbp), %rdi
	movslq	1(%rdi), %rax
	lea	1(%rdi,%rax), %rdi
.if \operands >= 1
	mov	16(%rbp), %rsi
.endif
.if \operands >= 2
	mov	24(%rbp), %rdx
.endif
	call	__obcheck_keep_registers

	pop	%rax
	pop	%rdx
	pop	%rsi
	pop	%rdi
	pop	%rbp
	.cfi_def_cfa %rsp, 8 + 8 * \operands
	.cfi_restore %rbp
	ret	$(8 * \operands)
	.cfi_endproc
	.size	__obcheck_x86_64_\operands, . - __obcheck_x86_64_\operands
.endm

	entry	0
	entry	1
	entry	2

// After the marker comes a `cmp` that names the operands, so the caller's stack pointer never moves
// and its unwind information stays true.
	.globl	__obcheck_x86_64_cmp
	.type	__obcheck_x86_64_cmp, @function
	// The path of a repeat starts a cache line.
	.balign	64
__obcheck_x86_64_cmp:
	.cfi_startproc
	open_frame
	// An array of the registers, by their numbers in an instruction.
.irp name, r15, r14, r13, r12, r11, r10, r9, r8, rdi, rsi
	push	%\name
.endr
	push	(%rbp)
.irp name, rsp, rbx, rdx, rcx, rax
	push	%\name
.endr

	mov	8(%rbp), %rdi
	lea	5(%rdi), %rsi
	movslq	1(%rdi), %rax
	lea	1(%rdi,%rax), %rdi

	// %ecx gets the REX prefix, or zero. Of the opcodes, only that prefix has bit 6 set.
	movzbl	(%rsi), %ecx
	inc	%rsi
	test	$0x40, %cl
	jnz	1f
	xor	%ecx, %ecx
	dec	%rsi
1:	movzbl	(%rsi), %r8d
	cmp	$CMP_EAX_INT32, %r8d
	jne	1f
	movslq	1(%rsi), %rdx
	mov	(%rsp), %rsi
	jmp	.Lnamed

	// %rax gets the register in the ModRM byte's r/m field, and %rdx that in its reg field.
1:	movzbl	1(%rsi), %edx
	mov	%edx, %eax
	and	$7, %eax
	shr	$3, %edx
	and	$7, %edx
	test	$REX_B, %cl
	jz	1f
	add	$8, %eax
1:	test	$REX_R, %cl
	jz	1f
	add	$8, %edx
1:	mov	(%rsp,%rax,8), %rax
	mov	(%rsp,%rdx,8), %rdx
	cmp	$CMP_REG_RM, %r8d
	jne	1f
	xchg	%rax, %rdx
1:	cmp	$CMP_RM_INT8, %r8d
	jne	1f
	movsbq	2(%rsi), %rdx
1:	cmp	$CMP_RM_INT32, %r8d
	jne	1f
	movslq	2(%rsi), %rdx
1:	mov	%rax, %rsi

.Lnamed:
	call	__obcheck_keep_registers
	mov	0 * 8(%rsp), %rax
	mov	1 * 8(%rsp), %rcx
	mov	2 * 8(%rsp), %rdx
	mov	6 * 8(%rsp), %rsi
	mov	7 * 8(%rsp), %rdi
	mov	8 * 8(%rsp), %r8
	leave
	.cfi_def_cfa %rsp, 8
	.cfi_restore %rbp
	ret
	.cfi_endproc
	.size	__obcheck_x86_64_cmp, . - __obcheck_x86_64_cmp

// Unoptimised code makes an ordinary call, which compiles much faster than inline assembly.
	.globl	__obcheck_x86_64_call
	.type	__obcheck_x86_64_call, @function
__obcheck_x86_64_call:
	.cfi_startproc
	open_frame site_from_argument
	call	__obcheck_keep_registers
	// This runs as a `test`. It tells stack.c that the next frame is the checked code's.
	.byte	0xa9
	.long	0
	leave
	.cfi_def_cfa %rsp, 8
	.cfi_restore %rbp
	ret
	.cfi_endproc
	.size	__obcheck_x86_64_call, . - __obcheck_x86_64_call

// vzeroupper spares SSE code the penalty for dirty upper halves. After the call it also gives
// back the zeros that a narrow save left out.
.macro	clean_upper_halves
	testb	$YMM, features(%rip)
	jz	1f
	vzeroupper
1:
.endm

// Each group of registers lies round %rax, so that an offset takes one byte.
.macro	each_register move, register, bytes, is_saved
.irp n, 0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15
.if \n == 0 || (\n == 8 && \bytes == 32)
	.set	.Lmiddle, \n * \bytes + 128
	lea	.Lmiddle(%rsp), %rax
.endif
.if \is_saved
	\move	%\register\n, \n * \bytes - .Lmiddle(%rax)
.else
	\move	\n * \bytes - .Lmiddle(%rax), %\register\n
.endif
.endr
.endm

.macro	call_keeping move, register, bytes
	sub	$(16 * \bytes), %rsp
	and	$(-\bytes), %rsp
	each_register \move, \register, \bytes, 1
	clean_upper_halves
	// Not through the PLT, whose lazy binding takes kilobytes of stack.
	call	*__obcheck_violation@GOTPCREL(%rip)
	clean_upper_halves
	each_register \move, \register, \bytes, 0
.endm

// Calls __obcheck_violation(%rdi, %rsi, %rdx). Changes only those three, %rax and the flags.
	.type	__obcheck_keep_registers, @function
__obcheck_keep_registers:
	.cfi_startproc
	push	%rbp
	.cfi_adjust_cfa_offset 8
	.cfi_rel_offset %rbp, 0
	mov	%rsp, %rbp
	.cfi_def_cfa_register %rbp
	push	%rcx
	push	%r8
	push	%r9
	push	%r10
	push	%r11

	mov	%rdx, %r8
	movzbl	features(%rip), %eax
	test	%eax, %eax
	jnz	1f
	call	__obcheck_probe_features
1:	test	$HAS_XINUSE, %al
	jz	2f
	// Narrow the choice to the parts that are in use. The others hold zeros.
	mov	$1, %ecx
	xgetbv
2:	mov	%r8, %rdx

	test	$ZMM, %al
	jnz	.Lzmm
	test	$YMM, %al
	jnz	.Lymm
	call_keeping movaps, xmm, 16
	jmp	.Ldone
.Lymm:	call_keeping vmovaps, ymm, 32
	jmp	.Ldone
.Lzmm:	call_keeping vmovaps, zmm, 64

.Ldone:	lea	-5 * 8(%rbp), %rsp
	pop	%r11
	pop	%r10
	pop	%r9
	pop	%r8
	pop	%rcx
	pop	%rbp
	.cfi_def_cfa %rsp, 8
	.cfi_restore %rbp
	ret
	.cfi_endproc
	.size	__obcheck_keep_registers, . - __obcheck_keep_registers

// Sets `features` and returns it in %eax. Changes %rcx, %rdx and %r9. Threads that race here
// store the same byte.
	.type	__obcheck_probe_features, @function
__obcheck_probe_features:
	.cfi_startproc
	push	%rbx
	.cfi_adjust_cfa_offset 8
	.cfi_rel_offset %rbx, 0
	mov	$PROBED, %r9d

	mov	$1, %eax
	cpuid
	bt	$27, %ecx		// OSXSAVE: XGETBV exists
	jnc	1f
	xor	%ecx, %ecx
	xgetbv
	and	$(YMM | ZMM), %eax
	or	%eax, %r9d

	mov	$0xd, %eax
	mov	$1, %ecx
	cpuid
	bt	$2, %eax		// XGETBV takes ECX = 1
	jnc	1f
	or	$HAS_XINUSE, %r9d

1:	mov	%r9d, %eax
	mov	%al, features(%rip)
	pop	%rbx
	.cfi_adjust_cfa_offset -8
	.cfi_restore %rbx
	ret
	.cfi_endproc
	.size	__obcheck_probe_features, . - __obcheck_probe_features

	.section .note.GNU-stack, "", @progbits
