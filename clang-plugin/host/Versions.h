// Gives one spelling to what differs among the versions of Clang.
#pragma once

#include "clang/AST/ASTContext.h"
#include "clang/AST/DeclCXX.h"
#include "clang/AST/ExprCXX.h"
#include "clang/Basic/Version.inc"

namespace obcheck::host {

/// The canonical type of a class.
inline clang::QualType typeOf(const clang::RecordDecl *Record) {
#if CLANG_VERSION_MAJOR >= 22
  return Record->getASTContext().getCanonicalTagType(Record);
#else
  return Record->getASTContext().getRecordType(Record).getCanonicalType();
#endif
}

inline clang::QualType typeOf(const clang::TypedefNameDecl *Alias) {
#if CLANG_VERSION_MAJOR >= 22
  return Alias->getASTContext().getTypedefType(clang::ElaboratedTypeKeyword::None, std::nullopt,
                                               Alias);
#else
  return Alias->getASTContext().getTypedefType(Alias);
#endif
}

inline const clang::NamedDecl *targetOf(const clang::UsingType *Using) {
#if CLANG_VERSION_MAJOR >= 22
  return Using->getDecl()->getTargetDecl();
#else
  return Using->getFoundDecl()->getTargetDecl();
#endif
}

inline clang::QualType variableArray(const clang::ASTContext &Context, clang::QualType Element,
                                     clang::Expr *Size) {
#if CLANG_VERSION_MAJOR >= 21
  return Context.getVariableArrayType(Element, Size, clang::ArraySizeModifier::Normal, 0);
#else
  return Context.getVariableArrayType(Element, Size, clang::ArraySizeModifier::Normal, 0, {});
#endif
}

/// Null unless Type is an enum. It is the definition, if there is one.
inline const clang::EnumDecl *enumOf(clang::QualType Type) {
  return llvm::dyn_cast_or_null<clang::EnumDecl>(Type->getAsTagDecl());
}

inline unsigned bitWidth(const clang::FieldDecl *Field) {
#if CLANG_VERSION_MAJOR >= 20
  return Field->getBitWidthValue();
#else
  return Field->getBitWidthValue(Field->getASTContext());
#endif
}

inline bool isOperatorDelete(const clang::FunctionDecl *Function) {
  clang::OverloadedOperatorKind Kind = Function->getOverloadedOperator();
  return Kind == clang::OO_Delete || Kind == clang::OO_Array_Delete;
}

/// How many arguments an allocation function takes before those of the placement.
inline unsigned implicitArguments(const clang::CXXNewExpr *New) {
#if CLANG_VERSION_MAJOR >= 21
  return New->getNumImplicitArgs();
#else
  return New->passAlignment() ? 2 : 1;
#endif
}

/// The bindings, with those of a pack in its place.
inline auto bindingsOf(clang::DecompositionDecl *Decomposition) {
#if CLANG_VERSION_MAJOR >= 21
  return Decomposition->flat_bindings();
#else
  return Decomposition->bindings();
#endif
}

/// The member that `counted_by` or one of its kin names.
inline const clang::FieldDecl *countOf(const clang::CountAttributedType *Type) {
  const auto *Name = llvm::dyn_cast<clang::DeclRefExpr>(Type->getCountExpr());
  const clang::ValueDecl *Count = Name ? Name->getDecl() : nullptr;
  if (const auto *Indirect = llvm::dyn_cast_or_null<clang::IndirectFieldDecl>(Count))
    return Indirect->getAnonField();
  return llvm::dyn_cast_or_null<clang::FieldDecl>(Count);
}

inline bool definesPointerOverflow(const clang::LangOptions &Lang) {
#if CLANG_VERSION_MAJOR >= 20
  return Lang.PointerOverflowDefined;
#else
  return Lang.isSignedOverflowDefined();
#endif
}

inline bool hasTypeSanitizer([[maybe_unused]] const clang::LangOptions &Lang) {
#if CLANG_VERSION_MAJOR >= 20
  return Lang.Sanitize.has(clang::SanitizerKind::Type);
#else
  return false;
#endif
}

inline bool isForDevice(const clang::LangOptions &Lang) {
  return Lang.OpenMPIsTargetDevice || Lang.CUDAIsDevice || Lang.SYCLIsDevice;
}

} // namespace obcheck::host
