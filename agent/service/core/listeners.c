#include "service/core/listeners.h"

void listeners_add(Listeners *listeners, gconstpointer funcs, gpointer user_data)
{
    Listener *listener = g_new(Listener, 1);
    *listener = (Listener){funcs, user_data};
    Listener **end = &listeners->first;
    while (*end != NULL)
        end = &(*end)->next;
    g_atomic_pointer_set(end, listener);
}

Listener *listeners_first(Listeners *listeners)
{
    return g_atomic_pointer_get(&listeners->first);
}

Listener *listeners_next(Listener *listener)
{
    return g_atomic_pointer_get(&listener->next);
}

void listeners_clear(Listeners *listeners)
{
    while (listeners->first != NULL) {
        g_autofree Listener *first = listeners->first;
        listeners->first = first->next;
    }
}
