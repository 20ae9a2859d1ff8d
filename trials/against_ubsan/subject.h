// What the generated code and the driver share.

#pragma once

#ifdef __cplusplus
extern "C" {
#endif

struct subject {
  int number;
  void (*prepare)(void);
  void (*run)(void);
};

// The last entry is all zeros.
extern const struct subject subjects[];
// The number of the subject that this process runs.
extern int chosen;

#ifdef __cplusplus
}
#endif
