#include "operations/NonNull.h"
#include "host/Versions.h"
#include "markers/Tree.h"
#include "operations/Buffers.h"
#include "clang/AST/Attr.h"
#include "clang/AST/ExprCXX.h"

using namespace clang;

namespace obcheck {
namespace {

/// Like `getCalleeDecl`, but it sees through the markers that the callee may have by now.
const Decl *calleeOf(const CallExpr *Call) {
  const Expr *Callee = Call->getCallee()->IgnoreParenImpCasts();
  while (true) {
    const auto *Unary = dyn_cast<UnaryOperator>(Callee);
    if (Markers::isPointerMarker(Callee))
      Callee = cast<CallExpr>(Callee)->getArg(0)->IgnoreParenImpCasts();
    else if (Unary && (Unary->getOpcode() == UO_Deref || Unary->getOpcode() == UO_AddrOf))
      Callee = Unary->getSubExpr()->IgnoreParenImpCasts();
    else
      return Callee->getReferencedDeclOfCallee();
  }
}

/// Callee may also be the variable or the member that holds a function pointer or a block. First
/// is the index of the parameter that takes the first of these arguments.
void markArguments(Markers &Marks, const Decl *Callee, MutableArrayRef<Expr *> Arguments,
                   unsigned First = 0) {
  const auto *Function = dyn_cast_or_null<FunctionDecl>(Callee);
  for (unsigned Index = First; Callee && Index < First + Arguments.size(); ++Index) {
    Expr *&Argument = Arguments[Index - First];
    QualType Type = Argument->getType();
    const ParmVarDecl *Parameter =
        Function && Index < Function->getNumParams() ? Function->getParamDecl(Index) : nullptr;
    NonNullBy Declared{(Type->isPointerType() || Type->isBlockPointerType()) &&
                           hasNonNullAttribute(Callee, Index) &&
                           !mayBeNullIfUnused(Function, Index),
                       Parameter && isNonNullType(Parameter->getType())};
    if (Argument->isPRValue() && (Declared.attribute || Declared.qualifier))
      markNonNull(Marks, asChild(Argument),
                  NeverNull::Argument(Index + 1, Marks.declarationName(Callee), Declared),
                  Argument->getExprLoc());
  }
}

/// A defaulted copy or move takes the members as bytes, whatever they hold.
bool copiesMembers(const Decl *Owner) {
  const auto *Method = dyn_cast<CXXMethodDecl>(Owner);
  return Method && Method->isDefaulted() && Method->getNumParams() != 0;
}

void markStored(Markers &Marks, Stmt *&Value, QualType Type, SourceLocation Place) {
  if (isNonNullType(Type) && !copiesMembers(Marks.owner()))
    markNonNull(Marks, Value, NeverNull::Stored(), Place, Type);
}

/// The values are those of an array's elements, or of a class's bases and then its members.
void markAggregate(Markers &Marks, Expr *List, const FieldDecl *OfUnion) {
  auto Values = List->children();
  if (const ArrayType *Array = Marks.context().getAsArrayType(List->getType())) {
    for (Stmt *&Value : Values)
      markInitialValue(Marks, Value, Array->getElementType());
    return;
  }
  const RecordDecl *Record = List->getType()->getAsRecordDecl();
  if (!Record)
    return;
  const auto *Class = dyn_cast<CXXRecordDecl>(Record);
  llvm::SmallVector<QualType> Types(Class ? Class->getNumBases() : 0);
  for (const FieldDecl *Field : Record->fields())
    if (Record->isUnion() ? Field == OfUnion : !Field->isUnnamedBitField())
      Types.push_back(Field->getType());
  for (auto [Value, Type] : llvm::zip(Values, Types))
    if (!Type.isNull())
      markInitialValue(Marks, Value, Type);
}

void markStores(Markers &Marks, Stmt *S) {
  if (auto *Binary = dyn_cast<BinaryOperator>(S); Binary && Binary->getOpcode() == BO_Assign) {
    markStored(Marks, operand(S, 1), Binary->getLHS()->getType(), Binary->getOperatorLoc());
  } else if (auto *List = dyn_cast<InitListExpr>(S); List && !List->isTransparent()) {
    markAggregate(Marks, List, List->getInitializedFieldInUnion());
  } else if (auto *List = dyn_cast<CXXParenListInitExpr>(S)) {
    markAggregate(Marks, List, List->getInitializedFieldInUnion());
  } else if (auto *New = dyn_cast<CXXNewExpr>(S); New && New->hasInitializer() && !New->isArray()) {
    markInitialValue(Marks, operand(S, 0), New->getAllocatedType());
  } else if (auto *Literal = dyn_cast<CompoundLiteralExpr>(S)) {
    markInitialValue(Marks, operand(S, 0), Literal->getType());
  } else if (auto *Lambda = dyn_cast<LambdaExpr>(S)) {
    for (auto [Value, Field] :
         llvm::zip(Lambda->capture_inits(), Lambda->getLambdaClass()->fields()))
      markInitialValue(Marks, asChild(Value), Field->getType());
  }
}

} // namespace

bool isNonNullType(QualType Type) {
  return (Type->isPointerType() || Type->isBlockPointerType() || Type->isMemberPointerType()) &&
         Type->getNullability() == NullabilityKind::NonNull;
}

void markNonNull(Markers &Marks, Stmt *&Pointer, const NeverNull &What, SourceLocation Place,
                 QualType Type) {
  if (QualType Own = cast<Expr>(Pointer)->getType(); !Own->isPointerType())
    return markAsBool(Marks, Pointer, OnInteger::NonNull(What), Place, Type.isNull() ? Own : Type);
  // Inside the conversion to `void *`, from where CodeGen takes the alignment for a memcpy.
  Stmt **Slot = &Pointer;
  auto *Cast = dyn_cast<CastExpr>(cast<Expr>(*Slot)->IgnoreParens());
  while (Cast && llvm::is_contained({CK_BitCast, CK_NoOp}, Cast->getCastKind()) &&
         Cast->getSubExpr()->getType()->isPointerType()) {
    Slot = &operand(Cast, 0);
    Cast = dyn_cast<CastExpr>(Cast->getSubExpr()->IgnoreParens());
  }
  const Expr *Value = cast<Expr>(*Slot)->IgnoreParens();
  const auto *Unary = dyn_cast<UnaryOperator>(Value);
  bool IsAddress =
      (Unary && Unary->getOpcode() == UO_AddrOf && namedVariable(Unary->getSubExpr())) ||
      (Cast && Cast->getCastKind() == CK_ArrayToPointerDecay) || isa<CXXThisExpr>(Value);
  if (!IsAddress)
    Marks.markPointer(*Slot, OnPointer::NonNull(What), Place, Type);
}

/// Each ABI has its own null for a pointer to a member, so the conversion is left to CodeGen.
void markAsBool(Markers &Marks, Stmt *&Pointer, const OnInteger &What, SourceLocation Place,
                QualType Type) {
  ASTContext &Context = Marks.context();
  auto *Value = cast<Expr>(Pointer);
  // Clang's experimental interpreter cannot evaluate the expression that is built here.
  if (Context.getLangOpts().EnableNewConstInterp)
    return Marks.leaveUnchecked(What, Skip::NewInterpreter, Place);
  if (!Value->isPRValue())
    return Marks.leaveUnchecked(What, Skip::NoCarrier, Place);
  MarkID Mark = Marks.describe(What, Place, Type);
  if (Mark == NoMark)
    return;
  QualType Own = Value->getType();
  Expr *Once = Marks.once(Value);
  Expr *IsSet =
      Marks.convert(Once, Context.BoolTy,
                    Own->isMemberPointerType() ? CK_MemberPointerToBoolean : CK_PointerToBoolean);
  Expr *Steps[] = {Once, Marks.wrap(IsSet, Mark, Folding::Allowed),
                   Marks.convert(Once, Own, CK_NoOp)};
  Pointer = PseudoObjectExpr::Create(Context, Value, Steps, 2);
}

void markNonNullOperands(Markers &Marks, Stmt *S) {
  if (auto *Call = dyn_cast<CallExpr>(S)) {
    const auto *Method = dyn_cast_or_null<CXXMethodDecl>(Call->getCalleeDecl());
    bool HasObject =
        Method && isa<CXXOperatorCallExpr>(Call) && !Method->isExplicitObjectMemberFunction();
    MutableArrayRef<Expr *> Arguments(Call->getArgs(), Call->getNumArgs());
    markArguments(Marks, calleeOf(Call), Arguments.drop_front(HasObject ? 1 : 0));
  } else if (auto *Construct = dyn_cast<CXXConstructExpr>(S)) {
    markArguments(Marks, Construct->getConstructor(),
                  {Construct->getArgs(), Construct->getNumArgs()});
  } else if (auto *New = dyn_cast<CXXNewExpr>(S);
             New && !New->getOperatorNew()->isReservedGlobalPlacementOperator()) {
    markArguments(Marks, New->getOperatorNew(),
                  {New->getPlacementArgs(), New->getNumPlacementArgs()},
                  host::implicitArguments(New));
  }
  if (Marks.mayCover(Fault::NullabilityAssignment))
    markStores(Marks, S);
}

void markInitialValue(Markers &Marks, Stmt *&Value, QualType Type) {
  // A member that the initialiser leaves out is zeroed, and nothing is assigned to it.
  if (Value && !isa<ImplicitValueInitExpr, NoInitExpr>(Value))
    markStored(Marks, Value, Type, cast<Expr>(Value)->getExprLoc());
}

} // namespace obcheck
