/* Hoarder's error domain, registered with D-Bus. Any thread. */
#pragma once

#include <gio/gio.h>

#define HOARDER_ERROR (hoarder_error_quark())

typedef enum {
    HOARDER_ERROR_FAILED,
    HOARDER_ERROR_INVALID,
    HOARDER_ERROR_NOT_FOUND,
    HOARDER_ERROR_EXISTS,
    HOARDER_ERROR_OFFLINE,
    HOARDER_ERROR_CANCELLED,
} HoarderError;

GQuark hoarder_error_quark(void);

/* Sets `error` and returns FALSE. */
gboolean fail(GError **error, HoarderError code, const char *format, ...) G_GNUC_PRINTF(3, 4);

/* Sets `error` to "MESSAGE: what `number` means" and returns FALSE. */
gboolean fail_errno(GError **error, int number, const char *format, ...) G_GNUC_PRINTF(3, 4);
