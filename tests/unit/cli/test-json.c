#include <math.h>

#include "cli/json.h"

static void assert_json(GVariant *floating, const char *expected)
{
    g_autoptr(GVariant) value = g_variant_ref_sink(floating);
    g_autofree char *json = json_from_variant(value);
    g_assert_cmpstr(json, ==, expected);
}

static void test_scalars(void)
{
    assert_json(g_variant_new_boolean(TRUE), "true");
    assert_json(g_variant_new_byte(200), "200");
    assert_json(g_variant_new_int64(-5), "-5");
    assert_json(g_variant_new_uint64(G_MAXUINT64), "18446744073709551615");
    assert_json(g_variant_new_double(0.25), "0.25");
    assert_json(g_variant_new_double(NAN), "null");
}

static void test_containers(void)
{
    assert_json(g_variant_new_parsed("{'a': <[{'b': <@mu nothing>}]>, 'c': <(1, @mu 2)>}"),
                "{\"a\": [{\"b\": null}], \"c\": [1, 2]}");
    assert_json(g_variant_new_parsed("@a{sv} {}"), "{}");
    assert_json(g_variant_new_parsed("@aay []"), "[]");
}

static void test_text_is_escaped(void)
{
    assert_json(g_variant_new_string("\"é\\\n\033😀"), "\"\\\"é\\\\\\u000a\\u001b😀\"");
}

static void test_stray_bytes_become_lone_surrogates(void)
{
    assert_json(g_variant_new_bytestring("/é\xff"), "\"/é\\udcff\"");
    /* Cut short, overlong, and a surrogate in UTF-8's clothing. */
    assert_json(g_variant_new_bytestring("\xe2\x82"), "\"\\udce2\\udc82\"");
    assert_json(g_variant_new_bytestring("\xc0\xaf"), "\"\\udcc0\\udcaf\"");
    assert_json(g_variant_new_bytestring("\xed\xb2\x80"), "\"\\udced\\udcb2\\udc80\"");
}

int main(int argc, char **argv)
{
    g_test_init(&argc, &argv, NULL);
    g_test_add_func("/json/scalars", test_scalars);
    g_test_add_func("/json/containers", test_containers);
    g_test_add_func("/json/text-is-escaped", test_text_is_escaped);
    g_test_add_func("/json/stray-bytes", test_stray_bytes_become_lone_surrogates);
    return g_test_run();
}
