#include "source/BehaviourDiagnostics.h"
#include "Errors.h"
#include "host/Versions.h"
#include "operations/Constants.h"
#include "source/Attributes.h"
#include "clang/AST/DeclTemplate.h"
#include "clang/AST/ExprCXX.h"
#include "clang/AST/RecursiveASTVisitor.h"
#include "clang/Basic/DiagnosticSema.h"
#include "clang/Basic/SourceManager.h"
#include "llvm/Support/SaveAndRestore.h"
#include <set>

using namespace clang;

namespace obcheck {
namespace {

StringRef nameOf(Behaviour Overflow) { return Overflow == Behaviour::Trap ? "trap" : "wrap"; }

/// How a value reaches its destination.
enum class Flow : uint8_t { Assignment, Argument, Result };

class Checker : public RecursiveASTVisitor<Checker> {
public:
  Checker(ASTContext &Context, Behaviours &Types, const Frontend &Rust)
      : Context(Context), Diags(Context.getDiagnostics()), Types(Types), Rust(Rust) {}

  static bool shouldVisitTemplateInstantiations() { return true; }

  bool TraverseDecl(Decl *D) {
    // What was precompiled was diagnosed then, apart from new instances of its templates.
    if (D && D->isFromASTFile() && isa<FunctionDecl, VarDecl, FieldDecl, TypedefNameDecl>(D))
      return true;
    llvm::SaveAndRestore Inside(Function);
    if (isa_and_nonnull<FunctionDecl, BlockDecl>(D))
      Function = dyn_cast<FunctionDecl>(D);
    return RecursiveASTVisitor::TraverseDecl(D);
  }

  bool TraverseLambdaExpr(LambdaExpr *E) {
    llvm::SaveAndRestore<const FunctionDecl *> Inside(Function, E->getCallOperator());
    if (FunctionTemplateDecl *Generic = E->getDependentCallOperator())
      for (FunctionDecl *Instance : Generic->specializations())
        TraverseDecl(Instance);
    return RecursiveASTVisitor::TraverseLambdaExpr(E);
  }

  bool VisitAttributedTypeLoc(AttributedTypeLoc Loc) {
    std::optional<WrittenBehaviour> Outer = WrittenBehaviour::on(Loc.getAttr());
    if (!Outer)
      return true;
    SourceLocation Place = Loc.getAttr()->getLocation();
    TypeLoc Modified = Loc.getModifiedLoc();
    for (unsigned Count = Outer->fillers(); Count; --Count)
      if (auto Filler = Modified.getUnqualifiedLoc().getAs<AttributedTypeLoc>())
        Modified = Filler.getModifiedLoc();
    QualType Base = Modified.getType();
    if (!Base->isIntegerType() && !Base->isDependentType() && !Base->isUndeducedType()) {
      error(Place, "'overflow_behavior' attribute cannot be applied to non-integer type " +
                       quoted(Base, Behaviour::None));
      return true;
    }
    auto Direct = Modified.getUnqualifiedLoc().getAs<AttributedTypeLoc>();
    std::optional<WrittenBehaviour> Inner =
        Direct ? WrittenBehaviour::on(Direct.getAttr()) : std::nullopt;
    auto Says = [](WrittenBehaviour Written) {
      return (Twine(Written.IsKeyword ? "specifier" : "attribute") + " specifies '" +
              nameOf(Written.Overflow) + "'")
          .str();
    };
    if (Inner && Outer->IsKeyword)
      std::swap(Inner, Outer);
    if (Inner && Inner->Overflow != Outer->Overflow)
      error(Place, "conflicting overflow behavior specification; " + Says(*Inner) + " but " +
                       Says(*Outer));
    else if (Inner)
      warn(Place, "redundant-overflow-behavior",
           "redundant overflow behavior specification; '" + nameOf(Outer->Overflow) +
               "' is specified twice");
    else if (Behaviour Had = Types.of(Base); Had != Behaviour::None && Had != Outer->Overflow)
      error(Place, "conflicting overflow behavior specification; " + Says(*Outer) + " for " +
                       quoted(Base, Had));
    return true;
  }

