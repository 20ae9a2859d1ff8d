// flags: -std=c++20
// Const views of changeable objects, mutable members, and constructors and destructors.
#include <cstdio>
#include <cstdlib>
#include <memory>
#include <new>
#include <string>
#include <vector>
volatile int one = 1;
void set(int *out) { *out = one; }
struct Cache { mutable int hits = 0; int get() const { return ++hits; } };
struct Built { int value; Built() { set(&value); reset(); } ~Built() { reset(); } void reset() { value = one; } };
struct Holder { const int fixed = one; };
struct Handle { int *target; };
const Built global;
const Cache cache;
Built returned() { const Built named; return named; }
int main() {
  int plain = 0;
  const int &view = plain;
  const_cast<int &>(view) = 1;
  const Built local;
  const Cache own;
  const std::string text(40, 'a');
  const std::vector<int> list{1};
  *const_cast<int *>(list.data()) = 1;
  Built copy = returned();
  copy.reset();
  const Handle handle{&plain};
  *handle.target += 1;
  Holder holder;
  new (&holder) Holder;
  const int *heap = new const int(1);
  new (const_cast<int *>(heap)) const int(1);
  const auto counter = [&plain] { ++plain; };
  counter();
  for (int round = 0; round < 2; round++) {
    const int each[2] = {one, round};
    int scratch[2] = {1, 2};
    const int *either = round ? each : scratch;
    if (!round) *const_cast<int *>(either) = 0;
    plain += *either;
  }
  std::printf("%d\n", plain + global.value + local.value + cache.get() + own.get() + copy.value + *heap); // stdout: 10
  std::destroy_at(&local);
  std::exit(0);
}
