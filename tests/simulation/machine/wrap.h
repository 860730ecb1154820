/* Defines what the agent's own code gets for a function that meson.build lists for --wrap. */
#pragma once

#define WRAP(type, name, ...)                                                                      \
    type __wrap_##name(__VA_ARGS__);                                                               \
    type __wrap_##name(__VA_ARGS__)
