// flags: -fsanitize=memory -fsanitize-memory-track-origins -g -fuse-ld=lld
// only: observe enforce
// stops
#include <stdlib.h>
volatile int destroyed;
struct Account {
  int balance = 5;
  [[gnu::noinline]] ~Account() { destroyed = 1; }
};
Account *volatile account = new Account;
int main() {
  account->~Account();
  if (account->balance < 0) abort(); // violates: class.cdtor.after.dtor
}
