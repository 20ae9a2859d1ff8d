#include "markers/MarkerCalls.h"
#include "clang/AST/Attr.h"

using namespace clang;

namespace obcheck {

bool MarkerCalls::isPointer(const Stmt *S) {
  const auto *Call = dyn_cast<CallExpr>(S);
  const FunctionDecl *Callee = Call ? Call->getDirectCallee() : nullptr;
  return Callee && Callee->getIdentifier() && Callee->getName().starts_with(PointerMarker);
}

Expr *MarkerCalls::pointer(Expr *Operand, QualType Result, MarkID Mark, Folding Fold, Expr *Size) {
  QualType Canonical = Operand->getType().getCanonicalType().getUnqualifiedType();
  FunctionDecl *&Marker = PointerMarkers[{Canonical.getTypePtr(), Fold, Size != nullptr}];
  if (!Marker) {
    Marker = Size ? declare(SizedPointerMarker,
                            {Canonical, Context.UnsignedIntTy, Context.LongLongTy}, Fold)
                  : declare(PointerMarker, {Canonical, Context.UnsignedIntTy}, Fold);
    if (Fold != Folding::Prevented)
      define(Marker, read(Marker, 0));
  }
  SourceLocation Place = Operand->getExprLoc();
  llvm::SmallVector<Expr *, 3> Arguments = {Operand, literal(Mark, Place)};
  if (Size)
    Arguments.push_back(convert(Size, Context.LongLongTy, CK_IntegralCast));
  return call(Marker, Arguments, Result, Place);
}

Expr *MarkerCalls::bound(MarkID Mark, Relation Required, Expr *Value, Expr *Limit,
                         SourceLocation Place) {
  QualType Unsigned = Context.UnsignedIntTy, Wide = Context.UnsignedLongLongTy;
  FunctionDecl *&Marker = BoundMarkers[Required];
  if (!Marker) {
    Marker = declare(BoundMarker, {Unsigned, Wide, Wide}, Folding::Allowed);
    // No mode of the evaluator goes on after a division by zero.
    Expr *Holds = convert(test(Marker, Required), Unsigned, CK_IntegralCast);
    define(Marker, binary(literal(0, {}), BO_Div, Holds, Unsigned));
  }
  return call(Marker, {literal(Mark, Place), Value, Limit}, Unsigned, Place);
}

Expr *MarkerCalls::test(FunctionDecl *Marker, Relation Required) {
  auto Compare = [&](BinaryOperatorKind Op, QualType Type) {
    return binary(convert(read(Marker, 1), Type, CK_IntegralCast), Op,
                  convert(read(Marker, 2), Type, CK_IntegralCast), Context.BoolTy);
  };
  QualType Unsigned = Context.UnsignedLongLongTy;
  switch (Required) {
  case Relation::Below:
    return Compare(BO_LT, Unsigned);
  case Relation::AtMost:
    return Compare(BO_LE, Unsigned);
  case Relation::AtMostOrAll: {
    Expr *All = IntegerLiteral::Create(Context, llvm::APInt::getAllOnes(64), Unsigned, {});
    return binary(binary(read(Marker, 1), BO_EQ, All, Context.BoolTy), BO_LOr,
                  Compare(BO_LE, Unsigned), Context.BoolTy);
  }
  case Relation::Equal:
    return Compare(BO_EQ, Unsigned);
  case Relation::SignedBelow:
    return Compare(BO_LT, Context.LongLongTy);
  case Relation::SignedAtMost:
    return Compare(BO_LE, Context.LongLongTy);
  }
  llvm_unreachable("each relation has a case");
}

Expr *MarkerCalls::read(FunctionDecl *Marker, unsigned Parameter) {
  ParmVarDecl *Variable = Marker->getParamDecl(Parameter);
  auto *Name = DeclRefExpr::Create(Context, {}, {}, Variable, false, SourceLocation(),
                                   Variable->getType(), VK_LValue);
  return convert(Name, Variable->getType(), CK_LValueToRValue);
}

Expr *MarkerCalls::binary(Expr *Left, BinaryOperatorKind Op, Expr *Right, QualType Type) {
  return BinaryOperator::Create(Context, Left, Right, Op, Type, VK_PRValue, OK_Ordinary,
                                Left->getExprLoc(), {});
}

Expr *MarkerCalls::number(unsigned Result, MarkID Mark, Folding Fold, SourceLocation Place,
                          Expr *Size) {
  FunctionDecl *&Marker = NumberMarkers[{Result, Fold, Size != nullptr}];
  if (!Marker) {
    Marker = Size ? declare(SizedMarker, {Context.UnsignedIntTy, Context.LongLongTy}, Fold)
                  : declare(NumberMarker, QualType(Context.UnsignedIntTy), Fold);
    if (Fold != Folding::Prevented)
      define(Marker, literal(Result, {}));
  }
  llvm::SmallVector<Expr *, 2> Arguments = {literal(Mark, Place)};
  if (Size)
    Arguments.push_back(convert(Size, Context.LongLongTy, CK_IntegralCast));
  return call(Marker, Arguments, Context.UnsignedIntTy, Place);
}

/// The result has the type of the first parameter.
FunctionDecl *MarkerCalls::declare(StringRef Name, ArrayRef<QualType> Parameters, Folding Fold) {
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
  // Without these, CodeGen gives the call the landing pad that a throwing handler needs.
  if (Fold == Folding::Pure || !obcheck_frontend_is_throwing(&Rust)) {
    Marker->addAttr(NoThrowAttr::CreateImplicit(Context));
    if (Fold != Folding::Prevented)
      Marker->addAttr(ConstAttr::CreateImplicit(Context));
  }
  Marker->addAttr(NoDebugAttr::CreateImplicit(Context));
  return Marker;
}

/// The body is for the constant evaluator. CodeGen is never given it, so it emits a plain call.
void MarkerCalls::define(FunctionDecl *Marker, Expr *Result) {
  Marker->setConstexprKind(ConstexprSpecKind::Constexpr);
  Marker->setBody(ReturnStmt::Create(Context, {}, Result, nullptr));
}

Expr *MarkerCalls::call(FunctionDecl *Marker, ArrayRef<Expr *> Arguments, QualType Type,
                        SourceLocation Place) {
  auto *Name =
      DeclRefExpr::Create(Context, {}, {}, Marker, false, Place, Marker->getType(), VK_LValue);
  Expr *Callee =
      convert(Name, Context.getPointerType(Marker->getType()), CK_FunctionToPointerDecay);
  return CallExpr::Create(Context, Callee, Arguments, Type, VK_PRValue, Place, {});
}

Expr *MarkerCalls::literal(uint32_t Value, SourceLocation Place) {
  QualType Type = Context.UnsignedIntTy;
  return IntegerLiteral::Create(
      Context, llvm::APInt(32, Value).zextOrTrunc(Context.getIntWidth(Type)), Type, Place);
}

Expr *MarkerCalls::convert(Expr *Value, QualType Type, CastKind Kind) {
  auto *Cast = ImplicitCastExpr::Create(Context, Type, Kind, Value, nullptr, VK_PRValue, {});
  // Keeps UBSan's conversion checks off it.
  Cast->setIsPartOfExplicitCast(true);
  return Cast;
}

} // namespace obcheck
