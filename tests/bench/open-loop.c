/*
 * Usage: bench-open-loop SECONDS RATE <NAMES
 * Opens, reads and closes the named files in turn, RATE a second or with 0 as fast as it can.
 * Prints how many it did and the seconds that they took.
 */
#include <fcntl.h>
#include <glib.h>
#include <limits.h>
#include <stdio.h>
#include <unistd.h>

#define READ_BYTES 4096
#define OPENS_PER_LOOK_AT_THE_CLOCK 50

static GPtrArray *read_names(void)
{
    GPtrArray *names = g_ptr_array_new_with_free_func(g_free);
    for (char line[PATH_MAX]; fgets(line, sizeof line, stdin) != NULL;)
        g_ptr_array_add(names, g_strchomp(g_strdup(line)));
    return names;
}

static void use(const char *name)
{
    char buffer[READ_BYTES];
    int fd = open(name, O_RDONLY | O_CLOEXEC);
    if (fd < 0 || read(fd, buffer, sizeof buffer) <= 0)
        g_error("cannot read %s", name);
    close(fd);
}

int main(int argc, char **argv)
{
    g_return_val_if_fail(argc == 3, 2);
    double seconds = g_ascii_strtod(argv[1], NULL);
    double rate = g_ascii_strtod(argv[2], NULL);
    g_autoptr(GPtrArray) names = read_names();
    g_autoptr(GTimer) timer = g_timer_new();
    guint count = 0;
    while (g_timer_elapsed(timer, NULL) < seconds) {
        for (int i = 0; i < OPENS_PER_LOOK_AT_THE_CLOCK; i++)
            use(names->pdata[count++ % names->len]);
        double lead = rate > 0 ? count / rate - g_timer_elapsed(timer, NULL) : 0;
        if (lead > 0)
            g_usleep((gulong)(lead * G_USEC_PER_SEC));
    }
    printf("%u %f\n", count, g_timer_elapsed(timer, NULL));
    return 0;
}
