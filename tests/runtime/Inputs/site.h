// Site records written by hand from docs/abi.md, to test the runtime without the compiler.

#include <obcheck.h>
#include <stdint.h>
#include <string.h>

OBCHECK_API void __obcheck_violation(const unsigned char *site, uint64_t first, uint64_t second);
OBCHECK_API void __obcheck_violation_throwing(const unsigned char *site, uint64_t first,
                                              uint64_t second);

enum { DEFERRED = 0 };
enum { DIVIDE_BY_ZERO = 2, NULL_POINTER = 7 };

static inline unsigned char *put_number(unsigned char *end, unsigned number) {
  for (; number >= 0x80; number >>= 7)
    *end++ = number | 0x80;
  *end++ = number;
  return end;
}

// Writes a table for one operation on an int in function "f", at column 5, and returns its site.
// The table takes at most 40 bytes more than the file's name.
static inline unsigned char *make_site(unsigned char *table, const char *file, unsigned line,
                                       int fault, int semantic) {
  unsigned char *function = (unsigned char *)stpcpy((char *)table, file) + 1;
  unsigned char *type = (unsigned char *)stpcpy((char *)function, "f") + 1;
  unsigned char *shape = (unsigned char *)stpcpy((char *)type, "int") + 1;
  unsigned char fields[] = {
      (uint8_t)fault,         (uint8_t)semantic, /*divide*/ 3, /*signed*/ 1, 32, 0, 0,
      (uint8_t)(shape - type)};
  unsigned char *scope = (unsigned char *)memcpy(shape, fields, sizeof fields) + sizeof fields;
  unsigned char *site = put_number(put_number(scope, scope - table), scope - function);
  *site = 1;
  put_number(put_number(put_number(put_number(site + 1, site - scope), site - shape), line), 5);
  return site;
}

static inline void violate(const char *file, unsigned line, int fault, int semantic) {
  unsigned char *table = (unsigned char *)__builtin_alloca(strlen(file) + 40);
  __obcheck_violation(make_site(table, file, line, fault, semantic), 7, 0);
}
