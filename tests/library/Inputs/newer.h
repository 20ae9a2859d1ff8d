// Functions that an older C library lacks.
#pragma clang system_header
#include <stddef.h>

void *memset_explicit(void *, int, size_t);
size_t strlcpy(char *, const char *, size_t);
size_t strlcat(char *, const char *, size_t);
size_t wcslcpy(wchar_t *, const wchar_t *, size_t);
size_t wcslcat(wchar_t *, const wchar_t *, size_t);
