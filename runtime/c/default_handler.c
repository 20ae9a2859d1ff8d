// The handler of a program that defines none. The hidden name brings this member into every link,
// so a shared library's handler never becomes the program's.

#include "internal.h"

void __obcheck_stock_handler(const obcheck_violation *violation) {
  obcheck_default_handler(violation);
}

__attribute__((weak, alias("__obcheck_stock_handler"))) void
obcheck_handle_violation(const obcheck_violation *violation);
