#include "machine/scheduler.h"

#include <errno.h>
#include <sys/mman.h>
#include <ucontext.h>
#include <unistd.h>

#include "machine/world.h"

#define STACK_BYTES ((gsize)256 << 10)

/* Far more than any step needs, with every fault against it. */
#define LONGEST_STEP (3 * G_TIME_SPAN_HOUR)
#define MOST_WAITS_IN_STEP 2000000

struct Coroutine {
    char *name;
    GThreadFunc func;
    gpointer data;
    gpointer result;
    gboolean is_done;
    int atomic_depth;

    gconstpointer awaited;
    gint64 deadline;
    gboolean was_woken;

    gpointer stack;
    ucontext_t context;
};

static struct {
    Coroutine *current;
    GPtrArray *alive;
    GSList *spare_stacks;
    int spawned;
    int preemption_rarity;
    guint64 switches;
    gint64 step_start;
    int waits_in_step;
} scheduler;

static Coroutine *add(const char *name)
{
    Coroutine *coroutine = g_new0(Coroutine, 1);
    coroutine->name = g_strdup_printf("%s %d", name, scheduler.spawned++);
    g_ptr_array_add(scheduler.alive, coroutine);
    return coroutine;
}

void scheduler_start(void)
{
    scheduler.alive = g_ptr_array_new();
    scheduler.current = add("user");
    scheduler.preemption_rarity = (int)random_scaled(4, 256);
    scheduler_expect_progress();
}

/* One of those whose deadline has come, or comes first. */
static Coroutine *choose(void)
{
    Coroutine *chosen = NULL;
    gint64 earliest = NEVER;
    int equals = 0;
    for (guint i = 0; i < scheduler.alive->len; i++) {
        Coroutine *coroutine = scheduler.alive->pdata[i];
        gint64 time = MAX(coroutine->deadline, world->now);
        if (time == NEVER || time > earliest)
            continue;
        equals = time < earliest ? 1 : equals + 1;
        earliest = time;
        if (equals == 1 || random_one_in(equals))
            chosen = coroutine;
    }
    if (chosen == NULL)
        violation("all threads wait for each other");
    world->now = earliest + 1;
    return chosen;
}

static void run_next(void)
{
    Coroutine *previous = scheduler.current;
    scheduler.current = choose();
    if (world->now - scheduler.step_start > LONGEST_STEP ||
        ++scheduler.waits_in_step > MOST_WAITS_IN_STEP)
        violation("a call does not end");
    if (scheduler.current == previous)
        return;
    int number = errno;
    scheduler.switches++;
    swapcontext(&previous->context, &scheduler.current->context);
    errno = number;
}

static void run_coroutine(void)
{
    Coroutine *self = scheduler.current;
    self->result = self->func(self->data);
    self->is_done = TRUE;
    scheduler_wake_all(self);
    g_ptr_array_remove(scheduler.alive, self);
    scheduler.spare_stacks = g_slist_prepend(scheduler.spare_stacks, self->stack);
    run_next();
}

static gpointer take_stack(void)
{
    if (scheduler.spare_stacks != NULL) {
        gpointer stack = scheduler.spare_stacks->data;
        scheduler.spare_stacks = g_slist_remove(scheduler.spare_stacks, stack);
        return stack;
    }
    gsize guard = getpagesize();
    char *memory = mmap(NULL, guard + STACK_BYTES, PROT_READ | PROT_WRITE,
                        MAP_PRIVATE | MAP_ANONYMOUS | MAP_STACK, -1, 0);
    g_assert_true(memory != MAP_FAILED);
    g_assert_no_errno(mprotect(memory, guard, PROT_NONE));
    return memory + guard;
}

static void prepare_context(Coroutine *coroutine)
{
    getcontext(&coroutine->context);
    coroutine->context.uc_stack = (stack_t){.ss_sp = coroutine->stack, .ss_size = STACK_BYTES};
    makecontext(&coroutine->context, run_coroutine, 0);
}

Coroutine *scheduler_spawn(const char *name, GThreadFunc func, gpointer data)
{
    Coroutine *coroutine = add(name);
    coroutine->func = func;
    coroutine->data = data;
    coroutine->stack = take_stack();
    prepare_context(coroutine);
    return coroutine;
}

gpointer scheduler_join(Coroutine *coroutine)
{
    while (!coroutine->is_done)
        scheduler_wait(coroutine, NEVER);
    return coroutine->result;
}

Coroutine *scheduler_current(void)
{
    return scheduler.current;
}

const char *scheduler_current_name(void)
{
    return scheduler.current->name;
}

gboolean scheduler_wait(gconstpointer object, gint64 deadline)
{
    Coroutine *self = scheduler.current;
    self->awaited = object;
    self->deadline = deadline;
    self->was_woken = FALSE;
    run_next();
    self->awaited = NULL;
    return self->was_woken;
}

static void wake(gconstpointer object, guint most)
{
    for (guint i = 0; most > 0 && i < scheduler.alive->len; i++) {
        Coroutine *coroutine = scheduler.alive->pdata[i];
        if (coroutine->awaited != object)
            continue;
        coroutine->awaited = NULL;
        coroutine->deadline = 0;
        coroutine->was_woken = TRUE;
        most--;
    }
}

void scheduler_wake_one(gconstpointer object)
{
    wake(object, 1);
}

void scheduler_wake_all(gconstpointer object)
{
    wake(object, G_MAXUINT);
}

void scheduler_sleep(GTimeSpan time)
{
    scheduler_wait(NULL, world->now + time);
}

void scheduler_preempt(void)
{
    if (!scheduler_is_atomic() && random_one_in(scheduler.preemption_rarity))
        scheduler_sleep(random_one_in(8) ? random_scaled(1, 20 * MILLISECOND) : 0);
}

guint64 scheduler_count_switches(void)
{
    return scheduler.switches;
}

void scheduler_expect_progress(void)
{
    scheduler.step_start = world->now;
    scheduler.waits_in_step = 0;
}

Atomic atomic_begin(void)
{
    if (scheduler.current != NULL)
        scheduler.current->atomic_depth++;
    return scheduler.current;
}

void atomic_end(Atomic atomic)
{
    atomic->atomic_depth--;
}

gboolean scheduler_is_atomic(void)
{
    return scheduler.current == NULL || scheduler.current->atomic_depth > 0;
}
