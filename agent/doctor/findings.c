#include "doctor/findings.h"

static void finding_clear(gpointer data)
{
    Finding *finding = data;
    g_free(finding->text);
    g_free(finding->remedy);
}

GArray *findings_new(void)
{
    GArray *findings = g_array_new(FALSE, FALSE, sizeof(Finding));
    g_array_set_clear_func(findings, finding_clear);
    return findings;
}

void findings_add(GArray *findings, const char *check, Verdict verdict, const char *remedy,
                  const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    Finding finding = {check, verdict, g_strdup_vprintf(format, arguments), g_strdup(remedy)};
    va_end(arguments);
    g_array_append_val(findings, finding);
}
