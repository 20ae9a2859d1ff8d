# A function with a signature and no description.
	.text
	.p2align 5
	.fill 16, 1, 0xcc
	.byte 0x0f, 0x1f, 0x84, 0x6f, 1, 2, 3, 4
	.globl undescribed
undescribed:
	ret
	.section .note.GNU-stack,"",@progbits
