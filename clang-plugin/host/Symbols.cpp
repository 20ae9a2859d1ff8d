#include "host/Symbols.h"
#include "../../pass/shim/Loading.h"
#include "clang/Basic/Version.inc"
#include "clang/Frontend/FrontendPluginRegistry.h"
#include "llvm/Demangle/Demangle.h"
#include <dlfcn.h>
#include <execinfo.h>

/// The symbols of Clang's that this library refers to, and then null. pass/Makefile lists them.
extern "C" const char *const obcheck_clang_symbols[];

namespace obcheck::host {

namespace {

/// Before version 22, Clang loads a pass plugin only when it has parsed the file.
bool isParsing() {
  void *Frames[64];
  return llvm::any_of(llvm::ArrayRef(Frames, backtrace(Frames, std::size(Frames))),
                      [](void *Frame) {
                        Dl_info Found;
                        return dladdr(Frame, &Found) &&
                               llvm::StringRef(Found.dli_sname).starts_with("_ZN5clang8ParseAST");
                      });
}

void refuseIfTooLate() {
  auto IsOurs = [](const auto &Entry) { return Entry.getName() == "obcheck"; };
  Dl_info Own;
  if (isParsing() && llvm::none_of(clang::FrontendPluginRegistry::entries(), IsOurs) &&
      dladdr(reinterpret_cast<void *>(&isParsing), &Own))
    shim::refuseToLoad("Clang %d loads a pass plugin too late to check the source. Use obcheck-cc, "
                       "or add -fplugin=%s",
                       CLANG_VERSION_MAJOR, Own.dli_fname);
}

} // namespace

bool isClang() {
  if (shim::isReplaced())
    return false;
  const char *Missing = nullptr;
  bool HasAny = false;
  for (const char *const *Symbol = obcheck_clang_symbols; *Symbol; ++Symbol) {
    if (dlsym(RTLD_DEFAULT, *Symbol))
      HasAny = true;
    else
      Missing = *Symbol;
  }
  if (HasAny && Missing)
    shim::refuseToLoad(
        "this Clang lacks '%s'. Build obcheck with the headers of the Clang that loads it",
        llvm::demangle(Missing).c_str());
  if (HasAny)
    refuseIfTooLate();
  return HasAny;
}

} // namespace obcheck::host
