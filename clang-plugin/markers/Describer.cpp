#include "markers/Describer.h"
#include "Errors.h"
#include "host/Diagnostics.h"
#include "host/Versions.h"
#include "clang/AST/DeclCXX.h"
#include "clang/Basic/SourceManager.h"
#include "clang/Frontend/CompilerInstance.h"
#include "clang/Lex/Lexer.h"

using namespace clang;

namespace obcheck {
namespace {

/// Type without any sugar but the user's typedefs, which lose their scopes. Other sugar may hold
/// markers, and makes names long. The result is canonical if there is no typedef.
QualType withOnlyTypedefs(QualType Type, const ASTContext &Context) {
  auto Inner = [&](QualType Part) { return withOnlyTypedefs(Part, Context); };
  auto [Outermost, Qualifiers] = Type.split();
  QualType Kept = Outermost->getCanonicalTypeInternal();
  QualType Next = Outermost->getLocallyUnqualifiedSingleStepDesugaredType();
  if (const auto *Alias = dyn_cast<TypedefType>(Outermost);
      Alias && !Alias->getDecl()->isImplicit()) {
    Kept = host::typeOf(Alias->getDecl());
  } else if (const auto *Using = dyn_cast<UsingType>(Outermost);
             Using && isa<TypedefNameDecl>(host::targetOf(Using))) {
    Kept = host::typeOf(cast<TypedefNameDecl>(host::targetOf(Using)));
  } else if (Next.getTypePtr() != Outermost) {
    Kept = Inner(Next);
  } else if (isa<PointerType>(Outermost)) {
    Kept = Context.getPointerType(Inner(Outermost->getPointeeType()));
  } else if (isa<LValueReferenceType>(Outermost)) {
    Kept = Context.getLValueReferenceType(Inner(Outermost->getPointeeType()));
  } else if (const auto *Array = dyn_cast<ConstantArrayType>(Outermost)) {
    if (QualType Element = Inner(Array->getElementType()); !Element.isCanonical())
      Kept = Context.getConstantArrayType(Element, Array->getSize(), nullptr,
                                          ArraySizeModifier::Normal, 0);
  } else if (const auto *Function = dyn_cast<FunctionProtoType>(Outermost)) {
    auto Parameters = llvm::to_vector(llvm::map_range(
        Function->param_types(), [&](QualType Part) { return Inner(Part.getUnqualifiedType()); }));
    Kept = Context.getFunctionType(Inner(Function->getReturnType()), Parameters,
                                   Kept->castAs<FunctionProtoType>()->getExtProtoInfo());
  }
  return Context.getQualifiedType(Kept, Qualifiers);
}

} // namespace

Describer::Describer(const CompilerInstance &Compiler, Frontend &Rust, Policies &Source)
    : Context(Compiler.getASTContext()), Rust(Rust), Compiler(Compiler), Source(Source),
      Printing(Context.getPrintingPolicy()), Apart(Context) {
  // A path here would escape -ffile-prefix-map.
  Printing.AnonymousTagLocations = false;
  Printing.SuppressUnwrittenScope = true;
}

void Describer::enter(const Decl *Owner) {
  this->Owner = Owner;
  OwnerNames.reset();
  Source.enter(Owner);
  if (PresumedLoc Position = Context.getSourceManager().getPresumedLoc(Owner->getLocation());
      Position.isValid())
    fileName(Position.getFilename(), isInSystemHeader(Owner->getLocation()));
}

bool Describer::isInImplicitCode() const {
  const auto *Function = dyn_cast<FunctionDecl>(Owner);
  return Function && (Function->isDefaulted() || Function->isImplicit());
}

bool Describer::isInSystemHeader(SourceLocation Place) const {
  return Context.getSourceManager().isInSystemHeader(Place);
}

bool Describer::isInSystemCode(SourceLocation Place) const {
  return isInSystemHeader(Place) || Context.getSourceManager().isInSystemMacro(Place);
}

bool Describer::hasStrictAliasing() const { return !Compiler.getCodeGenOpts().RelaxedAliasing; }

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
  if (!OwnerNames) {
    auto [Class, Member] = Apart.instance(Owner);
    OwnerNames = {declarationName(Owner), intern(Class), intern(Member)};
  }
  FunctionNames Names = *OwnerNames;
  PresumedLoc Position = Context.getSourceManager().getPresumedLoc(Place);
  bool IsPlaced = Position.isValid(), IsSystem = isInSystemHeader(Place);
  Mark Described{What,
                 Source.rulesAt(Place, Type),
                 fileName(IsPlaced ? Position.getFilename() : "", IsSystem),
                 IsPlaced ? Position.getLine() : 0,
                 IsPlaced ? Position.getColumn() : 0,
                 Names.Plain,
                 typeName(Type),
                 {Names.Class, Names.Member, intern(Apart.macroOperation(Place)), IsSystem}};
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
  for (MarkID Number = First; Number < nextMark(); ++Number)
    abandon(Number, Why);
}

void Describer::abandon(MarkID Number, Skip Why) {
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

NameId Describer::fileName(const char *Presumed, bool IsSystem) {
  auto [Entry, IsNew] = FileNames.try_emplace(Presumed);
  if (IsNew) {
    llvm::SmallString<256> Path(Presumed);
    Context.getLangOpts().remapPathPrefix(Path);
    Entry->second = intern(Path);
    obcheck_frontend_add_file(&Rust, Path.str(), IsSystem);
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

NameId Describer::internLayout(QualType Type, StringRef Bases, StringRef Members,
                               bool MayHoldAnything) {
  return obcheck_frontend_intern_layout(&Rust, StringRef(spelling(Type)),
                                        Context.getTypeSizeInChars(Type).getQuantity(), Bases,
                                        Members, MayHoldAnything);
}

NameId Describer::typeName(QualType Type) {
  auto [Entry, IsNew] = TypeNames.try_emplace(Type.getTypePtr());
  if (!IsNew)
    return Entry->second;
  std::string Name = spelling(Type);
  if (QualType Sugared = withOnlyTypedefs(QualType(Type.getTypePtr(), 0), Context);
      !Sugared.isCanonical()) {
    std::string Written = Sugared.getLocalUnqualifiedType().getAsString(Printing);
    if (Written != Name && !StringRef(Written).contains(NumberMarker))
      Name = (Written + AlsoKnownAs + Name).str();
  }
  return Entry->second = intern(Name);
}

NameId Describer::declarationName(const Decl *D) { return intern(plainName(D)); }

} // namespace obcheck
