// Watches the tokens on their way to the parser. Macros would not do: preprocessed input expands
// none, and `overflow_behavior` is a name that programs may use.

#include "source/Syntax.h"
#include "Errors.h"
#include "host/Tokens.h"
#include "source/Attributes.h"
#include "source/Directives.h"
#include "clang/AST/Attr.h"
#include "clang/Frontend/CompilerInstance.h"
#include "clang/Lex/Preprocessor.h"

using namespace clang;

namespace obcheck {
namespace {

/// Declares pragmas, and ends each at its closing brace or with its file.
class PragmaScopes : public PPCallbacks {
public:
  explicit PragmaScopes(CompilerInstance &Compiler)
      : Compiler(Compiler), Sources(Compiler.getSourceManager()) {}

  void open(SourceLocation Place, StringRef Policy) {
    SourceRange Scope(Place, Sources.getLocForEndOfFile(fileOf(Place)));
    Attr *Record = Directive::declare(Compiler.getASTContext(), Compiler.getASTConsumer(),
                                      Directive::Pragma, Scope, Policy);
    Open.push_back({Record, BlockDepth, FileDepth});
  }

  void enterBraces(bool IsScope) {
    BracesAreScope.push_back(IsScope);
    BlockDepth += IsScope ? 1 : 0;
  }

  void leaveBraces(SourceLocation Place) {
    if (!BracesAreScope.empty() && BracesAreScope.pop_back_val())
      closeDeeperThan(--BlockDepth, &OpenPragma::BlockDepth, Place);
  }

  /// Also called for the line markers in preprocessed input.
  void FileChanged(SourceLocation Place, FileChangeReason Reason, SrcMgr::CharacteristicKind,
                   FileID) override {
    if (Reason == EnterFile)
      ++FileDepth;
    else if (Reason == ExitFile)
      closeDeeperThan(--FileDepth, &OpenPragma::FileDepth, Place);
  }

private:
  struct OpenPragma {
    Attr *Record;
    int BlockDepth;
    int FileDepth;
  };

  void closeDeeperThan(int Depth, int OpenPragma::*Measure, SourceLocation End) {
    for (; !Open.empty() && Open.back().*Measure > Depth; Open.pop_back()) {
      Attr *Record = Open.back().Record;
      // The brace may stand in a file that the pragma's file includes.
      SourceLocation Place = End;
      while (Place.isValid() && fileOf(Place) != fileOf(Record->getLocation()))
        Place = Sources.getIncludeLoc(fileOf(Place));
      if (Place.isValid())
        Record->setRange({Record->getLocation(), Place});
    }
  }

  FileID fileOf(SourceLocation Place) const {
    return Sources.getFileID(Sources.getExpansionLoc(Place));
  }

  CompilerInstance &Compiler;
  const SourceManager &Sources;
  llvm::SmallVector<OpenPragma> Open;
  llvm::SmallVector<bool> BracesAreScope;
  int BlockDepth = 0;
  int FileDepth = 0;
};

/// Expands no macros, because `clang -E` would leave them as they are.
class Pragma : public PragmaHandler {
public:
  explicit Pragma(PragmaScopes &Scopes) : PragmaHandler("obcheck"), Scopes(Scopes) {}

  void HandlePragma(Preprocessor &PP, PragmaIntroducer Introducer, Token &Tok) override {
    auto Expect = [&](bool IsThere, StringRef What) {
      if (!IsThere)
        reportError(PP.getDiagnostics(), Tok.getLocation(),
                    "expected " + What + " in '#pragma obcheck semantic(\"POLICY\")'");
      return IsThere;
    };
    auto Next = [&](tok::TokenKind Kind, StringRef What) {
      PP.LexUnexpandedToken(Tok);
      return Expect(Tok.is(Kind), What);
    };
    if (!Next(tok::identifier, "'semantic'"))
      return;
    if (StringRef Word = Tok.getIdentifierInfo()->getName(); Word != "semantic")
      return reportError(PP.getDiagnostics(), Tok.getLocation(),
                         unknownName("pragma", Word, {"semantic"}));
    std::string Policy;
    if (Next(tok::l_paren, "'('") && Next(tok::string_literal, "a string") &&
        PP.FinishLexStringLiteral(Tok, Policy, "'#pragma obcheck'", false) &&
        Expect(Tok.is(tok::r_paren), "')'") && Next(tok::eod, "nothing after ')'"))
      Scopes.open(Introducer.Loc, Policy);
  }

private:
  PragmaScopes &Scopes;
};

class Watcher {
public:
  Watcher(CompilerInstance &Compiler, PragmaScopes &Scopes)
      : Compiler(Compiler), PP(Compiler.getPreprocessor()), Scopes(Scopes),
        Wrap(PP.getIdentifierInfo("__ob_wrap")), Trap(PP.getIdentifierInfo("__ob_trap")) {}

