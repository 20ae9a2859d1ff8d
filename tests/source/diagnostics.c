// DEFINE: %{check} = %obcc -fsyntax-only %s -Xclang
// DEFINE: %{W} = -fplugin-arg-obcheck-W
// RUN: %{check} -verify=expected,pointer
// RUN: %{check} -verify=expected -Wno-incompatible-pointer-types
// RUN: %{check} -verify=expected,pointer,assign %{W}implicit-overflow-behavior-conversion-assignment
// RUN: %{check} -verify=expected,pointer,call %{W}implicit-overflow-behavior-conversion-function-boundary
// RUN: %{check} -verify=expected,pointer,assign,call,other %{W}overflow-behavior-conversion
// RUN: %{check} -verify=expected,pointer,assign,call,other -Wconversion -Wno-sign-conversion
// RUN: %{check} -verify=expected,pointer,call,other %{W}implicit-overflow-behavior-conversion \
// RUN:   %{W}no-implicit-overflow-behavior-conversion-assignment
// RUN: not %obcc -fsyntax-only %s %{W}lost-overflow-behaviour 2>&1 | FileCheck %s
// CHECK: unknown warning 'lost-overflow-behaviour'; did you mean 'lost-overflow-behavior'?
int printf(const char *, ...);
typedef int __ob_wrap loose;
typedef int __ob_trap strict;

int __ob_wrap __attribute__((overflow_behavior(trap))) both; // expected-error {{conflicting overflow behavior specification; specifier specifies 'wrap' but attribute specifies 'trap'}}
loose __ob_trap layered; // expected-error {{conflicting overflow behavior}}
int __ob_wrap __attribute__((overflow_behavior(wrap))) twice; // expected-warning {{redundant overflow behavior}}
float __ob_wrap ratio; // expected-error {{non-integer type 'float'}}
int *__ob_trap address; // expected-error {{non-integer type 'int *'}}
typedef struct S { int i; } __attribute__((overflow_behavior(wrap))) S; // expected-error {{non-integer type 'struct S'}}

void plain(int), plain_unsigned(unsigned), checked(strict);
int conversions(strict s, loose l, long __ob_wrap wide, unsigned __ob_wrap u, int i, int *p) {
  s = l; // expected-error {{assigning to '__ob_trap int' from '__ob_wrap int' with incompatible overflow behavior types ('__ob_trap' and '__ob_wrap')}}
  checked(l); // expected-error {{incompatible overflow behavior}}
  struct { strict a[1]; } list = {l}; // expected-error {{incompatible overflow behavior}}
  s = s + l, s = (strict)l, s = i, wide = l, i = (int)s;
  p = &s; // pointer-warning {{assigning to 'int *' from '__ob_trap int *' discards overflow behavior}}
  strict *q = p; // pointer-warning {{discards overflow behavior}}
  void *any = q;
  i = l; // assign-warning {{discards overflow behavior during assignment}}
  plain(s); // call-warning {{discards overflow behavior at function boundary}}
  unsigned v = u; // other-warning {{conversion-assignment-pedantic]}}
  plain_unsigned(u); // other-warning {{conversion-function-boundary-pedantic]}}
  printf("%d %u\n", s, u);
  printf("%s\n", l); // expected-warning {{format specifies type 'char *'}}
  return s; // other-warning {{[-Wimplicit-overflow-behavior-conversion]}}
}

short __ob_trap changed = 100000; // expected-warning {{changes value}}
signed char __ob_trap negative = 200u; // expected-warning {{changes}}
unsigned __ob_trap computed = (unsigned __ob_trap)0 - 1; // expected-warning {{overflow in a constant}}

void redeclared(strict x);
void redeclared(int x) {} // expected-warning {{'trap' is lost between this declaration and an earlier one}}
void lost(strict s, _Atomic(strict) *counter) {
  _Generic(s, int: 1, default: 2) ? ++*counter : 0; // expected-warning {{lost in '_Generic'}} expected-warning {{lost in atomic arithmetic}}
  struct { strict bits : 3; } field = {s}; // expected-warning {{lost in the initializer of a bit-field}}
}
