#include "markers/Describer.h"
#include "markers/MarkerCalls.h"
#include "clang/AST/DeclCXX.h"
#include "clang/Basic/SourceManager.h"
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

Describer::Describer(ASTContext &Context, Frontend &Rust, Policies &Source)
    : Context(Context), Rust(Rust), Source(Source), Printing(Context.getPrintingPolicy()) {
  // A path here would escape -ffile-prefix-map.
  Printing.AnonymousTagLocations = false;
  Printing.SuppressUnwrittenScope = true;
}

void Describer::enter(const Decl *Owner) {
  this->Owner = Owner;
  Function = plainName(Owner);
  Source.enter(Owner);
}

bool Describer::isInImplicitCode() const {
  const auto *Enclosing = dyn_cast<FunctionDecl>(Owner);
  return Enclosing && (Enclosing->isDefaulted() || Enclosing->isImplicit());
}

Integer Describer::integer(QualType Type) const {
  if (!Type->isIntegralOrEnumerationType())
    return {};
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

uint32_t Describer::describe(Facts Operation, SourceLocation Place, QualType Type) {
  if (!mayWant(Operation.Op))
    return NoMark;
  const SourceManager &Sources = Context.getSourceManager();
  Operation.IsMeant |= Sources.isInSystemHeader(Place) || Sources.isInSystemMacro(Place);
  PresumedLoc Position = Sources.getPresumedLoc(Place);
  if (Position.isValid()) {
    Operation.File = fileName(Position.getFilename());
    Operation.Line = Position.getLine();
    Operation.Column = Position.getColumn();
  }
  Operation.Function = StringRef(Function);
  Operation.TypeName = typeName(Type);
  Operation.Rules = Source.rulesAt(Place, Type);
  return obcheck_frontend_mark(&Rust, &Operation);
}

StringRef Describer::fileName(const char *Presumed) {
  auto [Entry, IsNew] = FileNames.try_emplace(Presumed);
  if (IsNew) {
    llvm::SmallString<256> Path(Presumed);
    Context.getLangOpts().remapPathPrefix(Path);
    Entry->second = Path.str();
  }
  return Entry->second;
}

StringRef Describer::typeName(QualType Type) {
  QualType Canonical = Type.getCanonicalType().getUnqualifiedType();
  auto [Entry, IsNew] = TypeNames.try_emplace(Canonical.getTypePtr());
  if (IsNew) {
    Entry->second = Canonical.getAsString(Printing);
    // The size of a variable-length array is printed with whatever has been put into it.
    if (StringRef(Entry->second).contains(NumberMarker))
      Entry->second = Context.getVariableArrayDecayedType(Canonical).getAsString(Printing);
  }
  return Entry->second;
}

} // namespace obcheck
