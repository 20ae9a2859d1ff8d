#include "library.h"

Animal::~Animal() {}
Animal *make_dog() { return new Dog; }
Animal *make_cat() { return new Cat; }
int count_tricks(Animal *dog) { return static_cast<Dog *>(dog)->tricks(); }
int (*counter())(Animal *) { return count_tricks; }
int next_id() {
  static int last;
  return ++last;
}
int library_id() { return shared_id(); }
