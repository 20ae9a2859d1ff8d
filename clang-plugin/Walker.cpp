#include "Walker.h"
#include "Bodies.h"
#include "host/Declarations.h"
#include "host/Versions.h"
#include "markers/Tree.h"
#include "memory/Memory.h"
#include "operations/Alignments.h"
#include "operations/Arithmetic.h"
#include "operations/Buffers.h"
#include "operations/Calls.h"
#include "operations/Containers.h"
#include "operations/Exits.h"
#include "operations/Folds.h"
#include "operations/Lifetimes.h"
#include "operations/Names.h"
#include "operations/NonNull.h"
#include "operations/Offsets.h"
#include "operations/Polymorphic.h"
#include "operations/Sequencing.h"
#include "operations/Signatures.h"
#include "operations/Unions.h"
#include "operations/Values.h"
#include "clang/AST/DeclCXX.h"
#include "clang/AST/ExprCXX.h"
#include "clang/AST/ExprConcepts.h"
#include "clang/AST/StmtOpenMP.h"
#include "clang/Basic/Builtins.h"
#include "clang/Basic/TargetInfo.h"

using namespace clang;

namespace obcheck {
namespace {

using Slots = llvm::SmallVectorImpl<Stmt **>;

/// A bit for each argument of a builtin that is a constant, or is never evaluated.
unsigned argumentsNotRun(const CallExpr *Call, const ASTContext &Context) {
  unsigned ID = Call->getBuiltinCallee();
  if (!ID)
    return 0;
  if (Context.BuiltinInfo.isUnevaluated(ID) || ID == Builtin::BI__builtin_assume ||
      ID == Builtin::BI__assume)
    return ~0U;
  unsigned Constants = 0;
  ASTContext::GetBuiltinTypeError Error = ASTContext::GE_None;
  Context.GetBuiltinType(ID, Error, &Constants);
  return Constants;
}

bool mustBeConstant(const GCCAsmStmt *Asm, unsigned Input, const ASTContext &Context) {
  TargetInfo::ConstraintInfo Constraint(Asm->getInputConstraint(Input), "");
  return Context.getTargetInfo().validateInputConstraint({}, Constraint) &&
         !Constraint.allowsRegister() && !Constraint.allowsMemory();
}

/// Root is Old, or has markers round it.
void replaceWithin(Stmt *&Root, const Stmt *Old, Stmt *New) {
  if (Root == Old)
    Root = New;
  else if (Root)
    for (Stmt *&Child : Root->children())
      replaceWithin(Child, Old, New);
}

class Walker {
public:
  Walker(Markers &Marks, Behaviours &Types, Members &Library)
      : Marks(Marks), Context(Marks.context()), Library(Library), TheArithmetic(Marks, Types),
        TheUses(Marks), TheOffsets(Marks, TheUses), TheCalls(Marks), TheExits(Marks),
        TheValues(Marks, TheLocals), TheSequencing(Marks, TheLocals), TheNames(Marks, TheUses),
        ThePolymorphic(Marks, TheUses), TheSignatures(Marks), TheMemory(Marks, TheLocals, TheUses),
        ChecksSequencing(Marks.mayCover(Fault::Unsequenced)) {}

  size_t run(ArrayRef<Decl *> Emitted) {
    TheBodies.add(Context.getTranslationUnitDecl());
    for (Decl *D : Emitted)
      TheBodies.add(D);
    while (Decl *Owner = TheBodies.next()) {
      Marks.enter(Owner);
      walkOwner(Owner);
      TheNames.finish();
      TheMemory.finish();
    }
    return Deepest;
  }

private:
  void walkOwner(Decl *Owner) {
    TheLocals.enter(Owner);
    TheUses.enter(Library.isGuardedFromNull(Owner));
    if (auto *Variable = dyn_cast<VarDecl>(Owner))
      return walkVariable(Variable);
    if (auto *Function = dyn_cast<FunctionDecl>(Owner))
      for (ParmVarDecl *Parameter : Function->parameters())
        walkArraySizes(Parameter->getOriginalType());
    if (auto *Constructor = dyn_cast<CXXConstructorDecl>(Owner))
      for (CXXCtorInitializer *&Initialiser : Constructor->inits())
        walkInitialiser(Initialiser);
    walk(Owner->getBody());
    if (auto *Function = dyn_cast<FunctionDecl>(Owner)) {
      TheValues.markParameters(Function);
      TheExits.markFunction(Function);
      ThePolymorphic.markFunction(Function);
      TheSignatures.markFunction(Function);
      markProgress(Marks, Function);
    }
    TheExits.markParameters(Owner);
  }

