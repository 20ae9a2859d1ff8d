#include "markers/Contexts.h"
#include "clang/AST/DeclTemplate.h"
#include "clang/Basic/SourceManager.h"
#include "clang/Lex/Lexer.h"
#include "llvm/Support/DJB.h"
#include "llvm/Support/FormatVariadic.h"
#include "llvm/Support/Path.h"

using namespace clang;

namespace obcheck {
namespace {

/// The name that D adds to a qualified name, which may be empty.
std::string ownName(const Decl *D) {
  const auto *Named = dyn_cast<NamedDecl>(D);
  const auto *Namespace = dyn_cast<NamespaceDecl>(D);
  const auto *Record = dyn_cast<CXXRecordDecl>(D);
  if (!Named || (Namespace && Namespace->isInline()))
    return {};
  if (Record && Record->isLambda())
    return "(lambda)";
  if (isa<CXXConstructorDecl, CXXDestructorDecl>(D))
    return (isa<CXXDestructorDecl>(D) ? "~" : "") +
           cast<CXXMethodDecl>(D)->getParent()->getName().str();
  return Named->getDeclName().getAsString();
}

const Decl *scopeOf(const Decl *D) { return Decl::castFromDeclContext(D->getDeclContext()); }

/// Joins what Part gives for D and for each of its scopes.
std::string qualified(const Decl *D, llvm::function_ref<std::string(const Decl *)> Part) {
  std::string Name;
  for (; D && !isa<TranslationUnitDecl>(D); D = scopeOf(D))
    if (std::string Next = Part(D); !Next.empty())
      Name = Name.empty() ? Next : Next.append("::").append(Name);
  return Name;
}

/// A lambda's type is named by its place. A whole path would escape -ffile-prefix-map.
const struct WithoutFolders final : PrintingCallbacks {
  std::string remapPath(StringRef Path) const override {
    return llvm::sys::path::filename(Path).str();
  }
} FileNamesOnly;

/// A list of arguments can run to kilobytes. The hash keeps those apart that start alike.
std::string shortened(const std::string &List) {
  constexpr size_t Longest = 64, Kept = 52;
  constexpr uint32_t LargestPrimeOfSixDigits = 0xfffffd;
  if (List.size() <= Longest)
    return List;
  size_t End = Kept;
  // The cut must not fall inside a character.
  while ((List[End] & 0xc0) == 0x80)
    --End;
  return llvm::formatv("{0}...#{1:x-6}>", List.substr(0, End),
                       llvm::djbHash(List) % LargestPrimeOfSixDigits);
}

} // namespace

std::string plainName(const Decl *D) { return qualified(D, ownName); }

Contexts::Contexts(const ASTContext &Context)
    : Context(Context), Printing(Context.getPrintingPolicy()) {
  Printing.Callbacks = &FileNamesOnly;
  Printing.SuppressUnwrittenScope = true;
}

std::string Contexts::arguments(const Decl *D) {
  const TemplateArgumentList *List = nullptr;
  const TemplateDecl *Template = nullptr;
  if (const auto *Class = dyn_cast<ClassTemplateSpecializationDecl>(D)) {
    List = &Class->getTemplateArgs();
    Template = Class->getSpecializedTemplate();
  } else if (const auto *Variable = dyn_cast<VarTemplateSpecializationDecl>(D)) {
    List = &Variable->getTemplateArgs();
    Template = Variable->getSpecializedTemplate();
  } else if (const auto *Function = dyn_cast<FunctionDecl>(D)) {
    List = Function->getTemplateSpecializationArgs();
    Template = Function->getPrimaryTemplate();
  }
  if (!List)
    return {};
  auto [Entry, IsNew] = Arguments.try_emplace(D);
  if (IsNew) {
    std::string Text;
    llvm::raw_string_ostream Stream(Text);
    printTemplateArgumentList(Stream, List->asArray(), Printing,
                              Template ? Template->getTemplateParameters() : nullptr);
    Entry->second = shortened(Text);
  }
  return Entry->second;
}

std::pair<std::string, std::string> Contexts::instance(const Decl *D) {
  bool HasArguments = false;
  auto WithArguments = [&](const Decl *Part) {
    std::string List = arguments(Part);
    HasArguments |= !List.empty();
    return ownName(Part) + List;
  };
  std::string Scopes = qualified(scopeOf(D), WithArguments), Last = WithArguments(D);
  if (!HasArguments)
    return {};
  return {Scopes.empty() ? "" : Scopes + "::", Last};
}

std::string Contexts::macroOperation(SourceLocation Place) {
  if (!Place.isMacroID())
    return {};
  const SourceManager &Sources = Context.getSourceManager();
  // An argument is one piece of source however often its macro repeats it. But each use of a macro
  // within another is an operation of its own.
  SourceLocation Written, Macro;
  llvm::hash_code Way{0};
  for (SourceLocation Step = Place;;) {
    if (Sources.isMacroArgExpansion(Step)) {
      Step = Sources.getImmediateSpellingLoc(Step);
      continue;
    }
    SourceLocation Spelling = Sources.getSpellingLoc(Step);
    Way = llvm::hash_combine(Way, Spelling.getRawEncoding());
    if (Written.isInvalid() && !Sources.isWrittenInScratchSpace(Spelling)) {
      Written = Spelling;
      Macro = Step;
    }
    if (Step.isFileID())
      break;
    Step = Sources.getImmediateExpansionRange(Step).getBegin();
  }
  PresumedLoc Position = Sources.getPresumedLoc(Written);
  if (Position.isInvalid())
    return {};
  SourceLocation Use = Sources.getExpansionLoc(Place);
  llvm::SmallString<32> Buffer;
  StringRef Name = Macro.isMacroID()
                       ? Lexer::getImmediateMacroName(Macro, Sources, Context.getLangOpts())
                       : Lexer::getSpelling(Use, Buffer, Sources, Context.getLangOpts());
  auto &Known = Ways[{Use, Written}];
  size_t Number = llvm::find(Known, Way) - Known.begin();
  if (Number == Known.size())
    Known.push_back(Way);
  return llvm::formatv(
      "{0}{1} at {2}:{3}:{4}", Name, Number ? "#" + std::to_string(Number + 1) : "",
      llvm::sys::path::filename(Position.getFilename()), Position.getLine(), Position.getColumn());
}

} // namespace obcheck
