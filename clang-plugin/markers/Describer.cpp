#include "markers/Describer.h"
#include "Errors.h"
#include "host/Diagnostics.h"
#include "clang/AST/DeclCXX.h"
#include "clang/Basic/SourceManager.h"
#include "clang/Frontend/CompilerInstance.h"
#include "clang/Lex/Lexer.h"

using namespace clang;

namespace obcheck {
namespace {

/// The qualified name without template arguments, which would multiply the size of the site table.
std::string plainName(const Decl *D) {
  std::string Name;
  for (; D && !isa<TranslationUnitDecl>(D); D = Decl::castFromDeclContext(D->getDeclContext())) {
    const auto *Named = dyn_cast<NamedDecl>(D);
    const auto *Namespace = dyn_cast<NamespaceDecl>(D);
    const auto *Record = dyn_cast<CXXRecordDecl>(D);
    if (!Named || (Namespace && Namespace->isInline()))
      continue;
    std::string Part;
    if (Record && Record->isLambda())
      Part = "(lambda)";
    else if (isa<CXXConstructorDecl, CXXDestructorDecl>(D))
      Part = (isa<CXXDestructorDecl>(D) ? "~" : "") +
             cast<CXXMethodDecl>(D)->getParent()->getName().str();
    else
      Part = Named->getDeclName().getAsString();
    if (!Part.empty())
      Name = Name.empty() ? Part : Part.append("::").append(Name);
  }
  return Name;
}

} // namespace

Describer::Describer(const CompilerInstance &Compiler, Frontend &Rust, Policies &Source)
    : Context(Compiler.getASTContext()), Rust(Rust), Compiler(Compiler), Source(Source),
      Printing(Context.getPrintingPolicy()) {
  // A path here would escape -ffile-prefix-map.
  Printing.AnonymousTagLocations = false;
  Printing.SuppressUnwrittenScope = true;
}

void Describer::enter(const Decl *Owner) {
  this->Owner = Owner;
  OwnerName.reset();
  Source.enter(Owner);
}

bool Describer::isInImplicitCode() const {
  const auto *Function = dyn_cast<FunctionDecl>(Owner);
  return Function && (Function->isDefaulted() || Function->isImplicit());
}

bool Describer::isInSystemCode(SourceLocation Place) const {
  const SourceManager &Sources = Context.getSourceManager();
  return Sources.isInSystemHeader(Place) || Sources.isInSystemMacro(Place);
}

Integer Describer::integer(QualType Type) const {
  return {Context.getIntWidth(Type), Type->isSignedIntegerOrEnumerationType()};
}

SourceLocation Describer::tokenAfter(const Expr *E) const {
  SourceLocation End = E->getEndLoc();
  if (End.isInvalid() || End.isMacroID())
    return End;
  std::optional<Token> Next =
      Lexer::findNextToken(End, Context.getSourceManager(), Context.getLangOpts());
  return Next && Next->isOneOf(tok::l_square, tok::l_paren, tok::arrow) ? Next->getLocation() : End;
}

MarkID Describer::describe(const AnyOperation &What, SourceLocation Place, QualType Type) {
  if (!mayCover(What))
    return NoMark;
  if (Place.isInvalid())
    Place = placeOfImplicitCode();
  if (!OwnerName)
    OwnerName = intern(plainName(Owner));
  PresumedLoc Position = Context.getSourceManager().getPresumedLoc(Place);
  bool IsPlaced = Position.isValid();
  Mark Described{What,
                 Source.rulesAt(Place, Type),
                 fileName(IsPlaced ? Position.getFilename() : ""),
                 IsPlaced ? Position.getLine() : 0,
                 IsPlaced ? Position.getColumn() : 0,
                 *OwnerName,
                 typeName(Type)};
  MarkID Number = obcheck_frontend_mark(&Rust, &Described);
  if (Number != NoMark)
    Places.push_back(Place);
  return Number;
}

SourceLocation Describer::placeOfImplicitCode() const {
  for (const Stmt *S : llvm::reverse(Enclosing)) {
    const auto *E = dyn_cast<Expr>(S);
    if (SourceLocation Place = E ? E->getExprLoc() : S->getBeginLoc(); Place.isValid())
      return Place;
  }
  return Owner->getLocation();
}

void Describer::leaveUnchecked(const AnyOperation &What, Skip Why, SourceLocation Place,
                               QualType Type) {
  MarkID First = nextMark();
  describe(What, Place, Type.isNull() ? Context.VoidTy : Type);
  abandonSince(First, Why);
}

void Describer::abandonSince(MarkID First, Skip Why) {
  for (MarkID Number = First; Number < nextMark(); ++Number) {
    switch (Text Message; obcheck_frontend_explain(&Rust, Number, Why, &Message)) {
    case Notice::Nothing:
      break;
    case Notice::Remark:
      host::remarkOnAnalysis(Compiler, Places[Number], Message.view());
      break;
    case Notice::Error:
      reportError(Context.getDiagnostics(), Places[Number], "internal error: " + Message.view());
      break;
    }
  }
}

NameId Describer::fileName(const char *Presumed) {
  auto [Entry, IsNew] = FileNames.try_emplace(Presumed);
  if (IsNew) {
    llvm::SmallString<256> Path(Presumed);
    Context.getLangOpts().remapPathPrefix(Path);
    Entry->second = intern(Path);
  }
  return Entry->second;
}

std::string Describer::spelling(QualType Type) const {
  QualType Canonical = Type.getCanonicalType().getUnqualifiedType();
  std::string Name = Canonical.getAsString(Printing);
  // The size of a variable-length array is printed with any marker that has been put into it.
  return StringRef(Name).contains(NumberMarker)
             ? Context.getVariableArrayDecayedType(Canonical).getAsString(Printing)
             : Name;
}

NameId Describer::typeName(QualType Type) {
  auto [Entry, IsNew] = TypeNames.try_emplace(Type.getCanonicalType().getTypePtr());
  if (IsNew)
    Entry->second = intern(spelling(Type));
  return Entry->second;
}

} // namespace obcheck