  bool VisitVarDecl(VarDecl *D) {
    checkFlow(D->getInit(), D->getType(), Types.of(D), Flow::Assignment);
    if (!isa<ParmVarDecl>(D))
      checkRedeclaration(D, D->getPreviousDecl());
    return true;
  }

  bool VisitEnumDecl(EnumDecl *D) {
    if (const TypeSourceInfo *Base = D->getIntegerTypeSourceInfo())
      lost(D->getLocation(), Types.of(Base->getType()), "in the underlying type of an enum");
    return true;
  }

  bool VisitFieldDecl(FieldDecl *D) {
    checkInitialiser(D->getInClassInitializer(), D);
    return true;
  }

  bool VisitFunctionDecl(FunctionDecl *D) {
    if (const auto *Constructor = dyn_cast<CXXConstructorDecl>(D))
      for (const CXXCtorInitializer *Initialiser : Constructor->inits())
        if (Initialiser->isWritten() && Initialiser->isAnyMemberInitializer())
          checkInitialiser(Initialiser->getInit(), Initialiser->getAnyMember());
    checkSignature(D, D->getPreviousDecl());
    if (const auto *Method = dyn_cast<CXXMethodDecl>(D))
      for (const CXXMethodDecl *Overridden : Method->overridden_methods())
        checkSignature(D, Overridden);
    return true;
  }

  bool VisitInitListExpr(InitListExpr *Written) {
    checkList(Written->isSemanticForm() ? Written : Written->getSemanticForm());
    return true;
  }

  bool VisitReturnStmt(ReturnStmt *S) {
    if (Function)
      checkFlow(S->getRetValue(), Function->getReturnType(), Types.of(Function), Flow::Result);
    return true;
  }

  bool VisitBinaryOperator(BinaryOperator *E) {
    if (E->getOpcode() == BO_Assign)
      checkFlow(E->getRHS(), E->getLHS()->getType(), Types.of(E->getLHS()), Flow::Assignment);
    else if (E->isCompoundAssignmentOp())
      checkAtomic(E, E->getLHS(), Types.ofOperation(E));
    else
      checkConstant(E);
    return true;
  }

  bool VisitUnaryOperator(UnaryOperator *E) {
    if (E->isIncrementDecrementOp())
      checkAtomic(E, E->getSubExpr(), Types.of(E->getSubExpr()));
    else
      checkConstant(E);
    return true;
  }

  bool VisitAtomicExpr(AtomicExpr *E) {
    if (E->getOpAsString().contains("fetch") && Types.of(E->getPtr()) == Behaviour::Trap)
      lost(E->getExprLoc(), Behaviour::Trap, "in atomic arithmetic");
    return true;
  }

  bool VisitCallExpr(CallExpr *E) {
    const FunctionDecl *Callee = E->getDirectCallee();
    ArrayRef<const Expr *> Arguments(E->getArgs(), E->getNumArgs());
    const auto *Method = dyn_cast_or_null<CXXMethodDecl>(Callee);
    if (Method && isa<CXXOperatorCallExpr>(E) && !Method->isExplicitObjectMemberFunction())
      Arguments = Arguments.drop_front();
    if (Callee) {
      checkArguments(Callee, Arguments);
      return true;
    }
    QualType Pointee = E->getCallee()->getType()->getPointeeType();
    if (const auto *Prototype = Pointee.isNull() ? nullptr : Pointee->getAs<FunctionProtoType>())
      for (auto [Argument, Type] : llvm::zip(Arguments, Prototype->getParamTypes()))
        checkFlow(Argument, Type, Types.of(Type), Flow::Argument);
    return true;
  }

  bool VisitCXXConstructExpr(CXXConstructExpr *E) {
    checkArguments(E->getConstructor(), {E->getArgs(), E->getNumArgs()});
    return true;
  }

