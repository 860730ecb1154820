/* The sequences are those of Amer, Long, Pâris and Burns (2002), a letter for each file. */
#include "lab/predict/trial.h"

#define FIGURE_2 "ABCDBCDBDBDBCBCBCABABABAB"

static Prediction predict(Predictor predictor, const char *sequence, char file)
{
    g_autoptr(Successors) successors = successors_new(predictor);
    for (; sequence[1] != '\0'; sequence++)
        successors_learn(successors, sequence[0], sequence[1]);
    return successors_predict(successors, file);
}

static Trial *try_on(const char *sequence)
{
    Trial *trial = trial_new(FALSE, TRUE);
    trial_enter_range(trial);
    for (gint64 i = 0; sequence[i] != '\0'; i++) {
        char path[] = {'/', sequence[i], '\0'};
        trial_add(&(Access){i * G_TIME_SPAN_DAY, ACCESS_USE, .path = path}, trial);
    }
    trial_finish(trial);
    return trial;
}

static const FileScore *score_of(const Trial *trial, const char *path)
{
    const FileScore *score = &g_array_index(trial->files, FileScore, 0);
    while (!g_str_equal(score->path, path))
        score++;
    return score;
}

static void test_figure_2(void)
{
    Prediction tie = predict((Predictor){PREDICTOR_POPULARITY, .j = 3, .k = 6}, FIGURE_2, 'B');
    g_assert_true(tie.is_confident && tie.file == 'A');
    Prediction guess = predict((Predictor){PREDICTOR_POPULARITY, .j = 4, .k = 6}, FIGURE_2, 'B');
    g_assert_true(!guess.is_confident && guess.file == 'A');
    Prediction longer = predict((Predictor){PREDICTOR_POPULARITY, .j = 4, .k = 9}, FIGURE_2, 'B');
    g_assert_true(longer.is_confident && longer.file == 'C');

    g_autoptr(Trial) trial = try_on(FIGURE_2);
    g_autoptr(GArray) counts = lists_count_unique(trial->lists);
    const guint expected[] = {0, 2, 0, 2};
    g_assert_cmpmem(counts->data, counts->len * sizeof(guint), expected, sizeof expected);
}

static void test_alternation_defeats_the_last_successor(void)
{
    g_autoptr(Trial) trial = try_on("ABACABACABACAB");
    const FileScore *a = score_of(trial, "/A");
    g_assert_cmpuint(a->followed, ==, 7);
    g_assert_cmpuint(a->right[PREDICTOR_LAST], ==, 0);
    g_assert_cmpuint(a->right[PREDICTOR_FIRST], ==, 3);
    g_assert_cmpuint(a->right[PREDICTOR_NOAH], ==, 3);
    g_assert_cmpfloat_with_epsilon(file_score_gain(a, PREDICTOR_LAST), -3.0 / 7, 1e-9);
}

static void test_noah_errs_once_at_noise(void)
{
    g_autoptr(Trial) trial = try_on("ABABABACABABAB");
    const FileScore *a = score_of(trial, "/A");
    guint64 predictions = a->followed - 1;
    g_assert_cmpuint(predictions - a->right[PREDICTOR_LAST], ==, 2);
    g_assert_cmpuint(predictions - a->right[PREDICTOR_NOAH], ==, 1);
}

static void test_noah_waits_for_its_stability(void)
{
    Predictor noah = {PREDICTOR_NOAH, 2};
    Prediction waiting = predict(noah, "ABACAC", 'A');
    g_assert_true(!waiting.is_confident && waiting.file == 'B');
    Prediction settled = predict(noah, "ABACACAC", 'A');
    g_assert_true(settled.is_confident && settled.file == 'C');
    g_assert_cmpuint(predict(noah, "AB", 'B').file, ==, FILE_NONE);
}

static void test_noah_without_stability_is_the_last_successor(void)
{
    g_autoptr(Trial) trial = try_on(FIGURE_2);
    Accuracy last = trial_accuracy(trial, PREDICTOR_LAST);
    Accuracy noah = trial_accuracy(trial, PAIRING_COUNT);
    g_assert_cmpmem(&last, sizeof last, &noah, sizeof noah);
    /* All but the first access and the four that follow a new file. */
    g_assert_cmpfloat_with_epsilon(last.coverage, 20.0 / 25, 1e-9);
}

static void test_a_change_of_habit_diverges(void)
{
    g_autoptr(Trial) steady = try_on("ABABABABABABABAB");
    g_assert_cmpfloat(trial_divergence(steady, 0, steady->checkpoints->len), ==, 0);
    g_autoptr(Trial) changing = try_on("ABABACACACACACAC");
    g_assert_cmpfloat(trial_divergence(changing, 0, changing->checkpoints->len), >, 0.01);
}

static void test_lists(void)
{
    /* A is followed by B B C D B C, and every other file by A. */
    g_autoptr(Trial) trial = try_on("ABABACADABAC");
    const guint misses[] = {[LIST_LRU] = 8, [LIST_LFU] = 7, [LIST_STATIC] = 6, [LIST_OPTIMAL] = 6};
    for (ListPolicy policy = 0; policy < LIST_POLICY_COUNT; policy++)
        g_assert_cmpfloat_with_epsilon(lists_miss_rate(trial->lists, policy, 2),
                                       misses[policy] / 11.0, 1e-9);
}

static void test_a_chain_ends_at_a_loop_or_a_doubt(void)
{
    g_autoptr(Successors) successors = successors_new(prefetch_predictor);
    for (const char *next = "XYZABCABCA"; next[1] != '\0'; next++)
        successors_learn(successors, next[0], next[1]);
    FileId chain[SUCCESSORS_CHAIN];
    g_assert_cmpuint(successors_follow(successors, 'A', chain), ==, 2);
    g_assert_true(chain[0] == 'B' && chain[1] == 'C');
    g_assert_cmpuint(successors_follow(successors, 'X', chain), ==, 0);
}

int main(int argc, char **argv)
{
    g_test_init(&argc, &argv, NULL);
    g_test_add_func("/successors/figure-2", test_figure_2);
    g_test_add_func("/successors/alternation", test_alternation_defeats_the_last_successor);
    g_test_add_func("/successors/noise", test_noah_errs_once_at_noise);
    g_test_add_func("/successors/stability", test_noah_waits_for_its_stability);
    g_test_add_func("/successors/no-stability", test_noah_without_stability_is_the_last_successor);
    g_test_add_func("/successors/divergence", test_a_change_of_habit_diverges);
    g_test_add_func("/successors/lists", test_lists);
    g_test_add_func("/successors/chain", test_a_chain_ends_at_a_loop_or_a_doubt);
    return g_test_run();
}
