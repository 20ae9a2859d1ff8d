#include "host/Tokens.h"
#include "clang/Lex/Preprocessor.h"

using namespace clang;

namespace obcheck::host {
namespace {

// There is one slot for a watcher, with no getter, and -fcoverage-mapping has filled it already.
// An explicit instantiation may name a private member.
TokenWatcher &watcherOf(Preprocessor &PP);
template <TokenWatcher Preprocessor::*Slot> struct OpenPreprocessor {
  friend TokenWatcher &watcherOf(Preprocessor &PP) { return PP.*Slot; }
};
template struct OpenPreprocessor<&Preprocessor::OnToken>;

} // namespace

void watchTokens(Preprocessor &PP, TokenWatcher Watch) {
  PP.setTokenWatcher([&PP, Other = std::move(watcherOf(PP)), Watch = std::move(Watch),
                      Count = 0U](const Token &Tok) mutable {
    if (Other)
      Other(Tok);
    // Coverage asks for the preprocessor's own tokens too. Only the parser's are counted.
    if (std::exchange(Count, PP.getTokenCount()) != PP.getTokenCount())
      Watch(Tok);
  });
}

void replaceToken(Preprocessor &PP, const Token &Shown, const Token &New) {
  // A tentative parse keeps a copy to come back to.
  if (PP.isBacktrackEnabled() && PP.IsPreviousCachedToken(Shown))
    PP.ReplacePreviousCachedToken(New);
  // What a watcher is shown is the parser's own variable.
  const_cast<Token &>(Shown) = New;
}

} // namespace obcheck::host
