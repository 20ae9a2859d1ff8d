// The bridge's names. abi/src/bridge.rs says how they bring its members into a link.

#ifndef OBCHECK_BRIDGE_H
#define OBCHECK_BRIDGE_H

#include "../../c/internal.h"

#pragma GCC visibility push(hidden)

// bridge.c: null says that a report is over.
void __obcheck_sanitizer_printed(const char *text);

// deliver.c
void __obcheck_deliver(const unsigned char *site, const void *return_address);

#pragma GCC visibility pop

#endif
