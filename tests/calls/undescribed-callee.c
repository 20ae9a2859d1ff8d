// An older object has only a signature before each function.
// RUN: %obcc %s %S/Inputs/undescribed.s -lobcheck_observe -o %t && %t 2>&1 | %reports %s
void undescribed(void);
void (*volatile stored)(void) = undescribed;
int main(void) {
  stored(); // violates: function // says: call through 'void (*)(void)' of a function of another type
}