  void walkInitialiser(CXXCtorInitializer *&Old) {
    TheUses.markBinding(Old->getInit());
    TheMemory.order().beginInitialiser(Old);
    Expr *Value = TheMemory.order().endInitialiser(cast<Expr>(walk(Old->getInit())));
    if (const FieldDecl *Member = Old->getAnyMember())
      markInitialValue(Marks, asChild(Value), Member->getType());
    if (Value == Old->getInit())
      return;
    SourceLocation Place = Old->getMemberLocation(), Left = Old->getLParenLoc();
    SourceLocation Right = Old->getRParenLoc();
    if (IndirectFieldDecl *Member = Old->getIndirectMember())
      Old = new (Context) CXXCtorInitializer(Context, Member, Place, Left, Value, Right);
    else if (FieldDecl *Member = Old->getMember())
      Old = new (Context) CXXCtorInitializer(Context, Member, Place, Left, Value, Right);
    else if (Old->isBaseInitializer())
      Old =
          new (Context) CXXCtorInitializer(Context, Old->getTypeSourceInfo(), Old->isBaseVirtual(),
                                           Left, Value, Right, Old->getEllipsisLoc());
  }

  void walkVariable(VarDecl *Variable) {
    walkArraySizes(Variable->getType());
    bool IsCxx = Context.getLangOpts().CPlusPlus;
    bool IsConstant = Variable->isConstexpr() || (IsCxx ? Variable->hasConstantInitialization()
                                                        : Variable->hasGlobalStorage());
    TheNames.beginDeclaration(Variable);
    if (!IsConstant && Variable->getInit() && Initialised.insert(Variable).second)
      walkValueOf(Variable);
    TheNames.endDeclaration(Variable);
    if (auto *Decomposition = dyn_cast<DecompositionDecl>(Variable))
      for (BindingDecl *Binding : host::bindingsOf(Decomposition))
        if (VarDecl *Holder = Binding->getHoldingVar())
          walkVariable(Holder);
  }

  /// Clang folds an initialiser, and each read of a const variable, even across a violation.
  void walkValueOf(VarDecl *Variable) {
    QualType Type = Variable->getType();
    bool IsCxx = Context.getLangOpts().CPlusPlus;
    // C may use the variable in a static initialiser, which needs the value from before marking.
    bool KeepsValue = !IsCxx && Type.isConstQualified() && Type->isArithmeticType() &&
                      !Type.isVolatileQualified() && Variable->evaluateValue();
    bool MayFold = Variable->hasGlobalStorage() || Type.isConstQualified() || !Type->isScalarType();
    bool HidesViolation =
        Type->isReferenceType()
            ? foldsAcrossBinding(Variable, Context)
            : IsCxx && MayFold && foldsAcrossViolation(Variable->getInit(), Context);

    size_t SuspectsBefore = TheArithmetic.suspectConstants();
    Stmt **Value = Variable->getInitAddress();
    TheUses.markBinding(*Value);
    *Value = walk(*Value);
    markInitialValue(Marks, *Value, Type);
    if (HidesViolation) {
      if (auto *Full = dyn_cast<ExprWithCleanups>(*Value))
        Value = &*Full->child_begin();
      *Value = Marks.preventFolding(cast<Expr>(*Value));
    } else if (TheArithmetic.suspectConstants() == SuspectsBefore) {
      return;
    }
    if (KeepsValue)
      ReadFromMemory.insert(Variable);
    else
      host::forgetValue(Variable);
  }

