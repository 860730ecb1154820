#include <errno.h>

#include "source/common/names.h"
#include "source/kinds/profile.h"

static Profile profile_of_type(const char *type)
{
    return profile_of(&(Mount){.type = (char *)type, .point = (char *)"/no/such/mount"});
}

static void test_kinds(void)
{
    static const struct {
        const char *type;
        const char *kind;
        gboolean syncs_midway;
    } cases[] = {{"cifs", "cifs", TRUE},
                 {"smb3", "cifs", TRUE},
                 {"nfs", "nfs", TRUE},
                 {"nfs4", "nfs", TRUE},
                 {"fuse.sshfs", "sshfs", TRUE},
                 {"fuse.rclone", "rclone", FALSE},
                 {"fuse.gvfsd-fuse", "gvfs", FALSE},
                 {"vfat", "fat", TRUE},
                 {"exfat", "fat", TRUE},
                 {"ext4", "generic", TRUE},
                 {"fuse", "generic", FALSE},
                 {"fuseblk", "generic", FALSE},
                 {"fuse.sshfs-like", "generic", FALSE}};
    for (gsize i = 0; i < G_N_ELEMENTS(cases); i++) {
        Profile profile = profile_of_type(cases[i].type);
        gboolean is_rclone = g_str_equal(cases[i].kind, "rclone");
        g_assert_cmpstr(profile.kind, ==, cases[i].kind);
        g_assert_cmpint(profile.syncs_midway, ==, cases[i].syncs_midway);
        g_assert_cmpint(profile.verifies_on_close, ==, is_rclone);
        g_assert_cmpint(profile.cache_time > 0, ==, is_rclone);
        g_assert_cmpint(*profile_advise(&profile) != '\0', ==, is_rclone);
        g_assert_true(errnos_contain(profile.connection_errors, ESTALE));
        g_assert_false(errnos_contain(profile.connection_errors, EBUSY));
    }
    g_assert_cmpstr(profile_of(NULL).kind, ==, "generic");
}

static void test_unknown_mount_may_hide_another(void)
{
    Profile unknown = profile_of_type("fuse.bindfs");
    g_assert_true(unknown.hides_link_targets);
    g_assert_cmpint(unknown.time_step, >=, profile_of_type("vfat").time_step);
    g_assert_cmpint(unknown.alias_time, ==, 10 * G_TIME_SPAN_SECOND);
}

static void test_freshness(void)
{
    Profile profile = profile_of(NULL);
    gint64 second = facts_now() / NANOSECONDS * NANOSECONDS;
    Facts coming = {.mtime_ns = second + 2 * NANOSECONDS};
    g_assert_true(profile_is_too_fresh(&profile, &coming));
    g_assert_false(profile_is_too_fresh(&profile, &(Facts){.mtime_ns = second + 1}));
    Facts old = {.mtime_ns = second - 60 * NANOSECONDS};
    g_assert_false(profile_is_too_fresh(&profile, &old));
    profile.time_step = G_TIME_SPAN_HOUR;
    g_assert_true(profile_is_too_fresh(&profile, &old));
}

static void test_temporary_names(void)
{
    g_autofree char *name = name_make_temporary();
    g_assert_true(name_is_temporary(name));
    g_assert_true(name_is_temporary(".fuse_hidden0000000a00000001"));
    g_assert_false(name_is_temporary(".fuse_hidden-notes"));
    g_assert_false(name_is_temporary(".hoarder-notes.tmp"));
}

int main(int argc, char **argv)
{
    g_test_init(&argc, &argv, NULL);
    g_test_add_func("/profiles/kinds", test_kinds);
    g_test_add_func("/profiles/unknown-mount-may-hide-another",
                    test_unknown_mount_may_hide_another);
    g_test_add_func("/profiles/freshness", test_freshness);
    g_test_add_func("/profiles/temporary-names", test_temporary_names);
    return g_test_run();
}
