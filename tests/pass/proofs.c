// Which checks go, and which must stay. Each remark is expected exactly where it is written.
// RUN: %obcc -O2 -c %s -o %t.o -Rpass-missed=obcheck -Xclang -verify=all,stops %policy=assume,core=enforce
// RUN: %obcc -O2 -c %s -o %t.o -Rpass-missed=obcheck -Xclang -verify=all,goes-on %policy=assume,core=deferred
// RUN: %obcc -O2 -c %s -o %t.o -Rpass=obcheck %policy=assume,core=enforce 2>&1 | FileCheck %s
struct node { int a, b; struct node *next; };
void use(int);

// CHECK-DAG: proofs.c:[[@LINE+1]]:43: remark: removed the signed-integer-overflow check: it cannot fail
int promoted(short a, short b) { return a * b; }
int guarded(int x) { return x < 100 ? x + 1 : 0; }
unsigned masked(unsigned x, int n) { return x >> (n & 31); }
int odd_divisor(int x, unsigned char n) { return x / (n | 1); }
void counted(int n) { for (int i = 0; i < n; i++) use(i); }
void bits(unsigned x) { for (int i = 0; i < 32; i++) use(x >> i & 1); }
int tested(struct node *p) { return p ? p->a : 0; }
void list(struct node *p) { for (; p; p = p->next) use(p->a); }
static int get(struct node *p) { return p->a; }
int local(int x) { struct node n = {x}; return get(&n); }

int members(struct node *p) {
  use(p->a); // all-remark {{kept the null check}}
  return p->b;
}

// A second failure is a second violation, if the program goes on after the first.
void repeated(int x, int y) {
  use(x * y); // all-remark {{kept the signed-integer-overflow check}}
  // CHECK-DAG: proofs.c:[[@LINE+1]]:9: remark: removed {{.*}} the same check has passed
  use(x * y); // goes-on-remark {{kept the signed-integer-overflow check}}
}

// The counter's own `nsw` proves nothing about its last step.
void inclusive(int n) {
  // all-remark@+1 {{the loop keeps its checks: it makes a call}}
  for (int i = 0; i <= n; i++) // all-remark {{kept the signed-integer-overflow check}}
    use(i);
}