  /// A size is shared by several types and CodeGen looks it up by address, so it stays the root.
  void walkArraySizes(QualType Type) {
    while (!Type.isNull() && Type->isVariablyModifiedType()) {
      if (const auto *Operand = Type->getAs<TypeOfExprType>())
        walk(Operand->getUnderlyingExpr());
      const ArrayType *Array = Context.getAsArrayType(Type);
      if (const auto *Variable = dyn_cast_or_null<VariableArrayType>(Array)) {
        TheArithmetic.noteArraySize(Variable->getSizeExpr());
        walk(Variable->getSizeExpr());
      }
      Type = Array ? Array->getElementType() : Type->getPointeeType();
    }
  }

  /// Marks a tree from the leaves up and returns its new root. Generated code nests deeper than a
  /// stack would bear, so this is a loop.
  Stmt *walk(Stmt *Root) {
    struct Step {
      Stmt **Slot;
      size_t Depth;
      bool OperandsAreDone;
      bool IsOperand;
    };
    size_t OuterDepth = Depth;
    llvm::SmallVector<Step> Steps = {{&Root, Depth + 1, false, false}};
    llvm::SmallVector<Stmt **> Operands;
    while (!Steps.empty()) {
      Step Next = Steps.pop_back_val();
      Stmt *S = *Next.Slot;
      if (!S)
        continue;
      Depth = Next.Depth;
      Deepest = std::max(Deepest, Depth);
      if (Next.OperandsAreDone) {
        *Next.Slot = mark(S);
        Marks.ascend();
        Done[S] = *Next.Slot;
        Done[*Next.Slot] = *Next.Slot;
      } else if (Stmt *Shared = Done.lookup(S)) {
        *Next.Slot = Shared;
      } else if (!isa<IntegerLiteral>(S)) {
        Steps.push_back({Next.Slot, Depth, true, Next.IsOperand});
        Marks.descend(S);
        prepare(S, Next.IsOperand);
        findOperands(S, Operands);
        while (!Operands.empty())
          Steps.push_back({Operands.pop_back_val(), Next.Depth + 1, false, isa<Expr>(S)});
      }
    }
    Depth = OuterDepth;
    return Root;
  }

  /// What has to see the operands of S as they were written.
  void prepare(Stmt *S, bool IsOperand) {
    if (auto *Full = dyn_cast<Expr>(S); Full && !IsOperand && ChecksSequencing)
      TheSequencing.analyse(Full);
    TheArithmetic.noteIdioms(S);
    TheNames.note(S);
    TheExits.note(S);
    markSmartArrow(Marks, S);
    TheMemory.note(S, IsOperand);
    TheUses.mark(S);
  }

  /// Lists the children of S that run, and walks the code that hangs on S in other ways.
  void findOperands(Stmt *S, Slots &Operands) {
    if (Markers::isPointerMarker(S))
      return Operands.push_back(&argument(cast<CallExpr>(S), 0));
    if (auto *Declarations = dyn_cast<DeclStmt>(S))
      return walkDeclarations(Declarations);
    if (auto *Trait = dyn_cast<UnaryExprOrTypeTraitExpr>(S)) {
      if (Trait->isArgumentType())
        return walkArraySizes(Trait->getArgumentType());
      if (!Trait->getTypeOfArgument()->isVariableArrayType())
        return;
    }
    if (isa<ConstantExpr, CXXNoexceptExpr, RequiresExpr>(S))
      return;
    walkAttachments(S);
    if (auto *Directive = dyn_cast<OMPExecutableDirective>(S))
      findClauseOperands(Directive, Operands);
    for (Stmt *&Child : S->children())
      Operands.push_back(&Child);
    dropOperandsNotRun(S, Operands);
  }

