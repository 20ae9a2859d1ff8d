#define VALUE 42
	.data
	.long VALUE
	.section .note.GNU-stack, "", %progbits
