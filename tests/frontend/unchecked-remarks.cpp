// An operation that an enabled check has to leave alone gets a remark with the reason.
// RUN: %obcxx -c %s -o %t -Rpass-analysis=obcheck -fno-rtti -fplugin-arg-obcheck-verify 2>&1 \
// RUN:   | FileCheck %s --implicit-check-not=remark:
// RUN: %obcxx -c %s -o %t -fno-rtti -Werror 2>&1 | count 0
// RUN: %obcxx -c %s -o %t -Rpass-analysis=obcheck -fno-rtti %policy=assume,bool=observe,null=ignore 2>&1 | count 0

struct Base { virtual ~Base(); };
struct Derived : Base {};
struct Packet { int size; char bytes[1]; };
void fill(int *);

// CHECK-DAG: .cpp:[[@LINE+1]]:50: remark: no array-bounds check here: the array has no size, or may be a flexible array member [-Rpass-analysis=obcheck]
char flexible(Packet *p, int i) { return p->bytes[i]; }

// CHECK-DAG: .cpp:[[@LINE+1]]:{{.*}} no downcast check here: there is no RTTI
Derived *downcast(Base *base) { return static_cast<Derived *>(base); }

// CHECK-DAG: .cpp:[[@LINE+1]]:{{.*}} no alignment, null or object-size check here: the pointer leads into another address space
int segment(__attribute__((address_space(256))) int *p) { return *p; }

// The pass, and not the plugin, finds this one out.
// CHECK-DAG: .cpp:[[@LINE+1]]:41: remark: no uninitialized check here: the variable's address escapes
int escapes() { int x; fill(&x); return x; }

int checked(int *p, int a, int b) { return p[a] / b << 2; }
