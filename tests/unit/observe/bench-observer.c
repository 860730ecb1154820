/* Marking time, memory, cost of an event and idle wake-ups, on 100,000 directories. */
#include <fcntl.h>
#include <glib/gstdio.h>
#include <malloc.h>
#include <sys/resource.h>
#include <sys/wait.h>
#include <unistd.h>

#include "scene.h"

#define FOLDERS 100000
#define FILES 20000
#define OPENS_PER_SECOND 50000
#define SECONDS 4

static void write_name(char *name, gsize size, int folder, const char *file)
{
    g_snprintf(name, size, "r/project-%d/folder-%d%s", folder / 100, folder, file);
}

static void make_tree(void)
{
    char name[64];
    for (int i = 0; i < FOLDERS; i++) {
        write_name(name, sizeof name, i, "");
        g_assert_no_errno(g_mkdir_with_parents(name, 0700));
        write_name(name, sizeof name, i, "/file");
        if (i < FILES)
            g_assert_no_errno(close(creat(name, 0600)));
    }
}

static void open_files_in_child(void)
{
    pid_t child = fork();
    if (child != 0) {
        waitpid(child, NULL, 0);
        return;
    }
    gint64 start_us = g_get_monotonic_time();
    for (gint64 i = 0; i < (gint64)OPENS_PER_SECOND * SECONDS; i++) {
        char name[64];
        write_name(name, sizeof name, (int)(i % FILES), "/file");
        close(open(name, O_RDONLY));
        gint64 early_us = start_us + i * G_USEC_PER_SEC / OPENS_PER_SECOND - g_get_monotonic_time();
        if (early_us > 1000)
            g_usleep(early_us);
    }
    _exit(0);
}

static void count_close(const Access *access, gpointer count)
{
    *(guint *)count += access->op == ACCESS_CLOSE || access->op == ACCESS_USE;
}

static gint64 heap_bytes(void)
{
    struct mallinfo2 heap = mallinfo2();
    return (gint64)(heap.uordblks + heap.hblkhd);
}

static struct rusage usage(void)
{
    struct rusage used;
    getrusage(RUSAGE_SELF, &used);
    return used;
}

static double cpu_seconds(void)
{
    return (double)clock() / CLOCKS_PER_SEC;
}

static void measure(Scene *scene, gconstpointer mode)
{
    make_tree();
    guint closes = 0;
    g_autofree char *root = scene_path(scene, "r");
    g_autoptr(Observer) observer = observer_new(count_close, &closes);
    gint64 bytes = heap_bytes();
    g_test_timer_start();
    observer_add(observer, root);
    observer_wait_marked(observer, root);
    observer_flush(observer);
    ObserverStatus status = observer_get_status(observer);
    g_test_message("%s: %" G_GUINT64_FORMAT " marks in %.1f s, %.0f bytes each", status.mode,
                   status.directories, g_test_timer_elapsed(),
                   (double)(heap_bytes() - bytes) / (double)status.directories);

    bytes = heap_bytes();
    double cpu = cpu_seconds();
    g_test_timer_start();
    open_files_in_child();
    observer_flush(observer);
    g_test_message("%u of %d opens seen in %.1f s, %" G_GUINT64_FORMAT " overflows, %.1f us of CPU "
                   "each, heap grew by %" G_GINT64_FORMAT " bytes",
                   closes, OPENS_PER_SECOND * SECONDS, g_test_timer_elapsed(),
                   observer_get_status(observer).dropped,
                   (cpu_seconds() - cpu) * G_USEC_PER_SEC / (OPENS_PER_SECOND * SECONDS),
                   heap_bytes() - bytes);

    g_usleep(G_USEC_PER_SEC / 10);
    long switches = usage().ru_nvcsw;
    g_usleep((gulong)SECONDS * G_USEC_PER_SEC);
    g_test_message("%ld wake-ups in %d idle seconds", usage().ru_nvcsw - switches - 1, SECONDS);
}

int main(int argc, char **argv)
{
    scene_init(&argc, &argv);
    scene_add_test("benchmark", measure);
    return g_test_run();
}
