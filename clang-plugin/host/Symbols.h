// Finds out whether the program that has loaded this library is Clang.
#pragma once

namespace obcheck::host {

/// False in opt and lld. The library's references to Clang are weak, so that those can load it, and
/// a missing one would be a call through null. So this ends a Clang that lacks any, with an error.
bool isClang();

} // namespace obcheck::host
