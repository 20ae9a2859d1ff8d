// Objects, functions and statics cross between code that was built in different ways.
// DEFINE: %{on} = -O2 %policy=vptr=deferred
// DEFINE: %{library} = %S/Inputs/library.cpp -fPIC -shared -o %t.so
// DEFINE: %{run} = %obcxx %{on} %s %t.so -lobcheck_enforce -o %t && %t
// DEFINE: %{finds} = not --crash %t cat 2>&1 | %reports %s

// RUN: %clangxx -O2 %{library} && %{run} && %{finds}
// RUN: %obcxx %{on} %{library} -lobcheck_rt -fvisibility-inlines-hidden -Wl,-Bsymbolic-functions && %t && %{finds}
// RUN: g++ -O2 %{library} && %t && %{finds}
// RUN: %obcxx %{on} %{library} -lobcheck_rt && %clangxx -O2 %s %t.so -o %t && %t

// Without RTTI nothing can be told, on either side.
// RUN: %obcxx %{on} %s %t.so -fno-rtti -lobcheck_enforce -o %t && %t
// RUN: %clangxx -O2 -fno-rtti %{library} && %{run}

#include "Inputs/library.h"

Dog *volatile sink;

int main(int count, char **) {
  Animal *animal = count > 1 ? make_cat() : make_dog();
  sink = static_cast<Dog *>(animal); // violates: downcast // column: 10 // says: downcast to 'Dog' of {{.*}}Cat
  int tricks = sink->tricks() + counter()(animal);
  delete animal;
  return tricks != 4 || shared_id() != library_id();
}
