#include "config.h"

#include "app/widgets/severity.h"

#include <glib/gi18n.h>

const char *severity_title(guint severity)
{
    static const char *const TITLES[SEVERITY_COUNT] = {
        N_("I cannot use the computer at all"),
        N_("I have to switch to another task"),
        N_("I can work around it"),
        N_("It hardly matters"),
        N_("I do not need it yet, but will"),
    };
    return _(TITLES[MIN(severity, SEVERITY_COUNT - 1)]);
}
