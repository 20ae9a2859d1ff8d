// Each function of front/src/library/functions.rs, with a buffer that just fits and one that does not.
// RUN: %clang -w -c %S/Inputs/newer.c -o %t.o
// DEFINE: %{cc} = %obcc -w -D_GNU_SOURCE -fplugin-arg-obcheck-verify %s %t.o -lobcheck_observe
// RUN: %{cc} -O0 -o %t.0
// RUN: %t.0 2>&1 >/dev/null | count 0
// RUN: %t.0 faulty 2>&1 | %reports %s
// RUN: %{cc} -O2 -o %t.2
// RUN: %t.2 2>&1 >/dev/null | count 0
// RUN: %t.2 faulty 2>&1 | %reports %s
// RUN: %{cc} -O2 -D_FORTIFY_SOURCE=3 -o %t.fortified
// RUN: %t.fortified 2>&1 >/dev/null | count 0
// RUN: %t.fortified faulty 2>&1 | %reports %s
// RUN: %{cc} -O1 -fno-builtin -o %t.plain
// RUN: %t.plain 2>&1 >/dev/null | count 0
// RUN: %t.plain faulty 2>&1 | %reports %s
#include "Inputs/newer.h"
#include "Inputs/twins.h"
#include <arpa/inet.h>
#include <stdarg.h>
#include <stdio.h>
#include <string.h>
#include <strings.h>
#include <sys/random.h>
#include <time.h>
#include <wchar.h>

// The targets are empty. The sources hold 7 or 8 characters, and so may lose their terminator.
struct {
  char to[8], after_to[8], from[8], after_from[8];
  wchar_t wto[8], after_wto[8], wfrom[8], after_wfrom[8], end;
} s;
char big[64], text[64];
wchar_t wbig[64], wtext[64];

int order(const void *left, const void *right) { return 0; }

void with_lists(size_t n, ...) {
  va_list list;
  va_start(list, n);
  KEEP(vsprintf(s.to, "%s", list)); // violates: buffer-size
  KEEP(vsnprintf(s.to, n, "%s", list)); // violates: buffer-size
  KEEP(vswprintf(s.wto, n, L"%s", list)); // violates: buffer-size
  va_end(list);
}

