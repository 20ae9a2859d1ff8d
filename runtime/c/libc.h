// All that the runtime takes from the C library. It refers to each function weakly, so that a
// freestanding program links; hosted.c makes the references strong for every other program.

#ifndef OBCHECK_LIBC_H
#define OBCHECK_LIBC_H

// What pthread_atfork calls, with a last argument for the library whose unloading undoes it.
int __register_atfork(void (*before)(void), void (*parent)(void), void (*child)(void), void *owner);

// A freestanding program may bring any of these.
#define EACH_BASIC_FUNCTION(DO) DO(abort) DO(write) DO(__errno_location)

// These are called only if `__obcheck_has_libc` has found them all.
#define EACH_HOSTED_FUNCTION(DO)                                                                   \
  DO(__register_atfork)                                                                            \
  DO(backtrace)                                                                                    \
  DO(dl_iterate_phdr)                                                                              \
  DO(dladdr)                                                                                       \
  DO(dlsym)                                                                                        \
  DO(execvp)                                                                                       \
  DO(exit)                                                                                         \
  DO(getauxval)                                                                                    \
  DO(mmap)                                                                                         \
  DO(on_exit)                                                                                      \
  DO(strerrordesc_np)

#endif
