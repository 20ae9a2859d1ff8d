#include "memory/Classes.h"
#include "host/Versions.h"
#include "markers/Tree.h"
#include "clang/AST/CXXInheritance.h"
#include "clang/AST/ExprCXX.h"
#include "clang/AST/RecordLayout.h"

using namespace clang;

namespace obcheck {
namespace {

const CXXRecordDecl *definitionOf(QualType Type) {
  const CXXRecordDecl *Class = Type.isNull() ? nullptr : Type->getAsCXXRecordDecl();
  Class = Class ? Class->getDefinition() : nullptr;
  return Class && !Class->isInvalidDecl() && !Class->isDependentType() ? Class : nullptr;
}

/// Whether Test holds for the class of a base, of a member or of a member's elements.
bool anyPart(const CXXRecordDecl *Class, llvm::function_ref<bool(const CXXRecordDecl *)> Test) {
  auto Holds = [&](const auto &Part) {
    const CXXRecordDecl *Inner =
        definitionOf(Class->getASTContext().getBaseElementType(Part.getType()));
    return Inner && Test(Inner);
  };
  return llvm::any_of(Class->bases(), Holds) ||
         llvm::any_of(llvm::make_pointee_range(Class->fields()), Holds);
}

/// Errs towards no. A copy takes whatever its source holds, which by induction is a value.
bool isAlwaysSet(const FieldDecl *Field, const CXXRecordDecl *Class) {
  if (Field->hasInClassInitializer() ||
      (isOfCxxLibrary(Class) && Field->getType()->isPointerType() &&
       !Class->hasTrivialDestructor()))
    return true;
  auto Sets = [&](const CXXCtorInitializer *It) {
    return It->getMember() == Field || It->isDelegatingInitializer();
  };
  auto SetsIt = [&](const Decl *D) {
    const auto *Constructor = dyn_cast_or_null<CXXConstructorDecl>(D->getAsFunction());
    if (!Constructor || Constructor->isDeleted() ||
        (Constructor->isCopyOrMoveConstructor() && Constructor->isDefaulted()))
      return !isa<ConstructorUsingShadowDecl>(D);
    const auto *Definition = cast_or_null<CXXConstructorDecl>(Constructor->getDefinition());
    return Definition && llvm::any_of(Definition->inits(), Sets);
  };
  return Class->hasUserDeclaredConstructor() && llvm::all_of(Class->decls(), SetsIt);
}

bool makesCall(const Stmt *S) {
  return S && (isa<CallExpr, CXXDeleteExpr, CXXConstructExpr>(S) ||
               llvm::any_of(S->children(), makesCall));
}

} // namespace

const CXXRecordDecl *classBehind(const Expr *E) {
  QualType Type = E->isGLValue() ? E->getType() : E->getType()->getPointeeType();
  return Type.isNull() || Type.hasAddressSpace() ? nullptr : definitionOf(Type);
}

std::optional<uint64_t> offsetOfBase(const CXXRecordDecl *Derived, const CXXRecordDecl *Base) {
  CXXBasePaths Paths;
  if (!Derived->isDerivedFrom(Base, Paths) || !llvm::hasSingleElement(Paths))
    return std::nullopt;
  uint64_t Offset = 0;
  for (const CXXBasePathElement &Step : Paths.front()) {
    if (Step.Base->isVirtual())
      return std::nullopt;
    const ASTRecordLayout &Layout = Derived->getASTContext().getASTRecordLayout(Step.Class);
    Offset += Layout.getBaseClassOffset(Step.Base->getType()->getAsCXXRecordDecl()).getQuantity();
  }
  return Offset;
}

std::optional<uint64_t> witnessOf(const CXXRecordDecl *Class) {
  if (!Class || Class->isUnion())
    return std::nullopt;
  const ASTContext &Context = Class->getASTContext();
  const ASTRecordLayout &Layout = Context.getASTRecordLayout(Class);
  for (const FieldDecl *Field : Class->fields()) {
    QualType Type = Field->getType();
    uint64_t Offset = Layout.getFieldOffset(Field->getFieldIndex()) / Context.getCharWidth();
    if (std::optional<uint64_t> Inner = witnessOf(definitionOf(Type)))
      return Offset + *Inner;
    if (Type->isScalarType() && !Field->isBitField() && Context.getTypeSize(Type) >= 32 &&
        isAlwaysSet(Field, Class))
      return Offset;
  }
  for (const CXXBaseSpecifier &Base : Class->bases()) {
    const CXXRecordDecl *Part = definitionOf(Base.getType());
    if (std::optional<uint64_t> Inner = Base.isVirtual() ? std::nullopt : witnessOf(Part))
      return Layout.getBaseClassOffset(Part).getQuantity() + *Inner;
  }
  return std::nullopt;
}

bool mayFreeItself(const CXXRecordDecl *Class) {
  if (Class->hasTrivialDestructor())
    return false;
  // A container frees only what it has allocated for its elements.
  if (isOfCxxLibrary(Class))
    return Class->getName().ends_with("_ptr") || Class->getName() == "function";
  const CXXDestructorDecl *Destructor = Class->getDestructor();
  bool IsWritten = Destructor && Destructor->isUserProvided();
  return (IsWritten && (!Destructor->hasBody() || makesCall(Destructor->getBody()))) ||
         anyPart(Class, mayFreeItself);
}

bool runsOwnDestructor(QualType Type, const Describer &Marks) {
  const CXXRecordDecl *Class = definitionOf(Marks.context().getBaseElementType(Type));
  if (!Class || Class->hasTrivialDestructor() || Marks.isInSystemCode(Class->getLocation()))
    return false;
  return Class->hasUserDeclaredDestructor() || anyPart(Class, [&](const CXXRecordDecl *Part) {
           return runsOwnDestructor(host::typeOf(Part), Marks);
         });
}

uint64_t dataSizeOf(const CXXRecordDecl *Class) {
  return Class->isEmpty()
             ? 0
             : Class->getASTContext().getASTRecordLayout(Class).getDataSize().getQuantity();
}

void Layouts::addParts(QualType Type, bool IsInMember, Parts &Found) {
  const CXXRecordDecl *Class = definitionOf(Type);
  if (!Class || Class->isUnion()) {
    Found.MayHoldAnything |= Class || !IsInMember;
    return;
  }
  const ASTRecordLayout &Layout = Context.getASTRecordLayout(Class);
  // A virtual base may start anywhere.
  Found.MayHoldAnything |= Class->getNumVBases() != 0;
  for (const CXXBaseSpecifier &Base : Class->bases()) {
    if (Base.isVirtual() || !Layout.getBaseClassOffset(definitionOf(Base.getType())).isZero())
      continue;
    (IsInMember ? Found.Members : Found.Bases) += Marks.spelling(Base.getType()) + "\n";
    addParts(Base.getType(), IsInMember, Found);
  }
  for (const FieldDecl *Field : Class->fields()) {
    if (Layout.getFieldOffset(Field->getFieldIndex()) != 0)
      continue;
    QualType Element = Context.getBaseElementType(Field->getType());
    if (Element->isRecordType())
      Found.Members += Marks.spelling(Element) + "\n";
    else
      Found.MayHoldAnything |= Field->getType()->isArrayType();
    addParts(Element, true, Found);
  }
}

NameId Layouts::of(QualType Type) {
  Type = Context.getBaseElementType(Type).getCanonicalType();
  auto [Entry, IsNew] = Known.try_emplace(Type.getTypePtr());
  if (IsNew) {
    Parts Found;
    addParts(Type, false, Found);
    Entry->second = Marks.internLayout(Type, Found.Bases, Found.Members, Found.MayHoldAnything);
  }
  return Entry->second;
}

ClassKey Layouts::keyOf(const CXXRecordDecl *Class) {
  QualType Type = host::typeOf(Class);
  return {Marks.intern(Marks.spelling(Type)),
          static_cast<uint64_t>(Context.getTypeSizeInChars(Type).getQuantity())};
}

const llvm::DenseMap<const CXXRecordDecl *, bool> &Layouts::bases() {
  if (Bases)
    return *Bases;
  Bases.emplace();
  // Laying a class out may add types.
  for (const Type *Each : llvm::to_vector(Context.getTypes())) {
    const CXXRecordDecl *Class = isa<RecordType>(Each) ? definitionOf(QualType(Each, 0)) : nullptr;
    if (!Class || !Class->isCompleteDefinition() || Class->getNumBases() == 0 ||
        Marks.isInSystemCode(Class->getLocation()))
      continue;
    CharUnits Size = Context.getASTRecordLayout(Class).getSize();
    Class->forallBases([&](const CXXRecordDecl *Base) {
      (*Bases)[Base] |= Context.getASTRecordLayout(Base).getSize() != Size;
      return true;
    });
  }
  return *Bases;
}

} // namespace obcheck
