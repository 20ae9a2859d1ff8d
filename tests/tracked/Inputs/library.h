struct Animal {
  virtual ~Animal();
};
struct Dog : Animal {
  virtual int tricks() { return 2; }
};
struct Cat : Animal {};
Animal *make_dog();
Animal *make_cat();
int count_tricks(Animal *dog);
int (*counter())(Animal *);

int next_id();
inline int &shared_id() {
  static struct Id {
    int value = next_id();
    ~Id() { value = 0; }
  } id;
  return id.value;
}
int library_id();
