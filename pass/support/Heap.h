// The heap watcher of runtime/heap/, as checked code sees it. A program need not have one.
#pragma once

using Word = unsigned long;

struct Watcher {
  void (*Remember)(const void *Address, unsigned char Origin, const void *Layout, unsigned Count,
                   const void *Frame);
  void (*Forget)(const void *Address);
  void (*ForgetAll)();
  Word (*Ask)(const void *Address, unsigned char Question, Word Class, Word Size);
  const char *(*PlaceOf)(const void *Address);
  Word (*Announce)(void *Block, Word Size, const char *Place);
  bool (*IsStock)(const void *Function);
  void *(*BeforeFree)(void *Block);
  void (*BeforeRealloc)(void *Block);
  void (*Free)(void *Block);
};

extern "C" [[gnu::weak]] const Watcher __obcheck_v1_heap;

[[gnu::always_inline]] inline const Watcher *watcher() { return &__obcheck_v1_heap; }
