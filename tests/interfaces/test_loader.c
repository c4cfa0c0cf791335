#include "support.h"

#include "plugin/context.h"

#include <dlfcn.h>
#include <sys/stat.h>
#include <unistd.h>

CURVE_SUITE(loader);

static ife_error error;

static ife_context *context_with_path(const char *search_path) {
    ife_context *context = NULL;
    setenv("IFE_PLUGIN_PATH", search_path, 1);
    cr_assert_eq(ife_context_new(&context, &error), IFE_OK, "%s", error.message);
    return context;
}

/* Copies at most `size` bytes of a file in the build tree. */
static void built_copy(const char *built, const char *to, size_t size) {
    static char bytes[1 << 20];
    FILE *file = fopen(path_under("IFE_BUILD_ROOT", built), "rbe");
    cr_assert(file);
    file_write(to, bytes, fread(bytes, 1, size < sizeof bytes ? size : sizeof bytes, file));
    fclose(file);
}

static void expect_load_failure(ife_context *context, const char *path, const char *part) {
    const int64_t count = ife_context_plugin_count(context);
    cr_expect_eq(ife_context_load(context, path, &error), IFE_BAD_PLUGIN, "%s", part);
    EXPECT_TEXT(error.message, path);
    EXPECT_TEXT(error.message, part);
    cr_expect_eq(ife_context_plugin_count(context), count);
}

Test(loader, names_the_file_and_the_fault_in_a_vtable) {
    static const char *const cases[][2] = {{"version", "ABI version 2"},
                                           {"tiny", "not the size"},
                                           {"small", "too small"},
                                           {"kind", "kind 7"},
                                           {"no name", "name ''"},
                                           {"name", "'My Curve'"},
                                           {"taken", "duplicate plugin name 'circle'"},
                                           {"no level", "`level` is missing"},
                                           {"no count", "`segment_count` is missing"},
                                           {"no segment", "`segment` is missing"},
                                           {"no describe", "`describe` is missing"},
                                           {"coupling", "`coupling`"},
                                           {"key case", "'Size' needs a name"},
                                           {"key taken", "'beta' has the name"},
                                           {"key twice", "twice"},
                                           {"key type", "type"},
                                           {"key count", "count"},
                                           {"key fallback", "fallback"}};
    ife_context *context = context_with_path(path_under("IFE_BUILD_ROOT", "interfaces"));
    for (size_t k = 0; k < COUNT(cases); k++) {
        setenv("FAULT", cases[k][0], 1);
        expect_load_failure(context, path_under("IFE_BUILD_ROOT", "tests/interfaces/faulty.so"),
                            cases[k][1]);
    }
    ife_context_free(context);
}

Test(loader, names_a_file_that_is_no_plugin) {
    ife_context *context = context_with_path("");
    file_write("text.so", "hello\n", 6);
    built_copy("interfaces/circle.so", "half.so", 5000);
    cr_assert_eq(mkfifo("pipe.so", 0600), 0);
    expect_load_failure(context, "text.so", "shared library");
    expect_load_failure(context, "half.so", "cut short");
    expect_load_failure(context, "pipe.so", "regular file");
    expect_load_failure(context, "absent.so", "No such file");
    expect_load_failure(context, path_under("IFE_BUILD_ROOT", "src/libife.so"), "ife_plugin_entry");
    ife_context_free(context);
}

Test(loader, takes_shorter_and_longer_vtables) {
    for (int longer = 0; longer < 2; longer++) {
        setenv("FAULT", longer ? "longer" : "shorter", 1);
        ife_context *context =
            context_with_path(path_under("IFE_BUILD_ROOT", "tests/interfaces/faulty.so"));
        const ife_curve *curve =
            (const ife_curve *)context_find(context, IFE_PLUGIN_CURVE, "faulty");
        cr_assert(curve && curve->level);
        cr_expect_eq(curve->gradient != NULL, longer);
        cr_expect_eq(curve->segment != NULL, longer);
        cr_expect_null(context_find(context, IFE_PLUGIN_ELEMENT, "faulty"));
        ife_context_free(context);
    }
}

Test(loader, searches_the_current_folder_only_when_told) {
    built_copy("interfaces/circle.so", "b.so", SIZE_MAX);
    built_copy("interfaces/line.so", "a.so", SIZE_MAX);
    cr_assert_eq(symlink("b.so", "link.so"), 0);
    ife_context *context = context_with_path("::absent:");
    cr_expect_eq(ife_context_plugin_count(context), 0);
    cr_expect_eq(ife_context_load(context, "b.so", &error), IFE_OK);
    cr_expect_eq(ife_context_load(context, ".", &error), IFE_OK, "%s", error.message);
    cr_assert_eq(ife_context_plugin_count(context), 2);
    EXPECT_TEXT(ife_context_plugin_path(context, 1), "/a.so");
    cr_expect(!ife_context_plugin(context, 2) && !ife_context_plugin_path(context, -1));
    ife_context_free(context);
}

Test(loader, loads_a_folder_in_order_and_whole_or_not_at_all) {
    cr_assert_eq(mkdir("more", 0700), 0);
    built_copy("interfaces/circle.so", "more/b.so", SIZE_MAX);
    built_copy("interfaces/line.so", "more/a.so", SIZE_MAX);
    ife_context *context = context_with_path("more:more/");
    cr_assert_eq(ife_context_plugin_count(context), 2);
    cr_expect_str_eq(ife_context_plugin(context, 0)->name, "line");
    ife_context_free(context);
    built_copy("interfaces/line.so", "more/c.so", SIZE_MAX);
    cr_expect_eq(ife_context_new(&context, &error), IFE_BAD_PLUGIN);
    cr_expect_null(context);
    context = context_with_path("");
    expect_load_failure(context, "more", "more/c.so: duplicate");
    ife_context_free(context);
}

Test(loader, the_shared_library_finds_its_plugins_after_a_change_of_folder) {
    unsetenv("IFE_PLUGIN_PATH");
    cr_assert_eq(chdir(path_under("IFE_BUILD_ROOT", "")), 0);
    void *library = dlopen("src/libife.so", RTLD_NOW | RTLD_NODELETE);
    cr_assert(library && chdir("/") == 0);
    __typeof__(ife_context_new) *context_new = dlsym(library, "ife_context_new");
    ife_context *context = NULL;
    cr_assert_eq(context_new(&context, &error), IFE_OK, "%s", error.message);
    cr_expect(context_find(context, IFE_PLUGIN_CURVE, "circle"));
    cr_expect(context_find(context, IFE_PLUGIN_ELEMENT, "q1-robust"));
    ife_context_free(context);
}