  void operator()(const Token &Tok) {
    tok::TokenKind Before = std::exchange(Previous, Tok.getKind());
    watchScopedAttribute(Tok, Before);
    if (AttributeParentheses || Before == tok::kw___attribute)
      watchAttribute(Tok, Before);
    if (Tok.is(tok::l_brace))
      Scopes.enterBraces(Before != tok::string_literal && Before != tok::kw_export);
    else if (Tok.is(tok::r_brace))
      Scopes.leaveBraces(Tok.getLocation());
    else if (Tok.is(tok::identifier))
      watchIdentifier(Tok);
    else if (Tok.is(tok::r_paren))
      InNoSanitize = false;
    else if (InNoSanitize && Tok.is(tok::string_literal) &&
             !isEmpty(obcheck_sanitizer_faults(StringRef(PP.getSpelling(Tok)).trim('"'))))
      announce(Directive::UsesNoSanitize, Tok);
  }

private:
  void watchIdentifier(const Token &Tok) {
    const IdentifierInfo *Name = Tok.getIdentifierInfo();
    if (Name == Wrap || Name == Trap)
      replaceKeyword(Tok, Name == Wrap ? Behaviour::Wrap : Behaviour::Trap);
    else
      InNoSanitize = Name->isStr("no_sanitize") || Name->isStr("__no_sanitize__");
  }

  /// Clang only warns of an attribute that it does not know, and has no name to suggest.
  void watchScopedAttribute(const Token &Tok, tok::TokenKind Before) {
    if (Tok.is(tok::l_square) && Before == tok::l_square)
      Scoped = Opening::Brackets;
    else if (Scoped == Opening::None)
      return;
    else if (Scoped == Opening::Brackets && Tok.is(tok::identifier) &&
             Tok.getIdentifierInfo()->isStr("obcheck"))
      Scoped = Opening::Namespace;
    else if (Scoped == Opening::Namespace && Tok.is(tok::coloncolon))
      Scoped = Opening::Colons;
    else if (std::exchange(Scoped, Opening::None) == Opening::Colons && Tok.is(tok::identifier))
      expectAttribute(Tok, "semantic");
  }

  void expectAttribute(const Token &Tok, StringRef Known) const {
    if (StringRef Name = Tok.getIdentifierInfo()->getName(); Name.trim('_') != Known)
      reportError(PP.getDiagnostics(), Tok.getLocation(), unknownName("attribute", Name, Known));
  }

  /// In `__attribute__((name(argument)))`, names are two parentheses deep and arguments three.
  void watchAttribute(const Token &Tok, tok::TokenKind Before) {
    if (Tok.is(tok::l_paren)) {
      ++AttributeParentheses;
    } else if (Tok.is(tok::r_paren)) {
      AttributeParentheses -= AttributeParentheses ? 1 : 0;
    } else if (AttributeParentheses == 2) {
      if (Tok.is(tok::identifier) && Tok.getIdentifierInfo()->getName().starts_with("obcheck_"))
        expectAttribute(Tok, "obcheck_semantic");
      InBehaviour =
          Tok.is(tok::identifier) && (Tok.getIdentifierInfo()->isStr(BehaviourAttribute) ||
                                      Tok.getIdentifierInfo()->isStr("__overflow_behavior__"));
    } else if (AttributeParentheses == 3 && InBehaviour && Before == tok::l_paren) {
      replaceArgument(Tok);
    }
  }

