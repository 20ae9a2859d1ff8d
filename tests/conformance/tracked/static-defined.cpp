// flags: -pthread
// An initialiser that throws is tried again, and an object outlives those that were built after it.
#include <cstdio>
#include <cstdlib>
#include <initializer_list>
#include <thread>
int attempts;
int flaky() { if (++attempts % 2) throw 1; return attempts; }
int shared() { static int value = flaky(); return value; }
int own() { thread_local int value = flaky(); return value; }
struct Log { ~Log() { std::puts("closed"); } void add() { std::puts("added"); } };
Log &journal() { static Log instance; return instance; }
struct Client { Client() { journal(); } ~Client() { journal().add(); } };
struct Note { ~Note() { ++attempts; } };
void note() { thread_local Note instance; }
template <int N> int chain() { static int value = chain<N - 1>() + 1; return value; }
template <> int chain<0>() { return 0; }
void finish() { static Client client; std::exit(0); }
int main() {
  for (auto get : {shared, own})
    try { get(); } catch (int) { std::printf("%d\n", get()); }
  // stdout: 2
  // stdout: 4
  for (int round = 0; round < 2; round++) std::thread(note).join();
  std::printf("%d %d\n", attempts, chain<3>()); // stdout: 6 3
  finish();
  // stdout: added
  // stdout: closed
}