  template <class... Options>
  bool TraverseTemplateSpecializationTypeLoc(TemplateSpecializationTypeLoc Loc, Options... Given) {
    // An alias keeps the sugar of its arguments, unless it hands them to a class.
    QualType Type = Loc.getType();
    llvm::SaveAndRestore InAlias(KeepsArguments, Loc.getTypePtr()->isTypeAlias() &&
                                                     Types.of(Type) != Behaviour::None);
    return RecursiveASTVisitor::TraverseTemplateSpecializationTypeLoc(Loc, Given...);
  }

  bool TraverseTemplateArgumentLoc(const TemplateArgumentLoc &Loc) {
    if (Loc.getArgument().getKind() == TemplateArgument::Type && !KeepsArguments)
      lost(Loc.getLocation(), Types.of(Loc.getArgument().getAsType()), "in a template argument");
    return RecursiveASTVisitor::TraverseTemplateArgumentLoc(Loc);
  }

  bool VisitTemplateTypeParmDecl(TemplateTypeParmDecl *D) {
    if (D->hasDefaultArgument())
      lost(D->getDefaultArgumentLoc(), Types.of(D->getDefaultArgument().getArgument().getAsType()),
           "in a template argument");
    return true;
  }

  bool VisitGenericSelectionExpr(GenericSelectionExpr *E) {
    Behaviour Overflow = E->isExprPredicate() ? Types.of(E->getControllingExpr())
                                              : Types.of(E->getControllingType()->getType());
    for (const TypeSourceInfo *Choice : E->getAssocTypeSourceInfos())
      Overflow = std::max(Overflow, Choice ? Types.of(Choice->getType()) : Behaviour::None);
    lost(E->getGenericLoc(), Overflow, "in '_Generic', which selects by the underlying type");
    return true;
  }

private:
  void checkList(const InitListExpr *List) {
    if (!List || List->getType().isNull() || List->isTransparent())
      return;
    llvm::SmallVector<const FieldDecl *> Fields;
    ArrayRef<Expr *> Values = List->inits();
    const RecordDecl *Record = List->getType()->getAsRecordDecl();
    if (const FieldDecl *Member = List->getInitializedFieldInUnion()) {
      Fields.push_back(Member);
    } else if (Record) {
      llvm::copy_if(Record->fields(), std::back_inserter(Fields),
                    [](const FieldDecl *Field) { return !Field->isUnnamedBitField(); });
      if (const auto *Class = dyn_cast<CXXRecordDecl>(Record))
        Values = Values.drop_front(std::min<size_t>(Class->getNumBases(), Values.size()));
    }
    for (auto [Value, Field] : llvm::zip(Values, Fields))
      checkInitialiser(Value, Field);
    const ArrayType *Array = List->getType()->getAsArrayTypeUnsafe();
    for (const Expr *Value : List->inits()) {
      // An inner list whose braces are left out gets no visit of its own.
      if (const auto *Inner = dyn_cast_or_null<InitListExpr>(Value))
        checkList(Inner);
      else if (Array)
        checkFlow(Value, Array->getElementType(), Types.of(List->getType()), Flow::Assignment);
    }
  }

  void checkInitialiser(const Expr *Value, const FieldDecl *Field) {
    checkFlow(Value, Field->getType(), Types.of(Field), Flow::Assignment);
    if (!Value || !Field->isBitField() || Field->getBitWidth()->isValueDependent() ||
        isa<ImplicitValueInitExpr>(Value) ||
        std::max(Types.of(Field), Types.of(Value)) != Behaviour::Trap)
      return;
    Integer Bits{host::bitWidth(Field), Field->getType()->isSignedIntegerType()};
    if (constantFits(Value, Bits, Context) != true)
      lost(Value->getExprLoc(), Behaviour::Trap, "in the initializer of a bit-field");
  }

