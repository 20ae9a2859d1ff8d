// Joins Clang: reads the options, and has the AST marked between Sema and CodeGen.

#include "HeldCodeGen.h"
#include "Markers.h"
#include "Walker.h"
#include "clang/Frontend/CompilerInstance.h"
#include "clang/Frontend/FrontendPluginRegistry.h"
#include "llvm/Plugins/PassPlugin.h"

using namespace clang;

namespace obcheck {
namespace {

using OwnedFrontend = std::unique_ptr<Frontend, void (*)(Frontend *)>;

void reportError(CompilerInstance &Compiler, StringRef Message) {
  DiagnosticsEngine &Diags = Compiler.getDiagnostics();
  Diags.Report(Diags.getCustomDiagID(DiagnosticsEngine::Error, "obcheck: %0")) << Message;
}

bool generatesCode(const CompilerInstance &Compiler) {
  using namespace frontend;
  return llvm::is_contained(
      {EmitAssembly, EmitBC, EmitLLVM, EmitLLVMOnly, EmitCodeGenOnly, EmitObj},
      Compiler.getFrontendOpts().ProgramAction);
}

/// True only once for each compilation, however many copies of this library are loaded.
bool claim(CompilerInstance &Compiler) {
  std::vector<std::string> &Claims = Compiler.getFrontendOpts().PluginArgs["obcheck.loaded"];
  Claims.emplace_back();
  return Claims.size() == 1;
}

/// With -fplugin alone, nothing else would take the markers out again.
void ensurePassesRun(CompilerInstance &Compiler) {
  auto IsOurs = [](const auto &Plugin) { return Plugin->getPluginName() == "obcheck"; };
  if (llvm::none_of(Compiler.getPassPlugins(), IsOurs))
    Compiler.getCodeGenOpts().PassBuilderCallbacks.emplace_back(obcheck_register_passes);
}

class Consumer : public ASTConsumer {
public:
  Consumer(CompilerInstance &Compiler, OwnedFrontend Rust)
      : Compiler(Compiler), Rust(std::move(Rust)) {}

  void Initialize(ASTContext &) override {
    CodeGen = HeldCodeGen::install(Compiler.getASTConsumer());
    if (!CodeGen)
      return reportError(Compiler, "cannot find the code generator of this Clang");
    CodeGen->beforeRelease([this](ASTContext &Context) { return rewrite(Context); });
    if (!marksAnything())
      CodeGen->release();
  }

private:
  size_t rewrite(ASTContext &Context) {
    if (Compiler.getDiagnostics().hasErrorOccurred())
      return 0;
    Markers Marks(Context, *Rust);
    size_t Depth = 0;
    if (marksAnything()) {
      // CodeGen evaluates some constants again, and must get as far as Sema did.
      LangOptions &Limits = Compiler.getLangOpts();
      Limits.ConstexprCallDepth = llvm::SaturatingAdd<unsigned>(Limits.ConstexprCallDepth, 1);
      Limits.ConstexprStepLimit = llvm::SaturatingMultiply<unsigned>(Limits.ConstexprStepLimit, 64);
      Depth = markTranslationUnit(Marks, CodeGen->heldDeclarations());
    }
    CodeGen->HandleTopLevelDecl(DeclGroupRef(Marks.finish()));
    return Depth;
  }

  bool marksAnything() const {
    return obcheck_frontend_checks_anything(Rust.get()) &&
           !Compiler.getLangOpts().isTargetDevice() && !Compiler.getLangOpts().OpenCL &&
           !Compiler.getLangOpts().HLSL;
  }

  CompilerInstance &Compiler;
  OwnedFrontend Rust;
  HeldCodeGen *CodeGen = nullptr;
};

class Action : public PluginASTAction {
  ActionType getActionType() override { return AddBeforeMainAction; }

  bool ParseArgs(const CompilerInstance &, const std::vector<std::string> &Given) override {
    Options = Given;
    return true;
  }

  std::unique_ptr<ASTConsumer> CreateASTConsumer(CompilerInstance &Compiler, StringRef) override {
    if (!claim(Compiler))
      return std::make_unique<ASTConsumer>();
    const LangOptions &Lang = Compiler.getLangOpts();
    Language Rules{Lang.CPlusPlus != 0, Lang.CPlusPlus20 != 0, Lang.isSignedOverflowDefined()};
    OwnedFrontend Rust(obcheck_frontend_new(Rules), obcheck_frontend_free);
    for (StringRef Option : Options)
      if (Text Error; !obcheck_frontend_set_option(Rust.get(), Option, &Error))
        reportError(Compiler, Error.view());
    if (!generatesCode(Compiler))
      return std::make_unique<ASTConsumer>();
    ensurePassesRun(Compiler);
    return std::make_unique<Consumer>(Compiler, std::move(Rust));
  }

  std::vector<std::string> Options;
};

// opt and lld load this library too. There, Clang's symbols are weak and null.
[[gnu::constructor]] void registerWithClang() {
  if (hostIsClang())
    static FrontendPluginRegistry::Add<Action> Entry("obcheck", "checks undefined behaviour");
}

} // namespace
} // namespace obcheck
