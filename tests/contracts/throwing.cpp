// What docs/handler.md promises of a handler that throws into checked code.
// DEFINE: %{build} = %obcxx -std=c++20 %s -lobcheck_rt -o %t
// RUN: %{build} -O0 -fplugin-arg-obcheck-throwing && not --crash %t 2>&1 | FileCheck %s
// RUN: %{build} -O2 -fplugin-arg-obcheck-throwing && not --crash %t 2>&1 | FileCheck %s
// RUN: %{build} -O2 -fplugin-arg-obcheck-throwing -stdlib=libc++
// RUN: env OBCHECK_SEMANTIC=observe not --crash %t 2>&1 | FileCheck %s
// RUN: %{build} -O2 && not --crash %t 2>&1 | FileCheck %s --check-prefix=WITHOUT

// WITHOUT-NOT: {{.}}
// WITHOUT: obcheck: the handler threw into code compiled without -fplugin-arg-obcheck-throwing

#include <climits>
#include <cstdio>
#include <exception>
#include <obcheck/contracts>

void handle_contract_violation(const std::contracts::contract_violation &violation) {
  throw violation.location();
}

struct Guard {
  ~Guard() { std::fputs("unwound\n", stderr); }
};

volatile int max = INT_MAX;
int total = 1;

void add() {
  Guard guard;
  // CHECK-COUNT-2: {{unwound[[:space:]]}}line [[#@LINE + 1]], total 1
  total += max;
}

void add_quietly() noexcept { total += max; }

int main() {
  std::set_terminate([] { std::fputs("terminate\n", stderr), std::abort(); });
  for (int round = 0; round < 2; round++) {
    try {
      add();
    } catch (std::source_location where) {
      std::fprintf(stderr, "line %u, total %d\n", where.line(), total);
    }
  }
  // CHECK-NEXT: terminate
  try {
    add_quietly();
  } catch (...) {
  }
}
