// policy: dynamic-type=deferred
struct Cat { virtual void speak() {} int legs() { return 4; } } cat;
struct Car { virtual void drive() {} } car;
Cat *volatile wrong = (Cat *)&car;
volatile int yes = 1;
int main() { return (yes ? *wrong : cat).legs() - 4; } // violates: dynamic-type
