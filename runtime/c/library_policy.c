// All that differs between the archives: "observe" in libobcheck_observe.a, and so on.

#ifndef LIBRARY_POLICY
#define LIBRARY_POLICY ""
#endif

const char __obcheck_library_policy[] = LIBRARY_POLICY;
