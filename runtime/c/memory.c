// What the compiler's own code calls. The Rust objects get private copies, because a freestanding
// program may have none, and a sanitizer's would find fault with memory that it cannot follow.
// Rust's own shifts lack the landing pad that CET wants of a function called through the GOT.

#include <stddef.h>
#include <stdint.h>

void *memset(void *start, int byte, size_t size) {
  while (size--)
    ((unsigned char *)start)[size] = byte;
  return start;
}

void *memcpy(void *to, const void *from, size_t size) {
  for (size_t at = 0; at < size; at++)
    ((char *)to)[at] = ((const char *)from)[at];
  return to;
}

void *memmove(void *to, const void *from, size_t size) {
  if (to < from)
    return memcpy(to, from, size);
  while (size--)
    ((char *)to)[size] = ((const char *)from)[size];
  return to;
}

int bcmp(const void *left, const void *right, size_t size) {
  while (size--)
    if (((const char *)left)[size] != ((const char *)right)[size])
      return 1;
  return 0;
}

size_t strlen(const char *string) {
  size_t length = 0;
  while (string[length])
    length++;
  return length;
}

#ifdef __SIZEOF_INT128__
enum { HALF = 64 };

// Each shift here is of a half, or by a constant, so none of them calls these again.
unsigned __int128 __ashlti3(unsigned __int128 value, int count) {
  uint64_t low = value, high = value >> HALF;
  if (count >= HALF)
    return (unsigned __int128)(low << (count - HALF)) << HALF;
  return (unsigned __int128)(high << count | low >> 1 >> (HALF - 1 - count)) << HALF | low << count;
}

unsigned __int128 __lshrti3(unsigned __int128 value, int count) {
  uint64_t low = value, high = value >> HALF;
  if (count >= HALF)
    return high >> (count - HALF);
  return (unsigned __int128)(high >> count) << HALF | low >> count |
         high << 1 << (HALF - 1 - count);
}
#endif
