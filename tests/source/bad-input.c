// RUN: %obcc -std=c23 -fsyntax-only -Xclang -verify %s
#pragma obcheck // expected-error {{expected 'semantic'}}
#pragma obcheck semantics("observe") // expected-error {{unknown pragma 'semantics'; did you mean 'semantic'?}}
#pragma obcheck semantic "observe" // expected-error {{expected '('}}
#pragma obcheck semantic(observe) // expected-error {{expected a string}}
#pragma obcheck semantic("observe" // expected-error {{expected ')'}}
#pragma obcheck semantic("observe"); // expected-error {{expected nothing after ')'}}
#pragma obcheck semantic("nul=observe") // expected-error {{unknown selector 'nul'; did you mean 'null'?}}

[[obcheck::semantic("obsrve")]] void a(void); // expected-error {{did you mean 'observe'?}}
[[obcheck::semantic]] void b(void); // expected-error {{takes one argument}}
__attribute__((obcheck_semantic(1))) void c(void); // expected-error {{requires a string}}
__attribute__((obcheck_semantic("observe"))) int d; // expected-error {{applies only to functions}}
[[semantic("observe")]] void e(void); // expected-warning {{unknown attribute}}
[[obcheck::semantics("observe")]] void f(void); // expected-error {{unknown attribute 'semantics'; did you mean 'semantic'?}} expected-warning {{ignored}}
__attribute__((obcheck_sematic("observe"))) void i(void); // expected-error {{did you mean 'obcheck_semantic'?}} expected-warning {{ignored}}

int __attribute__((overflow_behavior(wrapp))) g; // expected-error {{unknown overflow behavior 'wrapp'; did you mean 'wrap'?}}
int __attribute__((overflow_behavior)) h; // expected-error {{takes at least 1 argument}} expected-error {{takes one argument}}