  /// Other clauses hold constants, or lists in which CodeGen expects plain names.
  void findClauseOperands(OMPExecutableDirective *Directive, Slots &Operands) {
    for (OMPClause *Clause : Directive->clauses()) {
      // An operand that an outlined region needs has moved to a variable that is declared before.
      if (OMPClauseWithPreInit *Captured = OMPClauseWithPreInit::get(Clause))
        walk(Captured->getPreInitStmt());
      if (auto *Linear = dyn_cast<OMPLinearClause>(Clause))
        walk(Linear->getCalcStep());
      if (isa<OMPIfClause, OMPFinalClause, OMPNumThreadsClause, OMPScheduleClause,
              OMPDistScheduleClause, OMPPriorityClause, OMPGrainsizeClause, OMPNumTasksClause,
              OMPDeviceClause, OMPNumTeamsClause, OMPThreadLimitClause, OMPFilterClause,
              OMPNovariantsClause, OMPNocontextClause>(Clause))
        for (Stmt *&Operand : Clause->children())
          Operands.push_back(&Operand);
      if (isa<OMPDependClause, OMPAffinityClause>(Clause))
        for (Stmt *&Item : Clause->children())
          if (isa_and_present<ArraySubscriptExpr, ArraySectionExpr, UnaryOperator, MemberExpr>(
                  Item))
            Operands.push_back(&Item);
    }
  }

  void walkDeclarations(DeclStmt *Declarations) {
    for (Decl *D : Declarations->decls()) {
      if (auto *Variable = dyn_cast<VarDecl>(D))
        walkVariable(Variable);
      else if (auto *Alias = dyn_cast<TypedefNameDecl>(D))
        walkArraySizes(Alias->getUnderlyingType());
      else
        TheBodies.add(D);
    }
  }

  void walkAttachments(Stmt *S) {
    if (auto *Opaque = dyn_cast<OpaqueValueExpr>(S))
      walk(Opaque->getSourceExpr());
    else if (auto *List = dyn_cast<InitListExpr>(S))
      walk(List->getArrayFiller());
    else if (auto *List = dyn_cast<CXXParenListInitExpr>(S))
      walk(List->getArrayFiller());
    else if (auto *Region = dyn_cast<CapturedStmt>(S))
      walk(Region->getCapturedStmt());
    else if (auto *Cast = dyn_cast<ExplicitCastExpr>(S))
      walkArraySizes(Cast->getTypeAsWritten());
    else if (auto *Lambda = dyn_cast<LambdaExpr>(S))
      TheBodies.add(Lambda->getLambdaClass());
    else if (auto *Block = dyn_cast<BlockExpr>(S))
      TheBodies.add(Block->getBlockDecl());
  }

  void dropOperandsNotRun(const Stmt *S, Slots &Operands) const {
    auto Drop = [&](const Stmt *Operand) {
      llvm::erase_if(Operands, [Operand](Stmt **Slot) { return *Slot == Operand; });
    };
    if (const auto *Call = dyn_cast<CallExpr>(S)) {
      unsigned NotRun = argumentsNotRun(Call, Context);
      for (unsigned Index = 0; NotRun && Index < Call->getNumArgs(); ++Index, NotRun >>= 1)
        if (NotRun & 1)
          Drop(Call->getArg(Index));
    } else if (const auto *Asm = dyn_cast<GCCAsmStmt>(S)) {
      for (unsigned Input = 0; Input < Asm->getNumInputs(); ++Input)
        if (mustBeConstant(Asm, Input, Context))
          Drop(Asm->getInputExpr(Input));
    } else if (const auto *Lambda = dyn_cast<LambdaExpr>(S)) {
      // The call operator owns the body, which in a generic lambda is only a pattern.
      Drop(Lambda->getBody());
    } else if (const auto *Case = dyn_cast<CaseStmt>(S)) {
      Drop(Case->getLHS());
      Drop(Case->getRHS());
    } else if (isa<ShuffleVectorExpr>(S)) {
      Operands.truncate(2);
    }
  }

  /// A default is shared by its users, so the policy is that of the place where it is written.
  Expr *walkDefault(Expr *Value, const Decl *Subject) {
    const Decl *User = Marks.policies().enter(Subject);
    Value = cast<Expr>(walk(Value));
    Marks.policies().enter(User);
    return Value;
  }

