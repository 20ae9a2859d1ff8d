// The bridge's names. abi/src/bridge.rs says how they bring its members into a link.

#ifndef OBCHECK_BRIDGE_H
#define OBCHECK_BRIDGE_H

__attribute__((visibility("hidden"))) void __obcheck_sanitizer_printed(const char *text);

#endif
