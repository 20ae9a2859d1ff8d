// stops
int main(void) {
  char *text = "text";
  text[0] = 'n'; // violates: dcl.type.cv.modify.const.obj
}