  Stmt *mark(Stmt *S) {
    if (auto *Argument = dyn_cast<CXXDefaultArgExpr>(S)) {
      auto *Value = walkDefault(Argument->getExpr(), Argument->getParam());
      return Value == Argument->getExpr()
                 ? S
                 : CXXDefaultArgExpr::Create(Context, Argument->getUsedLocation(),
                                             Argument->getParam(), Value,
                                             Argument->getUsedContext());
    }
    if (auto *Default = dyn_cast<CXXDefaultInitExpr>(S)) {
      auto *Value = walkDefault(Default->getExpr(), Default->getField());
      return Value == Default->getExpr()
                 ? S
                 : CXXDefaultInitExpr::Create(Context, Default->getUsedLocation(),
                                              Default->getField(), Default->getUsedContext(),
                                              Value);
    }
    if (auto *Name = dyn_cast<DeclRefExpr>(S))
      return ReadFromMemory.contains(Name->getDecl())
                 ? Marks.throughPointer(Name, NoMark, Folding::Prevented)
                 : TheNames.mark(Name);
    if (auto *Return = dyn_cast<ReturnStmt>(S))
      return TheExits.markReturn(Return);

    // Each family marks the operands of S in place, or returns another node for S itself.
    Stmt *Result = S;
    MarkID First = Marks.nextMark();
    auto Accept = [&](Stmt *Replacement) {
      if (Result == S)
        Result = Replacement;
      else if (Replacement != S)
        Marks.abandonSince(First, Skip::Preempted);
      First = Marks.nextMark();
    };
    Accept(TheValues.mark(S));
    TheSequencing.markOperands(S);
    TheValues.markUpdate(S);
    TheMemory.markOperands(S);
    First = Marks.nextMark();
    Accept(TheCalls.mark(S));
    if (auto *E = dyn_cast<Expr>(S)) {
      Accept(TheOffsets.mark(E));
      Accept(TheArithmetic.mark(E));
      Accept(TheNames.mark(E));
    }
    Accept(markLifetimes(Marks, S));
    Accept(markAlignments(Marks, S));
    Accept(TheUses.markPackedBinding(S));
    if (Result == S)
      Result = preventHarmfulFolding(Marks, S);
    // These come last, as the others have to see the operands without their markers.
    ThePolymorphic.mark(S);
    TheSignatures.mark(S);
    markUnions(Marks, TheUses, S);
    if (auto *Atomic = dyn_cast<OMPAtomicDirective>(S))
      for (Stmt *&Part : host::partsOf(Atomic))
        if (Stmt *Walked = Done.lookup(Part))
          Part = Walked;
    if (isa<CallExpr, CXXConstructExpr>(S))
      if (Expr *Checked = markLibraryCall(cast<Expr>(S)); Checked != S)
        replaceWithin(Result, S, Checked);
    return TheMemory.markResult(S, Result);
  }

  Expr *markLibraryCall(Expr *E) {
    auto *Call = dyn_cast<CallExpr>(E);
    Expr *Result = Call ? markBuffers(Marks, Call) : E;
    return Result == E ? markPreconditions(Marks, Library, E) : Result;
  }

  Markers &Marks;
  ASTContext &Context;
  Members &Library;
  Arithmetic TheArithmetic;
  Locals TheLocals;
  Uses TheUses;
  Offsets TheOffsets;
  Calls TheCalls;
  Exits TheExits;
  Values TheValues;
  Sequencing TheSequencing;
  Names TheNames;
  Polymorphic ThePolymorphic;
  Signatures TheSignatures;
  Memory TheMemory;
  bool ChecksSequencing;
  Bodies TheBodies;
  /// Nodes are shared, as between instances of a template, and each is marked once.
  llvm::DenseMap<const Stmt *, Stmt *> Done;
  llvm::DenseSet<const VarDecl *> Initialised;
  /// Constants whose folded value may differ from the replacement that their initialiser yields.
  llvm::DenseSet<const ValueDecl *> ReadFromMemory;
  size_t Depth = 0;
  size_t Deepest = 0;
};

} // namespace

size_t markTranslationUnit(Markers &Marks, Behaviours &Types, Members &Library,
                           ArrayRef<Decl *> Emitted) {
  return Walker(Marks, Types, Library).run(Emitted);
}

} // namespace obcheck
