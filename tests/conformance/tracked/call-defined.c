// flags: -std=gnu17 -w
// Types that are compatible in C, and functions that obcheck has not seen.
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
enum level { LOW };
typedef struct node node;
static int by_enum(enum level level) { return 1; }
static int by_const(const int value, char *restrict text) { return 1; }
static int by_array(int (*rows)[3], int list[]) { return 1; }
static int by_tag(struct node *n) { return 1; }
static int by_callback(int (*callback)()) { return 1; }
static int old_style(c) char c; { return 1; }
static int no_prototype(int x) { return 1; }
__attribute__((aligned(4096))) static int at_a_page(void) { return 1; }
__attribute__((aligned(32))) static int aligned(void) { return 1; }
#define CALL(result, parameters, function, ...) ({ result(*volatile p) parameters = function; p(__VA_ARGS__); })
int main(void) {
  int sum = CALL(int, (unsigned), by_enum, 0) + CALL(int, (int, char *), by_const, 0, 0) +
            CALL(int, (int (*)[], int *), by_array, 0, 0) + CALL(int, (node *), by_tag, 0) +
            CALL(int, (int (*)(int)), by_callback, 0) + CALL(int, (int), old_style, 0) +
            CALL(int, (), no_prototype, 0) + CALL(int, (void), at_a_page) + CALL(int, (void), aligned) +
            CALL(int, (int), abs, -1) + CALL(size_t, (const char *), strlen, "a");
  int (*volatile first)(void) = aligned, (*volatile second)(void) = at_a_page;
  printf("%d %d %d\n", sum, (int)((size_t)first % 32), (int)((size_t)second % 4096)); // stdout: 11 0 0
}
