#include "config.h"

#include "service/features/investigation/external-investigators.h"

#include <glib/gi18n.h>
#include <glib/gstdio.h>

#include "service/bus/dict.h"
#include "service/core/user-path.h"

/* Others may be able to write there. */
static gboolean is_in_location(Hoard *hoard, const char *path)
{
    g_autofree char *source_path = NULL;
    g_autoptr(Location) location = user_path_locate(hoard, path, &source_path, NULL);
    return location != NULL;
}

static void checksum_add(GChecksum *checksum, const char *text)
{
    g_checksum_update(checksum, (const guchar *)(text != NULL ? text : ""), -1);
}

/* Returns its key. Also dismisses one whose program or script lies in a location. */
static char *check_command(External *external, Hoard *hoard)
{
    g_autoptr(GChecksum) checksum = g_checksum_new(G_CHECKSUM_SHA1);
    for (guint i = 0; external->command != NULL && external->command[i] != NULL; i++) {
        const char *word = external->command[i];
        g_autofree char *path =
            i > 0 || *word == '/' ? g_strdup(word) : g_find_program_in_path(word);
        GStatBuf status;
        if (path == NULL || *path != '/')
            continue;
        if (is_in_location(hoard, path)) {
            external_dismiss(external, _("Its command names a file in a location, and Hoarder runs "
                                         "nothing from there. Copy the file to the local disk"));
        } else if (g_stat(path, &status) == 0 && S_ISREG(status.st_mode)) {
            g_autofree char *version =
                g_strdup_printf("%lld %lld.%ld", (long long)status.st_size,
                                (long long)status.st_mtim.tv_sec, status.st_mtim.tv_nsec);
            checksum_add(checksum, version);
        }
    }
    checksum_add(checksum, external->description);
    checksum_add(checksum, external->problem);
    return g_strdup_printf("%s %s", external->name, g_checksum_get_string(checksum));
}

static GPtrArray *load(Hoard *hoard)
{
    g_autofree char *folder =
        g_build_filename(g_get_user_config_dir(), "hoarder", "investigators", NULL);
    GPtrArray *externals = externals_load(folder);
    for (guint i = 0; i < externals->len; i++) {
        External *external = externals->pdata[i];
        if (is_in_location(hoard, external->path))
            external_dismiss(external, _("It is described in a location, and Hoarder runs nothing "
                                         "from there. Copy the file to the local disk"));
    }
    return externals;
}

gboolean external_investigators_refresh(ExternalInvestigators *investigators, Hoard *hoard)
{
    ExternalInvestigators fresh = {load(hoard), NULL};
    fresh.keys = g_new0(char *, fresh.externals->len + 1);
    for (guint i = 0; i < fresh.externals->len; i++)
        fresh.keys[i] = check_command(fresh.externals->pdata[i], hoard);
    if (investigators->keys != NULL &&
        g_strv_equal((const char *const *)investigators->keys, (const char *const *)fresh.keys)) {
        external_investigators_clear(&fresh);
        return FALSE;
    }
    external_investigators_clear(investigators);
    *investigators = fresh;
    return TRUE;
}

GVariant *external_investigators_describe(const ExternalInvestigators *investigators)
{
    g_auto(GVariantBuilder) described = G_VARIANT_BUILDER_INIT(G_VARIANT_TYPE("aa{sv}"));
    for (guint i = 0; investigators->externals != NULL && i < investigators->externals->len; i++) {
        const External *external = investigators->externals->pdata[i];
        g_auto(GVariantDict) dict = G_VARIANT_DICT_INIT(NULL);
        put_text(&dict, "name", external->name);
        put_text(&dict, "problem", external->problem);
        g_variant_builder_add_value(&described, g_variant_dict_end(&dict));
    }
    return g_variant_builder_end(&described);
}

void external_investigators_clear(ExternalInvestigators *investigators)
{
    g_clear_pointer(&investigators->externals, g_ptr_array_unref);
    g_clear_pointer(&investigators->keys, g_strfreev);
}
