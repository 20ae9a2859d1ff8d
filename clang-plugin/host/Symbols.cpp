#include "host/Symbols.h"
#include "llvm/ADT/Twine.h"
#include "llvm/Demangle/Demangle.h"
#include "llvm/Support/ErrorHandling.h"
#include <dlfcn.h>

/// The symbols of Clang's that this library refers to, and then null. pass/Makefile lists them.
extern "C" const char *const obcheck_clang_symbols[];

namespace obcheck::host {

bool isClang() {
  const char *Missing = nullptr;
  bool HasAny = false;
  for (const char *const *Symbol = obcheck_clang_symbols; *Symbol; ++Symbol) {
    if (dlsym(RTLD_DEFAULT, *Symbol))
      HasAny = true;
    else
      Missing = *Symbol;
  }
  if (HasAny && Missing)
    llvm::reportFatalUsageError(llvm::Twine("obcheck: this Clang lacks '") +
                                llvm::demangle(Missing) +
                                "'. Build obcheck with the headers of the Clang that loads it");
  return HasAny;
}

} // namespace obcheck::host
