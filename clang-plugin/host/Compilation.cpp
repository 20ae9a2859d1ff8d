#include "host/Compilation.h"
#include "clang/AST/ASTContext.h"
#include "clang/Basic/Version.inc"
#include "clang/Frontend/CompilerInstance.h"
#include "clang/Lex/Preprocessor.h"

#if CLANG_VERSION_MAJOR >= 22
#include "llvm/Plugins/PassPlugin.h"
#else
#include "llvm/Passes/PassPlugin.h"
#endif

using namespace clang;

extern "C" void obcheck_register_passes(llvm::PassBuilder &);

namespace obcheck::host {

bool generatesCode(const CompilerInstance &Compiler) {
  using namespace frontend;
  // The compilation of an implicit module inherits the options of its importer.
  return !Compiler.getFrontendOpts().BuildingImplicitModule &&
         llvm::is_contained(
             {EmitAssembly, EmitBC, EmitLLVM, EmitLLVMOnly, EmitCodeGenOnly, EmitObj},
             Compiler.getFrontendOpts().ProgramAction);
}

bool claim(CompilerInstance &Compiler) {
  std::vector<std::string> &Claims = Compiler.getFrontendOpts().PluginArgs["obcheck.loaded"];
  // The claims of an importer are inherited too.
  Claims.push_back(std::to_string(reinterpret_cast<uintptr_t>(&Compiler)));
  return llvm::count(Claims, Claims.back()) == 1;
}

void ensurePassesRun(CompilerInstance &Compiler) {
#if CLANG_VERSION_MAJOR >= 22
  auto IsOurs = [](const auto &Plugin) { return Plugin->getPluginName() == "obcheck"; };
  bool IsLoaded = llvm::any_of(Compiler.getPassPlugins(), IsOurs);
#else
  // The back end will report a plugin that cannot be loaded.
  bool IsLoaded = llvm::any_of(Compiler.getCodeGenOpts().PassPlugins, [](const std::string &Path) {
    auto Plugin = llvm::expectedToOptional(llvm::PassPlugin::Load(Path));
    return Plugin && Plugin->getPluginName() == "obcheck";
  });
#endif
  if (!IsLoaded)
    Compiler.getCodeGenOpts().PassBuilderCallbacks.emplace_back(obcheck_register_passes);
}

void keepLineTables(CompilerInstance &Compiler) {
  CodeGenOptions &Options = Compiler.getCodeGenOpts();
  if (Options.getDebugInfo() <= llvm::codegenoptions::LocTrackingOnly)
    Options.setDebugInfo(llvm::codegenoptions::DebugLineTablesOnly);
}

/// CodeGen asks this option whether or not AddressSanitizer is there, whose own choice has to
/// stand.
void keepLifetimeMarkers(CompilerInstance &Compiler) {
  if (!Compiler.getLangOpts().Sanitize.hasOneOf(SanitizerKind::Address |
                                                SanitizerKind::KernelAddress))
    Compiler.getCodeGenOpts().SanitizeAddressUseAfterScope = true;
}

void dropUbsanChecks(ASTContext &Context) {
  // The context of a module file has options of its own, and those are what CodeGen reads.
  const_cast<LangOptions &>(Context.getLangOpts()).Sanitize.clear(SanitizerKind::Undefined);
}

void raiseEvaluationLimits(CompilerInstance &Compiler) {
  LangOptions &Limits = Compiler.getLangOpts();
  Limits.ConstexprCallDepth = llvm::SaturatingAdd<unsigned>(Limits.ConstexprCallDepth, 1);
  Limits.ConstexprStepLimit = llvm::SaturatingMultiply<unsigned>(Limits.ConstexprStepLimit, 64);
}

void addDependency(Preprocessor &PP, FileEntryRef File) {
  // The collector takes note of what `__has_include` finds.
  if (PPCallbacks *Callbacks = PP.getPPCallbacks())
    Callbacks->HasInclude({}, File.getName(), false, File, SrcMgr::C_User);
}

void expandMacros([[maybe_unused]] Preprocessor &PP) {
#if CLANG_VERSION_MAJOR >= 22
  PP.SetEnableMacroExpansion();
#endif
}

void defineMacro(Preprocessor &PP, StringRef Name) {
  PP.setPredefines(("#define " + Name + " 1\n" + PP.getPredefines()).str());
}

} // namespace obcheck::host
