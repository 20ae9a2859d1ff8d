// What happens when a compiler loads the library, which may have been built for another LLVM.
#pragma once

namespace obcheck::shim {

/// Whether the library for the loader's own LLVM has taken over. Then nothing in this one may run,
/// since the symbols that it refers to need not exist.
bool isReplaced();

/// Ends the process with an error, and needs none of LLVM's symbols for that.
[[noreturn, gnu::format(printf, 1, 2)]] void refuseToLoad(const char *Format, ...);

} // namespace obcheck::shim
