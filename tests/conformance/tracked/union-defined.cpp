// policy: union-member=deferred
#include <cstdio>
#include <cstring>
#include <new>
#include <string>
struct Key { int kind; char code; };
struct Click { int kind; double x; };
union Event { Key key; Click click; int raw; };
void make_key(Event &event) { event.key = {1, 'a'}; }
int main() {
  Event event, other;
  event.click = {1, 0};
  int sum = event.key.kind;
  make_key(event);
  sum += event.key.code == 'a';
  other.raw = 1, event.click.x = 1;
  event = other;
  sum += event.raw;
  event.key.kind = 0;
  std::memcpy(&event, &other, sizeof event);
  sum += event.raw;
  new (&event.key) Key{1, 'b'};
  sum += event.key.kind;
  Event *alias = &event;
  alias->raw = 1;
  sum += event.raw;
  Event &same = event, &different = other;
  same.click.kind = 0, event.raw = 0, other.key.code = 0;
  sum += same.raw + different.key.code;
  event.click.x = 0, different.raw = 0;
  sum += event.click.x;
  Event list[2];
  for (int i = 0; i < 2; i++) if (i) list[i].raw = 1; else list[i].key.code = 1;
  for (int i = 0; i < 2; i++) sum += i ? list[i].raw : list[i].key.code;
  std::string text = "a";
  text.append(40, 'b');
  std::printf("%d %zu\n", sum, text.size()); // stdout: 8 41
}
