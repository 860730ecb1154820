/* For defining a function of the C library in the program, where SQLite and GLib find it too. */
#pragma once

#include <dlfcn.h>

#include "faults/dispatch.h"

/* Under another name in C, since headers rename some of these and inline others. */
#define REPLACE(type, name, ...)                                                                   \
    type fake_##name(__VA_ARGS__) __asm__(#name);                                                  \
    type fake_##name(__VA_ARGS__)

#define REAL(name)                                                                                 \
    ({                                                                                             \
        static __typeof__(&fake_##name) real;                                                      \
        if (real == NULL)                                                                          \
            real = dlsym(RTLD_NEXT, #name);                                                        \
        real;                                                                                      \
    })

#define CALL(...) ((Call){__func__ + sizeof "fake", __VA_ARGS__})

/* Makes the real call `action`, unless a fault comes first. */
#define PERFORM(call, action) (dispatch_begin(&(call)) ? dispatch_end(&(call), action) : -1)
