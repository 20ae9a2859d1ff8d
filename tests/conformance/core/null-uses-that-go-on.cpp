// only: observe enforce quick-enforce
// These uses touch no memory, so each is a violation of its own.
#include <cstdio>
struct Logger {
  __attribute__((noinline)) void note() { std::puts("note"); }
  __attribute__((noinline)) void operator()() { std::puts("call"); }
};
__attribute__((noinline)) void take(const int &) { std::puts("take"); }
struct Wrapper { int &inner; };
Logger *volatile nobody;
int *volatile nothing;
int main() {
  Logger *p = nobody;
  p->note();                // violates: null // stdout: note
  p->note();                // violates: null // stdout: note
  (*p)();                   // violates: null // stdout: call
  (p->*&Logger::note)();    // violates: null // stdout: note
  int *q = nothing;
  take(*q);                 // violates: null // stdout: take
  Wrapper wrapper{q[0]};    // violates: null
  (void)wrapper;
}