  void checkArguments(const FunctionDecl *Callee, ArrayRef<const Expr *> Arguments) {
    const FunctionTemplateDecl *Template = Callee->getPrimaryTemplate();
    for (auto [Index, Argument] : llvm::enumerate(Arguments.take_front(Callee->getNumParams()))) {
      const ParmVarDecl *Parameter = Callee->getParamDecl(Index);
      ArrayRef<ParmVarDecl *> Written =
          (Template ? Template->getTemplatedDecl() : Callee)->parameters();
      // The last parameter may be a pack.
      bool IsDeduced = Written[std::min(Index, Written.size() - 1)]->getType()->isDependentType();
      if (IsDeduced && Types.of(Parameter) == Behaviour::None)
        lost(Argument->getExprLoc(), Types.of(Argument), "in a deduced template argument");
      else if (!Callee->getBuiltinID() && !isa<CXXDefaultArgExpr>(Argument))
        checkFlow(Argument, Parameter->getType(), Types.of(Parameter), Flow::Argument);
    }
  }

  void checkFlow(const Expr *Value, QualType Target, Behaviour To, Flow How) {
    if (!Value || Value->isTypeDependent() || Value->containsErrors() ||
        !coreOf(Target)->isIntegerType() || Target->isArrayType() ||
        isa<ImplicitValueInitExpr>(Value))
      return;
    const Expr *Source = Value->IgnoreImplicit();
    SourceLocation Place = Source->getExprLoc();
    QualType Type = Source->getType();
    Behaviour From = Types.of(Source);
    if (Type.isNull() || !coreOf(Type)->isIntegerType() ||
        Type->isIntegerType() !=
            Target.getNonReferenceType().getAtomicUnqualifiedType()->isIntegerType())
      return;
    if (std::max(From, To) == Behaviour::Trap)
      checkConstantTruncation(Source, Target);
    if (From == To)
      return;
    std::string Old = quoted(Type, From), New = quoted(Target, To);
    std::string Conversion = How == Flow::Assignment ? "assigning to " + New + " from " + Old
                             : How == Flow::Argument
                                 ? "passing " + Old + " to parameter of type " + New
                                 : "returning " + Old + " from a function with result type " + New;
    bool SharesObject = !Type->isIntegerType() || (Target->isLValueReferenceType() &&
                                                   !Target->getPointeeType().isConstQualified());
    if (From != Behaviour::None && To != Behaviour::None)
      error(Place, Conversion + " with incompatible overflow behavior types ('__ob_" + nameOf(To) +
                       "' and '__ob_" + nameOf(From) + "')");
    else if (SharesObject)
      warn(Place, "incompatible-pointer-types-discards-overflow-behavior",
           Conversion + " discards overflow behavior",
           diag::ext_typecheck_convert_incompatible_pointer);
    else if (From != Behaviour::None && !Target->isBooleanType())
      warnOfDiscard(Place, Conversion, How,
                    From == Behaviour::Wrap && Type->isUnsignedIntegerType() &&
                        Target.getNonReferenceType()->isUnsignedIntegerType());
  }

  void warnOfDiscard(SourceLocation Place, StringRef Conversion, Flow How, bool IsHarmless) {
    std::string Warning = "implicit-overflow-behavior-conversion";
    StringRef When;
    if (How != Flow::Result) {
      Warning += How == Flow::Assignment ? "-assignment" : "-function-boundary";
      When = How == Flow::Assignment ? " during assignment" : " at function boundary";
    }
    warn(Place, Warning + (IsHarmless ? "-pedantic" : ""),
         Conversion + " discards overflow behavior" + When);
  }

  /// These two matter where the compiler computes the value, and no check can run.
  void checkConstant(const Expr *E) {
    // Clang itself speaks of signed overflow.
    if (Types.of(E) == Behaviour::Trap && E->getType()->isUnsignedIntegerType() &&
        constantOverflows(E, Context))
      warn(E->getExprLoc(), "constant-overflow-behavior",
           "overflow in a constant of type " + quoted(E->getType(), Behaviour::Trap));
  }