  void replaceArgument(const Token &Tok) {
    std::string Spelling = Tok.isAnnotation() ? "" : PP.getSpelling(Tok);
    StringRef Word = StringRef(Spelling).trim('"');
    if (Word != "wrap" && Word != "trap")
      reportError(PP.getDiagnostics(), Tok.getLocation(),
                  unknownName("overflow behavior", Word, {"wrap", "trap"}));
    announce(Directive::UsesBehaviours, Tok);
    llvm::SmallVector<Token> Tokens;
    addArguments(Tokens, {Word == "trap" ? Behaviour::Trap : Behaviour::Wrap, false}, Tok);
    replace(Tok, Tokens);
  }

  void replaceKeyword(const Token &Tok, Behaviour Overflow) {
    announce(Directive::UsesBehaviours, Tok);
    Token Left = like(Tok, tok::l_paren), Right = like(Tok, tok::r_paren);
    Token Name = like(Tok, tok::identifier, BehaviourAttribute);
    llvm::SmallVector<Token> Tokens = {like(Tok, tok::kw___attribute, "__attribute__"), Left, Left,
                                       Name, Left};
    addArguments(Tokens, {Overflow, true}, Tok);
    Tokens.append(3, Right);
    replace(Tok, Tokens);
  }

  /// Adds the argument of the attribute. Each filler before it is that of another such attribute.
  void addArguments(llvm::SmallVectorImpl<Token> &Tokens, WrittenBehaviour Written,
                    const Token &Model) const {
    for (unsigned Count = Written.fillers(); Count; --Count)
      Tokens.append({literal("obcheck", Model), like(Model, tok::r_paren), like(Model, tok::comma),
                     like(Model, tok::identifier, BehaviourAttribute), like(Model, tok::l_paren)});
    Tokens.push_back(literal(Written.annotation(), Model));
  }

  void replace(const Token &Shown, ArrayRef<Token> Tokens) {
    host::replaceToken(PP, Shown, Tokens.front());
    if (Tokens.size() > 1)
      PP.EnterTokenStream(Tokens.drop_front().copy(PP.getPreprocessorAllocator()), true, true);
  }

  Token like(const Token &Model, tok::TokenKind Kind, StringRef Name = {}) const {
    Token Tok = Model;
    Tok.setKind(Kind);
    Tok.setIdentifierInfo(Name.empty() ? nullptr : PP.getIdentifierInfo(Name));
    return Tok;
  }

  Token literal(StringRef Text, const Token &Model) const {
    Token Tok;
    Tok.startToken();
    Tok.setKind(tok::string_literal);
    PP.CreateString(("\"" + Text + "\"").str(), Tok, Model.getLocation(), Model.getLocation());
    return Tok;
  }

  void announce(Directive::Kind Feature, const Token &Tok) {
    if (llvm::is_contained(Announced, Feature))
      return;
    Announced.push_back(Feature);
    Directive::declare(Compiler.getASTContext(), Compiler.getASTConsumer(), Feature,
                       Tok.getLocation());
  }

  CompilerInstance &Compiler;
  Preprocessor &PP;
  PragmaScopes &Scopes;
  const IdentifierInfo *Wrap;
  const IdentifierInfo *Trap;
  llvm::SmallVector<Directive::Kind, 2> Announced;
  tok::TokenKind Previous = tok::unknown;
  unsigned AttributeParentheses = 0;
  /// How much of `[[obcheck::` has just gone by.
  enum class Opening : uint8_t { None, Brackets, Namespace, Colons } Scoped = Opening::None;
  bool InBehaviour = false;
  bool InNoSanitize = false;
};

} // namespace

void extendSyntax(CompilerInstance &Compiler) {
  Preprocessor &PP = Compiler.getPreprocessor();
  auto Scopes = std::make_unique<PragmaScopes>(Compiler);
  // The preprocessor owns its handlers. One from the registry would swallow the pragma under -E.
  PP.AddPragmaHandler(new Pragma(*Scopes));
  host::watchTokens(PP, Watcher(Compiler, *Scopes));
  PP.addPPCallbacks(std::move(Scopes));
}

} // namespace obcheck
