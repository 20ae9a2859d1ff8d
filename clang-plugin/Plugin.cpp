// Joins Clang: reads the options, and has the AST marked between Sema and CodeGen.

#include "Errors.h"
#include "Walker.h"
#include "host/Compilation.h"
#include "host/HeldCodeGen.h"
#include "host/Symbols.h"
#include "host/Versions.h"
#include "markers/Markers.h"
#include "source/Attributes.h"
#include "source/BehaviourDiagnostics.h"
#include "source/Syntax.h"
#include "source/WrapFilter.h"
#include "clang/Frontend/CompilerInstance.h"
#include "clang/Frontend/FrontendPluginRegistry.h"

using namespace clang;

namespace obcheck {
namespace {

using OwnedFrontend = std::unique_ptr<Frontend, void (*)(Frontend *)>;

/// A sanitizer's finding gets its position from the line tables, so they must be there without -g.
bool hasBridgedSanitizer(const LangOptions &Lang) {
  return Lang.Sanitize.hasOneOf(SanitizerKind::Address | SanitizerKind::Memory |
                                SanitizerKind::Thread) ||
         host::hasTypeSanitizer(Lang);
}

/// For distcc, obcheck-cc passes off the source with its headers as preprocessed input, and says so
/// in the second line.
bool isSourceAsWritten(const SourceManager &Sources) {
  StringRef Text = Sources.getBufferData(Sources.getMainFileID());
  return Text.split('\n').second.starts_with("# 1 \"<obcheck: as written>\"");
}

class Consumer : public ASTConsumer {
public:
  Consumer(CompilerInstance &Compiler, OwnedFrontend Rust, StringRef MainFile, bool ReplacesUbsan)
      : Compiler(Compiler), Rust(std::move(Rust)), ReplacesUbsan(ReplacesUbsan),
        Lists(Compiler, *this->Rust, MainFile, ReplacesUbsan),
        SourceDirectives(Compiler.getSourceManager()) {}

  void Initialize(ASTContext &Context) override {
    host::defineMacro(Compiler.getPreprocessor(), "__OBCHECK__");
    if (!host::generatesCode(Compiler))
      return;
    if (Lists.inputIsPreprocessed() && isSourceAsWritten(Compiler.getSourceManager()))
      host::expandMacros(Compiler.getPreprocessor());
    CodeGen = host::HeldCodeGen::install(Compiler.getASTConsumer());
    if (!CodeGen)
      return reportError(Compiler.getDiagnostics(), {},
                         "cannot find the code generator of this Clang");
    CodeGen->beforeRelease([this](ASTContext &Context) { return rewrite(Context); });
    // CodeGen then runs as it does without the plugin, unless the source asks for something.
    StartedPlain = !obcheck_frontend_covers_anything(Rust.get()) && Lists.empty() && !ReplacesUbsan;
    if (ReplacesUbsan && !targetIsChecked())
      host::dropUbsanChecks(Context);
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
    if (Text Error; !obcheck_frontend_note_directive(Rust.get(), Found.Policy, &Error))
      return reportError(Compiler.getDiagnostics(), Found.begin(), Error.view());
    SourceDirectives.add(Found);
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
    if (HeldSince.isInvalid() || SourceDirectives.attributesAt(Function->getLocation()).empty())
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
    if (ReplacesUbsan)
      host::dropUbsanChecks(Context);
    Policies Source(Context, *Rust, SourceDirectives, Lists);
    Markers Marks(Compiler, *Rust, Source);
    size_t Depth = 0;
    if (!CodeGen->isReleased()) {
      host::raiseEvaluationLimits(Compiler);
      Members Library(Compiler.getSema(), Marks);
      Depth = markTranslationUnit(Marks, Types, Library, CodeGen->heldDeclarations());
    }
    if (Marks.needsScopes())
      host::keepLifetimeMarkers(Compiler);
    for (Decl *Addition : Marks.finish())
      CodeGen->HandleTopLevelDecl(DeclGroupRef(Addition));
    return Depth;
  }

  bool targetIsChecked() const {
    const LangOptions &Lang = Compiler.getLangOpts();
    return !host::isForDevice(Lang) && !Lang.OpenCL && !Lang.HLSL;
  }

  CompilerInstance &Compiler;
  OwnedFrontend Rust;
  /// If so, Clang has been given `-fsanitize=` only to answer `__has_feature`.
  bool ReplacesUbsan;
  IgnoreLists Lists;
  Directives SourceDirectives;
  Behaviours Types;
  host::HeldCodeGen *CodeGen = nullptr;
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
    if (!host::claim(Compiler))
      return std::make_unique<ASTConsumer>();
    const LangOptions &Lang = Compiler.getLangOpts();
    Language Dialect{Lang.CPlusPlus != 0, Lang.CPlusPlus20 != 0, Lang.isSignedOverflowDefined(),
                     Lang.NoHonorInfs && Lang.NoHonorNaNs, Lang.Freestanding != 0};
    OwnedFrontend Rust(obcheck_frontend_new(Dialect), obcheck_frontend_free);
    for (StringRef Option : Options)
      if (Text Error; !obcheck_frontend_set_option(Rust.get(), Option, &Error))
        reportError(Compiler.getDiagnostics(), {}, Error.view());
    const llvm::Triple &Target = Compiler.getTarget().getTriple();
    if (host::generatesCode(Compiler) && !Target.isOSBinFormatELF() && !host::isForDevice(Lang))
      reportError(Compiler.getDiagnostics(), {},
                  "the target '" + Target.str() + "' is not supported: its objects are not ELF");
    if (host::generatesCode(Compiler)) {
      host::ensurePassesRun(Compiler);
      if (hasBridgedSanitizer(Lang))
        host::keepLineTables(Compiler);
    }
    extendSyntax(Compiler);
    return std::make_unique<Consumer>(Compiler, std::move(Rust), MainFile,
                                      llvm::is_contained(Options, "as-ubsan"));
  }

  std::vector<std::string> Options;
};

[[gnu::constructor]] void registerWithClang() {
  if (!host::isClang())
    return;
  static FrontendPluginRegistry::Add<Action> Entry("obcheck", "checks undefined behaviour");
  registerAttributes();
}

} // namespace
} // namespace obcheck
