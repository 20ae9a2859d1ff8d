/* obcheck.h and OBCHECK_POLICY work in every dialect, and their symbols stay visible.

DEFINE: %{strict} = -I%include -Werror -Wall -Wextra -pedantic -fvisibility=hidden -c %s -o %t.o
DEFINE: %{symbols} = llvm-readelf --symbols %t.o | FileCheck %s
RUN: %clang -std=c89 %{strict} && %{symbols}
RUN: %clang -std=c23 -Wmissing-variable-declarations %{strict} && %{symbols}
RUN: %clang -xc++ -std=c++98 %{strict} && %{symbols}
RUN: %clang -xc++ -std=c++26 %{strict} && %{symbols}
RUN: %clang -xc++ -DIN_EXTERN_C %{strict} && %{symbols}
RUN: gcc -std=c89 %{strict} && %{symbols}
RUN: g++ -xc++ -std=c++98 -DIN_EXTERN_C %{strict} && %{symbols}

CHECK-DAG: OBJECT GLOBAL DEFAULT {{[0-9]+}} __obcheck_link_policy
CHECK-DAG: FUNC GLOBAL DEFAULT {{[0-9]+}} obcheck_handle_violation
*/

#ifdef IN_EXTERN_C
extern "C" {
#endif

#include <obcheck.h>

OBCHECK_POLICY("observe,"
               "null=enforce");

void obcheck_handle_violation(const obcheck_violation *violation) {
  obcheck_default_handler(violation);
}

#ifdef IN_EXTERN_C
}
#endif
