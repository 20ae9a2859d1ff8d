#include "memory/Storage.h"
#include "host/Versions.h"
#include "markers/Tree.h"
#include "memory/Sources.h"
#include "clang/AST/DeclTemplate.h"
#include "clang/AST/ExprCXX.h"

using namespace clang;

namespace obcheck {
namespace {

bool isGlobalOperator(const FunctionDecl *Function) {
  return Function && Function->isReplaceableGlobalAllocationFunction();
}

/// The bytes that `new[]` keeps before the elements, by the Itanium ABI.
uint64_t cookieOf(QualType Element, bool DeleteWantsSize, const ASTContext &Context) {
  if (!DeleteWantsSize && !Element.isDestructedType())
    return 0;
  return std::max(Context.getTypeSizeInChars(Context.getSizeType()),
                  Context.getTypeAlignInChars(Element))
      .getQuantity();
}

/// The number of elements of the innermost type, or zero if that is not a constant.
uint64_t countOf(QualType Type, const ASTContext &Context) {
  const ConstantArrayType *Array = Context.getAsConstantArrayType(Type);
  return Array ? Context.getConstantArrayElementCount(Array) : Type->isArrayType() ? 0 : 1;
}

/// Whether this is a member of the C++ library's allocator for a string, whose reads are not
/// checked.
bool allocatesBytes(const FunctionDecl *Function) {
  const auto *Class = dyn_cast<ClassTemplateSpecializationDecl>(Function->getDeclContext());
  if (!Class || !isOfCxxLibrary(Class) || !Class->getName().ends_with("allocator") ||
      Class->getTemplateArgs().size() == 0)
    return false;
  const TemplateArgument &Element = Class->getTemplateArgs()[0];
  return Element.getKind() == TemplateArgument::Type && Element.getAsType()->isCharType();
}

} // namespace

void Storage::note(Stmt *S) {
  if (auto *Call = dyn_cast<CallExpr>(S)) {
    noteCall(Call);
  } else if (auto *Delete = dyn_cast<CXXDeleteExpr>(S)) {
    noteDelete(Delete);
  } else if (auto *Block = dyn_cast<CompoundStmt>(S); Block && Context.getLangOpts().CPlusPlus) {
    // Only in a block is there room for another declaration.
    for (Stmt *Child : Block->body())
      if (auto *Declaration = dyn_cast<DeclStmt>(Child))
        Declarations.push_back(Declaration);
  } else if (const auto *Cast = dyn_cast<CastExpr>(S);
             Cast && llvm::is_contained({CK_BitCast, CK_DerivedToBase}, Cast->getCastKind())) {
    Disguised.insert(sourceOf(Cast, TheLocals).variable());
  }
}

void Storage::noteCall(CallExpr *Call) {
  const FunctionDecl *Callee = Call->getDirectCallee();
  if (!Callee)
    return;
  SourceLocation Place = Call->getExprLoc();
  auto *Member = dyn_cast<MemberExpr>(Call->getCallee()->IgnoreParens());
  if (const auto *Destructor = dyn_cast<CXXDestructorDecl>(Callee); Destructor && Member) {
    // A polymorphic object has its state in its vptr.
    const CXXRecordDecl *Class = Destructor->getParent();
    if (!Destructor->isTrivial() && !Class->isDynamicClass() && dataSizeOf(Class) >= 4 &&
        classBehind(Member->getBase()) && Marks.mayCover(Fault::ReadOfDestroyed))
      Late.onOperand(
          operand(Member, 0),
          OnMemory::Destroy(dataSizeOf(Class), maybe(witnessOf(Class)), mayFreeItself(Class)),
          Place, host::typeOf(Class));
    return;
  }
  if (Call->getNumArgs() == 0 || !Call->getArg(0)->getType()->isPointerType() ||
      !Call->getArg(0)->isPRValue())
    return;
  StringRef Name = Callee->getIdentifier() ? Callee->getName() : "";
  auto Release = [&](Deallocation How) {
    release(argument(Call, 0), OnMemory::Release(How, 0, Maybe<ClassKey>::None()), Place);
  };
  if (Name == "free" && Callee->isExternC())
    Release(Deallocation::Free);
  else if (Marks.isInSystemCode(Place))
    return;
  else if (host::isOperatorDelete(Callee) && isGlobalOperator(Callee))
    Release(Deallocation::Operator);
  else if (Name == "construct_at" && isOfCxxLibrary(Callee))
    Late.onOperand(argument(Call, 0), OnMemory::Reuse(), Place, Context.VoidTy);
}

void Storage::noteDelete(CXXDeleteExpr *E) {
  const CXXRecordDecl *Class = classBehind(E->getArgument());
  const CXXDestructorDecl *Destructor = Class ? Class->getDestructor() : nullptr;
  QualType Element = Context.getBaseElementType(E->getDestroyedType());
  if (!isGlobalOperator(E->getOperatorDelete()) || !Marks.mayCover(Fault::FreedTwice))
    return;
  Deallocation How = E->isArrayForm()                        ? Deallocation::DeleteArray
                     : Destructor && Destructor->isVirtual() ? Deallocation::VirtualDelete
                                                             : Deallocation::Delete;
  uint64_t Cookie = E->isArrayForm() && !Element->isIncompleteType()
                        ? cookieOf(Element, E->doesUsualArrayDeleteWantSize(), Context)
                        : 0;
  // `delete-type` asks the vptr of a class that has one.
  std::optional<ClassKey> Whole;
  if (Class && !Class->isDynamicClass() && !Class->isEffectivelyFinal())
    Whole = TheLayouts.keyOf(Class);
  release(operand(E, 0), OnMemory::Release(How, Cookie, maybe(Whole)), E->getBeginLoc());
}

void Storage::release(Stmt *&Pointer, const OnMemory &What, SourceLocation Place) {
  const auto *E = cast<Expr>(Pointer);
  QualType Type = E->IgnoreParenImpCasts()->getType();
  Type = Type->isPointerType() ? Type : E->getType();
  Source From = sourceOf(E, TheLocals);
  bool IsNoBlock = From.Origin && !isa<CXXNewExpr>(From.Origin) &&
                   What.release.how != Deallocation::VirtualDelete;
  // AddressSanitizer reports it too.
  if (IsNoBlock && !Context.getLangOpts().Sanitize.has(SanitizerKind::Address))
    Late.isFault(Pointer, Fault::FreeOfNoAllocation, Place, Type);
  else
    Late.onOperand(Pointer, What, Place, Type);
}

Stmt *Storage::markCreation(const Stmt *S, Stmt *Result) {
  const auto *New = dyn_cast<CXXNewExpr>(S);
  if (!New || !Marks.mayCover(OnMemory::Reuse()))
    return Result;
  QualType Type = New->getAllocatedType();
  SourceLocation Place = New->getBeginLoc();
  OnMemory What = OnMemory::Reuse();
  if (isGlobalOperator(New->getOperatorNew()) && !New->passAlignment()) {
    uint64_t Count = countOf(Type, Context);
    if (New->isArray()) {
      std::optional<const Expr *> Size = New->getArraySize();
      Expr::EvalResult Known;
      Count *= Size && (*Size)->EvaluateAsInt(Known, Context)
                   ? Known.Val.getInt().getLimitedValue(UINT32_MAX)
                   : 0;
    }
    What = OnMemory::New(TheLayouts.of(Type), Count, New->isArray());
  } else if (New->getNumPlacementArgs() == 0 || Marks.isInSystemCode(Place)) {
    return Result;
  }
  MarkID Mark = Marks.describe(What, Place, Context.VoidTy);
  return Mark == NoMark ? Result : Marks.wrap(cast<Expr>(Result), Mark, Folding::Allowed);
}

void Storage::markVariable(DeclStmt *S, VarDecl *Variable) {
  QualType Type = Variable->getType();
  const CXXRecordDecl *Class = Context.getBaseElementType(Type)->getAsCXXRecordDecl();
  if (!Class || !Variable->hasLocalStorage() || Variable->isImplicit() || Variable->isConstexpr() ||
      Variable->hasAttr<BlocksAttr>() || Type->isVariablyModifiedType() || Class->isEmpty() ||
      Class->isDynamicClass() || Marks.isInSystemCode(Variable->getLocation()))
    return;
  auto Mark = [&](const OnMemory &What) {
    if (MarkID Number = Marks.describe(What, Variable->getLocation(), Type);
        Marks.isChecked(Number))
      Marks.evaluateBeside(S, Markers::Side::After, Variable,
                           Marks.markedAddress(Variable, Number));
  };
  if (Disguised.contains(Variable) && !Marks.isInSystemCode(Class->getLocation()))
    Mark(OnMemory::DeclareObject(TheLayouts.of(Type), countOf(Type, Context)));
  if (TheLocals.replacesObjects() && !Type->isArrayType() && !Class->hasTrivialDestructor())
    if (std::optional<uint64_t> Witness = witnessOf(Class))
      Mark(OnMemory::DeclareDestructible(*Witness));
}

/// Members are destroyed in reverse order, and then the bases.
void Storage::markParts(const CXXDestructorDecl *Destructor) {
  const CXXRecordDecl *Class = Destructor->getParent();
  auto MayRead = [&](const CXXBaseSpecifier &Base) {
    return runsOwnDestructor(Base.getType(), Marks);
  };
  bool IsReadLater = llvm::any_of(Class->bases(), MayRead);
  for (const FieldDecl *Field : Class->fields()) {
    const CXXRecordDecl *Part = Field->getType()->getAsCXXRecordDecl();
    if (IsReadLater && Part && !Class->isUnion() && !Part->hasTrivialDestructor() &&
        !Part->isDynamicClass() && dataSizeOf(Part) >= 4) {
      uint64_t Offset = Context.getFieldOffset(Field) / Context.getCharWidth();
      Marks.markFunction(OnFunction::DestroysPart(Offset, dataSizeOf(Part)),
                         Destructor->getLocation());
    }
    IsReadLater |= runsOwnDestructor(Field->getType(), Marks);
  }
}

void Storage::finish() {
  const auto *Function = dyn_cast<FunctionDecl>(Marks.owner());
  // The constant evaluator would not let a `switch` pass over the declarations that are added.
  if (Function && !Function->isConstexpr())
    for (DeclStmt *S : Declarations)
      for (Decl *D : llvm::to_vector(S->decls()))
        if (auto *Variable = dyn_cast<VarDecl>(D))
          markVariable(S, Variable);
  Declarations.clear();
  Disguised.clear();
  if (!Function || allocatesBytes(Function))
    return;
  MarkID Next = Marks.nextMark();
  bool FillsLocals = !Marks.isInSystemCode(Function->getLocation());
  Marks.markFunction(OnFunction::Storage(FillsLocals), Function->getLocation());
  if (Marks.nextMark() != Next && Marks.isChecked(Next))
    Marks.requireScopes();
  if (const auto *Destructor = dyn_cast<CXXDestructorDecl>(Function))
    markParts(Destructor);
}

} // namespace obcheck
