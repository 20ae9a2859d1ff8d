// RUN: %twins
struct Block {
  static void operator delete(void *block) noexcept(false) { // violates: basic.stc.alloc.dealloc.throw
    if (faulty())
      throw 1;
    ::operator delete(block);
  }
};
int main() { delete opaque(new Block); }
