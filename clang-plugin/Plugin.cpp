// Joins Clang: reads the options, and has the AST marked between Sema and CodeGen.

#include "Errors.h"
#include "HeldCodeGen.h"
#include "Walker.h"
#include "markers/Markers.h"
#include "source/Attributes.h"
#include "source/BehaviourDiagnostics.h"
#include "source/Syntax.h"
#include "source/WrapFilter.h"
#include "clang/Frontend/CompilerInstance.h"
#include "clang/Frontend/FrontendPluginRegistry.h"
#include "llvm/Plugins/PassPlugin.h"

using namespace clang;

namespace obcheck {
namespace {

using OwnedFrontend = std::unique_ptr<Frontend, void (*)(Frontend *)>;

/// The compilation of an implicit module inherits the options of its importer.
bool generatesCode(const CompilerInstance &Compiler) {
  using namespace frontend;
  return !Compiler.getFrontendOpts().BuildingImplicitModule &&
         llvm::is_contained(
             {EmitAssembly, EmitBC, EmitLLVM, EmitLLVMOnly, EmitCodeGenOnly, EmitObj},
             Compiler.getFrontendOpts().ProgramAction);
}

/// True only once for each compilation, however many copies of this library are loaded.
bool claim(CompilerInstance &Compiler) {
  std::vector<std::string> &Claims = Compiler.getFrontendOpts().PluginArgs["obcheck.loaded"];
  // The claims of an importer are inherited too.
  Claims.push_back(std::to_string(reinterpret_cast<uintptr_t>(&Compiler)));
  return llvm::count(Claims, Claims.back()) == 1;
}

/// With -fplugin alone, nothing else would take the markers out again.
void ensurePassesRun(CompilerInstance &Compiler) {
  auto IsOurs = [](const auto &Plugin) { return Plugin->getPluginName() == "obcheck"; };
  if (llvm::none_of(Compiler.getPassPlugins(), IsOurs))
    Compiler.getCodeGenOpts().PassBuilderCallbacks.emplace_back(obcheck_register_passes);
}

/// A sanitizer's finding gets its position from the line tables, so they must be there without -g.
void keepLinesForSanitizers(CompilerInstance &Compiler) {
  CodeGenOptions &Options = Compiler.getCodeGenOpts();
  if (Compiler.getLangOpts().Sanitize.hasOneOf(SanitizerKind::Address | SanitizerKind::Memory |
                                               SanitizerKind::Thread | SanitizerKind::Type) &&
      Options.getDebugInfo() <= llvm::codegenoptions::LocTrackingOnly)
    Options.setDebugInfo(llvm::codegenoptions::DebugLineTablesOnly);
}

class Consumer : public ASTConsumer {
public:
  Consumer(CompilerInstance &Compiler, OwnedFrontend Rust, StringRef MainFile)
      : Compiler(Compiler), Rust(std::move(Rust)), Lists(Compiler, *this->Rust, MainFile),
        Said(Compiler.getSourceManager()) {}

  void Initialize(ASTContext &) override {
    defineMacro(Compiler.getPreprocessor());
    if (!generatesCode(Compiler))
      return;
    CodeGen = HeldCodeGen::install(Compiler.getASTConsumer());
    if (!CodeGen)
      return reportError(Compiler.getDiagnostics(), {},
                         "cannot find the code generator of this Clang");
    CodeGen->beforeRelease([this](ASTContext &Context) { return rewrite(Context); });
    // CodeGen then runs as it does without the plugin, unless the source asks for something.
    StartedPlain = !obcheck_frontend_checks_anything(Rust.get()) && Lists.empty();
    if (StartedPlain || !targetIsChecked())
      CodeGen->release();
  }

  bool HandleTopLevelDecl(DeclGroupRef Group) override {
    for (const Decl *D : Group) {
      if (std::optional<Directive> Found = Directive::from(D))
        obey(*Found);
      else if (const auto *Function = dyn_cast<FunctionDecl>(D); Function && StartedPlain)
        rejectLateAttribute(Function);
    }
    return true;
  }

  void HandleTranslationUnit(ASTContext &Context) override {
    if (!Types.areInUse())
      return;
    Filter->reportHeldErrors();
    diagnoseBehaviours(Context, Types, *Rust);
  }

private:
  void obey(const Directive &Found) {
    if (Text Error; !obcheck_frontend_validate_policy(Rust.get(), Found.Policy, &Error))
      return reportError(Compiler.getDiagnostics(), Found.begin(), Error.view());
    Said.add(Found);
    if (Found.What == Directive::UsesBehaviours && !Types.areInUse()) {
      Types.startUsing();
      Filter = WrapFilter::install(Compiler.getDiagnostics());
    }
    if (CodeGen && CodeGen->isReleased() && targetIsChecked()) {
      CodeGen->holdAgain();
      HeldSince = Found.begin();
    }
  }

