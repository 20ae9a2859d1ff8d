// A Clang that lacks a symbol of the plugin's refuses to load it, and does not call through null.
// RUN: %python -c "import sys; sys.stdout.buffer.write(open(sys.argv[1], 'rb').read().replace(b'13findNextToken', b'13findNextTokeX'))" %plugin > %t.so
// RUN: not %clang -fpass-plugin=%t.so -c %s -o %t 2>&1 | FileCheck %s
// CHECK: obcheck: this Clang lacks 'clang::Lexer::findNextTokeX(
int first(int *p) { return p[0]; }
