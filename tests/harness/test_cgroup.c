/* The memory limit, in trees that stand for /proc and /sys. */
#include "base/machine.h"

#include <libgen.h>

#include "base/files.h"
#include "base/output.h"
#include "test.h"

/* `files` are pairs of a path under sys/fs/cgroup and its contents. */
static uint64_t limit_with(const char *groups, const char *const *files) {
    g_autofree char *root = NULL;
    assert_ok(make_temporary_directory(&root, NULL));
    for (const char *const *file = files, *contents = groups;; contents = file[1], file += 2) {
        g_autofree char *path = contents == groups ? formatted("%s/proc/self/cgroup", root)
                                                   : formatted("%s/sys/fs/cgroup/%s", root, file[-2]);
        g_autofree char *folder = formatted("%s", path);
        assert_ok(make_directories(dirname(folder), NULL));
        assert_ok(write_file(path, contents, strlen(contents), NULL));
        if (!*file) break;
    }
    const uint64_t limit = cgroup_memory_limit(root);
    remove_tree(root);
    return limit;
}

#define FILES(...) ((const char *const[]){__VA_ARGS__, NULL})

TEST(a_job_has_the_least_limit_above_it) {
    assert_int_equal(
        limit_with("0::/slurm/job/step\n", FILES("slurm/job/step/memory.max", "max\n", "slurm/job/memory.max",
                                                 "700\n", "slurm/memory.max", "900\n")),
        700);
    assert_int_equal(
        limit_with("3:cpu:/a\n2:memory:/job\n0::/\n", FILES("memory/job/memory.limit_in_bytes", "500\n",
                                                            "memory/a/memory.limit_in_bytes", "1\n")),
        500);
}

TEST(a_container_has_that_of_its_mount) {
    assert_int_equal(limit_with("0::/\n", FILES("memory.max", "300\n")), 300);
    assert_int_equal(limit_with("5:memory:/docker/abc\n", FILES("memory/memory.limit_in_bytes", "400\n")),
                     400);
}

TEST(there_may_be_none) {
    assert_int_equal(limit_with("0::/user\n", FILES("user/memory.max", "max\n")), UINT64_MAX);
    assert_int_equal(cgroup_memory_limit("/nowhere"), UINT64_MAX);
}

RUN_TESTS(CASE(a_job_has_the_least_limit_above_it), CASE(a_container_has_that_of_its_mount),
          CASE(there_may_be_none))
