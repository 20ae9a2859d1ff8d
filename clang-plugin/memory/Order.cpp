#include "memory/Order.h"
#include "host/Versions.h"
#include "markers/Tree.h"
#include "memory/Classes.h"
#include "memory/Sources.h"
#include "operations/Uses.h"
#include "clang/AST/ExprCXX.h"
#include "clang/AST/StmtCXX.h"

using namespace clang;

namespace obcheck {
namespace {

/// E without `&`, `*`, and the conversions that lead to a base.
const Expr *objectOf(const Expr *E) {
  for (;;) {
    E = unmarked(E);
    const auto *Cast = dyn_cast<CastExpr>(E);
    const auto *Unary = dyn_cast<UnaryOperator>(E);
    if (Cast && llvm::is_contained({CK_NoOp, CK_DerivedToBase, CK_UncheckedDerivedToBase},
                                   Cast->getCastKind()))
      E = Cast->getSubExpr();
    else if (Unary && (Unary->getOpcode() == UO_Deref || Unary->getOpcode() == UO_AddrOf))
      E = Unary->getSubExpr();
    else
      return E;
  }
}

OnMemory awaiting(const FieldDecl *Member, bool HasStarted) {
  const ASTContext &Context = Member->getASTContext();
  return OnMemory::AwaitConstruction(Context.getFieldOffset(Member) / Context.getCharWidth(),
                                     dataSizeOf(Member->getType()->getAsCXXRecordDecl()),
                                     HasStarted);
}

} // namespace

void Order::beginInitialiser(const CXXCtorInitializer *Initialiser) {
  const auto *Constructor = cast<CXXConstructorDecl>(Marks.owner());
  if (!Marks.isInSystemCode(Constructor->getLocation()))
    Pending = ArrayRef(llvm::find(Constructor->inits(), Initialiser), Constructor->init_end());
}

Expr *Order::endInitialiser(Expr *Value) {
  const FieldDecl *Member = Pending.empty() ? nullptr : Pending.front()->getMember();
  Pending = {};
  if (!Member || !Awaited.erase(Member))
    return Value;
  MarkID Mark = Marks.describe(awaiting(Member, true), Member->getLocation(), Context.VoidTy);
  return Mark == NoMark ? Value
                        : Marks.after(Marks.standingMarker(Mark, Value->getExprLoc()), Value);
}

/// The default initialiser of another class has a `this` of its own.
bool Order::isThis(const Expr *E) const {
  const auto *Method = dyn_cast<CXXMethodDecl>(Marks.owner());
  E = objectOf(E);
  return Method && isa<CXXThisExpr>(E) && declaresSameEntity(classBehind(E), Method->getParent());
}

const FieldDecl *Order::ownMember(const Expr *E) const {
  const auto *Member = dyn_cast<MemberExpr>(objectOf(E));
  return Member && isThis(Member->getBase()) ? dyn_cast<FieldDecl>(Member->getMemberDecl())
                                             : nullptr;
}

/// Whether the member has a constructor that does something, and that has yet to start.
bool Order::isUnbuilt(const FieldDecl *Member) const {
  return Member && Member->getType()->isRecordType() &&
         llvm::any_of(Pending, [&](const CXXCtorInitializer *It) {
           const auto *Construct = dyn_cast<CXXConstructExpr>(It->getInit()->IgnoreImplicit());
           return It->getMember() == Member && Construct &&
                  !Construct->getConstructor()->isTrivial();
         });
}

/// Other code may now get at the member.
void Order::await(Stmt *&Operand, const FieldDecl *Member) {
  if (isUnbuilt(Member) && Member != Pending.front()->getMember() && Awaited.insert(Member).second)
    Late.before(Operand, awaiting(Member, false), Member->getLocation(), Context.VoidTy);
}

void Order::note(Stmt *S) {
  const auto *Try = dyn_cast_or_null<CXXTryStmt>(Marks.owner()->getBody());
  if (isa<CXXCatchStmt>(S) && Try && isa<CXXConstructorDecl, CXXDestructorDecl>(Marks.owner()) &&
      llvm::is_contained(Try->children(), S))
    Handler = S;
  if (auto *Declarations = dyn_cast<DeclStmt>(S))
    noteSelfBinding(Declarations);
  if (Pending.empty() && !Handler)
    return;

  auto *Unary = dyn_cast<UnaryOperator>(S);
  auto *Query = dyn_cast<CXXTypeidExpr>(S);
  if (auto *Member = dyn_cast<MemberExpr>(S)) {
    noteMember(Member);
  } else if (Unary && Unary->getOpcode() == UO_AddrOf) {
    AddressTaken.insert(unmarked(Unary->getSubExpr()));
  } else if (auto *Cast = dyn_cast<CastExpr>(S)) {
    noteConversion(Cast);
  } else if (Query && Query->isPotentiallyEvaluated()) {
    noteUseOfWhole(operand(S, 0), Query->getBeginLoc());
  }
  // Whoever is given `this` can get at every member.
  if (isa<CXXConstructExpr, CallExpr, LambdaExpr>(S) && !Markers::isPointerMarker(S))
    for (Stmt *&Child : S->children())
      if (isa_and_present<Expr>(Child) && isThis(cast<Expr>(Child)))
        for (const CXXCtorInitializer *Later : Pending)
          await(Child, Later->getMember());
}

void Order::leave(const Stmt *S) { Handler = S == Handler ? nullptr : Handler; }

void Order::noteUseOfWhole(Stmt *&Operand, SourceLocation Place) {
  if (!Pending.empty() && !Pending.front()->isAnyMemberInitializer() && isThis(cast<Expr>(Operand)))
    Late.isFault(Operand, Fault::CallBeforeBases, Place,
                 host::typeOf(cast<CXXMethodDecl>(Marks.owner())->getParent()));
}

void Order::noteMember(MemberExpr *E) {
  const auto *Field = dyn_cast<FieldDecl>(E->getMemberDecl());
  const auto *Method = dyn_cast<CXXMethodDecl>(E->getMemberDecl());
  if (!Field && !(Method && Method->isInstance()))
    return;
  Stmt *&Base = operand(E, 0);
  SourceLocation Place = E->getExprLoc();
  auto Report = [&](Fault Which, QualType Type) {
    if (Late.isFault(Base, Which, Place, Type))
      TheReads.excuse(E);
  };
  auto Binds = [&](const CXXCtorInitializer *It) { return It->getMember() == Field; };
  if (const FieldDecl *Part = ownMember(E->getBase()); isUnbuilt(Part)) {
    OnlyNamesMember.insert(objectOf(E->getBase()));
    Report(AddressTaken.contains(E) ? Fault::PointerIntoUnbuilt : Fault::MemberOfUnbuilt,
           Part->getType());
  } else if (!isThis(E->getBase())) {
    return;
  } else if (Handler) {
    Report(Fault::MemberInHandler, host::typeOf(cast<CXXMethodDecl>(Marks.owner())->getParent()));
  } else if (Method) {
    noteUseOfWhole(Base, Place);
    for (const CXXCtorInitializer *Later : Pending)
      await(Base, Later->getMember());
  } else if (Field->getType()->isReferenceType() && llvm::any_of(Pending, Binds)) {
    Report(Fault::UnboundReference, Field->getType());
  } else if (!OnlyNamesMember.contains(E)) {
    await(Base, Field);
  }
}

/// The way to a virtual base is found through the vptr of the first class that has one.
void Order::noteConversion(CastExpr *E) {
  if (E->getCastKind() == CK_Dynamic)
    return noteUseOfWhole(operand(E, 0), E->getExprLoc());
  if (E->getCastKind() != CK_DerivedToBase || !crossesVirtualBase(E) || Pending.empty())
    return;
  if (const FieldDecl *Part = ownMember(E->getSubExpr()); isUnbuilt(Part)) {
    Late.isFault(operand(E, 0), Fault::ConversionOfUnbuilt, E->getExprLoc(), Part->getType());
    return;
  }
  const CXXRecordDecl *Target = classBehind(E);
  auto LeadsThere = [&](const CXXCtorInitializer *It) {
    return It->isBaseInitializer() &&
           It->getBaseClass()->getAsCXXRecordDecl()->isDerivedFrom(Target);
  };
  const CXXRecordDecl *From = classBehind(E->getSubExpr());
  const auto *Later = llvm::find_if(Pending, LeadsThere);
  if (Target && Later != Pending.end() && isThis(E->getSubExpr()) &&
      declaresSameEntity(From, cast<CXXMethodDecl>(Marks.owner())->getParent()))
    Late.isFault(operand(E, 0), Fault::ConversionOfUnbuilt, E->getExprLoc(),
                 QualType((*Later)->getBaseClass(), 0));
}

void Order::noteSelfBinding(DeclStmt *S) {
  for (Decl *D : S->decls()) {
    auto *Variable = dyn_cast<VarDecl>(D);
    if (!Variable || !Variable->getType()->isReferenceType() || !Variable->getInit())
      continue;
    const auto *Name = dyn_cast<DeclRefExpr>(objectOf(Variable->getInit()));
    if (Name && Name->getDecl() == Variable)
      Late.isFault(*Variable->getInitAddress(), Fault::UnboundReference, Name->getLocation(),
                   Variable->getType());
  }
}

} // namespace obcheck
