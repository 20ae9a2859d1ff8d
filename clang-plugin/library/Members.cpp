#include "library/Members.h"
#include "host/Versions.h"
#include "markers/Tree.h"
#include "clang/Lex/Preprocessor.h"
#include "clang/Sema/Sema.h"
#include "llvm/ADT/StringExtras.h"

using namespace clang;

namespace obcheck {
namespace {

/// Name is relative to `std`.
ClassTemplateDecl *findTemplate(StringRef Name, ASTContext &Context) {
  const DeclContext *Scope = Context.getTranslationUnitDecl();
  std::string Path = ("std::" + Name).str();
  for (StringRef Part : llvm::split(Path, "::")) {
    DeclContextLookupResult Found = Scope->lookup(&Context.Idents.get(Part));
    Scope = Found.find_first<NamespaceDecl>();
    if (!Scope)
      return Found.find_first<ClassTemplateDecl>();
  }
  return nullptr;
}

/// From version 15 on, libstdc++ hardens itself whenever it is not optimised.
bool isLibraryHardened(Preprocessor &PP) {
  const MacroInfo *Mode = PP.getMacroInfo(PP.getIdentifierInfo("_LIBCPP_HARDENING_MODE"));
  std::string Name = Mode && !Mode->tokens_empty() ? PP.getSpelling(Mode->tokens().front()) : "";
  StringRef Level = StringRef(Name).rsplit('_').second;
  return PP.isMacroDefined("_GLIBCXX_ASSERTIONS") || Level == "FAST" || Level == "EXTENSIVE" ||
         Level == "DEBUG";
}

} // namespace

Members::Members(Sema &Actions, Markers &Marks) : Marks(Marks), Sizes(Actions, Marks.context()) {
  LibraryMember Row{};
  for (size_t Index = 0; obcheck_library_member(Index, &Row); ++Index) {
    ClassTemplateDecl *Template = findTemplate(Row.class_name.view(), Marks.context());
    if (!Template || !Marks.mayCover(Row.fault) ||
        (Row.rule == Rule::HardenedIndex && !isLibraryHardened(Actions.getPreprocessor())))
      continue;
    // A trial may add instances.
    for (ClassTemplateSpecializationDecl *Instance : llvm::to_vector(Template->specializations()))
      if (CXXRecordDecl *Class = Instance->getDefinition(); Class && !Class->isDependentContext())
        findIn(cast<ClassTemplateSpecializationDecl>(Class), Row);
  }
  Sizes.endTrials();
}

void Members::findIn(ClassTemplateSpecializationDecl *Class, const LibraryMember &Row) {
  ASTContext &Context = Marks.context();
  StringRef Name = Row.name.view();
  SmallVector<NamedDecl *, 4> Found;
  if (Name == Class->getName())
    llvm::append_range(Found, Class->lookup(Context.DeclarationNames.getCXXConstructorName(
                                  Context.getCanonicalType(host::typeOf(Class)))));
  else
    Found = Sizes.sema().members(Class, memberName(Name, Context));

  SmallVector<const Decl *> Functions;
  for (NamedDecl *Member : Found) {
    if (auto *Template = dyn_cast<FunctionTemplateDecl>(Member))
      llvm::append_range(Functions, Template->specializations());
    else
      Functions.push_back(Member);
  }
  // The program may have specialised the class, with members of its own.
  for (const Decl *Function : Functions)
    if (const auto *Method = dyn_cast<CXXMethodDecl>(Function);
        Method && Method->isUsed() && isOfCxxLibrary(Method) &&
        !Method->isExplicitObjectMemberFunction())
      tryOut({Row, Class}, Method);
}

void Members::tryOut(const Use &Member, const CXXMethodDecl *Function) {
  ASTContext &Context = Marks.context();
  SourceLocation Place = Function->getLocation();
  auto StandIn = [&](QualType Type) {
    return new (Context)
        OpaqueValueExpr(Place, Type.getNonReferenceType(), Expr::getValueKindForType(Type));
  };
  LibraryCall Call{Member.Class, Function, nullptr, {}, Place};
  if (Function->isInstance() && !isa<CXXConstructorDecl>(Function))
    Call.Object = StandIn(Context.getLValueReferenceType(
        Context.getQualifiedType(host::typeOf(Member.Class), Function->getMethodQualifiers())));
  for (const ParmVarDecl *Parameter : Function->parameters())
    Call.Arguments.push_back(StandIn(Parameter->getType()));
  // A pointer of the program's own type keeps the checks within its operators.
  if (Member.Row.rule == Rule::NotNull ? heldPointer(Member, Call) != nullptr
                                       : !comparisonsFor(Member.Row, Call, Sizes, Marks).empty())
    Uses[Function->getCanonicalDecl()].push_back(Member);
}

ArrayRef<Members::Use> Members::usesOf(const Decl *Function) const {
  auto Found = Function ? Uses.find(Function->getCanonicalDecl()) : Uses.end();
  return Found == Uses.end() ? ArrayRef<Use>() : Found->second;
}

bool Members::isGuardedFromNull(const Decl *Function) const {
  return llvm::any_of(usesOf(Function), [](const Use &It) { return It.Row.rule == Rule::NotNull; });
}

Expr *Members::heldPointer(const Use &Member, const LibraryCall &Call) {
  Expr *Pointer =
      Call.Object ? Sizes.of(Call.Object, Member.Row.measure.view(), Call.Place) : nullptr;
  return Pointer && Pointer->getType()->isPointerType() ? Pointer : nullptr;
}

} // namespace obcheck
