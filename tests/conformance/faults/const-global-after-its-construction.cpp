// The object is const from the end of its constructor to the start of its destructor.
struct Registry { int count; Registry(); ~Registry(); };
extern const Registry registry;
static void enrol() { ++const_cast<Registry &>(registry).count; }
Registry::Registry() : count(0) { enrol(); }
Registry::~Registry() { enrol(); }
const Registry registry;
int main() { const_cast<Registry &>(registry).count = 5; } // violates: const-object
