// stops
char *volatile nothing;
__attribute__((returns_nonnull, noinline)) char *name(void) { return nothing; } // violates: returns-nonnull-attribute
int main(void) { return !name(); }
