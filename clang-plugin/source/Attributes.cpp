#include "source/Attributes.h"
#include "Errors.h"
#include "host/TypeAttribute.h"
#include "source/Directives.h"
#include "clang/AST/Attr.h"
#include "clang/Basic/DiagnosticSema.h"
#include "clang/Sema/ParsedAttr.h"
#include "clang/Sema/Sema.h"

using namespace clang;

namespace obcheck {
namespace {

// Where types do not keep their attributes, the number of annotations stands for the behaviour.
// These leave room for a redundant one, and for two of the user's own.
constexpr unsigned LayersOfWrap = 3, LayersOfTrap = 7;

class SemanticInfo : public ParsedAttrInfo {
public:
  SemanticInfo() {
    // The parser skips the arguments of a scoped attribute unless it knows the bare name too.
    static constexpr Spelling Names[] = {{ParsedAttr::AS_GNU, "obcheck_semantic"},
                                         {ParsedAttr::AS_CXX11, "obcheck::semantic"},
                                         {ParsedAttr::AS_C23, "obcheck::semantic"},
                                         {ParsedAttr::AS_CXX11, "semantic"},
                                         {ParsedAttr::AS_C23, "semantic"}};
    Spellings = Names;
    HasCustomParsing = true;
  }

  AttrHandling handleDeclAttribute(Sema &S, Decl *D, const ParsedAttr &Parsed) const override {
    StringRef Policy;
    SourceLocation Place;
    if (Parsed.isStandardAttributeSyntax() && !Parsed.hasScope()) {
      S.Diag(Parsed.getLoc(), diag::warn_unknown_attribute_ignored) << Parsed << Parsed.getRange();
    } else if (!isa<FunctionDecl, ObjCMethodDecl, BlockDecl>(D)) {
      reportError(S.getDiagnostics(), Parsed.getLoc(), "the attribute applies only to functions");
    } else if (Parsed.checkExactlyNumArgs(S, 1) &&
               S.checkStringLiteralArgumentAttr(Parsed, 0, Policy, &Place)) {
      // Clang would drop an attribute of D itself if the definition has gone before.
      Directive::declare(S.Context, S.getASTConsumer(), Directive::Attribute,
                         {Place, D->getLocation()}, Policy);
      return AttributeApplied;
    }
    return AttributeNotApplied;
  }
};

/// Syntax.cpp turns the argument into a string.
class BehaviourInfo : public host::TypeAttributeInfo {
public:
  BehaviourInfo() {
    static constexpr Spelling Names[] = {{ParsedAttr::AS_GNU, BehaviourAttribute}};
    Spellings = Names;
  }

  AttrHandling handleDeclAttribute(Sema &S, Decl *D, const ParsedAttr &Parsed) const override {
    const auto *Argument = Parsed.getNumArgs() && Parsed.isArgExpr(0)
                               ? dyn_cast<StringLiteral>(Parsed.getArgAsExpr(0))
                               : nullptr;
    bool IsFiller = Argument && Argument->getBytes() == "obcheck";
    if (IsFiller || isa<DeclaratorDecl, TypedefNameDecl>(D))
      return AttributeApplied;
    const auto *Tag = dyn_cast<TagDecl>(D);
    std::string Subject = "this declaration";
    if (Tag)
      Subject = ("non-integer type '" + Tag->getKindName() + " " + Tag->getName() + "'").str();
    reportError(S.getDiagnostics(), Parsed.getLoc(),
                "'overflow_behavior' attribute cannot be applied to " + Subject);
    return AttributeNotApplied;
  }
};

} // namespace

StringRef WrittenBehaviour::annotation() const {
  if (Overflow == Behaviour::Trap)
    return IsKeyword ? "obcheck.__ob_trap" : "obcheck.trap";
  return IsKeyword ? "obcheck.__ob_wrap" : "obcheck.wrap";
}

unsigned WrittenBehaviour::fillers() const {
  if (host::TypesKeepAttributes)
    return 0;
  return (Overflow == Behaviour::Trap ? LayersOfTrap : LayersOfWrap) - 1;
}

Behaviour WrittenBehaviour::of(const AttributedType *Type) {
  if (std::optional<WrittenBehaviour> Written = on(host::attributeOf(Type)))
    return Written->Overflow;
  unsigned Layers = 0;
  for (; !host::TypesKeepAttributes && Type && Type->getAttrKind() == attr::AnnotateType; ++Layers)
    Type = dyn_cast<AttributedType>(Type->getModifiedType());
  if (Layers < LayersOfWrap)
    return Behaviour::None;
  return Layers < LayersOfTrap ? Behaviour::Wrap : Behaviour::Trap;
}

std::optional<WrittenBehaviour> WrittenBehaviour::on(const Attr *Attribute) {
  if (const auto *Annotation = dyn_cast_or_null<AnnotateTypeAttr>(Attribute))
    for (Behaviour Overflow : {Behaviour::Wrap, Behaviour::Trap})
      for (bool IsKeyword : {false, true})
        if (WrittenBehaviour Written{Overflow, IsKeyword};
            Written.annotation() == Annotation->getAnnotation())
          return Written;
  return std::nullopt;
}

void registerAttributes() {
  static ParsedAttrInfoRegistry::Add<SemanticInfo> Semantic("obcheck_semantic", "");
  static ParsedAttrInfoRegistry::Add<BehaviourInfo> Overflow(BehaviourAttribute, "");
}

} // namespace obcheck
