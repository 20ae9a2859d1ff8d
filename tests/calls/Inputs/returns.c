void gives_up(void) {}
