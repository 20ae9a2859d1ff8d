// RUN: %obcc -fplugin-arg-obcheck-verify %s -lobcheck_observe -o %t && %t 2>&1 | %reports %s
// RUN: %obcc -O2 %s -lobcheck_observe -o %t && %t 2>&1 | %reports %s
void ignore(int *first, int *second) {}
void (*callback)(int *, int *) __attribute__((nonnull(2))) = ignore;
struct Table {
  void (*entry)(int *, int *) __attribute__((nonnull(1)));
} table = {ignore}, *volatile chosen = &table;
int *volatile none;

int main(void) {
  int object;
  callback(none, &object);
  callback(&object, none);      // violates: nonnull-attribute // says: argument 2 of 'callback'
  (*callback)(&object, none);   // violates: nonnull-attribute
  chosen->entry(none, &object); // violates: nonnull-attribute // says: argument 1 of 'Table::entry'
}
