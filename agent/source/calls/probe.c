#include "source/calls/probe.h"

#include <dirent.h>
#include <errno.h>
#include <fcntl.h>
#include <stdlib.h>

#include "base/fd.h"
#include "base/mounts.h"
#include "source/calls/job-files.h"

#define DISKS_BY_UUID "/dev/disk/by-uuid"

G_DEFINE_AUTOPTR_CLEANUP_FUNC(DIR, closedir)

typedef struct {
    Probe found; /* first, so that a Probe is its Search */
    gboolean was_connected;
    char *identity;
    GStrv known_names;
    GStrv samples;
} Search;

static void search_clear(gpointer data)
{
    Search *search = data;
    g_free(search->found.real_path);
    g_free(search->found.mount_point);
    g_free(search->found.identity);
    g_free(search->found.witness);
    g_clear_pointer(&search->found.mounts, g_ptr_array_unref);
    g_free(search->identity);
    g_strfreev(search->known_names);
    g_strfreev(search->samples);
}

void probe_unref(Probe *probe)
{
    g_atomic_rc_box_release_full(probe, search_clear);
}

/* A disk's device name changes with the order of plugging in; its UUID does not. */
static char *lasting_origin(const Mount *mount)
{
    struct stat device;
    if (!g_str_has_prefix(mount->origin, "/dev/") || stat(mount->origin, &device) != 0 ||
        !S_ISBLK(device.st_mode))
        return g_strdup(mount->origin);
    g_autoptr(DIR) disks = opendir(DISKS_BY_UUID);
    for (const struct dirent *disk = NULL; disks != NULL && (disk = readdir(disks)) != NULL;) {
        struct stat candidate;
        if (fstatat(dirfd(disks), disk->d_name, &candidate, 0) == 0 && S_ISBLK(candidate.st_mode) &&
            candidate.st_rdev == device.st_rdev)
            return g_strconcat("UUID=", disk->d_name, NULL);
    }
    return g_strdup(mount->origin);
}

static Result identify(const char *root, Probe *probe)
{
    probe->real_path = realpath(root, NULL);
    if (probe->real_path == NULL)
        return result_from_source(errno);
    probe->mounts = mounts_read();
    const Mount *mount = mounts_find(probe->mounts, probe->real_path);
    if (mount == NULL) {
        /* In a chroot, the file system that holds its root is not listed. */
        probe->mount_point = g_strdup("/");
        probe->identity = g_strdup("/");
        return RESULT_OK;
    }
    g_autofree char *origin = lasting_origin(mount);
    probe->mount_point = g_strdup(mount->point);
    probe->identity = g_strjoin("\n", mount->type, origin, mount->root, mount->point, NULL);
    return RESULT_OK;
}

/* It lasts as long as the mounting, and may cost a look at every process. */
static Profile find_profile(const Job *job, const Search *search)
{
    const Probe *found = &search->found;
    if (search->was_connected && mounting_equal(found->mounting, job->mounting))
        return job->profile;
    return profile_of(mounts_find(found->mounts, found->real_path));
}

static Result look_for_names(Job *job, int root, Search *search)
{
    job_announce(job, "", OWN_USE_READ);
    auto_fd fd = openat(root, ".", O_RDONLY | O_DIRECTORY | O_CLOEXEC);
    g_autoptr(DIR) folder = fd >= 0 ? fdopendir(fd) : NULL;
    if (folder == NULL)
        return result_from_source(errno);
    fd = -1;
    search->found.is_empty = TRUE;
    while (!search->found.has_known_name && result_is_ok(job_beat(job, 0))) {
        errno = 0;
        const struct dirent *item = readdir(folder);
        if (item == NULL)
            return result_from_source(errno);
        if (g_str_equal(item->d_name, ".") || g_str_equal(item->d_name, ".."))
            continue;
        search->found.is_empty = FALSE;
        if (search->known_names == NULL)
            break;
        search->found.has_known_name =
            g_strv_contains((const char *const *)search->known_names, item->d_name);
    }
    return RESULT_OK;
}

static Result look_for_samples(Job *job, int root, Search *search)
{
    Result broken = RESULT_OK;
    for (char **sample = search->samples; sample != NULL && *sample != NULL; sample++) {
        Result result = job_touch_file(job, root, *sample);
        if (result_is_ok(result) || result.number == EACCES) {
            search->found.witness = g_strdup(*sample);
            return RESULT_OK;
        }
        /* One file may be damaged; two are a broken connection. */
        if (job_lost_connection(job, result) && !result_is_ok(broken))
            break;
        if (job_lost_connection(job, result))
            broken = result;
        RETURN_UNLESS_OK(job_beat(job, 0));
    }
    return broken;
}

static Result run_probe(Job *job)
{
    Search *search = job->data;
    auto_fd root = -1;
    RETURN_UNLESS_OK(job_open_root(job, &search->found.mounting, &root));
    RETURN_UNLESS_OK(job_reach_server(job, root));
    RETURN_UNLESS_OK(job_beat(job, 0));
    RETURN_UNLESS_OK(identify(job->root, &search->found));
    if (search->identity != NULL && !g_str_equal(search->identity, search->found.identity))
        return RESULT_OK;
    search->found.profile = find_profile(job, search);
    RETURN_UNLESS_OK(look_for_names(job, root, search));
    return look_for_samples(job, root, search);
}

Result source_probe(Source *source, const char *identity, const char *const *known_names,
                    const char *const *samples, Probe **probe)
{
    Search *search = g_atomic_rc_box_new0(Search);
    search->found.profile = profile_of(NULL);
    search->was_connected = source_get_state(source) == SOURCE_CONNECTED;
    search->identity = g_strdup(identity);
    search->known_names = g_strdupv((char **)known_names);
    search->samples = g_strdupv((char **)samples);
    g_autoptr(Job) job = job_new(JOB_PROBES, "probe", run_probe, NULL);
    job->data = search;
    job->free_data = (GDestroyNotify)probe_unref;
    Result result = source_run(source, job, NULL);
    if (result_is_ok(result))
        *probe = g_atomic_rc_box_acquire(&search->found);
    return result;
}

static Result run_resolve(Job *job)
{
    job->other_path = realpath(job->root, NULL);
    return job->other_path != NULL ? RESULT_OK : result_from_source(errno);
}

Result resolve_path(const char *path, char **real_path)
{
    g_autoptr(Source) source = source_new(path, NULL, NULL, NULL);
    g_autoptr(Job) job = job_new(JOB_PROBES, "resolve", run_resolve, NULL);
    Result result = source_run(source, job, NULL);
    if (result_is_ok(result))
        *real_path = g_strdup(job->other_path);
    return result;
}
