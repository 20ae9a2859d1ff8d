// What the compiler's own code calls. The Rust objects get private copies, because a freestanding
// program may have none, and a sanitizer's would find fault with memory that it cannot follow.

#include <stddef.h>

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