int main(int count, char **arguments) {
  extra = count > 1;
  size_t n = 8 + extra;
  for (size_t i = 0; i + 1 < n; i++)
    text[i] = wtext[i] = 'a';
  memcpy(s.from, text, sizeof s.from);
  memcpy(s.wfrom, wtext, sizeof s.wfrom);
  FILE *in = fopen("/dev/null", "r"), *out = fopen("/dev/null", "w");
  const char *source = "";
  const wchar_t *wsource = L"";
  struct tm time = {0};

  KEEP(memcpy(s.to, big, n)); // violates: buffer-size // says: 'memcpy' writes 9 bytes where there is room for 8
  KEEP(memcpy(big, s.from, n)); // violates: buffer-size // says: 'memcpy' reads 9 bytes where there are only 8
  KEEP(__builtin_memcpy(s.to, big, n)); // violates: buffer-size
  KEEP(mempcpy(s.to, big, n)); // violates: buffer-size
  KEEP(memccpy(s.to, text, 0, 64)); // violates: buffer-size
  KEEP(memccpy(big, s.from, 0, 64)); // violates: buffer-size
  KEEP(memmove(s.to, big, n)); // violates: buffer-size
  TRY(bcopy(big, s.to, n)); // violates: buffer-size
  TRY(bcopy(s.from, big, n)); // violates: buffer-size
  KEEP(memset(s.to, 0, n)); // violates: buffer-size
  KEEP(memset_explicit(s.to, 0, n)); // violates: buffer-size
  TRY(bzero(s.to, n)); // violates: buffer-size
  TRY(explicit_bzero(s.to, n)); // violates: buffer-size
  KEEP(memcmp(s.from, big, n)); // violates: buffer-size
  KEEP(bcmp(big, s.from, n)); // violates: buffer-size
  KEEP(memchr(s.from, 0, 64)); // violates: buffer-size
  KEEP(memrchr(s.from, 0, n)); // violates: buffer-size
  KEEP(memmem(big, 64, s.from, n)); // violates: buffer-size
  TRY(qsort(s.to, n, 1, order)); // violates: buffer-size
  KEEP(bsearch(big, s.from, n, 1, order)); // violates: buffer-size

  KEEP(strcpy(s.to, text)); // violates: buffer-size
  KEEP(strcpy(big, s.from)); // violates: buffer-size // says: 'strcpy' reads on after the 8 bytes that are there
  KEEP(stpcpy(s.to, text)); // violates: buffer-size
  KEEP(strncpy(s.to, "", n)); // violates: buffer-size
  KEEP(strncpy(big, s.from, 64)); // violates: buffer-size
  KEEP(stpncpy(s.to, "", n)); // violates: buffer-size
  KEEP((strcpy(s.to, "abc"), strcat(s.to, text + 3))); // violates: buffer-size
  KEEP((strcpy(s.to, "abc"), strncat(s.to, "abcdefgh", n - 4))); // violates: buffer-size
  KEEP(strlcpy(s.to, "", n)); // violates: buffer-size
  KEEP(strlcat(s.to, "", n)); // violates: buffer-size
  KEEP(strxfrm(s.to, "", n)); // violates: buffer-size
  KEEP(strlen(s.from)); // violates: buffer-size
  KEEP(strnlen(s.from, 64)); // violates: buffer-size
  KEEP(strdup(s.from)); // violates: buffer-size
  KEEP(strndup(s.from, 64)); // violates: buffer-size
  KEEP(strrchr(s.from, 'a')); // violates: buffer-size
  KEEP(strcmp(s.from, text)); // violates: buffer-size
  KEEP(strncmp(text, s.from, 64)); // violates: buffer-size
  KEEP(strcasecmp(s.from, text)); // violates: buffer-size
  KEEP(strncasecmp(s.from, text, 64)); // violates: buffer-size
  KEEP(strcoll(s.from, text)); // violates: buffer-size
  KEEP(strchr(s.from, 'b')); // violates: buffer-size
  KEEP(strchrnul(s.from, 'b')); // violates: buffer-size
  KEEP(strstr(s.from, "b")); // violates: buffer-size
  KEEP(strstr(text, s.from)); // violates: buffer-size
  KEEP(strcasestr(s.from, "b")); // violates: buffer-size
  KEEP(strpbrk(s.from, "bc")); // violates: buffer-size
  KEEP(strspn(s.from, "a")); // violates: buffer-size
  KEEP(strcspn(s.from, "bc")); // violates: buffer-size
  KEEP(strerror_r(1, s.to, n)); // violates: buffer-size
  KEEP(strftime(s.to, n, "", &time)); // violates: buffer-size

  KEEP(wmemcpy(s.wto, wbig, n)); // violates: buffer-size // says: 'wmemcpy' writes 36 bytes where there is room for 32
  KEEP(wmempcpy(s.wto, wbig, n)); // violates: buffer-size
  KEEP(wmemmove(wbig, s.wfrom, n)); // violates: buffer-size
  KEEP(wmemset(s.wto, 0, n)); // violates: buffer-size
  KEEP(wmemcmp(s.wfrom, wbig, n)); // violates: buffer-size
  KEEP(wmemchr(s.wfrom, 0, 64)); // violates: buffer-size
  KEEP(wcscpy(s.wto, wtext)); // violates: buffer-size
  KEEP(wcpcpy(s.wto, wtext)); // violates: buffer-size
  KEEP(wcsncpy(s.wto, L"", n)); // violates: buffer-size
  KEEP(wcpncpy(s.wto, L"", n)); // violates: buffer-size
  KEEP((wcscpy(s.wto, L"abc"), wcscat(s.wto, wtext + 3))); // violates: buffer-size
  KEEP((wcscpy(s.wto, L"abc"), wcsncat(s.wto, L"abcdefgh", n - 4))); // violates: buffer-size
  KEEP(wcslcpy(s.wto, L"", n)); // violates: buffer-size
  KEEP(wcslcat(s.wto, L"", n)); // violates: buffer-size
  KEEP(wcsxfrm(s.wto, L"", n)); // violates: buffer-size
  KEEP(wcslen(s.wfrom)); // violates: buffer-size
  KEEP(wcsnlen(s.wfrom, 64)); // violates: buffer-size
  KEEP(wcsdup(s.wfrom)); // violates: buffer-size
  KEEP(wcsrchr(s.wfrom, 'a')); // violates: buffer-size
  KEEP(wcscmp(s.wfrom, wtext)); // violates: buffer-size
  KEEP(wcsncmp(s.wfrom, wtext, 64)); // violates: buffer-size
  KEEP(wcscasecmp(s.wfrom, wtext)); // violates: buffer-size
  KEEP(wcsncasecmp(s.wfrom, wtext, 64)); // violates: buffer-size
  KEEP(wcscoll(s.wfrom, wtext)); // violates: buffer-size
  KEEP(wcschr(s.wfrom, 'b')); // violates: buffer-size
  KEEP(wcsstr(s.wfrom, L"b")); // violates: buffer-size
  KEEP(wcspbrk(s.wfrom, L"bc")); // violates: buffer-size
  KEEP(wcsspn(s.wfrom, L"a")); // violates: buffer-size
  KEEP(wcscspn(s.wfrom, L"bc")); // violates: buffer-size
  KEEP(wcsftime(s.wto, n, L"", &time)); // violates: buffer-size
  KEEP(mbstowcs(s.wto, "", n)); // violates: buffer-size
  KEEP(mbsrtowcs(s.wto, &source, n, NULL)); // violates: buffer-size
  KEEP(wcstombs(s.to, L"", n)); // violates: buffer-size
  KEEP(wcsrtombs(s.to, &wsource, n, NULL)); // violates: buffer-size

  KEEP(sprintf(s.to, "%s%.0Lf%.0f", text + 2, 1.0L, 2.0)); // violates: buffer-size // says: 'sprintf' writes 9 bytes
  KEEP(snprintf(s.to, n, "%d", count)); // violates: buffer-size // says: 'snprintf' is told that there is room for 9 bytes
  KEEP(swprintf(s.wto, n, L"")); // violates: buffer-size

  KEEP(fread(s.to, 1, n, in)); // violates: buffer-size
  KEEP(fread_unlocked(s.to, n, 1, in)); // violates: buffer-size
  KEEP(fwrite(s.from, 2, 4 + extra, out)); // violates: buffer-size
  KEEP((fwrite_unlocked)(s.from, 1, n, out)); // violates: buffer-size
  KEEP(fgets(s.to, n, in)); // violates: buffer-size
  KEEP(fgets_unlocked(s.to, n, in)); // violates: buffer-size
  KEEP(fgetws(s.wto, n, in)); // violates: buffer-size
  KEEP(fgetws_unlocked(s.wto, n, in)); // violates: buffer-size
  KEEP(puts(s.from)); // violates: buffer-size
  KEEP(fputs(s.from, out)); // violates: buffer-size
  KEEP(read(-1, s.to, n)); // violates: buffer-size
  KEEP(pread(-1, s.to, n, 0)); // violates: buffer-size
  KEEP(pread64(-1, s.to, n, 0)); // violates: buffer-size
  KEEP(write(-1, s.from, n)); // violates: buffer-size
  KEEP(pwrite(-1, s.from, n, 0)); // violates: buffer-size
  KEEP(pwrite64(-1, s.from, n, 0)); // violates: buffer-size
  KEEP(recv(-1, s.to, n, 0)); // violates: buffer-size
  KEEP(recvfrom(-1, s.to, n, 0, NULL, NULL)); // violates: buffer-size
  KEEP(send(-1, s.from, n, 0)); // violates: buffer-size
  KEEP(sendto(-1, s.from, n, 0, NULL, 0)); // violates: buffer-size

  KEEP(readlink("", s.to, n)); // violates: buffer-size
  KEEP(readlinkat(-1, "", s.to, n)); // violates: buffer-size
  KEEP(getcwd(s.to, n)); // violates: buffer-size
  KEEP(gethostname(s.to, n)); // violates: buffer-size
  KEEP(getlogin_r(s.to, n)); // violates: buffer-size
  KEEP(ttyname_r(-1, s.to, n)); // violates: buffer-size
  KEEP(confstr(0, s.to, n)); // violates: buffer-size
  KEEP(getentropy(s.to, n)); // violates: buffer-size
  KEEP(getrandom(s.to, n, 0)); // violates: buffer-size
  KEEP(inet_ntop(AF_INET, big, s.to, n)); // violates: buffer-size
  with_lists(n, text);
}
