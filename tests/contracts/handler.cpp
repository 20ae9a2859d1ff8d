// The C++26 handler sees the whole violation, in each dialect and with each standard library.
// DEFINE: %{link} = %s -lobcheck_rt -o %t && not --crash %t 2>&1 | FileCheck %s
// RUN: %rtcxx -std=c++11 %{link}
// RUN: %rtcxx -std=c++20 -O2 -fvisibility=hidden %{link}
// RUN: %rtcxx -std=c++11 -stdlib=libc++ -fno-exceptions -fno-rtti %{link}
// RUN: %rtcxx -std=c++26 -stdlib=libc++ -O2 -flto -fuse-ld=lld %{link}
// RUN: g++ -std=c++20 -O2 -I%include -I%root/tests/runtime/Inputs -L%lib %{link}

#include "site.h"
#include <obcheck/contracts>
#include <stdio.h>
#include <type_traits>

using namespace std::contracts;
using Location = decltype(std::declval<contract_violation>().location());

static_assert(!std::is_default_constructible<contract_violation>::value, "");
static_assert(!std::is_copy_constructible<contract_violation>::value, "");
#if __cplusplus >= 202002L
static_assert(std::is_same_v<Location, std::source_location>);
#endif

static Location first;

void handle_contract_violation(const contract_violation &violation) noexcept {
  Location where = violation.location();
  if (!first.line())
    first = where;
  fprintf(stderr, "%s:%u:%u %s (first %u) kind %d mode %d semantic %d ends %d\n%s|%s|%s|%s\n",
          where.file_name(), where.line(), where.column(), where.function_name(), first.line(),
          int(violation.kind()), int(violation.detection_mode()), int(violation.semantic()),
          violation.is_terminating(), violation.comment(), obcheck::check(violation),
          obcheck::identifier(violation), obcheck::category(violation));
  invoke_default_contract_violation_handler(violation);
}

int main() {
  // CHECK: a.c:1:5 f (first 1) kind 4 mode 1 semantic 2 ends 0
  // CHECK-NEXT: 7 / 0 divides by zero in 'int'|integer-divide-by-zero|expr.mul.div.by.zero|arithmetic
  // CHECK-NEXT: a.c:1:5: contract violation (observe): 7 / 0
  violate("a.c", 1, DIVIDE_BY_ZERO, OBCHECK_OBSERVE);
  // CHECK-NEXT: b.c:65:5 f (first 1) kind 4 mode 1 semantic 3 ends 1
  // CHECK-NEXT: |null|expr.unary.dereference|type-and-lifetime
  // CHECK-NEXT: b.c:65:5: contract violation (enforce):
  violate("b.c", 65, NULL_POINTER, DEFERRED);
}