  /// Reports an attribute whose function CodeGen may have emitted before anything was held.
  void rejectLateAttribute(const FunctionDecl *Function) {
    if (HeldSince.isInvalid() || Said.attributesAt(Function->getLocation()).empty())
      return;
    const FunctionDecl *Definition = Function->getDefinition();
    if (Definition && Definition != Function &&
        Compiler.getSourceManager().isBeforeInTranslationUnit(Definition->getEndLoc(), HeldSince))
      reportError(Compiler.getDiagnostics(), Function->getLocation(),
                  "under the policy 'assume', the attribute must precede the definition");
  }

  size_t rewrite(ASTContext &Context) {
    if (Compiler.getDiagnostics().hasErrorOccurred())
      return 0;
    Policies Source(Context, *Rust, Said, Lists);
    Markers Marks(Context, *Rust, Source);
    size_t Depth = 0;
    if (!CodeGen->isReleased()) {
      // CodeGen evaluates some constants again, and must get as far as Sema did.
      LangOptions &Limits = Compiler.getLangOpts();
      Limits.ConstexprCallDepth = llvm::SaturatingAdd<unsigned>(Limits.ConstexprCallDepth, 1);
      Limits.ConstexprStepLimit = llvm::SaturatingMultiply<unsigned>(Limits.ConstexprStepLimit, 64);
      Depth = markTranslationUnit(Marks, Types, CodeGen->heldDeclarations());
    }
    for (Decl *Addition : Marks.finish())
      CodeGen->HandleTopLevelDecl(DeclGroupRef(Addition));
    return Depth;
  }

  bool targetIsChecked() const {
    const LangOptions &Lang = Compiler.getLangOpts();
    return !Lang.isTargetDevice() && !Lang.OpenCL && !Lang.HLSL;
  }

  CompilerInstance &Compiler;
  OwnedFrontend Rust;
  IgnoreLists Lists;
  Directives Said;
  Behaviours Types;
  HeldCodeGen *CodeGen = nullptr;
  WrapFilter *Filter = nullptr;
  bool StartedPlain = false;
  SourceLocation HeldSince;
};

class Action : public PluginASTAction {
  ActionType getActionType() override { return AddBeforeMainAction; }

  bool ParseArgs(const CompilerInstance &, const std::vector<std::string> &Given) override {
    Options = Given;
    return true;
  }

  std::unique_ptr<ASTConsumer> CreateASTConsumer(CompilerInstance &Compiler,
                                                 StringRef MainFile) override {
    if (!claim(Compiler))
      return std::make_unique<ASTConsumer>();
    const LangOptions &Lang = Compiler.getLangOpts();
    Language Rules{Lang.CPlusPlus != 0, Lang.CPlusPlus20 != 0, Lang.isSignedOverflowDefined(),
                   Lang.NoHonorInfs && Lang.NoHonorNaNs, Lang.Freestanding != 0};
    OwnedFrontend Rust(obcheck_frontend_new(Rules), obcheck_frontend_free);
    for (StringRef Option : Options)
      if (Text Error; !obcheck_frontend_set_option(Rust.get(), Option, &Error))
        reportError(Compiler.getDiagnostics(), {}, Error.view());
    const llvm::Triple &Target = Compiler.getTarget().getTriple();
    if (generatesCode(Compiler) && !Target.isOSBinFormatELF() && !Lang.isTargetDevice())
      reportError(Compiler.getDiagnostics(), {},
                  "the target '" + Target.str() + "' is not supported: its objects are not ELF");
    if (generatesCode(Compiler)) {
      ensurePassesRun(Compiler);
      keepLinesForSanitizers(Compiler);
    }
    extendSyntax(Compiler);
    return std::make_unique<Consumer>(Compiler, std::move(Rust), MainFile);
  }

  std::vector<std::string> Options;
};

// opt and lld load this library too. There, Clang's symbols are weak and null.
[[gnu::constructor]] void registerWithClang() {
  if (!hostIsClang())
    return;
  static FrontendPluginRegistry::Add<Action> Entry("obcheck", "checks undefined behaviour");
  registerAttributes();
}

} // namespace
} // namespace obcheck
