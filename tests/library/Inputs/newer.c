// Stand-ins that store nothing. The checks only look at the arguments.
#include "newer.h"

void *memset_explicit(void *to, int value, size_t size) { return to; }
size_t strlcpy(char *to, const char *from, size_t size) { return 0; }
size_t strlcat(char *to, const char *from, size_t size) { return 0; }
size_t wcslcpy(wchar_t *to, const wchar_t *from, size_t size) { return 0; }
size_t wcslcat(wchar_t *to, const wchar_t *from, size_t size) { return 0; }
