#include "Loading.h"
#include "Shim.h"
#include "Versions.h"
#include "llvm-c/Core.h"
#include <cstdarg>
#include <cstdio>
#include <dlfcn.h>
#include <string>
#include <unistd.h>

namespace obcheck::shim {
namespace {

/// Under a name that ends with this, the library stands for whichever one fits the compiler.
constexpr std::string_view AnyVersion = ".plugin";
constexpr unsigned OldestVersion = 19, FirstThatLoadsEarly = 22, NewestConceivable = 99;

void *Replacement = nullptr;

std::string pathFor(const std::string &Folder, unsigned Version) {
  return Folder + "libobcheck-" + std::to_string(Version) + ".so";
}

/// It runs before the library's other constructors.
[[gnu::constructor(101)]] void checkVersion() {
  unsigned Version = 0;
  Dl_info Own;
  if (auto *GetVersion =
          reinterpret_cast<decltype(&LLVMGetVersion)>(dlsym(RTLD_DEFAULT, "LLVMGetVersion")))
    GetVersion(&Version, nullptr, nullptr);
  // A program that has LLVM linked into it need not have that function.
  if (!Version || Version == LLVM_VERSION_MAJOR || !dladdr(static_cast<void *>(&Replacement), &Own))
    return;
  std::string Path = Own.dli_fname, Folder = Path.substr(0, Path.rfind('/') + 1);
  std::string Wanted = pathFor(Folder, Version), Installed;
  for (unsigned Each = OldestVersion; Each <= NewestConceivable; ++Each)
    if (access(pathFor(Folder, Each).c_str(), R_OK) == 0)
      Installed += (Installed.empty() ? "" : ", ") + std::to_string(Each);
  if (access(Wanted.c_str(), R_OK) != 0)
    refuseToLoad("there is no plugin for Clang %u, only for %s. Use such a Clang, or install the "
                 "headers of yours and build obcheck again",
                 Version,
                 Installed.empty() ? std::to_string(LLVM_VERSION_MAJOR).c_str()
                                   : Installed.c_str());
  if (Path.rfind(AnyVersion) + AnyVersion.size() != Path.size())
    refuseToLoad("%s is for Clang %d, but this is Clang %u. Use obcheck-cc, or -fpass-plugin=%s%s",
                 Path.c_str(), LLVM_VERSION_MAJOR, Version, Wanted.c_str(),
                 Version < FirstThatLoadsEarly ? (" -fplugin=" + Wanted).c_str() : "");
  Replacement = dlopen(Wanted.c_str(), RTLD_NOW);
  if (!Replacement)
    refuseToLoad("%s", dlerror());
}

} // namespace

bool isReplaced() { return Replacement; }

void refuseToLoad(const char *Format, ...) {
  va_list Arguments;
  va_start(Arguments, Format);
  std::fputs("error: obcheck: ", stderr);
  std::vfprintf(stderr, Format, Arguments);
  std::fputc('\n', stderr);
  va_end(Arguments);
  _exit(1);
}

} // namespace obcheck::shim

/// pass/src/entry.rs exports this as `llvmGetPassPluginInfo`. The size of the result differs among
/// versions, so another library's must go straight to the caller.
llvm::PassPluginLibraryInfo describePlugin() __asm__("obcheck_describe_plugin");
llvm::PassPluginLibraryInfo describePlugin() {
  using namespace obcheck::shim;
  if (Replacement) {
    auto *Other =
        reinterpret_cast<decltype(&describePlugin)>(dlsym(Replacement, "llvmGetPassPluginInfo"));
    [[clang::musttail]] return Other();
  }
  llvm::PassPluginLibraryInfo Info{};
  Info.APIVersion = LLVM_PLUGIN_API_VERSION;
  Info.PluginName = "obcheck";
  Info.PluginVersion = obcheck_release();
  Info.RegisterPassBuilderCallbacks = [](llvm::PassBuilder &Builder) {
    obcheck_register_passes(&Builder);
  };
  return Info;
}
