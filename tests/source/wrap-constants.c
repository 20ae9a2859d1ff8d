// A constant may wrap where a wrap type says so, and nowhere else.
// RUN: %obcc -Werror %s -lobcheck_enforce -o %t && %t
// RUN: rm -f %t.o && not %obcc -Werror -DPLAIN -c %s -o %t.o 2>&1 | FileCheck %s && not ls %t.o
// RUN: %obcc -DPLAIN -c %s -o %t.o 2>&1 | FileCheck %s --check-prefix=WARNING
short from_wrap = (int __ob_wrap)100000;
short __ob_wrap to_wrap = 100000;
unsigned short __ob_wrap to_unsigned = 100000;
#ifdef PLAIN
short plain = 100000;
// CHECK: [[#@LINE-1]]:15: error: implicit conversion from 'int' to 'short' changes value
// WARNING: [[#@LINE-2]]:15: warning: implicit conversion
// WARNING: 1 warning generated
#endif
int main(void) { return from_wrap != -31072 || to_wrap != -31072 || to_unsigned != 34464; }
