// RUN: %obcxx -fsyntax-only -Xclang -verify %s
using Size = unsigned __ob_trap;
template <class T> struct Box { T value; };
template <class T> using Boxed = Box<T>;
template <class T> T identity(T x) { return x; }
void bump(unsigned &), show(const unsigned &), take(int &&);

Box<Size> box;     // expected-warning {{'trap' is lost in a template argument}}
Boxed<Size> boxed; // expected-warning {{lost in a template argument}}
void calls(Size size) {
  identity(size); // expected-warning {{lost in a deduced template argument}}
  identity(unsigned(size));
  bump(size); // expected-warning {{discards overflow behavior}}
  show(size), take(size);
}

enum Kind : Size {}; // expected-warning {{lost in the underlying type of an enum}}

void overloaded(Size);
void overloaded(unsigned); // expected-warning {{count as the same}}
template <> struct Box<int> {}; // expected-note {{previous definition}}
template <> struct Box<int __ob_wrap> {}; // expected-error {{redefinition}}

template <class T> struct Strict { T __ob_trap value; }; // expected-error {{non-integer type 'double'}}
Strict<int> integer;
Strict<double> floating;
