#include "base/error.h"

static const GDBusErrorEntry bus_errors[] = {
    {HOARDER_ERROR_FAILED, "com.example.Hoarder.Error.Failed"},
    {HOARDER_ERROR_INVALID, "com.example.Hoarder.Error.Invalid"},
    {HOARDER_ERROR_NOT_FOUND, "com.example.Hoarder.Error.NotFound"},
    {HOARDER_ERROR_EXISTS, "com.example.Hoarder.Error.Exists"},
    {HOARDER_ERROR_OFFLINE, "com.example.Hoarder.Error.Offline"},
    {HOARDER_ERROR_CANCELLED, "com.example.Hoarder.Error.Cancelled"},
};

GQuark hoarder_error_quark(void)
{
    static gsize quark;
    g_dbus_error_register_error_domain("hoarder-error", &quark, bus_errors,
                                       G_N_ELEMENTS(bus_errors));
    return (GQuark)quark;
}

gboolean fail(GError **error, HoarderError code, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    g_propagate_error(error, g_error_new_valist(HOARDER_ERROR, (int)code, format, arguments));
    va_end(arguments);
    return FALSE;
}

gboolean fail_errno(GError **error, int number, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    g_autofree char *message = g_strdup_vprintf(format, arguments);
    va_end(arguments);
    return fail(error, HOARDER_ERROR_FAILED, "%s: %s", message, g_strerror(number));
}
