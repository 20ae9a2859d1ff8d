// flags: -std=c++23
#include <cstdio>
#include <functional>
#include <string>
int quiet(int x) noexcept { return x; }
template <class T> T same(T x) { return x; }
struct Job {
  static int make(int x) { return x; }
  int own(this Job, int x) { return x; }
  virtual int run(int x) { return x; }
};
inline int shared(const std::string &text) { return text.size(); }
template <class F> F opaque(F f) { F volatile copy = f; return copy; }
int main() {
  using Plain = int (*)(int);
  Job job;
  int (&reference)(int) = *opaque<Plain>(quiet);
  std::printf("%d\n", reference(1) + opaque<Plain>(same<int>)(1) + opaque(&Job::make)(1) +
                          opaque<Plain>([](int x) { return x; })(1) + opaque<Plain>([](auto x) { return x; })(1) +
                          opaque<Plain>([](int x) static { return x; })(1) + opaque(&Job::own)(job, 1) +
                          (job.*opaque(&Job::run))(1) + opaque(shared)("a") + std::function<int(int)>(quiet)(1)); // stdout: 10
}