  void checkConstantTruncation(const Expr *Source, QualType Target) {
    if (!Target->isIntegerType() || Target->isBooleanType() ||
        Context.getIntWidth(Target) >= Context.getIntWidth(Source->getType()))
      return;
    unsigned Bits = Context.getIntWidth(Target);
    bool IsSigned = Target->isSignedIntegerType();
    // Clang itself speaks unless the value fits with the other signedness.
    if (constantFits(Source, {Bits, IsSigned}, Context) == false &&
        constantFits(Source, {Bits, !IsSigned}, Context) == true)
      warn(Source->getExprLoc(), "constant-overflow-behavior",
           "implicit conversion to " + quoted(Target, Behaviour::None) +
               " changes the value of a constant with overflow behavior 'trap'");
  }

  void checkAtomic(const Expr *E, const Expr *Object, Behaviour Overflow) {
    if (Object->getType()->isAtomicType() && Overflow == Behaviour::Trap &&
        Object->getType().getAtomicUnqualifiedType()->isIntegerType())
      lost(E->getExprLoc(), Overflow, "in atomic arithmetic");
  }

  void checkSignature(const FunctionDecl *D, const FunctionDecl *Earlier) {
    if (!Earlier || Earlier->isImplicit() || D->getTemplateSpecializationKind() != TSK_Undeclared)
      return;
    checkRedeclaration(D, Earlier);
    for (auto [Parameter, Other] : llvm::zip(D->parameters(), Earlier->parameters()))
      checkRedeclaration(Parameter, Other);
  }

  void checkRedeclaration(const ValueDecl *D, const ValueDecl *Earlier) {
    if (Earlier && Types.of(D) != Types.of(Earlier))
      lost(D->getLocation(), std::max(Types.of(D), Types.of(Earlier)),
           "between this declaration and an earlier one, which count as the same");
  }

  std::string quoted(QualType Type, Behaviour Overflow) const {
    std::string Name =
        Type.getCanonicalType().getUnqualifiedType().getAsString(Context.getPrintingPolicy());
    if (Overflow == Behaviour::None)
      return "'" + Name + "'";
    return ("'__ob_" + nameOf(Overflow) + " " + Name + "'").str();
  }

  void lost(SourceLocation Place, Behaviour Overflow, StringRef Where) {
    if (Overflow != Behaviour::None)
      warn(Place, "lost-overflow-behavior",
           "overflow behavior '" + nameOf(Overflow) + "' is lost " + Where);
  }

  /// If Parent names a warning of Clang's, switching that off switches this one off.
  void warn(SourceLocation Place, StringRef Warning, const Twine &Message, unsigned Parent = 0) {
    bool WarnsOfConversions = !Diags.isIgnored(diag::warn_impcast_complex_scalar, Place);
    if (Place.isInvalid() || Diags.getIgnoreAllWarnings() ||
        !obcheck_frontend_warns(&Rust, Warning, WarnsOfConversions) ||
        (Parent && Diags.isIgnored(Parent, Place)) ||
        Context.getSourceManager().isInSystemHeader(Place) || !isNew(Place, Message))
      return;
    // Clang applies neither -w nor -Werror to a plugin's warnings.
    auto Level =
        Diags.getWarningsAsErrors() ? DiagnosticsEngine::Error : DiagnosticsEngine::Warning;
    Diags.Report(Place, Diags.getCustomDiagID(Level, "obcheck: %0 [-W%1]"))
        << Message.str() << Warning;
  }

  void error(SourceLocation Place, const Twine &Message) {
    if (isNew(Place, Message))
      reportError(Diags, Place, Message);
  }

  /// A template is visited once more for each instance.
  bool isNew(SourceLocation Place, const Twine &Message) {
    return Reported.emplace(Place, Message.str()).second;
  }

  ASTContext &Context;
  DiagnosticsEngine &Diags;
  Behaviours &Types;
  const Frontend &Rust;
  const FunctionDecl *Function = nullptr;
  bool KeepsArguments = false;
  std::set<std::pair<SourceLocation, std::string>> Reported;
};

} // namespace

void diagnoseBehaviours(ASTContext &Context, Behaviours &Types, const Frontend &Rust) {
  Checker(Context, Types, Rust).TraverseAST(Context);
}

} // namespace obcheck
