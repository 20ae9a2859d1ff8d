#include "Markers.h"
#include "clang/AST/Attr.h"
#include "clang/AST/DeclCXX.h"
#include "clang/Basic/SourceManager.h"

using namespace clang;

namespace obcheck {
namespace {

// The pass finds these by name. No identifier in C or C++ can clash with them.
constexpr llvm::StringLiteral NumberMarker = "obcheck.mark";
constexpr llvm::StringLiteral PointerMarker = "obcheck.mark.pointer";
constexpr llvm::StringLiteral FactsVariable = "obcheck.facts";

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

Markers::Markers(ASTContext &Context, Frontend &Rust, Policies &Source)
    : Context(Context), Rust(Rust), Source(Source), Printing(Context.getPrintingPolicy()) {
  // A path here would escape -ffile-prefix-map.
  Printing.AnonymousTagLocations = false;
  Printing.SuppressUnwrittenScope = true;
}

void Markers::enter(const Decl *Owner) {
  Function = plainName(Owner);
  Source.enter(Owner);
}

uint32_t Markers::describe(Facts Operation, SourceLocation Place, QualType Type) {
  PresumedLoc Position = Context.getSourceManager().getPresumedLoc(Place);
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

StringRef Markers::fileName(const char *Presumed) {
  auto [Entry, IsNew] = FileNames.try_emplace(Presumed);
  if (IsNew) {
    llvm::SmallString<256> Path(Presumed);
    Context.getLangOpts().remapPathPrefix(Path);
    Entry->second = Path.str();
  }
  return Entry->second;
}

StringRef Markers::typeName(QualType Type) {
  QualType Canonical = Type.getCanonicalType().getUnqualifiedType();
  auto [Entry, IsNew] = TypeNames.try_emplace(Canonical.getTypePtr());
  if (IsNew)
    Entry->second = Canonical.getAsString(Printing);
  return Entry->second;
}

Expr *Markers::wrap(Expr *Operand, uint32_t Mark, Folding Fold) {
  QualType Type = Operand->getType();
  SourceLocation Place = Operand->getExprLoc();
  if (Type->isPointerType()) {
    QualType Canonical = Type.getCanonicalType().getUnqualifiedType();
    FunctionDecl *&Marker = PointerMarkers[{Canonical.getTypePtr(), Fold}];
    if (!Marker) {
      Marker = declare(PointerMarker, {Canonical, Context.UnsignedIntTy});
      auto *Parameter = DeclRefExpr::Create(Context, {}, {}, Marker->getParamDecl(0), false,
                                            SourceLocation(), Canonical, VK_LValue);
      if (Fold == Folding::Allowed)
        define(Marker, convert(Parameter, Canonical, CK_LValueToRValue));
    }
    // The call has the type as written, whose typedefs may lower alignment or allow aliasing.
    return call(Marker, {Operand, literal(Mark, Place)}, Type, Place);
  }
  bool IsFloating = Type->isRealFloatingType();
  Expr *Neutral = convert(callNumberMarker(IsFloating ? 1 : 0, Mark, Fold, Place), Type,
                          IsFloating ? CK_IntegralToFloating : CK_IntegralCast);
  return BinaryOperator::Create(Context, Operand, Neutral, IsFloating ? BO_Div : BO_Or, Type,
                                VK_PRValue, OK_Ordinary, Place, {});
}

Expr *Markers::preventFolding(Expr *Value) {
  SourceLocation Place = Value->getExprLoc();
  return BinaryOperator::Create(Context, callNumberMarker(0, NoMark, Folding::Prevented, Place),
                                Value, BO_Comma, Value->getType(), Value->getValueKind(),
                                Value->getObjectKind(), Place, {});
}

Expr *Markers::throughMemory(DeclRefExpr *Variable) {
  auto Apply = [&](UnaryOperatorKind Op, Expr *Operand, QualType Type, ExprValueKind Kind) {
    return UnaryOperator::Create(Context, Operand, Op, Type, Kind, OK_Ordinary,
                                 Variable->getLocation(), false, {});
  };
  QualType Type = Variable->getType();
  Expr *Address = Apply(UO_AddrOf, Variable, Context.getPointerType(Type), VK_PRValue);
  return Apply(UO_Deref, wrap(Address, NoMark, Folding::Prevented), Type, VK_LValue);
}

bool Markers::isPointerMarker(const Stmt *S) {
  const auto *Call = dyn_cast<CallExpr>(S);
  const FunctionDecl *Callee = Call ? Call->getDirectCallee() : nullptr;
  return Callee && Callee->getIdentifier() && Callee->getName() == PointerMarker;
}

VarDecl *Markers::finish() {
  Text Serialised;
  obcheck_frontend_serialise(&Rust, &Serialised);
  StringRef Bytes = Serialised.view();
  QualType Type = Context.getStringLiteralArrayType(Context.CharTy, Bytes.size());
  auto *Variable = VarDecl::Create(Context, Context.getTranslationUnitDecl(), {}, {},
                                   &Context.Idents.get(FactsVariable), Type, nullptr, SC_Extern);
  Variable->setInit(StringLiteral::Create(Context, Bytes, StringLiteralKind::Ordinary, false, Type,
                                          SourceLocation()));
  Variable->addAttr(AsmLabelAttr::CreateImplicit(Context, FactsVariable));
  Variable->addAttr(NoDebugAttr::CreateImplicit(Context));
  return Variable;
}

Expr *Markers::callNumberMarker(unsigned Result, uint32_t Mark, Folding Fold,
                                SourceLocation Place) {
  FunctionDecl *&Marker = NumberMarkers[Result][static_cast<size_t>(Fold)];
  if (!Marker) {
    Marker = declare(NumberMarker, QualType(Context.UnsignedIntTy));
    if (Fold == Folding::Allowed)
      define(Marker, literal(Result, {}));
  }
  return call(Marker, literal(Mark, Place), Context.UnsignedIntTy, Place);
}

/// The result has the type of the first parameter.
FunctionDecl *Markers::declare(StringRef Name, ArrayRef<QualType> Parameters) {
  QualType Type = Context.getFunctionType(Parameters.front(), Parameters, {});
  auto *Marker = FunctionDecl::Create(Context, Context.getTranslationUnitDecl(), {}, {},
                                      &Context.Idents.get(Name), Type, nullptr, SC_Extern);
  llvm::SmallVector<ParmVarDecl *, 2> Declarations;
  for (QualType Parameter : Parameters) {
    auto *Declaration =
        ParmVarDecl::Create(Context, Marker, {}, {}, nullptr, Parameter, nullptr, SC_None, nullptr);
    Declaration->setScopeInfo(0, Declarations.size());
    Declarations.push_back(Declaration);
  }
  Marker->setParams(Declarations);
  Marker->setImplicit();
  Marker->addAttr(AsmLabelAttr::CreateImplicit(Context, Name));
  Marker->addAttr(NoThrowAttr::CreateImplicit(Context));
  Marker->addAttr(NoDebugAttr::CreateImplicit(Context));
  return Marker;
}

/// The body is for the constant evaluator. CodeGen is never given it, so it emits a plain call.
void Markers::define(FunctionDecl *Marker, Expr *Result) {
  Marker->setConstexprKind(ConstexprSpecKind::Constexpr);
  Marker->setBody(ReturnStmt::Create(Context, {}, Result, nullptr));
  Marker->addAttr(ConstAttr::CreateImplicit(Context));
}

Expr *Markers::call(FunctionDecl *Marker, ArrayRef<Expr *> Arguments, QualType Type,
                    SourceLocation Place) {
  auto *Name =
      DeclRefExpr::Create(Context, {}, {}, Marker, false, Place, Marker->getType(), VK_LValue);
  Expr *Callee =
      convert(Name, Context.getPointerType(Marker->getType()), CK_FunctionToPointerDecay);
  return CallExpr::Create(Context, Callee, Arguments, Type, VK_PRValue, Place, {});
}

Expr *Markers::literal(uint32_t Value, SourceLocation Place) {
  QualType Type = Context.UnsignedIntTy;
  return IntegerLiteral::Create(Context, llvm::APInt(Context.getIntWidth(Type), Value, false, true),
                                Type, Place);
}

Expr *Markers::convert(Expr *Value, QualType Type, CastKind Kind) {
  auto *Cast = ImplicitCastExpr::Create(Context, Type, Kind, Value, nullptr, VK_PRValue, {});
  // Keeps UBSan's conversion checks off it.
  Cast->setIsPartOfExplicitCast(true);
  return Cast;
}

} // namespace obcheck
