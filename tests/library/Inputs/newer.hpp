// Just enough of two classes that the installed libraries lack.
#pragma clang system_header

namespace std {
template <class T, unsigned N> struct inplace_vector {
  T items[N];
  unsigned long count;
  unsigned long size() const { return count; }
  bool empty() const { return count == 0; }
  T &operator[](unsigned long index) { return items[index]; }
  T &front() { return items[0]; }
  T &back() { return items[0]; }
  void pop_back() { count = 0; }
};

template <class Allocator> struct basic_stacktrace {
  unsigned long size() const { return 1; }
  int operator[](unsigned long) const { return 0; }
  static basic_stacktrace current(const Allocator & = {}) { return {}; }
  static basic_stacktrace current(unsigned long, unsigned long, const Allocator & = {}) { return {}; }
};
} // namespace std
