#include "config.h"

#include "source/kinds/profile.h"

#include <glib/gi18n.h>

#include "source/kinds/kind.h"

/* By which the server's clock may differ from ours. */
#define CLOCK_MARGIN G_TIME_SPAN_SECOND

static const Kind *const kinds[] = {&cifs_kind, &fat_kind,    &gvfs_kind,
                                    &nfs_kind,  &rclone_kind, &sshfs_kind};

Profile profile_of(const Mount *mount)
{
    const char *type = mount != NULL ? mount->type : "";
    Profile profile = generic_profile(type);
    for (gsize i = 0; i < G_N_ELEMENTS(kinds); i++) {
        if (g_strv_contains(kinds[i]->mount_types, type)) {
            profile.kind = kinds[i]->name;
            kinds[i]->adjust(&profile, mount);
        }
    }
    return profile;
}

const char *profile_advise(const Profile *profile)
{
    return profile->advice != NULL ? _(profile->advice) : "";
}

gboolean profile_is_too_fresh(const Profile *profile, const Facts *facts)
{
    GTimeSpan age = (facts_now() - facts->mtime_ns) / (NANOSECONDS / G_TIME_SPAN_SECOND);
    return facts->mtime_ns % NANOSECONDS == 0 && ABS(age) < profile->time_step + CLOCK_MARGIN;
}
